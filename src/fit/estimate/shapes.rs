//! A graph as dot will lay it out: boxes on rows, wires between them, and clusters around them.
//!
//! Layers run downward, and lengths are whole points. As soon as one edge has a label, dot puts a
//! row for labels between each two layers.

use crate::fit::input::Input;
use crate::graphviz::Size;
use crate::layering::{Arc, Instance, VertexId};
use crate::translate::{ClusterId, Geometry};
use index_vec::{IndexVec, index_vec};

/// A node, or an edge's label.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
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
    pub label: Option<Cell>,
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
    pub pieces: IndexVec<VertexId, Vec<(ClusterId, Cell)>>,
    pub wires: Vec<Wire>,
    pub boxes: IndexVec<ClusterId, ClusterBox>,
    /// The clusters directly inside each, in the order in which dot is likely to draw them.
    pub children: &'a IndexVec<ClusterId, Vec<ClusterId>>,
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
/// A node with one neighbour looks like a start of its own if it is far from that, or before it: its edge counts as so many.
const SIDE_NODE: i64 = 3;
/// Heavier edges are kept short, but not at any price.
const MOST_PULL: i64 = 8;

impl<'a> Shapes<'a> {
    pub fn new(Input { graph, translation, wiring, .. }: &'a Input, geometry: &Geometry, enclosed: bool) -> Self {
        let (instance, clusters) = (&translation.instance, &translation.clusters);
        let inside = |cluster| if wiring.has_clusters() { cluster } else { ClusterId::ROOT };
        let piece = |size: Size| Cell {
            width: (size.width + geometry.nodesep).round() as i32,
            height: size.height.round() as i64,
        };
        let nodes = geometry.nodes_with_loops(graph, translation);
        let mut pieces = index_vec![Vec::new(); instance.vertices.len()];
        for (node, &size) in nodes.iter_enumerated() {
            pieces[translation.vertex_of[node]].push((inside(clusters.of_node[node]), piece(size)));
        }
        let (nodesep, dummy) = (geometry.nodesep.round() as i32, geometry.dummy_width().round() as i32);
        let wire = |(index, arc): (usize, &Arc)| {
            let Some(route) = wiring.routes.get(index) else { return Wire::NONE };
            let label = geometry.edge_labels[translation.edges[index]].map(|size| geometry.upright(size));
            // Inside a cluster, dot adds no `nodesep` to the width of a dummy.
            let padding = if enclosed || route.cluster != ClusterId::ROOT { 0 } else { nodesep };
            let dummy = dummy - nodesep + padding;
            let hold = if route.holds_side_node { SIDE_NODE } else { 1 };
            Wire {
                cluster: inside(route.cluster),
                is_edge: true,
                visible: route.visible,
                widths: if route.bundled { [padding; 2] } else { [dummy, dummy - nodesep + LABEL_GAP] },
                label: label.map(|size| Cell { width: size.width.round() as i32, ..piece(size) }),
                against: i64::from(route.visible)
                    * if route.loops[usize::from(geometry.horizontal)] { LOOPING } else { hold },
                pull: (arc.weight * hold).min(MOST_PULL),
            }
        };
        let mean = |side: fn(&Size) -> f64| nodes.iter().map(side).sum::<f64>() / nodes.len() as f64;
        let stride = if geometry.edge_labels.iter().any(Option::is_some) { 2 } else { 1 };
        let boxes = wiring.children.indices().map(|cluster| boxed(geometry, cluster, clusters.parents[cluster]));
        Self {
            instance,
            pieces,
            wires: instance.arcs.iter().enumerate().map(wire).collect(),
            boxes: boxes.collect(),
            children: &wiring.children,
            stride,
            nodesep,
            border: if enclosed { (if wiring.has_clusters() { 4 } else { 2 } * BOX_GAP) as f64 } else { 0.0 },
            mean_node: Size { width: mean(|size| size.width), height: mean(|size| size.height) },
            row_gap: (geometry.ranksep / stride as f64).round() as i64,
        }
    }

    /// The nodes and dummies that dot has to place if the edges span this many layers in all.
    pub fn layout_size(&self, spans: i64) -> f64 {
        (self.pieces.len() as i64 + spans * self.stride as i64) as f64
    }
}

impl Wire {
    const NONE: Self = Self {
        cluster: ClusterId::ROOT,
        is_edge: false,
        visible: false,
        widths: [0; 2],
        label: None,
        against: 0,
        pull: 0,
    };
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
