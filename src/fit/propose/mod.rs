//! The strategies that propose layers: patterns in every style that a search starts in, and annealing in the most
//! promising one.
//!
//! To add a strategy, write its file and name it in `PATTERNS` or `THOROUGH`.

mod anneal;
mod annealed;
mod blocks;
mod columns;
mod flat;
mod own;
mod previous;
mod rounds;
mod siblings;
mod stacks;
#[cfg(test)]
mod tests;
mod twins;

pub use previous::like;

use super::candidate::{Arrangement, Candidate, Measures, best};
use super::estimate::{Estimator, Model};
use super::score::{crossing_cost, weights::FEW_CROSSINGS, when};
use super::style::{Styler, Tuner};
use crate::layering::{Instance, Layering};
use crate::parallel;

/// Returns the few candidates that are worth drawing, the best first, or none if the strategy does
/// not suit the graph. It also gets those of the strategies before it, and a factor on its work.
///
/// No strategy knows `--max-reversed`: if a cap only sifts one set of candidates, a tighter one cannot win.
type Strategy = fn(&Estimator, &[Candidate], f64) -> Vec<Candidate>;
type Strategies = &'static [(&'static str, Strategy)];

const PATTERNS: Strategies = &[
    ("own", own::propose),
    ("columns", columns::propose),
    ("siblings", siblings::propose),
    ("stacks", stacks::propose),
    ("blocks", blocks::propose),
];
/// Further patterns under `--restyle`.
const RESTYLED: Strategies = &[("flat", flat::propose)];
const SNAKES: Strategies = &[("snake", columns::snakes)];
/// Short runs of annealing, one for each number of layers.
const SCANS: Strategies = &[(annealed::DOWNWARD, annealed::scan_downward), (annealed::FREE, annealed::scan_free)];
/// They take most of the time, and so run only where the others leave something to gain.
const THOROUGH: Strategies =
    &[(annealed::DOWNWARD, annealed::downward), (annealed::FREE, annealed::free), ("twins", twins::propose)];

/// Finds any layering within limits so tight that no strategy does.
pub type LastResort<'a> = &'a dyn Fn(&Instance) -> Option<Layering>;

pub struct Proposer<'a> {
    styler: &'a Styler<'a>,
    /// Each style that is searched, with what has been found in it. After `quick`, the most promising comes first.
    styles: Vec<(Estimator<'a>, Vec<Candidate>)>,
}

/// The share of the full work that the patterns get, and the scans.
const QUICK_EFFORT: f64 = 0.37;
/// The share that the thorough strategies get if there is `WORTH_FULL_WORK` to gain. Below that, it falls with the square of the gain.
const THOROUGH_EFFORT: f64 = 0.5;
const WORTH_FULL_WORK: f64 = 0.23;
/// They leave about this share of the crossings in dot's own drawing, and pay about this much for their irregular layers.
const UNTANGLED: f64 = 0.8;
const IRREGULAR: f64 = 0.035;

impl<'a> Proposer<'a> {
    pub fn new(styler: &'a Styler<'a>) -> Self {
        Self {
            styler,
            styles: styler.starts().into_iter().map(|style| (styler.estimator(style), Vec::new())).collect(),
        }
    }

    pub fn snakes(&mut self) -> Vec<Candidate> {
        let found = self.styles.iter().flat_map(|(estimator, _)| run(SNAKES, estimator, QUICK_EFFORT, &mut Vec::new()));
        self.tuned(found.collect())
    }

    /// The patterns, and a scan in the style that they favour.
    pub fn quick(&mut self) -> Vec<Candidate> {
        let effort = QUICK_EFFORT / self.styles.len() as f64;
        let patterns = [PATTERNS, if self.styler.may_restyle { RESTYLED } else { &[] }].concat();
        let found = self.styles.iter_mut().flat_map(|(estimator, found)| run(&patterns, estimator, effort, found));
        let found: Vec<_> = found.collect();
        let least = |found: &[Candidate]| found.iter().map(|one| one.cost).fold(f64::INFINITY, f64::min);
        self.styles.sort_by(|a, b| least(&a.1).total_cmp(&least(&b.1)));
        let (estimator, known) = &mut self.styles[0];
        let scanned = run(SCANS, estimator, QUICK_EFFORT, known);
        let mut found = self.tuned([found, scanned].concat());
        // dot's own layers break the fewest rules, so they get their drawing even if bolder ones have used up the budget.
        found.iter_mut().for_each(|candidate| candidate.is_reserved = !candidate.measures.is_rearranged);
        found
    }

