//! Solves one of the paper's problems: search finds, and the exact methods improve and prove.

use crate::error::{Error, Result};
#[cfg(feature = "highs")]
use crate::exact::Solver;
use crate::exact::{Bounds, Proof, Prover, SolverState};
use crate::layering::{Instance, Layering, Metrics, SizeTerm, Task};
use crate::method::{Method, Model};
use crate::search::{Search, Starts, Topology};
use std::time::Instant;

pub struct Parameters<'a> {
    pub method: Method,
    /// Binds the exact methods only.
    pub deadline: Instant,
    /// A factor on the search's budget.
    pub effort: f64,
    pub seed: u64,
    pub threads: usize,
    pub observer: &'a (dyn Fn(Option<f64>, f64) + Sync),
}

impl Parameters<'_> {
    fn clock(&self) -> Option<Instant> {
        (self.method != Method::Search).then_some(self.deadline)
    }
}

pub struct Solved {
    pub best: Option<(Layering, Metrics)>,
    /// The best layering is optimal or, if there is none, none exists.
    pub proven: bool,
    pub bound: f64,
    /// Why HiGHS was not asked.
    pub refusal: Option<Error>,
    pub is_beyond_resolution: bool,
}

/// One round: runs of the search, steps for each vertex in a run, and steps of the branch and bound.
struct Round(usize, u64, u64);

/// Most graphs are proven in the first short rounds, and never pay for the long ones.
const ROUNDS: [Round; 6] = [
    Round(2, 100, 30_000),
    Round(4, 400, 80_000),
    Round(8, 1200, 100_000),
    Round(8, 1200, 100_000),
    Round(8, 1200, 100_000),
    Round(8, 1200, 0),
];
/// With `--exact`, rounds like this follow. Each has twice the search of the last, and three times the branch and bound.
const FIRST_LONG_ROUND: Round = Round(8, 3000, 1_000_000);
/// Up to this many vertices and arcs, the work of a round grows in proportion.
const SMALL: f64 = 130.0;
/// From this many, a round makes two long runs, since a short one gets nowhere.
const LARGE: usize = 500;

pub fn solve(printed: &Task, parameters: &Parameters) -> Result<Solved> {
    let task = &Task { instance: printed.instance.merged(), ..printed.clone() };
    let topology = Topology::new(&task.instance);
    let starts = Starts::new(&task.instance, &topology, Starts::BUDGET);
    let mut state = SolverState::new(task, Bounds::new(task, starts.fewest_layers()), parameters.observer);
    let mut refusal = None;
    if let Method::Textbook(model) = parameters.method {
        textbook(model, parameters.deadline, &mut state, &printed.instance)?;
    } else if is_dlp(task) && starts.shortest_within(task.max_layers).is_some_and(|shortest| state.offer(shortest)) {
        state.mark_proven();
    } else {
        let search = Search::new(task, &topology, &starts, parameters.seed, parameters.clock());
        refusal = Driver { search, state: &mut state, parameters }.run().err();
    }
    Ok(Solved {
        best: state.incumbent().cloned(),
        proven: state.is_proven(),
        bound: state.bound(),
        refusal,
        is_beyond_resolution: state.is_beyond_resolution,
    })
}

#[cfg(feature = "highs")]
fn textbook(model: Model, deadline: Instant, state: &mut SolverState, printed: &Instance) -> Result<()> {
    Solver::new(model, deadline).textbook(state, printed)
}

#[cfg(not(feature = "highs"))]
fn textbook(_: Model, _: Instant, _: &mut SolverState, _: &Instance) -> Result<()> {
    Err(crate::method::needs_highs("--textbook"))
}

/// Whether the shortest layering with every arc downward is optimal, if there is one.
fn is_dlp(task: &Task) -> bool {
    let never_reverses = task.objective.reversal_first(&task.instance, task.max_layers)
        || task.instance.arcs.iter().all(|arc| !arc.reversible || !arc.is_directed());
    task.objective.term == SizeTerm::None && never_reverses && task.instance.cycle().is_none()
}

struct Driver<'d, 'a> {
    search: Search<'a>,
    state: &'d mut SolverState<'a>,
    parameters: &'d Parameters<'d>,
}

