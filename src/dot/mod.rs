//! DOT: read it, resolve it as Graphviz does, and splice edits into the original bytes.
//!
//! The reader is lossless. Nothing is ever printed from the syntax tree, because even Graphviz's
//! own printer changes what some graphs say.

mod defaults;
mod diagnose;
mod encoding;
mod flip;
mod generate;
mod graph;
mod lexer;
mod marks;
mod parser;
#[cfg(any(test, fuzzing))]
pub mod properties;
mod resolve;
mod rewrite;
mod splice;
mod statement;
mod syntax;
#[cfg(test)]
mod tests;
mod ties;
mod undo;
mod usage;
mod value;

pub use defaults::{Preset, with_presets};
pub use encoding::{decode, to_text};
pub use graph::{EdgeId, Graph, NodeId, ScopeId};
pub use marks::is_mark;
pub use parser::parse;
pub use resolve::resolve;
pub use rewrite::{Compress, Plan, rewrite};
pub use splice::{Edit, splice};
pub use syntax::Kind;
pub use undo::undo;
pub use usage::Usage;
pub use value::{Value, quote};

/// The largest input, in bytes.
pub const MAX_BYTES: usize = 64 << 20;
/// The deepest nesting of subgraphs.
const MAX_DEPTH: usize = 500;
/// The most edges in one input, with `{...} -> {...}` counted before it is expanded.
const MAX_EDGES: usize = 2_000_000;
