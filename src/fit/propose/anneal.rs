//! One annealing run toward the best picture in a given number of layers.

use crate::fit::candidate::{Arrangement, Candidate, Measures};
use crate::fit::estimate::{CHUNK, Estimator, State};
use crate::fit::input::Space;
use crate::graphviz::Size;
use crate::layering::{Layer, Layering, VertexId};
use crate::search::{Groups, Mover};
use fastrand::Rng;

/// What the runs of one strategy share.
pub struct Annealer<'a> {
    pub estimator: &'a Estimator<'a>,
    pub space: &'a Space,
    groups: Groups,
    /// The most reversed arcs to aim for.
    cap: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub layers: Layer,
    /// In steps, links moved and rows measured.
    pub work: u64,
    /// A factor on the starting temperature.
    pub heat: f64,
}

/// Out of 256 neighbours in the way, so many are pushed ahead, which reverses no edge.
const PUSH_AHEAD: u8 = 230;
const PHASES: u64 = 24;
/// The first and the last temperature, in what one vertex changes the logarithm of the size by.
/// These and the shares above were set by sweeps on real and AT&T graphs.
const HOT: f64 = 0.9;
const COLD: f64 = 0.035;
/// What a step and a moved link cost, in chunks of rows, by timing them.
const STEP_WORK: u64 = 12;
const LINK_WORK: u64 = 5;
/// The cost of clusters that cover the whole page. It draws them together before the size can tell.
const SPRAWL: f64 = 0.1;
/// The cost of each reversed arc beyond the cap, in edges' shares of the whole.
const OVER_CAP: f64 = 40.0;

impl<'a> Annealer<'a> {
    pub fn new(estimator: &'a Estimator<'a>, space: &'a Space, cap: i64) -> Self {
        Self {
            estimator,
            space,
            groups: space.groups(estimator.input.wiring.members.iter(), estimator.input.settings.seed),
            cap,
        }
    }

    pub fn anneal(&self, start: Arrangement, run: Run, rng: &mut Rng) -> Option<Candidate> {
        let mut walk = Walk {
            estimator: self.estimator,
            cap: self.cap,
            layers: run.layers,
            state: self.estimator.state(&start, run.layers),
            mover: Mover::new(&self.space.topology, &self.groups, start.layering.clone(), run.layers, PUSH_AHEAD),
            tops: &start.columns.tops,
            sharpness: 0,
            energy: 0.0,
            work: 0,
        };
        let unit = 1.0 / start.layering.len() as f64;
        let (hot, cold) = (HOT * unit * run.heat, COLD * unit * run.heat.min(1.0).sqrt());
        for phase in 0..PHASES {
            let heat = hot * (cold / hot).powf(phase as f64 / (PHASES - 1) as f64);
            walk.sharpness = 3 + (3 * phase / PHASES) as u32;
            walk.energy = walk.energy();
            while walk.work < run.work * (phase + 1) / PHASES {
                start.layering.indices().for_each(|vertex| walk.step(vertex, heat, rng));
            }
        }
        let arrangement = Arrangement { layering: self.without_strays(walk.mover.current), ..start.clone() };
        self.estimator.assess(arrangement, true).filter(|candidate| candidate.reversed <= self.cap)
    }

    /// A run fills any gap with a leaf. But a few siblings away from the layer of all others look like something else.
    fn without_strays(&self, annealed: Layering) -> Layering {
        let (input, mut layering) = (self.estimator.input, annealed.clone());
        for family in &input.baseline.groups.families {
            let vertices = || family.iter().map(|&node| input.translation.vertex_of[node]);
            let mut layers: Vec<_> = vertices().map(|vertex| layering[vertex]).collect();
            layers.sort_unstable();
            if let Some(most) = layers.chunk_by(|a, b| a == b).find(|same| 4 * same.len() >= 3 * family.len()) {
                vertices().for_each(|vertex| layering[vertex] = most[0]);
            }
        }
        if self.space.instance.allows(&layering) { layering } else { annealed }
    }
}

struct Walk<'a> {
    estimator: &'a Estimator<'a>,
    cap: i64,
    layers: Layer,
    mover: Mover<'a>,
    state: State<'a>,
    /// The tops of columns, which stay where they are.
    tops: &'a [VertexId],
    /// The size is a norm of order 2^sharpness, which nears the true maximum as the run cools.
    sharpness: u32,
    energy: f64,
    work: u64,
}

impl Walk<'_> {
    fn step(&mut self, vertex: VertexId, heat: f64, rng: &mut Rng) {
        self.work += STEP_WORK;
        if !self.mover.propose_at(vertex, rng) {
            return;
        }
        if self.mover.moved.iter().any(|vertex| self.tops.contains(vertex)) {
            return self.mover.reject();
        }
        for &vertex in &self.mover.moved {
            self.state.place(vertex, self.mover.proposed[vertex]);
            self.work += LINK_WORK * (1 + self.estimator.input.topology.links(vertex).len() as u64);
        }
        let energy = self.energy();
        if energy - self.energy <= -heat * f64::from((1.0 - rng.f32()).ln()) {
            self.energy = energy;
            self.mover.accept();
        } else {
            self.mover.moved.iter().for_each(|&vertex| self.state.place(vertex, self.mover.current[vertex]));
            self.mover.reject();
        }
    }

    /// The cost of the present layers, with a softer size.
    fn energy(&mut self) -> f64 {
        let (estimator, shapes) = (self.estimator, &self.estimator.shapes);
        let (size, softening) = self.soft_size();
        let room = estimator.page.around(size);
        let measures = Measures {
            size: Size { width: room.width * softening, height: room.height * softening },
            ..estimator.estimate_at(&self.state, size, Measures::default())
        };
        let sprawl = self.state.extent.box_area() as f64 / (room.width * (self.layers as usize * shapes.stride) as f64);
        let over_cap = (self.state.tally.sums.reversed - self.cap).max(0) as f64 / shapes.wires.len().max(1) as f64;
        estimator.costs.cost(&measures) + SPRAWL * sprawl + OVER_CAP * over_cap
    }

    /// The size, and a factor on it that grows with every row that is nearly the widest. Without
    /// that, no single move could make a drawing narrower.
    fn soft_size(&mut self) -> (Size, f64) {
        let (page, sharpness) = (&self.estimator.page, self.sharpness);
        let (widths, height) = self.state.extent.measure();
        self.work += (widths.len() / CHUNK * 2 + 3 * self.estimator.shapes.boxes.len()) as u64 + 8;
        let widest = widths.iter().copied().fold(1, i32::max);
        let size = self.estimator.size(widest, height);
        let filled = page.filled(size);
        // The floor keeps the powers clear of subnormal numbers, which are slow.
        let power = |mut shares: [f32; CHUNK]| {
            (0..sharpness).for_each(|_| shares = shares.map(|share| (share * share).max(1e-12)));
            shares
        };
        let (mut sums, share) = ([0.0; CHUNK], filled.width as f32 / widest as f32);
        for chunk in widths.as_chunks::<CHUNK>().0 {
            let powers = power(chunk.map(|width| width as f32 * share));
            sums.iter_mut().zip(powers).for_each(|(sum, power)| *sum += power);
        }
        // The height counts as several rows, since the widths of many rows add up against it.
        let rows = (self.layers as f32 / 2.0).max(1.0);
        let total = (sums.iter().sum::<f32>() + power([filled.height as f32; CHUNK])[0] * rows) / rows;
        (size, f64::from((0..sharpness).fold(total, |total, _| total.sqrt())))
    }
}
