//! A graph of its own made from some of a graph's nodes and edges.
//!
//! It sets no defaults: each node and edge states all that it had or inherited. So the nodes that a caller adds inherit nothing.

use super::restyle::spelled;
use crate::dot::read::graph::{Attributes, EdgeId, Graph, NodeId, PORT_KEYS, ScopeId};
use crate::dot::read::syntax::Kind;
use crate::dot::read::value::Value;
use index_vec::IndexVec;
use std::collections::{BTreeMap, BTreeSet};

pub struct Excerpt<'g> {
    graph: &'g Graph<'g>,
    keeps: fn(&[u8]) -> bool,
    text: Vec<u8>,
    /// Those that `add_edge` was given.
    pub edges: IndexVec<EdgeId, EdgeId>,
}

/// What a subgraph holds directly.
#[derive(Default)]
struct Contents {
    nodes: BTreeSet<NodeId>,
    guests: Vec<Vec<u8>>,
    subgraphs: BTreeSet<ScopeId>,
}

impl<'g> Excerpt<'g> {
    /// With the graph's name, and those of its attributes that `keeps` accepts.
    pub fn new(graph: &'g Graph<'g>, keeps: fn(&[u8]) -> bool) -> Self {
        // The edges of a strict graph are merged already.
        let keyword: &[u8] = if graph.syntax.directed { b"digraph " } else { b"graph " };
        let mut excerpt = Self { graph, keeps, text: Vec::new(), edges: IndexVec::new() };
        excerpt.text = [keyword, &excerpt.name(ScopeId::ROOT), b"{\n"].concat();
        excerpt.graph_attributes(ScopeId::ROOT, 1);
        excerpt
    }

    /// Declares them in the graph's order, which dot's layout starts from.
    pub fn add_nodes(&mut self, nodes: &BTreeSet<NodeId>) {
        let graph = self.graph;
        for &node in nodes {
            let mut attributes = graph.defaults(graph.nodes[node].origin, Kind::Node);
            let own = graph.nodes[node].lists.iter().flat_map(|list| list.iter());
            attributes.extend(own.map(|own| (own.key.bytes(graph.source), own.value.value(graph.source))));
            attributes.retain(|_, value| !value.is_empty());
            // Only for a label does nothing mean something else than the default.
            if graph.node_label(node).is_empty() {
                attributes.insert(b"label".into(), Value::default());
            }
            self.statement(1, graph.spelling(node), &attributes);
        }
    }

    /// Adds the clusters and rank sets that hold any of the nodes. `guests` are the spelled names of further nodes, each
    /// with one of those subgraphs to be in.
    pub fn add_subgraphs(&mut self, nodes: &BTreeSet<NodeId>, guests: Vec<(Vec<u8>, ScopeId)>) {
        let graph = self.graph;
        let says_something = |&scope: &ScopeId| {
            graph.is_cluster(scope) || !graph.scopes[scope].defaults[Kind::Graph as usize].is_empty()
        };
        let mut tree = BTreeMap::<ScopeId, Contents>::new();
        for &(node, scope) in graph.sightings().iter().filter(|(node, _)| nodes.contains(node)) {
            let Some(holder) = graph.ancestry(scope).find(says_something) else { continue };
            tree.entry(holder).or_default().nodes.insert(node);
            for (inner, outer) in graph.ancestry(holder).zip(graph.ancestry(holder).skip(1)) {
                tree.entry(outer).or_default().subgraphs.insert(inner);
            }
        }
        for (name, scope) in guests {
            tree.entry(scope).or_default().guests.push(name);
        }
        for &scope in tree.get(&ScopeId::ROOT).iter().flat_map(|root| &root.subgraphs) {
            self.subgraph(&tree, scope, 1);
        }
    }

