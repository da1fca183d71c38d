//! The paper's problems: pose one for a graph, solve it, and have dot check the result.

mod outcome;
mod pose;
pub mod solve;

pub use outcome::{run, surprises};
pub use pose::{Posed, any_layering};
