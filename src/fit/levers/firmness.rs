//! `remincross=false`, which makes dot leave each cluster in the order that it has found for it.
//!
//! Otherwise dot orders all layers once more at the end, and then heeds no tie and no `ordering` inside a cluster.

use super::{Lever, either};
use crate::dot::Plan;
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::look::Look;
use crate::fit::subject::Subject;
use crate::fit::trial::{Flaw, Trial};

const KEY: &str = "remincross";

pub struct Firmness<'a> {
    subject: &'a Subject<'a>,
}

impl<'a> Firmness<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Option<Self> {
        subject.graph.attribute(KEY).is_empty().then_some(Self { subject })
    }
}

impl Lever for Firmness<'_> {
    fn recall(&self, earlier: &Earlier, look: Look) -> Vec<Look> {
        let ways = either(if self.subject.has_clusters_in(&look) { earlier.had(KEY) } else { Some(false) }, false);
        ways.into_iter().map(|firm| Look { firm, ..look.clone() }).collect()
    }

    fn write(&self, Candidate { look, .. }: &Candidate, plan: &mut Plan) {
        plan.attributes.extend((look.firm && self.subject.has_clusters_in(look)).then(|| (KEY, "false".into())));
    }

    fn retries(&self, Trial { candidate: Candidate { look, .. }, judged, flaw, .. }: &Trial) -> Vec<Look> {
        let is_far = flaw.is_none() && judged.is_some_and(|judged| judged.measures.is_displaced());
        let may_help = is_far && look.held || matches!(flaw, Some(Flaw::Misleading(_)));
        Vec::from_iter(
            (may_help && !look.firm && self.subject.has_clusters_in(look)).then(|| Look { firm: true, ..look.clone() }),
        )
    }
}
