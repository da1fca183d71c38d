//! Runs dot, and reads sizes, positions and crossings back from what it draws.

mod check;
mod crossings;
mod drawing;
mod process;
mod renderer;
#[cfg(test)]
mod tests;

pub use check::fault;
pub use drawing::{Axis, Drawing, Size};
pub use process::{Failure, Program, stop_children_on_signal};
pub use renderer::{MOST_ITEMS, Renderer};
