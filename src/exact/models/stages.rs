//! Solves a task with one of the paper's models: as printed, or one priority after another in a frame.

use super::highs::{self, Event, RunOptions, Status};
use super::model::Goal;
use super::resolution::Resolution;
use crate::error::{Error, ErrorKind, Result};
use crate::exact::region::Region;
use crate::exact::state::SolverState;
use crate::exact::twins;
use crate::layering::{Frame, Instance, Layering, Objective, SizeTerm, Task, UNLIMITED};
use crate::method::Model;
use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// A larger model is not built. HiGHS needs about 2 GB at this size.
const MOST_NONZEROS: f64 = 15e6;
/// HiGHS does not look at the clock in every phase, so it is left behind this long after the deadline.
const GRACE: Duration = Duration::from_millis(150);
/// Solvers prune with tolerances near 1e-6, which would swallow smaller weights in a written model.
const LEAST_UNIT: f64 = 1e-3;

pub struct Solver {
    pub model: Model,
    pub deadline: Instant,
}

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    Any,
    Best,
    /// The best, if it beats the best layering so far.
    Better,
}

enum Message {
    Layering(Layering),
    Bound(f64),
    Done(Status),
}

impl Solver {
    pub fn new(model: Model, deadline: Instant) -> Self {
        Self { model, deadline }
    }

    /// The model as printed: all Y layers, one weighted objective, no start.
    pub fn textbook(&self, state: &mut SolverState, printed: &Instance) -> Result<()> {
        let goal = printed_goal(state.task);
        // Where the scale comes first GLP-MS has the optima of GLP-MS*, but not its values.
        let same_values = goal.objective.term == state.task.objective.term;
        if self.run(state, printed, &goal, Aim::Best, &|bound| if same_values { bound } else { f64::NEG_INFINITY })?
            != Status::Unfinished
        {
            state.mark_proven();
        }
        Ok(())
    }

    /// Writes the model as printed. The path ends in `.lp` or `.mps`. Returns the power of ten by which the
    /// user's weights had to be multiplied for a solver to cope with them.
    pub fn write(model: Model, task: &Task, path: &Path) -> Result<i32> {
        let goal = printed_goal(task);
        check_size(model, &task.instance, &goal)?;
        let (mip, unit) = (model.build(&task.instance, &goal).mip, task.objective.unit);
        let raised = if unit < LEAST_UNIT { -(unit.log10() + 1e-9).floor() } else { 0.0 };
        let power = raised.min((highs::MOST_COST / (unit * mip.largest_cost())).log10().floor()) as i32;
        highs::write(&mip, task.objective.reported(10f64.powi(power)), path)
            .ok_or_else(|| Error::new(ErrorKind::Io, "HiGHS could not write the model"))?;
        Ok(power)
    }

    /// Goes on from what is known. Fails only if a model would be too large.
    pub fn improve(&self, state: &mut SolverState) -> Result<()> {
        let task = state.task;
        if state.incumbent().is_none() && self.find_any(state, task.whole_frame())? == Status::Infeasible {
            state.mark_proven();
        }
        while let Some(&(_, best)) = state.incumbent() {
            let size = task.objective.size(&best);
            let finished = if task.objective.term != SizeTerm::None && !task.objective.size_first {
                self.weighted(state)?
            } else {
                match if task.objective.size_first {
                    self.find_any(state, task.frame_below(size))?
                } else {
                    Status::Infeasible
                } {
                    Status::Infeasible => self.best_in_frame(state, size)?,
                    _ if state.incumbent().is_some_and(|(_, now)| task.objective.size(now) < size) => continue,
                    _ => false,
                }
            };
            if finished {
                state.mark_proven();
            }
            break;
        }
        Ok(())
    }

