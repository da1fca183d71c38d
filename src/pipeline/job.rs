//! One graph on its way through: settings, instance, layering, dot's check, and the new text.

use super::advice::Adviser;
use super::legibility;
use super::placing::Placer;
use crate::dot::{Graph, ScopeId};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::graphviz::{Failure, FirstDrawing, MOST_ITEMS, Renderer};
use crate::method::Method;
use crate::options::{Options, Sizes};
use crate::previous::Source;
use crate::report::{LEFT_UNCHANGED, Layered, Outcome, Placed, Report};
use crate::settings::{Mode, Settings, with_attributes};
use crate::translate::{CUT, Frame, Translation, is_rotated};
use crate::{fit, paper};
use std::time::{Duration, Instant};

/// `began` is when the whole run began, and the graphs from this one on share what remains of its time.
pub fn run(
    graph: &Graph,
    options: &Options,
    began: Instant,
    (place, graphs): (usize, usize),
    first_drawing: Option<FirstDrawing>,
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
        .with_pictures(like.is_some())
        .first_drawn_by(first_drawing.filter(|_| graphs == 1 && settings.page.is_some()));
    let is_aimless = options.is_aimless();
    let mut outcome = match reason_to_leave(graph, &options, settings) {
        Some(reason) => untouched(settings, reason),
        None => Job { graph, settings, renderer, like, deadline, warnings }.run().map_err(at_graph)?,
    };
    let report = &mut outcome.report;
    if !options.skip && !options.is_trial && graph.node_count() > 0 {
        report.placed = report.placed.or(settings.page.map(Placed::unknown));
        let finding = legibility::check(&Adviser { graph, options: &options, settings }, report).map_err(at_graph)?;
        warnings.extend(finding.map(|message| Warning::new(graph.source, graph.range().start, &message)));
    }
    report.graph = graph.scope_name(ScopeId::ROOT);
    report.layered.names = graph.nodes().take(report.layered.layers.len()).map(|node| graph.node_name(node)).collect();
    report.layers = report.layered.names.iter().cloned().zip(report.layered.layers.iter().copied()).collect();
    report.is_aimless = is_aimless && !options.skip;
    report.seconds = now.elapsed().as_secs_f64();
    Ok(outcome)
}

/// Why the graph is not even looked at.
pub fn reason_to_leave(graph: &Graph, options: &Options, settings: &Settings) -> Option<String> {
    let own = graph.attribute("layout").text().into_owned();
    let (engine, given_as) = if own.is_empty() { (&settings.engine, "-K") } else { (&own, "layout=") };
    if options.skip {
        Some("the graph sets qlayer_skip".into())
    } else if !engine.split(':').next().is_some_and(|name| name.eq_ignore_ascii_case("dot")) {
        Some(format!("{given_as}{} draws it, and only dot has layers", Error::usage(engine).message))
    } else if graph.node_count() == 0 {
        Some("the graph has no nodes".into())
    } else if options.stands_in && options.is_aimless() {
        Some("no page is given; make the stand-in with --page, or set qlayer_page in the graph".into())
    } else if options.stands_in && graph.node_count() + graph.edge_count() > MOST_ITEMS {
        Some(format!("it has more than {MOST_ITEMS} nodes and edges, which is too many to check with dot"))
    } else {
        None
    }
}

fn untouched(settings: &Settings, reason: String) -> Outcome {
    let problem = if let Mode::Paper(problem) = settings.mode { Some(problem) } else { None };
    let layered = Layered { note: Some(reason), ..Layered::unknown() };
    Outcome { text: None, report: Report::new(problem, layered), warning: None, unmet: Vec::new() }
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
    fn run(&mut self) -> Result<Outcome> {
        let mut outcome = self.layer()?;
        // A stand-in writes nothing for a graph that dot cannot draw.
        if let Some(page) = self.settings.page.filter(|_| !self.settings.stands_in || self.renderer.plain().is_some()) {
            Placer { graph: self.graph, settings: self.settings, renderer: &self.renderer, page }
                .place(&mut outcome)?;
            if page.is_printed() && Frame::of(self.graph).is_window() {
                self.warn("the graph's own viewport sets the size of the picture, so that is not the size of the page");
            }
        }
        Ok(outcome)
    }

    fn layer(&mut self) -> Result<Outcome> {
        let mode = self.settings.mode;
        self.settings.tell(None, None);
        let mut translation = match Translation::new(self.graph, || self.renderer.plain()) {
            Ok(translation) => translation,
            Err(reason) => return Ok(self.give_up(reason)),
        };
        self.warnings.append(&mut translation.warnings);
        if let Some(node) = translation.clusters.shared_node.filter(|_| self.renderer.plain().is_none()) {
            let name = self.graph.node_name(node);
            let reason = format!("node {name} is in two clusters, which is safe to layer only with dot's check");
            return Ok(self.give_up(self.warning(&reason)));
        }
        let (graph, settings) = (self.graph, self.settings);
        let outcome = match mode {
            Mode::Fit => {
                let any_layering = |instance: &_| paper::any_layering(instance, settings);
                fit::run(graph, &translation, &self.renderer, settings, self.like, &any_layering)?
            }
            Mode::Paper(problem) => {
                paper::surprises(settings, problem).for_each(|message| self.warn_once(message));
                if let Some(cut) = graph.attributes_starting(CUT).first() {
                    let message = format!("{CUT} has no effect on this problem; it is for fitting a page");
                    self.warnings.push(Warning::new(graph.source, cut.offset, &message));
                }
                // The page as dot's layout sees it.
                let page = if is_rotated(graph) { settings.ratio.turned() } else { settings.ratio };
                paper::run(graph, &translation, &self.renderer, page, settings, problem, self.deadline)?
            }
        };
        if settings.stands_in
            && self.renderer.plain().is_none()
            && let Some(failure) = self.renderer.failure()
        {
            return Ok(self.give_up(self.warning(&format!("on the input itself, {failure}"))));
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

    fn give_up(&mut self, reason: Warning) -> Outcome {
        self.warnings.push(Warning { message: format!("{}{LEFT_UNCHANGED}", reason.message), place: reason.place });
        untouched(self.settings, reason.message)
    }

    fn warning(&self, message: &str) -> Warning {
        Warning::new(self.graph.source, self.graph.range().start, message)
    }

    fn warn(&mut self, message: &str) {
        self.warnings.push(self.warning(message));
    }

    /// For what is true of the run, not of one graph.
    fn warn_once(&mut self, message: String) {
        let message = Error::usage(message).message;
        if !self.warnings.iter().any(|warning| warning.message == message) {
            self.warnings.push(Warning { message, place: None });
        }
    }
}
