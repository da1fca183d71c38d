//! What a strategy proposes: layers, and the order that must hold in them.

use crate::dot::NodeId;
use crate::graphviz::Drawing;
use crate::layering::{Layer, Layering, VertexId};
use crate::translate::ClusterId;
use index_vec::IndexVec;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrangement {
    pub layering: Layering,
    /// Pairs of nodes on one layer, of which the first has to be read first.
    pub order: Vec<[NodeId; 2]>,
    /// Pairs of nodes of which the first should be straight above the second.
    pub aligned: Vec<[NodeId; 2]>,
    /// The components are on shelves.
    pub is_stacked: bool,
    pub columns: Columns,
    pub aids: Aids,
}

/// What holds the order of an earlier picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Aids {
    /// Invisible edges as they are written: along a layer, or to hold two layers apart.
    pub ties: Vec<[NodeId; 2]>,
    /// Nodes of one layer outside all clusters, in the order of reading.
    pub ushered: Vec<Vec<NodeId>>,
    /// As in `Columns`, whose own they replace.
    pub posts: Vec<NodeId>,
}

/// How a flow is cut into columns. It is empty if none is.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns {
    /// The vertices at their tops, which stay there.
    pub tops: Vec<VertexId>,
    /// The arcs between two of them, and those of these that lead on to the top of the next one.
    pub cut: Vec<usize>,
    pub wraps: Vec<usize>,
    /// The last node of the trunk in each but the last.
    pub feet: Vec<NodeId>,
    /// The stretches of the trunk, from the top down, unless the flow is nothing but its trunk.
    pub trunks: Vec<Vec<NodeId>>,
    /// The clusters directly inside each cluster, column by column.
    pub clusters: Option<IndexVec<ClusterId, Vec<ClusterId>>>,
    /// Every second one runs back.
    pub is_snake: bool,
    /// The highest node of each that is below the first layer.
    pub posts: Vec<NodeId>,
    /// dot might begin with another than the first.
    pub may_begin_elsewhere: bool,
    /// They are not just one path, so dot has more than two ways to order them.
    pub is_tangled: bool,
    /// As in `Measures`.
    pub parted: f64,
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

    pub fn is_kept_in(&self, drawing: &Drawing) -> bool {
        self.order.iter().all(|[first, second]| drawing.across(first.index()) < drawing.across(second.index()))
    }
}

pub fn layer_count(layering: &Layering) -> Layer {
    layering.iter().copied().max().unwrap_or(1)
}
