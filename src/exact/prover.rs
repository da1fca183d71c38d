//! Has the branch and bound work through the open cases, on several threads and within a budget.

use super::branch::{Attempt, Verdict};
use super::cases::{Case, open_cases};
use super::region::Region;
use super::state::SolverState;
use crate::parallel;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// How a try at a proof ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// The incumbent is optimal or, if there is none, no layering exists.
    Complete,
    /// A better layering turned up, and is the new incumbent.
    Improved,
    /// The budget ran out.
    Unfinished,
    /// What is left is beyond the branch and bound.
    OutOfReach,
}

pub struct Prover {
    /// Steps of the branch and bound for one region. No region is begun once 1.5 times that is spent.
    pub steps: u64,
    pub threads: usize,
    pub deadline: Option<Instant>,
}

/// What the work on one case came to.
struct Outcome {
    verdict: Verdict,
    /// `None` if the case is beyond the branch and bound.
    attempt: Option<Attempt>,
    steps: u64,
}

impl Prover {
    /// Works on the open regions until all are empty, the budget is spent, or a better layering turns up.
    pub fn prove(&self, state: &mut SolverState) -> Proof {
        let mut steps = self.steps;
        'anew: while steps > 0 {
            let Some(cases) = open_cases(state) else { return Proof::OutOfReach };
            let outcomes = self.explore(state, &cases, steps);
            let mut proof = if outcomes.len() < cases.len() { Proof::Unfinished } else { Proof::Complete };
            let mut all_empty = true;
            state.attempts.retain(|attempt| cases.iter().any(|case| attempt.region().contains(&case.region)));
            for (case, outcome) in cases.iter().zip(outcomes) {
                if all_empty {
                    state.raise_bound(case.floor);
                }
                all_empty &= outcome.verdict == Verdict::Empty;
                steps = steps.saturating_sub(outcome.steps);
                state.attempts.retain(|attempt| attempt.region() != case.region);
                match (outcome.verdict, outcome.attempt) {
                    (Verdict::Empty, _) => state.refute(case.region),
                    (Verdict::Unknown, None) if proof == Proof::Complete => proof = Proof::OutOfReach,
                    (Verdict::Unknown, None) => {}
                    (Verdict::Unknown, attempt) => {
                        state.attempts.extend(attempt);
                        proof = Proof::Unfinished;
                    }
                    (Verdict::Found(layering), attempt) => {
                        state.attempts.extend(attempt);
                        state.witnesses.push(Region::around(&state.task.instance, &layering));
                        match state.offer(layering) {
                            true => return Proof::Improved,
                            false if case.is_joined => continue 'anew,
                            false => return Proof::OutOfReach,
                        }
                    }
                }
            }
            if proof == Proof::Complete {
                state.mark_proven();
            }
            return proof;
        }
        Proof::Unfinished
    }

    /// Threads run ahead through the cases, but outcomes are kept only up to the first layering found, or
    /// the first case that begins after the budget is spent: just what one thread would have seen.
    fn explore(&self, state: &SolverState, cases: &[Case], steps: u64) -> Vec<Outcome> {
        let instance = &state.task.instance;
        let first_found = AtomicUsize::new(usize::MAX);
        let costs: Vec<_> = cases.iter().map(|_| AtomicU64::new(0)).collect();
        let is_needless = |index: usize| {
            first_found.load(Relaxed) < index
                || costs[..index].iter().map(|cost| cost.load(Relaxed)).sum::<u64>() > steps / 2 * 3
        };
        let outcomes = parallel::map(self.threads, cases, |index, case| {
            let stop = || is_needless(index) || self.deadline.is_some_and(|end| Instant::now() >= end);
            if stop() {
                return None;
            }
            if !Attempt::handles(instance, case.region) {
                return Some(Outcome { verdict: Verdict::Unknown, attempt: None, steps: 0 });
            }
            let mut attempt = Attempt::new(instance, case.region, &state.attempts);
            let (verdict, tally) = attempt.explore(instance, steps, &stop);
            costs[index].store(tally.steps, Relaxed);
            if matches!(verdict, Verdict::Found(_)) {
                first_found.fetch_min(index, Relaxed);
            }
            Some(Outcome { verdict, attempt: Some(attempt), steps: tally.steps })
        });
        outcomes.into_iter().enumerate().map_while(|(index, outcome)| outcome.filter(|_| !is_needless(index))).collect()
    }
}
