//! What is measured of a picture.
//!
//! To add a measure, give it a field, a term in `score/cost.rs`, and a value in `estimate/` or `score/observe.rs`.

use crate::graphviz::Size;

#[derive(Clone, Copy, Debug, Default)]
pub struct Measures {
    /// Upright: its width lies along a layer.
    pub size: Size,
    /// The share of the edges that point upward, apart from the wraps.
    pub upward: f64,
    /// The share of the starts that no longer come first.
    pub sources_not_first: f64,
    /// The mean length of an edge in points, apart from the wraps.
    pub edge_length: f64,
    /// That length over the straight distance.
    pub detour: f64,
    pub crossings: f64,
    /// The share of the edges' length that squeezes past other nodes.
    pub crowding: f64,
    /// The edges that lead on to the top of a later column.
    pub wraps: f64,
    /// The share of the edges that point upward at all, with one that loops around its node, or holds a side node, as three.
    pub against: f64,
    /// The edges that dot drew downward and that no longer are, apart from those between columns: their number and their share.
    pub turned: f64,
    pub turned_share: f64,
    /// By what factor the twins in a cluster take more layers than a square block of them would, as a mean logarithm
    /// over all nodes.
    pub scattered: f64,
    /// By what factor a cluster has more layers than its edges need, and than its nodes would fill: a mean logarithm
    /// over all nodes.
    pub hollow: f64,
    /// The share of the clusters that begin part of the way down a neighbour, and not right below another; or that have
    /// more layers than an equal neighbour.
    pub staircase: f64,
    /// The share of the nodes that are out of their place in a family, or stand among one.
    pub misplaced: f64,
    /// A legend, a note or a loose component is read before the start.
    pub is_aside_first: bool,
    /// The share of the edges' length that runs in one line with another edge.
    pub merged: f64,
    /// How many of the author's wishes do not hold, and how many cuts there are besides those wished for.
    pub unmet_wishes: f64,
    pub unwished_cuts: f64,
    /// Whether an edge spans more layers than in dot's drawing, apart from the wraps, the edges of twins, and those to
    /// the parent of a family.
    pub is_stretched: bool,
    /// The layers are not those of dot's own drawing.
    pub is_rearranged: bool,
    /// The flow is cut into columns.
    pub is_folded: bool,
    /// The share of the edges that point upward to lead on to a later column, apart from the wraps.
    pub upward_to_next_column: f64,
    /// Every second column runs back, as the user asked.
    pub is_snake: bool,
    /// The widest gap between two columns that has no node and no label in it, as a share of the drawing's width.
    pub widest_gap: f64,
    /// Each cluster has a shape of its own, they are set in whole bands or columns, and any flat chain is upright.
    pub is_in_blocks: bool,
    /// The layers come from annealing, and so follow no pattern.
    pub is_annealed: bool,
    /// The edges at the cuts between columns, beyond as many as the flow's narrow places have: each parts a piece.
    pub extra_cut_edges: f64,
    /// The edges that lead on to the next column around its far side.
    pub roundabouts: f64,
    /// How much shorter the shortest column is than the longest, as a share of that.
    pub ragged: f64,
    /// How much the spans of the edges in branches that are alike differ, as a mean square.
    pub unequal_branches: f64,
    /// The mean span of an edge in layers, times its `weight`.
    pub span: f64,
    /// The nodes and dummies that dot has to place.
    pub layout_size: f64,
    /// The price of all that the style changes.
    pub style_penalty: f64,
}

impl Measures {
    /// These measures, changed as much as an estimate changes `from` one style `to` another.
    pub fn shifted(self, from: &Self, to: &Self) -> Self {
        let (width, height) = (to.size.width / from.size.width, to.size.height / from.size.height);
        Self {
            size: Size { width: self.size.width * width, height: self.size.height * height },
            edge_length: self.edge_length * to.edge_length / from.edge_length,
            detour: self.detour * to.detour / from.detour,
            crowding: (self.crowding + to.crowding - from.crowding).max(0.0),
            misplaced: (self.misplaced + to.misplaced - from.misplaced).max(0.0),
            style_penalty: to.style_penalty,
            ..self
        }
    }
}