    /// Looks for any layering in the frame. Short ones fit best, so length guides the solver.
    fn find_any(&self, state: &mut SolverState, frame: Frame) -> Result<Status> {
        let instance = &state.task.instance;
        let region = Region { frame, reversed: state.task.max_reversed, length: UNLIMITED };
        if state.is_empty(&region) {
            return Ok(Status::Infeasible);
        }
        let twins = twins::classes(instance, region.reversed < UNLIMITED);
        let degree = |&v: &_| instance.arcs.iter().filter(|arc| arc.tail == v || arc.head == v).count();
        let unordered = instance.vertex_ids().filter(|v| !twins.iter().any(|class| class[1..].contains(v)));
        let upper_half = twins::is_mirrored(instance, &region).then(|| unordered.max_by_key(degree)).flatten();
        let goal = Goal { region, objective: arc_costs(1.0, 0.0), sizes: Vec::new(), twins, upper_half };
        let status = self.run(state, instance, &goal, Aim::Any, &|_| f64::NEG_INFINITY)?;
        if status == Status::Infeasible {
            state.refute(region);
        }
        Ok(status)
    }

    /// With the size fixed: fewest reversed arcs, then least length, or their weighted sum.
    fn best_in_frame(&self, state: &mut SolverState, size: f64) -> Result<bool> {
        let (task, bounds) = (state.task, state.bounds);
        let objective = task.objective;
        let paid = objective.size_cost(size);
        state.raise_bound(paid + objective.arc_cost(bounds.reversed, bounds.length));
        let region = |reversed| Region { frame: task.frame(size), reversed, length: UNLIMITED };
        if !objective.reversal_first(&task.instance, task.max_layers) {
            return self.minimize(
                state,
                region(task.max_reversed),
                arc_costs(objective.w_len, objective.w_rev),
                Vec::new(),
                &|cost| paid + cost,
            );
        }
        let reversed = |state: &SolverState| state.incumbent().map_or(0, |(_, best)| best.reversed);
        let by_reversed = |least: f64| paid + objective.w_rev * least + objective.w_len * bounds.length as f64;
        if !state.is_empty(&region(reversed(state) - 1))
            && !self.minimize(state, region(task.max_reversed), arc_costs(0.0, 1.0), Vec::new(), &by_reversed)?
        {
            return Ok(false);
        }
        let fewest = reversed(state);
        let by_length = |least: f64| paid + objective.w_rev * fewest as f64 + objective.w_len * least;
        state.raise_bound(by_length(bounds.length as f64));
        Ok(objective.w_len == 0.0
            || self.minimize(state, region(fewest), arc_costs(1.0, 0.0), Vec::new(), &by_length)?)
    }

    /// With a given weight on the size: one model, cut to the sizes and reversals that could still pay.
    fn weighted(&self, state: &mut SolverState) -> Result<bool> {
        let (task, bounds) = (state.task, state.bounds);
        let Some(&(_, best)) = state.incumbent() else { return Ok(false) };
        let own = task.objective.size(&best) + 1e-9;
        let affordable =
            |&size: &f64| size <= own || task.objective.would_beat(size, bounds.reversed, bounds.length, &best);
        let sizes: Vec<f64> =
            task.sizes_from(bounds.size).take_while(affordable).take(MOST_NONZEROS as usize / 10).collect();
        let may_pay = |&reversed: &i64| task.objective.would_beat(bounds.size, reversed, bounds.length, &best);
        let reversed = (best.reversed + 1..=task.instance.total(|arc| arc.count))
            .take_while(may_pay)
            .last()
            .unwrap_or(best.reversed);
        let frame = task.frame(sizes.last().copied().unwrap_or(own));
        let region = Region { frame, reversed: reversed.min(task.max_reversed), length: UNLIMITED };
        self.minimize(state, region, task.objective, sizes, &|bound| bound)
    }

    /// Looks for better than the best layering, which lies in the region. True if the optimum is proven.
    fn minimize(
        &self,
        state: &mut SolverState,
        region: Region,
        objective: Objective,
        sizes: Vec<f64>,
        as_bound: &dyn Fn(f64) -> f64,
    ) -> Result<bool> {
        let instance = &state.task.instance;
        let goal = Goal { region, objective, sizes, twins: twins::classes(instance, true), upper_half: None };
        Ok(self.run(state, instance, &goal, Aim::Better, as_bound)? != Status::Unfinished)
    }

