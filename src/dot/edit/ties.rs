//! The invisible edges that make dot keep layers apart, nodes in order and its drawing within bounds.

use super::generate::{Additions, Early, End, Helper, OrderNode, Tie};
use super::rewrite::{Gutter, Plan};
use super::statement::{Change, Changes};
use crate::dot::read::graph::{Graph, NodeId};
use petgraph::unionfind::UnionFind;
use std::collections::HashSet;

/// Keeps a fence straight against the pull of ordinary edges.
const FENCE_WEIGHT: u32 = 100;
/// The shortest tie is sought among this many pairs of nodes.
const MOST_PAIRS: usize = 10_000;

impl Additions {
    /// Ties the nodes whose places the plan fixes, and each two neighbouring layers that nothing holds apart.
    pub fn tie_nodes(&mut self, graph: &Graph, plan: &Plan, changes: &Changes) {
        let layer_of = &plan.layers;
        let mut held = HashSet::new();
        let mut adjacent = HashSet::new();
        for edge in graph.edges() {
            let (tail, head) = graph.ends(edge);
            let (upper, lower) = if layer_of[tail] <= layer_of[head] { (tail, head) } else { (head, tail) };
            let ranks =
                graph.constrains(edge) && !matches!(changes.get(&edge), Some(Change::Restate { flip: false, .. }));
            let is_shortened =
                plan.restyling.edges.get(&edge).is_some_and(|new| new.iter().any(|set| set.0 == "minlen"));
            if ranks && (is_shortened || graph.minlen(edge) == i64::from(layer_of[lower] - layer_of[upper])) {
                held.insert((layer_of[upper], layer_of[lower]));
            }
            // An invisible edge without weight orders nothing, and a tie may run beside it unless the two become one.
            let is_weightless = !graph.constrains(edge) || graph.edge_attribute(edge, "weight").integer() == Some(0);
            let is_idle = layer_of[tail] == layer_of[head] && graph.is_invisible(edge) && is_weightless;
            if graph.syntax.strict || !is_idle {
                adjacent.extend([(upper, lower), (lower, upper)]);
            }
        }
        // A tie beside an edge could merge with it.
        for &[first, second] in plan.beside.iter().chain(&plan.above) {
            if adjacent.insert((first, second)) {
                let span = layer_of[second] - layer_of[first];
                self.ties.push(Tie { upper: End::Node(first), lower: End::Node(second), span, weight: 1 });
                held.insert((layer_of[first], layer_of[second]));
            }
        }
        let top = self.layers.first().map_or(1, |layer| layer.0);
        // dot orders the layers by a search from the first node of the file, and keeps invisible nodes in a tied row.
        for (number, &node) in plan.column_anchors.iter().enumerate() {
            let anchor = End::Helper(self.helpers.len());
            self.ties.push(Tie { upper: anchor, lower: End::Node(node), span: layer_of[node] - top, weight: 0 });
            if number > 0 {
                self.ties.push(Tie { upper: End::Helper(self.helpers.len() - 1), lower: anchor, span: 0, weight: 1 });
            }
            self.helpers.push(Helper {
                layer: Some(top),
                size: [0.0; 2],
                early: Some(Early::Anchor { is_grouped: plan.has_grouped_anchors }),
            });
        }
        plan.openers.iter().for_each(|&node| self.opener(node, layer_of[node]));
        for &Gutter { foot, width, is_sideways } in &plan.gutters {
            let (upper, span) = (End::Helper(self.helpers.len()), layer_of[foot] - top);
            self.ties.push(Tie { upper, lower: End::Node(foot), span, weight: 0 });
            self.helpers.push(Helper {
                layer: Some(top),
                size: if is_sideways { [0.0, width] } else { [width, 0.0] },
                early: None,
            });
        }
        for &(node, layer) in &plan.plumb_lines {
            let (lower, span) = (End::Helper(self.helpers.len()), layer - layer_of[node]);
            self.ties.push(Tie { upper: End::Node(node), lower, span, weight: 0 });
            self.helpers.push(Helper { layer: Some(layer), size: [0.0; 2], early: None });
        }
        let has_labels = graph.edges().any(|edge| !graph.edge_attribute(edge, "label").is_empty());
        plan.ordered_rows.iter().for_each(|row| self.order_node(plan, row, has_labels));
        let length = |&(upper, lower): &(NodeId, NodeId)| {
            let length = plan.places.get(upper).zip(plan.places.get(lower)).map_or(0.0, |(a, b)| (a - b).abs());
            if plan.known_ties.contains(&[upper, lower]) { -1.0 } else { length }
        };
        for pair in self.layers.windows(2).filter(|pair| !held.contains(&(pair[0].0, pair[1].0))) {
            let ((top, uppers), (bottom, lowers)) = (&pair[0], &pair[1]);
            let tie = |upper, lower| Tie { upper, lower: End::Node(lower), span: bottom - top, weight: 0 };
            let pairs = uppers.iter().flat_map(|&upper| lowers.iter().map(move |&lower| (upper, lower)));
            let free =
                pairs.filter(|pair| !adjacent.contains(pair)).take(if plan.places.is_empty() { 1 } else { MOST_PAIRS });
            if let Some((upper, lower)) = free.min_by(|a, b| length(a).total_cmp(&length(b))) {
                self.ties.push(tie(End::Node(upper), lower));
            } else {
                self.ties.push(tie(End::Helper(self.helpers.len()), lowers[0]));
                self.helpers.push(Helper { layer: Some(*top), size: [0.0; 2], early: None });
            }
        }
    }

