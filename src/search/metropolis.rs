//! Annealing by Metropolis steps inside a frame, with what sticks out of it as a penalty.

use super::heights::Heights;
use super::moves::Mover;
use super::topology::Topology;
use crate::layering::{Frame, Instance, Layer, Layering, Metrics, Task, UNLIMITED};
use fastrand::Rng;
use std::time::Instant;

/// The score of a layering, kept up to date move by move.
pub struct Score<'a> {
    instance: &'a Instance,
    topology: &'a Topology,
    frame: Frame,
    widths: Vec<i64>,
    /// The pending move's change of `widths`, as differences between neighbouring layers.
    steps: Vec<i64>,
    touched: (usize, usize),
    /// Only where layers differ in height and the frame limits their sum.
    heights: Option<(Heights, Vec<u32>)>,
    pub totals: Totals,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Totals {
    pub reversed: i64,
    pub length: i64,
    /// The sum over the layers of what is beyond the frame's width.
    pub too_wide: i64,
    pub too_tall: i64,
}

impl<'a> Score<'a> {
    pub fn new(instance: &'a Instance, topology: &'a Topology, frame: Frame, layering: &Layering) -> Self {
        let rows = frame.layers as usize + 2;
        let Metrics { reversed, length, .. } = instance.measure(layering);
        let widths = instance.widths(layering, frame.layers as usize);
        let too_wide = widths.iter().map(|width| (width - frame.width).max(0)).sum();
        let heights = (frame.height < UNLIMITED && !instance.has_even_layers()).then(|| {
            (Heights::new(rows, instance.gap, instance.vertices.iter().map(|vertex| vertex.height)), vec![0; rows])
        });
        let totals = Totals { reversed, length, too_wide, too_tall: 0 };
        let mut score =
            Self { instance, topology, frame, widths, steps: vec![0; rows], touched: (0, 0), heights, totals };
        if let Some((heights, counts)) = &mut score.heights {
            for (vertex, &layer) in instance.vertices.iter().zip(layering) {
                heights.add(layer as usize, heights.class(vertex.height), 1);
                counts[layer as usize] += 1;
            }
        }
        score.totals.too_tall = score.too_tall();
        score
    }

    /// The totals after the pending move. `finish_move` must follow.
    pub fn evaluate(&mut self, mover: &Mover) -> Totals {
        let mut totals = self.totals;
        let (mut low, mut high) = (Layer::MAX, 0);
        let steps = &mut self.steps[..];
        let mut add = |first: Layer, end: Layer, width: i64| {
            steps[first as usize] += width;
            steps[end as usize] -= width;
        };
        for &vertex in &mover.moved {
            let (from, to, width) =
                (mover.current[vertex], mover.proposed[vertex], self.instance.vertices[vertex].width);
            add(from, from + 1, -width);
            add(to, to + 1, width);
            (low, high) = (low.min(from).min(to), high.max(from).max(to));
            for link in self.topology.links(vertex) {
                let (was, is) = (mover.current[link.other], mover.proposed[link.other]);
                // An arc between two moved vertices counts once.
                if was != is && link.sign < 0 {
                    continue;
                }
                totals.length += link.weight * i64::from((to - is).abs() - (from - was).abs());
                totals.reversed +=
                    link.count * (i64::from(link.is_reversed(to, is)) - i64::from(link.is_reversed(from, was)));
                add((from.min(was) + 1).min(from.max(was)), from.max(was), -link.thickness);
                add((to.min(is) + 1).min(to.max(is)), to.max(is), link.thickness);
            }
        }
        // Changes cancel outside the layers that the vertices leave, pass or enter.
        self.touched = (low as usize, high as usize);
        let mut change = 0;
        for layer in self.touched.0..=self.touched.1 {
            change += self.steps[layer];
            let over = self.widths[layer] - self.frame.width;
            totals.too_wide += (over + change).max(0) - over.max(0);
        }
        totals.too_tall = self.move_heights(mover, 1);
        totals
    }

    pub fn finish_move(&mut self, mover: &mut Mover, accepted: Option<Totals>) {
        if let Some(totals) = accepted {
            let mut change = 0;
            for layer in self.touched.0..=self.touched.1 {
                change += self.steps[layer];
                self.widths[layer] += change;
            }
            self.totals = totals;
            mover.accept();
        } else {
            self.move_heights(mover, -1);
            mover.reject();
        }
        self.steps[self.touched.0..=self.touched.1 + 1].fill(0);
    }

