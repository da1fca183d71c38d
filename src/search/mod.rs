//! Start layerings and local search. Budgets are counted in steps, so results repeat exactly.

mod feedback;
mod gibbs;
mod heights;
mod layers;
mod metropolis;
mod moves;
mod rounds;
mod shortest;
mod start;
#[cfg(test)]
mod tests;
mod topology;

pub use feedback::{backward_arcs, fix_arcs};
pub use heights::Heights;
pub use moves::{Groups, Mover};
pub use rounds::{Search, seeded};
pub use start::{Fold, Starts, resize};
pub use topology::Topology;
