//! What belongs together, and what stands apart from the graph.

use super::baseline::components;
use crate::dot::NodeId;
use crate::translate::Clusters;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;

pub struct Groups {
    /// The nodes of one cluster whose only neighbour is the same node, in the order written.
    pub families: Vec<Vec<NodeId>>,
    /// Whether each has only one neighbour, and is in no family.
    pub is_side_node: IndexVec<NodeId, bool>,
    /// The legends, notes and loose components beside a component that has most of the nodes.
    pub asides: Vec<NodeId>,
}

/// Fewer are side nodes, each by itself.
const LEAST_FAMILY: usize = 3;

impl Groups {
    /// `edges` are the visible ones.
    pub fn new(clusters: &Clusters, edges: &[[NodeId; 2]]) -> Self {
        let nodes = || clusters.of_node.indices();
        let mut neighbours: IndexVec<NodeId, Vec<NodeId>> = index_vec![Vec::new(); nodes().len()];
        for [node, other] in edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
            if neighbours[node].len() < 2 && !neighbours[node].contains(&other) {
                neighbours[node].push(other);
            }
        }
        let mut leaves = IndexMap::<_, Vec<_>>::new();
        for node in nodes().filter(|&node| neighbours[node].len() == 1) {
            leaves.entry((neighbours[node][0], clusters.of_node[node])).or_default().push(node);
        }
        let (families, few): (Vec<_>, Vec<_>) = leaves.into_values().partition(|leaves| leaves.len() >= LEAST_FAMILY);
        let mut is_side_node = index_vec![false; nodes().len()];
        few.into_iter().flatten().for_each(|node| is_side_node[node] = true);
        Self { families, is_side_node, asides: asides(clusters, edges) }
    }
}

/// A cluster holds its nodes together as edges do.
fn asides(clusters: &Clusters, edges: &[[NodeId; 2]]) -> Vec<NodeId> {
    let nodes = || clusters.of_node.indices();
    let (mut joined, mut firsts) = (components(nodes().len(), edges), IndexMap::new());
    for (node, outermost) in nodes().filter_map(|node| Some((node, clusters.around(node).last()?))) {
        joined.union(node.index(), firsts.entry(outermost).or_insert(node).index());
    }
    let (components, mut sizes) = (joined.into_labeling(), vec![0; nodes().len()]);
    components.iter().for_each(|&component| sizes[component] += 1);
    let main = sizes.iter().position(|&size| 2 * size > nodes().len());
    nodes().filter(|node| main.is_some_and(|main| components[node.index()] != main)).collect()
}
