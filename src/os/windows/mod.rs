//! Windows.

pub mod files;
mod job;
pub mod launcher;
mod pipes;
pub mod process;
pub mod signals;
