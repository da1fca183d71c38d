//! From bytes to a syntax tree with spans, and on to the graph that Graphviz makes of it.

mod diagnose;
pub mod encoding;
pub mod graph;
pub mod lexer;
pub mod parser;
pub mod resolve;
pub mod syntax;
pub mod usage;
pub mod value;

/// The largest input, in bytes.
pub const MAX_BYTES: usize = 64 << 20;
/// The deepest nesting of subgraphs.
const MAX_DEPTH: usize = 500;
/// The most edges in one input, with `{...} -> {...}` counted before it is expanded.
const MAX_EDGES: usize = 2_000_000;
