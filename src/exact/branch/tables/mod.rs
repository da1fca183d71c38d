//! The branch and bound for graphs near to trees. It places one vertex after another, in a fixed order.
//!
//! In the Lagrangian relaxation of the limits, dynamic programming solves what is left exactly (`buckets`).
//! Its tables bound every branch in a few instructions, for many vectors of multipliers at once (`pool`),
//! and new ones are learned where the search is stuck (`multipliers`). Equal states are explored once
//! (`memo`). `../README.md` has an example of the tables, and says why no layering is lost.

mod buckets;
mod memo;
mod multipliers;
mod order;
mod pool;
mod tree;

use super::verdict::{Tally, Verdict};
use crate::exact::region::Region;
use crate::layering::{Instance, UNLIMITED};
use buckets::Buckets;
use multipliers::Limits;

/// Each split bucket loosens the bound. With more, `messages` was the quicker on every region measured.
const MOST_SPLITS: usize = 5;
/// Rounds of seeking multipliers for the whole region, before any branching.
const ROOT_TRIES: usize = 30;

/// Explores about `steps` nodes at most, and gives up soon after `stop` says so. `None` if the graph is too
/// far from a tree for tables of `most_cells` cells.
pub fn search(
    instance: &Instance,
    region: Region,
    steps: u64,
    most_cells: usize,
    stop: &dyn Fn() -> bool,
) -> Option<(Verdict, Tally)> {
    let order = order::branching_order(instance);
    let mut buckets = Buckets::new(instance, &order, region.frame.layers as usize, most_cells, MOST_SPLITS)?;
    let split_buckets = (buckets.buckets.len() - order.len()) as u64;
    let limits = limits(instance, region);
    let evenly =
        limits.multipliers(&limits.amounts.iter().map(|amount| f64::from(amount.is_finite())).collect::<Vec<_>>());
    let (verdict, tally) = if multipliers::refuting(&mut buckets, &limits, &[], evenly.clone(), ROOT_TRIES).is_some() {
        (Verdict::Empty, Tally { steps: buckets.steps(), ..Tally::default() })
    } else {
        tree::Tree::new(instance, region, order, buckets, limits).search(evenly, steps, stop)
    };
    Some((verdict, Tally { split_buckets, ..tally }))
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
