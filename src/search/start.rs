//! Start layerings: the shortest one for a good order, brought into a given number of layers.

use super::topology::Topology;
use super::{feedback, shortest};
use crate::layering::{Instance, Layer, Layering, VertexId};
use fastrand::Rng;
use index_vec::{IndexVec, index_vec};

/// How a layering that is too tall is brought down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    /// Down, then up again: short arcs, half of them reversed.
    Zigzag,
    /// Down, then down again from the top: a few long reversed arcs.
    Wrap,
    /// Everything closer together.
    Squash,
}

pub struct Starts<'a> {
    instance: &'a Instance,
    topology: &'a Topology,
    order: Vec<VertexId>,
    /// Few reversed arcs, and the least length for those.
    pub base: Layering,
    /// Whether no layering with the same arcs reversed is shorter than `base`.
    base_is_shortest: bool,
}

/// Link visits that the search for a feasible layering may take, beyond a few per vertex.
const REPAIR_WORK: usize = 3_000_000;

impl<'a> Starts<'a> {
    /// Arc visits for `base`, where it is only a start.
    pub const BUDGET: u64 = 40_000_000;

    pub fn new(instance: &'a Instance, topology: &'a Topology, budget: u64) -> Self {
        let order = feedback::order(instance, topology);
        let (base, base_is_shortest) = shortest::solve(instance, topology, &order, budget);
        Self { instance, topology, order, base, base_is_shortest }
    }

    /// The shortest layering in so many layers that reverses just the arcs that `base` does.
    pub fn shortest_within(&self, layers: Layer) -> Option<Layering> {
        if self.base_is_shortest && self.base_layers() <= layers {
            return Some(self.base.clone());
        }
        shortest::solve_within(self.instance, &self.order, layers)
    }

    pub fn base_layers(&self) -> Layer {
        self.base.iter().copied().max().unwrap_or(1)
    }

    /// The layers that the irreversible arcs and the longest `minlen` need.
    pub fn fewest_layers(&self) -> Layer {
        let longest = self.instance.arcs.iter().map(|arc| arc.minlen).max().unwrap_or(0);
        self.depths(-1, false).into_iter().max().unwrap_or(0).max(longest) + 1
    }

    /// `base` spread over more layers, or folded into fewer.
    pub fn resized(&self, layers: Layer, fold: Fold, rng: &mut Rng) -> Option<Layering> {
        self.near(resize(&self.base, layers, fold, rng), layers, rng)
    }

    /// A feasible layering close to `wanted`, if one is found.
    pub fn near(&self, wanted: Layering, layers: Layer, rng: &mut Rng) -> Option<Layering> {
        if self.fewest_layers() > layers {
            return None;
        }
        // If the order fits as it is, nothing more needs to be reversed.
        let keep_order = self.depths(-1, true).into_iter().all(|depth| depth < layers);
        let below = self.depths(1, keep_order);
        let mut layering = index_vec![0; wanted.len()];
        let mut troubled = Vec::new();
        for &vertex in &self.order {
            let placed = self.topology.links(vertex).iter().filter(|link| layering[link.other] > 0);
            let above = placed.clone().filter(|link| self.binds(link, keep_order));
            let last = layers - below[vertex];
            let first = above.map(|link| layering[link.other] + link.minlen).fold(1, Layer::max).min(last);
            let aim = wanted[vertex].clamp(first, last);
            let nearby = (0..=last - first)
                .flat_map(|step| [aim + step, aim - step])
                .filter(|layer| (first..=last).contains(layer));
            let free =
                nearby.into_iter().find(|&layer| placed.clone().all(|link| link.allows(layer, layering[link.other])));
            troubled.extend(free.is_none().then_some(vertex));
            layering[vertex] = free.unwrap_or(aim);
        }
        self.repair(&mut layering, troubled, layers, rng).then_some(layering)
    }

    fn binds(&self, link: &super::topology::Link, keep_order: bool) -> bool {
        !link.reversible || keep_order && self.instance.arcs[link.arc as usize].is_directed()
    }

    /// The layers that each vertex needs above it (`side` -1) or below it (`side` 1).
    fn depths(&self, side: Layer, keep_order: bool) -> IndexVec<VertexId, Layer> {
        let mut depths = index_vec![-1; self.order.len()];
        let mut visit = |&vertex: &VertexId| {
            let done = self
                .topology
                .links(vertex)
                .iter()
                .filter(|link| depths[link.other] >= 0 && self.binds(link, keep_order));
            depths[vertex] = done.map(|link| depths[link.other] + link.minlen).max().unwrap_or(0);
        };
        if side < 0 {
            self.order.iter().for_each(&mut visit)
        } else {
            self.order.iter().rev().for_each(&mut visit)
        }
        depths
    }

    /// Min-conflicts: moves a vertex with a broken arc to where it breaks the fewest.
    fn repair(&self, layering: &mut Layering, mut troubled: Vec<VertexId>, layers: Layer, rng: &mut Rng) -> bool {
        let mut work = REPAIR_WORK.min(2000 * layering.len() * layers as usize) + 50 * layering.len();
        let mut listed = index_vec![false; layering.len()];
        while !troubled.is_empty() {
            let vertex = troubled.swap_remove(rng.usize(..troubled.len()));
            listed[vertex] = false;
            let links = self.topology.links(vertex);
            let broken = |layering: &Layering, layer| {
                links.iter().filter(|link| !link.allows(layer, layering[link.other])).count()
            };
            if broken(layering, layering[vertex]) == 0 {
                continue;
            }
            let Some(left) = work.checked_sub(links.len() * layers as usize) else { return false };
            work = left;
            let fewest = (1..=layers).map(|layer| (broken(layering, layer), rng.u32(..), layer)).min();
            layering[vertex] = fewest.filter(|_| rng.u8(..20) > 0).map_or_else(|| rng.i32(1..=layers), |best| best.2);
            let hit = links.iter().filter(|link| !link.allows(layering[vertex], layering[link.other]));
            troubled.extend(
                hit.flat_map(|link| [link.other, vertex]).filter(|&end| !std::mem::replace(&mut listed[end], true)),
            );
        }
        true
    }
}

/// The layering spread over more layers, or folded into fewer. Folding may break arcs.
pub fn resize(layering: &Layering, layers: Layer, fold: Fold, rng: &mut Rng) -> Layering {
    let height = layering.iter().copied().max().unwrap_or(1);
    let stretch = f64::from(layers) / f64::from(height);
    let period = (2 * layers - 2).max(1);
    let resize = |&layer: &Layer| match fold {
        _ if height <= layers => ((f64::from(layer - 1) + rng.f64()) * stretch) as Layer,
        Fold::Zigzag => ((layer - 1) % period).min(period - (layer - 1) % period),
        Fold::Wrap => (layer - 1) % layers,
        Fold::Squash => (f64::from(layer - 1) * stretch) as Layer,
    };
    layering.iter().map(resize).map(|layer| layer + 1).collect()
}
