//! Rounds of annealing, for the strategies to use: a scan over the number of layers, runs that also
//! count crossings, and cooler runs from the best of those.

use crate::fit::anneal::{Annealer, Run};
use crate::fit::arrangement::{Arrangement, layer_count};
use crate::fit::candidate::{Candidate, best};
use crate::layering::{Layer, Layering};
use crate::parallel;
use crate::search::{Fold, Starts, resize, seeded};
use fastrand::Rng;

pub struct Rounds<'a> {
    pub annealer: &'a Annealer<'a>,
    /// Of the work for the graph.
    pub share: f64,
    /// Keeps its random numbers apart from those of other strategies.
    pub stream: u64,
}

// The numbers here were set by sweeps on real and AT&T graphs.

/// The scan tries these multiples of the number of layers that the nodes' area suggests.
const SCAN: [f64; 8] = [0.65, 0.8, 1.0, 1.2, 1.4, 1.7, 2.1, 2.7];
/// Above this many edges, counting crossings at every step would leave too few steps.
const MOST_SKETCHED: usize = 400;
/// The work for a graph of `TYPICAL_SIZE` vertices and arcs.
const WORK: f64 = 2.4e7;
const TYPICAL_SIZE: f64 = 120.0;
/// No graph gets more than this times as much.
const MOST_WORK: f64 = 8.0;
/// The shares of the scan, the main runs and the cooler ones.
const SHARES: [f64; 3] = [0.12, 0.48, 0.4];
/// So many searches share the work. A graph with clusters gets one more.
const SEARCHES: u64 = 2;
/// The main runs for all of the work.
const RUNS: f64 = 14.0;
/// With less work than this for each vertex, full heat would destroy more than a run can rebuild.
const AMPLE_WORK: f64 = 20_000.0;
/// The heat for polishing a pattern, which is to survive.
const POLISHING_HEAT: f64 = 0.1;

/// So many of a scan's best guide the main runs.
const GUIDES: usize = 3;
/// How the main runs differ: which of the scan's best they follow, the layers they add to it, and
/// their caution with upward edges.
const VARIANTS: [(usize, Layer, f64); 8] =
    [(0, 0, 1.0), (0, 0, 1.0), (1, 0, 1.5), (0, -1, 0.8), (0, 1, 1.0), (2, 0, 2.5), (0, -1, 1.5), (1, 0, 0.8)];

