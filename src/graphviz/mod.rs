//! Runs dot, and reads back what it draws.

mod appearance;
mod check;
mod collisions;
mod crossings;
mod draw;
mod drawing;
mod json;
mod links;
mod picture;
mod plane;
mod process;
mod program;
mod renderer;
#[cfg(test)]
pub mod tests;
mod texts;

pub use collisions::OPEN_LOOP;
pub use draw::Detail;
pub use drawing::{Drawing, Edge, Node};
pub use picture::{Figure, Picture, readable};
pub use plane::{Axis, Point, Size, around, distance, middle};
pub use process::{Failure, Finished};
pub use program::{NOT_DOT, Program, is_taken_for_dot};
pub use renderer::{Draw, FirstDrawing, MOST_ITEMS, Renderer, can_share_dot};
