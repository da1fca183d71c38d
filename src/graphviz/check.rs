//! Decides whether dot's drawing of a candidate shows, item by item, what its drawing of the input does.

use super::appearance::EdgeAppearance;
use super::drawing::{Cluster, Drawing, Edge, Node};
use crate::dot::NodeLayers;
use std::collections::HashSet;

/// A tip that is nearer to a node than the first touches it, and one farther than the second does not.
const TOUCHING: f64 = 2.0;
const APART: f64 = 6.0;

/// What is wrong with `after`, which was to have these layers.
pub fn fault(before: &Drawing, after: &Drawing, layers: &NodeLayers) -> Option<String> {
    let broken = |(rank, members): &(String, Vec<usize>)| before.keeps(rank, members) && !after.keeps(rank, members);
    let fault = if after.nodes.len() < before.nodes.len() {
        "dot lost a node"
    } else if let Some((_, warning)) = after.warnings.iter().find(|(gist, _)| !before.warnings.contains_key(*gist)) {
        return Some(format!("dot said \"{}\"", warning.text));
    } else if after.edges.len() != before.edges.len() || !before.concentrated && after.undrawn() > before.undrawn() {
        "dot lost an edge"
    } else if after.has_run_away() && !before.has_run_away() {
        "dot sent a line off the page"
    } else if let Some(change) = changed_appearance(before, after) {
        change
    } else if !keeps_links(before, after) {
        "dot changed a link, a tooltip or what a layer shows"
    } else if !after.has_layers(layers) {
        "dot did not draw the layers as asked"
    } else if before.rank_sets.iter().any(broken) {
        "dot broke a rank set"
    } else {
        return None;
    };
    Some(fault.into())
}

fn changed_appearance(before: &Drawing, after: &Drawing) -> Option<&'static str> {
    // Without text, a node's size may be all that it says.
    let is_changed = |(old, new): (&Node, &Node)| {
        old.appearance != new.appearance
            || old.field_steps != new.field_steps
            || old.text.width == 0.0 && old.size != new.size
    };
    Some(if before.nodes.iter().zip(&after.nodes).any(is_changed) {
        "dot changed a node"
    } else if !keeps_clusters(before, after) {
        "dot changed a cluster"
    } else if after.title != before.title {
        "dot changed the graph's label"
    } else if !is_among(after.edges_astray(), before.edges_astray()) {
        "dot put a mark at the wrong end of an edge"
    } else if before.concentrated && !before.marked_nodes().is_subset(&after.marked_nodes()) {
        "dot lost an arrow where edges merge"
    } else if !keeps_edges(before, after) {
        "dot changed an edge"
    } else {
        return None;
    })
}

/// dot takes a node out of its cluster if a rank set outside names it. Under `newrank` the cluster has it back.
fn keeps_clusters(before: &Drawing, after: &Drawing) -> bool {
    let is_ranked = |node: &usize| before.rank_sets.iter().any(|(_, members)| members.contains(node));
    let is_whole_again = |old: &Cluster, new: &Cluster| {
        old.name == new.name
            && old.members.len() < new.members.len()
            && old.members.iter().all(|node| new.members.contains(node))
            && new.members.iter().all(|node| old.members.contains(node) || is_ranked(node))
            && (!old.has_box || old.appearance == new.appearance)
    };
    before.clusters.len() == after.clusters.len()
        && before.clusters.iter().zip(&after.clusters).all(|(old, new)| old == new || is_whole_again(old, new))
}

/// Only an edge that dot lost before may be new.
fn keeps_links(before: &Drawing, after: &Drawing) -> bool {
    // Merged edges share their lines, and one of them may have none.
    let [old, new] = [before, after].map(|one| one.links.iter().filter(|item| !(before.concentrated && item.is_edge)));
    let found = if before.concentrated { 0 } else { before.undrawn().saturating_sub(after.undrawn()) };
    is_among(old.clone(), new.clone()) && new.count() <= old.count() + found
}

/// Whether each edge that dot drew before is drawn to look the same.
fn keeps_edges(before: &Drawing, after: &Drawing) -> bool {
    let drawn = |edge: &&Edge| !edge.splines.is_empty();
    let [old, new] = [before, after].map(|one| one.edges.iter().filter(|edge| before.concentrated || drawn(edge)));
    let look = |edge: &Edge| {
        (edge.appearance.nodes, edge.appearance.texts, (!before.concentrated).then_some(edge.appearance.line))
    };
    is_among(old.map(look), new.map(look))
}

/// Whether each of `some` has its own equal in `all`.
fn is_among<T: Ord>(some: impl Iterator<Item = T>, all: impl Iterator<Item = T>) -> bool {
    let (mut some, mut all): (Vec<_>, Vec<_>) = (some.collect(), all.collect());
    some.sort_unstable();
    all.sort_unstable();
    let mut all = all.into_iter();
    some.into_iter().all(|wanted| all.any(|item| item == wanted))
}

/// Whether the drawing of a graph with so many visible edges, and nothing but its nodes to look at, is
/// sound whatever the input's drawing is like, which saves making that one.
pub fn is_flawless(drawing: &Drawing, layers: &NodeLayers, edges: usize) -> bool {
    drawing.warnings.is_empty()
        && drawing.edges.len() == edges
        && drawing.undrawn() == 0
        && drawing.edges_astray().next().is_none()
        && drawing.has_layers(layers)
}

impl Drawing {
    /// dot 2.43 can divide by zero at a `samehead`, and then puts a point at 2^31.
    fn has_run_away(&self) -> bool {
        self.size.width.max(self.size.height) > 1e9
    }

    fn undrawn(&self) -> usize {
        self.edges.iter().filter(|edge| edge.splines.is_empty()).count()
    }

    /// The nodes that an arrow of one of their edges touches.
    fn marked_nodes(&self) -> HashSet<usize> {
        let tips =
            self.edges.iter().flat_map(|edge| edge.all_tips.iter().flat_map(|&tip| edge.ends.map(|node| (tip, node))));
        tips.filter(|&(tip, node)| self.nodes[node].gap_to(tip) <= APART).map(|(_, node)| node).collect()
    }

    /// Edges that dot drew the wrong way round, as it may under `splines=ortho`, where that shows.
    fn edges_astray(&self) -> impl Iterator<Item = EdgeAppearance> {
        let distance = |tip, node: usize| self.nodes[node].gap_to(tip);
        let is_astray = move |edge: &&Edge| {
            // Only a single line runs all the way from node to node.
            let line = if let [line] = &edge.splines[..] { [line.first(), line.last()] } else { [None, None] };
            [0, 1].into_iter().any(|end| {
                let tip = edge.tips[end].or(line[end].copied());
                tip.is_some_and(|tip| {
                    distance(tip, edge.ends[1 - end]) < TOUCHING && distance(tip, edge.ends[end]) > APART
                })
            })
        };
        self.edges.iter().filter(|edge| edge.appearance.is_oriented).filter(is_astray).map(|edge| edge.appearance)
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
