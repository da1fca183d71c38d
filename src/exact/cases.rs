//! Proof by cases. The layerings that would beat the incumbent fall into a few regions, each a set of
//! integer limits; the incumbent is optimal once the branch and bound finds every region empty.
//!
//! With the default weights there are three: a smaller frame; the same frame with fewer reversed
//! arcs; and the same frame and reversals with less length.

use super::region::Region;
use super::state::SolverState;
use crate::layering::{Metrics, UNLIMITED};

/// A region, and the least objective value of the layerings that it is there to cover.
pub struct Case {
    pub region: Region,
    pub floor: f64,
    /// It stands for several, and also holds layerings that would not beat the incumbent.
    pub is_joined: bool,
}

/// With more cases than this, one weighted model on HiGHS is the better way.
const MOST_CASES: usize = 3000;

/// By rising floor; `None` if there are too many.
pub fn open_cases(state: &SolverState) -> Option<Vec<Case>> {
    let (task, bounds) = (state.task, &state.bounds);
    let objective = &task.objective;
    let anything_in = |frame| Case {
        region: Region { frame, reversed: task.max_reversed, length: UNLIMITED },
        floor: objective.size_cost(bounds.size) + objective.arc_cost(bounds.reversed, bounds.length),
        is_joined: false,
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
            largest.push(Case { region: around, ..*case });
        }
    }
    Some(joined(largest, state))
}

/// The steps of a staircase tend to be empty for one and the same reason. So neighbours become one region
/// around them all, for as long as that holds no layering that is known.
fn joined(cases: Vec<Case>, state: &SolverState) -> Vec<Case> {
    let incumbent = state.incumbent().map(|(layering, _)| Region::around(&state.task.instance, layering));
    let may_be_empty = |region: &Region| !state.witnesses.iter().chain(&incumbent).any(|known| region.contains(known));
    let mut joined: Vec<Case> = Vec::new();
    for case in cases {
        let alike = joined.iter_mut().rfind(|last| last.region.reversed == case.region.reversed);
        match alike.map(|last| (last.region.hull(&case.region), last)) {
            Some((region, last)) if may_be_empty(&region) => *last = Case { region, is_joined: true, ..*last },
            _ => joined.push(case),
        }
    }
    joined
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
            is_joined: false,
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
