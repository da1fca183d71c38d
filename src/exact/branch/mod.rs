//! A combinatorial branch and bound that finds a layering in a region, or proves it empty.
//!
//! It is not in the paper. Graphs that people draw are nearly trees, so in the Lagrangian relaxation of
//! the limits, dynamic programming solves what is left exactly (`buckets`). Its tables bound every branch
//! in a few instructions, for many vectors of multipliers at once (`pool`), and new ones are learned where
//! the search is stuck (`multipliers`). Equal states are explored once (`memo`).

mod buckets;
mod memo;
mod multipliers;
mod order;
mod pool;
mod tree;

use super::region::Region;
use crate::layering::{Instance, UNLIMITED, VertexId};
use buckets::Buckets;
use multipliers::Limits;
use tree::MOST_LAYERS;

pub use tree::Verdict;

const MOST_VERTICES: usize = 300;
const MOST_ARCS: usize = 1500;
/// The tables grow with the budget, within these limits. A cell takes about 80 bytes.
const FEWEST_CELLS: u64 = 40_000;
const MOST_CELLS: u64 = 400_000;
/// Rounds of seeking multipliers for the whole region, before any branching.
const ROOT_TRIES: usize = 30;

pub struct Explorer<'a> {
    instance: &'a Instance,
    order: Vec<VertexId>,
}

impl<'a> Explorer<'a> {
    /// `None` if the instance is too large for this method.
    pub fn new(instance: &'a Instance) -> Option<Self> {
        // Beyond this, weighted sums would no longer be exact.
        let modest = instance.widest() + instance.total(|arc| arc.weight + arc.count) < 1 << 32;
        let small = instance.vertices.len() <= MOST_VERTICES && instance.arcs.len() <= MOST_ARCS;
        (modest && small).then(|| Self { instance, order: order::branching_order(instance) })
    }

    /// Whether the graph is so near to a tree that the bound in this many layers is about exact.
    #[cfg(feature = "highs")]
    pub fn is_sharp(&self, layers: usize) -> bool {
        let buckets = Buckets::new(self.instance, &self.order, layers, MOST_CELLS as usize);
        layers <= MOST_LAYERS && buckets.is_some_and(|buckets| buckets.buckets.len() <= self.order.len() + 5)
    }

    /// Explores about `steps` nodes at most, and gives up soon after `stop` says so. Also returns the
    /// steps that it took.
    pub fn explore(&self, region: Region, steps: u64, stop: &dyn Fn() -> bool) -> (Verdict, u64) {
        let (instance, layers) = (self.instance, region.frame.layers as usize);
        if layers > MOST_LAYERS || region.frame.height < UNLIMITED && !instance.has_even_layers() {
            return (Verdict::Unknown, 0);
        }
        let planning = 5 * instance.arcs.len() as u64;
        let most_cells = (steps / 2).clamp(FEWEST_CELLS, MOST_CELLS) as usize;
        let Some(mut buckets) = Buckets::new(instance, &self.order, layers, most_cells) else {
            return (Verdict::Unknown, planning);
        };
        let limits = limits(instance, region);
        let evenly =
            limits.multipliers(&limits.amounts.iter().map(|amount| f64::from(amount.is_finite())).collect::<Vec<_>>());
        if multipliers::refuting(&mut buckets, &limits, &[], evenly.clone(), ROOT_TRIES).is_some() {
            return (Verdict::Empty, planning + buckets.steps());
        }
        // Each split bucket loosens the bound, and with many a proof is out of reach.
        let splits = (buckets.buckets.len() - self.order.len()) as u64;
        let tree = tree::Tree::new(instance, region, self.order.clone(), buckets, limits);
        let (verdict, spent) = tree.search(evenly, steps / (1 + (splits / 8).pow(2)), stop);
        (verdict, planning + spent)
    }
}

fn limits(instance: &Instance, region: Region) -> Limits {
    let layers = region.frame.layers as usize;
    let amounts = std::iter::repeat_n(region.frame.width, layers).chain([region.reversed, region.length]);
    let mean = |total: i64, count: usize| (total as f64 / count.max(1) as f64).max(1.0);
    let width = mean(instance.vertices.iter().map(|vertex| vertex.width).sum(), instance.vertices.len());
    let weight = mean(instance.total(|arc| arc.weight), instance.arcs.len());
    Limits {
        amounts: amounts.map(|amount| if amount >= UNLIMITED { f64::INFINITY } else { amount as f64 }).collect(),
        units: std::iter::repeat_n(width, layers).chain([1.0, weight]).collect(),
    }
}
