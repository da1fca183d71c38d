//! Annealing by Gibbs sampling, for frames of few layers.
//!
//! A step lifts one vertex and drops it on a layer chosen by the energies of all layers at once, which
//! takes a few vector instructions. Arcs may break on the way, with a penalty, in place of the pushing
//! that `moves` does. That makes it many times faster than `metropolis` on dense graphs, where single
//! vertices matter; `metropolis` stays better at moving whole branches.
//!
//! A tight frame overflows on the same few layers again and again. So those get a toll, and the others a
//! rebate, which clears them of whatever could as well lie elsewhere.

use super::layers::Layers;
use super::metropolis::Schedule;
use super::topology::{Link, Topology};
use crate::layering::{Frame, Layer, Layering, Task, UNLIMITED, VertexId};
use fastrand::Rng;
use index_vec::IndexVec;
use wide::i16x8;

pub const MOST_LAYERS: Layer = 32;
/// Energies are 16-bit integers, and this is one unit of a schedule's weights: the penalty for overflow.
const UNIT: f64 = 64.0;
/// The energy of a layer outside the frame.
const NEVER: i16 = 20_000;
/// As much as 16 bits leave room for: the arcs of a hub overflow many layers at once.
const MOST_OVERFLOW: i16 = 250;
const NOISE: usize = 4096;
/// Sweeps over the vertices between changes of the temperature.
const STAGE: u64 = 8;
/// Stages between changes of the tolls.
const SEASON: u64 = 8;
/// A toll moves towards this many units, times the share of sweeps in which its layer overflows more than others do.
const MOST_TOLL: f64 = 2.5;
/// In each season it goes this share of the way.
const TOLL_PACE: f64 = 0.15;

/// Whether all sums fit in 16 bits, and the frame limits only what this method counts.
pub fn suits(task: &Task, topology: &Topology, frame: Frame) -> bool {
    let instance = &task.instance;
    let load =
        |vertex| topology.links(vertex).iter().map(|link| link.thickness + link.weight + link.count).sum::<i64>();
    frame.layers <= MOST_LAYERS
        && (frame.height >= UNLIMITED || instance.has_even_layers())
        && task.max_reversed >= UNLIMITED
        && instance.widest() < 2000
        && instance.vertex_ids().all(|vertex| load(vertex) < 250 && instance.vertices[vertex].width < 16)
}

/// The layering of least arc cost that the run found inside the frame.
pub fn anneal(
    task: &Task,
    topology: &Topology,
    frame: Frame,
    start: &Layering,
    schedule: Schedule,
    rng: &mut Rng,
) -> Option<Layering> {
    match frame.layers {
        ..=8 => Sampler::<1>::new(task, topology, frame, start, schedule).run(rng),
        9..=16 => Sampler::<2>::new(task, topology, frame, start, schedule).run(rng),
        17..=24 => Sampler::<3>::new(task, topology, frame, start, schedule).run(rng),
        _ => Sampler::<4>::new(task, topology, frame, start, schedule).run(rng),
    }
}

/// What one kind of link means for each layer of a vertex, given the layer of its other end.
#[derive(Clone, Copy)]
struct Effect<const N: usize> {
    energy: Layers<N>,
    /// Its dummies on the layers above the vertex, wherever that is, and on those below.
    above: Layers<N>,
    below: Layers<N>,
}

struct Sampler<'a, const N: usize> {
    task: &'a Task,
    topology: &'a Topology,
    schedule: Schedule,
    layers: usize,
    /// A link of each kind.
    kinds: Vec<Link>,
    /// For each kind of link, an effect for each layer of the other end.
    effects: Vec<Effect<N>>,
    /// For each vertex: the other end of each link, and where its kind's effects begin.
    links: IndexVec<VertexId, Vec<(VertexId, u32)>>,
    /// Counted from 0.
    layering: IndexVec<VertexId, u8>,
    /// The width of each layer beyond the frame's; negative where there is room.
    excess: Layers<N>,
    /// For each layer, a mask of the layers above it.
    masks: [Layers<N>; MOST_LAYERS as usize + 1],
    outside: Layers<N>,
    /// The energy of a unit of width on each layer.
    tolls: Layers<N>,
    broken: i64,
    reversed: i64,
    length: i64,
}