    /// Builds and solves on a thread of its own, so that the deadline holds whatever the solver does.
    /// `as_bound` turns a bound on the goal into one on the task.
    fn run(
        &self,
        state: &mut SolverState,
        instance: &Instance,
        goal: &Goal,
        aim: Aim,
        as_bound: &dyn Fn(f64) -> f64,
    ) -> Result<Status> {
        check_size(self.model, instance, goal)?;
        let resolution = Resolution { task: state.task, objective: &goal.objective };
        let to_beat = state.incumbent().filter(|_| aim == Aim::Better);
        let cutoff =
            to_beat.map_or(f64::INFINITY, |(_, best)| goal.objective.value(best) - resolution.least_gain(best) / 2.0);
        let options = RunOptions {
            deadline: self.deadline,
            scale: resolution.scale(),
            gap: resolution.gap(),
            cutoff,
            first_solution: aim == Aim::Any,
        };
        let (sender, receiver) = mpsc::channel();
        let (model, owned) = (self.model, (instance.clone(), goal.clone()));
        let work = move || {
            let built = model.build(&owned.0, &owned.1);
            let tell = |event: Event| {
                _ = sender.send(match event {
                    Event::Solution(values) => Message::Layering(built.layering(values)),
                    Event::Bound(bound) => Message::Bound(bound),
                });
            };
            _ = sender.send(Message::Done(highs::solve(&built.mip, &options, &tell)));
        };
        if Instant::now() >= self.deadline || std::thread::Builder::new().stack_size(16 << 20).spawn(work).is_err() {
            return Ok(Status::Unfinished);
        }
        let (mut bound, mut status) = (f64::NEG_INFINITY, Status::Unfinished);
        while let Ok(message) = receiver.recv_timeout((self.deadline + GRACE).saturating_duration_since(Instant::now()))
        {
            match message {
                Message::Layering(layering) if layering.iter().all(|&layer| layer >= 1) => _ = state.offer(layering),
                Message::Bound(reached) if reached.is_finite() => {
                    bound = reached.min(cutoff);
                    state.tell(None, as_bound(bound));
                }
                Message::Done(done) => {
                    status = done;
                    break;
                }
                _ => {}
            }
        }
        if status != Status::Infeasible {
            state.raise_bound(as_bound(bound - resolution.gap().max(resolution.at(bound)) - 1e-7 * bound.abs()));
        }
        // Whether a region is empty does not depend on the costs.
        let Some((_, best)) = state.incumbent().filter(|_| aim != Aim::Any && status != Status::Unfinished) else {
            return Ok(if status == Status::Infeasible { status } else { Status::Unfinished });
        };
        let (value, gain) = (goal.objective.value(best), resolution.least_gain(best));
        let is_resolved = gain >= resolution.at(value);
        state.is_beyond_resolution |= !is_resolved;
        // Large weights times the solver's tolerances can hide a whole unit, so its word is checked.
        let is_confirmed = status == Status::Infeasible || value - bound < 0.99 * gain;
        Ok(if is_resolved && is_confirmed { status } else { Status::Unfinished })
    }
}

fn printed_goal(task: &Task) -> Goal {
    let mut objective = task.objective;
    let mut sizes = Vec::new();
    if let SizeTerm::Scale(ratio) = objective.term {
        if objective.size_first {
            objective.term = SizeTerm::InverseScale(ratio);
            objective.w_size = (objective.w_size / task.largest_size().max(1.0).powi(2)).ceil();
        } else {
            sizes = task.sizes_from(task.next_size(0.0)).take(MOST_NONZEROS as usize / 10).collect();
        }
    }
    let region = Region { frame: task.whole_frame(), reversed: task.max_reversed, length: UNLIMITED };
    Goal { region, objective, sizes, twins: Vec::new(), upper_half: None }
}

pub(super) fn arc_costs(w_len: f64, w_rev: f64) -> Objective {
    Objective { unit: 1.0, w_len, w_rev, w_size: 0.0, term: SizeTerm::None, size_first: false }
}

fn check_size(model: Model, instance: &Instance, goal: &Goal) -> Result<()> {
    let nonzeros = model.nonzeros(instance, goal);
    if nonzeros <= MOST_NONZEROS {
        return Ok(());
    }
    let (needed, limit) = (nonzeros / 1e6, MOST_NONZEROS / 1e6);
    let message = format!(
        "the model is too large for memory: about {needed:.0} million coefficients, and the limit is {limit} million"
    );
    Err(Error::new(ErrorKind::NoLayering, message))
}
