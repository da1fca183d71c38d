//! Gives nodes, clusters and the graph their old values back, but for those that were edited since.

use super::marks::{self, entries, fingerprint};
use super::note;
use super::splice::{Edit, delete};
use crate::dot::read::graph::{Graph, NodeId, Origin, ScopeId};
use crate::dot::read::syntax::{Attribute, Compound, Kind, NodeRef, Operand, Statement};
use crate::dot::read::value::Value;
use std::collections::{BTreeMap, HashMap};

/// `dot -Tdot` writes the size that it gave a node over these.
const MEASURED: [&str; 2] = ["width", "height"];

/// `appended` is where qlayer's layers begin, if its statements still stand apart from the author's.
pub fn values(graph: &Graph, appended: Option<usize>) -> Vec<Edit> {
    let names = graph.nodes().map(|node| (graph.nodes[node].name.bytes(graph.source), node));
    let nodes: HashMap<_, NodeId> = names.collect();
    let mut edits = Vec::new();
    for (scope, own) in graph.scopes.iter_enumerated() {
        for statement in own.blocks.iter().flat_map(|block| &block.statements) {
            if let Statement::Compound(compound) = statement
                && let [Operand::Nodes(named)] = &*compound.operands
            {
                let named: Vec<_> = named.iter().map(|name| (nodes[&name.name.bytes(graph.source)], name)).collect();
                edits.extend(node_statement(graph, compound, &named, appended.is_some()));
            }
        }
        let defaults = |key: &str| graph.default(Origin::end_of(scope), Kind::Node, key.as_bytes());
        edits.extend(Settings::of_scope(graph, scope, Kind::Node).restored(defaults, false).edits(graph));
        let settings = Settings::of_scope(graph, scope, Kind::Graph);
        // Some tools keep the order of statements, but gather the graph's attributes at its start.
        let follows_layers = |layers| settings.0.last().is_some_and(|last| last.span().start() > layers);
        let is_apart = appended.is_some_and(|layers| scope != ScopeId::ROOT || follows_layers(layers));
        edits.extend(settings.restored(|key| graph.scope_attribute(scope, key), is_apart).edits(graph));
        edits.extend(noted_comment(graph, &settings, is_apart));
    }
    edits.extend(added_defaults(graph, Kind::Node, marks::ALL_NODES));
    edits.extend(added_defaults(graph, Kind::Edge, marks::ALL_EDGES));
    edits
}

/// A statement of qlayer's goes whole. If a value in it was edited, it stays for the nodes that are still in the graph.
fn node_statement(graph: &Graph, compound: &Compound, named: &[(NodeId, &NodeRef)], is_apart: bool) -> Vec<Edit> {
    let settings = Settings(compound.attributes.iter().collect(), graph.source);
    let mut restored = settings.restored(|key| graph.node_attribute(named[0].0, key), is_apart);
    if settings.last("pos").is_some() {
        let defaults = entries(&graph.attribute(marks::ALL_NODES));
        let is_marked = |key: &str| settings.last(&format!("{}{key}", marks::WAS)).is_some();
        let measured = defaults.iter().filter(|(key, _)| MEASURED.contains(&&**key) && !is_marked(key));
        restored.spent.extend(measured.filter_map(|(key, _)| settings.last(key)));
    }
    if !is_apart || !settings.keys().any(|key| marks::is_list(&key)) {
        return restored.edits(graph);
    }
    let is_declared = |(node, name): &&(NodeId, &NodeRef)| graph.nodes[*node].name.span != name.name.span;
    let declared: Vec<_> =
        named.iter().filter(is_declared).map(|(_, name)| &graph.source[name.span().range()]).collect();
    if restored.spent.len() == compound.attributes.len() || declared.is_empty() && named.len() > 1 {
        return vec![delete(graph.source, compound.span)];
    }
    let mut edits = restored.edits(graph);
    if let [(_, first), .., (_, last)] = named {
        edits.push(Edit { range: first.span().to(last.span()).range(), text: declared.join(b", ".as_slice()) });
    }
    edits
}

/// The attributes of one node statement, or those of one kind in a graph or subgraph, in the order of their source.
struct Settings<'a>(Vec<&'a Attribute>, &'a [u8]);

#[derive(Default)]
struct Restored<'a> {
    spent: Vec<&'a Attribute>,
    changed: Vec<Edit>,
}

impl Restored<'_> {
    fn edits(self, graph: &Graph) -> Vec<Edit> {
        self.spent.iter().map(|own| delete(graph.source, own.span())).chain(self.changed).collect()
    }
}

impl<'a> Settings<'a> {
    fn of_scope(graph: &Graph<'a>, scope: ScopeId, kind: Kind) -> Self {
        let mut all: Vec<_> = graph.scopes[scope].defaults[kind as usize].values().flatten().map(|set| set.1).collect();
        all.sort_by_key(|own| own.span().start());
        Self(all, graph.source)
    }

