//! Proofs: counting bounds, a branch and bound, and the paper's two models on HiGHS.

mod bounds;
mod branch;
mod cases;
#[cfg(feature = "highs")]
mod models;
mod prover;
mod region;
mod state;
#[cfg(test)]
mod tests;
mod twins;

pub use bounds::Bounds;
#[cfg(feature = "highs")]
pub use models::Solver;
pub use prover::{Proof, Prover};
pub use state::SolverState;
