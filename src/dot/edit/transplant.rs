//! Carries a layout over to the graph as its author wrote it, for programs that read a drawing back.
//!
//! dot lays out the fitted graph, with its layers and invisible helpers. Only what it found goes into the author's text.

use super::marks;
use super::restyle::{listed, spelled};
use super::splice::{Edit, splice};
use super::statement::{self, Change, Changes};
use crate::dot::read::graph::{Attributes, EdgeId, Graph, ScopeId};
use crate::dot::read::value::Value;
use crate::text::line_end;
use std::collections::HashMap;

/// On an edge: its place among the author's. dot prints edges in another order, and parallel ones look alike.
const NUMBER: &str = "qlayer_number";
/// What `-Tdot` and `-Txdot` add.
const FOUND: &str = "bb lp lwidth lheight pos width height rects vertices xlp head_lp tail_lp \
                     _draw_ _ldraw_ _hdraw_ _tdraw_ _hldraw_ _tldraw_";
/// Of what `--restyle` sets, these show in the drawing.
const RESTYLED: [&str; 2] = ["label", "margin"];

/// The text of a fitted graph for dot to lay out. None of its edges may be written the other way round.
pub fn numbered(fitted: &Graph) -> Option<Vec<u8>> {
    let own = fitted.edges().filter(|&edge| fitted.edge_attribute(edge, marks::TIE).is_empty());
    let number = |(number, edge): (usize, EdgeId)| {
        let mut attributes = fitted.edge_attributes(edge);
        attributes.insert(NUMBER.as_bytes().into(), Value::plain(number.to_string().into_bytes()));
        (edge, Change::Restate { flip: false, attributes })
    };
    let edits = statement::edits(fitted, &own.enumerate().map(number).collect(), Vec::new())?;
    let line_end = line_end(fitted.source);
    let edits = edits.into_iter().map(|edit| marks::with_undo_comment(fitted.source, edit, line_end));
    Some(splice(fitted.source, 0..fitted.source.len(), edits.collect()))
}

/// The author's graph with the layout of `drawn`, which is dot's answer to `numbered`.
/// It also gets a `first` and a `last` statement.
pub fn transplant<'a>(given: &Graph<'a>, drawn: &Graph<'a>, [first, last]: [&str; 2]) -> Option<Vec<u8>> {
    let mut changes = Changes::new();
    for edge in drawn.edges() {
        let Ok(number) = drawn.edge_attribute(edge, NUMBER).text().parse::<usize>() else { continue };
        let own = given.edges().nth(number)?;
        let mut attributes = given.edge_attributes(own);
        attributes.extend(found(|key| drawn.edge_attribute(edge, key)));
        if !drawn.edge_attribute(edge, marks::STYLE).is_empty() {
            attributes.insert(b"style".into(), drawn.edge_attribute(edge, "style"));
        }
        changes.insert(own, Change::Restate { flip: false, attributes });
    }

    let at_end =
        |scope: ScopeId, text: Vec<u8>| Some(Edit::insert(given.scopes[scope].blocks.last()?.span.end() - 1, text));
    let of_scope = |scope| [b" graph [", &spelled(&found(|key| drawn.scope_attribute(scope, key)))[..], b"] "].concat();
    let clusters = drawn.subgraphs().filter(|&scope| drawn.is_cluster(scope));
    let clusters: HashMap<_, _> = clusters.map(|scope| (drawn.scope_name(scope), scope)).collect();
    let own = given.subgraphs().filter(|&scope| given.is_cluster(scope));
    let mut edits: Vec<_> =
        own.filter_map(|scope| at_end(scope, of_scope(*clusters.get(&given.scope_name(scope))?))).collect();

    let nodes: HashMap<_, _> = drawn.nodes().map(|node| (drawn.node_name(node), node)).collect();
    let mut closing = b"\n".to_vec();
    for own in given.nodes() {
        let node = *nodes.get(&given.node_name(own))?;
        let attributes = spelled(&found(|key| drawn.node_attribute(node, key)));
        closing.extend([given.spelling(own), b" [", &attributes, b"];\n"].concat());
    }
    closing.extend(of_scope(ScopeId::ROOT));
    if drawn.attribute("rankdir") != given.attribute("rankdir") {
        closing.extend([b"rankdir=", &drawn.attribute("rankdir").spelled()[..], b"; "].concat());
    }
    closing.extend(last.bytes());
    edits.push(Edit::insert(given.syntax.block.body, first.into()));
    edits.extend(at_end(ScopeId::ROOT, closing));
    let edits = statement::edits(given, &changes, edits).filter(|_| changes.len() == given.edge_count())?;
    Some(splice(given.source, given.range(), edits))
}

fn found<'a>(attribute: impl Fn(&str) -> Value<'a>) -> Attributes<'a> {
    let set = listed(&attribute(marks::SET), &attribute);
    let restyled = RESTYLED.into_iter().filter(|key| set.iter().any(|(listed, _)| listed == key));
    let values = FOUND.split(' ').chain(restyled).map(|key| (key.as_bytes().into(), attribute(key)));
    values.filter(|(_, value)| !value.is_empty()).collect()
}
