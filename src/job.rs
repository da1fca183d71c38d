//! One graph on its way through: settings, instance, layering, dot's check, and the new text.

use crate::dot::{self, Graph, Plan, ScopeId};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::fit;
use crate::graphviz::{Axis, Failure, Size};
use crate::layering::{Problem, Ratio, VertexId};
use crate::options::{Mode, Options, Sizes};
use crate::paper::Posed;
use crate::referee::{MOST_ITEMS, Referee};
use crate::report::{Layered, Report, Status};
use crate::solve::Method;
use crate::translate::{Translation, with_settings};
use std::time::{Duration, Instant};

pub struct Done {
    /// `None` leaves the graph as it is.
    pub text: Option<Vec<u8>>,
    pub report: Report,
}

/// `began` is when the whole run began, and `graphs_left` share what remains of its time.
pub fn run(
    graph: &Graph,
    options: &Options,
    began: Instant,
    graphs_left: usize,
    warnings: &mut Vec<Warning>,
) -> Result<Done> {
    let now = Instant::now();
    let options = &with_settings(graph, options, warnings)?;
    let end = began + options.time_allowed();
    let deadline = now + end.saturating_duration_since(now) / graphs_left as u32;
    // dot's check comes after the solver, within the tolerance of the time limit.
    let last_call =
        (options.method() != Method::Search).then(|| end + Duration::from_millis(700).max(options.time_allowed() / 15));
    let mut job = Job { graph, options, referee: Referee::new(graph, options, last_call), deadline, warnings };
    let mut done = job.layer().map_err(|error| {
        if error.kind == ErrorKind::Io { error } else { error.or_at(graph.source, graph.range().start) }
    })?;
    let report = &mut done.report;
    report.graph = graph.scope_name(ScopeId::ROOT);
    report.layers =
        graph.nodes().map(|node| graph.node_name(node)).zip(report.layered.layers.iter().copied()).collect();
    report.seconds = now.elapsed().as_secs_f64();
    Ok(done)
}

struct Job<'a> {
    graph: &'a Graph<'a>,
    options: &'a Options,
    referee: Referee<'a>,
    deadline: Instant,
    warnings: &'a mut Vec<Warning>,
}