impl<'a, const N: usize> Sampler<'a, N> {
    fn new(task: &'a Task, topology: &'a Topology, frame: Frame, start: &Layering, schedule: Schedule) -> Self {
        let (instance, layers) = (&task.instance, frame.layers as usize);
        let mut kinds = indexmap::IndexMap::new();
        let mut link = |link: &Link| {
            let kind = (link.sign, link.minlen, link.reversible, link.weight, link.count, link.thickness);
            (link.other, (kinds.insert_full(kind, *link).0 * layers) as u32)
        };
        let links =
            instance.vertex_ids().map(|vertex| topology.links(vertex).iter().map(&mut link).collect()).collect();
        let (widths, metrics) = (instance.widths(start, 8 * N), instance.measure(start));
        Self {
            task,
            topology,
            schedule,
            layers,
            kinds: kinds.into_values().collect(),
            effects: Vec::new(),
            links,
            layering: start.iter().map(|&layer| layer as u8 - 1).collect(),
            excess: Layers::from_fn(|layer| (widths[layer + 1] - frame.width.min(instance.widest())) as i16),
            masks: std::array::from_fn(|own| Layers::from_fn(|layer| -i16::from(layer < own))),
            outside: Layers::from_fn(|layer| if layer < layers { 0 } else { NEVER }),
            tolls: Layers::splat(0),
            broken: instance.arcs.iter().filter(|arc| !arc.allows(arc.span(start))).count() as i64,
            reversed: metrics.reversed,
            length: metrics.length,
        }
    }

    fn run(mut self, rng: &mut Rng) -> Option<Layering> {
        // The least of energies minus Gumbel noise is a draw from their Boltzmann distribution.
        let noise: Vec<i16> =
            (0..NOISE + 8 * N).map(|_| (-(-(rng.f32() + 1e-6).min(0.999_999).ln()).ln() * 2048.0) as i16).collect();
        let Schedule { steps, heat: (hot, cold), .. } = self.schedule;
        let stages = steps.div_ceil(STAGE * self.layering.len() as u64);
        let mut best = (f64::INFINITY, None);
        let (mut tolls, mut overflows) = (vec![0.0; self.layers], Layers::splat(0));
        for stage in 0..stages {
            if stage % SEASON == 0 {
                self.set_tolls(&mut tolls, std::mem::replace(&mut overflows, Layers::splat(0)));
            }
            let heat = (hot * (cold / hot).powf(stage as f64 / stages as f64) * UNIT * 32.0) as i16;
            for _ in 0..STAGE {
                for vertex in self.layering.indices() {
                    let noise = Layers::load(&noise[rng.u32(..) as usize % NOISE..]);
                    if self.step(vertex, heat, noise) {
                        self.note(&mut best);
                    }
                }
                overflows =
                    overflows + self.excess.zip(Layers::splat(1), |excess, one| excess.max(i16x8::ZERO).min(one));
            }
            if self.schedule.ends_early(best.1.is_some()) {
                break;
            }
        }
        best.1
    }

    /// Given how often each layer overflowed in the last season.
    fn set_tolls(&mut self, tolls: &mut [f64], overflows: Layers<N>) {
        let share = |layer: usize| f64::from(overflows.get(layer)) / (SEASON * STAGE) as f64;
        let mean = (0..self.layers).map(share).sum::<f64>() / self.layers as f64;
        for (layer, toll) in tolls.iter_mut().enumerate() {
            *toll += TOLL_PACE * (MOST_TOLL * (share(layer) - mean) - *toll);
        }
        self.tolls = Layers::from_fn(|layer| (UNIT * tolls.get(layer).unwrap_or(&0.0)) as i16);
        let (schedule, sums) = (&self.schedule, self.tolls.prefix_sums());
        let effects = |link| (0..self.layers as Layer).map(move |other| effect(link, other, schedule, sums));
        self.effects = self.kinds.iter().flat_map(effects).collect();
    }

