//! Room between the columns of a fold, for labels that dot reserves none for.

use super::Lever;
use crate::dot::{Gutter, Note, Plan};
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::look::Look;
use crate::fit::subject::Subject;
use crate::fit::trial::{Flaw, Trial};

pub struct Gutters<'a> {
    pub subject: &'a Subject<'a>,
}

/// In points.
const NARROWEST: f64 = 36.0;

impl Lever for Gutters<'_> {
    fn recall(&self, earlier: &Earlier, look: Look) -> Vec<Look> {
        vec![Look { gutter: earlier.note.as_ref().and_then(|note| note.width(Note::GUTTER)), ..look }]
    }

    fn write(&self, Candidate { arrangement, look, .. }: &Candidate, plan: &mut Plan) {
        let Some(width) = look.gutter else { return };
        let is_sideways = look.axis.is_horizontal();
        plan.gutters = arrangement.columns.feet.iter().map(|&foot| Gutter { foot, width, is_sideways }).collect();
    }

    /// They share the room that the page has to spare, and then grow.
    fn retries(&self, Trial { candidate: Candidate { arrangement, look, .. }, judged, flaw, .. }: &Trial) -> Vec<Look> {
        let count = arrangement.columns.feet.len();
        let (Some(Flaw::Cramped(_)), Some(judged), 1..) = (flaw, judged, count) else { return Vec::new() };
        let size = judged.measures.size;
        let spare = self.subject.prices(look.axis).page.room(size).width - size.width;
        let gutter = look.gutter.map_or((spare / count as f64).max(NARROWEST), |width| 2.0 * width);
        vec![Look { gutter: Some(gutter.round()), compressed: false, fence: None, ..look.clone() }]
    }
}
