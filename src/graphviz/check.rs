//! Decides whether dot's drawing of a candidate is as sound as its drawing of the input.

use super::drawing::{Drawing, Point};
use crate::dot::NodeLayers;

/// What is wrong with `after`, which was to have these layers.
pub fn fault(before: &Drawing, after: &Drawing, layers: &NodeLayers) -> Option<String> {
    let broken = |(rank, members): &(String, Vec<usize>)| before.keeps(rank, members) && !after.keeps(rank, members);
    Some(if after.nodes.len() < before.nodes.len() {
        "dot lost a node".into()
    } else if before.nodes.iter().zip(&after.nodes).any(|(old, new)| old.size != new.size) && before.axis != after.axis
    {
        "dot changed the shape of a node".into()
    } else if let Some(warning) = after.warnings.difference(&before.warnings).next() {
        format!("dot said \"{warning}\"")
    } else if after.edges.len() != before.edges.len() || !before.concentrated && after.undrawn() > before.undrawn() {
        "dot lost an edge".into()
    } else if after.clusters != before.clusters {
        "dot changed a cluster".into()
    } else if after.misplaced_arrows() > before.misplaced_arrows() {
        "dot put an arrowhead at the wrong end".into()
    } else if !after.has_layers(layers) {
        "dot did not draw the layers as asked".into()
    } else if before.rank_sets.iter().any(broken) {
        "dot broke a rank set".into()
    } else {
        return None;
    })
}

/// Whether the drawing of a graph with no clusters and so many visible edges is sound whatever the
/// input's drawing is like, which saves making that one.
pub fn is_flawless(drawing: &Drawing, layers: &NodeLayers, edges: usize) -> bool {
    drawing.warnings.is_empty()
        && drawing.edges.len() == edges
        && drawing.undrawn() == 0
        && drawing.misplaced_arrows() == 0
        && drawing.has_layers(layers)
}

impl Drawing {
    fn undrawn(&self) -> usize {
        self.edges.iter().filter(|edge| edge.splines.is_empty()).count()
    }

    /// Arrows that touch the other end's node and not their own.
    fn misplaced_arrows(&self) -> usize {
        let distance = |(x, y): Point, node: usize| {
            let node = &self.nodes[node];
            ((x - node.centre.0).abs() - node.size.width / 2.0).max((y - node.centre.1).abs() - node.size.height / 2.0)
        };
        let misplaced = |tip: Option<Point>, own, other| {
            tip.is_some_and(|tip| distance(tip, other) < 2.0 && distance(tip, own) > 6.0)
        };
        let wrong = |edge: &&super::drawing::Edge| {
            misplaced(edge.tips[0], edge.ends[0], edge.ends[1]) || misplaced(edge.tips[1], edge.ends[1], edge.ends[0])
        };
        self.edges.iter().filter(wrong).count()
    }

    fn has_layers(&self, layers: &NodeLayers) -> bool {
        let mut pairs: Vec<(u32, u32)> = layers.iter().copied().zip(self.layers()).collect();
        pairs.sort_unstable();
        pairs.dedup();
        self.nodes.len() >= layers.len() && pairs.windows(2).all(|pair| pair[0].0 < pair[1].0 && pair[0].1 < pair[1].1)
    }

    /// Whether the nodes share a layer, and that is the first or the last if `rank` asks for it.
    pub fn keeps(&self, rank: &str, members: &[usize]) -> bool {
        let Some(depth) = members.first().map(|&first| self.depth(first)) else { return true };
        let mut others = (0..self.nodes.len()).map(|node| self.depth(node));
        members.iter().all(|&member| (self.depth(member) - depth).abs() <= 1.0)
            && match rank {
                "min" | "source" => others.all(|other| other >= depth - 1.0),
                "max" | "sink" => others.all(|other| other <= depth + 1.0),
                _ => true,
            }
    }
}
