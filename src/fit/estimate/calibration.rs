//! How the edges of one graph are routed, as far as dot's own drawing tells. Estimates start from there.
//!
//! The numbers are fitted to 725 drawings of real graphs, in random looks.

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
    /// What is left of the detour and of the crowding where nodes are far apart.
    detour: f64,
    crowding: f64,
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

impl Calibration {
    /// For a graph that dot has not drawn.
    pub fn guess(shapes: &Shapes) -> Self {
        Self { width: 1.0, spread: 1.5, run: shapes.mean_node.width, detour: 1.02, crowding: 0.0, proneness: 0.1 }
    }

    /// `shapes`, `rows` and `drawn` are those of dot's own drawing, and `tight` is the width of its widest row.
    pub fn new(shapes: &Shapes, rows: &Rows, drawn: &Measures, tight: f64) -> Self {
        let proneness = 1.2 * (drawn.crowding + 0.01).sqrt();
        let spread = (drawn.size.width / tight).max(1.1);
        let bare = Self { width: drawn.size.width, spread, run: 0.0, detour: 1.0, crowding: 0.0, proneness };
        let [drop, detour, crowding] = bare.routes(shapes, rows);
        let run = ((drawn.edge_length / drawn.detour).powi(2) - drop * drop).max(0.0).sqrt();
        Self { run, detour: 1.0 + drawn.detour - detour, crowding: drawn.crowding - crowding, ..bare }
    }

    /// The mean distance between the ends of an edge, the detour, and the crowding.
    #[inline]
    pub fn routes(&self, shapes: &Shapes, &Rows { size, layers, span }: &Rows) -> [f64; 3] {
        let (gap, node) = ((shapes.row_gap * shapes.stride as i64).max(1) as f64, shapes.mean_node);
        let pitch = (size.height + gap) / f64::from(layers);
        let drop = (span * pitch - node.height).max(gap * span).max(1.0);
        // Edges go less far across in a narrower drawing, though not in full proportion.
        let run = self.run * (size.width / self.width).min(1.0).sqrt().sqrt().powi(3);
        // An edge swerves around the nodes of each layer that it passes, the more the fuller and the closer those are.
        let fill = (shapes.pieces.len() as f64 * node.width / (f64::from(layers) * size.width)).min(1.0);
        let passed = (span - 1.0).max(0.0) / span.max(1.0);
        let swerve = 0.37 * passed * (fill * node.width / pitch).sqrt().min(2.0);
        let sideways = (1.0 + 1.5 / f64::from(shapes.nodesep.max(3))) * if shapes.border > 0.0 { 1.16 } else { 1.0 };
        let closeness = (fill * 36.0 / gap.max(10.0)).sqrt() * sideways;
        [
            (drop * drop + run * run).sqrt(),
            (self.detour + swerve).max(1.0),
            (self.crowding + self.proneness * closeness).max(0.0),
        ]
    }
}
