//! The branch and bound for graphs near to trees. It places one vertex after another, in a fixed order.
//!
//! In the Lagrangian relaxation of the limits, dynamic programming solves what is left exactly (`buckets`).
//! Its tables bound every branch in a few instructions, for many vectors of multipliers at once (`pool`),
//! and new ones are learned where the search is stuck (`multipliers`). Equal states are explored once
//! (`memo`). `../README.md` has an example of the tables, and says why no layering is lost.

mod buckets;
mod limits;
mod memo;
mod multipliers;
mod order;
mod pool;
mod tree;

use super::verdict::{Tally, Verdict};
use crate::exact::region::Region;
use crate::layering::Instance;
use buckets::Buckets;
use limits::Limits;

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
    let limits = Limits::new(instance, region);
    let evenly =
        limits.multipliers(&limits.amounts.iter().map(|amount| f64::from(amount.is_finite())).collect::<Vec<_>>());
    // Checked again here, so that no proof has to trust the search for multipliers.
    let best = multipliers::refuting(&mut buckets, &limits, &[], evenly.clone(), ROOT_TRIES);
    let (verdict, tally) = if best.is_some_and(|best| buckets.minimize(&best, &[]) > limits.weighted_sum(&best)) {
        (Verdict::Empty, Tally { steps: buckets.steps(), ..Tally::default() })
    } else {
        tree::Tree::new(instance, region, order, buckets, limits).search(evenly, steps, stop)
    };
    Some((verdict, Tally { split_buckets, ..tally }))
}
