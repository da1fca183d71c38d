//! The paper's two models on HiGHS. This folder is left out without the feature `highs`.

mod cgl;
mod encoding;
mod highs;
mod mip;
mod model;
#[cfg(test)]
pub mod oracle;
mod qla;
mod resolution;
mod stages;

pub use stages::Solver;
