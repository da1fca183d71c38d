//! What the shapes of a graph have in common in every style.

use super::Baseline;
use crate::dot::{EdgeId, Graph};
use crate::graphviz::Axis;
use crate::layering::{Layer, Layering, VertexId};
use crate::search::Topology;
use crate::translate::{ClusterId, Geometry, Translation};
use index_vec::{IndexVec, index_vec};
use std::collections::{HashMap, HashSet};

pub struct Wiring {
    /// For each arc that is an edge.
    pub routes: Vec<Route>,
    /// The clusters directly inside each, in the order in which dot is likely to draw them. Only the root has an
    /// entry if boxes are ignored.
    pub children: IndexVec<ClusterId, Vec<ClusterId>>,
    /// The vertices inside each, those of nested ones included.
    pub members: IndexVec<ClusterId, Vec<VertexId>>,
    /// The layers of the longest path inside each.
    pub depths: IndexVec<ClusterId, Layer>,
}

pub struct Route {
    /// The innermost that holds both ends.
    pub cluster: ClusterId,
    pub visible: bool,
    /// dot routes it along with an earlier, parallel edge.
    pub bundled: bool,
    /// Whether it loops around its node if it is turned: where layers run down or up, and where they run sideways.
    pub loops: [bool; 2],
    /// It is all that holds one of its ends, which should therefore stay beside the other.
    pub holds_side_node: bool,
}

/// Each cluster keeps a number for each row. Beyond this many clusters times nodes, boxes are ignored.
const MOST_CELLS: usize = 30_000_000;

impl Wiring {
    pub fn new(
        graph: &Graph,
        translation: &Translation,
        topology: &Topology,
        geometry: &Geometry,
        axis: Axis,
        baseline @ Baseline { across, groups, .. }: &Baseline,
    ) -> Self {
        let clusters = &translation.clusters;
        let boxes = if clusters.scopes.len() * graph.node_count() > MOST_CELLS { 1 } else { clusters.scopes.len() };
        let mut joined = HashSet::new();
        let axes = if axis.is_horizontal() { [axis.turned(), axis] } else { [axis, axis.turned()] };
        let route = |&edge: &EdgeId| {
            let (tail, head) = graph.ends(edge);
            Route {
                cluster: clusters.common(clusters.of_node[tail], clusters.of_node[head]),
                visible: !graph.is_invisible(edge),
                bundled: geometry.edge_labels[edge].is_none() && !joined.insert((tail.min(head), tail.max(head))),
                holds_side_node: groups.is_side_node[tail] || groups.is_side_node[head],
                loops: axes.map(|axis| loops_upward(graph, edge, axis)),
            }
        };
        let mut members: IndexVec<ClusterId, Vec<VertexId>> = index_vec![Vec::new(); boxes];
        for node in graph.nodes().filter(|_| boxes > 1) {
            let mut cluster = clusters.of_node[node];
            while cluster != ClusterId::ROOT {
                members[cluster].push(translation.vertex_of[node]);
                cluster = clusters.parents[cluster];
            }
        }
        for members in &mut members {
            members.sort_unstable();
            members.dedup();
        }
        let middle = |members: &Vec<VertexId>| {
            members.iter().map(|&member| across[member]).sum::<f32>() / members.len().max(1) as f32
        };
        let middles: IndexVec<ClusterId, f32> = members.iter().map(middle).collect();
        let mut in_order: Vec<_> = members.indices().skip(1).collect();
        in_order.sort_by(|&a, &b| middles[a].total_cmp(&middles[b]));
        let mut children = index_vec![Vec::new(); boxes];
        in_order.into_iter().for_each(|cluster| children[clusters.parents[cluster]].push(cluster));
        let depths = members.iter().map(|members| depth(members, topology, &baseline.layering)).collect();
        Self { routes: translation.edges.iter().map(route).collect(), children, members, depths }
    }

    pub fn has_clusters(&self) -> bool {
        self.members.len() > 1
    }
}

/// With each edge running as in `layering`.
fn depth(members: &[VertexId], topology: &Topology, layering: &Layering) -> Layer {
    let mut downward = members.to_vec();
    downward.sort_by_key(|&member| layering[member]);
    let mut depths = HashMap::new();
    for member in downward {
        let above = topology.links(member).iter().filter_map(|link| Some(depths.get(&link.other)? + link.minlen));
        let depth = above.max().unwrap_or(1);
        depths.insert(member, depth);
    }
    depths.into_values().max().unwrap_or(1)
}

/// Whether a compass port makes the edge leave its tail, or enter its head, along the layers.
fn loops_upward(graph: &Graph, edge: EdgeId, axis: Axis) -> bool {
    let (out, into) = match axis {
        Axis::Down => ('s', 'n'),
        Axis::Up => ('n', 's'),
        Axis::Right => ('e', 'w'),
        Axis::Left => ('w', 'e'),
    };
    let faces = |key, side| {
        let port = graph.edge_attribute(edge, key);
        port.text().rsplit(':').next().is_some_and(|compass| {
            ["n", "ne", "e", "se", "s", "sw", "w", "nw"].contains(&compass) && compass.contains(side)
        })
    };
    faces("tailport", out) || faces("headport", into)
}
