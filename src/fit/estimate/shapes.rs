//! A graph as dot will lay it out: boxes on rows, wires between them, and clusters around them.
//!
//! Layers run downward, and lengths are whole points. As soon as one edge has a label, dot puts a
//! row for labels between each two layers.

use crate::dot::{EdgeId, Graph};
use crate::graphviz::Size;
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
    /// What it costs to point upward, in plain edges.
    pub upward: i64,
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
    /// Rows for each layer: 2 with edge labels, else 1.
    pub stride: usize,
    pub nodesep: i32,
    pub row_gap: i64,
}

/// dot's gap beside a label, and between the boxes of two clusters.
const LABEL_GAP: i32 = 5;
pub const BOX_GAP: i64 = 8;
/// An upward edge from a port that faces down loops around its node: this many plain edges' worth.
const LOOPING_PRICE: i64 = 3;
/// Heavier edges are kept short, but not at any price.
const MOST_PULL: i64 = 8;
/// Each cluster keeps a number for each row. Beyond this many clusters times nodes, boxes are ignored.
const MOST_CELLS: usize = 30_000_000;

impl<'a> Shapes<'a> {
    pub fn new(graph: &Graph, translation: &'a Translation, geometry: &Geometry) -> Self {
        let (instance, clusters) = (&translation.instance, &translation.clusters);
        let boxes = if clusters.scopes.len() * graph.node_count() > MOST_CELLS { 1 } else { clusters.scopes.len() };
        let inside = |cluster| if boxes > 1 { cluster } else { ClusterId::ROOT };
        let piece = |size: Size| Piece {
            width: (size.width + geometry.nodesep).round() as i32,
            height: size.height.round() as i64,
        };
        let mut pieces = index_vec![Vec::new(); instance.vertices.len()];
        graph.nodes().for_each(|node| {
            pieces[translation.vertex_of[node]].push((inside(clusters.of_node[node]), piece(geometry.nodes[node])))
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
                    upward: 0,
                    pull: 0,
                };
            };
            let ((tail, head), visible) = (graph.ends(edge), !graph.is_invisible(edge));
            let label = geometry.edge_labels[edge];
            // dot routes parallel edges without labels as one bundle.
            let bundled = label.is_none() && !joined.insert((tail.min(head), tail.max(head)));
            Wire {
                cluster: inside(clusters.common(clusters.of_node[tail], clusters.of_node[head])),
                is_edge: true,
                visible,
                widths: if bundled { [nodesep; 2] } else { [dummy, dummy - nodesep + LABEL_GAP] },
                label: label.map(|size| Piece { width: size.width.round() as i32, ..piece(size) }),
                upward: i64::from(visible) * if loops_upward(graph, edge) { LOOPING_PRICE } else { 1 },
                pull: arc.weight.min(MOST_PULL),
            }
        };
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
            stride,
            nodesep,
            row_gap: (geometry.ranksep / stride as f64).round() as i64,
        }
    }

    pub fn visible_edges(&self) -> usize {
        self.wires.iter().filter(|wire| wire.visible).count()
    }

    /// The layers that the edges span, in all.
    pub fn spans(&self, layering: &Layering) -> i64 {
        self.instance.total(|arc| arc.thickness * i64::from(arc.span(layering).abs()))
    }

    /// The nodes and dummies that dot has to place if the edges span this many layers in all.
    pub fn points(&self, spans: i64) -> f64 {
        (self.pieces.len() as i64 + spans * self.stride as i64) as f64
    }

    /// The visible edges that point upward: how many, and their price.
    pub fn upward(&self, layering: &Layering) -> (usize, i64) {
        let upward =
            self.instance.arcs.iter().zip(&self.wires).filter(|(arc, wire)| wire.visible && arc.span(layering) < 0);
        upward.fold((0, 0), |(count, price), (_, wire)| (count + 1, price + wire.upward))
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
    let (title, margin) = (geometry.titles[cluster], geometry.margins[cluster]);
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
fn loops_upward(graph: &Graph, edge: EdgeId) -> bool {
    use crate::graphviz::Axis;
    let (out, into) = match Axis::from_rankdir(&graph.attribute("rankdir").text()) {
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
