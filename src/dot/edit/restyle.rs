//! Sets attributes of nodes, edges and clusters, with the marks that give the old values back.
//!
//! A new value takes the place of the author's, so that the text has one value to edit. Where that would reach other
//! objects too, or the author has none, it becomes a default or is appended.

use super::marks::{self, fingerprint};
use super::splice::Edit;
use crate::dot::read::graph::{Attributes, EdgeId, Graph, NodeId, Origin, ScopeId};
use crate::dot::read::syntax::{Attribute, Kind};
use crate::dot::read::value::{Value, quote};
use indexmap::{IndexMap, IndexSet};
use std::collections::BTreeMap;

/// Keys with their new values.
pub type Values = Vec<(&'static str, Vec<u8>)>;

#[derive(Clone, Debug, Default)]
pub struct Restyling {
    pub nodes: BTreeMap<NodeId, Values>,
    pub edges: BTreeMap<EdgeId, Values>,
    pub clusters: BTreeMap<ScopeId, Values>,
    /// Defaults for all edges, of keys that the author sets nowhere.
    pub all_edges: Values,
}

/// The text for a `Restyling`, but for that of single edges.
#[derive(Default)]
pub struct Restyled {
    /// Of the author's values. Their marks give the old bytes back, so they need no undo comment.
    pub replacements: Vec<Edit>,
    /// At the end of clusters, where no other inherits them.
    pub insertions: Vec<Edit>,
    /// Statements for the start of the graph, and for its end.
    pub opening: Vec<Vec<u8>>,
    pub closing: Vec<Vec<u8>>,
    /// The graph's marks of the opening statements.
    pub marks: Vec<Vec<u8>>,
}

/// The keys that may become a default for all nodes, since a node still grows around its text.
const SIZES: [&str; 3] = ["margin", "width", "height"];

impl Restyling {
    pub fn written(&self, graph: &Graph) -> Restyled {
        let mut text = Restyled::default();
        let (mut nodes, mut clusters) = (self.nodes.clone(), self.clusters.clone());
        let mut all_nodes = Values::new();
        for key in keys(&self.nodes) {
            all_nodes.extend(take_default(graph, key, &mut nodes).map(|value| (key, value)));
            let defaults_nest = defaults_nest(graph, key);
            let settings = graph.nodes().filter_map(|node| {
                let inherited = || node_default(graph, node, key).filter(|_| !defaults_nest);
                Some((node, own_setting(graph, node, key).or_else(inherited)?))
            });
            text.replacements.extend(take_replacements(graph, key, settings, &mut nodes, ", "));
        }
        for key in keys(&self.clusters) {
            let scopes = graph.subgraphs().filter(|&scope| graph.is_cluster(scope));
            let settings = scopes.filter_map(|scope| Some((scope, cluster_setting(graph, scope, key)?)));
            text.replacements.extend(take_replacements(graph, key, settings, &mut clusters, " "));
        }
        text.closing = node_statements(graph, &nodes);
        for (&scope, values) in clusters.iter().filter(|(_, values)| !values.is_empty()) {
            let attributes = spelled(&marked(values, marks::SET, |key| graph.scope_attribute(scope, key)));
            let end = graph.scopes[scope].blocks.last().map(|block| block.span.end() - 1);
            text.insertions.extend(end.map(|end| Edit::insert(end, [b" graph [", &attributes[..], b"] "].concat())));
        }
        text.add_defaults("node", &all_nodes, marks::ALL_NODES);
        text.add_defaults("edge", &self.all_edges, marks::ALL_EDGES);
        text
    }
}

impl Restyled {
    fn add_defaults(&mut self, keyword: &str, values: &Values, mark: &str) {
        if !values.is_empty() {
            let attributes = values.iter().map(|(key, value)| (key.as_bytes().into(), Value::plain(value.clone())));
            self.opening.push([keyword.as_bytes(), b" [", &spelled(&attributes.collect()), b"];"].concat());
            self.marks.push([mark.as_bytes(), b"=", &quote(&list(values)), b";"].concat());
        }
    }
}

fn keys<Id>(objects: &BTreeMap<Id, Values>) -> IndexSet<&'static str> {
    objects.values().flatten().map(|(key, _)| *key).collect()
}

