//! `--like`: the earlier picture is kept, unless a fresh fit is clearly better.

mod keep;
mod layers;
mod movement;
mod order;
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
use crate::graphviz::Size;
use crate::report::Likeness;
use keep::{Keeper, Kept};
use movement::Movement;
use variants::variants;

/// By so much, in units of cost, a fresh picture has to be better to be worth learning anew.
const CLEARLY_BETTER: f64 = 0.3;
/// A fresh fit is not run if what is expected of it falls short of that by this much.
const SURPRISE: f64 = 0.05;
/// A picture that leaves this factor more of the page empty than a better one was drawn for another page.
const OTHER_SHAPE: f64 = 1.5;

/// A picture is lost if a larger share of its nodes has moved.
const LOST: f64 = 0.25;

const FEW_MATCH: &str = "few of the nodes are in the earlier picture";
const OTHER_PAGE: &str = "the page has changed";
const OTHER_DIRECTION: &str = "the direction has changed";
const OUTDONE: &str = "a fresh fit is clearly better";
const UNSOUND: &str = "dot no longer draws the earlier picture soundly";

pub fn choose(subject: &Subject, earlier: &Earlier, last_resort: LastResort) -> (Choice, Likeness) {
    let levers = Levers::new(subject);
    let fresh = Fresh::new(subject, &levers, last_resort);
    let (choice, afresh) = match obstacle(subject, &levers, earlier) {
        Some(reason) => (fresh.choose(), Some(reason)),
        None => keep_or_renew(subject, &levers, earlier, fresh),
    };
    let moved = movement(subject, earlier, &choice).map(|movement| movement.moved);
    (choice, Likeness { matched: earlier.known().count(), moved, afresh })
}

/// What is known to be in the way before anything is drawn.
fn obstacle(subject: &Subject, levers: &Levers, earlier: &Earlier) -> Option<&'static str> {
    let page = earlier.written.and_then(|written| written.page.as_ref());
    let is_shown = |node: usize| subject.reference.drawing.is_none_or(|plain| plain.nodes[node].visible);
    if 2 * earlier.known().count() < (0..earlier.places.len()).filter(|&node| is_shown(node)).count().max(1) {
        Some(FEW_MATCH)
    } else if page.is_some_and(|page| *page != subject.settings.page_name()) {
        Some(OTHER_PAGE)
    } else {
        levers.starts(subject).iter().all(|look| look.axis != earlier.axis).then_some(OTHER_DIRECTION)
    }
}

fn keep_or_renew(
    subject: &Subject,
    levers: &Levers,
    earlier: &Earlier,
    fresh: Fresh,
) -> (Choice, Option<&'static str>) {
    if matches!(Stay::at_once(subject), Some(Stay::Packmode)) {
        return (Err(Stay::Packmode), None);
    }
    let variants = || variants(subject, levers, earlier, fresh.patterns());
    let kept = match subject.reference.drawing.filter(|_| earlier.picture.is_some()) {
        Some(plain) => {
            let mut keeper = Keeper::new(Examiner { subject, levers, plain, dot: subject.renderer }, earlier);
            let kept = keeper.consider(variants);
            trace::record("earlier", &keeper.trials);
            kept
        }
        None => {
            let first = by_estimate(subject, levers, variants().into_iter().take(1).collect()).ok();
            first.map(|trial| Kept { cost: trial.candidate.cost, trial: Some(trial), movement: Movement::default() })
        }
    };
    let Some(kept) = kept else { return (fresh.choose(), Some(UNSOUND)) };
    let is_exact = kept.movement.is_none;
    let (axis, size) = shape(subject, kept.trial.as_ref());
    let emptiness = |(axis, size)| subject.prices(axis).page.emptiness(size);
    let is_misshapen = emptiness((axis, size)) > OTHER_SHAPE.ln() && emptiness((axis, size)).is_finite();
    let margin = if is_misshapen { SURPRISE } else { CLEARLY_BETTER };
    let as_it_was = || kept.trial.clone().ok_or_else(|| Stay::at_once(subject).unwrap_or(Stay::Familiar));
    let is_held = is_exact || !kept.movement.looks_unedited && kept.movement.moved_share <= LOST;
    eprintln!(
        "DBG {:.3} {:.3} {is_held} {is_misshapen} {:?}",
        kept.cost - fresh.hope(),
        kept.trial.as_ref().map_or(kept.cost, |t| t.candidate.cost) - fresh.hope(),
        kept.movement.cost()
    );
    if kept.cost - fresh.hope() < margin - SURPRISE && is_held {
        return (as_it_was(), None);
    }
    let choice = fresh.choose();
    let cost = choice.as_ref().ok().and_then(|winner| winner.judged).map(|judged| judged.cost);
    let Some(cost) = cost.or(subject.input_competes.then(|| subject.input_cost())) else { return (as_it_was(), None) };
    let (gain, movement) = (kept.cost - cost, movement(subject, earlier, &choice));
    let emptier = emptiness((axis, size)) - emptiness(shape(subject, choice.as_ref().ok()));
    eprintln!("GAIN {gain:.3}");
    if let Some(movement) = movement.filter(|fresh| !is_held && fresh.cost() - kept.movement.cost() <= gain.min(0.0)) {
        (choice, (movement.moved_share > LOST).then_some(UNSOUND))
    } else if gain > SURPRISE && emptier > OTHER_SHAPE.ln() && earlier.written.is_none_or(|dot| dot.page.is_none()) {
        (choice, Some(OTHER_PAGE))
    } else if gain > CLEARLY_BETTER {
        (choice, Some(OUTDONE))
    } else {
        (as_it_was(), None)
    }
}

/// The direction and the upright size of a trial's picture, or else of the input's.
fn shape(subject: &Subject, trial: Option<&Trial>) -> (crate::graphviz::Axis, Size) {
    let drawn = trial.and_then(|trial| Some((trial.candidate.look.axis, trial.judged?.measures.size)));
    drawn.unwrap_or((subject.axis, subject.input.size))
}

fn movement(subject: &Subject, earlier: &Earlier, choice: &Choice) -> Option<Movement> {
    let picture = choice.as_ref().map_or(&subject.reference.drawing?.picture, |winner| &winner.picture);
    Movement::new(earlier, picture.as_deref())
}
