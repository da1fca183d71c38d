//! DOT: read it, resolve it as Graphviz does, and splice edits into the original bytes.
//!
//! The reader is lossless. Nothing is ever printed from the syntax tree, because even Graphviz's
//! own printer changes what some graphs say.

mod edit;
#[cfg(any(test, fuzzing))]
pub mod properties;
mod read;
#[cfg(test)]
mod tests;

pub use edit::defaults::{Preset, with_presets};
pub use edit::enclosure::can_enclose;
pub use edit::excerpt::Excerpt;
pub use edit::framing::{framed, unframed};
pub use edit::marks::{self, is_mark};
pub use edit::note::Note;
pub use edit::restyle::Values;
pub use edit::rewrite::{Compress, Gutter, Plan, rewrite};
pub use edit::splice::{Edit, splice};
pub use edit::transplant::{numbered, transplant};
pub use edit::turned::{TURNED, with_routes_turned_back, with_turned_edges_named};
pub use edit::undo::undo;
pub use read::MAX_BYTES;
pub use read::encoding::decode;
pub use read::graph::{EdgeId, Graph, NodeId, NodeLayers, ScopeId};
pub use read::parser::parse;
pub use read::resolve::resolve;
pub use read::syntax::Kind;
pub use read::usage::Usage;
pub use read::value::{Value, can_quote, quote, replace_escapes};
