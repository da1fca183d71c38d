//! Writes layers and defaults into the source as small edits, and takes them out again.

pub mod defaults;
pub mod enclosure;
pub mod excerpt;
pub mod flip;
pub mod framing;
mod generate;
mod hover;
pub mod marks;
pub mod note;
mod restore;
pub mod restyle;
pub mod rewrite;
pub mod splice;
mod statement;
mod ties;
pub mod transplant;
mod turnable;
pub mod turned;
pub mod undo;
