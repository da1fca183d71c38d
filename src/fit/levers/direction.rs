//! The layers at right angles to the author's, under `--rankdir auto`.

use super::{Canvas, Lever};
use crate::dot::Plan;
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::look::Look;
use crate::fit::subject::Subject;
use crate::graphviz::Axis;

pub struct Direction {
    own: Axis,
}

impl Direction {
    pub fn new(Subject { graph, axis, .. }: &Subject) -> Option<Self> {
        // The fields of a record follow the direction.
        let has_fields = |node| graph.is_record(node) && graph.node_attribute(node, "label").bytes.contains(&b'|');
        (!graph.nodes().any(has_fields)).then_some(Self { own: *axis })
    }
}

impl Lever for Direction {
    fn recall(&self, earlier: &Earlier, look: Look) -> Vec<Look> {
        vec![Look { axis: earlier.axis, ..look }]
    }

    fn starts(&self, look: Look) -> Vec<Look> {
        vec![look.clone(), Look { axis: self.own.turned(), ..look }]
    }

    fn resize(&self, look: &Look, canvas: &mut Canvas) {
        canvas.geometry.horizontal = look.axis.is_horizontal();
        canvas.restyling += 0.07 * f64::from(look.axis != self.own);
    }

    fn write(&self, Candidate { look, .. }: &Candidate, plan: &mut Plan) {
        plan.attributes.extend((look.axis != self.own).then(|| ("rankdir", look.axis.rankdir().into())));
    }
}
