//! dot has the last word: it draws the most promising candidates, while any can still win what its drawing costs.
//!
//! Work is counted in nodes and dummies to be placed, never by a clock, so the result is repeatable.

mod polish;
#[cfg(test)]
mod tests;

pub use polish::polished;

use super::candidate::Candidate;
use super::examine::Examiner;
use super::subject::Subject;
use super::trial::{Flaw, Trial};

pub struct Chooser<'a> {
    examiner: Examiner<'a>,
    queue: Vec<Candidate>,
    pub trials: Vec<Trial>,
    /// The work so far, as a share of the budget.
    spent: f64,
}

/// A drawing can cost this much less than expected, if no candidate like it has been drawn. A retry holds
/// fewer surprises.
const LUCK: f64 = 0.4;
const RETRY_LUCK: f64 = 0.2;
/// The usual estrangement of a first drawing.
const ESTRANGEMENT: f64 = 0.1;
/// However often its like has broken a rule, a candidate keeps some chance.
const MOST_RISK: f64 = 0.65;
/// What a drawing has to promise once the budget is spent. That grows with the square of the work.
const TOLL: f64 = 0.15;
/// Where the input is no answer, any that is may cost this much more.
const ANY_ANSWER: f64 = 20.0;
/// The budget is this many times the work for the input, with dot's start.
const BUDGET: f64 = 5.0;
const START_WORK: f64 = 300.0;

impl<'a> Chooser<'a> {
    pub fn new(examiner: Examiner<'a>) -> Self {
        Self { examiner, queue: Vec::new(), trials: Vec::new(), spent: 0.0 }
    }

    /// Adds candidates, and draws while one may cost less than both `bar` and the best so far.
    pub fn consider(&mut self, candidates: Vec<Candidate>, bar: f64) {
        self.queue.extend(candidates);
        loop {
            let to_beat = self.cost_to_beat().min(bar).min(self.examiner.subject.input_cost() + ANY_ANSWER);
            let mut queue = std::mem::take(&mut self.queue);
            let batch = self.examiner.examine(&self.trials, |batch| {
                let worths = queue.iter().map(|candidate| self.worth(candidate, to_beat, batch)).enumerate();
                let (index, _) = worths.min_by(|a, b| b.1.total_cmp(&a.1)).filter(|&(_, worth)| worth > 0.0)?;
                Some(queue.remove(index))
            });
            self.queue = queue;
            if batch.is_empty() {
                return;
            }
            for trial in batch {
                self.spent += share_of_budget(self.examiner.subject, &trial.candidate);
                self.queue.extend(self.examiner.retries(&trial));
                self.trials.push(trial);
            }
        }
    }

    pub fn winner(&self) -> Option<&Trial> {
        let costs = self.trials.iter().filter_map(|trial| Some((trial, rank(trial)?)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(trial, _)| trial)
    }

    pub fn cost_to_beat(&self) -> f64 {
        self.winner().and_then(rank).unwrap_or_else(|| self.examiner.subject.cost_to_beat())
    }

    /// What drawing it may gain, less the price of that. `batch` is about to be drawn.
    fn worth(&self, candidate: &Candidate, to_beat: f64, batch: &[Trial]) -> f64 {
        let likeness = |trial: &Trial| trial.candidate.likeness(candidate);
        // A drawing that only needs more room has shown what it is worth.
        let is_repair = (self.trials.iter())
            .any(|trial| trial.flaw == Some(Flaw::Overflow) && trial.candidate.picture_likeness(candidate) >= 1.0);
        // Alike estimates err alike. Those of a retry have been corrected already.
        let is_peer = |trial: &&Trial| !is_repair && (trial.candidate.retries > 0) == (candidate.retries > 0);
        let peers = self.trials.iter().filter(is_peer);
        let error = mean(peers.filter_map(|trial| Some((trial.judged?.cost - trial.candidate.cost, likeness(trial)))));
        let risk = mean(self.trials.iter().map(|trial| match trial.flaw {
            Some(Flaw::Misleading(_)) => (1.0, likeness(trial)),
            Some(Flaw::Cramped(_) | Flaw::Fault(_)) => (1.0, trial.candidate.picture_likeness(candidate)),
            Some(Flaw::Overflow) | None => (0.0, trial.candidate.picture_likeness(candidate)),
        }));
        let known = |trial: &Trial| likeness(trial) * trial.candidate.look.likeness(&candidate.look).sqrt();
        let novelty = 1.0 - self.trials.iter().chain(batch).map(known).fold(0.0, f64::max);
        let luck = novelty * if candidate.retries > 0 { RETRY_LUCK } else { LUCK };
        let spent = if is_repair || self.is_fallback(candidate, batch) { 0.0 } else { self.spent }
            + share_of_budget(self.examiner.subject, candidate);
        (1.0 - risk.min(MOST_RISK)) * (to_beat - self.expected_rank(candidate) - error + luck) - TOLL * spent * spent
    }

    /// However much has been spent, an order of dot's choice gets one drawing. If all has failed, it gets another, and
    /// dot's own layers get one.
    fn is_fallback(&self, candidate: &Candidate, batch: &[Trial]) -> bool {
        let is_among_first = |count: usize, has: fn(&Candidate) -> bool| {
            has(candidate) && self.trials.iter().chain(batch).filter(|trial| has(&trial.candidate)).count() < count
        };
        let all_failed = usize::from(self.winner().is_none());
        is_among_first(all_failed, |one| !one.measures.is_rearranged)
            || is_among_first(1 + all_failed, |one| !one.look.held && one.measures.is_rearranged)
    }

    fn expected_rank(&self, Candidate { cost, handicap, look, measures, arrangement, retries, .. }: &Candidate) -> f64 {
        let may_stray = self.examiner.subject.stays_near_dot() && !measures.is_folded && !arrangement.is_stacked;
        let estrangement = match retries {
            0 if may_stray => ESTRANGEMENT,
            _ if look.held => 0.0,
            _ => measures.estrangement(),
        };
        cost + handicap + estrangement
    }
}

/// What drawings are chosen by. A fresh fit remembers nothing, so it is as steady as it stays near dot's own drawing.
fn rank(trial: &Trial) -> Option<f64> {
    trial.success().map(|judged| judged.cost + judged.measures.estrangement() + trial.candidate.handicap)
}

/// Of values with weights. It stays near 0 while those are small.
fn mean(values: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, total) = values.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    sum / (total + 0.7)
}

pub fn share_of_budget(subject: &Subject, candidate: &Candidate) -> f64 {
    // Setting a line of text takes dot about as long as placing one and a half nodes, and placing grows with the square.
    let text = subject.reference.drawing.map_or(0.0, |plain| 1.5 * plain.texts.len() as f64);
    let work = |layout_size: f64| 30.0 + text + layout_size + layout_size * layout_size / 600.0;
    // dot's order of clusters makes estimates less sure, and `--restyle` has more to try.
    let more = 1.0 + f64::from(subject.wiring.has_clusters()) + f64::from(subject.settings.restyle);
    let budget = BUDGET * more * subject.settings.effort * (START_WORK + work(subject.input.layout_size));
    work(candidate.measures.layout_size) / budget
}