    /// Keeps the layering if it fits and is the best so far.
    fn note(&self, best: &mut (f64, Option<Layering>)) {
        if self.broken == 0 && self.excess.is_never_positive() {
            let cost = self.task.objective.arc_cost(self.reversed, self.length);
            if cost < best.0 {
                *best = (cost, Some(self.layering.iter().map(|&layer| Layer::from(layer) + 1).collect()));
            }
        }
    }

    /// What a vertex on `layer` puts on each layer.
    #[inline(always)]
    fn load(&self, layer: usize, above: Layers<N>, own: Layers<N>, below: Layers<N>) -> Layers<N> {
        self.masks[layer].select(above, self.masks[layer + 1].select(own, below))
    }

    /// True if the vertex moved.
    fn step(&mut self, vertex: VertexId, heat: i16, noise: Layers<N>) -> bool {
        let own = Layers::splat(self.task.instance.vertices[vertex].width as i16);
        let mut energy = self.outside + own.zip(self.tolls, |width, toll| width * toll);
        let (mut above, mut below) = (Layers::splat(0), Layers::splat(0));
        for &(other, kind) in &self.links[vertex] {
            let effect = &self.effects[kind as usize + usize::from(self.layering[other])];
            (energy, above, below) =
                (energy.zip(effect.energy, i16x8::saturating_add), above + effect.above, below + effect.below);
        }
        let from = usize::from(self.layering[vertex]);
        let rest = self.excess - self.load(from, above, own, below);

        // On layer k, the overflow is that with dummies above up to k - 1, its own, and that with dummies below.
        let over = |load: Layers<N>| (rest + load).zip(Layers::splat(0), i16x8::max);
        let overflow = (over(above) - over(below)).prefix_sums() - over(above) + over(own);
        let overflow = overflow.zip(Layers::splat(UNIT as i16), |overflow, penalty| {
            overflow.min(i16x8::splat(MOST_OVERFLOW)).max(i16x8::splat(-MOST_OVERFLOW)) * penalty
        });
        let noise = noise.zip(Layers::splat(heat), i16x8::mul_keep_high);
        let to = energy.zip(overflow - noise, i16x8::saturating_add).lowest_layer();
        if to == from || to >= self.layers {
            return false;
        }
        self.excess = rest + self.load(to, above, own, below);
        self.layering[vertex] = to as u8;
        for link in self.topology.links(vertex) {
            let (from, to, other) = (from as Layer, to as Layer, Layer::from(self.layering[link.other]));
            self.broken += i64::from(link.allows(from, other)) - i64::from(link.allows(to, other));
            self.reversed +=
                link.count * (i64::from(link.is_reversed(to, other)) - i64::from(link.is_reversed(from, other)));
            self.length += link.weight * i64::from((to - other).abs() - (from - other).abs());
        }
        true
    }
}

/// `toll_sums` has the tolls of each layer and all above it.
fn effect<const N: usize>(link: &Link, other: Layer, schedule: &Schedule, toll_sums: Layers<N>) -> Effect<N> {
    let energy = |own: Layer| {
        let (upper, lower) = (own.min(other) as usize, own.max(other) as usize);
        let passed = if upper < lower { toll_sums.get(lower - 1) - toll_sums.get(upper) } else { 0 };
        let tolls = f64::from(passed) * link.thickness as f64;
        let length = schedule.length * (link.weight * i64::from((own - other).abs())) as f64;
        let reversal = if link.is_reversed(own, other) { schedule.reversed * link.count as f64 } else { 0.0 };
        // Breaking an arc must cost more than the dummy, the reversal and the length that it may save.
        let broken = 1.6 + schedule.reversed + 2.0 * schedule.length;
        (UNIT * (length + reversal + if link.allows(own, other) { 0.0 } else { broken }) + tolls) as i16
    };
    let dummies = |side: Layer| {
        Layers::from_fn(|layer| if (layer as Layer - other) * side > 0 { link.thickness as i16 } else { 0 })
    };
    Effect { energy: Layers::from_fn(|own| energy(own as Layer)), above: dummies(1), below: dummies(-1) }
}
