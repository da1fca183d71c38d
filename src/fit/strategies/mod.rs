//! The ways to propose a picture. To add one, write its file and name it in `PATTERNS` or `THOROUGH`.

mod columns;
mod downward;
mod flat;
mod free;
mod own;
mod rounds;
mod siblings;
mod stacks;
#[cfg(test)]
mod tests;
mod twins;

pub use columns::recall as recall_columns;
pub use free::within_cap;

use super::candidate::Candidate;
use super::fitting::Fitting;

/// Returns the few candidates that are worth drawing, the best first, or none if the strategy does
/// not suit the graph. It also gets those of the strategies before it, and a factor on its work.
///
/// No strategy knows `--max-reversed`: if a cap only sifts one set of candidates, a tighter one cannot win.
type Strategy = fn(&Fitting, &[Candidate], f64) -> Vec<Candidate>;

pub type Strategies = &'static [(&'static str, Strategy)];

pub const PATTERNS: Strategies = &[
    ("own", own::propose),
    ("columns", columns::propose),
    ("siblings", siblings::propose),
    ("stacks", stacks::propose),
    ("flat", flat::propose),
];

/// Under `--fold snake`, these are tried before all others.
pub const SNAKES: Strategies = &[("snake", columns::snakes)];

/// Short runs of annealing, one for each number of layers.
pub const SCANS: Strategies = &[(downward::NAME, downward::scan), (free::NAME, free::scan)];

/// They take most of the time, and so run only where the others leave something to gain.
pub const THOROUGH: Strategies =
    &[(downward::NAME, downward::propose), (free::NAME, free::propose), ("twins", twins::propose)];

/// Adds the candidates of each strategy in turn, no two alike.
pub fn propose(strategies: Strategies, fitting: &Fitting, effort: f64, all: &mut Vec<Candidate>) {
    for &(strategy, propose) in strategies {
        for new in propose(fitting, all, effort) {
            if !all.iter().any(|old| old.is_same(&new)) {
                all.push(Candidate { strategy, ..new });
            }
        }
    }
}
