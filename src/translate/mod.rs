//! From a DOT graph to what the solvers work on: an instance, and the sizes of things.

mod clusters;
mod constraints;
pub mod estimate;
mod frame;
mod implied;
mod sizes;

pub use clusters::{ClusterId, Clusters};
pub use constraints::{CUT, MOST_MINLEN, MOST_MINLEN_IN_ALL, MOST_WEIGHT, REVERSE, Translation};
pub use estimate::{LINE_HEIGHT, length};
pub use frame::{Frame, is_rotated, padding};
pub use implied::implied_edges;
pub use sizes::Geometry;
