//! Fits one graph to the page, and reports on it.

use super::fit;
use crate::dot::Graph;
use crate::error::Result;
use crate::graphviz::Renderer;
use crate::layering::Ratio;
use crate::options::Options;
use crate::report::{Layered, Outcome, Report, Status};
use crate::translate::Translation;

pub fn run(
    graph: &Graph,
    translation: &Translation,
    renderer: &Renderer,
    page: Ratio,
    options: &Options,
) -> Result<Outcome> {
    let fitted = fit(graph, translation, renderer, page, options)?;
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
