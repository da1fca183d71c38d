//! Finds where attributes are written, whether or not they take effect.

use super::graph::{Graph, ScopeId};
use super::syntax::{Kind, Statement};
use crate::text::to_text;

pub struct Usage {
    pub key: String,
    pub offset: usize,
    pub on_root: bool,
    pub on_nodes: bool,
    pub on_edges: bool,
}

impl Graph<'_> {
    /// In source order. An empty value only cancels a default, and is left out.
    pub fn attributes_starting(&self, prefix: &str) -> Vec<Usage> {
        let mut found = Vec::new();
        for scope in [ScopeId::ROOT].into_iter().chain(self.subgraphs()) {
            for statement in self.scopes[scope].blocks.iter().flat_map(|block| &block.statements) {
                let (kind, attributes) = match statement {
                    Statement::Defaults(kind, attributes) => (*kind, attributes),
                    Statement::Compound(compound) => {
                        (if compound.operands.len() > 1 { Kind::Edge } else { Kind::Node }, &compound.attributes)
                    }
                };
                for attribute in attributes {
                    let key = attribute.key.bytes(self.source);
                    if key.starts_with(prefix.as_bytes()) && !attribute.value.bytes(self.source).is_empty() {
                        found.push(Usage {
                            key: to_text(&key).chars().take(60).collect(),
                            offset: attribute.key.span.start(),
                            on_root: kind == Kind::Graph && scope == ScopeId::ROOT,
                            on_nodes: kind == Kind::Node,
                            on_edges: kind == Kind::Edge,
                        });
                    }
                }
            }
        }
        found.sort_by_key(|usage| usage.offset);
        found
    }
}
