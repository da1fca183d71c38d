//! Poses one of the paper's problems for an instance, and explains it when there is no answer.

use super::solve::{self, Method, Settings, solve};
use crate::error::{Error, ErrorKind, Result};
use crate::exact::Solver;
use crate::layering::{Instance, Layer, Layering, Metrics, Objective, Problem, Ratio, Task, UNLIMITED, VertexId};
use crate::options::Options;
use crate::report::Status;
use std::time::Instant;

pub struct Solution {
    pub layering: Layering,
    pub metrics: Metrics,
    pub status: Status,
    pub objective: Objective,
    pub bound: f64,
    /// Why an exact run has no proof.
    pub note: Option<String>,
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
    pub fn solve(mut self, options: &Options, deadline: Instant) -> Result<Solution> {
        if !self.problem.reverses() {
            self.forbid_reversal()?;
        }
        let observer = |value, bound| options.tell(value, Some(bound));
        let (method, seed, threads) = (options.method(), options.seed.unwrap_or(0), options.thread_count());
        let settings = Settings {
            method,
            deadline,
            time_limit: options.time_allowed(),
            effort: options.effort_factor(),
            seed,
            threads,
            observer: &observer,
        };
        let task = self.task(options.layer_limit().unwrap_or_else(|| self.default_layers(options)), options);
        if let Some(path) = &options.write_model {
            Solver::write(options.model.unwrap_or_default(), &task, path)?;
        }
        let solved = solve(&task, &settings).map_err(|refusal| {
            Error::new(refusal.kind, format!("{}; lower --max-layers, or drop --textbook", refusal.message))
        })?;
        let Some((layering, metrics)) = solved.best else {
            let timed_out = method != Method::Search && Instant::now() >= deadline;
            return Err(no_layering(options, &task.instance, solved.proven, timed_out));
        };
        let note = (method != Method::Search && !solved.proven).then(|| {
            let cause = solved.refusal.map_or_else(
                || if Instant::now() >= deadline { "the time limit is over" } else { "HiGHS gave no proof" }.into(),
                |refusal| refusal.message,
            );
            format!("{cause}; the best layering so far is written, and it is unproven")
        });
        let status = if solved.proven { Status::Optimal } else { Status::Feasible };
        Ok(Solution { layering, metrics, status, objective: task.objective, bound: solved.bound, note })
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

    fn task(&self, max_layers: Layer, options: &Options) -> Task {
        let objective = Objective::new(self.problem, self.ratio, options.weights, &self.instance, max_layers);
        Task {
            instance: self.instance.clone(),
            objective,
            max_layers,
            max_reversed: reversal_limit(options, &self.instance),
        }
    }

    /// The paper's Y, raised to the fewest layers in which a layering is found.
    fn default_layers(&self, options: &Options) -> Layer {
        let enough = (self.nodes as i64 + self.instance.total(|arc| i64::from(arc.minlen - 1).max(0)))
            .min(i64::from(Layer::MAX / 8)) as Layer;
        if self.problem != Problem::GlpW {
            return enough;
        }
        let fits = |layers| solve::any_layering(&self.task(layers, options), options.seed.unwrap_or(0)).is_some();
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
pub fn any_layering(instance: &Instance, options: &Options) -> Option<Layering> {
    let posed = Posed {
        problem: Problem::Glp,
        ratio: Ratio::SQUARE,
        instance: instance.merged(),
        nodes: instance.vertices.len(),
        name: &|_| String::new(),
    };
    solve::any_layering(
        &posed.task(options.layer_limit().unwrap_or_else(|| posed.default_layers(options)), options),
        options.seed.unwrap_or(0),
    )
}

pub fn reversal_limit(options: &Options, instance: &Instance) -> i64 {
    options.max_reversed.map_or(UNLIMITED, |cap| cap.of(instance.total(|arc| arc.count)))
}

/// Says which limit to relax.
pub fn no_layering(options: &Options, instance: &Instance, proven: bool, timed_out: bool) -> Error {
    let backward = crate::search::backward_arcs(instance);
    let for_cycles: i64 =
        instance.arcs.iter().zip(backward).filter(|(_, backward)| *backward).map(|(arc, _)| arc.count).sum();
    let cap = reversal_limit(options, instance);
    let mut limits = Vec::new();
    limits.extend(options.max_layers.map(|layers| format!("--max-layers (now {layers})")));
    if for_cycles > cap {
        limits.push(format!("--max-reversed (now {cap}; cycles and rank sets are resolved with {for_cycles})"));
    } else if cap < UNLIMITED {
        limits.push(format!("--max-reversed (now {cap})"));
    }
    if timed_out && !proven || limits.is_empty() {
        limits.insert(0, "--time-limit".into());
    }
    let finding = match (proven, timed_out) {
        (true, _) => "no layering meets the limits",
        (false, true) => "no layering was found in time",
        (false, false) => "no layering was found within the limits",
    };
    Error::new(ErrorKind::NoLayering, format!("{finding}; raise {}", limits.join(" or ")))
}
