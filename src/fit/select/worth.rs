//! Which candidate to draw next: the one whose expected gain most exceeds the price of its drawing.
//!
//! Work is counted in nodes and dummies, never by a clock, so the result is repeatable.

use super::Selector;
use crate::fit::candidate::{Candidate, Flaw, Trial};
use crate::fit::score::when;
use crate::layering::{Layering, layer_count};

/// A first drawing can cost this much less than expected, if no candidate like it has been drawn.
const OPTIMISM: f64 = 0.2;
/// How likely a flaw is to come again in a drawing of nearly the same candidate.
const REPETITION: f64 = 0.5;
/// What a drawing has to promise once the budget is spent. That grows with the square of the work.
const DRAWING_COST: f64 = 0.15;
/// Where the input is no answer, any that is may cost this much more.
const ANY_ANSWER: f64 = 20.0;
/// The weight of an error of 0 in each mean of errors, so that one unlike drawing changes little.
const PRIOR: f64 = 0.7;

/// The budget is this many times the work for the input, with dot's start.
const BUDGET: f64 = 5.0;
/// While nothing has beaten the input, or has reached `--min-text`, work counts for this share only.
const WITHOUT_A_WINNER: f64 = 0.5;
/// What starting dot takes, what any drawing does, and what a line of text does, in nodes placed.
const START_WORK: f64 = 300.0;
const DRAWING_WORK: f64 = 30.0;
const LINE_WORK: f64 = 1.5;
/// At so many nodes and dummies, the part of dot's time that grows with their square is as large as the rest.
const QUADRATIC: f64 = 600.0;
/// That part is smaller where a layer has fewer of them than this.
const WIDE_LAYER: f64 = 10.0;

impl Selector<'_> {
    /// The place in the queue of the candidate to draw next, if any is worth it. `batch` is about to be drawn, and the share `spent` of the budget is gone.
    pub(super) fn most_worth(&self, batch: &[Trial], spent: f64) -> Option<usize> {
        let to_beat = self.rank_to_beat().min(self.model.scorer.baseline_cost() + ANY_ANSWER);
        let is_limited = self.model.input.settings.aim.is_limit;
        let has_answer = if is_limited { self.is_large_enough() } else { self.best().is_some() };
        // A second drawing runs beside the first, and so adds no time.
        let spent = when(batch.is_empty(), spent) * if has_answer { 1.0 } else { WITHOUT_A_WINNER };
        let worth = |candidate: &Candidate| {
            let distance = candidate.distance.map_or(f64::INFINITY, |distance| distance.max(f64::EPSILON));
            let promise = to_beat - candidate.cost - self.penalty(distance);
            let gain = promise - self.error(candidate);
            let (chance, spent) = (self.chance(candidate), spent + self.share_of_budget(candidate));
            let worth = chance * (gain + self.optimism(candidate, batch)) - DRAWING_COST * spent * spent;
            if candidate.is_reserved { worth.max(chance * promise) } else { worth }
        };
        let worths = self.queue.iter().map(worth).enumerate();
        worths.min_by(|a, b| b.1.total_cmp(&a.1)).filter(|&(_, worth)| worth > 0.0).map(|(index, _)| index)
    }

    pub(super) fn share_of_budget(&self, candidate: &Candidate) -> f64 {
        let input = self.model.input;
        let work = |size: f64, layering: &Layering| {
            let wideness = (size / f64::from(layer_count(layering)) / WIDE_LAYER).min(1.0);
            DRAWING_WORK + LINE_WORK * self.baseline.texts.len() as f64 + size + wideness * size * size / QUADRATIC
        };
        let budget = START_WORK + work(self.model.scorer.baseline.layout_size, &input.baseline.layering);
        work(candidate.measures.layout_size, &candidate.arrangement.layering)
            / (BUDGET * input.settings.effort * budget)
    }

    /// By how much its estimate is likely to be too low: alike estimates err alike. Those of retries err otherwise.
    fn error(&self, candidate: &Candidate) -> f64 {
        let peers = self.trials.iter().filter(|trial| (trial.candidate.retries > 0) == (candidate.retries > 0));
        // How dot orders and spreads clusters says little about other layers.
        let power = if self.model.input.wiring.has_clusters() { 2 } else { 1 };
        let error = |Trial { candidate: drawn, score, .. }: &Trial| {
            Some((score.as_ref()?.cost - drawn.cost, drawn.likeness(candidate).powi(power)))
        };
        mean(peers.filter_map(error))
    }

    /// How likely its drawing is to be one that may win. Whether one misleads depends mostly on its layers, and whether it is
    /// cramped on its spacing.
    fn chance(&self, candidate: &Candidate) -> f64 {
        let (mut unrefuted, mut confirmed) = (1.0, 0.0);
        for Trial { candidate: drawn, flaw, score, .. } in &self.trials {
            // It costs less than the input, and yet the verdict is against it.
            let is_vetoed =
                score.is_some_and(|score| !score.is_better && score.cost < self.model.scorer.cost_to_beat());
            let (by_layers, by_style) = (drawn.likeness(candidate), drawn.style.likeness(&candidate.style));
            match flaw {
                Some(Flaw::Misleading(_)) => unrefuted *= 1.0 - REPETITION * by_layers,
                Some(Flaw::Cramped(_) | Flaw::Fault(_)) => unrefuted *= 1.0 - REPETITION * by_layers.sqrt() * by_style,
                _ if is_vetoed && !drawn.keeps_previous() => unrefuted *= 1.0 - REPETITION * by_layers,
                Some(Flaw::Overflow) | None => confirmed = f64::max(confirmed, by_layers * by_style),
            }
        }
        f64::max(unrefuted, confirmed)
    }

    /// The less it is like all that has been drawn, the more it may surprise. While the previous picture is kept, a fresh
    /// candidate gets no such credit.
    fn optimism(&self, candidate: &Candidate, batch: &[Trial]) -> f64 {
        let is_kept = self.best().map_or(self.baseline_distance, |best| best.distance) < self.penalty(f64::INFINITY);
        let likeness = |trial: &Trial| {
            trial.candidate.likeness(candidate) * trial.candidate.style.likeness(&candidate.style).sqrt()
        };
        let novelty = 1.0 - self.trials.iter().chain(batch).map(likeness).fold(0.0, f64::max);
        when(candidate.retries == 0 && (candidate.keeps_previous() || !is_kept), novelty * OPTIMISM)
    }
}

/// Of values with weights.
fn mean(values: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, total) = values.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    sum / (total + PRIOR)
}
