//! Fits one graph to the page, and reports on it.

use super::fit;
use crate::dot::Graph;
use crate::error::Result;
use crate::graphviz::Renderer;
use crate::layering::{Layering, Ratio};
use crate::report::{Layered, Outcome, Report, Status};
use crate::settings::Settings;
use crate::translate::Translation;

/// `any_layering` is the last resort, for limits so tight that fitting finds nothing within them.
pub fn run(
    graph: &Graph,
    translation: &Translation,
    renderer: &Renderer,
    page: Ratio,
    settings: &Settings,
    any_layering: &dyn Fn() -> Option<Layering>,
) -> Result<Outcome> {
    let fitted = fit(graph, translation, renderer, page, settings, any_layering)?;
    let status = if fitted.text.is_some() { Status::Feasible } else { Status::Unchanged };
    let layered =
        Layered::new(status, &translation.instance, &fitted.layering, translation.node_layers(&fitted.layering));
    let report = Report {
        objective: Some(fitted.objective),
        bound: Some(fitted.bound),
        drawn: Some(fitted.drawn),
        ..Report::new(None, layered)
    };
    let warning =
        fitted.fault.map(|fault| format!("no new layering is safe to draw ({fault}); the graph is left unchanged"));
    Ok(Outcome { text: fitted.text, report, warning })
}
