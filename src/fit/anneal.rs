//! One annealing run toward the best picture in a given number of layers.

use super::estimate::extent::{CHUNK, Extent, Tally};
use super::estimate::shapes::Shapes;
use super::estimate::sketch::Sketch;
use super::price::Prices;
use crate::graphviz::Size;
use crate::layering::{Layer, Layering, Ratio, VertexId};
use crate::search::{Groups, Mover, Topology, seeded};
use fastrand::Rng;
use index_vec::IndexVec;

/// What all runs on one graph share.
pub struct Estimator<'a> {
    pub shapes: &'a Shapes<'a>,
    pub topology: &'a Topology,
    groups: Groups,
    /// Turned so that layers run downward.
    pub ratio: Ratio,
    pub prices: Prices,
    pub max_reversed: i64,
    /// With many more nodes and dummies than this, dot would take far longer than on the input.
    most_points: f64,
}

/// A layering with what the search expects of its drawing.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub layering: Layering,
    /// Its sketch; empty on a graph too large for one.
    pub across: IndexVec<VertexId, f32>,
    pub size: Size,
    /// Lower is better: the logarithm of the inverse scale, plus all prices.
    pub cost: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub layers: Layer,
    /// In links moved and lines tested.
    pub work: u64,
    /// A factor on the starting temperature.
    pub heat: f64,
    /// A factor on the price of upward edges.
    pub caution: f64,
}

/// A neighbour in the way is nearly always pushed ahead, which reverses no edge.
const PUSH_AHEAD: u8 = 230;
const PHASES: u64 = 24;
/// What a step and a moved link cost, in chunks of lines.
const STEP_WORK: u64 = 12;
const LINK_WORK: u64 = 5;

/// dot places this many nodes and dummies in good time, whatever the graph.
const FEW_POINTS: f64 = 2500.0;
/// A cluster is moved as a whole this many times as often as a subtree.
const CLUSTER_MOVES: usize = 8;

impl<'a> Estimator<'a> {
    /// `base` is the shortest layering.
    pub fn new(
        shapes: &'a Shapes<'a>,
        topology: &'a Topology,
        base: &Layering,
        ratio: Ratio,
        max_reversed: i64,
        seed: u64,
        is_drawn: bool,
    ) -> Self {
        let mut groups = Groups::subtrees(topology, &mut seeded(seed, 0));
        shapes
            .members()
            .iter()
            .filter(|members| members.len() > 1)
            .for_each(|members| groups.add(members, CLUSTER_MOVES));
        // Candidates that dot is to draw have to be drawn within qlayer's own time.
        let most_points = (if is_drawn { 1.15 } else { 1.5 } * shapes.points(shapes.spans(base))).max(FEW_POINTS);
        Self {
            shapes,
            topology,
            groups,
            ratio,
            prices: Prices::new(shapes.visible_edges(), shapes.boxes.len() > 1),
            max_reversed,
            most_points,
        }
    }

    /// `None` if the layering has too many reversed arcs.
    pub fn assess(&self, mut layering: Layering, across: IndexVec<VertexId, f32>) -> Option<Candidate> {
        self.shapes.instance.compact(&mut layering);
        let crossings = if across.is_empty() {
            0
        } else {
            Sketch::new(self.shapes, self.topology, &layering, across.clone()).crossings
        };
        let (size, tally) = self.size(&layering);
        let cost = self.ratio.inverse_scale(size.width, size.height).ln()
            + self.arc_cost(tally, 1.0)
            + self.prices.for_sketch().crossings(crossings as f64);
        (tally.reversed <= self.max_reversed).then_some(Candidate { layering, across, size, cost })
    }

    pub fn size(&self, layering: &Layering) -> (Size, Tally) {
        let mut extent =
            Extent::new(self.shapes, self.topology, layering.clone(), layering.iter().copied().max().unwrap_or(1));
        let (widths, height) = extent.measure();
        let width =
            (widths.iter().copied().max().unwrap_or(0) - self.shapes.nodesep).max(self.shapes.boxes[0].least_width);
        (Size { width: f64::from(width.max(1)), height: height.max(1) as f64 }, extent.tally)
    }

    fn arc_cost(&self, tally: Tally, caution: f64) -> f64 {
        let beyond_cap = (tally.reversed - self.max_reversed).max(0);
        self.prices.upward * (caution * tally.upward as f64 + 30.0 * beyond_cap as f64)
            + self.prices.length * tally.length as f64
            + self.prices.delay * (self.shapes.points(tally.spans) / self.most_points - 1.0).max(0.0)
    }

