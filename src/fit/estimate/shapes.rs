//! A graph as dot will lay it out: boxes on rows, wires between them, and clusters around them.
//!
//! Layers run downward, and lengths are whole points. As soon as one edge has a label, dot puts a
//! row for labels between each two layers.

use crate::dot::{EdgeId, Graph};
use crate::graphviz::{Axis, Size};
use crate::layering::{Instance, Layering, VertexId};
use crate::translate::{ClusterId, Geometry, Translation};
use index_vec::{IndexVec, index_vec};
use std::collections::HashSet;

/// A node, or an edge's label.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// With the gap beside it.
    pub width: i32,
    pub height: i64,
}

/// What an arc looks like.
#[derive(Clone, Copy, Debug)]
pub struct Wire {
    pub cluster: ClusterId,
    /// False for an arc that only keeps a rank set in place.
    pub is_edge: bool,
    pub visible: bool,
    /// On a row of nodes, and on a row of labels.
    pub widths: [i32; 2],
    pub label: Option<Piece>,
    /// How many plain edges it counts as if it runs against the flow.
    pub against: i64,
    /// What each layer of its span costs, in plain edges.
    pub pull: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct ClusterBox {
    pub parent: ClusterId,
    /// What margins and title add to the width of its contents, above them and below them.
    pub beside: i32,
    pub above: i64,
    pub below: i64,
    /// What its title needs.
    pub least_width: i32,
    pub least_height: i64,
}

pub struct Shapes<'a> {
    pub instance: &'a Instance,
    /// The nodes of each vertex.
    pub pieces: IndexVec<VertexId, Vec<(ClusterId, Piece)>>,
    pub wires: Vec<Wire>,
    pub boxes: IndexVec<ClusterId, ClusterBox>,
    /// The clusters directly inside each, in the order in which dot is likely to draw them.
    pub children: IndexVec<ClusterId, Vec<ClusterId>>,
    /// Rows for each layer: 2 with edge labels, else 1.
    pub stride: usize,
    pub nodesep: i32,
    pub row_gap: i64,
    /// What an enclosure adds to the width and to the height.
    pub border: f64,
    pub mean_node: Size,
}

/// dot's gap beside a label, and between the boxes of two clusters.
const LABEL_GAP: i32 = 5;
pub const BOX_GAP: i64 = 8;
/// An upward edge from a port that faces down loops around its node: this many plain edges' worth.
const LOOPING: i64 = 3;
/// Heavier edges are kept short, but not at any price.
const MOST_PULL: i64 = 8;
/// Each cluster keeps a number for each row. Beyond this many clusters times nodes, boxes are ignored.
const MOST_CELLS: usize = 30_000_000;

impl<'a> Shapes<'a> {
    pub fn new(graph: &Graph, translation: &'a Translation, geometry: &Geometry, axis: Axis, enclosed: bool) -> Self {
        let (instance, clusters) = (&translation.instance, &translation.clusters);
        let boxes = if clusters.scopes.len() * graph.node_count() > MOST_CELLS { 1 } else { clusters.scopes.len() };
        let inside = |cluster| if boxes > 1 { cluster } else { ClusterId::ROOT };
        let piece = |size: Size| Piece {
            width: (size.width + geometry.nodesep).round() as i32,
            height: size.height.round() as i64,
        };
        let nodes = geometry.nodes_with_loops(graph, translation);
        let mut pieces = index_vec![Vec::new(); instance.vertices.len()];
        graph.nodes().for_each(|node| {
            pieces[translation.vertex_of[node]].push((inside(clusters.of_node[node]), piece(nodes[node])))
        });
        let (nodesep, dummy) = (geometry.nodesep.round() as i32, geometry.dummy_width().round() as i32);
        let mut joined = HashSet::new();
        let wire = |(index, arc): (usize, &crate::layering::Arc)| {
            let Some(&edge) = translation.edges.get(index) else {
                return Wire {
                    cluster: ClusterId::ROOT,
                    is_edge: false,
                    visible: false,
                    widths: [0; 2],
                    label: None,
                    against: 0,
                    pull: 0,
                };
            };
            let ((tail, head), visible) = (graph.ends(edge), !graph.is_invisible(edge));
            let label = geometry.edge_labels[edge].map(|size| geometry.upright(size));
            // dot routes parallel edges without labels as one bundle.
            let bundled = label.is_none() && !joined.insert((tail.min(head), tail.max(head)));
            let cluster = clusters.common(clusters.of_node[tail], clusters.of_node[head]);
            // Inside a cluster, dot adds no `nodesep` to the width of a dummy.
            let padding = if enclosed || cluster != ClusterId::ROOT { 0 } else { nodesep };
            let dummy = dummy - nodesep + padding;
            Wire {
                cluster: inside(cluster),
                is_edge: true,
                visible,
                widths: if bundled { [padding; 2] } else { [dummy, dummy - nodesep + LABEL_GAP] },
                label: label.map(|size| Piece { width: size.width.round() as i32, ..piece(size) }),
                against: i64::from(visible) * if loops_upward(graph, edge, axis) { LOOPING } else { 1 },
                pull: arc.weight.min(MOST_PULL),
            }
        };
        let mean = |side: fn(&Size) -> f64| nodes.iter().map(side).sum::<f64>() / nodes.len() as f64;
        let stride = if geometry.edge_labels.iter().any(Option::is_some) { 2 } else { 1 };
        Self {
            instance,
            pieces,
            wires: instance.arcs.iter().enumerate().map(wire).collect(),
            boxes: clusters
                .ids()
                .take(boxes)
                .map(|cluster| boxed(geometry, cluster, clusters.parents[cluster]))
                .collect(),
            children: index_vec![Vec::new(); boxes],
            stride,
            nodesep,
            border: if enclosed { (if boxes > 1 { 4 } else { 2 } * BOX_GAP) as f64 } else { 0.0 },
            mean_node: Size { width: mean(|size| size.width), height: mean(|size| size.height) },
            row_gap: (geometry.ranksep / stride as f64).round() as i64,
        }
    }