    /// `bare_end` is 0 or 1 if the node at the tail or the head has none of its ports and clusters here. Such an edge is cut already.
    pub fn add_edge(&mut self, edge: EdgeId, bare_end: Option<usize>) {
        let mut attributes = self.graph.edge_attributes(edge);
        attributes.retain(|_, value| !value.is_empty());
        if let Some(end) = bare_end {
            for key in [PORT_KEYS[end], ["ltail", "lhead"][end], "minlen", "qlayer_cut"] {
                attributes.shift_remove(key.as_bytes());
            }
        }
        self.edges.push(edge);
        let (tail, head) = self.graph.ends(edge);
        self.statement(1, &self.joined([self.spelling(tail), self.spelling(head)]), &attributes);
    }

    /// An edge that the graph lacks, between two spelled names.
    pub fn add_new_edge(&mut self, ends: [&[u8]; 2], attributes: &[(&'static str, Value)]) {
        let attributes = attributes.iter().map(|(key, value)| (key.as_bytes().into(), value.clone()));
        self.statement(1, &self.joined(ends), &attributes.collect());
    }

    pub fn add_statements(&mut self, text: &[u8]) {
        self.text.extend(text);
    }

    /// The node's name as DOT source.
    pub fn spelling(&self, node: NodeId) -> &'g [u8] {
        self.graph.spelling(node)
    }

    /// The text, with these statements at its end.
    pub fn finish(self, last: &[u8]) -> Vec<u8> {
        [&self.text, last, b"}"].concat()
    }

    fn joined(&self, ends: [&[u8]; 2]) -> Vec<u8> {
        ends.join(if self.graph.syntax.directed { b" -> " } else { b" -- " }.as_slice())
    }

    fn subgraph(&mut self, tree: &BTreeMap<ScopeId, Contents>, scope: ScopeId, depth: usize) {
        self.line(depth, &[b"subgraph ", &self.name(scope)[..], b"{"].concat());
        self.graph_attributes(scope, depth + 1);
        for &node in &tree[&scope].nodes {
            self.statement(depth + 1, self.graph.spelling(node), &Attributes::new());
        }
        for name in &tree[&scope].guests {
            self.statement(depth + 1, name, &Attributes::new());
        }
        for &inner in &tree[&scope].subgraphs {
            self.subgraph(tree, inner, depth + 1);
        }
        self.line(depth, b"}");
    }

    /// Those that the scope does not inherit from its parent as that is written here.
    fn graph_attributes(&mut self, scope: ScopeId, depth: usize) {
        let graph = self.graph;
        let mut attributes = Attributes::new();
        for key in graph.ancestry(scope).flat_map(|outer| graph.scopes[outer].defaults[Kind::Graph as usize].keys()) {
            let Ok(name) = str::from_utf8(key) else { continue };
            let value_in = |scope: ScopeId| match scope == ScopeId::ROOT && !(self.keeps)(key) {
                true => Value::default(),
                false => graph.scope_attribute(scope, name),
            };
            let is_set_below_root = graph.ancestry(scope).any(|outer| {
                outer != ScopeId::ROOT && graph.scopes[outer].defaults[Kind::Graph as usize].contains_key(key)
            });
            let inherited = graph.parent(scope).map(value_in).unwrap_or_default();
            if ((self.keeps)(key) || is_set_below_root) && value_in(scope) != inherited {
                attributes.insert(key.clone(), value_in(scope));
            }
        }
        if !attributes.is_empty() {
            self.statement(depth, b"graph", &attributes);
        }
    }

    /// With a space after it, if there is one.
    fn name(&self, scope: ScopeId) -> Vec<u8> {
        let name = self.graph.scopes[scope].blocks[0].name;
        name.map(|name| [&self.graph.source[name.span.range()], b" "].concat()).unwrap_or_default()
    }

    fn statement(&mut self, depth: usize, subject: &[u8], attributes: &Attributes) {
        match attributes.is_empty() {
            true => self.line(depth, &[subject, b";"].concat()),
            false => self.line(depth, &[subject, b" [", &spelled(attributes), b"];"].concat()),
        }
    }

    fn line(&mut self, depth: usize, text: &[u8]) {
        self.text.extend(["  ".repeat(depth).as_bytes(), text, b"\n"].concat());
    }
}
