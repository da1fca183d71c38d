//! Windows.

pub mod dot;
pub mod files;
pub mod launcher;
pub mod process;
pub mod signals;
