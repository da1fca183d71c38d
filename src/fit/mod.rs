//! Fitting a page: strategies propose layers, style options say how to draw them, dot draws the most promising, and
//! the drawing that costs least wins.
//!
//! `choose.rs` has those steps in order. Each folder uses only those that are listed before it:
//! `input`, `candidate`, `score`, `estimate`, `style`, `propose`, `select`, `report`.

mod candidate;
mod choose;
mod estimate;
mod input;
mod propose;
mod report;
mod score;
mod select;
mod style;
#[cfg(test)]
mod tests;

use crate::dot::Graph;
use crate::error::Result;
use crate::graphviz::Renderer;
use crate::options::Prefer;
use crate::parallel;
use crate::previous::Source;
use crate::report::Outcome;
use crate::search::Starts;
use crate::settings::Settings;
use crate::translate::Translation;
use candidate::Trial;
use choose::choose;
use estimate::Model;
use input::{Input, Previous, Rules};
use propose::LastResort;
use select::Unchanged;

/// `like` is a previous picture to stay close to.
pub fn run(
    graph: &Graph,
    translation: &Translation,
    renderer: &Renderer,
    settings: &Settings,
    like: Option<&Source>,
    last_resort: LastResort,
) -> Result<Outcome> {
    let fit = |translation| fit(graph, translation, renderer, settings, like, last_resort);
    let has_long_edges = translation.instance.arcs.iter().any(|arc| arc.minlen > 1);
    if !(settings.restyle && settings.compress && has_long_edges) {
        return fit(translation);
    }
    // `--restyle` may shorten the author's long edges. That is another problem to solve, and not always a better one.
    let shortened = translation.without_long_edges();
    if let Some(previous) = like {
        return fit(if previous.note().has(style::SHORTENED) { &shortened } else { translation });
    }
    let by_size = settings.page.is_some() || settings.prefer == Prefer::Size;
    let worth = |Outcome { report, .. }: &Outcome| {
        if by_size { report.layered.zoom } else { report.layered.merit }
    };
    match (fit(translation), fit(&shortened)) {
        (Ok(long), Ok(short)) => Ok(if worth(&short) > worth(&long) { short } else { long }),
        (long, short) => short.or(long),
    }
}

fn fit(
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
    let draw_previous = || match like {
        Some(Source::Dot(written)) if renderer.is_present() => renderer.draw(&written.text).ok(),
        _ => None,
    };
    let (mut input, drawn) =
        parallel::both(settings.threads, || Input::new(graph, translation, renderer, settings), draw_previous);
    let previous = like.map(|source| Previous::new(&input, source, drawn.as_ref()));

    let model = Model::new(&input);
    let choice = choose(&model, previous.as_ref(), renderer, &|_| None);
    if input.competes || choice.winner.is_ok() {
        return Ok(report::describe(&model, choice, None));
    }
    // The input breaks a limit, and no picture within the rules meets it. The limit was asked for, so it comes first.
    let rules = input.lift_rules();
    let model = Model::new(&input);
    let choice = choose(&model, previous.as_ref(), renderer, last_resort);
    if !matches!(choice.winner, Ok(_) | Err(Unchanged::Unsafe(_))) {
        let starts = Starts::new(&translation.instance, &input.topology, Starts::BUDGET);
        let is_proven = starts.fewest_layers() > input.max_layers;
        return Err(settings.limits.no_layering(&translation.instance, is_proven, false));
    }
    let warning = choice.winner.as_ref().ok().and_then(|winner| broken_rule(&input, &rules, winner));
    Ok(report::describe(&model, choice, warning))
}

/// A warning if the winner of a search without the rules breaks one.
fn broken_rule(input: &Input, rules: &Rules, Trial { candidate, drawing, .. }: &Trial) -> Option<String> {
    let breach = match drawing {
        Some(drawing) => rules.misleading(drawing).or_else(|| rules.cramped(drawing))?,
        None => {
            let arcs = rules.arcs(input.translation, candidate.measures.is_folded);
            let is_held = arcs.iter().all(|arc| arc.allows(arc.span(&candidate.arrangement.layering)));
            (!is_held).then_some("an edge whose direction has a meaning is turned")?
        }
    };
    Some(format!("only a picture that may mislead meets the limits: {breach}"))
}
