//! What a strategy proposes: layers, and the order that must hold in them.

use super::measures::Measures;
use crate::dot::NodeId;
use crate::graphviz::Drawing;
use crate::layering::{Layer, Layering, VertexId};
use index_vec::IndexVec;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrangement {
    pub layering: Layering,
    /// Pairs of nodes on one layer, of which the first has to be read first.
    pub order: Vec<[NodeId; 2]>,
    /// Pairs of nodes of which the first should be straight above the second.
    pub aligned: Vec<[NodeId; 2]>,
    pub columns: Columns,
}

/// How a flow is cut into columns. It is empty if none is.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns {
    /// The vertices at their tops, which stay there.
    pub tops: Vec<VertexId>,
    /// The arcs that lead on to the top of the next one.
    pub wraps: Vec<usize>,
    /// A node of the first column, below its top, if dot would begin with another column.
    pub first: Option<NodeId>,
    /// They are not just one path, so dot has more than two ways to order them.
    pub is_tangled: bool,
    /// As in `Measures`.
    pub parted: f64,
    pub ragged: f64,
}

/// An arrangement, with what is expected of its drawing.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub arrangement: Arrangement,
    /// The places of a sketch that has few crossings, or else those in dot's own drawing.
    pub across: IndexVec<VertexId, f32>,
    /// It is to be drawn in an invisible cluster, where edges take less room.
    pub enclosed: bool,
    pub measures: Measures,
    /// Without crossings, which not every strategy can tell.
    pub cost: f64,
    /// Its crossings were counted in a sketch.
    pub is_sketched: bool,
    /// As `--max-reversed` counts them.
    pub reversed: i64,
    /// The nodes and dummies that dot has to place.
    pub points: f64,
    pub strategy: &'static str,
}

impl Arrangement {
    pub fn new(layering: Layering) -> Self {
        Self { layering, ..Self::default() }
    }

    pub fn is_kept_in(&self, drawing: &Drawing) -> bool {
        self.order.iter().all(|[first, second]| drawing.across(first.index()) < drawing.across(second.index()))
    }
}

impl Candidate {
    /// For a variant that is expected to be as tangled as the other.
    pub fn with_sketch_of(self, other: &Self) -> Self {
        let measures = Measures { crossings: other.measures.crossings, ..self.measures };
        Self { across: other.across.clone(), is_sketched: other.is_sketched, measures, ..self }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.enclosed == other.enclosed && self.arrangement == other.arrangement
    }
}

pub fn layer_count(layering: &Layering) -> Layer {
    layering.iter().copied().max().unwrap_or(1)
}
