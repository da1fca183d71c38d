//! Sets attributes of single nodes, edges and clusters, with the marks that give the old values back.

use super::marks;
use super::splice::Edit;
use crate::dot::read::graph::{Attributes, EdgeId, Graph, NodeId, ScopeId};
use crate::dot::read::syntax::Attribute;
use crate::dot::read::value::Value;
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

impl Restyling {
    /// A statement for each node.
    pub fn node_lines(&self, graph: &Graph) -> Vec<Vec<u8>> {
        let line = |(&node, values): (&NodeId, &Values)| {
            let attributes = marked(values, |key| graph.node_attribute(node, key));
            [graph.spelling(node), b" [", &spelled(&attributes), b"];"].concat()
        };
        self.nodes.iter().map(line).collect()
    }

    /// At the end of each cluster, where no other inherits them.
    pub fn cluster_edits(&self, graph: &Graph) -> impl Iterator<Item = Edit> {
        self.clusters.iter().filter_map(|(&scope, values)| {
            let attributes = marked(values, |key| graph.scope_attribute(scope, key));
            let end = graph.scopes[scope].blocks.last()?.span.end() - 1;
            Some(Edit::insert(end, [b" graph [", &spelled(&attributes)[..], b"] "].concat()))
        })
    }

    /// The statement for the start of the graph, and the graph's mark of it.
    pub fn edge_defaults(&self) -> Option<[Vec<u8>; 2]> {
        let values = self.all_edges.iter().map(|(key, value)| (key.as_bytes().into(), Value::plain(value.clone())));
        let mark = [marks::ALL_EDGES.as_bytes(), b"=", &Value::plain(list(&self.all_edges)).spelled(), b";"].concat();
        (!self.all_edges.is_empty()).then(|| [[b"edge [", &spelled(&values.collect())[..], b"];"].concat(), mark])
    }
}

/// The new values, the old ones that are not empty, and the list of what was set.
pub fn marked<'a>(values: &Values, old: impl Fn(&str) -> Value<'a>) -> Attributes<'a> {
    let mut attributes = Attributes::new();
    for (key, value) in values {
        attributes.insert(key.as_bytes().into(), Value::plain(value.clone()));
        attributes.extend(Some((was(key).into(), old(key))).filter(|(_, old)| !old.is_empty()));
    }
    attributes.insert(marks::SET.as_bytes().into(), Value::plain(list(values)));
    attributes
}

fn was(key: &str) -> Vec<u8> {
    format!("{}{key}", marks::WAS).into_bytes()
}

pub fn spelled(attributes: &Attributes) -> Vec<u8> {
    let pairs: Vec<_> = attributes.iter().map(|(key, value)| [&**key, b"=", &value.spelled()].concat()).collect();
    pairs.join(b", ".as_slice())
}

fn list(values: &Values) -> Vec<u8> {
    let pairs: Vec<_> = values.iter().map(|(key, value)| format!("{key}={}", fingerprint(value))).collect();
    pairs.join(" ").into_bytes()
}

/// A number as it is, and a checksum for anything else.
pub fn fingerprint(value: &[u8]) -> String {
    match value.iter().all(|byte| byte.is_ascii_digit() || b".,".contains(byte)) {
        true => String::from_utf8_lossy(value).into(),
        false => format!("#{:08x}", marks::checksum(value, b"")),
    }
}

/// The keys in a mark's list, each with whether it still has the value that qlayer gave it.
pub fn listed<'a>(mark: &Value, current: impl Fn(&str) -> Value<'a>) -> Vec<(String, bool)> {
    let entry = |(key, written): (&str, &str)| {
        // `dot -Tdot` writes the size that it gave a node over the least size.
        let is_measured = ["width", "height"].contains(&key) && !current("pos").is_empty();
        (key.to_owned(), is_measured || fingerprint(&current(key).bytes) == written)
    };
    mark.text().split(' ').filter_map(|pair| pair.split_once('=')).map(entry).collect()
}

/// Gives an edge its old values back, but for those that were changed since.
pub fn restore(attributes: &mut Attributes) {
    let current = |key: &str| attributes.get(key.as_bytes()).cloned().unwrap_or_default();
    for (key, is_intact) in listed(&current(marks::SET), current) {
        let old = attributes.shift_remove(&was(&key)[..]).unwrap_or_default();
        attributes.extend(is_intact.then(|| (key.into_bytes().into(), old)));
    }
    attributes.shift_remove(marks::SET.as_bytes());
}

/// The same for the attributes of a node or a cluster as they stand in the source: those to delete, and the edits of
/// the marks that become the old settings again.
pub fn restorations<'a>(graph: &Graph, attributes: &[&'a Attribute]) -> (Vec<&'a Attribute>, Vec<Edit>) {
    let last = |key: &[u8]| attributes.iter().copied().rfind(|own| *own.key.bytes(graph.source) == *key);
    let current = |key: &str| last(key.as_bytes()).map(|own| own.value.value(graph.source)).unwrap_or_default();
    let (mut spent, mut renamed) = (Vec::from_iter(last(marks::SET.as_bytes())), Vec::new());
    for (key, is_intact) in listed(&current(marks::SET), current) {
        let old = last(&was(&key));
        // A tool that writes the graph anew leaves out a value that is inherited.
        if is_intact || last(key.as_bytes()).is_none() {
            spent.extend(last(key.as_bytes()));
            renamed.extend(old.map(|old| Edit { range: old.key.span.range(), text: key.into_bytes() }));
        } else {
            spent.extend(old);
        }
    }
    (spent, renamed)
}
