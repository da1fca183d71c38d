//! The ways to propose a picture. To add one, write its file and name it in `STRATEGIES`.

mod columns;
mod downward;
mod free;
mod own;
mod rounds;
mod siblings;
mod stacks;
#[cfg(test)]
mod tests;
mod twins;

pub use free::within_cap;

use super::arrangement::Candidate;
use super::fitting::Fitting;

/// Returns the few candidates that are worth drawing, the best first, or none if the strategy does
/// not suit the graph. It also gets those of the strategies before it.
///
/// No strategy knows `--max-reversed`: if a cap only sifts one set of candidates, a tighter one cannot win.
type Strategy = fn(&Fitting, &[Candidate]) -> Vec<Candidate>;

const STRATEGIES: [(&str, Strategy); 7] = [
    ("own", own::propose),
    ("columns", columns::propose),
    ("siblings", siblings::propose),
    ("stacks", stacks::propose),
    ("downward", downward::propose),
    ("free", free::propose),
    ("twins", twins::propose),
];

/// The candidates of each strategy in turn, no two alike. `observe` sees them as they are found.
pub fn candidates(fitting: &Fitting, observe: impl Fn(&[Candidate])) -> Vec<Candidate> {
    let mut all: Vec<Candidate> = Vec::new();
    for (strategy, propose) in STRATEGIES {
        for new in propose(fitting, &all) {
            if !all.iter().any(|old| old.is_same(&new)) {
                all.push(Candidate { strategy, ..new });
            }
        }
        observe(&all);
    }
    all
}

/// The `count` candidates that cost least, the best first, and no two alike.
fn best(
    candidates: impl IntoIterator<Item = Candidate>,
    count: usize,
    cost: impl Fn(&Candidate) -> f64,
) -> Vec<Candidate> {
    let mut candidates: Vec<_> = candidates.into_iter().collect();
    candidates.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    let mut seen = std::collections::HashSet::new();
    candidates.retain(|candidate| seen.len() < count && seen.insert(candidate.arrangement.layering.clone()));
    candidates
}
