//! `--like`: the earlier picture is kept, unless a fresh fit is clearly better.

mod agenda;
mod keep;
mod layers;
mod movement;
mod order;
mod settle;
mod variants;

use super::earlier::Earlier;
use super::examine::Examiner;
use super::fresh::{Choice, Fresh, by_estimate};
use super::levers::Levers;
use super::search::LastResort;
use super::stay::Stay;
use super::subject::Subject;
use super::trace;
use super::trial::Trial;
use crate::report::Likeness;
use keep::Kept;
use movement::Movement;
use settle::settled;

pub use keep::Keeper;
pub use variants::variants;

/// A fresh picture need only be so much better if it also covers this many times as much of the page: then the
/// earlier one was for another page.
const BETTER: f64 = 0.1;
const OTHER_SHAPE: f64 = 1.5;

const FEW_MATCH: &str = "few of the nodes are in the earlier picture";
const OTHER_PAGE: &str = "the page has changed";
const MISSHAPEN: &str = "the page has changed, or the earlier picture no longer has its shape";
const OTHER_DIRECTION: &str = "the direction has changed";
const OUTDONE: &str = "a fresh fit is clearly better";
const UNSOUND: &str = "dot no longer draws the earlier picture soundly";

pub fn choose(subject: &Subject, earlier: &Earlier, last_resort: LastResort) -> (Choice, Likeness) {
    let levers = Levers::new(subject);
    let fresh = Fresh::new(subject, &levers, last_resort);
    let (choice, afresh) = match obstacle(subject, &levers, earlier) {
        Some(reason) => (fresh.choose(), Some(reason)),
        None if matches!(Stay::at_once(subject), Some(Stay::Packmode)) => (fresh.choose(), None),
        None => match keep(subject, &levers, earlier, &fresh) {
            Some(kept) => keep_or_renew(subject, earlier, kept, fresh),
            None => (fresh.choose(), Some(UNSOUND)),
        },
    };
    let moved = movement(subject, earlier, &choice).map(|movement| movement.moved);
    (choice, Likeness { matched: earlier.known().count(), moved, afresh })
}

/// What is known to be in the way before anything is drawn.
fn obstacle(subject: &Subject, levers: &Levers, earlier: &Earlier) -> Option<&'static str> {
    let is_shown = |node: usize| subject.reference.drawing.is_none_or(|plain| plain.nodes[node].visible);
    if 2 * earlier.known().count() < (0..earlier.places.len()).filter(|&node| is_shown(node)).count().max(1) {
        Some(FEW_MATCH)
    } else if earlier.page().is_some_and(|page| page != subject.settings.page_name()) {
        Some(OTHER_PAGE)
    } else {
        levers.starts(subject).iter().all(|look| look.axis != earlier.axis).then_some(OTHER_DIRECTION)
    }
}

/// The earlier picture for the graph as it is now, if there is a sound one.
fn keep(subject: &Subject, levers: &Levers, earlier: &Earlier, fresh: &Fresh) -> Option<Kept> {
    let variants = || variants(subject, levers, earlier, fresh.patterns());
    let Some(plain) = subject.reference.drawing.filter(|_| earlier.picture.is_some()) else {
        let trial = by_estimate(subject, levers, variants().into_iter().take(1).collect()).ok()?;
        return Some(Kept { cost: trial.candidate.cost, trial: Some(trial), movement: Movement::default() });
    };
    let examiner = Examiner { subject, levers, plain, dot: subject.renderer };
    let mut keeper = Keeper::new(examiner, earlier);
    let kept = keeper.insist(variants);
    trace::record("earlier", &keeper.trials);
    Some(settled(examiner, earlier, fresh.patterns(), kept?))
}

/// Runs the fresh fit only if it may be clearly better, or nearer to the earlier picture.
fn keep_or_renew(subject: &Subject, earlier: &Earlier, kept: Kept, fresh: Fresh) -> (Choice, Option<&'static str>) {
    let Kept { trial, cost, movement: own } = kept;
    let clearly_better = clearly_better(subject);
    let is_held = own.is_none || !own.looks_unedited && !own.is_lost();
    let own_emptiness = emptiness(subject, trial.as_ref());
    // A picture that names no page shows it by its shape, unless there is no dot to draw it.
    let shows_page = earlier.page().is_none() && subject.reference.drawing.is_some();
    let fills_more = |emptiness: f64| shows_page && own_emptiness - emptiness > OTHER_SHAPE.ln();
    let may_fill_more = fresh
        .best_pattern()
        .is_some_and(|best| fills_more(subject.prices(best.look.axis).page.emptiness(best.measures.size)));
    let as_it_was = || (trial.clone().ok_or_else(|| Stay::at_once(subject).unwrap_or(Stay::Familiar)), None);
    if is_held && cost - fresh.hope() < if may_fill_more { BETTER } else { clearly_better } {
        return as_it_was();
    }
    let choice = fresh.choose();
    let drawn = choice.as_ref().ok().and_then(|winner| winner.judged).map(|judged| judged.cost);
    let Some(new_cost) = drawn.or(subject.input_competes.then(|| subject.input_cost())) else { return as_it_was() };
    let is_nearer = |new: &Movement| {
        new.is_none && !own.is_none || !is_held && new.cost() - own.cost() <= (cost - new_cost).min(0.0)
    };
    if let Some(new) = movement(subject, earlier, &choice).filter(is_nearer) {
        (choice, new.is_lost().then_some(UNSOUND))
    } else if cost - new_cost > BETTER && fills_more(emptiness(subject, choice.as_ref().ok())) {
        (choice, Some(MISSHAPEN))
    } else if cost - new_cost > clearly_better {
        (choice, Some(OUTDONE))
    } else {
        as_it_was()
    }
}

/// By so much, in units of cost, a fresh picture has to be better to be worth learning anew. Costs are shares of all
/// edges, so in a small graph a single awkward one counts for more than a reader minds it.
fn clearly_better(subject: &Subject) -> f64 {
    0.27 + 1.0 / subject.reference.edges.len().max(4) as f64
}

/// Of the page, with a trial's picture on it, or else the input's.
fn emptiness(subject: &Subject, trial: Option<&Trial>) -> f64 {
    let drawn = trial.and_then(|trial| Some((trial.candidate.look.axis, trial.judged?.measures.size)));
    let (axis, size) = drawn.unwrap_or((subject.axis, subject.input.size));
    subject.prices(axis).page.emptiness(size)
}

fn movement(subject: &Subject, earlier: &Earlier, choice: &Choice) -> Option<Movement> {
    Movement::new(earlier, choice.as_ref().map_or(subject.reference.drawing?.picture.as_ref(), Trial::picture))
}
