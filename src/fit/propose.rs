//! Proposes layerings for a page: a scan over the number of layers, runs that also count crossings,
//! and cooler runs from the best of those.

use super::anneal::{Candidate, Estimator, Run};
use crate::graphviz::Drawing;
use crate::layering::{Layer, Layering, VertexId};
use crate::parallel;
use crate::search::{Fold, Starts, Topology, resize, seeded};
use crate::translate::Translation;
use fastrand::Rng;
use index_vec::{IndexVec, index_vec};

pub struct Proposer<'a> {
    pub estimator: &'a Estimator<'a>,
    pub starts: &'a Starts<'a>,
    /// dot's own layering and places, or a guess at them.
    pub origin: Layering,
    pub across: IndexVec<VertexId, f32>,
    pub max_layers: Layer,
    pub effort: f64,
    pub seed: u64,
    pub threads: usize,
}

/// The scan tries these multiples of the number of layers that the nodes' area suggests.
const SCAN: [f64; 8] = [0.65, 0.8, 1.0, 1.2, 1.4, 1.7, 2.1, 2.7];
/// Above this many edges, counting crossings at every step would leave too few steps.
const MOST_SKETCHED: usize = 400;
/// The work for a graph of `TYPICAL_SIZE` vertices and arcs.
const WORK: f64 = 3.6e7;
const TYPICAL_SIZE: f64 = 120.0;
/// No graph gets more than this times as much.
const MOST_WORK: f64 = 8.0;

/// How the main runs differ: which of the scan's best they follow, the layers they add to it, and
/// their caution with upward edges.
const VARIANTS: [(usize, Layer, f64); 8] =
    [(0, 0, 1.0), (0, 0, 1.0), (1, 0, 1.5), (0, 1, 0.8), (0, -1, 1.0), (2, 0, 1.0), (0, -1, 1.5), (1, 0, 0.8)];

