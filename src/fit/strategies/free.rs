//! Annealing that may turn any edge. Dense graphs gain most from it, and bear upward edges best.

use super::rounds::Rounds;
use crate::fit::anneal::Annealer;
use crate::fit::candidate::Candidate;
use crate::fit::fitting::Fitting;
use crate::layering::UNLIMITED;
use crate::options::Prefer;

/// Its share of the work: where clarity is preferred, and where size is.
const SHARES: [f64; 2] = [0.35, 0.75];
const DRAWN: [usize; 2] = [2, 4];

pub const NAME: &str = "free";

fn rounds<'a>(annealer: &'a Annealer, effort: f64) -> Rounds<'a> {
    Rounds { annealer, share: effort * SHARES[preference(annealer.fitting)], stream: 3 }
}

fn preference(fitting: &Fitting) -> usize {
    usize::from(fitting.subject.settings.prefer == Prefer::Size)
}

pub fn scan(fitting: &Fitting, _: &[Candidate], effort: f64) -> Vec<Candidate> {
    if fitting.subject.forbids_mazes() {
        return Vec::new();
    }
    rounds(&Annealer::new(fitting, &fitting.subject.free, UNLIMITED), effort).scan()
}

pub fn propose(fitting: &Fitting, earlier: &[Candidate], effort: f64) -> Vec<Candidate> {
    if fitting.subject.forbids_mazes() { Vec::new() } else { within_cap(fitting, earlier, effort, UNLIMITED) }
}

/// With a cap, this is the last resort for one that no other candidate meets.
pub fn within_cap(fitting: &Fitting, earlier: &[Candidate], effort: f64, cap: i64) -> Vec<Candidate> {
    rounds(&Annealer::new(fitting, &fitting.subject.free, cap), effort).searches(
        earlier,
        NAME,
        DRAWN[preference(fitting)],
    )
}
