//! What has to hold in the drawing of a flow, beyond the rules for every graph.

use super::candidate::Candidate;
use super::climbs::Climbs;
use super::subject::Subject;
use crate::dot::NodeId;
use crate::graphviz::{Drawing, Edge};

/// How the drawing departs from the order of reading.
pub fn disorder(subject: &Subject, candidate: &Candidate, drawing: &Drawing) -> Option<&'static str> {
    let climbs = Climbs::new(drawing);
    let is_maze = || subject.reference.flow().any(|ends| climbs.is_astray(ends));
    if !candidate.arrangement.is_kept_in(drawing) {
        Some("columns are out of order")
    } else if subject.forbids_mazes() && !candidate.measures.is_snake && is_maze() {
        Some("an edge climbs without leading on to the next column")
    } else {
        None
    }
}

/// Whether a label is nearer to another edge than to its own, where one of the two leads on to the next column.
pub fn stray_label(subject: &Subject, candidate: &Candidate, drawing: &Drawing) -> Option<&'static str> {
    if !candidate.measures.is_folded || candidate.measures.is_snake || !subject.input_competes {
        return None;
    }
    let climbs = Climbs::new(drawing);
    let leads_on =
        |edge: &Edge| subject.reference.downward(edge.ends.map(NodeId::new)).is_some_and(|ends| climbs.climbs(ends));
    let at_folds: Vec<_> = drawing.edges.iter().filter(|edge| leads_on(edge)).collect();
    let is_stray = |edge: &Edge| {
        let Some([low, high]) = edge.label else { return false };
        // Beside an edge that runs up or down, a label is read from its start.
        let (middle, start) = ((low.0 + high.0) / 2.0, low.0 + high.1 - low.1);
        let label = (if drawing.axis.is_horizontal() { middle } else { middle.min(start) }, (low.1 + high.1) / 2.0);
        let own = edge.distance_to(label);
        let is_nearer = |other: &Edge| other.distance_to(label) < own;
        if leads_on(edge) { drawing.edges.iter().any(is_nearer) } else { at_folds.iter().copied().any(is_nearer) }
    };
    drawing.edges.iter().any(is_stray).then_some("a label at a fold lies nearer to another edge")
}
