//! How far a drawing is from the order of dot's own.
//!
//! A fitted picture is packed more evenly than dot's, and is meant to be. So a node's place is not its coordinate, but
//! the share of the nodes that lie before it across the layers.

use super::candidate::Candidate;
use super::reference::components;
use super::subject::Subject;
use crate::dot::NodeId;
use crate::graphviz::Drawing;
use indexmap::IndexMap;
use std::collections::HashSet;

/// Nodes that are nearer than this share of the picture's width lie only partly before each other.
const ABREAST: f64 = 1.0 / 60.0;

/// The mean change of place, from 0 to 0.5, of the nodes whose order is left to dot.
pub fn displacement(subject: &Subject, candidate: &Candidate, plain: &Drawing, drawing: &Drawing) -> f64 {
    let Subject { graph, reference, .. } = subject;
    let ordered: HashSet<_> = subject.ordered_nodes(&candidate.arrangement).collect();
    let components = components(graph.node_count(), &reference.edges);
    // Stacked components have left their places on purpose, so each is compared by itself.
    let mut parts = IndexMap::<_, Vec<_>>::new();
    for node in graph.nodes().filter(|node| !ordered.contains(node)) {
        parts.entry(candidate.arrangement.is_stacked.then(|| components.find(node.index()))).or_default().push(node);
    }
    let change = |part: &Vec<NodeId>| {
        let [was, is] = [plain, drawing].map(|drawing| places(part.iter().map(|node| drawing.across(node.index()))));
        was.iter().zip(is).map(|(was, is)| (was - is).abs()).sum::<f64>()
    };
    parts.values().map(change).sum::<f64>() / (graph.node_count() - ordered.len()).max(1) as f64
}

fn places(coordinates: impl Iterator<Item = f64>) -> Vec<f64> {
    let all: Vec<_> = coordinates.collect();
    let (least, most) = all.iter().fold((f64::MAX, f64::MIN), |(least, most), &at| (least.min(at), most.max(at)));
    let reach = ABREAST * (most - least).max(1.0);
    let before = |at: f64| all.iter().map(|other| (1.0 + ((at - other) / reach).clamp(-1.0, 1.0)) / 2.0).sum::<f64>();
    all.iter().map(|&at| before(at) / all.len() as f64).collect()
}

#[cfg(test)]
mod tests {
    use super::places;

    #[test]
    fn places_follow_the_order_and_not_the_gaps() {
        let of = |coordinates: [f64; 4]| places(coordinates.into_iter());
        assert_eq!(of([0.0, 50.0, 100.0, 900.0]), [0.125, 0.375, 0.625, 0.875]);
        assert_eq!(of([300.0, 200.0, 100.0, 0.0]), [0.875, 0.625, 0.375, 0.125]);
        assert_eq!(of([0.0, 100.0, 100.0, 200.0]), [0.125, 0.5, 0.5, 0.875]);
    }
}
