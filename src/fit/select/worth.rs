//! Which candidate to draw next: the one whose expected gain most exceeds the price of its drawing.

use super::{Budget, Selector};
use crate::fit::candidate::{Candidate, Flaw, Trial};
use crate::fit::score::when;

/// A drawing can cost this much less than expected, if no candidate like it has been drawn. A retry holds
/// fewer surprises.
const OPTIMISM: f64 = 0.4;
const RETRY_OPTIMISM: f64 = 0.2;
/// How likely a flaw is to come again in a drawing of nearly the same candidate.
const REPETITION: f64 = 0.5;
/// What a drawing has to promise once the budget is spent. That grows with the square of the work.
const DRAWING_COST: f64 = 0.15;
/// Where the input is no answer, any that is may cost this much more.
const ANY_ANSWER: f64 = 20.0;
/// A mean over drawings stays near 0 until they are as alike as this in all.
const PRIOR: f64 = 0.7;

impl Selector<'_> {
    /// Its place in the queue. `batch` is about to be drawn, and the share `spent` of the budget is gone.
    pub(super) fn most_worth(&self, batch: &[Trial], budget: Budget, spent: f64) -> Option<usize> {
        let to_beat = self.rank_to_beat().min(self.model.scorer.baseline_cost() + ANY_ANSWER);
        // A second drawing runs beside the first, and so adds little to the time.
        let (to_beat, spent) = match batch {
            [] => (to_beat.min(budget.bar + self.penalty(f64::INFINITY)), spent),
            _ => (to_beat, 0.5 * spent),
        };
        let worth = |candidate: &Candidate| {
            let distance = candidate.distance.map_or(f64::INFINITY, |distance| distance.max(f64::EPSILON));
            let gain = to_beat - candidate.cost - self.error(candidate) - self.penalty(distance);
            let (chance, share) = (self.chance(candidate), budget.share(self.model, candidate));
            let worth = chance * (gain + self.optimism(candidate, batch)) - DRAWING_COST * (spent + share).powi(2);
            if candidate.is_reserved { worth.max(chance * gain) } else { worth }
        };
        let worths = self.queue.iter().map(worth).enumerate();
        worths.min_by(|a, b| b.1.total_cmp(&a.1)).filter(|&(_, worth)| worth > 0.0).map(|(index, _)| index)
    }

    /// By how much its estimate is likely to be too low: alike estimates err alike. Those of retries err otherwise.
    fn error(&self, candidate: &Candidate) -> f64 {
        let peers = self.trials.iter().filter(|trial| (trial.candidate.retries > 0) == (candidate.retries > 0));
        let error =
            |trial: &Trial| Some((trial.score?.cost - trial.candidate.cost, trial.candidate.likeness(candidate)));
        mean(peers.filter_map(error))
    }

    /// How likely its drawing is to be sound. Whether one misleads depends mostly on its layers, and whether it is
    /// cramped on its spacing.
    fn chance(&self, candidate: &Candidate) -> f64 {
        let (mut unrefuted, mut confirmed) = (1.0, 0.0);
        for Trial { candidate: drawn, flaw, .. } in &self.trials {
            let (by_layers, by_style) = (drawn.likeness(candidate), drawn.style.likeness(&candidate.style));
            match flaw {
                Some(Flaw::Misleading(_)) => unrefuted *= 1.0 - REPETITION * by_layers,
                Some(Flaw::Cramped(_) | Flaw::Fault(_)) => unrefuted *= 1.0 - REPETITION * by_layers.sqrt() * by_style,
                Some(Flaw::Overflow) | None => confirmed = f64::max(confirmed, by_layers * by_style),
            }
        }
        f64::max(unrefuted, confirmed)
    }

    /// The less it is like all that has been drawn, the more it may surprise. A known picture is not given up on a hope.
    fn optimism(&self, candidate: &Candidate, batch: &[Trial]) -> f64 {
        let is_kept = self.best().map_or(self.baseline_distance, |best| best.distance) < self.penalty(f64::INFINITY);
        let likeness = |trial: &Trial| {
            trial.candidate.likeness(candidate) * trial.candidate.style.likeness(&candidate.style).sqrt()
        };
        let novelty = 1.0 - self.trials.iter().chain(batch).map(likeness).fold(0.0, f64::max);
        let most = if candidate.retries > 0 { RETRY_OPTIMISM } else { OPTIMISM };
        when(candidate.keeps_previous() || !is_kept, novelty * most)
    }
}

/// Of values with weights.
fn mean(values: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, total) = values.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    sum / (total + PRIOR)
}
