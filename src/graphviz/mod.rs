//! Runs dot, and reads sizes, positions and crossings back from what it draws.

mod check;
mod crossings;
mod drawing;
mod process;

pub use check::{fault, is_flawless};
pub use drawing::{Axis, Drawing, Size};
pub use process::{Failure, Program, stop_children_on_signal};
