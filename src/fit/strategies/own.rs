//! dot's own layers, in another look.

use crate::fit::arrangement::Arrangement;
use crate::fit::candidate::Candidate;
use crate::fit::fitting::Fitting;

pub fn propose(fitting: &Fitting, _: &[Candidate], _: f64) -> Vec<Candidate> {
    let subject = fitting.subject;
    // Under `--restyle`, edges need not be as long as the author's `minlen` made them.
    let is_loose = subject.settings.restyle && subject.graph.edges().any(|edge| subject.graph.minlen(edge) > 1);
    let layerings = [subject.origin.clone()].into_iter().chain(is_loose.then(|| subject.downward.starts().base));
    layerings.filter_map(|layering| fitting.assess(Arrangement::new(layering), false)).collect()
}
