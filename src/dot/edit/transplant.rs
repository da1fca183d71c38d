//! Carries a layout over to the graph as its author wrote it, for programs that read a drawing back.
//!
//! dot lays out the fitted graph, with its layers and invisible helpers. Only what it found goes into the author's text.

use super::flip::{flipped, get};
use super::marks;
use super::restyle::spelled;
use super::splice::{Edit, splice};
use super::statement::{self, Change, Changes};
use crate::dot::read::graph::{Attributes, EdgeId, Graph, NodeId, ScopeId};
use crate::dot::read::value::Value;
use crate::text::line_end;
use std::collections::HashMap;

/// On an edge: its place among the author's. dot prints edges in another order, and parallel ones look alike.
const NUMBER: &str = "qlayer_number";
/// What `-Tdot` and `-Txdot` add.
const FOUND: &str = "bb lp lwidth lheight pos width height rects vertices xlp head_lp tail_lp \
                     _draw_ _ldraw_ _hdraw_ _tdraw_ _hldraw_ _tldraw_";
/// What qlayer may set on a node, an edge or a cluster, and a renderer needs to draw the layout as dot did.
/// The rest only steers the layout.
const SHOWN: [&str; 4] = ["label", "margin", "arrowsize", "style"];

/// The text of a fitted graph for dot to lay out.
pub fn numbered(fitted: &Graph) -> Option<Vec<u8>> {
    let number = |(number, edge): (usize, EdgeId)| {
        let mut attributes = fitted.edge_attributes(edge);
        attributes.insert(NUMBER.as_bytes().into(), Value::plain(number.to_string().into_bytes()));
        (edge, Change::Restate { flip: false, attributes })
    };
    let edits = statement::edits(fitted, &authors_edges(fitted).enumerate().map(number).collect(), Vec::new())?;
    let line_end = line_end(fitted.source);
    let edits = edits.into_iter().map(|edit| marks::with_undo_comment(fitted.source, edit, line_end));
    Some(splice(fitted.source, 0..fitted.source.len(), edits.collect()))
}

fn authors_edges(fitted: &Graph) -> impl Iterator<Item = EdgeId> {
    fitted.edges().filter(|&edge| fitted.edge_attribute(edge, marks::TIE).is_empty())
}

/// The author's graph with the look of `fitted` and the layout of `drawn`, which is dot's answer to `numbered(fitted)`.
/// If `fitted` has turned edges, their routes in `drawn` have to be turned back. It also gets a `first` and a `last` statement.
pub fn transplant<'a>([given, fitted, drawn]: [&Graph<'a>; 3], [first, last]: [&str; 2]) -> Option<Vec<u8>> {
    let pairs: Vec<_> = given.edges().zip(authors_edges(fitted)).collect();
    let mut changes = Changes::new();
    for edge in drawn.edges() {
        let Ok(number) = drawn.edge_attribute(edge, NUMBER).text().parse::<usize>() else { continue };
        let &(own, styled) = pairs.get(number)?;
        let mut attributes = given.edge_attributes(own);
        attributes.extend(found(|key| drawn.edge_attribute(edge, key)));
        let mut look = fitted.edge_attributes(styled);
        // A label may name the ends.
        if !get(&look, marks::REVERSED).is_empty() {
            look = flipped(&look, fitted.syntax.directed)?;
        }
        attributes.extend(restyled(|key| [given.edge_attribute(own, key), get(&look, key)]));
        changes.insert(own, Change::Restate { flip: false, attributes });
    }

    let at_end =
        |scope: ScopeId, text: Vec<u8>| Some(Edit::insert(given.scopes[scope].blocks.last()?.span.end() - 1, text));
    let statement = |attributes: Attributes| [b" graph [", &spelled(&attributes)[..], b"] "].concat();
    let [fitted_clusters, drawn_clusters] = [fitted, drawn].map(clusters_by_name);
    let of_cluster = |own| {
        let name = given.scope_name(own);
        let (&styled, &scope) = (fitted_clusters.get(&name)?, drawn_clusters.get(&name)?);
        let mut attributes = found(|key| drawn.scope_attribute(scope, key));
        attributes.extend(restyled(|key| [given.scope_attribute(own, key), fitted.scope_attribute(styled, key)]));
        at_end(own, statement(attributes))
    };
    let mut edits: Vec<_> = given.subgraphs().filter(|&scope| given.is_cluster(scope)).filter_map(of_cluster).collect();

    let [fitted_nodes, drawn_nodes] = [fitted, drawn].map(nodes_by_name);
    let mut closing = b"\n".to_vec();
    for own in given.nodes() {
        let name = given.node_name(own);
        let (&styled, &node) = (fitted_nodes.get(&name)?, drawn_nodes.get(&name)?);
        let mut attributes = found(|key| drawn.node_attribute(node, key));
        attributes.extend(restyled(|key| [given.node_attribute(own, key), fitted.node_attribute(styled, key)]));
        closing.extend([given.spelling(own), b" [", &spelled(&attributes), b"];\n"].concat());
    }
    closing.extend(statement(found(|key| drawn.attribute(key))));
    if drawn.attribute("rankdir") != given.attribute("rankdir") {
        closing.extend([b"rankdir=", &drawn.attribute("rankdir").spelled()[..], b"; "].concat());
    }
    closing.extend(last.bytes());
    edits.push(Edit::insert(given.syntax.block.body, first.into()));
    edits.extend(at_end(ScopeId::ROOT, closing));
    let edits = statement::edits(given, &changes, edits).filter(|_| changes.len() == given.edge_count())?;
    Some(splice(given.source, given.range(), edits))
}

fn nodes_by_name(graph: &Graph) -> HashMap<String, NodeId> {
    graph.nodes().map(|node| (graph.node_name(node), node)).collect()
}

fn clusters_by_name(graph: &Graph) -> HashMap<Option<String>, ScopeId> {
    let clusters = graph.subgraphs().filter(|&scope| graph.is_cluster(scope));
    clusters.map(|scope| (graph.scope_name(scope), scope)).collect()
}

fn found<'a>(attribute: impl Fn(&str) -> Value<'a>) -> Attributes<'a> {
    let values = FOUND.split(' ').map(|key| (key.as_bytes().into(), attribute(key)));
    values.filter(|(_, value)| !value.is_empty()).collect()
}

/// `values` gives a key's effective value in the given graph and in the fitted one.
fn restyled<'a>(values: impl Fn(&str) -> [Value<'a>; 2]) -> Attributes<'a> {
    let changed = |key: &'static str| {
        let [given, fitted] = values(key);
        (given != fitted).then(|| (key.as_bytes().into(), fitted))
    };
    SHOWN.into_iter().filter_map(changed).collect()
}