impl Rounds<'_> {
    /// The best few of a scan, which knows nothing of crossings.
    pub fn scan(&self) -> Vec<Candidate> {
        let mut found = self.part(0).scanned(&self.annealer.space.starts());
        found.truncate(GUIDES);
        found
    }

    /// The best `count` of each of a few searches. Independent searches differ more than the runs of one,
    /// and dot's luck with a layering varies more than their results do, above all among clusters.
    ///
    /// Those of the `earlier` candidates that have the strategy's `name` are from its scan.
    pub fn searches(&self, earlier: &[Candidate], name: &str, count: usize) -> Vec<Candidate> {
        let scanned: Vec<_> = earlier.iter().filter(|known| known.strategy == name).cloned().collect();
        if !self.is_sketched() {
            return self.search(scanned, earlier, count);
        }
        let searches = SEARCHES + u64::from(self.annealer.fitting.subject.wiring.has_clusters());
        let found = (0..searches).flat_map(|index| match index {
            0 => self.part(0).search(scanned.clone(), earlier, count),
            1 => self.part(1).search(scanned.clone(), &[], count),
            _ => self.part(index).search(Vec::new(), &[], count),
        });
        best(found, usize::MAX)
    }

    /// One of the independent searches.
    fn part(&self, index: u64) -> Self {
        let parts = if self.is_sketched() { SEARCHES as f64 } else { 1.0 };
        Self { share: self.share / parts, stream: self.stream | index << 8, ..*self }
    }

    fn clamped(&self, starts: &Starts, layers: Layer) -> Layer {
        let fitting = self.annealer.fitting;
        let most = starts.base_layers() + fitting.subject.origin.len() as Layer;
        layers.max(starts.fewest_layers()).min(most).min(fitting.subject.max_layers)
    }

    fn scanned(&self, starts: &Starts) -> Vec<Candidate> {
        let scan = self.layer_counts(starts, |layers| self.clamped(starts, layers));
        self.round(0, scan.len(), |index, run, rng| {
            let (layers, fold) = scan[index];
            self.annealer.anneal(
                Arrangement::new(starts.near(self.resized(&starts.base, layers, fold, rng), layers, rng)?),
                false,
                Run { layers, ..run },
                rng,
            )
        })
    }

    /// The best `count` that it finds: from the results of a scan, which it makes if there are none, and from
    /// the best of `earlier`.
    pub fn search(&self, scanned: Vec<Candidate>, earlier: &[Candidate], count: usize) -> Vec<Candidate> {
        let (annealer, fitting) = (self.annealer, self.annealer.fitting);
        let starts = annealer.space.starts();
        let clamp = |layers| self.clamped(&starts, layers);
        let runs = if self.is_sketched() {
            2 * ((RUNS * self.share * fitting.subject.settings.effort.sqrt() / 2.0).round() as usize).max(1)
        } else {
            2
        };

        let blind = if scanned.is_empty() { self.scanned(&starts) } else { scanned };
        if blind.is_empty() {
            return blind;
        }
        let inside = earlier.iter().filter(|known| annealer.space.instance.allows(&known.arrangement.layering));
        let known = inside.min_by(|a, b| a.cost.total_cmp(&b.cost));
        let main = self.round(1, runs, |index, run, rng| {
            let (rank, more, caution) = VARIANTS[index % VARIANTS.len()];
            let guide = &blind[rank.min(blind.len() - 1)];
            let used = layer_count(&guide.arrangement.layering);
            let layers = clamp(self.for_page(guide).max(used) + more * (1 + used / 12));
            // dot's own layering goes with its places, and so starts with few crossings.
            let start = match index % 2 == 0 && self.is_sketched() {
                true => self.resized(&fitting.subject.origin, layers, [Fold::Squash, Fold::Wrap][index / 2 % 2], rng),
                false => guide.arrangement.layering.clone(),
            };
            let run = Run { layers, caution, ..run };
            annealer.anneal(Arrangement::new(starts.near(start, layers, rng)?), self.is_sketched(), run, rng)
        });
        let cooler = self.round(2, runs, |index, run, rng| {
            let guide = known.filter(|_| index == 1).or(main.get([0, 1, 1, 0][index % 4])).or(main.first())?;
            let used = layer_count(&guide.arrangement.layering);
            let layers = clamp(self.for_page(guide).max(used + Layer::from(index % 4 == 3)));
            let run = Run { layers, heat: run.heat / 2.0, ..run };
            annealer.anneal(Arrangement::new(guide.arrangement.layering.clone()), self.is_sketched(), run, rng)
        });
        let unsketched = blind.into_iter().filter(|_| !self.is_sketched() || main.is_empty());
        best(unsketched.collect::<Vec<_>>().into_iter().chain(main).chain(cooler), count)
    }

    /// A cool run from a pattern, whose columns stay.
    pub fn polish(&self, pattern: &Candidate) -> Vec<Candidate> {
        self.round(2, 1, |_, run, rng| {
            let layers = layer_count(&pattern.arrangement.layering);
            let run = Run { layers, heat: POLISHING_HEAT * run.heat, ..run };
            self.annealer.anneal(pattern.arrangement.clone(), false, run, rng)
        })
    }

    /// The layers that would give the candidate the page's shape, if its area stayed the same.
    fn for_page(&self, candidate: &Candidate) -> Layer {
        let size = candidate.measures.size;
        let stretch = (self.annealer.fitting.page.shape_for(size.width * size.height).height / size.height).max(1.0);
        (f64::from(layer_count(&candidate.arrangement.layering)) * stretch) as Layer
    }

    fn is_sketched(&self) -> bool {
        self.annealer.fitting.subject.translation.instance.arcs.len() <= MOST_SKETCHED
    }

    fn resized(&self, layering: &Layering, layers: Layer, fold: Fold, rng: &mut Rng) -> Layering {
        let throw = rng.u64(..);
        resize(layering, layers, fold, |vertex| self.annealer.fitting.subject.dice.of(vertex, throw).f64())
    }

    /// Shares a round's work among some runs, and returns their results, the best first.
    fn round(
        &self,
        number: usize,
        runs: usize,
        make: impl Fn(usize, Run, &mut Rng) -> Option<Candidate> + Sync,
    ) -> Vec<Candidate> {
        let (fitting, settings) = (self.annealer.fitting, self.annealer.fitting.subject.settings);
        let size =
            (fitting.subject.origin.len() + fitting.subject.translation.instance.arcs.len()) as f64 / TYPICAL_SIZE;
        // Graphs of a few hundred edges leave their time to dot; far larger ones need it themselves.
        let growth = size.min(size.powf(0.25)).max(0.15 * size.powf(0.9)).min(MOST_WORK);
        let work = WORK * growth * settings.effort * self.share * SHARES[number] / runs as f64;
        let heat = (work / fitting.subject.origin.len() as f64 / AMPLE_WORK).sqrt().clamp(0.1, 1.0);
        let run = Run { layers: 1, work: work as u64, heat, caution: 1.0 };
        let found = parallel::map(settings.threads, &vec![(); runs], |index, ()| {
            make(index, run, &mut seeded(settings.seed, self.stream << 40 | (number as u64) << 32 | index as u64))
        });
        best(found.into_iter().flatten(), runs)
    }

    /// The numbers of layers to try, each with the folds that could bring the graph into it.
    fn layer_counts(&self, starts: &Starts, clamp: impl Fn(Layer) -> Layer) -> Vec<(Layer, Fold)> {
        let fitting = self.annealer.fitting;
        let (size, base) = (fitting.size_of(&starts.base), starts.base_layers());
        let pitch = size.height / f64::from(base);
        let layers_for = |total_width: f64| fitting.page.shape_for(total_width * pitch).height / pitch;
        let pieces = fitting.estimator.shapes.pieces.iter().flatten();
        let by_nodes = layers_for(pieces.map(|(_, piece)| f64::from(piece.width)).sum());
        // Long edges can take far more room than the nodes do.
        let by_outline = layers_for(size.width * f64::from(base));
        let guesses =
            SCAN.iter().map(|factor| factor * by_nodes).chain([by_outline]).map(|layers| layers.round() as Layer);
        let mut counts: Vec<Layer> = guesses.chain([base, base + 1]).map(clamp).collect();
        counts.sort_unstable();
        counts.dedup();
        let folds = |layers: Layer| if layers < base { [Fold::Wrap, Fold::Squash].as_slice() } else { &[Fold::Wrap] };
        counts.into_iter().flat_map(|layers| folds(layers).iter().map(move |&fold| (layers, fold))).collect()
    }
}
