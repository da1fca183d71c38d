//! An invisible cluster around everything: dot draws a cluster as narrow as it can, and its edges take less room.

use super::{Canvas, Knob, Lever};
use crate::dot::{Plan, can_enclose};
use crate::fit::arrangement::Arrangement;
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::look::Look;
use crate::fit::subject::Subject;
use crate::fit::trial::Trial;

pub struct Enclosure;

impl Enclosure {
    pub fn new(subject: &Subject) -> Option<Self> {
        (subject.may_tighten() && can_enclose(subject.graph)).then_some(Self)
    }
}

impl Lever for Enclosure {
    fn recall(&self, earlier: &Earlier, look: Look) -> Vec<Look> {
        let mut clusters = earlier.picture.iter().flat_map(|picture| &picture.clusters);
        vec![Look { enclosed: clusters.any(|(name, _)| name.starts_with("cluster_qlayer")), ..look }]
    }

    fn starts(&self, look: Look) -> Vec<Look> {
        vec![Look { enclosed: true, ..look }]
    }

    fn knobs(&self, arrangement: &Arrangement) -> Vec<Knob<'_>> {
        vec![Knob::new(1 + usize::from(!arrangement.columns.are_plain()), |look, step| look.enclosed = step > 0)]
    }

    fn resize(&self, look: &Look, canvas: &mut Canvas) {
        if look.enclosed {
            canvas.least_room = 0.0;
            // dot untangles the inside of a cluster less well.
            canvas.restyling += 0.02;
        }
    }

    fn write(&self, candidate: &Candidate, plan: &mut Plan) {
        plan.enclose = candidate.look.enclosed;
    }

    /// dot orders the same layers differently with it and without it, mostly better without, and sometimes fails on it.
    fn retries(&self, Trial { candidate, flaw, .. }: &Trial) -> Vec<Look> {
        let other = Look { enclosed: !candidate.look.enclosed, ..candidate.look.clone() };
        Vec::from_iter((flaw.is_some() || candidate.look.enclosed).then_some(other))
    }
}