    fn move_heights(&mut self, mover: &Mover, times: i32) -> i64 {
        let Some((heights, counts)) = &mut self.heights else { return 0 };
        for &vertex in &mover.moved {
            let class = heights.class(self.instance.vertices[vertex].height);
            for (layer, times) in [(mover.current[vertex], -times), (mover.proposed[vertex], times)] {
                heights.add(layer as usize, class, times);
                counts[layer as usize] = counts[layer as usize].wrapping_add_signed(times);
            }
        }
        self.too_tall()
    }

    fn too_tall(&self) -> i64 {
        let Some((heights, counts)) = &self.heights else { return 0 };
        let used = |&count: &u32| count > 0;
        let span =
            counts.iter().rposition(used).zip(counts.iter().position(used)).map_or(0, |(last, first)| last + 1 - first);
        (span as i64 * self.instance.gap + heights.excess - self.frame.height).max(0)
    }
}

/// One run's weights and cooling, in units of temperature.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    pub steps: u64,
    pub length: f64,
    pub reversed: f64,
    /// The temperature falls from the first to the second.
    pub heat: (f64, f64),
    /// End at the first layering that fits the frame.
    pub first_fit: bool,
    pub deadline: Option<Instant>,
}

impl Schedule {
    pub fn ends_early(&self, fitted: bool) -> bool {
        self.first_fit && fitted || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// Steps between changes of the temperature and the penalty.
const STAGE: u64 = 256;

/// The layering of least arc cost that the run found inside the frame.
pub fn anneal(
    task: &Task,
    topology: &Topology,
    frame: Frame,
    mut mover: Mover,
    schedule: Schedule,
    rng: &mut Rng,
) -> Option<Layering> {
    let instance = &task.instance;
    let mut score = Score::new(instance, topology, frame, &mover.current);
    let mean = |size: fn(&crate::layering::Vertex) -> i64| {
        instance.vertices.iter().map(size).sum::<i64>() as f64 / instance.vertices.len() as f64
    };
    let (per_width, per_height) = (1.0 / mean(|vertex| vertex.width), 1.0 / mean(|vertex| vertex.height));
    let outside = |totals: &Totals| {
        totals.too_wide as f64 * per_width
            + totals.too_tall as f64 * per_height * 2.0
            + (totals.reversed - task.max_reversed).max(0) as f64
    };
    let mut best = Best { cost: f64::INFINITY, layering: None, pending: false };
    let mut penalty = 1.0;
    let stages = schedule.steps.div_ceil(STAGE);
    let cost = |totals: &Totals| task.objective.arc_cost(totals.reversed, totals.length);
    best.note(outside(&score.totals) == 0.0, cost(&score.totals));
    for stage in 0..stages {
        let heat = schedule.heat.0 * (schedule.heat.1 / schedule.heat.0).powf(stage as f64 / stages as f64);
        let energy = |totals: &Totals| {
            schedule.length * totals.length as f64
                + schedule.reversed * totals.reversed as f64
                + penalty * outside(totals)
        };
        let mut now = energy(&score.totals);
        let mut fitted = outside(&score.totals) == 0.0;
        for _ in 0..STAGE {
            if !mover.propose(rng) {
                continue;
            }
            let totals = score.evaluate(&mover);
            let rise = energy(&totals) - now;
            let accepted = rise <= 0.0 || rise < 12.0 * heat && rng.f32() < ((-rise / heat) as f32).exp();
            if accepted {
                let fits = outside(&totals) == 0.0;
                best.leave(fits && cost(&totals) <= best.cost, &mover.current);
                best.note(fits, cost(&totals));
                fitted |= fits;
                now += rise;
            }
            score.finish_move(&mut mover, accepted.then_some(totals));
        }
        if schedule.ends_early(best.cost.is_finite()) {
            break;
        }
        // The best layerings lie at the edge of the frame, so the penalty keeps the walk near it.
        penalty = (penalty * if fitted { 0.97 } else { 1.01 }).clamp(0.05, 4.0);
    }
    best.leave(false, &mover.current);
    best.layering
}

/// Copies the best layering only when the walk leaves it for a worse one.
struct Best {
    cost: f64,
    layering: Option<Layering>,
    pending: bool,
}

impl Best {
    fn note(&mut self, fits: bool, cost: f64) {
        if fits && cost < self.cost {
            (self.cost, self.pending) = (cost, true);
        }
    }

    fn leave(&mut self, for_as_good: bool, current: &Layering) {
        if self.pending && !for_as_good {
            (self.layering, self.pending) = (Some(current.clone()), false);
        }
    }
}
