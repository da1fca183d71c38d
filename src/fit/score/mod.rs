//! What a drawing is worth: its measures, its cost, its flaws, and whether it is worth giving up dot's own.

mod cost;
mod distance;
mod flaws;
mod observe;
#[cfg(test)]
mod tests;
pub mod weights;

pub use cost::{CostModel, crossing_cost, when};
pub use distance::Target;
pub use flaws::broken_rule;
pub use observe::{observe, turns_only_wraps};

use super::candidate::{Measures, Score};
use super::input::{Input, NATURAL_SCALE};
use crate::graphviz::Axis;
use crate::options::Prefer;
use weights as w;

pub struct Scorer<'a> {
    input: &'a Input<'a>,
    /// The measures of dot's own drawing; estimates if there is no dot.
    pub baseline: Measures,
    /// For layers that run down or up, and for those that run sideways.
    costs: [CostModel; 2],
}

impl<'a> Scorer<'a> {
    pub fn new(input: &'a Input<'a>, baseline: Measures) -> Self {
        Self { input, baseline, costs: [Axis::Down, Axis::Right].map(|axis| CostModel::new(input, &baseline, axis)) }
    }

    pub fn costs(&self, axis: Axis) -> CostModel {
        self.costs[usize::from(axis.is_horizontal())]
    }

    pub fn baseline_cost(&self) -> f64 {
        self.costs(self.input.axis).cost(&self.baseline)
    }

    /// What a picture has to cost less than, to replace the input.
    pub fn cost_to_beat(&self) -> f64 {
        if self.input.competes { self.baseline_cost() - w::LEAST_GAIN } else { f64::INFINITY }
    }

    /// `turns_only_wraps` says that no edge is turned but to lead on to the next column.
    pub fn score(&self, axis: Axis, measures: Measures, turns_only_wraps: bool) -> Score {
        let (before, after) = (self.costs(self.input.axis), self.costs(axis));
        let score = Score {
            measures,
            cost: after.cost(&measures),
            merit: before.demerit(&self.baseline) / after.demerit(&measures),
            zoom: after.page.shown(measures.size) / before.page.shown(self.baseline.size),
            is_better: false,
        };
        let is_clean = turns_only_wraps && measures.crossings <= self.baseline.crossings;
        let is_better =
            !self.input.competes || score.cost < self.cost_to_beat() && self.is_clear_gain(&score, is_clean);
        Score { is_better, ..score }
    }

    /// Compares what a user allows bolder styles for: the size of the text on a real page or under `--prefer size`, and else merit.
    pub fn is_no_worse(&self, score: &Score, other: &Score) -> bool {
        let by_size = self.input.page(self.input.axis).is_real || self.input.settings.prefer == Prefer::Size;
        score.measures.unmet_wishes < other.measures.unmet_wishes
            || if by_size { score.zoom >= other.zoom } else { score.merit >= other.merit }
    }

    /// The verdict on a picture that costs less than dot's own. A clean one adds no crossing, and turns only wraps.
    fn is_clear_gain(&self, &Score { measures, merit, zoom, .. }: &Score, is_clean: bool) -> bool {
        let (page, is_untangled) = (self.input.page(self.input.axis), measures.crossings <= self.baseline.crossings);
        // Rows in a narrow page are too short for every edge between them to count as a wrap.
        let is_clean_fold = measures.is_folded && (is_clean || is_untangled && page.is_real && self.input.is_flow);
        match self.input.settings.prefer {
            _ if measures.unmet_wishes < self.baseline.unmet_wishes => true,
            _ if page.limit.is_some() => zoom > 1.0,
            _ if page.is_real && zoom < w::LEAST_ZOOM_ON_A_PAGE => false,
            _ if measures.is_snake => page.is_real || zoom >= w::FOLD_ZOOM,
            Prefer::Size => zoom >= 1.0,
            Prefer::Clarity if is_clean_fold && zoom >= w::FOLD_ZOOM => true,
            // Shorter edges alone are no reason to change a picture whose text has its natural size.
            Prefer::Clarity if zoom < 1.0 || page.scale(self.baseline.size) >= NATURAL_SCALE => false,
            Prefer::Clarity => {
                let is_safe = page.is_real || is_clean && !measures.is_stretched && zoom >= w::SAFE_ZOOM;
                // Merit does not see order, so a tidier picture needs less of it.
                let costs = self.costs(self.input.axis);
                let tidiness = costs.disorder(&self.baseline) / costs.disorder(&measures);
                let tidiness = if is_untangled && zoom >= w::LEAST_ZOOM_ON_A_PAGE { tidiness.max(1.0) } else { 1.0 };
                merit * tidiness >= if is_safe { 1.0 } else { w::CLEAR_MERIT }
            }
        }
    }
}
