//! `ordering=out`, which holds the branches of a forest in the order written.

use super::{Lever, either};
use crate::dot::Plan;
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::look::Look;
use crate::fit::subject::Subject;

pub struct Ordering {
    has_clusters: bool,
}

impl Ordering {
    pub fn new(subject: &Subject) -> Option<Self> {
        subject.rules.wants_ordering.then_some(Self { has_clusters: subject.wiring.has_clusters() })
    }
}

impl Lever for Ordering {
    fn recall(&self, earlier: &Earlier, look: Look) -> Vec<Look> {
        let ways = either(earlier.had("ordering"), false);
        ways.into_iter().map(|ordered| Look { ordered: Some(ordered), ..look.clone() }).collect()
    }

    fn write(&self, Candidate { look, reversed, measures, .. }: &Candidate, plan: &mut Plan) {
        let may_stray = *reversed > 0 || measures.is_annealed;
        plan.order_branches = look.ordered.unwrap_or(may_stray) && !look.mirrors(self.has_clusters);
    }
}