    /// It stands on the next layer, since a flat edge does not join a node in a cluster to its component.
    fn opener(&mut self, node: NodeId, layer: u32) {
        let at = self.layers.partition_point(|other| other.0 < layer);
        let Some(&(next, _)) = self.layers.get(if at == 0 { 1 } else { at - 1 }) else { return };
        let (node, opener) = (End::Node(node), End::Helper(self.helpers.len()));
        let (upper, lower) = if next < layer { (opener, node) } else { (node, opener) };
        self.ties.push(Tie { upper, lower, span: layer.abs_diff(next), weight: 0 });
        self.helpers.push(Helper { layer: Some(next), size: [0.0; 2], early: Some(Early::Opener) });
    }

    fn order_node(&mut self, plan: &Plan, row: &[NodeId], has_labels: bool) {
        let at = self.layers.partition_point(|layer| layer.0 < plan.layers[row[0]]);
        let is_above = if has_labels { at + 1 == self.layers.len() } else { at > 0 };
        let Some((layer, nodes)) = self.layers.get(if is_above { at.wrapping_sub(1) } else { at + 1 }) else { return };
        let peg = has_labels.then(|| if is_above { nodes[0] } else { row[0] });
        self.order_nodes.push(OrderNode { helper: self.helpers.len(), is_above, row: row.to_vec(), peg });
        self.helpers.push(Helper { layer: (!has_labels).then_some(*layer), size: [0.0; 2], early: None });
    }

    /// With `pack`, dot ranks each component on its own, so they all have to be joined.
    pub fn join_components(&mut self, graph: &Graph) {
        let mut components = UnionFind::new(graph.node_count());
        let tied = self.ties.iter().filter_map(|tie| match (tie.upper, tie.lower) {
            (End::Node(upper), End::Node(lower)) => Some((upper, lower)),
            _ => None,
        });
        for (one, other) in graph.edges().map(|edge| graph.ends(edge)).chain(tied) {
            components.union(one.index(), other.index());
        }
        for pair in self.layers.windows(2) {
            let ((top, uppers), (bottom, lowers)) = (&pair[0], &pair[1]);
            let spokes =
                uppers.iter().map(|&upper| (upper, lowers[0])).chain(lowers.iter().map(|&lower| (uppers[0], lower)));
            let apart = spokes.filter(|(upper, lower)| components.union(upper.index(), lower.index()));
            self.ties.extend(apart.map(|(upper, lower)| Tie {
                upper: End::Node(upper),
                lower: End::Node(lower),
                span: bottom - top,
                weight: 0,
            }));
        }
    }

    /// With `layers`, a node that names none is shown wherever one of its edges is, and everywhere if it has
    /// no edge or one without a layer. So ties go on no layer, and a node without edges gets a loop on all.
    pub fn keep_layers(&mut self, graph: &Graph) {
        let is_layered = |edge| !graph.edge_attribute(edge, "layer").is_empty();
        self.on_no_layer = !graph.attribute("layers").is_empty() && graph.edges().any(is_layered);
        if !self.on_no_layer {
            return;
        }
        let mut seen: HashSet<_> = graph.edges().flat_map(|edge| <[NodeId; 2]>::from(graph.ends(edge))).collect();
        let ends = self.ties.iter().flat_map(|tie| [tie.upper, tie.lower]);
        let nodes = ends.filter_map(|end| if let End::Node(node) = end { Some(node) } else { None });
        let nodes = nodes.chain(self.order_nodes.iter().flat_map(OrderNode::nodes));
        self.loops =
            nodes.filter(|&node| graph.node_attribute(node, "layer").is_empty() && seen.insert(node)).collect();
    }

    /// A tie down each side of the drawing. dot sets components side by side in the order of their
    /// first nodes, and routes no edge, and so no label, past a neighbour.
    pub fn fence(&mut self, width: f64) {
        let (Some(&(top, _)), Some(&(bottom, _))) = (self.layers.first(), self.layers.last()) else { return };
        for left in [true, false].into_iter().filter(|_| top < bottom) {
            let upper = self.helpers.len();
            self.helpers.extend([
                Helper { layer: Some(top), size: [width, 0.0], early: left.then_some(Early::Fence) },
                Helper { layer: Some(bottom), size: [width, 0.0], early: None },
            ]);
            self.ties.push(Tie {
                upper: End::Helper(upper),
                lower: End::Helper(upper + 1),
                span: bottom - top,
                weight: FENCE_WEIGHT,
            });
        }
    }
}
