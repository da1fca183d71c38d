//! From a DOT graph to what the solvers work on: an instance, and the sizes of things.

mod clusters;
mod constraints;
mod estimate;
mod sizes;

pub use clusters::ClusterId;
pub use constraints::{REVERSE, Translation};
pub use estimate::{LINE_HEIGHT, length};
pub use sizes::{Geometry, is_rotated, padding};
