//! Runs dot, and reads sizes, positions and crossings back from what it draws.

mod check;
mod crossings;
mod drawing;
mod process;
mod renderer;
#[cfg(test)]
pub mod tests;
mod texts;

pub use check::fault;
pub use drawing::{Axis, Drawing, Edge, Point, Size};
pub use process::{Failure, Program, stop_children_on_signal};
pub use renderer::{MOST_ITEMS, Renderer};
