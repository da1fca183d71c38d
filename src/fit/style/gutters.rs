//! Room between the columns of a fold, for labels that dot reserves none for.

use super::StyleOption;
use crate::dot::{Gutter, Note, Plan};
use crate::fit::candidate::{Candidate, Flaw, Style, Trial};
use crate::fit::input::{Input, Previous};

pub struct Gutters<'a> {
    pub input: &'a Input<'a>,
}

/// In points.
const NARROWEST: f64 = 36.0;

impl StyleOption for Gutters<'_> {
    fn write(&self, Candidate { arrangement, style, .. }: &Candidate, plan: &mut Plan) {
        let Some(width) = style.gutter else { return };
        let is_sideways = style.axis.is_horizontal();
        plan.gutters = arrangement.columns.feet.iter().map(|&foot| Gutter { foot, width, is_sideways }).collect();
    }

    fn recall(&self, previous: &Previous, style: &mut Style) {
        style.gutter = previous.note.width(Note::GUTTER);
    }

    /// The gutters share the room that the page has to spare, and double if that is not enough.
    fn repairs(&self, Trial { candidate, score, flaw, .. }: &Trial) -> Vec<Style> {
        let (count, style) = (candidate.arrangement.columns.feet.len(), &candidate.style);
        let (Some(Flaw::Cramped(_)), Some(score), 1..) = (flaw, score, count) else { return Vec::new() };
        let size = score.measures.size;
        let spare = self.input.page(style.axis).room(size).width - size.width;
        let gutter = style.gutter.map_or((spare / count as f64).max(NARROWEST), |width| 2.0 * width);
        vec![Style { gutter: Some(gutter.round()), compressed: false, fence: None, ..style.clone() }]
    }
}
