//! Clusters as blocks: each gets a shape by itself, and the blocks are set in bands or columns that follow the flow.
//!
//! ELK Layered wraps whole clusters like words. Here dot still places everything, so a block is only a run of layers.

mod arrange;
mod columns;
mod parts;
mod shelves;

pub use columns::recall;

use crate::fit::candidate::{Arrangement, Candidate, Measures, best};
use crate::fit::estimate::Estimator;
use crate::layering::Layer;
use crate::parallel;
use crate::translate::ClusterId;
use arrange::Blocks;
use index_vec::{IndexVec, index_vec};
use shelves::Block;
use std::collections::HashSet;

/// Larger graphs were not written by hand, and their clusters are too full to be read as blocks.
const MOST_VERTICES: usize = 120;
/// The most nodes in a row of a cluster, to try.
const ROW_WIDTHS: [usize; 6] = [8, 6, 4, 3, 2, 1];
/// Each width of the whole to try is this times the one before.
const WIDTH_STEP: f64 = 0.8;

/// All that there is to choose.
#[derive(Clone)]
struct Design {
    /// For each class of equal clusters, at its first one.
    shapes: IndexVec<ClusterId, Shape>,
    setting: Setting,
}

#[derive(Clone, Copy, PartialEq)]
struct Shape {
    /// Its short chains lie along a layer.
    flat: bool,
    /// The most nodes in a row.
    width: usize,
}

#[derive(Clone, Copy)]
enum Setting {
    /// A band for each step of the flow. Further components fill up to so many nodes in a row.
    Bands(usize),
    /// The same, and a band that has more nodes in a row wraps.
    Wrapped(usize),
    /// With at most so many layers in each.
    Columns(Layer),
}

/// The best designs in each setting, with and without flat chains.
pub fn propose(estimator: &Estimator, _: &[Candidate], _: f64) -> Vec<Candidate> {
    let input = estimator.input;
    if !input.wiring.has_clusters() || input.base_layers.len() > MOST_VERTICES {
        return Vec::new();
    }
    let search = Search { estimator, blocks: Blocks::new(input) };
    let kinds: [Settings; 3] = [
        |whole| narrower(whole).map(Setting::Bands).collect(),
        |whole| narrower(whole).map(Setting::Wrapped).collect(),
        |whole| (1..whole.height()).map(Setting::Columns).collect(),
    ];
    let has_chains = input.wiring.members.indices().any(|cluster| search.blocks.has_chains(cluster));
    let flats = if has_chains { &[false, true][..] } else { &[false] };
    let searches: Vec<_> = kinds.iter().flat_map(|&kind| flats.iter().map(move |&flat| (kind, flat))).collect();
    let found = parallel::map(input.settings.threads, &searches, |_, &(kind, flat)| search.best(kind, flat));
    best(found.into_iter().flatten(), usize::MAX)
}

/// The settings of one kind to try, given all blocks in bands.
type Settings = fn(&Block) -> Vec<Setting>;

fn narrower(whole: &Block) -> impl Iterator<Item = usize> + use<> {
    std::iter::successors(Some(whole.width()), |&width| (width > 1).then_some((width as f64 * WIDTH_STEP) as usize))
}

/// None, and those that may wrap a row in a cluster of so many vertices.
fn row_widths(vertices: usize) -> impl Iterator<Item = usize> {
    [usize::MAX].into_iter().chain(ROW_WIDTHS.into_iter().filter(move |&width| width < vertices))
}

struct Search<'a> {
    estimator: &'a Estimator<'a>,
    blocks: Blocks<'a>,
}

impl Search<'_> {
    /// The best with one shape for all clusters, and that with the best shape for each class in turn.
    fn best(&self, settings: Settings, flat: bool) -> Vec<Candidate> {
        let (mut seen, mut best) = (HashSet::new(), None);
        let mut consider = |design: Design, best: &mut Option<(Design, Candidate)>| {
            let new = self.blocks.arrange(&design).filter(|new| seen.insert(new.layering.clone()));
            let new = new.and_then(|new| self.assess(new, design.setting));
            if let Some(new) = new.filter(|new| best.as_ref().is_none_or(|(_, best)| new.cost < best.cost)) {
                *best = Some((design, new));
            }
        };
        for width in row_widths(self.estimator.input.wiring.members.iter().map(Vec::len).max().unwrap_or(0)) {
            let shapes = index_vec![Shape { flat, width }; self.estimator.input.wiring.members.len()];
            for setting in settings(&self.blocks.shelves(ClusterId::ROOT, &shapes).in_bands(usize::MAX, usize::MAX)) {
                consider(Design { shapes: shapes.clone(), setting }, &mut best);
            }
        }
        let uniform = best.clone();
        for class in self.blocks.classes() {
            let Some((design, _)) = best.clone() else { break };
            let flats = if flat && self.blocks.has_chains(class) { &[false, true][..] } else { &[false] };
            let widths = row_widths(self.estimator.input.wiring.members[class].len());
            for shape in widths.flat_map(|width| flats.iter().map(move |&flat| Shape { flat, width })) {
                let mut design = design.clone();
                design.shapes[class] = shape;
                consider(design, &mut best);
            }
        }
        [uniform, best].into_iter().flatten().map(|(_, candidate)| candidate).collect()
    }

    fn assess(&self, arrangement: Arrangement, setting: Setting) -> Option<Candidate> {
        // A chain reads well as a list from the top down, but as a row it makes a wide, flat cluster. And edges have to
        // go around a wrapped band.
        let has_rows = !arrangement.order.chains.is_empty() && !self.estimator.style.axis.is_horizontal();
        let is_in_blocks = !has_rows && !matches!(setting, Setting::Wrapped(_));
        let candidate = self.estimator.assess(arrangement, false)?;
        Some(self.estimator.revised(Measures { is_in_blocks, ..candidate.measures }, candidate))
    }
}
