//! Solves one of the paper's problems for a graph, writes the layering in, and reports on it.

use super::pose::Posed;
use crate::dot::{Graph, Plan, rewrite};
use crate::error::Result;
use crate::graphviz::{Axis, Renderer};
use crate::layering::{Problem, Ratio, VertexId};
use crate::options::Fold;
use crate::options::Sizes;
use crate::report::{LEFT_UNCHANGED, Layered, Outcome, Report, Status};
use crate::settings::Settings;
use crate::translate::{Geometry, Translation};
use std::time::Instant;

pub fn run(
    graph: &Graph,
    translation: &Translation,
    renderer: &Renderer,
    page: Ratio,
    settings: &Settings,
    problem: Problem,
    deadline: Instant,
) -> Result<Outcome> {
    let real = settings.sizes == Sizes::Real;
    let instance = if real {
        Geometry::measure(graph, translation, renderer).sized(graph, translation)
    } else {
        translation.instance.clone()
    };
    let horizontal = Axis::from_rankdir(&graph.attribute("rankdir").text()).is_horizontal();
    let ratio = if horizontal { page.turned() } else { page };
    let name = |vertex: VertexId| {
        graph
            .nodes()
            .find(|&node| translation.vertex_of[node] == vertex)
            .map(|node| graph.node_name(node))
            .unwrap_or_default()
    };
    let solution =
        Posed { problem, ratio, instance, nodes: graph.node_count(), name: &name }.solve(settings, deadline)?;

    let plan = Plan {
        mark_reversed: settings.mark_reversed,
        keep_ends: settings.keep_ends,
        ..translation.plan(&solution.layering)
    };
    // If dot stumbles over the turned edges, it may still draw them untouched.
    let loosened = || checked(graph, renderer, &Plan { keep_ends: true, ..plan.clone() }).ok();
    let text = checked(graph, renderer, &plan)
        .or_else(|fault| (solution.metrics.reversed > 0 && !plan.keep_ends).then(loosened).flatten().ok_or(fault));
    let text = match text {
        Ok(text) => text,
        Err(fault) => return Ok(unchanged(translation, renderer, problem, &fault)),
    };
    let objective = &solution.objective;
    let size_weight = (problem.narrows() || problem.scales())
        .then_some((if problem.scales() { "scl" } else { "wid" }, objective.w_size));
    let weights = [("len", objective.w_len), ("rev", objective.w_rev)].into_iter().chain(size_weight);
    let layered = solution.describe(&translation.instance, plan.layers, real);
    let warning = layered.note.clone();
    let report = Report {
        weights: Some(weights.map(|(name, weight)| (name, objective.reported(weight))).collect()),
        ..Report::new(Some(problem), layered)
    };
    Ok(Outcome { text: Some(text), report, warning, unmet: Vec::new() })
}

/// The plan's text if dot draws it soundly, and else what went wrong.
fn checked(graph: &Graph, renderer: &Renderer, plan: &Plan) -> std::result::Result<Vec<u8>, String> {
    let text = rewrite(graph, plan).ok_or("its text would be too large")?;
    if !renderer.is_present() || renderer.failure().is_some() {
        return Ok(text);
    }
    renderer.fault(&renderer.draw(&text), &plan.layers).map_or(Ok(text), Err)
}

/// Reports dot's own layering, since that is what the user will see.
fn unchanged(translation: &Translation, renderer: &Renderer, problem: Problem, fault: &str) -> Outcome {
    let own = renderer.plain().map(|plain| translation.layering_of(plain));
    let layered = own.map_or_else(Layered::unknown, |own| {
        Layered::new(Status::Unchanged, &translation.instance, &own, translation.node_layers(&own))
    });
    let reason = format!("the layering is not safe to draw ({fault})");
    let warning = format!("{reason}{LEFT_UNCHANGED}");
    let layered = Layered { note: Some(reason), ..layered };
    Outcome { text: None, report: Report::new(Some(problem), layered), warning: Some(warning), unmet: Vec::new() }
}

/// A message for each flag that does not do what its user may think.
pub fn surprises(settings: &Settings, problem: Problem) -> impl Iterator<Item = String> {
    let not_fitted = settings.instead_of_fitting.map(|flag| {
        format!(
            "with {flag}, qlayer solves the paper's problem glp-ms-star, and does not fit the picture to the page; \
             leave {flag} out to fit it, or add --problem glp-ms-star if that is meant"
        )
    });
    not_fitted.into_iter().chain(unused_flags(settings, problem))
}

fn unused_flags(settings: &Settings, problem: Problem) -> impl Iterator<Item = String> {
    let weights = settings.weights;
    let flags = [
        ("--ratio", settings.ratio_is_given && !problem.scales(), "glp-ms and glp-ms-star"),
        ("--w-scl", weights.scl.is_some() && !problem.scales(), "glp-ms and glp-ms-star"),
        ("--w-wid", weights.wid.is_some() && !problem.narrows(), "dlp-w and glp-w"),
        ("--w-rev", weights.rev.is_some() && !problem.reverses(), "the glp problems"),
        ("--restyle", settings.restyle, "fitting a page"),
        ("--like", settings.like.is_some(), "fitting a page"),
        ("--fold", settings.fold != Fold::Lines, "fitting a page"),
        ("--wrap", settings.wrap && !settings.restyle, "fitting a page"),
    ];
    let unused = flags.into_iter().filter(|&(_, is_unused, _)| is_unused);
    unused.map(|(flag, _, users)| format!("{flag} has no effect on this problem; it is for {users}"))
}
