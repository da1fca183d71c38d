//! Has dot draw variants of the earlier picture, and ties the nodes that it puts out of order.

use super::agenda::{Agenda, Mends};
use super::movement::Movement;
use super::order::Order;
use crate::fit::candidate::Candidate;
use crate::fit::choose::share_of_budget;
use crate::fit::earlier::Earlier;
use crate::fit::examine::{BATCH, Examiner};
use crate::fit::trial::{Flaw, Trial};

pub struct Keeper<'a> {
    examiner: Examiner<'a>,
    earlier: &'a Earlier<'a>,
    agenda: Agenda,
    pub trials: Vec<Trial>,
    best: Option<Kept>,
    spent: f64,
    budget: f64,
}

/// A picture that may be written.
#[derive(Clone)]
pub struct Kept {
    /// `None` for the input itself.
    pub trial: Option<Trial>,
    pub cost: f64,
    pub movement: Movement,
}

/// A drawing that breaks a rule is mended after those that cost up to this much more.
const FLAWED: f64 = 0.1;
/// If the first drawing costs so much more than expected, its ties may be to blame.
const STRAINED: f64 = 0.05;

/// Nobody notices a movement that costs this little. So much more is borne once the budget is spent.
const SLIGHT: f64 = 0.04;
const PATIENCE: f64 = 0.15;
/// The share of the budget that goes to finding the very picture again, if the graph may be the same.
const SEEKING: f64 = 0.7;
/// What a rescue may take beyond the budget.
const RESCUING: f64 = 0.7;

impl Kept {
    fn total(&self) -> f64 {
        self.cost + self.movement.cost()
    }
}

impl<'a> Keeper<'a> {
    pub fn new(examiner: Examiner<'a>, earlier: &'a Earlier<'a>) -> Self {
        let (subject, plain) = (examiner.subject, examiner.plain.picture.as_ref());
        let movement = Movement::new(earlier, plain).filter(|_| subject.input_competes && earlier.axis == subject.axis);
        let best = movement.map(|movement| Kept { trial: None, cost: subject.input_cost(), movement });
        Self { examiner, earlier, agenda: Agenda::default(), trials: Vec::new(), best, spent: 0.0, budget: 1.0 }
    }

    /// For a picture that stands in for a fresh fit: only a new drawing will do, with this share of the budget.
    pub fn within(self, budget: f64) -> Self {
        Self { best: None, budget, ..self }
    }

    /// Draws until a picture is as near to the earlier one as can be wished, or the budget is spent.
    pub fn consider(&mut self, variants: impl FnOnce() -> Vec<Candidate>) -> Option<Kept> {
        if !self.is_settled() {
            self.agenda.variants.extend(variants());
        }
        while !self.is_settled() && self.spent < self.budget {
            // A batch has a repair and a variant. Only a variant can be the earlier picture itself.
            let seeks = self.spent < SEEKING && self.best.as_ref().is_some_and(|best| best.movement.looks_unedited);
            let batch = self.examiner.examine(&self.trials, |batch| self.agenda.next(seeks || !batch.is_empty()));
            if batch.is_empty() {
                break;
            }
            batch.into_iter().for_each(|trial| self.record(trial));
        }
        self.best.clone()
    }

    /// As `consider`. If every drawing has a flaw, a little more goes to the flaws alone: a fresh fit would take longer.
    pub fn insist(&mut self, variants: impl FnOnce() -> Vec<Candidate>) -> Option<Kept> {
        self.consider(variants);
        // A mended look cannot be the very picture that an unedited graph had.
        let is_edited =
            |trial: &Trial| Movement::new(self.earlier, trial.picture()).is_some_and(|one| !one.looks_unedited);
        if self.trials.iter().all(|trial| trial.flaw.is_some()) && self.trials.first().is_some_and(is_edited) {
            self.agenda.keep_only_rescues();
            self.budget += RESCUING;
        }
        self.consider(Vec::new)
    }

    /// The more has been drawn, the less is asked for. The input stands for a picture in another look only if that fails.
    fn is_settled(&self) -> bool {
        let Some(best @ Kept { movement, trial, .. }) = &self.best else { return false };
        let is_near = movement.cost() < SLIGHT + PATIENCE * self.spent
            && (movement.swapped.is_empty() || self.trials.len() > BATCH)
            // A flawed drawing that reads much better is nearer to what the earlier picture was.
            && !self.agenda.has_repair_below(best.total())
            && (trial.is_some() || !self.trials.is_empty());
        movement.is_none || is_near && !movement.looks_unedited
    }

    fn record(&mut self, trial: Trial) {
        self.spent += share_of_budget(self.examiner.subject, &trial.candidate);
        let picture = trial.picture();
        let cost = trial.judged.map_or(trial.candidate.cost, |judged| judged.cost);
        let movement = Movement::new(self.earlier, picture).unwrap_or_default();
        let kept = Kept { trial: Some(trial.clone()), cost, movement };
        let urgency = kept.total() + FLAWED * f64::from(trial.flaw.is_some());
        let retries = if trial.flaw.is_some() { self.examiner.retries(&trial) } else { Vec::new() };
        let order = Order::new(self.examiner.subject, self.earlier, &trial.candidate.arrangement);
        // Without more room, each repair of the order would overflow again.
        let is_roomier =
            |retry: &&Candidate| retry.look.compressed && retry.look.enclosed == trial.candidate.look.enclosed;
        let roomier = retries.iter().find(is_roomier).filter(|_| trial.flaw == Some(Flaw::Overflow)).cloned();
        let ordered = order.repairs(roomier.as_ref().unwrap_or(&trial.candidate), &kept.movement);
        self.agenda.add(urgency, Mends::Flaw, retries.into_iter().rev());
        self.agenda.add(urgency, Mends::Order, roomier.into_iter().chain(ordered).rev());
        let strain = cost - trial.candidate.cost;
        if strain > STRAINED && self.trials.is_empty() {
            self.agenda.add(urgency - strain, Mends::Order, order.loosened(&trial.candidate));
        }
        let is_sound = trial.flaw.is_none() && picture.is_some();
        if is_sound && self.best.as_ref().is_none_or(|best| kept.total() < best.total()) {
            self.best = Some(kept);
        }
        self.trials.push(trial);
    }
}
