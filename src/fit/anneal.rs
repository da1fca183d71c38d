//! One annealing run toward the best picture in a given number of layers.

use super::arrangement::Arrangement;
use super::candidate::Candidate;
use super::cost::{CROSSING_WEIGHT, FEW_CROSSINGS};
use super::estimate::{CHUNK, Estimator, Sketch, State};
use super::fitting::Fitting;
use super::measures::Measures;
use super::space::Space;
use super::subject::Subject;
use super::tether::Tether;
use crate::graphviz::Size;
use crate::layering::{Layer, VertexId};
use crate::search::{Groups, Mover};
use fastrand::Rng;

/// What the runs of one strategy share.
pub struct Annealer<'a> {
    pub fitting: &'a Fitting<'a>,
    pub space: &'a Space,
    groups: Groups,
    /// The most reversed arcs to aim for.
    cap: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub layers: Layer,
    /// In links moved and lines tested.
    pub work: u64,
    /// A factor on the starting temperature.
    pub heat: f64,
    /// A factor on the measures of turned edges.
    pub caution: f64,
}

/// Out of 256 neighbours in the way, so many are pushed ahead, which reverses no edge.
const PUSH_AHEAD: u8 = 230;
const PHASES: u64 = 24;
/// The first and the last temperature, in what one vertex changes the logarithm of the size by.
/// These and the shares above were set by sweeps on real and AT&T graphs.
const HOT: f64 = 0.9;
const COLD: f64 = 0.035;
/// What a step and a moved link cost, in chunks of lines, by timing them.
const STEP_WORK: u64 = 12;
const LINK_WORK: u64 = 5;
/// The cost of clusters that cover the whole page. It draws them together before the size can tell.
const SPRAWL: f64 = 0.1;
/// The cost of each reversed arc beyond the cap, in edges' shares of the whole.
const OVER_CAP: f64 = 40.0;

impl<'a> Annealer<'a> {
    pub fn new(fitting: &'a Fitting<'a>, space: &'a Space, cap: i64) -> Self {
        Self {
            fitting,
            space,
            groups: space.groups(
                fitting.subject.wiring.members.iter(),
                &fitting.subject.dice,
                fitting.subject.settings.seed,
            ),
            cap,
        }
    }

    /// If it `is_sketched`, crossings count too.
    pub fn anneal(&self, start: Arrangement, is_sketched: bool, run: Run, rng: &mut Rng) -> Option<Candidate> {
        let (estimator, Subject { reference, dice, .. }) = (&self.fitting.estimator, self.fitting.subject);
        let topology = estimator.topology;
        let mut walk = Walk {
            annealer: self,
            estimator,
            run,
            sketch: is_sketched.then(|| Sketch::new(&estimator.shapes, topology, &start.layering, &reference.across)),
            state: estimator.state(&start, run.layers),
            mover: Mover::new(&self.space.topology, &self.groups, start.layering.clone(), run.layers, PUSH_AHEAD),
            tether: Tether::new(self.fitting, &start, run.layers),
            tops: &start.columns.tops,
            sharpness: 0,
            energy: 0.0,
            work: 0,
        };
        let unit = 1.0 / topology.vertex_count() as f64;
        let (hot, cold) = (HOT * unit * run.heat, COLD * unit * run.heat.min(1.0).sqrt());
        for phase in 0..PHASES {
            let heat = hot * (cold / hot).powf(phase as f64 / (PHASES - 1) as f64);
            walk.sharpness = 3 + (3 * phase / PHASES) as u32;
            walk.energy = walk.layout_energy();
            // A phase has its own numbers, so that the next does not depend on how many sweeps it took.
            let mut throws = rng.fork();
            while walk.work + walk.sketch.as_ref().map_or(0, |sketch| sketch.work) < run.work * (phase + 1) / PHASES {
                let throw = throws.u64(..);
                topology.vertex_ids().for_each(|vertex| walk.step(vertex, heat, &mut dice.of(vertex, throw)));
            }
        }
        let (layering, sketch) = (walk.mover.current, walk.sketch);
        let mut candidate = self.fitting.assess(Arrangement { layering, ..start.clone() }, true)?;
        if let Some(sketch) = sketch {
            candidate = self.fitting.sketched(candidate, sketch.crossings as f64);
        }
        (candidate.reversed <= self.cap).then_some(candidate)
    }
}

