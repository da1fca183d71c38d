//! Chooses where to split a branch: at a vertex with many arcs that the relaxation spreads over costly layers.
//!
//! Any choice is correct. The numbers were set by the size of the trees for regions of 40 to 60 vertices.

use super::domains::{Domains, extent};
use super::network::{End, Network, PerLimit};
use super::relaxation::Relaxation;
use crate::layering::VertexId;
use index_vec::{IndexVec, index_vec};

/// An arc to a leaf counts for this much of a vertex's degree, and the first arc for nearly nothing.
const LEAF_ARC: f64 = 0.4;
const IDLE_DEGREE: f64 = 0.9;
const DEGREE_POWER: f64 = 1.5;
const SPREAD_POWER: f64 = 0.5;
/// Of the distance between two layers, the share that does not depend on their prices.
const PLAIN_DISTANCE: f64 = 0.05;
/// The entropy that a split is credited with removing from a child lies between these; a refuted one has the most.
const LEAST_GAIN: f64 = 0.5;
const MOST_GAIN: f64 = 20.0;
const RECORD_POWER: f64 = 2.0;
/// A vertex's record starts as so many average children, and each older one counts for this share of the next.
const PRIOR: f64 = 6.0;
const FADING: f64 = 0.99;

pub struct Split {
    pub vertex: VertexId,
    /// The last layer of the upper part.
    pub last: usize,
    /// The vertex's share on that part.
    pub share: f64,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

#[derive(Clone)]
pub struct Brancher {
    importance: IndexVec<VertexId, f64>,
    /// Pseudo-costs: the logarithm of what each vertex's splits gained, above the mean at their depths.
    records: IndexVec<VertexId, Mean>,
    by_depth: Vec<Mean>,
}

impl Brancher {
    pub fn new(network: &Network) -> Self {
        let counts_for = |end: &End| if network.ends[end.other].len() == 1 { LEAF_ARC } else { 1.0 };
        let importance =
            |ends: &Vec<End>| (ends.iter().map(counts_for).sum::<f64>() - IDLE_DEGREE).max(0.1).powf(DEGREE_POWER);
        Self {
            importance: network.ends.iter().map(importance).collect(),
            records: index_vec![Mean::default(); network.ends.len()],
            by_depth: Vec::new(),
        }
    }

    /// `None` if every vertex has one layer left.
    pub fn choose(
        &self,
        network: &Network,
        domains: &Domains,
        relaxation: &dyn Relaxation,
        prices: &PerLimit<f64>,
    ) -> Option<Split> {
        let positions = positions(network, prices);
        let scored = |vertex: VertexId| {
            let (belief, layers) = (relaxation.belief(vertex), extent(domains[vertex]));
            let mean: f64 = belief.iter().zip(&positions).map(|(share, position)| share * position).sum();
            let last = (layers.start..layers.end - 1).rfind(|&k| positions[k] <= mean).unwrap_or(layers.start);
            let spread: f64 = (layers.start..=last).map(|k| 2.0 * belief[k] * (mean - positions[k])).sum();
            let record = self.records[vertex].sum / (self.records[vertex].count + PRIOR);
            let score =
                (spread.max(0.0) + 1e-3).powf(SPREAD_POWER) * self.importance[vertex] * (RECORD_POWER * record).exp();
            (score, Split { vertex, last, share: belief[..=last].iter().sum() })
        };
        let open = domains.indices().filter(|&vertex| domains[vertex].count_ones() > 1);
        open.map(scored).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// Notes that a split of the vertex at this depth took so much entropy from a child.
    pub fn learn(&mut self, vertex: VertexId, depth: usize, gain: f64) {
        let gain = gain.clamp(LEAST_GAIN, MOST_GAIN).ln();
        self.by_depth.resize(self.by_depth.len().max(depth + 1), Mean::default());
        let (usual, own) = (&mut self.by_depth[depth], &mut self.records[vertex]);
        *usual = Mean { sum: usual.sum + gain, count: usual.count + 1.0 };
        *own = Mean { sum: FADING * own.sum + gain - usual.sum / usual.count, count: FADING * own.count + 1.0 };
    }
}

/// The layers on a line, as far apart as it costs an arc to pass them, and 1 on average.
fn positions(network: &Network, prices: &PerLimit<f64>) -> Vec<f64> {
    let stretch = prices.stretch * network.units.stretch;
    let tolls: Vec<f64> = prices.widths.iter().map(|price| price * network.units.widths[0] + stretch).collect();
    let mean = (tolls.iter().sum::<f64>() / tolls.len() as f64).max(1e-3);
    let distances =
        tolls.windows(2).map(|pair| PLAIN_DISTANCE + (1.0 - PLAIN_DISTANCE) * pair[0].midpoint(pair[1]) / mean);
    let sums = distances.scan(0.0, |position, distance| {
        *position += distance;
        Some(*position)
    });
    std::iter::once(0.0).chain(sums).collect()
}
