//! Picks the candidates that dot is to draw, by their size and never by a clock.

use super::arrangement::Candidate;
use super::fitting::Fitting;

/// The budget for drawing is in nodes and dummies to be placed. It is a few times what the input took, with
/// dot's start, but has a limit.
const BASE_BUDGET: f64 = 1200.0;
const TIMES_THE_INPUT: f64 = 3.7;
const MOST_BUDGET: f64 = 7500.0;
/// Where dot's order of the clusters makes estimates less sure, there is more; and each drawing starts dot.
const AMONG_CLUSTERS: f64 = 10_000.0;
const START_COST: f64 = 100.0;
/// The reserves' share of the budget.
const RESERVES: f64 = 0.4;
/// So many are drawn whatever the budget.
const FEWEST: usize = 2;
/// Estimates are seldom wrong by more than this: without clusters, and with them.
const HOPELESS: [f64; 2] = [0.3, 0.6];
/// What taking a candidate sets another back by: one of its strategy, one enclosed as it is, and one with its layers.
const SETBACKS: [f64; 3] = [0.04, 0.02, 0.1];
/// So many of the best may also be drawn the other way, enclosed or open.
const BOTH_WAYS: usize = 3;
/// A candidate that takes this much is dear.
const DEAR: f64 = 2400.0;

pub struct Shortlist {
    pub candidates: Vec<Candidate>,
    /// From here on they are reserves, for when the others break rules.
    pub reserves: usize,
}

/// The most promising come first, but each one taken sets back those that are like it.
/// None is taken that cannot be hoped to cost less than `bar`, or beyond this `share` of the budget.
///
/// The list is made without regard to `cap` and then sifted, so that a tighter cap draws nothing
/// that a looser one passed over, unless it has nothing as promising.
pub fn shortlist(fitting: &Fitting, candidates: &[Candidate], cap: i64, bar: f64, share: f64) -> Shortlist {
    let mut candidates = candidates.to_vec();
    candidates.sort_by(|a, b| fitting.promise(a).total_cmp(&fitting.promise(b)));
    let front = front(&candidates);
    // dot may fail on an enclosure, or untangle it badly.
    let second_ways: Vec<_> = candidates.iter().take(BOTH_WAYS).filter_map(|one| fitting.other_way(one)).collect();
    let alone = is_drawn_alone(fitting);
    let least = candidates.first().map_or(0.0, |best| fitting.promise(best));
    let most = bar.min(least + HOPELESS[usize::from(alone)]);
    let mut open: Vec<_> = candidates
        .iter()
        .chain(&second_ways)
        .map(|one| (fitting.promise(one), one))
        .filter(|one| one.0 < most)
        .collect();

    let own = drawing_cost(fitting.own_points) + text_cost(fitting);
    let budget = if alone { AMONG_CLUSTERS } else { (share * (BASE_BUDGET + TIMES_THE_INPUT * own)).min(MOST_BUDGET) };
    let (mut list, mut left) = (Vec::<Candidate>::new(), budget * fitting.settings.effort);
    while let Some(next) = (0..open.len()).min_by(|&a, &b| open[a].0.total_cmp(&open[b].0)) {
        let (_, candidate) = open.remove(next);
        let cost = drawing_cost(candidate.points) + text_cost(fitting) + if alone { START_COST } else { 0.0 };
        if !list.iter().any(|old| old.is_same(candidate)) && (cost < left || list.len() < FEWEST) {
            left -= cost;
            open.iter_mut().for_each(|(rank, other)| *rank += setback(candidate, other));
            list.push(candidate.clone());
        }
    }
    list.retain(|candidate| candidate.reversed <= cap);
    let best_within = front.iter().find(|candidate| candidate.reversed <= cap).cloned();
    list.extend(best_within.filter(|best| {
        fitting.promise(best) < bar && list.iter().all(|listed| fitting.promise(listed) > fitting.promise(best))
    }));
    let reserves = list.len();
    // The milder a change, the likelier it is to keep the rules.
    for candidate in front
        .into_iter()
        .chain(candidates)
        .filter(|candidate| candidate.reversed <= cap && fitting.promise(candidate) < bar)
    {
        let cost = drawing_cost(candidate.points) + text_cost(fitting) + START_COST;
        if !list.iter().any(|old| old.is_same(&candidate))
            && (cost < left + budget * RESERVES || list.len() < reserves + FEWEST)
        {
            left -= cost;
            list.push(candidate);
        }
    }
    Shortlist { candidates: list, reserves }
}

/// Alike candidates fail alike.
fn setback(taken: &Candidate, other: &Candidate) -> f64 {
    let layers = taken.arrangement.layering.iter().zip(&other.arrangement.layering);
    let shared = layers.clone().filter(|(a, b)| a == b).count() as f64 / layers.count() as f64;
    let likeness =
        [f64::from(taken.strategy == other.strategy), f64::from(taken.enclosed == other.enclosed), shared.powi(4)];
    SETBACKS.iter().zip(likeness).map(|(setback, likeness)| setback * likeness).sum()
}

/// Of candidates that come best first, each that reverses fewer arcs than all before it.
pub fn front(candidates: &[Candidate]) -> Vec<Candidate> {
    let mut front: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        if front.last().is_none_or(|last| candidate.reversed < last.reversed) {
            front.push(candidate.clone());
        }
    }
    front
}

/// dot orders clusters by their addresses in memory, so after another graph it draws them differently.
pub fn is_drawn_alone(fitting: &Fitting) -> bool {
    fitting.members.len() > 1
}

/// Whether there is time to draw it only twice.
pub fn is_dear(fitting: &Fitting, candidate: &Candidate) -> bool {
    drawing_cost(candidate.points) > DEAR * fitting.settings.effort.max(1.0)
}

/// dot's time grows faster than the number of nodes and dummies that it places.
fn drawing_cost(points: f64) -> f64 {
    30.0 + points + points * points / 600.0
}

/// Setting a line of text takes dot about as long as placing one and a half.
fn text_cost(fitting: &Fitting) -> f64 {
    fitting.subject.reference.drawing.map_or(0.0, |drawing| 1.5 * drawing.texts.len() as f64)
}
