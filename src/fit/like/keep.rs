//! Has dot draw variants of the earlier picture, and ties the nodes that it puts out of order.

use super::movement::Movement;
use crate::dot::NodeId;
use crate::fit::candidate::Candidate;
use crate::fit::choose::{BATCH, share_of_budget};
use crate::fit::earlier::Earlier;
use crate::fit::examine::Examiner;
use crate::fit::plan::tie;
use crate::fit::trial::Trial;
use indexmap::IndexMap;
use std::collections::VecDeque;

pub struct Keeper<'a> {
    examiner: Examiner<'a>,
    earlier: &'a Earlier<'a>,
    variants: VecDeque<Candidate>,
    /// Each with what the drawing cost that it is to mend.
    repairs: Vec<(f64, Candidate)>,
    pub trials: Vec<Trial>,
    best: Option<Kept>,
    /// A drawing has shown all that the earlier picture does, so the graph may not have been edited at all.
    pub looks_unedited: bool,
    spent: f64,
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

impl Kept {
    fn total(&self) -> f64 {
        self.cost + self.movement.cost()
    }
}

impl<'a> Keeper<'a> {
    pub fn new(examiner: Examiner<'a>, earlier: &'a Earlier<'a>) -> Self {
        let (subject, plain) = (examiner.subject, examiner.plain.picture.as_deref());
        let movement = Movement::new(earlier, plain).filter(|_| subject.input_competes && earlier.axis == subject.axis);
        let best = movement.map(|movement| Kept { trial: None, cost: subject.input_cost(), movement });
        let looks_unedited = earlier.picture.zip(plain).is_some_and(|(before, now)| before.shows_the_same(now));
        let (variants, repairs, trials) = Default::default();
        Self { examiner, earlier, variants, repairs, trials, best, looks_unedited, spent: 0.0 }
    }

    /// Draws until a picture is as near to the earlier one as can be wished, or the budget is spent.
    pub fn consider(&mut self, variants: impl FnOnce() -> Vec<Candidate>) -> Option<Kept> {
        if !self.is_settled() {
            self.variants.extend(variants());
        }
        while !self.is_settled() && self.spent < 1.0 {
            let mut batch = Vec::new();
            while batch.len() < BATCH {
                let Some(next) = self.next(batch.is_empty()) else { break };
                batch.extend(self.examiner.prepare(next, self.trials.iter().chain(&batch)));
            }
            if batch.is_empty() {
                break;
            }
            self.examiner.examine(batch).into_iter().for_each(|trial| self.record(trial));
        }
        self.best.clone()
    }

    fn is_settled(&self) -> bool {
        let is_near = |movement: &Movement| movement.is_none || !self.looks_unedited && movement.is_slight();
        self.best.as_ref().is_some_and(|best| is_near(&best.movement) && (best.trial.is_some() || self.is_plain(best)))
    }

    /// Whether the input stands for the earlier picture, because that had dot's own look too.
    fn is_plain(&self, input: &Kept) -> bool {
        input.movement.is_none || !self.trials.is_empty()
    }

    /// A batch has a repair and a variant. Only a variant can be the earlier picture itself.
    fn next(&mut self, is_first: bool) -> Option<Candidate> {
        self.repairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let wants_variant = !is_first || self.looks_unedited && self.spent < 0.7;
        let variant = wants_variant.then(|| self.variants.pop_front()).flatten();
        variant.or_else(|| Some(self.repairs.pop()?.1)).or_else(|| self.variants.pop_front())
    }

    fn record(&mut self, trial: Trial) {
        self.spent += share_of_budget(self.examiner.subject, &trial.candidate);
        let picture = trial.picture.as_deref();
        self.looks_unedited |= self.earlier.picture.zip(picture).is_some_and(|(was, is)| was.shows_the_same(is));
        let cost = trial.judged.map_or(trial.candidate.cost, |judged| judged.cost);
        let movement = Movement::new(self.earlier, picture).unwrap_or_default();
        let kept = Kept { trial: Some(trial.clone()), cost, movement };
        let urgency = kept.total() + FLAWED * f64::from(trial.flaw.is_some());
        let retries = if trial.flaw.is_some() { self.examiner.retries(&trial) } else { Vec::new() };
        let repairs = self.tied(&trial.candidate, &kept.movement).into_iter().chain(retries);
        self.repairs.extend(repairs.rev().map(|repair| (urgency, repair)).collect::<Vec<_>>());
        let is_sound = trial.flaw.is_none() && picture.is_some();
        if is_sound && self.best.as_ref().is_none_or(|best| kept.total() < best.total()) {
            self.best = Some(kept);
        }
        self.trials.push(trial);
    }

    /// The candidate with ties along the layers that are out of order, and with ties along all.
    fn tied(&self, candidate: &Candidate, movement: &Movement) -> Vec<Candidate> {
        let subject = self.examiner.subject;
        let layer = |node: NodeId| candidate.arrangement.layering[subject.translation.vertex_of[node]];
        // A tie holds only within a cluster, and none may touch a record.
        let mut rows = IndexMap::<_, Vec<_>>::new();
        for (node, _) in self.earlier.known().filter(|&(node, _)| !subject.graph.is_record(node)) {
            rows.entry((layer(node), subject.translation.clusters.of_node[node])).or_default().push(node);
        }
        let across = |node: NodeId| self.earlier.across(node).unwrap_or_default();
        rows.values_mut().for_each(|row| row.sort_by(|&a, &b| across(a).total_cmp(&across(b))));
        let along = |is_tied: &dyn Fn(&[NodeId; 2]) -> bool| {
            let pairs = rows.values().flat_map(|row| row.windows(2)).map(|pair| [pair[0], pair[1]]).filter(is_tied);
            let mut tied = candidate.clone();
            tied.arrangement.ties.extend(pairs.map(|pair| tie(subject, &candidate.look, pair)));
            tied
        };
        if movement.swapped.is_empty() {
            return Vec::new();
        }
        vec![along(&|_| true), along(&|pair| movement.swapped.contains(pair))]
    }
}
