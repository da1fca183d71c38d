//! The local search for the paper's problems: rounds of annealing runs in promising frames.

use super::gibbs;
use super::metropolis::{self, Schedule};
use super::moves::{Groups, Mover};
use super::start::{Fold, Starts};
use super::topology::Topology;
use crate::layering::{Frame, Layering, SizeTerm, Task};
use crate::parallel;
use fastrand::Rng;
use std::time::Instant;

/// A generator for each part of a run, so that no part depends on when another one ran.
pub fn seeded(seed: u64, part: u64) -> Rng {
    Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!part).u64(..))
}

pub struct Search<'a> {
    task: &'a Task,
    topology: &'a Topology,
    starts: &'a Starts<'a>,
    groups: Groups,
    seed: u64,
    runs_made: u64,
    /// Only the exact methods have one; without it the clock has no say.
    deadline: Option<Instant>,
}

/// What one run is after.
#[derive(Clone, Copy, Debug)]
enum Aim {
    /// Any layering smaller than the best one, then a good one of that size.
    Shrink,
    /// A good layering of the same size, found afresh.
    Restart,
    /// The same, by moves that carry whole branches: slower, but what graphs with hubs need.
    Rebuild,
    /// A better layering near the best one.
    Refine,
    /// A good layering of another size, where a given weight may make that pay.
    Trade,
}

/// A step of `gibbs` takes about this many times less time than one of `metropolis`.
const GIBBS_SPEED: u64 = 8;
/// A neighbour in the way is pushed ahead this often, out of 256.
const PUSH_AHEAD: u8 = 160;

impl<'a> Search<'a> {
    pub fn new(
        task: &'a Task,
        topology: &'a Topology,
        starts: &'a Starts<'a>,
        seed: u64,
        deadline: Option<Instant>,
    ) -> Self {
        Self {
            task,
            topology,
            starts,
            groups: Groups::subtrees(topology, &mut seeded(seed, 0)),
            seed,
            runs_made: 0,
            deadline,
        }
    }

    /// A layering within the task's limits, if one is found.
    pub fn first(&self, steps: u64) -> Option<Layering> {
        let (task, rng) = (self.task, &mut seeded(self.seed, 1));
        if task.check(&self.starts.base).is_some() {
            return Some(self.starts.base.clone());
        }
        let layers = task.max_layers.min(self.starts.base_layers());
        let folds = [Fold::Squash, Fold::Wrap, Fold::Zigzag]
            .into_iter()
            .filter_map(|fold| self.starts.resized(layers, fold, rng));
        let start = folds.min_by_key(|layering| task.instance.measure(layering).reversed)?;
        if task.check(&start).is_some() {
            return Some(start);
        }
        let schedule =
            Schedule { steps, length: 0.02, reversed: 1.0, heat: (0.8, 0.2), first_fit: true, deadline: self.deadline };
        self.by_moves(task.whole_frame(), &start, schedule, rng)
    }

    /// Makes `runs` runs of `steps` steps each from `best`, and returns what they found. No layering
    /// is smaller than `least_size`.
    pub fn round(
        &mut self,
        best: &Layering,
        least_size: f64,
        runs: usize,
        steps: u64,
        threads: usize,
    ) -> Vec<Layering> {
        use Aim::{Rebuild, Refine, Restart, Shrink, Trade};
        let (task, objective) = (self.task, &self.task.objective);
        let size = objective.size(&task.instance.measure(best));
        let aims: &[Aim] = match objective.term {
            SizeTerm::None => &[Restart, Refine],
            _ if !objective.size_first => &[Restart, Trade, Refine, Rebuild],
            _ if task.frame(least_size) != task.frame(size) => &[Shrink, Restart, Rebuild, Refine],
            _ => &[Restart, Refine, Rebuild, Restart],
        };
        let jobs: Vec<_> = (0..runs as u64).map(|run| self.runs_made + run).collect();
        self.runs_made += runs as u64;
        let found = parallel::map(threads, &jobs, |index, &run| {
            let rng = &mut seeded(self.seed, 2 + run);
            // Fewer reversed arcs may need more room than the best layering takes.
            let roomy = if objective.size_first || rng.u8(..4) == 0 { size } else { 2.0 * size };
            // With two runs a round, the rounds take turns at the aims after the first.
            match aims
                [if runs == 2 && index == 1 { 1 + run as usize / 2 % (aims.len() - 1) } else { index % aims.len() }]
            {
                Shrink => self.shrink(best, least_size, steps, rng),
                Restart => self.restart(best, roomy, steps, rng),
                Rebuild => self.rebuild(best, roomy, steps, rng),
                Refine => self.refine(best, size, steps, rng),
                Trade => {
                    let reach = rng.f64().powi(2);
                    let other = if rng.u8(..4) == 0 {
                        task.next_size(size * (1.0 + reach))
                    } else {
                        size - reach * (size - least_size) - 1e-3
                    };
                    self.refine(best, other.max(least_size), steps, rng)
                }
            }
        });
        found.into_iter().flatten().collect()
    }

