//! Proofs: counting bounds, a branch and bound, and the paper's two models on HiGHS.

mod bounds;
mod branch;
mod cases;
mod cgl;
mod encoding;
mod highs;
mod mip;
mod model;
mod qla;
mod region;
mod resolution;
mod stages;
mod state;
#[cfg(test)]
mod tests;
mod twins;

pub use bounds::Bounds;
pub use cases::{Proof, Prover};
pub use stages::Solver;
pub use state::SolverState;
