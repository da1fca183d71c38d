//! A graph as Graphviz resolves it: nodes, edges and subgraphs, with their effective attributes.
//!
//! Attributes are not copied onto objects. Each object remembers where and when it was made, and a
//! default is looked up as it stood then, which keeps the graph linear in the size of the source.

use super::syntax::{Atom, Attribute, Block, Compound, GraphSyntax, Kind, NodeRef};
use super::value::Value;
use crate::text::{latin1, to_text};
use index_vec::{IndexVec, define_index_type};
use indexmap::IndexMap;
use std::borrow::Cow;
use std::ops::Range;

define_index_type! {
    /// A node, numbered in the order in which dot makes them.
    pub struct NodeId = u32;
}

define_index_type! {
    /// An edge, numbered in the order in which dot makes them.
    pub struct EdgeId = u32;
}

define_index_type! {
    /// The root graph or a subgraph. A parent comes before its children.
    pub struct ScopeId = u32;
}

define_index_type! {
    /// One naming of an edge in a statement.
    pub struct MentionId = u32;
}

/// The layer of each node, from 1.
pub type NodeLayers = IndexVec<NodeId, u32>;
pub type Key<'a> = Cow<'a, [u8]>;
pub type Attributes<'a> = IndexMap<Key<'a>, Value<'a>>;

pub struct Graph<'a> {
    pub source: &'a [u8],
    pub syntax: &'a GraphSyntax,
    pub(in crate::dot) nodes: IndexVec<NodeId, Node<'a>>,
    pub(in crate::dot) edges: IndexVec<EdgeId, Edge>,
    pub(in crate::dot) scopes: IndexVec<ScopeId, Scope<'a>>,
    pub(in crate::dot) mentions: IndexVec<MentionId, Mention<'a>>,
    pub(in crate::dot) edge_statements: Vec<EdgeStatement<'a>>,
    /// Every naming of a node, in source order, with the subgraph it stands in.
    pub(in crate::dot) sightings: Vec<(NodeId, ScopeId)>,
}

/// Where an object was made, and how many defaults had been set by then.
#[derive(Clone, Copy)]
pub(in crate::dot) struct Origin {
    pub scope: ScopeId,
    pub time: u32,
}

pub(in crate::dot) struct Node<'a> {
    pub name: Atom,
    pub origin: Origin,
    pub lists: Vec<&'a [Attribute]>,
}

pub(in crate::dot) struct Edge {
    pub tail: NodeId,
    pub head: NodeId,
    pub origin: Origin,
    pub last: MentionId,
}

/// One pair of ends in an edge statement. `strict` and `key` give an edge several.
pub(in crate::dot) struct Mention<'a> {
    pub edge: EdgeId,
    pub compound: &'a Compound,
    /// The edge's tail and head as written; `None` for a member of a subgraph operand.
    pub ends: [Option<&'a NodeRef>; 2],
    pub previous: Option<MentionId>,
}

pub(in crate::dot) struct EdgeStatement<'a> {
    pub compound: &'a Compound,
    pub mentions: Range<MentionId>,
}

#[derive(Default)]
pub(in crate::dot) struct Scope<'a> {
    pub parent: Option<Origin>,
    pub blocks: Vec<&'a Block>,
    /// For each block, its stretch of `Graph::sightings`.
    pub sightings: Vec<Range<usize>>,
    /// Per `Kind`, each default's settings with their times.
    pub defaults: [IndexMap<Key<'a>, Vec<(u32, &'a Attribute)>>; 3],
}

impl EdgeStatement<'_> {
    pub fn mention_ids(&self) -> impl Iterator<Item = MentionId> {
        (self.mentions.start.index()..self.mentions.end.index()).map(MentionId::new)
    }
}

impl ScopeId {
    pub const ROOT: Self = Self::from_raw_unchecked(0);
}

impl Origin {
    /// A scope as it stands at the end of the graph.
    pub fn end_of(scope: ScopeId) -> Self {
        Self { scope, time: u32::MAX }
    }
}

pub(in crate::dot) const PORT_KEYS: [&str; 2] = ["tailport", "headport"];

