//! What is still to be gained, by the estimates. Work is spent in proportion to that.
//!
//! All costs here are estimated ones, with the crossings counted against those of dot's own drawing.
//! The numbers were set on real graphs, for the least time within 2% of the merit that full work gives.

use super::arrangement::Candidate;
use super::fitting::Fitting;
use super::verdict::LEAST_GAIN;

pub struct Prospects<'a> {
    fitting: &'a Fitting<'a>,
    cap: i64,
    /// What the input costs; infinite if it is no answer, or not one in this direction.
    input: f64,
}

/// The thorough strategies leave about this share of the crossings.
const UNTANGLED: f64 = 0.6;
/// What they find costs this much more than the quick ones' best without crossings.
const BEHIND: f64 = 0.035;
/// Columns are often drawn with more crossings than dot's own layers, or out of order.
const RISK_OF_COLUMNS: f64 = 0.05;
/// So much to gain is worth the full work. The share grows with the square of the gain, between these limits.
const WORTH_ALL: f64 = 0.23;
const LEAST_EFFORT: f64 = 0.2;
const MOST_EFFORT: f64 = 1.4;
/// A candidate is not drawn if it promises to lose this much even without any crossing.
const SURE_LOSS: f64 = 0.05;
/// Drawings that cost this much more than was promised are a reason to look further.
const DISAPPOINTING: f64 = 0.2;

impl<'a> Prospects<'a> {
    pub fn new(fitting: &'a Fitting<'a>, cap: i64, competes: bool) -> Self {
        let input = if competes && fitting.axis == fitting.subject.axis { fitting.input_cost() } else { f64::INFINITY };
        Self { fitting, cap, input }
    }

    /// The share of the full work that the thorough strategies are worth, after the quick ones have found these.
    pub fn effort(&self, quick: &[Candidate]) -> f64 {
        let fitting = self.fitting;
        let is_columns = |candidate: &Candidate| !candidate.arrangement.columns.tops.is_empty();
        let hope = least(quick.iter().map(|one| one.cost))
            + BEHIND
            + fitting.crossing_cost(UNTANGLED * fitting.subject.reference.crossings);
        let is_pattern = |one: &&Candidate| one.measures.irregular == 0.0 || is_columns(one);
        let pattern = least(
            self.within_cap(quick)
                .filter(is_pattern)
                .map(|one| one.cost + RISK_OF_COLUMNS * f64::from(is_columns(one))),
        );
        // dot's order of the clusters decides more than the estimate can tell, so no pattern is sure there.
        let is_sure = fitting.members.len() == 1;
        match pattern.min(self.to_beat()) {
            _ if fitting.settings.effort > 1.0 || !is_sure && hope < self.to_beat() => 1.0,
            f64::INFINITY => 1.0,
            in_hand if in_hand <= hope => 0.0,
            in_hand => ((in_hand - hope) / WORTH_ALL).powi(2).clamp(LEAST_EFFORT, MOST_EFFORT),
        }
    }

    /// Whatever promises to cost this much is not worth drawing.
    pub fn bar(&self) -> f64 {
        self.input - self.fitting.crossing_cost(0.0) + SURE_LOSS
    }

    /// Whether the best drawing, which has `reached` this cost, falls far short of what the candidates promised.
    pub fn are_disappointed(&self, candidates: &[Candidate], reached: f64) -> bool {
        let promised = least(self.within_cap(candidates).map(|candidate| self.fitting.promise(candidate)));
        reached.min(self.to_beat()) > promised + DISAPPOINTING
    }

    fn to_beat(&self) -> f64 {
        self.input - LEAST_GAIN
    }

    fn within_cap<'c>(&self, candidates: &'c [Candidate]) -> impl Iterator<Item = &'c Candidate> {
        candidates.iter().filter(|candidate| candidate.reversed <= self.cap)
    }
}

fn least(costs: impl Iterator<Item = f64>) -> f64 {
    costs.fold(f64::INFINITY, f64::min)
}