fn value_of<'v, Id: Ord>(objects: &'v BTreeMap<Id, Values>, id: &Id, key: &str) -> Option<&'v Vec<u8>> {
    objects.get(id)?.iter().rfind(|(own, _)| *own == key).map(|(_, value)| value)
}

fn forget<Id: Ord>(objects: &mut BTreeMap<Id, Values>, id: &Id, key: &str) {
    objects.get_mut(id).into_iter().for_each(|values| values.retain(|(own, _)| *own != key));
}

/// Takes out the value that most nodes get, if it can be their default: no node may keep its old size, and the value
/// has to suit a node that is added later.
fn take_default(graph: &Graph, key: &str, nodes: &mut BTreeMap<NodeId, Values>) -> Option<Vec<u8>> {
    let inherited = |key: &str| graph.default(Origin::end_of(ScopeId::ROOT), Kind::Node, key.as_bytes());
    let is_taken = graph.scopes.indices().any(|scope| default_count(graph, scope, key) > 0);
    if !SIZES.contains(&key) || is_taken || !inherited("fixedsize").is_empty() {
        return None;
    }
    let mut holders = IndexMap::<_, Vec<NodeId>>::new();
    for node in graph.nodes() {
        let value = value_of(nodes, &node, key)?;
        if own_setting(graph, node, key).is_none() {
            holders.entry(value.clone()).or_default().push(node);
        }
    }
    let (value, holders) = holders.into_iter().max_by_key(|(_, holders)| holders.len())?;
    // An ellipse leaves room around its text with any margin.
    let shape = inherited("shape");
    let suits = shape.is_empty() || holders.iter().any(|&node| graph.node_attribute(node, "shape") == shape);
    if !suits || 2 * holders.len() <= graph.node_count() {
        return None;
    }
    holders.iter().for_each(|node| forget(nodes, node, key));
    Some(value)
}

/// Takes out the values that can replace a setting: all the objects that have that setting get the same one.
fn take_replacements<'a, Id: Ord>(
    graph: &Graph,
    key: &str,
    settings: impl Iterator<Item = (Id, &'a Attribute)>,
    objects: &mut BTreeMap<Id, Values>,
    separator: &str,
) -> Vec<Edit> {
    let mut users = BTreeMap::<usize, (&Attribute, Vec<Id>)>::new();
    for (id, setting) in settings.filter(|(_, setting)| !setting.value.bytes(graph.source).is_empty()) {
        users.entry(setting.span().start()).or_insert((setting, Vec::new())).1.push(id);
    }
    let mut edits = Vec::new();
    for (setting, ids) in users.into_values() {
        let Some(value) = value_of(objects, &ids[0], key) else { continue };
        if ids.iter().all(|id| value_of(objects, id, key) == Some(value)) {
            edits.push(replacement(graph, setting, key, value, separator));
            ids.iter().for_each(|id| forget(objects, id, key));
        }
    }
    edits
}

/// Puts a value in the place of the author's, which moves into a mark as it was spelled.
pub fn replacement(graph: &Graph, setting: &Attribute, key: &str, value: &[u8], separator: &str) -> Edit {
    let range = setting.value.span.range();
    let mark = |prefix: &str| format!("{separator}{prefix}{key}=").into_bytes();
    let (new, was) = (quote(fingerprint(value).as_bytes()), graph.source[range.clone()].to_vec());
    Edit { range, text: [quote(value), mark(marks::NEW), new, mark(marks::WAS), was].concat() }
}

fn own_setting<'a>(graph: &Graph<'a>, node: NodeId, key: &str) -> Option<&'a Attribute> {
    let mut own = graph.nodes[node].lists.iter().flat_map(|list| list.iter());
    own.rfind(|own| *own.key.bytes(graph.source) == *key.as_bytes())
}

