//! Fitting a page: strategies propose arrangements, levers give each a look, dot draws the most promising, and the
//! drawing that costs least wins.
//!
//! `docs/architecture.md` has a map of this folder.

mod anneal;
mod arrangement;
mod candidate;
mod choose;
mod climbs;
mod cost;
mod estimate;
mod examine;
mod fitting;
mod folds;
mod hints;
mod levers;
mod look;
mod measures;
mod observe;
mod outcome;
mod page;
mod plan;
mod reference;
mod rules;
mod search;
mod space;
mod stay;
mod strategies;
mod subject;
#[cfg(test)]
mod tests;
mod trace;
mod trial;
mod tune;
mod verdict;

pub use page::Page;

use crate::dot::Graph;
use crate::error::Result;
use crate::graphviz::Renderer;
use crate::options::{Fold, Rankdir};
use crate::report::Outcome;
use crate::search::Starts;
use crate::settings::Settings;
use crate::translate::Translation;
use candidate::Candidate;
use choose::Chooser;
use cost::crossing_cost;
use examine::Examiner;
use levers::Levers;
use measures::Measures;
use rules::Rules;
use search::{LastResort, Search};
use stay::Stay;
use subject::Subject;
use trial::Trial;

/// The thorough strategies leave about this share of the crossings in dot's own drawing.
const UNTANGLED: f64 = 0.8;
/// So much to gain is worth their full work. The share grows with the square of the gain.
const WORTH_FULL_WORK: f64 = 0.23;

pub fn run(
    graph: &Graph,
    translation: &Translation,
    renderer: &Renderer,
    settings: &Settings,
    last_resort: LastResort,
) -> Result<Outcome> {
    // A second core is idle while dot draws the input. On a real page, most graphs need no more than that drawing.
    if settings.page.is_none() && settings.threads > 1 {
        renderer.warm_up();
    }
    let mut subject = Subject::new(graph, translation, renderer, settings);
    let mut choice = choose(&subject, &|| None);
    let mut warning = None;
    if !subject.input_competes && choice.is_err() {
        // A limit is no gain: it was asked for, and so it comes before the rules.
        let rules = subject.lift_rules();
        choice = choose(&subject, last_resort);
        warning = choice.as_ref().ok().and_then(|winner| broken_rule(&subject, &rules, winner));
    }
    if !subject.input_competes && !matches!(choice, Ok(_) | Err(Stay::Unsafe(_))) {
        let starts = Starts::new(&translation.instance, &subject.topology, Starts::BUDGET);
        let is_proven = starts.fewest_layers() > subject.max_layers;
        return Err(settings.limits.no_layering(&translation.instance, is_proven, false));
    }
    Ok(outcome::describe(&subject, choice, warning))
}

fn choose(subject: &Subject, last_resort: LastResort) -> std::result::Result<Trial, Stay> {
    if let Some(stay) = Stay::at_once(subject) {
        return Err(stay);
    }
    let Settings { wrap, restyle, rankdir, .. } = subject.settings;
    match choose_with(subject, &Levers::new(subject), last_resort) {
        // The bold looks promise most and so take the budget, but they also break the rules most often.
        Err(Stay::Misleading(_)) if *wrap || *restyle || *rankdir == Rankdir::Auto => {
            choose_with(subject, &Levers::mild(subject), last_resort)
        }
        choice => choice,
    }
}

fn choose_with(subject: &Subject, levers: &Levers, last_resort: LastResort) -> std::result::Result<Trial, Stay> {
    if let Some(snake) = (subject.settings.fold == Fold::Snake).then(|| best_snake(subject, levers)).flatten() {
        return Ok(snake);
    }
    let mut search = Search::new(subject, levers);
    let quick = search.quick();
    let Some(plain) = subject.reference.drawing else {
        let found = [quick, search.thorough(1.0), search.within_limits(last_resort)].concat();
        return by_estimate(subject, levers, found);
    };
    // What the thorough strategies can be hoped to reach. Whatever may beat that is drawn first, and may spare them.
    let untangled = crossing_cost(UNTANGLED * subject.reference.crossings);
    let costs = quick.iter().map(|one| one.cost - crossing_cost(one.measures.crossings) + untangled);
    let hope = costs.fold(subject.cost_to_beat(), f64::min) + 0.035;
    let mut chooser = Chooser::new(Examiner { subject, levers, plain, dot: subject.renderer });
    chooser.consider(quick, hope - 0.1);
    let gain = if subject.settings.effort > 1.0 || hope.is_infinite() {
        WORTH_FULL_WORK
    } else {
        chooser.cost_to_beat() - hope
    };
    let thorough = (gain > 0.0).then(|| search.thorough(0.5 * (gain / WORTH_FULL_WORK).powi(2).clamp(0.2, 1.0)));
    chooser.consider([thorough.unwrap_or_default(), search.within_limits(last_resort)].concat(), f64::INFINITY);
    trace::record(&chooser.trials);
    chooser.winner().cloned().ok_or_else(|| Stay::after(subject, &chooser.trials))
}

fn best_snake(subject: &Subject, levers: &Levers) -> Option<Trial> {
    let snakes = Search::new(subject, levers).snakes();
    let Some(plain) = subject.reference.drawing else { return by_estimate(subject, levers, snakes).ok() };
    let mut chooser = Chooser::new(Examiner { subject, levers, plain, dot: subject.renderer });
    chooser.consider(snakes, f64::INFINITY);
    trace::record(&chooser.trials);
    chooser.winner().cloned()
}

/// Without dot, the estimates have to do, and they know nothing of the input's crossings.
fn by_estimate(subject: &Subject, levers: &Levers, found: Vec<Candidate>) -> std::result::Result<Trial, Stay> {
    let judged = found.into_iter().map(|candidate| {
        let measures = Measures { crossings: 0.0, ..candidate.measures };
        let judged = verdict::judge(subject, candidate.look.axis, measures, measures.turned == 0.0);
        Trial { candidate, text: Vec::new(), judged: Some(judged), flaw: None }
    });
    let trials: Vec<_> = judged.collect();
    let successes = trials.iter().filter(|trial| trial.success().is_some());
    let best = successes.min_by(|a, b| a.candidate.cost.total_cmp(&b.candidate.cost));
    let best = best.ok_or_else(|| Stay::after(subject, &trials))?;
    let text = plan::text(subject, levers, &best.candidate);
    Ok(Trial { text: text.ok_or_else(|| Stay::Unsafe("its text would be too large".into()))?, ..best.clone() })
}

/// A warning if the winner of a search without the rules breaks one.
fn broken_rule(subject: &Subject, rules: &Rules, winner: &Trial) -> Option<String> {
    let breach = match subject.reference.drawing {
        Some(_) => {
            let drawing = subject.renderer.draw(&winner.text).ok()?;
            rules.misleading(&drawing).or_else(|| rules.cramped(&drawing))?
        }
        None => {
            let layering = &winner.candidate.arrangement.layering;
            let is_held = rules
                .arcs(subject.translation, winner.candidate.measures.is_folded)
                .iter()
                .all(|arc| arc.allows(arc.span(layering)));
            (!is_held).then_some("an edge whose direction has a meaning is turned")?
        }
    };
    Some(format!("only a picture that may mislead meets the limits: {breach}"))
}
