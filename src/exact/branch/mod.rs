//! Finds a layering in a region, or proves it empty, by one of two branch and bound methods.
//!
//! Neither is in the paper. `messages` is the quicker on most regions, and always goes first. Its bound sees
//! one arc at a time, so it is weak on a graph of many short cycles, and on real sizes; there `tables` gets
//! most of the time. `README.md` beside this file explains both, and why their verdicts are true.

#[cfg(all(test, feature = "highs"))]
mod audit;
mod messages;
mod tables;
#[cfg(test)]
mod tests;
mod verdict;

use super::region::Region;
use crate::layering::{Instance, UNLIMITED};

pub use verdict::{Tally, Verdict};

const MOST_VERTICES: usize = 300;
const MOST_ARCS: usize = 1500;
/// For all sizes and weights together. Beyond this, the weighted sums of a bound would no longer be exact.
const MOST_TOTAL: i64 = 1 << 32;
/// Where both methods apply, the one that suits the graph less gets one in so many steps.
const LESSER_SHARE: u64 = 8;
/// The tables grow with the budget, within these limits. A cell takes about 80 bytes.
const FEWEST_CELLS: u64 = 40_000;
const MOST_CELLS: u64 = 400_000;

/// The work on one region, which can pause and go on later.
#[derive(Clone)]
pub struct Attempt {
    tree: messages::Tree,
}

impl Attempt {
    pub fn handles(instance: &Instance, region: Region) -> bool {
        instance.vertices.len() <= MOST_VERTICES
            && instance.arcs.len() <= MOST_ARCS
            && instance.widest() + instance.total(|arc| arc.weight + arc.count) < MOST_TOTAL
            && (1..=verdict::MOST_LAYERS).contains(&(region.frame.layers as usize))
            && (region.frame.height >= UNLIMITED || instance.has_even_layers())
    }

    /// For a region that it `handles`. It starts from the most advanced of the earlier attempts that cover it.
    pub fn new(instance: &Instance, region: Region, earlier: &[Self]) -> Self {
        Self { tree: messages::Tree::new(instance, region).after(earlier.iter().map(|attempt| &attempt.tree)) }
    }

    pub fn region(&self) -> Region {
        self.tree.region()
    }

    /// Goes on for about `steps` steps at most, and pauses soon after `stop` says so.
    pub fn explore(&mut self, instance: &Instance, steps: u64, stop: &dyn Fn() -> bool) -> (Verdict, Tally) {
        let region = self.region();
        let lesser = steps / LESSER_SHARE;
        let suits_tables = is_mostly_triangles(instance) || is_packing(instance, region);
        let for_tables = if suits_tables { steps - lesser } else { lesser };
        let cells = (for_tables / 2).clamp(FEWEST_CELLS, MOST_CELLS) as usize;
        let (mut verdict, mut tally) = self.tree.search(instance, steps - for_tables, stop);
        if verdict == Verdict::Unknown && !stop() {
            let by_tables = tables::search(instance, region, for_tables, cells, stop);
            let (last, spent) = by_tables.unwrap_or_else(|| self.tree.search(instance, for_tables, stop));
            (verdict, tally) = (last, tally + spent);
        }
        (verdict, tally)
    }
}

/// Whether vertices of real sizes have to be packed into the layers. A relaxation cuts them up to fill every gap.
fn is_packing(instance: &Instance, region: Region) -> bool {
    region.frame.width < UNLIMITED && instance.vertices.iter().all(|vertex| vertex.width > 1)
}

/// Whether more than half of the pairs of neighbours have a common neighbour.
fn is_mostly_triangles(instance: &Instance) -> bool {
    let neighbours = instance.neighbours();
    let pairs = || neighbours.iter().flat_map(|own| own.iter().map(move |&other| (own, other)));
    2 * pairs().filter(|(own, other)| !own.is_disjoint(&neighbours[*other])).count() > pairs().count()
}