    /// Steps down while smaller frames are easy to fill, by halves of the way to `least_size`.
    fn shrink(&self, best: &Layering, least_size: f64, steps: u64, rng: &mut Rng) -> Option<Layering> {
        let task = self.task;
        let size_of = |layering: &Layering| task.objective.size(&task.instance.measure(layering));
        let mut smallest = None;
        let mut floor = least_size;
        let mut failures = 0;
        for _ in 0..12 {
            let from = smallest.as_ref().unwrap_or(best);
            let size = size_of(from);
            let (next, halfway) = (task.frame_below(size), task.frame(floor.midpoint(size)));
            if task.frame(least_size) == task.frame(size)
                || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            {
                break;
            }
            let is_last = halfway == next || halfway == task.frame(size);
            let frame = if is_last { next } else { halfway };
            // Short arcs guide most graphs into a frame, but some fit only with a few long ones.
            let (length, cold) = if self.samples(frame, from) { (between(0.05, 0.2, rng), 0.24) } else { (0.2, 0.2) };
            let schedule = Schedule {
                steps: if is_last { steps } else { steps / 3 },
                length,
                reversed: 0.0,
                heat: (0.6, cold),
                first_fit: true,
                deadline: self.deadline,
            };
            match self.by_best_method(frame, from, schedule, rng) {
                Some(smaller) => smallest = Some(smaller),
                None if is_last || failures == 3 => break,
                None => (floor, failures) = (floor.midpoint(size), failures + 1),
            }
        }
        let smallest = smallest?;
        self.restart(&smallest, size_of(&smallest), steps, rng).or(Some(smallest))
    }

    fn restart(&self, from: &Layering, size: f64, steps: u64, rng: &mut Rng) -> Option<Layering> {
        let frame = self.task.frame(size);
        let schedule = self.schedule(steps, (if self.samples(frame, from) { 0.55 } else { 0.75 }, 0.17), rng);
        let found = self.by_best_method(frame, from, schedule, rng)?;
        self.quench(found, size, steps / 8, rng)
    }

    fn rebuild(&self, from: &Layering, size: f64, steps: u64, rng: &mut Rng) -> Option<Layering> {
        let schedule = self.schedule(steps * 3 / 2, (0.45, 0.1), rng);
        let found = self.by_moves(self.task.frame(size), from, schedule, rng)?;
        self.quench(found, size, steps / 8, rng)
    }

    fn refine(&self, from: &Layering, size: f64, steps: u64, rng: &mut Rng) -> Option<Layering> {
        let (frame, hot) = (self.task.frame(size), 0.28 + 0.15 * rng.f64());
        let schedule = self.schedule(steps / 2, (hot, 0.15), rng);
        let found = self.by_best_method(frame, from, schedule, rng);
        let found = self.by_moves(frame, found.as_ref().unwrap_or(from), schedule, rng).or(found)?;
        self.quench(found, size, steps / 8, rng)
    }

    /// A short cold run, in which length is no longer drowned by heat.
    fn quench(&self, found: Layering, size: f64, steps: u64, rng: &mut Rng) -> Option<Layering> {
        let schedule = self.schedule(steps, (0.2, 0.05), rng);
        let schedule = Schedule {
            length: schedule.length.max((10.0 * schedule.length).min(0.15)),
            reversed: 2.0 * schedule.reversed,
            ..schedule
        };
        self.by_moves(self.task.frame(size), &found, schedule, rng).or(Some(found))
    }