    /// Orders the clusters as these places of their vertices do.
    pub fn in_order(mut self, across: &IndexVec<VertexId, f32>) -> Self {
        let middle = |members: &Vec<VertexId>| {
            members.iter().map(|&member| across[member]).sum::<f32>() / members.len().max(1) as f32
        };
        let middles: IndexVec<ClusterId, f32> = self.members().iter().map(middle).collect();
        let mut clusters: Vec<_> = self.boxes.indices().skip(1).collect();
        clusters.sort_by(|&a, &b| middles[a].total_cmp(&middles[b]));
        clusters.into_iter().for_each(|cluster| self.children[self.boxes[cluster].parent].push(cluster));
        self
    }

    /// The layers that the edges span, in all.
    pub fn spans(&self, layering: &Layering) -> i64 {
        self.instance.total(|arc| arc.thickness * i64::from(arc.span(layering).abs()))
    }

    /// The nodes and dummies that dot has to place if the edges span this many layers in all.
    pub fn points(&self, spans: i64) -> f64 {
        (self.pieces.len() as i64 + spans * self.stride as i64) as f64
    }

    /// The visible edges that point upward.
    pub fn upward(&self, layering: &Layering) -> usize {
        self.instance.arcs.iter().zip(&self.wires).filter(|(arc, wire)| wire.visible && arc.span(layering) < 0).count()
    }

    /// The vertices inside each cluster, those of nested ones included.
    pub fn members(&self) -> IndexVec<ClusterId, Vec<VertexId>> {
        let mut members = index_vec![Vec::new(); self.boxes.len()];
        for vertex in self.instance.vertex_ids() {
            for &(mut cluster, _) in &self.pieces[vertex] {
                while cluster != ClusterId::ROOT && members[cluster].last() != Some(&vertex) {
                    members[cluster].push(vertex);
                    cluster = self.boxes[cluster].parent;
                }
            }
        }
        members
    }
}

/// A title is at the top of the page, which is beside the contents where layers run sideways.
fn boxed(geometry: &Geometry, cluster: ClusterId, parent: ClusterId) -> ClusterBox {
    let (title, margin) = (geometry.upright(geometry.titles[cluster]), geometry.margins[cluster]);
    let padded = |length: f64, padding: f64| if length > 0.0 { length + padding } else { 0.0 };
    let (beside, above, least_width, least_height) = match geometry.horizontal {
        true => (padded(title.width, 8.0), 0.0, 0.0, padded(title.height, 16.0)),
        false => (0.0, padded(title.height, 8.0), padded(title.width, 16.0), 0.0),
    };
    ClusterBox {
        parent,
        beside: (2.0 * margin + beside) as i32,
        above: (margin + above) as i64,
        below: margin as i64,
        least_width: least_width as i32,
        least_height: least_height as i64,
    }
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
