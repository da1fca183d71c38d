//! Rounds of annealing, for the strategies to use: a scan over the number of layers, longer runs from its best, and
//! cooler runs from the best of those.

use super::anneal::{Annealer, Run};
use crate::fit::candidate::{Arrangement, Candidate, best};
use crate::layering::{Layer, layer_count};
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
/// The work for a graph of `TYPICAL_SIZE` vertices and arcs.
const WORK: f64 = 4.5e6;
const TYPICAL_SIZE: f64 = 120.0;
/// No graph gets more than this times as much.
const MOST_WORK: f64 = 40.0;
/// The shares of the scan, the main runs and the cooler ones.
const SHARES: [f64; 3] = [0.12, 0.48, 0.4];
/// With less work than this for each vertex, full heat would destroy more than a run can rebuild.
const AMPLE_WORK: f64 = 20_000.0;
/// The heat for refining a pattern, which is to survive.
const REFINING_HEAT: f64 = 0.1;

/// So many of a scan's best are proposed.
const SCANNED: usize = 3;

impl Rounds<'_> {
    /// A short run for each number of layers that may suit the page.
    pub fn scan(&self) -> Vec<Candidate> {
        let starts = &self.annealer.space.starts();
        let scan = self.layer_counts(starts);
        let found = self.round(0, scan.len(), |index, run, rng| {
            let (layers, fold) = scan[index];
            let start = starts.near(resize(&starts.base, layers, fold, rng), layers, rng)?;
            self.annealer.anneal(Arrangement::new(start), Run { layers, ..run }, rng)
        });
        best(found, SCANNED)
    }

    /// The best `count` that it finds, from its scan and from the best of the `known` candidates. The scan is among those
    /// if any has the strategy's `name`.
    pub fn search(&self, known: &[Candidate], name: &str, count: usize) -> Vec<Candidate> {
        let (annealer, starts) = (self.annealer, &self.annealer.space.starts());
        let mut scanned: Vec<_> = known.iter().filter(|one| one.strategy == name).cloned().collect();
        if scanned.is_empty() {
            scanned = self.scan();
        }
        let runs = 2 * annealer.estimator.input.settings.effort.sqrt().ceil() as usize;
        let from = |guide: &Candidate, run: Run, rng: &mut Rng| {
            let layers = self.clamped(starts, self.for_page(guide));
            let start = starts.near(guide.arrangement.layering.clone(), layers, rng)?;
            annealer.anneal(Arrangement::new(start), Run { layers, ..run }, rng)
        };
        let main = self.round(1, runs, |index, run, rng| from(scanned.get(index / 2).or(scanned.first())?, run, rng));
        let inside = known.iter().filter(|one| annealer.space.instance.allows(&one.arrangement.layering));
        let best_known = inside.min_by(|a, b| a.cost.total_cmp(&b.cost));
        let cooler = self.round(2, runs, |index, run, rng| {
            let guide = best_known.filter(|_| index == 1).or(main.get(index / 2))?;
            from(guide, Run { heat: run.heat / 2.0, ..run }, rng)
        });
        best([scanned, main, cooler].concat(), count)
    }

    fn clamped(&self, starts: &Starts, layers: Layer) -> Layer {
        let estimator = self.annealer.estimator;
        let most = starts.base_layers() + estimator.input.base_layers.len() as Layer;
        layers.max(starts.fewest_layers()).min(most).min(estimator.input.max_layers)
    }

    /// A cool run from a pattern, whose columns stay.
    pub fn refine(&self, pattern: &Candidate) -> Vec<Candidate> {
        self.round(2, 1, |_, run, rng| {
            let layers = layer_count(&pattern.arrangement.layering);
            let run = Run { layers, heat: REFINING_HEAT * run.heat, ..run };
            self.annealer.anneal(pattern.arrangement.clone(), run, rng)
        })
    }

    /// The layers that would give the candidate the page's shape, if its area stayed the same.
    fn for_page(&self, candidate: &Candidate) -> Layer {
        let size = candidate.measures.size;
        let stretch = (self.annealer.estimator.page.shape_for(size.width * size.height).height / size.height).max(1.0);
        (f64::from(layer_count(&candidate.arrangement.layering)) * stretch) as Layer
    }

    /// Shares a round's work among some runs, and returns their results, the best first.
    fn round(
        &self,
        number: usize,
        runs: usize,
        make: impl Fn(usize, Run, &mut Rng) -> Option<Candidate> + Sync,
    ) -> Vec<Candidate> {
        let (estimator, settings) = (self.annealer.estimator, self.annealer.estimator.input.settings);
        let size =
            (estimator.input.base_layers.len() + estimator.input.translation.instance.arcs.len()) as f64 / TYPICAL_SIZE;
        let work = WORK * size.min(MOST_WORK) * settings.effort * self.share * SHARES[number] / runs as f64;
        let heat = (work / estimator.input.base_layers.len() as f64 / AMPLE_WORK).sqrt().clamp(0.1, 1.0);
        let run = Run { layers: 1, work: work as u64, heat };
        let found = parallel::map(settings.threads, &vec![(); runs], |index, ()| {
            make(index, run, &mut seeded(settings.seed, self.stream << 40 | (number as u64) << 32 | index as u64))
        });
        best(found.into_iter().flatten(), runs)
    }

    /// The numbers of layers to try, each with the folds that could bring the graph into it.
    fn layer_counts(&self, starts: &Starts) -> Vec<(Layer, Fold)> {
        let estimator = self.annealer.estimator;
        let (size, base) = (estimator.size_of(&starts.base), starts.base_layers());
        let pitch = size.height / f64::from(base);
        let layers_for = |total_width: f64| estimator.page.shape_for(total_width * pitch).height / pitch;
        let pieces = estimator.shapes.pieces.iter().flatten();
        let by_nodes = layers_for(pieces.map(|(_, piece)| f64::from(piece.width)).sum());
        // Long edges can take far more room than the nodes do.
        let by_outline = layers_for(size.width * f64::from(base));
        let guesses =
            SCAN.iter().map(|factor| factor * by_nodes).chain([by_outline]).map(|layers| layers.round() as Layer);
        let mut counts: Vec<Layer> =
            guesses.chain([base, base + 1]).map(|layers| self.clamped(starts, layers)).collect();
        counts.sort_unstable();
        counts.dedup();
        let folds = |layers: Layer| if layers < base { [Fold::Wrap, Fold::Squash].as_slice() } else { &[Fold::Wrap] };
        counts.into_iter().flat_map(|layers| folds(layers).iter().map(move |&fold| (layers, fold))).collect()
    }
}
