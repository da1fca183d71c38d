//! What a picture must gain in zoom to be worth an upward edge, a longer edge or a crossing.
//!
//! Prices are in units of ln(zoom): 0.01 is about one percent of zoom.

/// Turning a tenth of the edges upward has to enlarge the picture by about this times 10%.
const UPWARD: f64 = 1.18;
/// Doubling the crossings has to enlarge it by 2 to this power.
const CROSSINGS: f64 = 0.115;
/// Both are dearer among clusters, where edges take long ways round the boxes and are harder to follow.
const AMONG_CLUSTERS: (f64, f64) = (1.8, 0.8);
/// The search's sketch knows no boxes, and at a higher price for crossings its runs would freeze.
const MOST_IN_SKETCH: f64 = 0.2;
/// Added to the number of crossings, so that the first few are not priced as a doubling.
const FEW_CROSSINGS: f64 = 5.0;
/// Making every edge one layer longer.
const LENGTH: f64 = 0.015;
/// Clusters that cover the whole page.
const SPRAWL: f64 = 0.1;
/// Giving dot twice the dummies that it can place in good time.
const DELAY: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub struct Prices {
    /// For one edge.
    pub upward: f64,
    /// For one edge and one layer.
    pub length: f64,
    pub sprawl: f64,
    pub delay: f64,
    crossings: f64,
}

impl Prices {
    pub fn new(edges: usize, has_clusters: bool) -> Self {
        let edges = edges.max(1) as f64;
        let (upward, crossings) = if has_clusters { AMONG_CLUSTERS } else { (UPWARD, CROSSINGS) };
        Self { upward: upward / edges, length: LENGTH / edges, sprawl: SPRAWL, delay: DELAY, crossings }
    }

    pub fn crossings(&self, count: f64) -> f64 {
        self.crossings * (count + FEW_CROSSINGS).ln()
    }

    /// The prices for the search.
    pub fn for_sketch(self) -> Self {
        Self { crossings: self.crossings.min(MOST_IN_SKETCH), ..self }
    }

    /// The most crossings whose price is at most `allowance` above that of `count`.
    pub fn affordable_crossings(&self, count: f64, allowance: f64) -> f64 {
        (count + FEW_CROSSINGS) * f64::from(((allowance / self.crossings) as f32).min(20.0).exp()) - FEW_CROSSINGS
            + 1e-3
    }
}