    /// Weights far apart would freeze one term or drown the other, so they are brought closer, by an
    /// amount that differs from run to run.
    fn schedule(&self, steps: u64, heat: (f64, f64), rng: &mut Rng) -> Schedule {
        let (objective, instance) = (&self.task.objective, &self.task.instance);
        let mean_weight = (instance.total(|arc| arc.weight) as f64 / instance.arcs.len().max(1) as f64).max(1.0);
        let dearer = objective.w_rev.max(objective.w_len * mean_weight).max(f64::MIN_POSITIVE);
        // In a tight frame, what sticks out has to cost more than a reversal, and short arcs help to fit.
        let is_tight = objective.size_first && objective.term != SizeTerm::None;
        let (factor, least) = if is_tight {
            (between(0.33, 0.56, rng), between(0.022, 0.09, rng))
        } else {
            (1.0, between(0.01, 0.1, rng))
        };
        let length =
            if objective.w_len > 0.0 { (factor * objective.w_len / dearer).max(least / mean_weight) } else { 0.0 };
        Schedule {
            steps,
            length,
            reversed: factor * objective.w_rev / dearer,
            heat,
            first_fit: false,
            deadline: self.deadline,
        }
    }

    /// Whether the best method is Gibbs sampling.
    fn samples(&self, frame: Frame, from: &Layering) -> bool {
        gibbs::suits(self.task, self.topology, useful(frame, from))
    }

    fn by_best_method(&self, frame: Frame, from: &Layering, schedule: Schedule, rng: &mut Rng) -> Option<Layering> {
        if !self.samples(frame, from) {
            return self.by_moves(frame, from, schedule, rng);
        }
        let frame = useful(frame, from);
        let start: Layering = from.iter().map(|&layer| layer.min(frame.layers)).collect();
        let schedule = self.chilled(Schedule { steps: schedule.steps * GIBBS_SPEED, ..schedule });
        gibbs::anneal(self.task, self.topology, frame, &start, schedule, rng).map(|found| self.compacted(found))
    }

    fn by_moves(&self, frame: Frame, from: &Layering, schedule: Schedule, rng: &mut Rng) -> Option<Layering> {
        let (frame, used) = (useful(frame, from), from.iter().copied().max()?);
        let start = if used > frame.layers {
            let near = (used <= frame.layers + 2).then(|| self.starts.near(from.clone(), frame.layers, rng)).flatten();
            near.or_else(|| self.starts.resized(frame.layers, [Fold::Zigzag, Fold::Squash][rng.usize(..2)], rng))?
        } else {
            let shift = rng.i32(0..=frame.layers - used);
            from.iter().map(|layer| layer + shift).collect()
        };
        let mover = Mover::new(self.topology, &self.groups, start, frame.layers, PUSH_AHEAD);
        metropolis::anneal(self.task, self.topology, frame, mover, self.chilled(schedule), rng)
            .map(|found| self.compacted(found))
    }

    /// With few steps for each vertex, heat would destroy more than the run can rebuild.
    fn chilled(&self, schedule: Schedule) -> Schedule {
        let chill = (schedule.steps as f64 / self.topology.vertex_count() as f64 / 100.0).sqrt().clamp(0.3, 1.0);
        // The more arcs a vertex has, the more heat it takes to shake it loose.
        let degree = 2.0 * self.task.instance.arcs.len() as f64 / self.topology.vertex_count() as f64;
        let chill = chill * (degree / 4.0).clamp(1.0, 3.0);
        Schedule { heat: (chill * schedule.heat.0, chill * schedule.heat.1), ..schedule }
    }

    fn compacted(&self, mut layering: Layering) -> Layering {
        self.task.instance.compact(&mut layering);
        layering
    }
}

/// At random, evenly on a logarithmic scale.
fn between(low: f64, high: f64, rng: &mut Rng) -> f64 {
    low * (high / low).powf(rng.f64())
}

/// Leaves out layers that are too far from the layering to be of use to one run.
fn useful(frame: Frame, layering: &Layering) -> Frame {
    let used = layering.iter().copied().max().unwrap_or(1);
    Frame { layers: frame.layers.min(((used + used / 8 + 8) / 8 * 8).max(16)), ..frame }
}
