//! The rules that a drawing is checked against: those for every graph, and those for a flow.

use crate::dot::NodeId;
use crate::fit::candidate::{Candidate, Flaw};
use crate::fit::input::{Climbs, Input, WishKind};
use crate::graphviz::{Drawing, Edge};

pub fn broken_rule(input: &Input, candidate: &Candidate, drawing: &Drawing) -> Option<Flaw> {
    let misleading = input.rules.misleading(drawing).or_else(|| disorder(input, candidate, drawing));
    let cramped = || input.rules.cramped(drawing).or_else(|| stray_label(input, candidate, drawing));
    misleading.map(Flaw::Misleading).or_else(|| cramped().map(Flaw::Cramped))
}

/// How the drawing departs from the order of reading.
fn disorder(input: &Input, candidate: &Candidate, drawing: &Drawing) -> Option<&'static str> {
    let climbs = Climbs::new(drawing);
    let is_wished = |ends| input.wishes.of(WishKind::Cut).any(|wished| wished == ends);
    let is_maze = || input.baseline.flow().any(|ends| climbs.is_astray(ends) && !is_wished(ends));
    if !candidate.arrangement.order.holds_in(drawing) {
        Some("columns are out of order")
    } else if input.forbids_mazes() && !candidate.measures.is_snake && is_maze() {
        Some("an edge climbs without leading on to the next column")
    } else {
        None
    }
}

/// Whether a label is nearer to another edge than to its own, where one of the two leads on to the next column.
fn stray_label(input: &Input, candidate: &Candidate, drawing: &Drawing) -> Option<&'static str> {
    if !candidate.measures.is_folded || candidate.measures.is_snake || !input.competes || input.wishes.has_cuts() {
        return None;
    }
    let climbs = Climbs::new(drawing);
    let leads_on =
        |edge: &Edge| input.baseline.downward(edge.ends.map(NodeId::new)).is_some_and(|ends| climbs.climbs(ends));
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
