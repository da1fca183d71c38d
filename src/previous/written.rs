//! What the DOT of an earlier picture tells, beyond its drawing.

use crate::dot::{self, Graph, Note, marks};
use crate::error::Result;
use crate::graphviz::{Axis, readable};
use indexmap::IndexMap;
use std::collections::HashMap;

#[derive(Debug)]
pub struct Written {
    pub text: Vec<u8>,
    pub axis: Axis,
    /// Without the invisible ones that qlayer added.
    pub nodes: IndexMap<String, WrittenNode>,
    pub note: Option<Note>,
}

#[derive(Debug)]
pub struct WrittenNode {
    /// Its number in a drawing.
    pub index: usize,
    /// `None` if the graph was left unchanged.
    pub layer: Option<u32>,
}

impl Written {
    /// One for each graph.
    pub fn all(source: &[u8]) -> Result<Vec<Self>> {
        Ok(dot::resolve(source, &dot::parse(source)?)?.iter().map(Self::new).collect())
    }

    fn new(graph: &Graph) -> Self {
        let mut layers = HashMap::new();
        for &(node, scope) in graph.sightings() {
            let layer = graph.scope_attribute(scope, marks::RANK).integer();
            let layer = layer.and_then(|layer| u32::try_from(layer).ok()).filter(|&layer| layer > 0);
            layers.extend(layer.map(|layer| (node, layer)));
        }
        let real = graph.nodes().filter(|&node| graph.node_attribute(node, marks::TIE).is_empty());
        let nodes = real.enumerate().map(|(index, node)| {
            (readable(&graph.node_name(node)), WrittenNode { index, layer: layers.get(&node).copied() })
        });
        let mut text = graph.source[graph.range()].to_vec();
        // `-Tdot` prints the nodes in another order, in which dot would lay them out otherwise.
        if !graph.attribute("bb").is_empty() {
            text.splice(text.len() - 1.., *b" layout=nop2 }");
        }
        let note = Note::read(&graph.attribute("comment").text());
        let axis = Axis::from_rankdir(&graph.attribute("rankdir").text());
        Self { text, axis, nodes: nodes.collect(), note }
    }
}