    /// With `across`, crossings count too.
    pub fn anneal(
        &self,
        start: Layering,
        across: IndexVec<VertexId, f32>,
        run: Run,
        rng: &mut Rng,
    ) -> Option<Candidate> {
        let mut walk = Walk {
            estimator: self,
            run,
            sketch: (!across.is_empty()).then(|| Sketch::new(self.shapes, self.topology, &start, across)),
            extent: Extent::new(self.shapes, self.topology, start.clone(), run.layers),
            mover: Mover::new(self.topology, &self.groups, start, run.layers, PUSH_AHEAD),
            sharpness: 0,
            energy: 0.0,
            work: 0,
        };
        // One vertex changes the logarithm of the size by about this much.
        let unit = 1.0 / self.topology.vertex_count() as f64;
        let (hot, cold) = (0.6 * unit * run.heat, 0.02 * unit * run.heat.min(1.0).sqrt());
        for phase in 0..PHASES {
            let heat = hot * (cold / hot).powf(phase as f64 / (PHASES - 1) as f64);
            walk.sharpness = 3 + (3 * phase / PHASES) as u32;
            walk.energy = walk.layout_energy();
            while walk.work + walk.sketch.as_ref().map_or(0, |sketch| sketch.work) < run.work * (phase + 1) / PHASES {
                walk.step(heat, rng);
            }
        }
        self.assess(walk.mover.current, walk.sketch.map(|sketch| sketch.across).unwrap_or_default())
    }
}

struct Walk<'a> {
    estimator: &'a Estimator<'a>,
    run: Run,
    mover: Mover<'a>,
    extent: Extent<'a>,
    sketch: Option<Sketch<'a>>,
    /// The size is a norm of order 2^sharpness, which nears the true maximum as the run cools.
    sharpness: u32,
    /// Without the crossings.
    energy: f64,
    work: u64,
}

impl Walk<'_> {
    fn step(&mut self, heat: f64, rng: &mut Rng) {
        self.work += STEP_WORK;
        // The rise in energy that this step may make.
        let allowance = -heat * f64::from((1.0 - rng.f32()).ln());
        if self.sketch.is_some() && rng.u8(..) < 100 {
            let vertex = VertexId::new(rng.usize(..self.mover.current.len()));
            self.untangle(&[vertex], true, allowance, rng);
        } else if self.mover.propose(rng) {
            let moved = std::mem::take(&mut self.mover.moved);
            moved.iter().for_each(|&vertex| self.extent.place(vertex, self.mover.proposed[vertex]));
            self.work += moved
                .iter()
                .map(|&vertex| LINK_WORK * (1 + self.estimator.topology.links(vertex).len() as u64))
                .sum::<u64>();
            let energy = self.layout_energy();
            let accepted = self.untangle(&moved, rng.bool(), allowance - (energy - self.energy), rng);
            if !accepted {
                moved.iter().for_each(|&vertex| self.extent.place(vertex, self.mover.current[vertex]));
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

    /// Redraws the lines at the moved vertices, the first of which may also go `aside`. True, and
    /// kept, if the price of crossings rises by no more than `allowance`.
    fn untangle(&mut self, moved: &[VertexId], aside: bool, allowance: f64, rng: &mut Rng) -> bool {
        let Some(sketch) = &mut self.sketch else { return allowance >= 0.0 };
        let most =
            self.estimator.prices.for_sketch().affordable_crossings(sketch.crossings as f64, allowance).floor() as i64;
        // A move that needs many crossings to vanish is not worth counting them for.
        if most < 0 || most < sketch.crossings - 2 - sketch.crossings / 16 {
            return false;
        }
        let old_place = sketch.across[moved[0]];
        if aside {
            sketch.across[moved[0]] = sketch.new_place(moved[0], rng);
        }
        sketch.lift(moved);
        let keep = sketch.lay(&self.mover.proposed, most);
        sketch.finish(keep);
        if !keep {
            sketch.across[moved[0]] = old_place;
        }
        keep
    }

    fn layout_energy(&mut self) -> f64 {
        let (estimator, sharpness) = (self.estimator, self.sharpness);
        let (widths, height) = self.extent.measure();
        self.work += (widths.len() / CHUNK * 2 + 3 * estimator.shapes.boxes.len()) as u64 + 8;
        let (across, along) = (1.0 / estimator.ratio.width as f32, height as f32 / estimator.ratio.height as f32);
        let size = (widths.iter().copied().fold(1, i32::max) as f32 * across).max(along);
        // The floor keeps the powers clear of subnormal numbers, which are slow.
        let power = |mut shares: [f32; CHUNK]| {
            (0..sharpness).for_each(|_| shares = shares.map(|share| (share * share).max(1e-12)));
            shares
        };
        let mut sums = [0.0; CHUNK];
        for chunk in widths.as_chunks::<CHUNK>().0 {
            let powers = power(chunk.map(|width| width as f32 * (across / size)));
            sums.iter_mut().zip(powers).for_each(|(sum, power)| *sum += power);
        }
        // The height counts as several rows, since the widths of many rows add up against it.
        let total =
            sums.iter().sum::<f32>() + power([along / size; CHUNK])[0] * (self.run.layers as f32 / 2.0).max(1.0);
        let soft_size = f64::from(size).ln() + f64::from(total.ln()) / f64::from(1u32 << sharpness);
        let sprawl = self.extent.box_area() as f64
            / (f64::from(size) * estimator.ratio.width * (self.run.layers as usize * estimator.shapes.stride) as f64);
        soft_size + estimator.prices.sprawl * sprawl + estimator.arc_cost(self.extent.tally, self.run.caution)
    }
}