struct Walk<'a> {
    annealer: &'a Annealer<'a>,
    estimator: &'a Estimator<'a>,
    run: Run,
    mover: Mover<'a>,
    state: State<'a>,
    sketch: Option<Sketch<'a>>,
    tether: Option<Tether>,
    tops: &'a [VertexId],
    /// The size is a norm of order 2^sharpness, which nears the true maximum as the run cools.
    sharpness: u32,
    /// Without the crossings.
    energy: f64,
    work: u64,
}

impl Walk<'_> {
    fn step(&mut self, vertex: VertexId, heat: f64, rng: &mut Rng) {
        self.work += STEP_WORK;
        // The rise in energy that this step may make.
        let allowance = -heat * f64::from((1.0 - rng.f32()).ln());
        if self.mover.propose_at(vertex, rng) {
            if self.mover.moved.iter().any(|vertex| self.tops.contains(vertex)) {
                return self.mover.reject();
            }
            let moved = std::mem::take(&mut self.mover.moved);
            moved.iter().for_each(|&vertex| self.place(vertex, self.mover.proposed[vertex]));
            let links = |&vertex: &VertexId| 1 + self.estimator.topology.links(vertex).len() as u64;
            self.work += LINK_WORK * moved.iter().map(links).sum::<u64>();
            let energy = self.layout_energy();
            let accepted = self.redraw(&moved, allowance - (energy - self.energy));
            if !accepted {
                moved.iter().for_each(|&vertex| self.place(vertex, self.mover.current[vertex]));
            }
            self.mover.moved = moved;
            if accepted {
                self.energy = energy;
                self.mover.accept();
            } else {
                self.mover.reject();
            }
        }
    }

    fn place(&mut self, vertex: VertexId, to: Layer) {
        if let Some(tether) = &mut self.tether {
            tether.shift(vertex, self.state.extent.layering[vertex], to);
        }
        self.state.place(vertex, to);
    }

    /// Redraws the lines at the moved vertices. True, and kept, if the cost of crossings rises by no more than `allowance`.
    fn redraw(&mut self, moved: &[VertexId], allowance: f64) -> bool {
        let Some(sketch) = &mut self.sketch else { return allowance >= 0.0 };
        let growth = f64::from(((allowance / CROSSING_WEIGHT) as f32).min(20.0).exp());
        let most = ((sketch.crossings as f64 + FEW_CROSSINGS) * growth - FEW_CROSSINGS + 1e-3).floor() as i64;
        // A move that needs many crossings to vanish is not worth counting them for.
        if most < 0 || most < sketch.crossings - 2 - sketch.crossings / 16 {
            return false;
        }
        sketch.lift(moved);
        let keep = sketch.lay(&self.mover.proposed, most);
        sketch.finish(keep);
        keep
    }

    fn layout_energy(&mut self) -> f64 {
        let (fitting, shapes) = (self.annealer.fitting, &self.estimator.shapes);
        let (size, softening) = self.soft_size();
        let (measures, caution) =
            (self.estimator.estimate_at(&self.state, size, Measures::default()), self.run.caution);
        let room = fitting.page.around(size);
        let measures = Measures {
            size: Size { width: room.width * softening, height: room.height * softening },
            against: caution * measures.against,
            upward: caution * measures.upward,
            ..measures
        };
        let sprawl =
            self.state.extent.box_area() as f64 / (room.width * (self.run.layers as usize * shapes.stride) as f64);
        let over_cap =
            (self.state.tally.sums.reversed - self.annealer.cap).max(0) as f64 / shapes.wires.len().max(1) as f64;
        let tether = self.tether.as_ref().map_or(0.0, Tether::cost);
        fitting.prices.cost(&measures) + tether + SPRAWL * sprawl + OVER_CAP * over_cap
    }

    /// The size, and a factor on it that grows with every row that is nearly the widest. Without
    /// that, no single move could make a drawing narrower.
    fn soft_size(&mut self) -> (Size, f64) {
        let (page, sharpness) = (&self.annealer.fitting.page, self.sharpness);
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
        let rows = (self.run.layers as f32 / 2.0).max(1.0);
        let total = (sums.iter().sum::<f32>() + power([filled.height as f32; CHUNK])[0] * rows) / rows;
        (size, f64::from((0..sharpness).fold(total, |total, _| total.sqrt())))
    }
}
