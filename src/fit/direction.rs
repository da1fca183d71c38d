//! The other direction, under `--rankdir auto`: all strategies run again with the layers at right angles.

use super::fitting::Fitting;
use super::outcome::Choice;
use crate::graphviz::Axis;
use crate::options::Rankdir;

/// The author chose the direction, so the other has to gain this much more.
const LEAST_LEAD: f64 = 0.05;

/// `None` unless it is allowed, and would leave every node as it is.
pub fn other(fitting: &Fitting) -> Option<Axis> {
    let graph = fitting.subject.graph;
    // The fields of a record follow the direction.
    let has_fields = |node| graph.is_record(node) && graph.node_attribute(node, "label").bytes.contains(&b'|');
    (fitting.settings.rankdir == Rankdir::Auto && !graph.nodes().any(has_fields)).then(|| fitting.axis.turned())
}

pub fn better(own: Choice, other: Choice) -> Choice {
    match (own, other) {
        (Ok(own), Ok(other)) if other.judged.gain < own.judged.gain + LEAST_LEAD => Ok(own),
        (own, Err(_)) => own,
        (_, other) => other,
    }
}