    /// With as much work as this `gain` in cost is worth.
    pub fn thorough(&mut self, gain: f64) -> Vec<Candidate> {
        let gain = if self.styler.input.settings.effort > 1.0 || gain.is_nan() { WORTH_FULL_WORK } else { gain };
        if gain <= 0.0 {
            return Vec::new();
        }
        let (estimator, known) = &mut self.styles[0];
        let found = run(THOROUGH, estimator, THOROUGH_EFFORT * (gain / WORTH_FULL_WORK).powi(2).clamp(0.2, 1.0), known);
        self.tuned(found)
    }

    /// Any candidates within the limits, if no strategy has found one.
    pub fn within_limits(&self, last_resort: LastResort) -> Vec<Candidate> {
        let (cap, estimator) = (self.styler.input.max_reversed, &self.styles[0].0);
        if self.styles.iter().flat_map(|(_, found)| found).any(|candidate| candidate.reversed <= cap) {
            return Vec::new();
        }
        let mut found = annealed::within_cap(estimator, &[], 1.0, cap);
        if found.is_empty() {
            found.extend(
                last_resort(&estimator.input.translation.instance)
                    .and_then(|layering| estimator.assess(Arrangement::new(layering), true)),
            );
        }
        self.tuned(found.into_iter().map(|one| Candidate { strategy: annealed::FREE, ..one }).collect())
    }

    /// All that it can find, for when there is no drawing to tell what is worth the work.
    pub fn everything(mut self, last_resort: LastResort) -> Vec<Candidate> {
        let snakes =
            if self.styler.input.settings.fold == crate::options::Fold::Snake { self.snakes() } else { Vec::new() };
        [snakes, self.quick(), self.thorough(WORTH_FULL_WORK), self.within_limits(last_resort)].concat()
    }

    /// Those within the cap, each arrangement once for each direction and in its best style.
    fn tuned(&self, mut found: Vec<Candidate>) -> Vec<Candidate> {
        let input = self.styler.input;
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut distinct: Vec<Candidate> = Vec::new();
        for new in found.into_iter().filter(|new| new.reversed <= input.max_reversed) {
            if !distinct.iter().any(|old| old.style.axis == new.style.axis && old.arrangement == new.arrangement) {
                distinct.push(new);
            }
        }
        if let Some(best) = best(distinct.iter().cloned(), 1).pop() {
            input.settings.tell(Some(input.inverse_scale(best.measures.size, best.style.axis)), Some(input.bound()));
        }
        let tune = |_, candidate: &Candidate| {
            let crossings = expected_crossings(&self.styler.model.scorer.baseline, candidate);
            Tuner::new(
                self.styler,
                &Candidate { measures: Measures { crossings, ..candidate.measures }, ..candidate.clone() },
            )
            .tuned()
        };
        parallel::map(input.settings.threads, &distinct, tune)
    }
}

/// The cost that the thorough strategies can be expected to reach, judging by the `quick` ones.
pub fn reachable_cost(model: &Model, quick: &[Candidate]) -> f64 {
    let untangled = crossing_cost(UNTANGLED * model.input.baseline.crossings);
    let costs = quick.iter().map(|one| one.cost - crossing_cost(one.measures.crossings) + untangled);
    costs.fold(model.scorer.cost_to_beat(), f64::min) + IRREGULAR
}

/// Runs the strategies in turn. Returns the candidates that are not `known` yet, and adds them to those.
fn run(
    strategies: &[(&'static str, Strategy)],
    estimator: &Estimator,
    effort: f64,
    known: &mut Vec<Candidate>,
) -> Vec<Candidate> {
    let count = known.len();
    for &(strategy, propose) in strategies {
        for new in propose(estimator, known, effort) {
            if !known.iter().any(|old| old.is_same(&new)) {
                known.push(Candidate { strategy, ..new });
            }
        }
    }
    known[count..].to_vec()
}

/// dot crosses upward edges most, and then tangled columns, annealed layers and blocks.
fn expected_crossings(baseline: &Measures, Candidate { measures, arrangement, .. }: &Candidate) -> f64 {
    let own = baseline.crossings + FEW_CROSSINGS;
    let upward = (measures.upward - baseline.upward).max(0.0);
    let growth = 2.0 * upward
        + when(measures.is_annealed || measures.is_in_blocks, 0.1)
        + when(arrangement.columns.is_tangled, 0.3);
    (own * growth.exp() - FEW_CROSSINGS).max(0.0) + measures.extra_cut_edges
}
