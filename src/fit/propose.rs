//! Proposes layerings for a page: a scan over the number of layers, then longer runs from the best.

use super::anneal::{Candidate, Run, Stage};
use crate::layering::{Layer, Layering};
use crate::search::{Fold, Starts, seeded};
use crate::{knob, parallel};
use fastrand::Rng;

pub struct Proposer<'a> {
    pub stage: &'a Stage<'a>,
    pub starts: &'a Starts<'a>,
    /// dot's own layering and places, or a guess at them.
    pub origin: Layering,
    pub across: Vec<f32>,
    pub max_layers: Layer,
    pub effort: f64,
    pub seed: u64,
    pub threads: usize,
}

/// The scan tries these multiples of the number of layers that the nodes' area suggests.
const SCAN: [f64; 8] = [1.0, 1.4, 0.8, 1.2, 1.7, 0.65, 2.1, 2.7];
/// Above this many edges, counting crossings at every step would leave too few steps.
const MOST_SKETCHED: usize = 400;

impl Proposer<'_> {
    /// The best first, and no two alike.
    pub fn candidates(&self, observe: impl Fn(&Candidate)) -> Vec<Candidate> {
        let arcs = self.stage.scene.wires.len();
        let size = (self.origin.len() + arcs) as f64;
        let work = knob("WORK", 0.45)
            * self.effort
            * 1e8
            * if size < 120.0 { size / 120.0 } else { (size / 120.0).powf(0.25) };
        let mut found: Vec<Candidate> = Vec::new();
        let mut part = 0;
        let mut round =
            |found: &mut Vec<Candidate>,
             runs: usize,
             run: &(dyn Fn(usize, &[Candidate], &mut Rng) -> Option<Candidate> + Sync)| {
                part += 1000;
                let new = parallel::map(self.threads, &vec![(); runs], |index, ()| {
                    run(index, found, &mut seeded(self.seed, part + index as u64))
                });
                found.extend(new.into_iter().flatten());
                found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
                found.first().map(&observe);
            };

        let scan = self.scan();
        let each = (work * knob("SCANW", 0.15)) as u64 / scan.len() as u64;
        round(&mut found, scan.len(), &|index, _, rng| {
            let (layers, fold) = scan[index];
            self.stage.anneal(
                self.starts.resized(layers, fold, rng)?,
                Vec::new(),
                Run { layers, work: each, heat: self.chill(each), caution: 1.0 },
                rng,
            )
        });
        if found.is_empty() {
            return found;
        }
        let sketched = arcs <= MOST_SKETCHED;
        let blind = if sketched { std::mem::take(&mut found) } else { found.clone() };
        let runs = if sketched { (knob("RUNS", 8.0) * self.effort.sqrt()) as usize } else { 4 };
        let each = (work * knob("MAINW", 0.5)) as u64 / runs as u64;
        round(&mut found, runs, &|index, _, rng| {
            let guide = &blind[[0, 0, 1, 0, 0, 2, 0, 1][index % 8].min(blind.len() - 1)];
            let step = 1 + used(&guide.layering) / 12;
            let layers = self.clamp(used(&guide.layering) + step * [0, 0, 0, 1, -1, 0, -1, 0][index % 8]);
            let from_guide = index % 2 == 1 || !sketched;
            let start = if from_guide { self.starts.near(guide.layering.clone(), layers, rng) } else { None };
            let start = start.or_else(|| {
                self.starts.near(
                    crate::search::resize(&self.origin, layers, [Fold::Wrap, Fold::Squash][index / 2 % 2], rng),
                    layers,
                    rng,
                )
            })?;
            let across = if sketched { self.across.clone() } else { Vec::new() };
            self.stage.anneal(
                start,
                across,
                Run {
                    layers,
                    work: each,
                    heat: self.chill(each) * knob("MAINH", 1.0),
                    caution: [1.0, 1.0, 1.5, 0.8][index % 4],
                },
                rng,
            )
        });
        let runs = if sketched { (knob("RUNS2", 8.0) * self.effort.sqrt()) as usize } else { 2 };
        let each = (work * knob("LASTW", 0.35)) as u64 / runs as u64;
        round(&mut found, runs, &|index, found, rng| {
            let guide = found.get([0, 1, 0, 2][index % 4]).or(found.first())?;
            let layers = self.clamp(used(&guide.layering) + Layer::from(index % 4 == 2));
            self.stage.anneal(
                guide.layering.clone(),
                guide.across.clone(),
                Run { layers, work: each, heat: self.chill(each) * knob("LASTH", 0.5), caution: 1.0 },
                rng,
            )
        });
        found.extend(blind.into_iter().take(2).filter_map(|blind| {
            self.stage.assess(blind.layering, if sketched { self.across.clone() } else { Vec::new() })
        }));
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut seen = std::collections::HashSet::new();
        found.retain(|candidate| seen.insert(candidate.layering.clone()));
        found
    }

    /// The numbers of layers to try, each with the folds that could bring the graph into it.
    fn scan(&self) -> Vec<(Layer, Fold)> {
        let (size, _) = self.stage.size(&self.starts.base);
        let base = self.starts.base_layers();
        let scene = self.stage.scene;
        let layer_height = size.height / f64::from(base);
        let total_width: f64 = scene.pieces.iter().flatten().map(|(_, piece)| f64::from(piece.width)).sum();
        let ideal = (total_width / layer_height * self.stage.ratio.height / self.stage.ratio.width).sqrt();
        let mut counts: Vec<Layer> = SCAN
            .iter()
            .map(|factor| (factor * ideal).round() as Layer)
            .chain([base, base + 1])
            .map(|layers| self.clamp(layers))
            .collect();
        // Where the layers are too narrow to matter, only the height does.
        counts.push(
            self.clamp(
                (size.width / layer_height * self.stage.ratio.height / self.stage.ratio.width)
                    .sqrt()
                    .mul_add(f64::from(base).sqrt(), 0.5) as Layer,
            ),
        );
        counts.sort_unstable();
        counts.dedup();
        let folds = |layers: Layer| if layers < base { [Fold::Wrap, Fold::Squash].as_slice() } else { &[Fold::Wrap] };
        counts.into_iter().flat_map(|layers| folds(layers).iter().map(move |&fold| (layers, fold))).collect()
    }

    fn clamp(&self, layers: Layer) -> Layer {
        let most = self.starts.base_layers() + self.origin.len() as Layer;
        layers.max(self.starts.fewest_layers()).min(most).min(self.max_layers)
    }

    /// With little work for each vertex, heat would destroy more than a run can rebuild.
    fn chill(&self, work: u64) -> f64 {
        (work as f64 / self.origin.len() as f64 / knob("CHILL", 20_000.0)).sqrt().clamp(0.1, 1.0)
    }
}

fn used(layering: &[Layer]) -> Layer {
    layering.iter().copied().max().unwrap_or(1)
}
