//! Proofs: counting bounds, a branch and bound, and the paper's two models on HiGHS.

mod bounds;
mod branch;
mod cgl;
mod highs;
mod mip;
mod model;
mod qla;
mod regions;
mod stages;
mod standing;
#[cfg(test)]
mod tests;
mod twins;

pub use bounds::Bounds;
pub use regions::Prover;
pub use stages::Solver;
pub use standing::Standing;