impl Proposer<'_> {
    /// The best first, and no two alike.
    pub fn candidates(&self, observe: impl Fn(&Candidate)) -> Vec<Candidate> {
        let sketched = self.estimator.shapes.wires.len() <= MOST_SKETCHED;
        let across = || if sketched { self.across.clone() } else { IndexVec::new() };
        let runs = if sketched { (8.0 * self.effort.sqrt()) as usize } else { 2 };

        let scan = self.scan();
        let blind = self.round(1, scan.len(), if sketched { 0.15 } else { 0.3 }, |index, run, rng| {
            let (layers, fold) = scan[index];
            self.estimator.anneal(self.starts.resized(layers, fold, rng)?, IndexVec::new(), Run { layers, ..run }, rng)
        });
        let Some(first) = blind.first() else { return blind };
        observe(first);

        let mut found = self.round(2, runs, 0.5, |index, run, rng| {
            let (rank, more, caution) = VARIANTS[index % VARIANTS.len()];
            let guide = &blind[rank.min(blind.len() - 1)].layering;
            let layers = self.clamp(used(guide) + more * (1 + used(guide) / 12));
            // dot's own layering goes with its places, and so starts with few crossings.
            let start = match index % 2 == 0 && sketched {
                true => resize(&self.origin, layers, [Fold::Wrap, Fold::Squash][index / 2 % 2], rng),
                false => guide.clone(),
            };
            self.estimator.anneal(self.starts.near(start, layers, rng)?, across(), Run { layers, caution, ..run }, rng)
        });
        found.first().into_iter().for_each(&observe);

        let refined = self.round(3, runs, 0.35, |index, run, rng| {
            let guide = found.get([0, 1, 0, 2][index % 4]).or(found.first())?;
            let layers = self.clamp(used(&guide.layering) + Layer::from(index % 4 == 2));
            self.estimator.anneal(
                guide.layering.clone(),
                guide.across.clone(),
                Run { layers, heat: run.heat / 2.0, ..run },
                rng,
            )
        });
        found.extend(refined);
        found.extend(blind.into_iter().take(2).filter_map(|blind| self.estimator.assess(blind.layering, across())));
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut seen = std::collections::HashSet::new();
        found.retain(|candidate| seen.insert(candidate.layering.clone()));
        found
    }

    /// Shares a part of the work among some runs, and returns their results, the best first.
    fn round(
        &self,
        number: u64,
        runs: usize,
        share: f64,
        make: impl Fn(usize, Run, &mut Rng) -> Option<Candidate> + Sync,
    ) -> Vec<Candidate> {
        let size = (self.origin.len() + self.estimator.shapes.wires.len()) as f64 / TYPICAL_SIZE;
        // Graphs of a few hundred edges leave their time to dot; far larger ones need it themselves.
        let scale = size.min(size.powf(0.25)).max(0.15 * size.powf(0.9)).min(MOST_WORK);
        let work = WORK * scale * self.effort * share / runs as f64;
        // With little work for each vertex, heat would destroy more than a run can rebuild.
        let heat = (work / self.origin.len() as f64 / 20_000.0).sqrt().clamp(0.1, 1.0);
        let run = Run { layers: 1, work: work as u64, heat, caution: 1.0 };
        let found = parallel::map(self.threads, &vec![(); runs], |index, ()| {
            make(index, run, &mut seeded(self.seed, number << 32 | index as u64))
        });
        let mut found: Vec<_> = found.into_iter().flatten().collect();
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        found
    }

    /// The numbers of layers to try, each with the folds that could bring the graph into it.
    fn scan(&self) -> Vec<(Layer, Fold)> {
        let (size, _) = self.estimator.size(&self.starts.base);
        let base = self.starts.base_layers();
        let layers_for = |total_width: f64| {
            (total_width * f64::from(base) / size.height * self.estimator.ratio.height / self.estimator.ratio.width)
                .sqrt()
        };
        let by_nodes =
            layers_for(self.estimator.shapes.pieces.iter().flatten().map(|(_, piece)| f64::from(piece.width)).sum());
        // Long edges can take far more room than the nodes do.
        let by_outline = layers_for(size.width * f64::from(base));
        let guesses =
            SCAN.iter().map(|factor| factor * by_nodes).chain([by_outline]).map(|layers| layers.round() as Layer);
        let mut counts: Vec<Layer> = guesses.chain([base, base + 1]).map(|layers| self.clamp(layers)).collect();
        counts.sort_unstable();
        counts.dedup();
        let folds = |layers: Layer| if layers < base { [Fold::Wrap, Fold::Squash].as_slice() } else { &[Fold::Wrap] };
        counts.into_iter().flat_map(|layers| folds(layers).iter().map(move |&fold| (layers, fold))).collect()
    }

    fn clamp(&self, layers: Layer) -> Layer {
        let most = self.starts.base_layers() + self.origin.len() as Layer;
        layers.max(self.starts.fewest_layers()).min(most).min(self.max_layers)
    }
}

fn used(layering: &Layering) -> Layer {
    layering.iter().copied().max().unwrap_or(1)
}

/// Where each vertex lies across the layers, from 0 to 1: in dot's drawing, or in a depth-first walk.
pub fn places(translation: &Translation, topology: &Topology, plain: Option<&Drawing>) -> IndexVec<VertexId, f32> {
    let mut places = index_vec![f64::NAN; topology.vertex_count()];
    if let Some(plain) = plain {
        translation.vertex_of.iter().enumerate().for_each(|(node, &vertex)| places[vertex] = plain.across(node));
    }
    let mut stack: Vec<_> = translation.instance.vertex_ids().rev().collect();
    let mut visited = 0.0;
    while let Some(vertex) = stack.pop() {
        if places[vertex].is_nan() {
            (places[vertex], visited) = (visited, visited + 1.0);
            stack.extend(topology.links(vertex).iter().map(|link| link.other));
        }
    }
    let (least, most) =
        places.iter().fold((f64::MAX, f64::MIN), |(least, most), &place| (least.min(place), most.max(place)));
    // Lines that lie on each other would hide their crossings.
    let mut rng = seeded(0, 0);
    places.into_iter().map(|place| ((place - least) / (most - least).max(1.0)) as f32 + 0.002 * rng.f32()).collect()
}
