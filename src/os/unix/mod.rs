//! Linux and macOS.

pub mod files;
pub mod launcher;
mod pipes;
pub mod process;
pub mod signals;
