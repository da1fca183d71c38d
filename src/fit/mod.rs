//! Fitting a page: strategies propose arrangements, levers give each a look, dot draws the most promising, and the
//! drawing that costs least wins.
//!
//! `docs/architecture.md` has a map of this folder.

mod anneal;
mod arrangement;
mod candidate;
mod choose;
mod climbs;
mod core;
mod cost;
mod deeds;
mod dice;
mod displacement;
mod earlier;
mod estimate;
mod examine;
mod fitting;
mod folds;
mod fresh;
mod hints;
mod levers;
mod like;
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
mod tether;
mod trace;
mod trial;
mod trimmings;
mod tune;
mod verdict;

use crate::dot::Graph;
use crate::error::Result;
use crate::graphviz::Renderer;
use crate::memory::Source;
use crate::parallel;
use crate::report::Outcome;
use crate::search::Starts;
use crate::settings::Settings;
use crate::translate::Translation;
use earlier::Earlier;
use fresh::Fresh;
use levers::Levers;
use rules::Rules;
use search::LastResort;
use stay::Stay;
use subject::Subject;
use trial::Trial;

/// The translation as it is to be fitted: `--restyle` may shorten the author's long edges.
pub fn with_lengths(translation: Translation, settings: &Settings) -> Translation {
    if settings.restyle && settings.compress { translation.without_long_edges() } else { translation }
}

/// `like` is an earlier picture to stay close to.
pub fn run(
    graph: &Graph,
    translation: &Translation,
    renderer: &Renderer,
    settings: &Settings,
    like: Option<&Source>,
    last_resort: LastResort,
) -> Result<Outcome> {
    // A second core is idle while dot draws the input. On a real page, most graphs need no more than that drawing.
    if settings.page.is_none() && settings.threads > 1 {
        renderer.warm_up();
    }
    let draw_earlier = || match like {
        Some(Source::Dot(written)) if renderer.is_present() => renderer.draw(&written.text).ok(),
        _ => None,
    };
    let (mut subject, drawn) =
        parallel::both(settings.threads, || Subject::new(graph, translation, renderer, settings), draw_earlier);
    let earlier = like.map(|source| Earlier::new(&subject, source, drawn.as_ref()));
    let choose = |subject: &Subject, last_resort: LastResort| match &earlier {
        Some(earlier) => {
            let (choice, likeness) = like::choose(subject, earlier, last_resort);
            (choice, Some(likeness))
        }
        None => (Fresh::new(subject, &Levers::new(subject), last_resort).choose(), None),
    };
    let (mut choice, mut likeness) = choose(&subject, &|| None);
    let mut warning = None;
    if !subject.input_competes && choice.is_err() {
        // A limit is no gain: it was asked for, and so it comes before the rules.
        let rules = subject.lift_rules();
        (choice, likeness) = choose(&subject, last_resort);
        warning = choice.as_ref().ok().and_then(|winner| broken_rule(&subject, &rules, winner));
    }
    if !subject.input_competes && !matches!(choice, Ok(_) | Err(Stay::Unsafe(_))) {
        let starts = Starts::new(&translation.instance, &subject.topology, Starts::BUDGET);
        let is_proven = starts.fewest_layers() > subject.max_layers;
        return Err(settings.limits.no_layering(&translation.instance, is_proven, false));
    }
    Ok(outcome::describe(&subject, choice, likeness, warning))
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
