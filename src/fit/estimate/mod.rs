//! What dot will draw from an arrangement, told without running dot.

mod alike;
mod extent;
mod shapes;
mod sketch;
mod structure;
mod tally;
#[cfg(test)]
mod tests;
mod wiring;

pub use extent::{CHUNK, Extent};
pub use shapes::Shapes;
pub use sketch::Sketch;
pub use structure::structure;
pub use tally::{Courses, Tally};
pub use wiring::Wiring;

use super::arrangement::{Arrangement, layer_count};
use super::measures::Measures;
use super::reference::Reference;
use crate::dot::NodeId;
use crate::graphviz::Size;
use crate::layering::{Layer, VertexId};
use crate::search::Topology;
use tally::UNLIKE_UNIT;

/// Unless it compresses, dot spreads rows to straighten edges, typically to this times their width.
const SPREAD: f64 = 1.5;
/// An edge swerves around the nodes of each layer that it passes, the more the wider they are for the
/// distance of the layers. Half of this, and nearly twice it, both gave less merit on real graphs.
const SWERVE: f64 = 0.2;
const LEAST_DETOUR: f64 = 1.02;

/// For one look.
pub struct Estimator<'a> {
    pub shapes: Shapes<'a>,
    pub topology: &'a Topology,
    courses: &'a Courses,
    /// The narrowest that dot can be asked to draw, in points; infinite if it cannot be asked.
    least_room: f64,
    edges: f64,
    /// In dot's own drawing: its width, and how far an edge goes across the layers on average.
    own_width: f64,
    own_run: f64,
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
        reference: &Reference,
        least_room: f64,
    ) -> Self {
        let edges = reference.edges.len() as f64;
        let (own_width, own_run) = match reference.drawing {
            Some(drawing) => {
                let run = |[a, b]: &[NodeId; 2]| (drawing.across(a.index()) - drawing.across(b.index())).abs();
                let width = drawing.size.turned_if(drawing.axis.is_horizontal()).width;
                (width, reference.edges.iter().map(run).sum::<f64>() / edges.max(1.0))
            }
            None => (1.0, shapes.mean_node.width),
        };
        Self { shapes, topology, courses, least_room, edges, own_width, own_run }
    }

    /// With room for vertices to move in so many layers.
    pub fn state(&self, arrangement: &Arrangement, layers: Layer) -> State<'_> {
        State {
            extent: Extent::new(&self.shapes, self.topology, arrangement.layering.clone(), layers),
            tally: Tally::new(&self.shapes, self.topology, self.courses, arrangement, layers),
        }
    }

    /// The measures that follow from the layers and the look. The others are as `given`.
    pub fn estimate(&self, arrangement: &Arrangement, given: Measures) -> Measures {
        let mut state = self.state(arrangement, layer_count(&arrangement.layering));
        let (widths, height) = state.extent.measure();
        let size = self.size(widths.iter().copied().max().unwrap_or(0), height);
        self.estimate_at(&state, size, given)
    }

    /// The drawing's size, from its widest row and its height as the extent has them.
    pub fn size(&self, widest: i32, height: i64) -> Size {
        let shapes = &self.shapes;
        let tight = f64::from((widest - shapes.nodesep).max(shapes.boxes[0].least_width).max(1)) + shapes.border;
        Size {
            width: self.least_room.clamp(tight, if self.edges > 0.0 { SPREAD * tight } else { tight }),
            height: height.max(1) as f64 + shapes.border,
        }
    }

    #[inline]
    pub fn estimate_at(&self, state: &State, size: Size, given: Measures) -> Measures {
        let (sums, shapes) = (state.tally.sums, &self.shapes);
        let lines = (self.edges - sums.wraps as f64).max(1.0);
        let span = sums.inked_spans as f64 / lines;
        let gap = (shapes.row_gap * shapes.stride as i64) as f64;
        let pitch = (size.height + gap) / f64::from(state.extent.layers_in_use());
        let drop = (span * pitch - shapes.mean_node.height).max(gap * span).max(1.0);
        // Edges go less far across in a narrower drawing, though not in full proportion.
        let run = self.own_run * (size.width / self.own_width).min(1.0).sqrt().sqrt().powi(3);
        let passed = (span - 1.0).max(0.0) / span.max(1.0);
        let straight = if self.edges > 0.0 { (drop * drop + run * run).sqrt() } else { 1.0 };
        let detour = LEAST_DETOUR + SWERVE * passed * (shapes.mean_node.width / pitch).sqrt().min(2.0);
        // Edges graze the nodes that they pass in a row, and those that they run along between two rows.
        let along = run * run / (straight * straight);
        let crowding = 2.0 * passed / (f64::from(shapes.nodesep) + 6.0) + 2.0 * along / gap.max(10.0);
        let per_edge = |sum: i64| sum as f64 / self.edges.max(1.0);
        Measures {
            size,
            upward: per_edge(sums.upward),
            buried: state.tally.buried(&state.extent.layering),
            ink: straight * detour,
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
