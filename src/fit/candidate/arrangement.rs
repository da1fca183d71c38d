//! What a strategy proposes: layers, and the order that must hold in them.

use super::Order;
use crate::dot::NodeId;
use crate::layering::{Layer, Layering, VertexId};
use crate::translate::ClusterId;
use index_vec::IndexVec;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrangement {
    pub layering: Layering,
    pub order: Order,
    pub columns: Columns,
}

/// How a flow is cut into columns. It is empty if none is.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns {
    /// Of the flow that has the most.
    pub count: usize,
    /// The vertices at their tops, which stay there.
    pub tops: Vec<VertexId>,
    /// The arcs between two of them, and those of these that lead on to the top of the next one.
    pub cut: Vec<usize>,
    pub wraps: Vec<usize>,
    /// The last node of the trunk in each but the last.
    pub feet: Vec<NodeId>,
    /// The last node of a short column, with the layer down to which a tie has to continue it. Without that, dot may
    /// lead the edge to its top around its far side.
    pub plumb_lines: Vec<(NodeId, Layer)>,
    /// The stretches of the trunk, from the top down, unless the flow is nothing but its trunk.
    pub trunks: Vec<Vec<NodeId>>,
    /// The clusters directly inside each cluster, column by column.
    pub clusters: Option<IndexVec<ClusterId, Vec<ClusterId>>>,
    /// Each is one or more whole clusters.
    pub are_blocks: bool,
    /// Every second one runs back.
    pub is_snake: bool,
    /// They are not just one path, so dot has more than two ways to order them.
    pub is_tangled: bool,
    /// As in `Measures`.
    pub extra_cut_edges: f64,
    pub ragged: f64,
}

impl Columns {
    /// A single path runs through them. dot draws that evenly by itself, and no narrower for being pressed.
    pub fn are_plain(&self) -> bool {
        !self.tops.is_empty() && !self.is_tangled
    }
}

impl Arrangement {
    pub fn new(layering: Layering) -> Self {
        Self { layering, ..Self::default() }
    }
}
