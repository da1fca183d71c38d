//! What dot will draw from an arrangement, told without running dot.

mod alike;
mod anchor;
mod extent;
mod shapes;
mod sketch;
mod structure;
mod tally;
#[cfg(test)]
mod tests;
mod wiring;

pub use anchor::Anchor;
pub use extent::{CHUNK, Extent};
pub use shapes::Shapes;
pub use sketch::Sketch;
pub use structure::structure;
pub use tally::{Courses, Tally};
pub use wiring::Wiring;

use super::arrangement::{Arrangement, layer_count};
use super::measures::Measures;
use super::reference::Reference;
use crate::graphviz::Size;
use crate::layering::{Layer, VertexId};
use crate::search::Topology;
use anchor::Rows;
use tally::UNLIKE_UNIT;

/// dot spreads straight columns to about this times their width.
const COLUMN_SPREAD: f64 = 1.25;

/// For one look.
pub struct Estimator<'a> {
    pub shapes: Shapes<'a>,
    pub topology: &'a Topology,
    courses: &'a Courses,
    /// The narrowest that dot can be asked to draw, in points; infinite if it cannot be asked.
    least_room: f64,
    edges: f64,
    anchor: Anchor,
}

/// One layering as the estimator sees it, while vertices move.
pub struct State<'a> {
    pub extent: Extent<'a>,
    pub tally: Tally<'a>,
}

impl<'a> Estimator<'a> {
    pub fn new(
        shapes: Shapes<'a>,
        topology: &'a Topology,
        courses: &'a Courses,
        anchor: Anchor,
        least_room: f64,
    ) -> Self {
        let edges = courses.edges as f64;
        Self { shapes, topology, courses, least_room, edges, anchor }
    }

    /// For an estimator of the input's own look. `drawn` holds the measures of dot's drawing.
    pub fn anchor(&self, reference: &Reference, drawn: &Measures) -> Anchor {
        let own = Arrangement::new(reference.layering.clone());
        let mut state = self.state(&own, layer_count(&reference.layering));
        let tight = state.extent.measure().0.iter().copied().fold(0, i32::max) - self.shapes.nodesep;
        Anchor::new(reference, &self.shapes, &self.rows(&state, drawn.size), drawn, f64::from(tight.max(1)))
    }

    #[inline]
    fn rows(&self, state: &State, size: Size) -> Rows {
        let sums = state.tally.sums;
        let span = sums.inked_spans as f64 / (self.edges - sums.wraps as f64).max(1.0);
        Rows { size, layers: state.extent.layers_in_use(), span }
    }

    /// With room for vertices to move in so many layers.
    pub fn state<'s>(&'s self, arrangement: &'s Arrangement, layers: Layer) -> State<'s> {
        State {
            extent: Extent::new(&self.shapes, self.topology, arrangement, layers),
            tally: Tally::new(&self.shapes, self.topology, self.courses, arrangement, layers),
        }
    }

    /// The measures that follow from the layers and the look. The others are as `given`.
    pub fn estimate(&self, arrangement: &Arrangement, given: Measures) -> Measures {
        let mut state = self.state(arrangement, layer_count(&arrangement.layering));
        let (widths, height) = state.extent.measure();
        let widest = widths.iter().copied().max().unwrap_or(0);
        let mut size = self.size(widest, height);
        if !arrangement.columns.tops.is_empty() {
            // Straight columns do not drift as dot's own drawing may. Boxes are counted at their full width already.
            let spread = if self.shapes.boxes.len() > 1 { 1.0 } else { COLUMN_SPREAD };
            size.width = size.width.min(spread * (f64::from(widest) + self.shapes.border));
        }
        self.estimate_at(&state, size, given)
    }

    /// The drawing's size, from its widest row and its height as the extent has them.
    pub fn size(&self, widest: i32, height: i64) -> Size {
        let shapes = &self.shapes;
        let tight = f64::from((widest - shapes.nodesep).max(shapes.boxes[0].least_width).max(1)) + shapes.border;
        Size {
            width: self.least_room.clamp(tight, if self.edges > 0.0 { self.anchor.spread * tight } else { tight }),
            height: height.max(1) as f64 + shapes.border,
        }
    }

    #[inline]
    pub fn estimate_at(&self, state: &State, size: Size, given: Measures) -> Measures {
        let (sums, shapes) = (state.tally.sums, &self.shapes);
        let [straight, detour, crowding] = self.anchor.routes(shapes, &self.rows(state, size));
        let per_edge = |sum: i64| sum as f64 / self.edges.max(1.0);
        Measures {
            size,
            upward: per_edge(sums.upward),
            buried: state.tally.buried(&state.extent.layering),
            ink: if self.edges > 0.0 { straight * detour } else { 1.0 },
            detour,
            crowding,
            wraps: sums.wraps as f64,
            against: per_edge(sums.against),
            turned: sums.turned as f64,
            turned_share: per_edge(sums.turned),
            unlike: per_edge(sums.unlike) / UNLIKE_UNIT,
            span: per_edge(sums.weighted_spans),
            layout_size: shapes.layout_size(sums.spans),
            ..given
        }
    }
}

impl State<'_> {
    pub fn place(&mut self, vertex: VertexId, to: Layer) {
        self.tally.place(vertex, to, &self.extent.layering);
        self.extent.place(vertex, to);
    }
}
