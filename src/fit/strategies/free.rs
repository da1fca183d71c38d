//! Annealing that may turn any edge. Dense graphs gain most from it, and bear upward edges best.

use super::rounds::Rounds;
use crate::fit::anneal::Annealer;
use crate::fit::arrangement::Candidate;
use crate::fit::fitting::Fitting;
use crate::fit::measures::Weights;
use crate::layering::UNLIMITED;

/// Its share of the work: where clarity is preferred, and where size is.
const SHARES: [f64; 2] = [0.35, 0.75];
const DRAWN: [usize; 2] = [2, 4];

pub fn propose(fitting: &Fitting, earlier: &[Candidate]) -> Vec<Candidate> {
    within_cap(fitting, earlier, UNLIMITED)
}

/// With a cap, this is the last resort for one that no other candidate meets.
pub fn within_cap(fitting: &Fitting, earlier: &[Candidate], cap: i64) -> Vec<Candidate> {
    let preference = usize::from(fitting.weights != Weights::Clarity);
    let annealer = Annealer::new(fitting, &fitting.free, cap);
    Rounds { annealer: &annealer, share: SHARES[preference], stream: 3 }.searches(earlier, DRAWN[preference])
}
