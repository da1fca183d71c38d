//! The two strategies that only anneal. `downward` turns no further edge. `free` may turn any: dense graphs gain most
//! from that, and bear upward edges best.

use super::anneal::Annealer;
use super::rounds::Rounds;
use crate::fit::candidate::Candidate;
use crate::fit::estimate::Estimator;
use crate::layering::UNLIMITED;
use crate::options::Prefer;

pub const DOWNWARD: &str = "downward";
pub const FREE: &str = "free";

/// The shares of the work for `downward` and for `free`, and how many candidates each search of `free` gives.
fn plan(estimator: &Estimator) -> (f64, f64, usize) {
    if estimator.input.settings.prefer == Prefer::Size { (0.25, 0.75, 4) } else { (0.55, 0.35, 2) }
}

pub fn scan_downward(estimator: &Estimator, _: &[Candidate], effort: f64) -> Vec<Candidate> {
    let annealer = &Annealer::new(estimator, &estimator.input.downward, UNLIMITED);
    Rounds { annealer, share: effort * plan(estimator).0, stream: 1 }.scan()
}

pub fn scan_free(estimator: &Estimator, _: &[Candidate], effort: f64) -> Vec<Candidate> {
    if estimator.input.forbids_mazes() {
        return Vec::new();
    }
    let annealer = &Annealer::new(estimator, &estimator.input.free, UNLIMITED);
    Rounds { annealer, share: effort * plan(estimator).1, stream: 3 }.scan()
}

pub fn downward(estimator: &Estimator, known: &[Candidate], effort: f64) -> Vec<Candidate> {
    let (input, share) = (estimator.input, effort * plan(estimator).0);
    let annealer = &Annealer::new(estimator, &input.downward, UNLIMITED);
    let mut found = Rounds { annealer, share, stream: 1 }.search(known, DOWNWARD, 2);
    // dot breaks cycles where it meets them. `--max-reversed` may need the fewest turns that will do.
    let instance = &input.translation.instance;
    let reversed = instance.measure(&input.base_layers).reversed;
    let fewest = (reversed > 0).then(|| input.free.starts().base);
    if let Some(fewest) = fewest.filter(|fewest| instance.measure(fewest).reversed < reversed) {
        let space = input.free.keeping(&fewest, &fewest);
        let annealer = &Annealer::new(estimator, &space, UNLIMITED);
        found.extend(Rounds { annealer, share: share / 3.0, stream: 2 }.search(&[], DOWNWARD, 1));
    }
    found
}

pub fn free(estimator: &Estimator, known: &[Candidate], effort: f64) -> Vec<Candidate> {
    if estimator.input.forbids_mazes() { Vec::new() } else { within_cap(estimator, known, effort, UNLIMITED) }
}

/// With a cap, this is the last resort for one that no other candidate meets.
pub fn within_cap(estimator: &Estimator, known: &[Candidate], effort: f64, cap: i64) -> Vec<Candidate> {
    let (annealer, (_, share, count)) = (&Annealer::new(estimator, &estimator.input.free, cap), plan(estimator));
    Rounds { annealer, share: effort * share, stream: 3 }.search(known, FREE, count)
}
