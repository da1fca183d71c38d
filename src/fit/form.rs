//! The ways to write one candidate: compressed or not, and into what room.
//!
//! `ratio=compress` squeezes a drawing to the graph's `size`, and that same `size` shrinks whatever
//! does not fit it. So a candidate is first drawn in the room that it should need, and only a
//! drawing that fits its room can win.

use super::arrangement::Candidate;
use super::fitting::{Compression, Fitting, MARGIN};
use super::plan::plan;
use super::shortlist::is_dear;
use crate::dot::{Compress, Plan};
use crate::graphviz::Size;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// As dot spreads it, or as an enclosure holds it.
    Loose,
    ToOwnSize,
    /// In an upright room, perhaps with fences of some width that hold edges and labels inside.
    Compressed {
        room: Size,
        fence: Option<f64>,
    },
}

/// The share by which edges and labels may stick out of the room, and so shrink the picture.
const BULGE: f64 = 0.02;
const WIDEST_FENCE: f64 = 144.0;
/// The first room, in estimated sizes: a little tight, but ample if there is no time to draw again.
const FIRST_ROOM: [f64; 2] = [0.98, 1.06];
/// With more nodes and dummies than this, their pull on the edges is too much for an enclosure alone.
const HELD_BY_ENCLOSURE: f64 = 150.0;

impl Form {
    pub fn first(fitting: &Fitting, candidate: &Candidate) -> Self {
        let (size, share) = (candidate.measures.size, FIRST_ROOM[usize::from(is_dear(fitting, candidate))]);
        match fitting.compression {
            _ if candidate.enclosed && candidate.points < HELD_BY_ENCLOSURE => Self::Loose,
            Compression::Barred => Self::Loose,
            Compression::ToOwnSize(_) => Self::ToOwnSize,
            Compression::Free => {
                Self::around(fitting, Size { width: share * size.width, height: FIRST_ROOM[0] * size.height })
            }
        }
    }

    /// Compressed to the page that a drawing of this size fills.
    pub fn around(fitting: &Fitting, size: Size) -> Self {
        Self::Compressed { room: fitting.page.around(size), fence: None }
    }

    /// This form with fences, after a drawing of this size has stuck out of it.
    pub fn fenced(self, fitting: &Fitting, size: Size) -> Self {
        let Self::Compressed { room, .. } = self else { return self };
        // Edges stop at any fence, but an `xlabel` lies over it, so then it has to be wide.
        let graph = fitting.subject.graph;
        let has_xlabels = graph.nodes().any(|node| !graph.node_attribute(node, "xlabel").is_empty());
        let width = if has_xlabels { (size.width - room.width).clamp(0.0, WIDEST_FENCE) } else { 0.0 };
        Self::Compressed { room, fence: Some(width) }
    }

    /// Whether dot shows a drawing of this size at its full scale, or near enough.
    pub fn holds(self, fitting: &Fitting, size: Size) -> bool {
        // Whoever sets a `pad`, or reads the drawing back, counts on exact lengths.
        let is_exact = fitting.settings.keep_ends || fitting.subject.graph.declares("pad");
        let (Size { width, height }, most) = (fitting.padding, if is_exact { 1.0 } else { 1.0 + BULGE });
        self.limit(fitting)
            .is_none_or(|limit| ((size.width + width) / limit.width).max((size.height + height) / limit.height) <= most)
    }

    /// Whether a drawing of this size was not squeezed at all.
    pub fn is_idle(self, size: Size) -> bool {
        matches!(self, Self::Compressed { room, .. } if size.width < room.width - MARGIN)
    }

    pub fn plan(self, fitting: &Fitting, candidate: &Candidate) -> Plan {
        let size = self.limit(fitting).map(|limit| limit.turned_if(fitting.axis.is_horizontal()));
        let fence = if let Self::Compressed { fence, .. } = self { fence } else { None };
        let compress = Compress { size: size.map(|size| (size.width / 72.0, size.height / 72.0)), fence };
        Plan { compress: (self != Self::Loose).then_some(compress), ..plan(fitting, candidate) }
    }

    /// The `size` to write, upright and in points. Only the width is compressed; the height just has to be enough.
    fn limit(self, fitting: &Fitting) -> Option<Size> {
        let Self::Compressed { room, .. } = self else { return None };
        Some(Size { width: room.width + MARGIN, height: 1.1 * room.height + MARGIN + fitting.padding.height })
    }
}
