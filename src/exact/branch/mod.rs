//! A combinatorial branch and bound that finds a layering in a region, or proves it empty.
//!
//! It is not in the paper. Graphs that people draw are nearly trees, so once the limits on width are
//! priced instead of enforced, dynamic programming solves what is left exactly (`buckets`). Its tables
//! bound every branch in a few instructions, for many sets of prices at once (`lanes`), and new prices
//! are learned where the search is stuck (`prices`). Equal states are explored once (`memo`).

mod buckets;
mod lanes;
mod memo;
mod order;
mod prices;
mod tree;

use super::regions::Region;
use crate::layering::{Instance, Layering, UNLIMITED};
use buckets::Buckets;
use prices::Limits;

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Found(Layering),
    Empty,
    /// The budget ran out, or the region is not of a kind that this method handles.
    Unknown,
}

const MOST_LAYERS: usize = 64;
const MOST_VERTICES: usize = 300;
/// The tables grow with the budget, within these limits. A cell takes about 80 bytes.
const FEWEST_CELLS: u64 = 40_000;
const MOST_CELLS: u64 = 400_000;
/// Rounds of pricing for the whole region, before any branching.
const ROOT_TRIES: usize = 30;

/// Explores about `steps` nodes at most, and gives up soon after `stop` says so. Also returns the
/// steps that it took.
pub fn explore(instance: &Instance, region: Region, steps: u64, stop: &dyn Fn() -> bool) -> (Verdict, u64) {
    let layers = region.frame.layers as usize;
    let counts_layers = region.frame.height >= UNLIMITED || instance.has_even_layers();
    // Beyond this, priced sums would no longer be exact.
    let modest = instance.widest() + instance.total(|arc| arc.weight + arc.count) < 1 << 32;
    if layers > MOST_LAYERS || instance.vertices.len() > MOST_VERTICES || !counts_layers || !modest {
        return (Verdict::Unknown, 0);
    }
    let order = order::branching_order(instance);
    let most_cells = (steps / 2).clamp(FEWEST_CELLS, MOST_CELLS) as usize;
    let Some(mut buckets) = Buckets::new(instance, &order, layers, most_cells) else { return (Verdict::Unknown, 0) };
    let limits = limits(instance, region);
    let evenly = limits.prices(&limits.amounts.iter().map(|amount| f64::from(amount.is_finite())).collect::<Vec<_>>());
    if prices::refuting(&mut buckets, &limits, &[], evenly.clone(), ROOT_TRIES).is_some() {
        return (Verdict::Empty, buckets.steps());
    }
    // Each split bucket loosens the bound, and with many a proof is out of reach.
    let splits = (buckets.buckets.len() - order.len()) as u64;
    let steps = steps / (1 + (splits / 8).pow(2));
    tree::Tree::new(instance, region, order, buckets, limits).search(evenly, steps, stop)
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
