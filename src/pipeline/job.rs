//! One graph on its way through: settings, instance, layering, dot's check, and the new text.

use crate::dot::{Graph, ScopeId};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::graphviz::{Failure, MOST_ITEMS, Renderer};
use crate::layering::Ratio;
use crate::options::{Mode, Options};
use crate::paper::solve::Method;
use crate::report::{Layered, Outcome, Report};
use crate::translate::{Translation, with_settings};
use crate::{fit, paper};
use std::time::{Duration, Instant};

/// `began` is when the whole run began, and `graphs_left` share what remains of its time.
pub fn run(
    graph: &Graph,
    options: &Options,
    began: Instant,
    graphs_left: usize,
    warnings: &mut Vec<Warning>,
) -> Result<Outcome> {
    let now = Instant::now();
    let options = &with_settings(graph, options, warnings)?;
    let end = began + options.time_allowed();
    let deadline = now + end.saturating_duration_since(now) / graphs_left as u32;
    // dot's check comes after the solver, within the tolerance of the time limit.
    let last_call =
        (options.method() != Method::Search).then(|| end + Duration::from_millis(700).max(options.time_allowed() / 15));
    let program = (!options.no_dot).then(|| options.program());
    let renderer = Renderer::new(graph, program, options.dot_timeout, last_call);
    let mut job = Job { graph, options, renderer, deadline, warnings };
    let mut outcome = job.layer().map_err(|error| {
        if error.kind == ErrorKind::Io { error } else { error.or_at(graph.source, graph.range().start) }
    })?;
    let report = &mut outcome.report;
    report.graph = graph.scope_name(ScopeId::ROOT);
    report.layers =
        graph.nodes().map(|node| graph.node_name(node)).zip(report.layered.layers.iter().copied()).collect();
    report.seconds = now.elapsed().as_secs_f64();
    Ok(outcome)
}

struct Job<'a> {
    graph: &'a Graph<'a>,
    options: &'a Options,
    renderer: Renderer<'a>,
    deadline: Instant,
    warnings: &'a mut Vec<Warning>,
}

impl Job<'_> {
    fn layer(&mut self) -> Result<Outcome> {
        let mode = self.options.mode()?;
        let untouched = Outcome {
            text: None,
            report: Report::new(if let Mode::Paper(problem) = mode { Some(problem) } else { None }, Layered::unknown()),
            warning: None,
        };
        let engine = self.graph.attribute("layout");
        if self.graph.node_count() == 0
            || !(engine.is_empty()
                || engine.text().split(':').next().is_some_and(|name| name.eq_ignore_ascii_case("dot")))
        {
            return Ok(untouched);
        }
        let mut translation = match Translation::new(self.graph, || self.renderer.plain()) {
            Ok(translation) => translation,
            Err(reason) => {
                self.warnings.push(reason);
                return Ok(untouched);
            }
        };
        self.warnings.append(&mut translation.warnings);
        if let Some(node) = translation.clusters.shared_node.filter(|_| self.renderer.plain().is_none()) {
            self.warn(&format!(
                "node {} is in two clusters, which is safe to layer only with dot's check; the graph is left unchanged",
                self.graph.node_name(node)
            ));
            return Ok(untouched);
        }
        let (graph, options) = (self.graph, self.options);
        let page = self.upright(options.ratio.unwrap_or(Ratio::SQUARE));
        let outcome = match mode {
            Mode::Fit => fit::run(graph, &translation, &self.renderer, page, options)?,
            Mode::Paper(problem) => {
                paper::unused_flags(options, problem).for_each(|message| self.warn_once(message));
                paper::run(graph, &translation, &self.renderer, page, options, problem, self.deadline)?
            }
        };
        if let Some(warning) = &outcome.warning {
            self.warn(warning);
        }
        self.mention_absent_dot();
        Ok(outcome)
    }

    /// The page as dot's layout sees it: `rotate=90` turns the drawing afterwards.
    fn upright(&self, ratio: Ratio) -> Ratio {
        let attribute = |key| self.graph.attribute(key);
        let rotated = attribute("rotate").integer() == Some(90)
            || attribute("orientation").text().starts_with(['l', 'L'])
            || attribute("landscape").boolean() == Some(true);
        if rotated { ratio.turned() } else { ratio }
    }

    fn mention_absent_dot(&mut self) {
        const GOING_ON: &str = "going on with estimated sizes, and without dot's check";
        match self.renderer.failure() {
            Some(failure @ Failure::Missing { .. }) => {
                self.warn_once(format!("{failure}; {GOING_ON} (--no-dot silences this)"))
            }
            Some(failure) => self.warn(&format!("on the input itself, {failure}; {GOING_ON}")),
            None if !self.renderer.is_present() && !self.options.no_dot => {
                self.warn(&format!("dot is not run on more than {MOST_ITEMS} nodes and edges; {GOING_ON}"))
            }
            None => {}
        }
    }

    fn warn(&mut self, message: &str) {
        self.warnings.push(Warning::new(self.graph.source, self.graph.range().start, message));
    }

    /// For what is true of the run, not of one graph.
    fn warn_once(&mut self, message: String) {
        let message = Error::usage(message).message;
        if !self.warnings.iter().any(|warning| warning.message == message) {
            self.warnings.push(Warning { message, place: None });
        }
    }
}
