//! Runs dot, and reads back what it draws.

mod check;
mod crossings;
mod draw;
mod drawing;
mod json;
mod links;
mod look;
mod pipes;
mod process;
mod program;
mod renderer;
#[cfg(test)]
pub mod tests;
mod texts;

pub use drawing::{Axis, Drawing, Edge, Point, Size};
pub use process::{Failure, Finished};
pub use program::{NOT_DOT, Program, is_taken_for_dot};
pub use renderer::{MOST_ITEMS, Renderer};
