//! What is measured of a picture.
//!
//! To add a measure, give it a field, a line in `cost.rs`, and a value in `estimate/` or `observe.rs`.

use crate::graphviz::Size;

#[derive(Clone, Copy, Debug, Default)]
pub struct Measures {
    /// Upright: its width lies along a layer.
    pub size: Size,
    /// The share of the edges that point upward, apart from the wraps.
    pub upward: f64,
    /// The share of the starts that no longer come first.
    pub buried: f64,
    /// The mean length of an edge in points, apart from the wraps.
    pub ink: f64,
    /// That length over the straight distance.
    pub detour: f64,
    pub crossings: f64,
    /// The share of the edges' length that squeezes past other nodes.
    pub crowding: f64,
    /// The edges that lead on to the top of a later column.
    pub wraps: f64,
    /// The share of the edges that point upward at all, with one that loops around its node as three.
    pub against: f64,
    /// The edges that run otherwise than dot drew them, apart from those between columns: their number and their share.
    pub turned: f64,
    pub turned_share: f64,
    /// The share of the forks whose branches ended on one layer, and no longer do.
    pub skewed: f64,
    /// By what factor twins take more layers than a square block of them would, as a mean logarithm over all nodes:
    /// of those in the open, and of those in a cluster, whose box shows its shape at any size.
    pub scattered: f64,
    pub scattered_in_clusters: f64,
    /// Whether an edge spans more layers than in dot's drawing, apart from the wraps and the edges of twins.
    pub is_stretched: bool,
    /// The layers are not those of dot's own drawing.
    pub is_rearranged: bool,
    /// The flow is cut into columns.
    pub is_folded: bool,
    /// The share of the edges that point upward to lead on to a later column, apart from the wraps.
    pub leading: f64,
    /// Every second column runs back, as the user asked.
    pub is_snake: bool,
    /// The widest gap between two columns that has no node and no label in it, as a share of the drawing's width.
    pub hole: f64,
    /// The layers come from annealing, and so follow no pattern.
    pub is_annealed: bool,
    /// The edges at the cuts between columns, beyond as many as the flow's narrow places have: each parts a piece.
    pub parted: f64,
    /// How much shorter the shortest column is than the longest, as a share of that.
    pub ragged: f64,
    /// How much the spans of the edges in branches that are alike differ, as a mean square.
    pub unlike: f64,
    /// The legends that have something on every side.
    pub sunken_legends: f64,
    /// How far the nodes are from the order of dot's own drawing: see `displacement.rs`.
    pub displaced: f64,
    /// The mean span of an edge in layers, times its `weight`.
    pub span: f64,
    /// The nodes and dummies that dot has to place.
    pub layout_size: f64,
    /// What the levers ask for the look, in units of cost.
    pub restyling: f64,
}

/// Nodes are about in their places if they are displaced no farther.
const IN_PLACE: f64 = 0.1;
/// A drawing in an order of dot's choice is usually displaced at least so far.
const BY_LUCK: f64 = 0.18;

impl Measures {
    /// What it counts against a drawing that its nodes are far from their places in dot's own. A little is for free,
    /// and one picture that has to be learned anew is as bad as another.
    pub fn estrangement(&self) -> f64 {
        (2.5 * (self.displaced - IN_PLACE)).clamp(0.0, 0.4)
    }

    /// Whether it may pay to hold the nodes in the order of dot's own drawing.
    pub fn is_displaced(&self) -> bool {
        self.displaced > IN_PLACE
    }

    /// What can be hoped for if the order of this drawing is left to dot: edges as `expected`, and nodes anywhere.
    pub fn released(self, expected: &Self) -> Self {
        Self {
            crossings: self.crossings.min(expected.crossings),
            detour: self.detour.min(expected.detour),
            crowding: self.crowding.min(expected.crowding),
            displaced: self.displaced.max(BY_LUCK),
            ..self
        }
    }

    /// These measures, changed as much as an estimate changes `from` one look `to` another.
    pub fn shifted(self, from: &Self, to: &Self) -> Self {
        let (width, height) = (to.size.width / from.size.width, to.size.height / from.size.height);
        Self {
            size: Size { width: self.size.width * width, height: self.size.height * height },
            ink: self.ink * to.ink / from.ink,
            detour: self.detour * to.detour / from.detour,
            crowding: (self.crowding + to.crowding - from.crowding).max(0.0),
            restyling: to.restyling,
            ..self
        }
    }
}
