//! Poses one of the paper's problems for an instance, and explains it when there is no answer.

use super::solve::{self, Parameters, solve};
use crate::error::{Error, ErrorKind, Result};
use crate::layering::{Instance, Layer, Layering, Metrics, Objective, Problem, Ratio, Task, VertexId};
use crate::method::Method;
use crate::report::{Layered, Status};
use crate::settings::Settings;
use std::time::Instant;

pub struct Solution {
    pub layering: Layering,
    pub metrics: Metrics,
    pub status: Status,
    pub objective: Objective,
    pub bound: f64,
    /// Why an exact run has no proof, and how a written model was scaled.
    pub notes: Vec<String>,
}

impl Solution {
    /// `unit` is the instance without sizes, and `layers` are the layering node by node.
    pub fn describe(&self, unit: &Instance, layers: impl IntoIterator<Item = u32>, has_sizes: bool) -> Layered {
        let Self { objective, metrics, .. } = self;
        Layered {
            objective: Some(objective.reported(objective.value(metrics))),
            bound: Some(objective.reported(self.bound)),
            extent: has_sizes.then_some((metrics.width as f64, metrics.height as f64)),
            note: Some(self.notes.join("; ")).filter(|notes| !notes.is_empty()),
            ..Layered::new(self.status, unit, &self.layering, layers)
        }
    }
}

pub struct Posed<'a> {
    pub problem: Problem,
    /// Turned so that layers run downward.
    pub ratio: Ratio,
    pub instance: Instance,
    /// The paper's |V|: nodes that share a vertex count singly.
    pub nodes: usize,
    pub name: &'a dyn Fn(VertexId) -> String,
}

impl Posed<'_> {
    pub fn solve(mut self, settings: &Settings, deadline: Instant) -> Result<Solution> {
        if !self.problem.reverses() {
            self.forbid_reversal()?;
        }
        let task = self.task(settings.limits.layer_limit(|| self.default_layers(settings)), settings);
        let reported = |value| task.objective.reported(value);
        let observer = |value: Option<f64>, bound| settings.tell(value.map(reported), Some(reported(bound)));
        let &Settings { method, effort, seed, threads, .. } = settings;
        let parameters = Parameters { method, deadline, effort, seed, threads, observer: &observer };
        let mut notes = Vec::new();
        #[cfg(feature = "highs")]
        if let Some((model, path)) = &settings.write_model {
            let power = crate::exact::Solver::write(*model, &task, path)?;
            notes.extend(
                (power != 0)
                    .then(|| format!("the written model's costs are multiplied by 1e{power}, to suit a solver")),
            );
        }
        let solved = solve(&task, &parameters).map_err(|refusal| {
            Error::new(refusal.kind, format!("{}; lower --max-layers, or drop --textbook", refusal.message))
        })?;
        let Some((layering, metrics)) = solved.best else {
            let timed_out = method != Method::Search && Instant::now() >= deadline;
            return Err(settings.limits.no_layering(&task.instance, solved.proven, timed_out));
        };
        if method != Method::Search && !solved.proven {
            let cause = match &solved.refusal {
                Some(refusal) => &refusal.message,
                None if solved.is_beyond_resolution => "with these weights, HiGHS cannot tell close values apart",
                None if Instant::now() >= deadline => "the time limit is over",
                None => "HiGHS gave no proof",
            };
            notes.push(format!("{cause}; the best layering so far is written, and it is unproven"));
        }
        let status = if solved.proven { Status::Optimal } else { Status::Feasible };
        Ok(Solution { layering, metrics, status, objective: task.objective, bound: solved.bound, notes })
    }

    fn forbid_reversal(&mut self) -> Result<()> {
        if let Some(cycle) = self.instance.cycle() {
            let mut names: Vec<String> = cycle.iter().take(20).map(|&vertex| (self.name)(vertex)).collect();
            names.extend((cycle.len() > names.len()).then(|| "...".into()));
            let message = format!(
                "dlp and dlp-w cannot layer the cycle {} -> {}; use glp or glp-w, which may reverse edges",
                names.join(" -> "),
                names[0]
            );
            return Err(Error::new(ErrorKind::NoLayering, message));
        }
        self.instance.arcs.iter_mut().filter(|arc| arc.is_directed()).for_each(|arc| arc.reversible = false);
        Ok(())
    }

    fn task(&self, max_layers: Layer, settings: &Settings) -> Task {
        let objective = Objective::new(self.problem, self.ratio, settings.weights, &self.instance, max_layers);
        Task {
            instance: self.instance.clone(),
            objective,
            max_layers,
            max_reversed: settings.limits.reversal_limit(&self.instance),
        }
    }

    /// The paper's Y, raised to the fewest layers in which a layering is found.
    fn default_layers(&self, settings: &Settings) -> Layer {
        let enough = (self.nodes as i64 + self.instance.total(|arc| i64::from(arc.minlen - 1).max(0)))
            .min(i64::from(Layer::MAX / 8)) as Layer;
        if self.problem != Problem::GlpW {
            return enough;
        }
        let fits = |layers| solve::any_layering(&self.task(layers, settings), settings.seed).is_some();
        let (mut too_few, mut step) = ((1.6 * (self.nodes as f64).sqrt()).ceil() as Layer - 1, 1);
        while too_few + step < enough && !fits(too_few + step) {
            (too_few, step) = (too_few + step, 2 * step);
        }
        while step > 1 {
            step /= 2;
            too_few += if too_few + step < enough && !fits(too_few + step) { step } else { 0 };
        }
        too_few + 1
    }
}

/// Any layering within `--max-layers` and `--max-reversed`, for limits too tight for a first guess.
pub fn any_layering(instance: &Instance, settings: &Settings) -> Option<Layering> {
    let posed = Posed {
        problem: Problem::Glp,
        ratio: Ratio::SQUARE,
        instance: instance.merged(),
        nodes: instance.vertices.len(),
        name: &|_| String::new(),
    };
    solve::any_layering(
        &posed.task(settings.limits.layer_limit(|| posed.default_layers(settings)), settings),
        settings.seed,
    )
}