fn node_default<'a>(graph: &Graph<'a>, node: NodeId, key: &str) -> Option<&'a Attribute> {
    let Origin { scope, time } = graph.nodes[node].origin;
    graph.ancestry(scope).find_map(|scope| graph.setting(scope, Kind::Node, key.as_bytes(), time))
}

fn default_count(graph: &Graph, scope: ScopeId, key: &str) -> usize {
    graph.scopes[scope].defaults[Kind::Node as usize].get(key.as_bytes()).map_or(0, Vec::len)
}

/// Whether one default for nodes overrides another. `dot -Tcanon` would then part a value from its marks.
fn defaults_nest(graph: &Graph, key: &str) -> bool {
    let count = |scope| graph.ancestry(scope).map(|outer| default_count(graph, outer, key)).sum::<usize>();
    graph.scopes.indices().any(|scope| count(scope) > 1)
}

/// The setting that a cluster has or inherits, unless it is the whole graph's or overrides another beside it.
fn cluster_setting<'a>(graph: &Graph<'a>, scope: ScopeId, key: &str) -> Option<&'a Attribute> {
    let origins = std::iter::successors(Some(Origin::end_of(scope)), |origin| graph.scopes[origin.scope].parent);
    let (owner, setting) = (origins.take_while(|origin| origin.scope != ScopeId::ROOT))
        .find_map(|Origin { scope, time }| Some((scope, graph.setting(scope, Kind::Graph, key.as_bytes(), time)?)))?;
    (graph.scopes[owner].defaults[Kind::Graph as usize][key.as_bytes()].len() == 1).then_some(setting)
}

/// One statement for all nodes that get the same sizes, and one for each value of another key.
fn node_statements(graph: &Graph, nodes: &BTreeMap<NodeId, Values>) -> Vec<Vec<u8>> {
    let mut statements = BTreeMap::<String, IndexMap<Vec<u8>, Vec<&[u8]>>>::new();
    for (&node, values) in nodes {
        // A node has only one value for each mark, so each of its statements needs a mark of another name.
        let mut by_mark = BTreeMap::<String, Values>::new();
        for (key, value) in values {
            let mark = if SIZES.contains(key) { marks::SET.into() } else { format!("{}_{key}", marks::SET) };
            by_mark.entry(mark).or_default().push((key, value.clone()));
        }
        for (mark, values) in by_mark {
            let attributes = spelled(&marked(&values, &mark, |key| graph.node_attribute(node, key)));
            statements.entry(mark).or_default().entry(attributes).or_default().push(graph.spelling(node));
        }
    }
    let line = |(attributes, names): (Vec<u8>, Vec<&[u8]>)| {
        [&names.join(b", ".as_slice())[..], b" [", &attributes, b"];"].concat()
    };
    statements.into_values().flatten().map(line).collect()
}

/// The new values, the old ones that are not empty, and under `mark` the list of what was set.
pub fn marked<'a>(values: &Values, mark: &str, old: impl Fn(&str) -> Value<'a>) -> Attributes<'a> {
    let mut attributes = Attributes::new();
    for (key, value) in values {
        attributes.insert(key.as_bytes().into(), Value::plain(value.clone()));
        if !old(key).is_empty() {
            attributes.insert(format!("{}{key}", marks::WAS).into_bytes().into(), old(key));
        }
    }
    attributes.insert(mark.as_bytes().to_vec().into(), Value::plain(list(values)));
    attributes
}

pub fn spelled(attributes: &Attributes) -> Vec<u8> {
    let pairs: Vec<_> = attributes.iter().map(|(key, value)| [&**key, b"=", &value.spelled()].concat()).collect();
    pairs.join(b", ".as_slice())
}

fn list(values: &Values) -> Vec<u8> {
    let pairs: Vec<_> = values.iter().map(|(key, value)| format!("{key}={}", fingerprint(value))).collect();
    pairs.join(" ").into_bytes()
}
