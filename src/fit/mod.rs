//! Fitting a page: strategies propose arrangements, dot draws them, and merit picks among the drawings.
//!
//! `docs/architecture.md` has a map of this folder.

mod anneal;
mod arrangement;
mod attempt;
mod choose;
mod direction;
mod estimate;
mod fitting;
mod form;
mod measures;
mod outcome;
mod page;
mod plan;
mod prospects;
mod reference;
mod rules;
mod shortlist;
mod space;
mod strategies;
mod subject;
#[cfg(test)]
mod tests;
mod verdict;

pub use page::Page;

use crate::dot::Graph;
use crate::error::Result;
use crate::graphviz::{Axis, Renderer};
use crate::layering::Ratio;
use crate::report::Outcome;
use crate::search::{Starts, Topology};
use crate::settings::Settings;
use crate::translate::{Geometry, Translation};
use arrangement::layer_count;
use attempt::{Attempt, LastResort};
use estimate::Flow;
use fitting::Fitting;
use outcome::Stay;
use reference::Reference;
use rules::Rules;
use subject::Subject;
use verdict::Baseline;

/// `ratio` is that of the page as dot's drawing lies on it.
pub fn run(
    graph: &Graph,
    translation: &Translation,
    renderer: &Renderer,
    ratio: Ratio,
    settings: &Settings,
    last_resort: LastResort,
) -> Result<Outcome> {
    let instance = &translation.instance;
    // A second core is idle while dot draws the input. On a real page, most graphs need no more than that drawing.
    if settings.page.is_none() && settings.threads > 1 {
        renderer.warm_up();
    }
    let geometry = Geometry::measure(graph, translation, renderer);
    let topology = &Topology::new(instance);
    let starts = || Starts::new(instance, topology, Starts::BUDGET);
    let reference = &Reference::new(graph, translation, topology, renderer.plain(), || starts().base);
    let (flow, rules) = (&Flow::new(translation, topology, reference), &Rules::new(graph, reference));
    let axis = Axis::from_rankdir(&graph.attribute("rankdir").text());
    let subject = Subject { graph, translation, topology, settings, reference, flow, rules, axis, ratio };
    let competes = input_competes(&subject);
    let fitting = Fitting::new(subject, &geometry, axis);
    let baseline = Baseline::new(&fitting, competes);
    let bound =
        (geometry.nodes.iter().map(|size| size.width * size.height).sum::<f64>() / (ratio.width * ratio.height)).sqrt();
    if competes && fitting.page.is_enough_for(baseline.measures.size) {
        return Ok(outcome::describe(&fitting, &baseline, Err(Stay::Fits), bound, None));
    }
    let attempt = Attempt { renderer, baseline: &baseline, bound };

    let mut choice = attempt.choose(&fitting, &|| None);
    if let Some(axis) = direction::other(&fitting) {
        let turned = Fitting::new(subject, &Geometry { horizontal: !geometry.horizontal, ..geometry.clone() }, axis);
        choice = direction::better(choice, attempt.choose(&turned, &|| None));
    }
    let mut warning = None;
    if !baseline.competes && choice.is_err() {
        // A limit is no gain: it was asked for, and so it comes before the rules.
        let rules = &Rules::default();
        let unruled = Fitting::new(Subject { rules, ..subject }, &geometry, fitting.axis);
        choice = attempt.choose(&unruled, last_resort);
        warning = choice.as_ref().ok().and_then(|winner| outcome::rule_broken(&subject, renderer, winner));
    }
    if !baseline.competes && !matches!(choice, Ok(_) | Err(Stay::Unsafe(_))) {
        return Err(settings.limits.no_layering(instance, starts().fewest_layers() > fitting.max_layers, false));
    }
    Ok(outcome::describe(&fitting, &baseline, choice, bound, warning))
}

/// Whether the input, as dot draws it, is all that was asked for but the fit.
fn input_competes(subject: &Subject) -> bool {
    let Subject { graph, translation, settings, reference, .. } = subject;
    let (instance, own) = (&translation.instance, &reference.layering);
    let mut upward = instance
        .arcs
        .iter()
        .zip(&translation.edges)
        .filter(|&(arc, &edge)| arc.span(own) < 0 && !graph.is_invisible(edge));
    upward.all(|(arc, _)| arc.reversible && !settings.mark_reversed)
        && layer_count(own) <= settings.limits.layer_limit(|| i32::MAX)
        && instance.measure(own).reversed <= settings.limits.reversal_limit(instance)
}
