//! Whether HiGHS can tell the best layering from the next better one. Its tolerances are absolute, and its
//! numbers have 16 digits; where it cannot, its word is no proof.

use crate::layering::{Metrics, Objective, SizeTerm, Task};

/// Ten times the tolerance with which HiGHS prunes.
const ABSOLUTE: f64 = 1e-5;
/// The share of the largest cost that is lost to rounding in a long run of the simplex method.
const RELATIVE: f64 = 1e-11;
/// Values that are not whole numbers can lie close together, so their costs are multiplied by this.
const MAGNIFICATION: f64 = 1024.0;
/// With more pairs of a size and a number of reversed arcs, the least gain is not worked out.
const MOST_PAIRS: usize = 50_000_000;
/// Sums that differ by less than this share of their terms are equal, as in `Objective::would_beat`.
const TIE: f64 = 1e-12;

pub struct Resolution<'a> {
    pub task: &'a Task,
    pub objective: &'a Objective,
}

impl Resolution<'_> {
    /// The factor on the costs that HiGHS gets.
    pub fn scale(&self) -> f64 {
        if self.is_whole() { 1.0 } else { MAGNIFICATION }
    }

    /// HiGHS may stop when its bound is this close to its solution.
    pub fn gap(&self) -> f64 {
        if self.is_whole() { 0.25 } else { ABSOLUTE / MAGNIFICATION / 4.0 }
    }

    /// The least difference that HiGHS sees near this value.
    pub fn at(&self, value: f64) -> f64 {
        let (Objective { w_len, w_rev, w_size, .. }, arcs) = (*self.objective, &self.task.instance.arcs);
        let longest = f64::from(self.task.max_layers);
        let costs = arcs.iter().map(|arc| w_len * arc.weight as f64 * longest + w_rev * arc.count as f64);
        (ABSOLUTE / self.scale()).max(RELATIVE * costs.fold(w_size.max(value.abs()), f64::max))
    }

    /// Any better layering is better by at least this much.
    pub fn least_gain(&self, best: &Metrics) -> f64 {
        if self.is_whole() {
            return 1.0;
        }
        let (task, objective) = (self.task, self.objective);
        let (own, arcs) = (objective.size(best), task.instance.total(|arc| arc.count));
        let most_sizes = MOST_PAIRS / (arcs as usize + 1);
        let mut sizes = vec![own];
        if self.size_weight() > 0.0 {
            let may_pay = |&size: &f64| size <= own || objective.would_beat(size, 0, 0, best);
            sizes.extend(task.sizes_from(task.next_size(0.0)).take_while(may_pay).take(most_sizes));
        }
        if sizes.len() > most_sizes {
            return 0.0;
        }
        let gain = |size: f64, reversed: i64| {
            let costs = [objective.size_cost(own), -objective.size_cost(size)];
            let by_arcs = objective.w_rev * (best.reversed - reversed) as f64;
            let (saved, tie) = (costs[0] + costs[1] + by_arcs, TIE * (costs[0].abs() + by_arcs.abs()));
            // Length comes in whole numbers, so it takes up all but a remainder.
            let left = if objective.w_len > 0.0 { saved.rem_euclid(objective.w_len) } else { saved };
            (left > tie).then_some(left)
        };
        let gains = sizes.iter().flat_map(|&size| (0..=arcs).filter_map(move |reversed| gain(size, reversed)));
        gains.fold(1.0, f64::min)
    }

    /// A size that comes first outweighs everything, and so never decides between close values.
    fn size_weight(&self) -> f64 {
        if self.objective.size_first { 0.0 } else { self.objective.w_size }
    }

    fn is_whole(&self) -> bool {
        let (objective, size) = (self.objective, self.size_weight());
        (size == 0.0 || objective.term == SizeTerm::Width)
            && [objective.w_len, objective.w_rev, size].iter().all(|weight| weight.fract() == 0.0)
    }
}
