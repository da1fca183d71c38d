//! The local search for the paper's problems: rounds of annealing runs in promising frames.

use super::boxed::{Schedule, anneal};
use super::moves::{Groups, Mover};
use super::start::{Fold, Starts};
use super::topology::Topology;
use crate::layering::{Frame, Layer, Layering, Metrics, SizeTerm, Task};
use crate::{knob, parallel};
use fastrand::Rng;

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
}

/// What one run is after.
#[derive(Clone, Copy, Debug)]
enum Aim {
    /// Any layering smaller than the best one, then the best of that size.
    Shrink,
    /// The best layering of the same size.
    Polish,
    /// The best layering of some other size, where a given weight may make that pay.
    Trade,
}

impl<'a> Search<'a> {
    pub fn new(task: &'a Task, topology: &'a Topology, starts: &'a Starts<'a>, seed: u64) -> Self {
        Self { task, topology, starts, groups: Groups::subtrees(topology, &mut seeded(seed, 0)), seed, runs_made: 0 }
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
        let schedule = Schedule { steps, length: 0.02, reversed: 1.0, heat: (0.8, 0.2), first_fit: true };
        self.anneal(self.useful(task.whole_frame(), &start), start, schedule, rng)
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
        let objective = &self.task.objective;
        let metrics = self.task.instance.measure(best);
        let may_shrink = self.task.frame_below(objective.size(&metrics)).width >= self.task.frame(least_size).width
            && self.task.frame(least_size) != self.task.frame(objective.size(&metrics));
        let aims: &[Aim] = match (objective.size_first, objective.term) {
            (_, SizeTerm::None) => &[Aim::Polish],
            (true, _) if may_shrink => &[Aim::Shrink, Aim::Polish],
            (true, _) => &[Aim::Polish],
            (false, _) => &[Aim::Trade, Aim::Trade, Aim::Polish, Aim::Trade],
        };
        let jobs: Vec<_> = (0..runs as u64).map(|run| self.runs_made + run).collect();
        self.runs_made += runs as u64;
        let found = parallel::map(threads, &jobs, |_, &run| {
            let rng = &mut seeded(self.seed, 2 + run);
            match aims[run as usize % aims.len()] {
                Aim::Shrink => self.shrink(best, least_size, steps, rng),
                Aim::Polish => self.polish(best, objective.size(&metrics), steps, rng),
                Aim::Trade => self.trade(best, &metrics, least_size, steps, rng),
            }
        });
        found.into_iter().flatten().collect()
    }

    /// Steps down while smaller frames are easy to fill, by halves of the way to `least_size`.
    fn shrink(&self, best: &Layering, least_size: f64, steps: u64, rng: &mut Rng) -> Option<Layering> {
        let task = self.task;
        let mut smallest = None;
        let mut floor = least_size;
        for _ in 0..12 {
            let from = smallest.as_ref().unwrap_or(best);
            let size = task.objective.size(&task.instance.measure(from));
            let (next, halfway) = (task.frame_below(size), task.frame(floor.midpoint(size)));
            if task.frame(least_size) == task.frame(size) {
                break;
            }
            let is_last = halfway == next || halfway == task.frame(size);
            let schedule = Schedule {
                steps: if is_last { steps } else { steps / 3 },
                length: knob("SLEN", 0.2),
                reversed: 0.0,
                heat: (knob("SH0", 0.4) * self.chill(steps), knob("SH1", 0.2) * self.chill(steps)),
                first_fit: true,
            };
            match self.run(if is_last { next } else { halfway }, from, schedule, rng) {
                Some(smaller) => smallest = Some(smaller),
                None if is_last => break,
                None => floor = floor.midpoint(size),
            }
        }
        let smallest = smallest?;
        let size = task.objective.size(&task.instance.measure(&smallest));
        self.polish(&smallest, size, steps, rng).or(Some(smallest))
    }

    fn trade(
        &self,
        best: &Layering,
        metrics: &Metrics,
        least_size: f64,
        steps: u64,
        rng: &mut Rng,
    ) -> Option<Layering> {
        let size = self.task.objective.size(metrics);
        let reach = rng.f64().powi(2);
        let other = match rng.u8(..4) {
            0 => self.task.next_size(size * (1.0 + reach)),
            _ => size - reach * (size - least_size) - 1e-3,
        };
        self.polish(best, other.max(least_size), steps, rng)
    }

    fn polish(&self, from: &Layering, size: f64, steps: u64, rng: &mut Rng) -> Option<Layering> {
        let objective = &self.task.objective;
        let arcs = &self.task.instance.arcs;
        let mean_weight = (self.task.instance.total(|arc| arc.weight) as f64 / arcs.len().max(1) as f64).max(1.0);
        // Prices far apart would freeze one term or drown the other, so they are brought closer.
        let dearer = objective.w_rev.max(objective.w_len * mean_weight).max(f64::MIN_POSITIVE);
        let least = knob("LEN", 0.1) * (1.0 + knob("LENR", 3.0) * rng.f64());
        let length = (objective.w_len / dearer).max(if objective.w_len > 0.0 { least / mean_weight } else { 0.0 });
        let heat = (knob("H0", 0.7) * self.chill(steps), knob("H1", 0.2) * self.chill(steps));
        let schedule = Schedule { steps, length, reversed: objective.w_rev / dearer, heat, first_fit: false };
        let frame = self.task.frame(size);
        let found = self.run(frame, from, Schedule { steps: steps - steps / 6, ..schedule }, rng)?;
        let cold = Schedule { steps: steps / 6, heat: (heat.1, heat.1 * knob("COLD", 0.3)), ..schedule };
        self.run(frame, &found, cold, rng).or(Some(found))
    }

    /// With few steps for each vertex, heat would destroy more than the run can rebuild.
    fn chill(&self, steps: u64) -> f64 {
        (steps as f64 / self.topology.vertex_count() as f64 / 300.0).sqrt().clamp(0.2, 1.0)
    }

    fn run(&self, frame: Frame, from: &Layering, schedule: Schedule, rng: &mut Rng) -> Option<Layering> {
        let frame = self.useful(frame, from);
        let used = from.iter().copied().max()?;
        let start = if used > frame.layers {
            let fold = [Fold::Zigzag, Fold::Squash][rng.usize(..2)];
            let near = (used <= frame.layers + 2).then(|| self.starts.near(from.clone(), frame.layers, rng)).flatten();
            near.or_else(|| self.starts.resized(frame.layers, fold, rng))?
        } else {
            let shift = rng.i32(0..=frame.layers - used);
            from.iter().map(|layer| layer + shift).collect()
        };
        self.anneal(frame, start, schedule, rng)
    }

    /// Leaves out layers that are too far from the layering to be of use to one run.
    fn useful(&self, frame: Frame, layering: &[Layer]) -> Frame {
        let used = layering.iter().copied().max().unwrap_or(1);
        Frame { layers: frame.layers.min(2 * used + 8), ..frame }
    }

    fn anneal(&self, frame: Frame, start: Layering, schedule: Schedule, rng: &mut Rng) -> Option<Layering> {
        let mover = Mover::new(self.topology, &self.groups, start, frame.layers, knob("AHEAD", 160.0) as u8);
        let mut found = anneal(self.task, self.topology, frame, mover, schedule, rng)?;
        self.task.instance.compact(&mut found);
        Some(found)
    }
}
