//! Writes the defaults of `-G`, `-N` and `-E` into each graph.
//!
//! As in dot, they hold from the start of the graph and win over the root graph's own defaults, but
//! not over a subgraph's or an object's. Writing the same ones again changes nothing.

use super::splice::{Edit, splice};
use crate::dot::quote;
use crate::dot::read::parser::parse;
use crate::dot::read::syntax::{Kind, Statement};
use crate::error::Result;
use indexmap::IndexMap;
use std::borrow::Cow;

#[derive(Clone, Debug)]
pub struct Preset {
    pub kind: Kind,
    pub key: String,
    pub value: String,
}

pub fn with_presets<'a>(source: Cow<'a, [u8]>, presets: &[Preset]) -> Result<Cow<'a, [u8]>> {
    if presets.is_empty() {
        return Ok(source);
    }
    let presets: IndexMap<_, _> =
        presets.iter().map(|preset| ((preset.kind, preset.key.as_bytes()), preset.value.as_bytes())).collect();
    let mut edits = Vec::new();
    for graph in parse(&source)?.graphs {
        let block = &graph.block;
        let mut missing = presets.clone();
        let mut leading = true;
        for statement in &block.statements {
            let Statement::Defaults(kind, attributes) = statement else {
                leading = false;
                continue;
            };
            for attribute in attributes {
                let name = attribute.key.bytes(&source);
                let Some((&key, value)) = presets.iter().find(|(key, _)| **key == (*kind, &*name)) else { continue };
                if *attribute.value.bytes(&source) != **value {
                    edits.push(Edit { range: attribute.value.span.range(), text: quoted(value) });
                }
                if leading {
                    missing.shift_remove(&key);
                }
            }
        }
        // On the line of the brace, so that dot's messages keep their line numbers.
        let statement = |(&(kind, key), value): (&(Kind, &[u8]), &&[u8])| {
            let keyword = ["graph", "node", "edge"][kind as usize];
            [format!(" {keyword} [").as_bytes(), &quote(key), b"=", &quote(value), b"];"].concat()
        };
        edits.push(Edit::insert(block.body, missing.iter().flat_map(statement).collect()));
    }
    Ok(splice(&source, 0..source.len(), edits).into())
}

/// Always in quotes, so that the value cannot join the token after it.
fn quoted(value: &[u8]) -> Vec<u8> {
    let spelled = quote(value);
    if spelled.starts_with(b"\"") { spelled } else { [b"\"", value, b"\""].concat() }
}
