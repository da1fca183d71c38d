//! What dot will draw from a layering, told without running dot.

pub mod extent;
pub mod shapes;
pub mod sketch;
#[cfg(test)]
mod tests;
