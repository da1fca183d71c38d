//! Proof by cases. The layerings that would beat the incumbent fall into a few regions, each a set of
//! integer limits; the incumbent is optimal once the branch and bound finds every region empty.
//!
//! With the default weights there are three: a smaller frame; the same frame with fewer reversed
//! arcs; and the same frame and reversals with less length.

use super::branch::{Explorer, Verdict};
use super::region::Region;
use super::state::SolverState;
use crate::layering::{Metrics, UNLIMITED};
use crate::parallel;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// A region, and the least objective value of the layerings that it is there to cover.
struct Case {
    region: Region,
    floor: f64,
}

/// With more cases than this, one weighted model on HiGHS is the better way.
const MOST_CASES: usize = 3000;

/// How a try at a proof ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// The incumbent is optimal or, if there is none, no layering exists.
    Complete,
    /// A better layering turned up, and is the new incumbent.
    Improved,
    /// The budget ran out, or the task is beyond the branch and bound.
    Unfinished,
}

pub struct Prover {
    /// Nodes of the branch and bound for one region. No region is begun once 1.5 times that is spent.
    pub steps: u64,
    pub threads: usize,
    pub deadline: Option<Instant>,
}

impl Prover {
    /// Whether the branch and bound is likely to be quicker than HiGHS.
    #[cfg(feature = "highs")]
    pub fn suits(task: &crate::layering::Task) -> bool {
        Explorer::new(&task.instance).is_some_and(|explorer| explorer.is_sharp(task.max_layers as usize))
    }

    /// Works on the open regions until all are empty, the budget is spent, or a better layering turns up.
    pub fn prove(&self, state: &mut SolverState) -> Proof {
        let Some(explorer) = Explorer::new(&state.task.instance) else { return Proof::Unfinished };
        let Some(cases) = open_cases(state) else { return Proof::Unfinished };
        // Threads run ahead through the cases, but results are used only up to the first layering found,
        // or the first case that begins after the budget is spent: just what one thread would have seen.
        let first_found = AtomicUsize::new(usize::MAX);
        let costs: Vec<_> = cases.iter().map(|_| AtomicU64::new(0)).collect();
        let is_too_late =
            |index: usize| costs[..index].iter().map(|cost| cost.load(Relaxed)).sum::<u64>() > self.steps / 2 * 3;
        let verdicts = parallel::map(self.threads, &cases, |index, case| {
            let stop = || {
                first_found.load(Relaxed) < index
                    || is_too_late(index)
                    || self.deadline.is_some_and(|end| Instant::now() >= end)
            };
            let (verdict, cost) =
                if stop() { (Verdict::Unknown, 0) } else { explorer.explore(case.region, self.steps, &stop) };
            costs[index].store(cost, Relaxed);
            if matches!(verdict, Verdict::Found(_)) {
                first_found.fetch_min(index, Relaxed);
            }
            verdict
        });
        let mut all_empty = true;
        for (index, (case, verdict)) in cases.iter().zip(verdicts).enumerate() {
            if all_empty {
                state.raise_bound(case.floor);
            }
            match verdict {
                _ if is_too_late(index) => return Proof::Unfinished,
                Verdict::Empty => state.refute(case.region),
                Verdict::Found(layering) => {
                    return if state.offer(layering) { Proof::Improved } else { Proof::Unfinished };
                }
                Verdict::Unknown => all_empty = false,
            }
        }
        if !all_empty {
            return Proof::Unfinished;
        }
        state.mark_proven();
        Proof::Complete
    }
}

/// By rising floor; `None` if there are too many.
fn open_cases(state: &SolverState) -> Option<Vec<Case>> {
    let (task, bounds) = (state.task, &state.bounds);
    let objective = &task.objective;
    let anything_in = |frame| Case {
        region: Region { frame, reversed: task.max_reversed, length: UNLIMITED },
        floor: objective.size_cost(bounds.size) + objective.arc_cost(bounds.reversed, bounds.length),
    };
    let mut cases = Vec::new();
    match state.incumbent() {
        None => cases.push(anything_in(task.whole_frame())),
        Some((_, best)) if objective.size_first => {
            cases.push(anything_in(task.frame_below(objective.size(best))));
            cases.extend(staircase(state, objective.size(best), best).take(MOST_CASES));
        }
        Some((_, best)) => {
            let affordable = |&size: &f64| objective.would_beat(size, bounds.reversed, bounds.length, best);
            let sizes = task.sizes_from(bounds.size).take_while(affordable);
            cases.extend(sizes.flat_map(|size| staircase(state, size, best)).take(MOST_CASES));
        }
    }
    if cases.len() >= MOST_CASES {
        return None;
    }
    cases.retain(|case| !state.is_empty(&case.region));
    cases.sort_by(|a, b| a.floor.total_cmp(&b.floor));
    let mut largest: Vec<Case> = Vec::new();
    for case in &cases {
        let around = cases
            .iter()
            .map(|other| other.region)
            .fold(case.region, |outer, other| if other.contains(&outer) { other } else { outer });
        if !largest.iter().any(|kept| kept.region.contains(&case.region)) {
            largest.push(Case { region: around, floor: case.floor });
        }
    }
    Some(largest)
}

/// For layerings of this size: from the most reversed arcs that could still beat `best` down, the
/// greatest length that would.
fn staircase<'a>(state: &'a SolverState, size: f64, best: &'a Metrics) -> impl Iterator<Item = Case> + 'a {
    let (task, bounds) = (state.task, &state.bounds);
    let (objective, frame) = (&task.objective, task.frame(size));
    let most_reversed = task.instance.total(|arc| arc.count);
    let longest = (task.instance.total(|arc| arc.weight) * i64::from(frame.layers - 1)).max(bounds.length);
    let beats = move |reversed, length| objective.would_beat(size, reversed, length, best);
    let mut shortest = bounds.length;
    std::iter::from_fn(move || {
        let reversed = last_true(bounds.reversed, most_reversed.min(task.max_reversed), |reversed| {
            shortest <= longest && beats(reversed, shortest)
        })?;
        let length = last_true(shortest, longest, |length| beats(reversed, length))?;
        shortest = length + 1;
        // Fewer reversed arcs belong to the next step, if there is one.
        let next = last_true(bounds.reversed, reversed, |fewer| shortest <= longest && beats(fewer, shortest));
        let floor = objective.size_cost(size)
            + objective.arc_cost(next.map_or(bounds.reversed, |fewer| fewer + 1), bounds.length);
        let limit = |value, most| if value >= most { UNLIMITED } else { value };
        Some(Case {
            region: Region { frame, reversed: limit(reversed, most_reversed), length: limit(length, longest) },
            floor,
        })
    })
}

/// The last number in `low..=high` for which `holds`, given that it holds up to some point only.
fn last_true(mut low: i64, mut high: i64, holds: impl Fn(i64) -> bool) -> Option<i64> {
    if low > high || !holds(low) {
        return None;
    }
    while low < high {
        let middle = high - (high - low) / 2;
        if holds(middle) { low = middle } else { high = middle - 1 }
    }
    Some(low)
}
