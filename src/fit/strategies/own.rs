//! dot's own layers, drawn more tightly or in the other direction.

use crate::fit::arrangement::{Arrangement, Candidate};
use crate::fit::fitting::Fitting;

pub fn propose(fitting: &Fitting, _: &[Candidate], _: f64) -> Vec<Candidate> {
    fitting.assess(Arrangement::new(fitting.origin.clone()), false).into_iter().collect()
}
