//! The layering problems of the paper: instances, layerings, and how a layering is scored.

#[cfg(test)]
pub mod brute_force;
mod instance;
mod objective;
mod task;
mod weights;

pub use instance::{Arc, Instance, Layer, Layering, Metrics, Vertex, VertexId, layer_count};
pub use objective::{Objective, Problem, Ratio, SizeTerm};
pub use task::{Frame, Task, UNLIMITED};
pub use weights::{Weights, to_digits};
