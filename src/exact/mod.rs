//! Proofs: counting bounds, a branch and bound, and the paper's two models on HiGHS.

mod bounds;
mod branch;
mod cases;
#[cfg(feature = "highs")]
mod models;
mod region;
mod state;
#[cfg(test)]
mod tests;
mod twins;

pub use bounds::Bounds;
pub use cases::{Proof, Prover};
#[cfg(feature = "highs")]
pub use models::Solver;
pub use state::SolverState;
