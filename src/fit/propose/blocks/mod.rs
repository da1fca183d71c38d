//! Clusters as blocks: each gets a shape by itself, and the blocks are set in bands or columns that follow the flow.
//!
//! ELK Layered wraps whole clusters like words. Here dot still places everything, so a block is only a run of layers.

mod arrange;
mod parts;
mod shelves;

pub use arrange::recall;

use crate::fit::candidate::{Candidate, Measures, best};
use crate::fit::estimate::Estimator;
use crate::layering::Layer;
use crate::parallel;
use crate::translate::ClusterId;
use arrange::Blocks;
use index_vec::{IndexVec, index_vec};
use std::collections::HashSet;

/// Larger graphs were not written by hand, and their clusters are too full to be read as blocks.
const MOST_VERTICES: usize = 300;
/// The most nodes in a row of a cluster, to try.
const ROW_WIDTHS: [usize; 7] = [usize::MAX, 8, 6, 4, 3, 2, 1];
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
    /// With at most so many nodes in a row.
    Bands(usize),
    /// With at most so many layers in each.
    Columns(Layer),
}

/// The best design in bands and the best in columns, each with and without flat chains.
pub fn propose(estimator: &Estimator, _: &[Candidate], _: f64) -> Vec<Candidate> {
    let input = estimator.input;
    if !input.wiring.has_clusters() || input.base_layers.len() > MOST_VERTICES {
        return Vec::new();
    }
    let search = Search { estimator, blocks: Blocks::new(input) };
    let kinds = [(false, false), (false, true), (true, false), (true, true)];
    let found = parallel::map(input.settings.threads, &kinds, |_, &(flat, in_columns)| search.best(flat, in_columns));
    let found = best(found.into_iter().flatten(), usize::MAX).into_iter();
    found.map(|one| estimator.revised(Measures { is_in_blocks: true, ..one.measures }, one)).collect()
}

struct Search<'a> {
    estimator: &'a Estimator<'a>,
    blocks: Blocks<'a>,
}

impl Search<'_> {
    /// The best with one shape for all clusters, and that with the best shape for each class in turn.
    fn best(&self, flat: bool, in_columns: bool) -> Vec<Candidate> {
        let (mut seen, mut best) = (HashSet::new(), None);
        let mut consider = |design: Design, best: &mut Option<(Design, Candidate)>| {
            let new = self.blocks.arrange(&design).filter(|new| seen.insert(new.layering.clone()));
            let new = new.and_then(|new| self.estimator.assess(new, false));
            if let Some(new) = new.filter(|new| best.as_ref().is_none_or(|(_, best)| new.cost < best.cost)) {
                *best = Some((design, new));
            }
        };
        for width in ROW_WIDTHS {
            let shapes = index_vec![Shape { flat, width }; self.estimator.input.wiring.members.len()];
            for setting in self.settings(&shapes, in_columns) {
                consider(Design { shapes: shapes.clone(), setting }, &mut best);
            }
        }
        let uniform = best.clone();
        for class in self.blocks.classes() {
            let Some((design, _)) = best.clone() else { break };
            for shape in ROW_WIDTHS.into_iter().flat_map(|width| [false, flat].map(|flat| Shape { flat, width })) {
                let mut design = design.clone();
                design.shapes[class] = shape;
                consider(design, &mut best);
            }
        }
        [uniform, best].into_iter().flatten().map(|(_, candidate)| candidate).collect()
    }

    fn settings(&self, shapes: &IndexVec<ClusterId, Shape>, in_columns: bool) -> Vec<Setting> {
        let whole = self.blocks.shelves(ClusterId::ROOT, shapes).in_bands(usize::MAX);
        let narrower = |&size: &usize| (size > 1).then_some((size as f64 * WIDTH_STEP) as usize);
        match in_columns {
            true => (1..whole.height()).map(Setting::Columns).collect(),
            false => std::iter::successors(Some(whole.width()), narrower).map(Setting::Bands).collect(),
        }
    }
}
