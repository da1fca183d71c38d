//! The best fit with no further edge upward, by annealing.

use super::rounds::Rounds;
use crate::fit::anneal::Annealer;
use crate::fit::arrangement::Candidate;
use crate::fit::fitting::Fitting;
use crate::fit::measures::Weights;
use crate::layering::UNLIMITED;

/// Its share of the work: where clarity is preferred, and where size is.
const SHARES: [f64; 2] = [0.55, 0.25];
const DRAWN: usize = 2;

pub fn propose(fitting: &Fitting, earlier: &[Candidate]) -> Vec<Candidate> {
    let share = SHARES[usize::from(fitting.weights != Weights::Clarity)];
    let annealer = Annealer::new(fitting, &fitting.downward, UNLIMITED);
    let mut found = Rounds { annealer: &annealer, share, stream: 1 }.searches(earlier, DRAWN);
    // dot breaks cycles where it meets them. `--max-reversed` may need the fewest turns that will do.
    let instance = &fitting.subject.translation.instance;
    let reversed = instance.measure(&fitting.origin).reversed;
    let fewest = (reversed > 0).then(|| fitting.free.starts().base);
    if let Some(fewest) = fewest.filter(|fewest| instance.measure(fewest).reversed < reversed) {
        let space = fitting.free.keeping(&fewest, &fewest);
        let annealer = Annealer::new(fitting, &space, UNLIMITED);
        found.extend(Rounds { annealer: &annealer, share: share / 3.0, stream: 2 }.search(&[], 1));
    }
    found
}