impl Driver<'_, '_> {
    fn is_over(&mut self) -> bool {
        self.state.check_bounds();
        self.state.is_proven() || self.parameters.clock().is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn begin(&mut self) {
        if self.state.incumbent().is_none() {
            self.search.first(self.steps(5000)).map(|first| self.state.offer(first));
        }
    }

    /// Fails only if HiGHS is needed, and is absent or its model would be too large.
    fn run(&mut self) -> Result<()> {
        self.begin();
        self.search();
        let Method::Exact(model) = self.parameters.method else { return Ok(()) };
        let Round(runs, mut per_vertex, mut steps) = FIRST_LONG_ROUND;
        loop {
            let goes_on = model.is_none() && self.branch_and_bound(steps, usize::MAX) == Proof::Unfinished;
            self.anneal(runs, per_vertex);
            if self.is_over() {
                return Ok(());
            }
            if !goes_on {
                return self.use_the_time_left(model);
            }
            (per_vertex, steps) = (per_vertex.saturating_mul(2), steps.saturating_mul(3));
        }
    }

    #[cfg(feature = "highs")]
    fn use_the_time_left(&mut self, model: Option<Model>) -> Result<()> {
        let model = model.unwrap_or(if self.state.task.objective.size_first { Model::Qla } else { Model::Cgl });
        Solver::new(model, self.parameters.deadline).improve(self.state)
    }

    #[cfg(not(feature = "highs"))]
    fn use_the_time_left(&mut self, _: Option<Model>) -> Result<()> {
        Err(crate::method::needs_highs("a proof for this graph"))
    }

    fn search(&mut self) {
        for Round(runs, per_vertex, steps) in ROUNDS {
            self.anneal(runs, per_vertex);
            if !matches!(self.parameters.method, Method::Exact(Some(_))) {
                self.branch_and_bound((steps as f64 * self.parameters.effort) as u64, 2);
            }
        }
        self.state.check_bounds();
    }

    fn steps(&self, per_vertex: u64) -> u64 {
        let instance = &self.state.task.instance;
        let (vertices, arcs) = (instance.vertices.len() as f64, instance.arcs.len() as f64);
        let size = vertices + arcs;
        // A step costs more where degrees are higher.
        let budget = size.min(SMALL * (size / SMALL).powf(0.15)) / 2.5 * (2.5 * vertices / size).min(1.0);
        (per_vertex as f64 * budget * self.parameters.effort) as u64
    }

    fn anneal(&mut self, runs: usize, per_vertex: u64) {
        if !self.is_over()
            && let Some((best, _)) = self.state.incumbent()
        {
            let instance = &self.state.task.instance;
            let made = if instance.vertices.len() + instance.arcs.len() >= LARGE { 2 } else { runs };
            let steps = self.steps(per_vertex) * (runs / made) as u64;
            let found = self.search.round(best, self.state.least_size(), made, steps, self.parameters.threads);
            found.into_iter().for_each(|layering| _ = self.state.offer(layering));
        }
    }

    /// What the branch and bound finds is only just better, so the search polishes it before the next try.
    fn branch_and_bound(&mut self, steps: u64, tries: usize) -> Proof {
        let prover = Prover { steps, threads: self.parameters.threads, deadline: self.parameters.clock() };
        for _ in 0..tries {
            if steps == 0 || self.is_over() {
                break;
            }
            match prover.prove(self.state) {
                Proof::Improved => self.anneal(2, 300),
                proof => return proof,
            }
        }
        Proof::Unfinished
    }
}

/// Any layering within the task's limits that the search, or a short branch and bound, finds.
pub fn any_layering(task: &Task, seed: u64) -> Option<Layering> {
    let topology = Topology::new(&task.instance);
    let starts = Starts::new(&task.instance, &topology, Starts::BUDGET);
    let mut state = SolverState::new(task, Bounds::new(task, starts.fewest_layers()), &|_, _| {});
    let parameters = &Parameters {
        method: Method::Search,
        deadline: Instant::now(),
        effort: 1.0,
        seed,
        threads: 1,
        observer: &|_, _| {},
    };
    let mut driver = Driver {
        search: Search::new(task, &topology, &starts, parameters.seed, parameters.clock()),
        state: &mut state,
        parameters,
    };
    driver.begin();
    if driver.state.incumbent().is_none() && !driver.is_over() {
        Prover { steps: 200_000, threads: 1, deadline: None }.prove(&mut state);
    }
    state.incumbent().map(|(layering, _)| layering.clone())
}