impl<'a> Graph<'a> {
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        self.nodes.indices()
    }

    pub fn edges(&self) -> impl Iterator<Item = EdgeId> + Clone + use<> {
        self.edges.indices()
    }

    /// The subgraphs, parents first.
    pub fn subgraphs(&self) -> impl Iterator<Item = ScopeId> + use<> {
        self.scopes.indices().skip(1)
    }

    pub fn ends(&self, edge: EdgeId) -> (NodeId, NodeId) {
        (self.edges[edge].tail, self.edges[edge].head)
    }

    pub fn parent(&self, scope: ScopeId) -> Option<ScopeId> {
        self.scopes[scope].parent.map(|origin| origin.scope)
    }

    pub fn node_name(&self, node: NodeId) -> String {
        self.decode(&self.nodes[node].name.bytes(self.source))
    }

    pub fn scope_name(&self, scope: ScopeId) -> Option<String> {
        self.scopes[scope].blocks[0].name.map(|name| self.decode(&name.bytes(self.source)))
    }

    /// Bytes of this graph as text, by its `charset`.
    pub fn decode(&self, bytes: &[u8]) -> String {
        if !bytes.is_ascii() && self.is_latin1() { latin1(bytes) } else { to_text(bytes).into_owned() }
    }

    /// Text as bytes of this graph. `None` if its `charset` cannot spell it, or is Big5.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        match text.is_ascii() {
            false if self.is_latin1() => text.chars().map(|character| u8::try_from(character).ok()).collect(),
            false if self.attribute("charset").text().to_lowercase().starts_with("big") => None,
            _ => Some(text.into()),
        }
    }

    fn is_latin1(&self) -> bool {
        const NAMES: [&str; 7] = ["latin-1", "latin1", "l1", "iso-8859-1", "iso_8859-1", "iso8859-1", "iso-ir-100"];
        NAMES.contains(&self.attribute("charset").text().to_lowercase().as_str())
    }

    /// Where the graph or subgraph begins in the source.
    pub fn scope_offset(&self, scope: ScopeId) -> usize {
        self.scopes[scope].blocks[0].span.start()
    }

    pub fn edge_offset(&self, edge: EdgeId) -> usize {
        self.mentions[self.edges[edge].last].compound.span.start()
    }

    /// The nodes of a subgraph, those of nested ones included, in the order they were made.
    pub fn members(&self, scope: ScopeId) -> Vec<NodeId> {
        let stretches = self.scopes[scope].sightings.iter();
        let mut members: Vec<_> =
            stretches.flat_map(|range| &self.sightings[range.clone()]).map(|seen| seen.0).collect();
        members.sort_unstable();
        members.dedup();
        members
    }

    /// Every naming of a node, with the subgraph it stands in.
    pub fn sightings(&self) -> &[(NodeId, ScopeId)] {
        &self.sightings
    }

    pub fn is_cluster(&self, scope: ScopeId) -> bool {
        let named = |name: String| name.get(..7).is_some_and(|start| start.eq_ignore_ascii_case("cluster"));
        scope != ScopeId::ROOT
            && (self.scope_name(scope).is_some_and(named)
                || self.scope_attribute(scope, "cluster").boolean() == Some(true))
    }

    pub fn has_clusters(&self) -> bool {
        self.subgraphs().any(|scope| self.is_cluster(scope))
    }

    /// An attribute of the root graph; empty when it is not set.
    pub fn attribute(&self, key: &str) -> Value<'a> {
        self.scope_attribute(ScopeId::ROOT, key)
    }

    /// Whether the graph or any subgraph sets the attribute, even to nothing.
    pub fn declares(&self, key: &str) -> bool {
        self.scopes.iter().any(|scope| scope.defaults[Kind::Graph as usize].contains_key(key.as_bytes()))
    }

    /// A subgraph starts with the values that its parent had when it was opened.
    pub fn scope_attribute(&self, scope: ScopeId, key: &str) -> Value<'a> {
        let mut origin = Some(Origin::end_of(scope));
        while let Some(Origin { scope, time }) = origin {
            if let Some(setting) = self.setting(scope, Kind::Graph, key.as_bytes(), time) {
                return setting.value.value(self.source);
            }
            origin = self.scopes[scope].parent;
        }
        Value::default()
    }

    /// The last setting of each attribute of the root graph: key, value and offset.
    pub fn root_attributes(&self) -> impl Iterator<Item = (&[u8], Value<'a>, usize)> {
        let settings = self.scopes[ScopeId::ROOT].defaults[Kind::Graph as usize].iter();
        settings.filter_map(|(key, history)| {
            let (_, last) = history.last()?;
            Some((&**key, last.value.value(self.source), last.key.span.start()))
        })
    }

    pub fn node_attribute(&self, node: NodeId, key: &str) -> Value<'a> {
        let node = &self.nodes[node];
        let own = node.lists.iter().rev().find_map(|list| self.find(list, key));
        own.unwrap_or_else(|| self.default(node.origin, Kind::Node, key.as_bytes()))
    }

    /// `\N` unless a label is set, even an empty one, or the name is HTML.
    pub fn node_label(&self, node: NodeId) -> Value<'a> {
        let Node { origin, lists, .. } = &self.nodes[node];
        let is_set = lists.iter().any(|list| self.find(list, "label").is_some())
            || self
                .ancestry(origin.scope)
                .any(|scope| self.setting(scope, Kind::Node, b"label", origin.time).is_some());
        match self.nodes[node].name.value(self.source) {
            _ if is_set => self.node_attribute(node, "label"),
            name if name.html => name,
            _ => Value::plain(b"\\N".as_slice()),
        }
    }

    pub fn edge_attribute(&self, edge: EdgeId, key: &str) -> Value<'a> {
        let end = PORT_KEYS.iter().position(|&port| port == key);
        let own = self.mentions_of(edge).find_map(|mention| {
            self.find(&mention.compound.attributes, key).or_else(|| self.port(mention.ends[end?]?))
        });
        own.unwrap_or_else(|| self.default(self.edges[edge].origin, Kind::Edge, key.as_bytes()))
    }

    /// `style=invisible` is not enough: it hides the line, but leaves the arrow and the label.
    pub fn is_invisible(&self, edge: EdgeId) -> bool {
        self.edge_attribute(edge, "style").has_style("invis")
    }

    /// Whether dot draws this graph's clusters as boxes.
    pub fn draws_clusters(&self) -> bool {
        let mode = self.attribute("clusterrank");
        !mode.is("none") && !mode.is("global")
    }

    /// Whether dot lays out each component by itself, and then packs them.
    pub fn packs(&self) -> bool {
        let pack = self.attribute("pack");
        pack.integer().map_or(pack.text().starts_with(['t', 'T']), |margin| margin >= 0)
            || !self.attribute("packmode").is_empty()
    }

    pub fn is_record(&self, node: NodeId) -> bool {
        let shape = self.node_attribute(node, "shape");
        shape.is("record") || shape.is("Mrecord")
    }

    pub fn uses_newrank(&self) -> bool {
        self.attribute("newrank").boolean() == Some(true)
    }

    /// Whether the edge takes part in ranking.
    pub fn constrains(&self, edge: EdgeId) -> bool {
        self.edge_attribute(edge, "constraint").boolean() != Some(false)
    }

    pub fn minlen(&self, edge: EdgeId) -> i64 {
        self.edge_attribute(edge, "minlen").integer().unwrap_or(1).max(0)
    }

    pub fn key(&self, edge: EdgeId) -> Option<Vec<u8>> {
        self.mentions_of(edge)
            .find_map(|mention| self.find(&mention.compound.attributes, "key"))
            .map(|key| key.bytes.into())
    }

    /// Every attribute that the edge has or inherits.
    pub(in crate::dot) fn edge_attributes(&self, edge: EdgeId) -> Attributes<'a> {
        let mut all = self.defaults(self.edges[edge].origin, Kind::Edge);
        for mention in self.mentions_of(edge).collect::<Vec<_>>().into_iter().rev() {
            self.apply_ports(mention.ends, &mut all);
            let own = mention.compound.attributes.iter();
            all.extend(own.map(|own| (own.key.bytes(self.source), own.value.value(self.source))));
        }
        all.shift_remove(b"key".as_slice());
        all
    }

    pub(in crate::dot) fn apply_ports(&self, ends: [Option<&NodeRef>; 2], attributes: &mut Attributes<'a>) {
        for (key, end) in PORT_KEYS.into_iter().zip(ends) {
            if let Some(port) = end.and_then(|end| self.port(end)) {
                attributes.insert(key.as_bytes().into(), port);
            }
        }
    }

    pub(in crate::dot) fn mentions_in(&self, statement: &EdgeStatement) -> &[Mention<'a>] {
        self.mentions[statement.mentions.clone()].as_raw_slice()
    }

    /// The mentions of an edge, the last one first.
    pub(in crate::dot) fn mentions_of(&self, edge: EdgeId) -> impl Iterator<Item = &Mention<'a>> {
        let last = &self.mentions[self.edges[edge].last];
        std::iter::successors(Some(last), |mention| mention.previous.map(|id| &self.mentions[id]))
    }

    /// The node's name as the author spelled it.
    pub(in crate::dot) fn spelling(&self, node: NodeId) -> &'a [u8] {
        &self.source[self.nodes[node].name.span.range()]
    }

    pub(in crate::dot) fn find(&self, list: &[Attribute], key: &str) -> Option<Value<'a>> {
        let found = list.iter().rfind(|attribute| *attribute.key.bytes(self.source) == *key.as_bytes());
        found.map(|attribute| attribute.value.value(self.source))
    }

    pub(in crate::dot) fn defaults(&self, origin: Origin, kind: Kind) -> Attributes<'a> {
        let keys = self.ancestry(origin.scope).flat_map(|scope| self.scopes[scope].defaults[kind as usize].keys());
        keys.map(|key| (key.clone(), self.default(origin, kind, key))).collect()
    }

    pub(in crate::dot) fn default(&self, origin: Origin, kind: Kind, key: &[u8]) -> Value<'a> {
        let setting = self.ancestry(origin.scope).find_map(|scope| self.setting(scope, kind, key, origin.time));
        setting.map(|setting| setting.value.value(self.source)).unwrap_or_default()
    }

    pub(in crate::dot) fn ancestry(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.parent(scope))
    }

    pub(in crate::dot) fn setting(&self, scope: ScopeId, kind: Kind, key: &[u8], time: u32) -> Option<&'a Attribute> {
        let history = self.scopes[scope].defaults[kind as usize].get(key)?;
        history[..history.partition_point(|&(set, _)| set < time)].last().map(|&(_, setting)| setting)
    }

    fn port(&self, node: &NodeRef) -> Option<Value<'a>> {
        let port = node.port?.bytes(self.source);
        Some(Value::plain(match node.compass {
            Some(compass) => [&*port, b":", &compass.bytes(self.source)].concat().into(),
            None => port,
        }))
    }
}

impl Graph<'_> {
    /// From the graph's first keyword to its closing brace.
    pub fn range(&self) -> Range<usize> {
        self.syntax.block.span.range()
    }
}
