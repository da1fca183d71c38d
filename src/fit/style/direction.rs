//! The layers at right angles to the author's, under `--rankdir auto`.

use super::StyleOption;
use crate::dot::Plan;
use crate::fit::candidate::{Candidate, Freedom, Style};
use crate::fit::estimate::Effect;
use crate::fit::input::{Input, Previous};
use crate::fit::score::{weights, when};
use crate::graphviz::Axis;

pub struct Direction {
    authors: Axis,
}

impl Direction {
    pub fn new(Input { graph, axis, .. }: &Input) -> Option<Self> {
        // The fields of a record follow the direction.
        let has_fields = |node| graph.is_record(node) && graph.node_attribute(node, "label").bytes.contains(&b'|');
        (!graph.nodes().any(has_fields)).then_some(Self { authors: *axis })
    }
}

impl StyleOption for Direction {
    fn starts(&self, style: Style) -> Vec<Style> {
        let turned = Style { axis: self.authors.turned(), ..style.clone() };
        // With no further freedom, the author's direction has been searched already.
        if style.freedom == Freedom::Turned { vec![turned] } else { vec![style, turned] }
    }

    fn apply(&self, style: &Style, effect: &mut Effect) {
        effect.geometry.horizontal = style.axis.is_horizontal();
        effect.style_penalty += when(style.axis != self.authors, weights::OTHER_DIRECTION);
    }

    fn write(&self, Candidate { style, .. }: &Candidate, plan: &mut Plan) {
        if style.axis != self.authors {
            plan.attributes.push(("rankdir", style.axis.rankdir().into()));
        }
    }

    fn recall(&self, previous: &Previous, style: &mut Style) {
        style.axis = previous.axis;
    }
}
