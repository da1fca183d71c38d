//! One graph on its way through: settings, instance, layering, dot's check, and the new text.

use crate::dot::{Graph, ScopeId};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::graphviz::{Drawing, Failure, MOST_ITEMS, Renderer};
use crate::memory::Source;
use crate::method::Method;
use crate::options::{Options, Sizes};
use crate::report::{Layered, Outcome, Report};
use crate::settings::{Mode, Settings, with_attributes};
use crate::translate::{REVERSE, Translation, is_rotated};
use crate::{fit, paper};
use std::time::{Duration, Instant};

/// `began` is when the whole run began, and the graphs from this one on share what remains of its time.
pub fn run(
    graph: &Graph,
    options: &Options,
    began: Instant,
    (place, graphs): (usize, usize),
    warnings: &mut Vec<Warning>,
) -> Result<Outcome> {
    let now = Instant::now();
    let at_graph =
        |error: Error| if error.kind == ErrorKind::Io { error } else { error.or_at(graph.source, graph.range().start) };
    let options = with_attributes(graph, options, warnings)?;
    let settings = &Settings::new(&options).map_err(at_graph)?;
    let end = began + settings.time_limit;
    let deadline = now + end.saturating_duration_since(now) / (graphs - place) as u32;
    // dot's check comes after the solver, within the tolerance of the time limit.
    let last_call =
        (settings.method != Method::Search).then(|| end + Duration::from_millis(700).max(settings.time_limit / 15));
    let like = settings.like.as_ref().and_then(|memory| memory.nearest(graph, place));
    let renderer = Renderer::new(graph, settings.dot.clone(), settings.dot_timeout, last_call)
        .counting_warnings(settings.stands_in)
        .with_pictures(like.is_some());
    let is_aimless = options.is_aimless();
    let is_left_to_dot = options.stands_in && (is_aimless || !renderer.is_present());
    let mut outcome = match options.skip || is_left_to_dot || !is_for_dot(graph, settings) {
        true => untouched(settings),
        false => Job { graph, settings, renderer, like, deadline, warnings }.layer().map_err(at_graph)?,
    };
    let report = &mut outcome.report;
    report.graph = graph.scope_name(ScopeId::ROOT);
    report.layers =
        graph.nodes().map(|node| graph.node_name(node)).zip(report.layered.layers.iter().copied()).collect();
    report.is_aimless = is_aimless && !options.skip;
    report.seconds = now.elapsed().as_secs_f64();
    Ok(outcome)
}

/// Whether all that is asked for is to fit a real page, and the graph does so as `draw` has dot draw it.
pub fn needs_no_change(graph: &Graph, options: &Options, draw: impl FnOnce() -> Option<Drawing>) -> bool {
    let Ok(options) = with_attributes(graph, options, &mut Vec::new()) else { return false };
    let Ok(settings) = &Settings::new(&options) else { return false };
    let has_wishes =
        settings.limits.are_given() || settings.mark_reversed || !graph.attributes_starting(REVERSE).is_empty();
    matches!(settings.mode, Mode::Fit)
        && settings.page.is_some()
        && !(options.skip || has_wishes)
        && is_for_dot(graph, settings)
        && draw().is_some_and(|drawing| fit::Page::suits(graph, settings, &drawing))
}

fn is_for_dot(graph: &Graph, settings: &Settings) -> bool {
    let own = graph.attribute("layout").text().into_owned();
    let engine = if own.is_empty() { &settings.engine } else { &own };
    graph.node_count() > 0 && engine.split(':').next().is_some_and(|name| name.eq_ignore_ascii_case("dot"))
}

fn untouched(settings: &Settings) -> Outcome {
    let problem = if let Mode::Paper(problem) = settings.mode { Some(problem) } else { None };
    Outcome { text: None, report: Report::new(problem, Layered::unknown()), warning: None }
}

struct Job<'a> {
    graph: &'a Graph<'a>,
    settings: &'a Settings,
    renderer: Renderer<'a>,
    like: Option<&'a Source>,
    deadline: Instant,
    warnings: &'a mut Vec<Warning>,
}

impl Job<'_> {
    fn layer(&mut self) -> Result<Outcome> {
        let mode = self.settings.mode;
        let untouched = untouched(self.settings);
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
        let (graph, settings) = (self.graph, self.settings);
        let outcome = match mode {
            Mode::Fit => {
                let translation =
                    if settings.restyle && settings.compress { translation.without_long_edges() } else { translation };
                let any_layering = || paper::any_layering(&translation.instance, settings);
                fit::run(graph, &translation, &self.renderer, settings, self.like, &any_layering)?
            }
            Mode::Paper(problem) => {
                paper::unused_flags(settings, problem).for_each(|message| self.warn_once(message));
                // The page as dot's layout sees it.
                let page = if is_rotated(graph) { settings.ratio.turned() } else { settings.ratio };
                paper::run(graph, &translation, &self.renderer, page, settings, problem, self.deadline)?
            }
        };
        if settings.stands_in
            && self.renderer.plain().is_none()
            && let Some(failure) = self.renderer.failure()
        {
            self.warn(&format!("on the input itself, {failure}; the graph is left unchanged"));
            return Ok(untouched);
        }
        if let Some(warning) = &outcome.warning {
            self.warn(warning);
        }
        self.mention_absent_dot();
        self.mention_missing_images();
        Ok(outcome)
    }

    fn mention_absent_dot(&mut self) {
        const GOING_ON: &str = "going on with estimated sizes, and without dot's check";
        match self.renderer.failure() {
            Some(failure @ Failure::Missing { .. }) => {
                self.warn_once(format!("{failure}; {GOING_ON} (--no-dot silences this)"))
            }
            Some(failure) => self.warn(&format!("on the input itself, {failure}; {GOING_ON}")),
            None if !self.renderer.is_present() && self.settings.dot.is_some() => {
                self.warn(&format!("dot is not run on more than {MOST_ITEMS} nodes and edges; {GOING_ON}"))
            }
            None => {}
        }
    }

    fn mention_missing_images(&mut self) {
        let said: Vec<_> = self.renderer.missing_images().collect();
        let sizes_count = matches!(self.settings.mode, Mode::Fit) || self.settings.sizes == Sizes::Real;
        if let Some(first) = said.first().filter(|_| sizes_count) {
            let more = if said.len() > 1 { format!(" (and {} more)", said.len() - 1) } else { String::new() };
            self.warn(&format!("dot said: {first}{more}; the sizes are wrong if it finds the image later"));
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
