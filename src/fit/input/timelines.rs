//! A timeline, such as a chain of years that rank sets tie to the rest, stays at its edge of the picture.

use super::Baseline;
use crate::dot::{Graph, NodeId};
use crate::graphviz::Drawing;
use crate::translate::Translation;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;

pub struct Timeline {
    /// From the top down.
    pub marks: Vec<NodeId>,
    /// -1 if it is at the left edge, and 1 at the right.
    side: f64,
}

/// So many of a chain's nodes have to share a rank set with other nodes.
const LEAST_MARKS: usize = 3;

impl Timeline {
    /// The components that are such chains, and that dot draws at an edge.
    pub fn all(graph: &Graph, translation: &Translation, baseline: &Baseline) -> Vec<Self> {
        let Some(plain) = baseline.drawing else { return Vec::new() };
        let mut sharers: IndexVec<_, usize> = index_vec![0; translation.instance.vertices.len()];
        translation.vertex_of.iter().for_each(|&vertex| sharers[vertex] += 1);
        let mut joined = UnionFind::new(graph.node_count());
        graph.edges().map(|edge| graph.ends(edge)).for_each(|(a, b)| _ = joined.union(a.index(), b.index()));
        let mut components = IndexMap::<usize, Vec<NodeId>>::new();
        graph.nodes().for_each(|node| components.entry(joined.find_mut(node.index())).or_default().push(node));
        let scale = |mut marks: Vec<NodeId>| {
            marks.sort_by_key(|&node| baseline.layers[node]);
            let is_axis = 2 * marks.len() < graph.node_count()
                && marks.windows(2).all(|pair| baseline.layers[pair[0]] < baseline.layers[pair[1]])
                && marks.iter().filter(|&&node| sharers[translation.vertex_of[node]] > 1).count() >= LEAST_MARKS;
            let sides = [-1.0, 1.0].into_iter().filter(|_| is_axis);
            sides.map(|side| Self { marks: marks.clone(), side }).find(|scale| scale.holds(plain))
        };
        components.into_values().filter_map(scale).collect()
    }

    pub fn holds(&self, drawing: &Drawing) -> bool {
        self.marks.iter().all(|&mark| self.others(drawing, mark).all(|other| self.gap(drawing, mark, other) > 0.0))
    }

    /// Each mark with each other node of its layer in the drawing, the left one first.
    pub fn pairs<'a>(&'a self, drawing: &'a Drawing) -> impl Iterator<Item = [NodeId; 2]> + 'a {
        let pair = |mark, other| if self.side < 0.0 { [mark, other] } else { [other, mark] };
        self.marks.iter().flat_map(move |&mark| self.others(drawing, mark).map(move |other| pair(mark, other)))
    }

    /// The other visible nodes on the mark's layer.
    fn others(&self, drawing: &Drawing, mark: NodeId) -> impl Iterator<Item = NodeId> {
        let is_level = move |&node: &usize| (drawing.depth(node) - drawing.depth(mark.index())).abs() < 1.0;
        let level = (0..drawing.nodes.len()).filter(is_level);
        level.filter(move |&node| node != mark.index() && drawing.nodes[node].visible).map(NodeId::new)
    }

    /// How much nearer to the edge the mark is.
    fn gap(&self, drawing: &Drawing, mark: NodeId, other: NodeId) -> f64 {
        self.side * (drawing.across(mark.index()) - drawing.across(other.index()))
    }
}
