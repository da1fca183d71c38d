//! How the edges of one graph are routed, as far as dot's own drawing tells. Estimates start from there.
//!
//! The numbers are fitted to 725 drawings of real graphs in random styles. Those of the crowding and the run are fitted
//! to 2,025 trials, with trees of up to 500 nodes among them.

use super::shapes::Shapes;
use crate::fit::candidate::Measures;
use crate::graphviz::Size;
use crate::layering::Layer;

#[derive(Clone, Copy)]
pub struct Calibration {
    /// Of dot's own drawing.
    width: f64,
    /// Unless it compresses, dot spreads rows to straighten edges, to this times their width.
    pub spread: f64,
    /// How far an edge goes across the layers there, on average.
    run: f64,
    /// What is left of the detour where nodes are far apart.
    detour: f64,
    /// These two are of dot's own drawing again.
    crowding: f64,
    closeness: f64,
    /// What the crowding grows by as the nodes close up.
    proneness: f64,
}

/// The rows of a drawing, as its edges meet them.
pub struct Rows {
    pub size: Size,
    pub layers: Layer,
    /// The mean span of an edge.
    pub span: f64,
}

impl Rows {
    fn nodes_in_each(&self, shapes: &Shapes) -> f64 {
        shapes.pieces.len() as f64 / f64::from(self.layers)
    }

    /// The share of their width that nodes take.
    fn fill(&self, shapes: &Shapes) -> f64 {
        (self.nodes_in_each(shapes) * shapes.mean_node.width / self.size.width).min(1.0)
    }

    /// How little room they leave for edges: about 1 if they are full, and have dot's own gaps.
    fn closeness(&self, shapes: &Shapes) -> f64 {
        let gap = (shapes.row_gap * shapes.stride as i64).max(10) as f64;
        self.fill(shapes) * 36.0 / gap * (1.0 + 5.0 / f64::from(shapes.nodesep.max(3)))
    }
}

impl Calibration {
    /// For a graph that dot has not drawn.
    pub fn guess(shapes: &Shapes) -> Self {
        Self {
            width: 1.0,
            spread: 1.5,
            run: shapes.mean_node.width,
            detour: 1.02,
            crowding: 0.0,
            closeness: 0.0,
            proneness: 0.025,
        }
    }

    /// `shapes`, `rows` and `drawn` are those of dot's own drawing, and `tight` is the width of its widest row.
    pub fn new(shapes: &Shapes, rows: &Rows, drawn: &Measures, tight: f64) -> Self {
        let spread = (drawn.size.width / tight).max(1.1);
        let (crowding, closeness) = (drawn.crowding, rows.closeness(shapes));
        let bare = Self { width: drawn.size.width, spread, run: 0.0, detour: 1.0, crowding, closeness, proneness: 0.0 };
        let [drop, detour, _] = bare.routes(shapes, rows);
        let straight = drawn.edge_length / drawn.detour;
        let run = (straight.powi(2) - drop * drop).max(0.0).sqrt();
        // An edge that goes straight down passes no node, however close they are.
        let proneness = 0.32 * ((crowding + 0.01) * (run / straight + 0.1)).sqrt();
        Self { run, proneness, detour: 1.0 + drawn.detour - detour, ..bare }
    }

    /// The mean distance between the ends of an edge, the detour, and the crowding.
    #[inline]
    pub fn routes(&self, shapes: &Shapes, rows @ &Rows { size, layers, span }: &Rows) -> [f64; 3] {
        let (gap, node) = ((shapes.row_gap * shapes.stride as i64).max(1) as f64, shapes.mean_node);
        let pitch = (size.height + gap) / f64::from(layers);
        let drop = (span * pitch - node.height).max(gap * span).max(1.0);
        // Edges go less far across in a narrower drawing, though not in full proportion.
        let run = self.run * (size.width / self.width).min(1.0).sqrt();
        // An edge swerves around the nodes of each layer that it passes, the more the fuller and the closer those are.
        let passed = (span - 1.0).max(0.0) / span.max(1.0);
        let swerve = 0.37 * passed * (rows.fill(shapes) * node.width / pitch).sqrt().min(2.0);
        // The longer a row is, the farther its edges have to squeeze along it.
        let closer = (rows.closeness(shapes) - self.closeness) * rows.nodes_in_each(shapes).sqrt();
        [
            (drop * drop + run * run).sqrt(),
            (self.detour + swerve).max(1.0),
            (self.crowding + self.proneness * closer).max(0.0),
        ]
    }
}
