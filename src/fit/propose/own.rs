//! dot's own layers, in another style.

use crate::fit::candidate::{Arrangement, Candidate};
use crate::fit::estimate::Estimator;

pub fn propose(estimator: &Estimator, _: &[Candidate], _: f64) -> Vec<Candidate> {
    let input = estimator.input;
    // Under `--restyle`, edges need not be as long as the author's `minlen` made them.
    let mut arcs = input.translation.instance.arcs.iter().zip(&input.translation.edges);
    let is_shortened = arcs.any(|(arc, &edge)| arc.minlen == 1 && input.graph.minlen(edge) > 1);
    let layerings = [input.base_layers.clone()].into_iter().chain(is_shortened.then(|| input.downward.starts().base));
    layerings.filter_map(|layering| estimator.assess(Arrangement::new(layering), false)).collect()
}
