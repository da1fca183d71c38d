//! From a DOT graph to what the solvers work on: an instance, and the sizes of things.

mod clusters;
mod constraints;
mod estimate;
mod settings;
mod sizes;

pub use clusters::ClusterId;
pub use constraints::Translation;
pub use settings::with_settings;
pub use sizes::Geometry;
