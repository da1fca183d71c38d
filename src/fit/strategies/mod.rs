//! The ways to propose a picture. To add one, write its file and name it in `QUICK` or `THOROUGH`.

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
/// not suit the graph. It also gets those of the strategies before it, and a factor on its work.
///
/// No strategy knows `--max-reversed`: if a cap only sifts one set of candidates, a tighter one cannot win.
type Strategy = fn(&Fitting, &[Candidate], f64) -> Vec<Candidate>;

/// Patterns, and a glance by each search.
pub const QUICK: [(&str, Strategy); 6] = [
    ("own", own::propose),
    ("columns", columns::propose),
    ("siblings", siblings::propose),
    ("stacks", stacks::propose),
    (downward::NAME, downward::glance),
    (free::NAME, free::glance),
];

/// They take most of the time, and so run only where the quick ones leave something to gain.
pub const THOROUGH: [(&str, Strategy); 3] =
    [(downward::NAME, downward::propose), (free::NAME, free::propose), ("twins", twins::propose)];

/// Adds the candidates of each strategy in turn, no two alike. `observe` sees them as they are found.
pub fn propose(
    strategies: &[(&'static str, Strategy)],
    fitting: &Fitting,
    effort: f64,
    all: &mut Vec<Candidate>,
    observe: impl Fn(&[Candidate]),
) {
    for &(strategy, propose) in strategies {
        for new in propose(fitting, all, effort) {
            if !all.iter().any(|old| old.is_same(&new)) {
                all.push(Candidate { strategy, ..new });
            }
        }
        observe(all);
    }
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
