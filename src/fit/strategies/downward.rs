//! The best fit with no further edge upward, by annealing.

use super::rounds::Rounds;
use crate::fit::anneal::Annealer;
use crate::fit::candidate::Candidate;
use crate::fit::fitting::Fitting;
use crate::layering::UNLIMITED;
use crate::options::Prefer;

/// Its share of the work: where clarity is preferred, and where size is.
const SHARES: [f64; 2] = [0.55, 0.25];
const DRAWN: usize = 2;

pub const NAME: &str = "downward";

fn rounds<'a>(annealer: &'a Annealer, effort: f64) -> Rounds<'a> {
    Rounds {
        annealer,
        share: effort * SHARES[usize::from(annealer.fitting.subject.settings.prefer == Prefer::Size)],
        stream: 1,
    }
}

pub fn scan(fitting: &Fitting, _: &[Candidate], effort: f64) -> Vec<Candidate> {
    rounds(&Annealer::new(fitting, &fitting.subject.downward, UNLIMITED), effort).scan()
}

pub fn propose(fitting: &Fitting, earlier: &[Candidate], effort: f64) -> Vec<Candidate> {
    let annealer = Annealer::new(fitting, &fitting.subject.downward, UNLIMITED);
    let (mut found, share) =
        (rounds(&annealer, effort).searches(earlier, NAME, DRAWN), rounds(&annealer, effort).share);
    // dot breaks cycles where it meets them. `--max-reversed` may need the fewest turns that will do.
    let instance = &fitting.subject.translation.instance;
    let reversed = instance.measure(&fitting.subject.origin).reversed;
    let fewest = (reversed > 0).then(|| fitting.subject.free.starts().base);
    if let Some(fewest) = fewest.filter(|fewest| instance.measure(fewest).reversed < reversed) {
        let space = fitting.subject.free.keeping(&fewest, &fewest);
        let annealer = Annealer::new(fitting, &space, UNLIMITED);
        found.extend(Rounds { annealer: &annealer, share: share / 3.0, stream: 2 }.search(Vec::new(), &[], 1));
    }
    found
}
