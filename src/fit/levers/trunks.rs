//! The trunk of each column as one straight line. dot would let it drift sideways at every branch.

use super::{Lever, either};
use crate::dot::Plan;
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::look::Look;
use crate::fit::subject::Subject;
use crate::fit::trial::Trial;

pub struct Trunks;

const GROUP: &str = "qlayer_column";

impl Trunks {
    /// The author's groups stay.
    pub fn new(subject: &Subject) -> Option<Self> {
        subject.graph.attributes_starting("group").is_empty().then_some(Self)
    }
}

impl Lever for Trunks {
    fn recall(&self, earlier: &Earlier, look: Look) -> Vec<Look> {
        let ways = either(earlier.had(GROUP), true);
        ways.into_iter().map(|is_straight| Look { drifting: !is_straight, ..look.clone() }).collect()
    }

    fn write(&self, Candidate { arrangement, look, .. }: &Candidate, plan: &mut Plan) {
        for (number, trunk) in arrangement.columns.trunks.iter().enumerate().filter(|_| !look.drifting) {
            for &node in trunk.iter().filter(|_| trunk.len() > 1) {
                let group = format!("{GROUP}{}", number + 1);
                plan.restyling.nodes.entry(node).or_default().push(("group", group.into()));
            }
        }
    }

    /// Straight columns can take more room, and make dot order the nodes otherwise.
    fn retries(&self, Trial { candidate: Candidate { arrangement, look, .. }, .. }: &Trial) -> Vec<Look> {
        let is_straight = !look.drifting && !arrangement.columns.trunks.is_empty();
        Vec::from_iter(is_straight.then(|| Look { drifting: true, ..look.clone() }))
    }

    fn resize(&self, look: &Look, canvas: &mut super::Canvas) {
        canvas.restyling += 0.05 * f64::from(look.drifting);
    }
}
