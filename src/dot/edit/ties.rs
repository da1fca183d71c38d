//! The invisible edges that make dot keep the layers in order and its drawing within bounds.

use super::generate::{Additions, Anchor, Helper, Tie};
use super::statement::{Change, Changes};
use crate::dot::read::graph::{Graph, NodeLayers};
use petgraph::unionfind::UnionFind;
use std::collections::HashSet;

/// Keeps a fence straight against the pull of ordinary edges.
const FENCE_WEIGHT: u32 = 100;

impl Additions {
    /// Ties each two neighbouring layers that no edge holds apart already.
    pub fn tie_layers(&mut self, graph: &Graph, layer_of: &NodeLayers, changes: &Changes) {
        let mut held = HashSet::new();
        let mut adjacent = HashSet::new();
        let mut components = UnionFind::new(graph.node_count());
        for edge in graph.edges() {
            let (tail, head) = graph.ends(edge);
            let (upper, lower) = if layer_of[tail] <= layer_of[head] { (tail, head) } else { (head, tail) };
            let ranks =
                graph.constrains(edge) && !matches!(changes.get(&edge), Some(Change::Restate { flip: false, .. }));
            if ranks && graph.minlen(edge) == i64::from(layer_of[lower] - layer_of[upper]) {
                held.insert((layer_of[upper], layer_of[lower]));
            }
            adjacent.insert((upper, lower));
            components.union(tail.index(), head.index());
        }
        // With `pack`, dot ranks each component on its own, so they all have to be joined.
        let packed = !graph.attribute("pack").is_empty() || !graph.attribute("packmode").is_empty();
        for pair in self.layers.windows(2) {
            let ((top, uppers), (bottom, lowers)) = (&pair[0], &pair[1]);
            let tie = |upper, lower| Tie { upper, lower: Anchor::Node(lower), span: bottom - top, weight: 0 };
            if !held.contains(&(*top, *bottom)) {
                // A tie beside an edge could merge with it, so it starts from a helper if it must.
                let mut pairs = uppers.iter().flat_map(|&upper| lowers.iter().map(move |&lower| (upper, lower)));
                if let Some((upper, lower)) = pairs.find(|pair| !adjacent.contains(pair)) {
                    self.ties.push(tie(Anchor::Node(upper), lower));
                    components.union(upper.index(), lower.index());
                } else {
                    self.ties.push(tie(Anchor::Helper(self.helpers.len()), lowers[0]));
                    self.helpers.push(Helper { layer: *top, width: 0.0, first: false });
                }
            }
            if packed {
                let spokes = uppers
                    .iter()
                    .map(|&upper| (upper, lowers[0]))
                    .chain(lowers.iter().map(|&lower| (uppers[0], lower)));
                let apart = spokes.filter(|(upper, lower)| components.union(upper.index(), lower.index()));
                self.ties.extend(apart.map(|(upper, lower)| tie(Anchor::Node(upper), lower)));
            }
        }
    }

    /// A tie down each side of the drawing. dot sets components side by side in the order of their
    /// first nodes, and routes no edge, and so no label, past a neighbour.
    pub fn fence(&mut self, width: f64) {
        let (Some(&(top, _)), Some(&(bottom, _))) = (self.layers.first(), self.layers.last()) else { return };
        for left in [true, false].into_iter().filter(|_| top < bottom) {
            let upper = self.helpers.len();
            self.helpers
                .extend([Helper { layer: top, width, first: left }, Helper { layer: bottom, width, first: false }]);
            self.ties.push(Tie {
                upper: Anchor::Helper(upper),
                lower: Anchor::Helper(upper + 1),
                span: bottom - top,
                weight: FENCE_WEIGHT,
            });
        }
    }
}
