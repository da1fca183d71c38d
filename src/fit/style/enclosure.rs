//! An invisible cluster around everything: dot draws a cluster as narrow as it can, and its edges take less room.

use super::{Setting, StyleOption};
use crate::dot::{Plan, can_enclose};
use crate::fit::candidate::{Arrangement, Candidate, Style, Trial};
use crate::fit::estimate::Effect;
use crate::fit::input::{Input, Previous};
use crate::fit::score::{weights, when};
use crate::translate::ClusterId;

pub struct Enclosure {
    /// The share of the nodes that follow a sibling outside all clusters.
    later_siblings: f64,
}

const KEY: &str = "enclosed";

impl Enclosure {
    pub fn new(input: &Input) -> Option<Self> {
        let outside =
            input.baseline.groups.families.iter().filter(|family| input.cluster(family[0]) == ClusterId::ROOT);
        let later_siblings =
            outside.map(|family| family.len() - 1).sum::<usize>() as f64 / input.graph.node_count() as f64;
        can_enclose(input.graph).then_some(Self { later_siblings })
    }
}

impl StyleOption for Enclosure {
    fn starts(&self, style: Style) -> Vec<Style> {
        vec![Style { enclosed: true, ..style }]
    }

    fn settings(&self, arrangement: &Arrangement) -> Vec<Setting<'_>> {
        // dot draws the edge from the end of one flat chain to the start of the next straight, which makes a staircase.
        if arrangement.order.chains.iter().filter(|chain| chain.len() > 2).count() > 1 {
            return vec![Setting::new(1, |style, _| style.enclosed = true)];
        }
        let steps = if arrangement.columns.are_plain() { 1 } else { 2 };
        vec![Setting::new(steps, |style, step| style.enclosed = step > 0)]
    }

    fn apply(&self, style: &Style, effect: &mut Effect) {
        if style.enclosed {
            effect.least_room = 0.0;
            // Where layers run sideways, dot orders those of a cluster from the bottom up.
            effect.misplaced = when(style.axis.is_horizontal(), self.later_siblings);
            effect.style_penalty += weights::ENCLOSED;
        }
    }

    fn write(&self, Candidate { style, .. }: &Candidate, plan: &mut Plan) {
        plan.enclose = style.enclosed;
        plan.note.set(KEY, style.enclosed.then_some(true));
    }

    fn recall(&self, previous: &Previous, style: &mut Style) {
        style.enclosed = previous.note.has(KEY);
    }

    /// dot orders the same layers differently with it and without it, and sometimes fails on it.
    fn repairs(&self, Trial { candidate: Candidate { style, .. }, .. }: &Trial) -> Vec<Style> {
        vec![Style { enclosed: !style.enclosed, ..style.clone() }]
    }
}
