//! Picks the candidates that dot is to draw, by their size and never by a clock.

use super::arrangement::Candidate;
use super::fitting::Fitting;

/// The budget for drawing, and the cost of starting dot, in nodes and dummies to be placed.
const BUDGET: f64 = 6000.0;
const START_COST: f64 = 100.0;
/// A factor on the budget where dot's order of the clusters makes estimates less sure.
const AMONG_CLUSTERS: f64 = 1.4;
/// So many are drawn whatever the budget.
const FEWEST: usize = 2;
/// Estimates are seldom wrong by more than this, so a candidate so far behind is drawn only as its strategy's best.
const HOPELESS: f64 = 0.3;
/// One that is no further behind than this comes even before the best of a hopeless strategy.
const PROMISING: f64 = 0.1;
/// A candidate is dear if it takes this share of the budget.
const DEAR: f64 = 0.4;

pub struct Shortlist {
    pub candidates: Vec<Candidate>,
    /// From here on they are reserves, for when the others break rules.
    pub reserves: usize,
}

/// Each strategy's best comes first, then those that a cap might need, then the others.
///
/// The list is made without regard to `cap` and then sifted, so that a tighter cap draws nothing
/// that a looser one passed over, unless it has nothing as promising.
pub fn shortlist(fitting: &Fitting, mut candidates: Vec<Candidate>, cap: i64) -> Shortlist {
    let leaders = candidates.chunk_by(|a, b| a.strategy == b.strategy).map(|of_one| &of_one[0]);
    let mut leaders: Vec<_> = leaders.cloned().collect();
    leaders.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    // dot may fail on an enclosure, or untangle it badly.
    let second_ways: Vec<_> = leaders.iter().take(2).filter_map(|leader| fitting.other_way(leader)).collect();
    candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let Some(least) = candidates.first().map(|best| best.cost) else { return Shortlist { candidates, reserves: 0 } };
    let front = front(&candidates);
    let is_hopeful = |candidate: &Candidate| candidate.cost < least + HOPELESS;
    let (hopeful, hopeless): (Vec<_>, Vec<_>) = leaders.into_iter().partition(is_hopeful);
    let others =
        second_ways.into_iter().chain(front.iter().cloned()).chain(candidates.iter().cloned()).filter(is_hopeful);

    let effort = fitting.settings.effort * if is_drawn_alone(fitting) { AMONG_CLUSTERS } else { 1.0 };
    let (mut list, mut left) = (Vec::<Candidate>::new(), BUDGET * effort);
    let (early, late) = others.partition::<Vec<_>, _>(|other| other.cost < least + PROMISING);
    for candidate in hopeful.into_iter().chain(early).chain(hopeless).chain(late) {
        let cost = drawing_cost(&candidate) + if is_drawn_alone(fitting) { START_COST } else { 0.0 };
        if !list.iter().any(|old| old.is_same(&candidate)) && (cost < left || list.len() < FEWEST) {
            left -= cost;
            list.push(candidate);
        }
    }
    list.retain(|candidate| candidate.reversed <= cap);
    let best_within = front.iter().find(|candidate| candidate.reversed <= cap).cloned();
    list.extend(best_within.filter(|best| list.iter().all(|listed| listed.cost > best.cost)));
    let reserves = list.len();
    // The milder a change, the likelier it is to keep the rules.
    for candidate in front.into_iter().chain(candidates).filter(|candidate| candidate.reversed <= cap) {
        let cost = drawing_cost(&candidate) + START_COST;
        if !list.iter().any(|old| old.is_same(&candidate)) && (cost < left + BUDGET || list.len() < reserves + FEWEST) {
            left -= cost;
            list.push(candidate);
        }
    }
    Shortlist { candidates: list, reserves }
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
    drawing_cost(candidate) > DEAR * BUDGET * fitting.settings.effort.max(1.0)
}

/// dot's time grows faster than the number of nodes and dummies that it places.
fn drawing_cost(candidate: &Candidate) -> f64 {
    30.0 + candidate.points + candidate.points * candidate.points / 600.0
}
