//! What the DOT of an earlier picture tells, beyond its drawing.

use crate::dot::{self, Graph, marks};
use crate::error::Result;
use crate::graphviz::{Axis, readable};
use indexmap::IndexMap;
use std::collections::HashMap;

#[derive(Debug)]
pub struct Written {
    pub text: Vec<u8>,
    pub axis: Axis,
    /// The page that it was fitted to.
    pub page: Option<String>,
    /// Without the invisible ones that qlayer added.
    pub nodes: IndexMap<String, WrittenNode>,
    /// The attributes that qlayer gave to the whole graph.
    added: HashMap<String, String>,
}

#[derive(Debug)]
pub struct WrittenNode {
    /// Its number in a drawing.
    pub index: usize,
    /// `None` if the graph was left unchanged.
    pub layer: Option<u32>,
    pub group: String,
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
            let group = graph.node_attribute(node, "group").text().into();
            (readable(&graph.node_name(node)), WrittenNode { index, layer: layers.get(&node).copied(), group })
        });
        let added = graph.attribute(marks::ADDED);
        let added = added.text();
        let added = added.split(' ').filter_map(|pair| pair.split_once('='));
        let text = &graph.source[graph.range()];
        Self {
            text: text.into(),
            axis: Axis::from_rankdir(&graph.attribute("rankdir").text()),
            // A comment may have outlived the layers.
            page: marks::page_in(text).filter(|_| !layers.is_empty()),
            nodes: nodes.collect(),
            added: added.map(|(key, value)| (key.into(), value.into())).collect(),
        }
    }

    pub fn added(&self, key: &str) -> Option<&str> {
        self.added.get(key).map(String::as_str)
    }

    pub fn has_group(&self, prefix: &str) -> bool {
        self.nodes.values().any(|node| node.group.starts_with(prefix))
    }
}