    fn keys(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|own| own.key.value(self.1).text().into_owned())
    }

    fn all(&self, key: &str) -> impl DoubleEndedIterator<Item = &'a Attribute> {
        self.0.iter().copied().filter(move |own| *own.key.bytes(self.1) == *key.as_bytes())
    }

    fn last(&self, key: &str) -> Option<&'a Attribute> {
        self.all(key).next_back()
    }

    /// `inherited` gives what is not among the settings: a tool that writes the graph anew leaves such values out.
    fn restored(&self, inherited: impl Fn(&str) -> Value<'a>, is_apart: bool) -> Restored<'a> {
        let source = self.1;
        let current = |key: &str| self.last(key).map_or_else(|| inherited(key), |own| own.value.value(source));
        let mut restored = Restored::default();
        // For each key: the fingerprint of qlayer's value, and the list that names it, if it was appended.
        let mut written = BTreeMap::<String, (String, Option<&Attribute>)>::new();
        for (name, &own) in self.keys().zip(&self.0) {
            if marks::is_list(&name) {
                restored.spent.push(own);
                let listed = entries(&own.value.value(source)).into_iter();
                written.extend(listed.map(|(key, print)| (key, (print, Some(own)))));
            } else if let Some(key) = name.strip_prefix(marks::NEW).or(name.strip_prefix(marks::WAS)) {
                let new = format!("{}{key}", marks::NEW);
                let listed = entries(&current(marks::SET)).into_iter().find(|entry| entry.0 == key);
                let print = match listed {
                    Some((_, print)) if self.last(&new).is_none() => print,
                    _ => current(&new).text().into(),
                };
                written.entry(key.into()).or_insert((print, None));
            }
        }
        for (key, (print, list)) in written {
            let [new, was] = [marks::NEW, marks::WAS].map(|prefix| self.last(&format!("{prefix}{key}")));
            // A setting after the mark is the user's, unless a tool has sorted them.
            let before = |mark: &Attribute| self.all(&key).rfind(|own| own.span().start() < mark.span().start());
            let setting = list.or(new).and_then(before).or_else(|| self.last(&key));
            let value = setting.map_or_else(|| inherited(&key), |own| own.value.value(source));
            let is_measured = MEASURED.contains(&&*key) && self.last("pos").is_some() && !is_apart;
            let is_intact = is_measured || value.is(&print) || fingerprint(&value.bytes) == print;
            // The author's own setting still stands before an appended one, perhaps edited.
            let old = was.filter(|_| is_intact && !(is_apart && list.is_some()));
            match (setting, old) {
                (Some(setting), Some(old)) => {
                    let text = source[old.value.span.range()].to_vec();
                    restored.changed.push(Edit { range: setting.value.span.range(), text });
                }
                (None, Some(old)) => {
                    restored.changed.push(Edit { range: old.key.span.range(), text: key.into_bytes() });
                    restored.spent.extend(new);
                    continue;
                }
                (_, None) => restored.spent.extend(setting.filter(|_| is_intact)),
            }
            match (setting, new, was) {
                (Some(setting), Some(new), Some(was)) if self.adjoin(setting, new) && self.adjoin(new, was) => {
                    restored.changed.push(Edit::delete(setting.span().end()..was.span().end()));
                }
                _ => restored.spent.extend(new.into_iter().chain(was)),
            }
        }
        restored
    }

    fn adjoin(&self, first: &Attribute, second: &Attribute) -> bool {
        let between = self.1.get(first.span().end()..second.span().start());
        between.is_some_and(|between| matches!(between.trim_ascii(), b"" | b","))
    }
}

/// Takes back the defaults that qlayer gave to all nodes or edges.
fn added_defaults(graph: &Graph, kind: Kind, mark: &str) -> Vec<Edit> {
    let defaults = Settings::of_scope(graph, ScopeId::ROOT, kind);
    let mut spent: Vec<&Attribute> = Vec::new();
    for (key, print) in entries(&graph.attribute(mark)) {
        spent.extend(defaults.all(&key).find(|own| fingerprint(&own.value.bytes(graph.source)) == print));
    }
    let marks = graph.scopes.iter().filter_map(|scope| scope.defaults[Kind::Graph as usize].get(mark.as_bytes()));
    spent.extend(marks.flatten().map(|setting| setting.1));
    spent.into_iter().map(|own| delete(graph.source, own.span())).collect()
}

/// Takes the note out of a `comment`. The copy of the author's text goes with it, unless that was edited or is the
/// only one left.
fn noted_comment(graph: &Graph, settings: &Settings, is_apart: bool) -> Vec<Edit> {
    let mut edits: Vec<_> = settings.all(marks::COMMENT).map(|mark| delete(graph.source, mark.span())).collect();
    for setting in settings.all("comment") {
        let Some(own) = note::removed(&setting.value.value(graph.source)) else { continue };
        let is_copy = is_apart && graph.attribute(marks::COMMENT).is(&fingerprint(&own.bytes));
        edits.push(match own.is_empty() || is_copy {
            true => delete(graph.source, setting.span()),
            false => Edit { range: setting.value.span.range(), text: own.spelled() },
        });
    }
    edits
}
