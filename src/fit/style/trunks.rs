//! The trunk of each column as one straight line. dot would let it drift sideways at every branch.

use super::StyleOption;
use crate::dot::Plan;
use crate::fit::candidate::{Candidate, Style, Trial};
use crate::fit::estimate::Effect;
use crate::fit::input::{Input, Previous};
use crate::fit::score::{weights, when};

pub struct Trunks;

const KEY: &str = "drifting";

impl Trunks {
    /// The author's groups stay.
    pub fn new(input: &Input) -> Option<Self> {
        input.graph.attributes_starting("group").is_empty().then_some(Self)
    }
}

impl StyleOption for Trunks {
    fn apply(&self, style: &Style, effect: &mut Effect) {
        effect.style_penalty += when(style.drifting, weights::DRIFTING_COLUMNS);
    }

    fn write(&self, Candidate { arrangement, style, .. }: &Candidate, plan: &mut Plan) {
        if style.drifting {
            return plan.note.set(KEY, Some(true));
        }
        for (number, trunk) in arrangement.columns.trunks.iter().enumerate().filter(|(_, trunk)| trunk.len() > 1) {
            let group = format!("qlayer_column{}", number + 1);
            trunk
                .iter()
                .for_each(|&node| plan.restyling.nodes.entry(node).or_default().push(("group", group.clone().into())));
        }
    }

    fn recall(&self, previous: &Previous, style: &mut Style) {
        style.drifting = previous.note.has(KEY);
    }

    /// Straight columns can take more room, and make dot order the nodes otherwise.
    fn repairs(&self, Trial { candidate: Candidate { arrangement, style, .. }, .. }: &Trial) -> Vec<Style> {
        if arrangement.columns.trunks.is_empty() { Vec::new() } else { vec![Style { drifting: true, ..style.clone() }] }
    }
}