impl Job<'_> {
    fn layer(&mut self) -> Result<Done> {
        let mode = self.options.mode()?;
        let untouched = Done {
            text: None,
            report: Report::new(if let Mode::Paper(problem) = mode { Some(problem) } else { None }, Layered::unknown()),
        };
        let engine = self.graph.attribute("layout");
        if self.graph.node_count() == 0
            || !(engine.is_empty()
                || engine.text().split(':').next().is_some_and(|name| name.eq_ignore_ascii_case("dot")))
        {
            return Ok(untouched);
        }
        let mut translation = match Translation::new(self.graph, || self.referee.plain()) {
            Ok(translation) => translation,
            Err(reason) => {
                self.warnings.push(reason);
                return Ok(untouched);
            }
        };
        self.warnings.append(&mut translation.warnings);
        if let Some(node) = translation.clusters.shared_node.filter(|_| self.referee.plain().is_none()) {
            self.warn(&format!(
                "node {} is in two clusters, which is safe to layer only with dot's check; the graph is left unchanged",
                self.graph.node_name(node)
            ));
            return Ok(untouched);
        }
        let done = match mode {
            Mode::Fit(ratio) => self.fit(&translation, ratio)?,
            Mode::Paper(problem) => self.solve(&translation, problem)?,
        };
        self.mention_absent_dot();
        Ok(done)
    }

    /// The page as dot's layout sees it: `rotate=90` turns the drawing afterwards.
    fn upright(&self, ratio: Ratio) -> Ratio {
        let attribute = |key| self.graph.attribute(key);
        let rotated = attribute("rotate").integer() == Some(90)
            || attribute("orientation").text().starts_with(['l', 'L'])
            || attribute("landscape").boolean() == Some(true);
        if rotated { ratio.turned() } else { ratio }
    }

    fn fit(&mut self, translation: &Translation, ratio: Ratio) -> Result<Done> {
        let fitted = fit::fit(self.graph, translation, &self.referee, self.upright(ratio), self.options)?;
        if let Some(fault) = fitted.fault {
            self.warn(&format!("no new layering is safe to draw ({fault}); the graph is left unchanged"));
        }
        let status = if fitted.text.is_some() { Status::Feasible } else { Status::Unchanged };
        let layered =
            Layered::new(status, &translation.instance, &fitted.layering, translation.node_layers(&fitted.layering));
        let report = Report {
            objective: Some(fitted.objective),
            bound: Some(fitted.bound),
            drawn: Some(fitted.drawn),
            ..Report::new(None, layered)
        };
        Ok(Done { text: fitted.text, report })
    }

    fn solve(&mut self, translation: &Translation, problem: Problem) -> Result<Done> {
        let (graph, options) = (self.graph, self.options);
        self.mention_unused_options(problem);
        let real = options.sizes == Some(Sizes::Real);
        let instance = if real {
            self.referee.geometry(translation, options.thread_count()).sized(translation)
        } else {
            translation.instance.clone()
        };
        let ratio = self.upright(options.ratio.unwrap_or(Ratio::SQUARE));
        let ratio =
            if Axis::from_rankdir(&graph.attribute("rankdir").text()).is_horizontal() { ratio.turned() } else { ratio };
        let name = |vertex: VertexId| {
            graph
                .nodes()
                .find(|&node| translation.vertex_of[node] == vertex)
                .map(|node| graph.node_name(node))
                .unwrap_or_default()
        };
        let solution =
            Posed { problem, ratio, instance, nodes: graph.node_count(), name: &name }.solve(options, self.deadline)?;

        let plan = Plan { mark_reversed: options.mark_reversed == Some(true), ..translation.plan(&solution.layering) };
        // If dot stumbles over the turned edges, it may still draw them untouched.
        let loosened = || self.checked(&Plan { loosen: true, ..plan.clone() }).ok();
        let text = match self
            .checked(&plan)
            .or_else(|fault| (solution.metrics.reversed > 0).then(loosened).flatten().ok_or(fault))
        {
            Ok(text) => text,
            Err(fault) => {
                self.warn(&format!("the layering is not safe to draw ({fault}); the graph is left unchanged"));
                let own = self.referee.plain().map(|plain| translation.layering_of(plain));
                let layered = own.map_or_else(Layered::unknown, |own| {
                    Layered::new(Status::Unchanged, &translation.instance, &own, translation.node_layers(&own))
                });
                return Ok(Done { text: None, report: Report::new(Some(problem), layered) });
            }
        };
        if let Some(note) = &solution.note {
            self.warn(note);
        }
        let objective = solution.objective;
        let size_weight = (problem.narrows() || problem.scales())
            .then_some((if problem.scales() { "scl" } else { "wid" }, objective.w_size));
        let report = Report {
            objective: Some(objective.value(&solution.metrics)),
            bound: Some(solution.bound),
            weights: Some(
                [("len", objective.w_len), ("rev", objective.w_rev)].into_iter().chain(size_weight).collect(),
            ),
            extent: real
                .then_some(Size { width: solution.metrics.width as f64, height: solution.metrics.height as f64 }),
            ..Report::new(
                Some(problem),
                Layered::new(solution.status, &translation.instance, &solution.layering, plan.layers),
            )
        };
        Ok(Done { text: Some(text), report })
    }

    /// The plan's text if dot draws it soundly, and else what went wrong.
    fn checked(&self, plan: &Plan) -> std::result::Result<Vec<u8>, String> {
        let text = dot::rewrite(self.graph, plan).ok_or("its text would be too large")?;
        if !self.referee.is_present() || self.referee.failure().is_some() {
            return Ok(text);
        }
        self.referee.fault(&self.referee.draw(&text), &plan.layers).map_or(Ok(text), Err)
    }

    fn mention_unused_options(&mut self, problem: Problem) {
        let (options, weights) = (self.options, self.options.weights);
        let unused = [
            ("--ratio", options.ratio.is_some() && !problem.scales(), "glp-ms and glp-ms-star"),
            ("--w-scl", weights.scl.is_some() && !problem.scales(), "glp-ms and glp-ms-star"),
            ("--w-wid", weights.wid.is_some() && !problem.narrows(), "dlp-w and glp-w"),
            ("--w-rev", weights.rev.is_some() && !problem.reverses(), "the glp problems"),
        ];
        for (flag, _, users) in unused.into_iter().filter(|unused| unused.1) {
            self.warn_once(format!("{flag} has no effect on this problem; it is for {users}"));
        }
    }

    fn mention_absent_dot(&mut self) {
        const GOING_ON: &str = "going on with estimated sizes, and without dot's check";
        match self.referee.failure() {
            Some(failure @ Failure::Missing { .. }) => {
                self.warn_once(format!("{failure}; {GOING_ON} (--no-dot silences this)"))
            }
            Some(failure) => self.warn(&format!("on the input itself, {failure}; {GOING_ON}")),
            None if !self.referee.is_present() && !self.options.no_dot => {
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
