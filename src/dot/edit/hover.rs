//! The text that an SVG viewer shows over a turned edge. Without a `tooltip` it would name the ends the wrong way round.

use super::flip::get;
use crate::dot::read::graph::{Attributes, EdgeId, Graph, NodeId};

/// The tooltips that the edge lacks, so that its line or a label shows its name. With a link and no tooltip, dot shows
/// the label instead.
pub fn missing_tooltips(attributes: &Attributes) -> Vec<&'static str> {
    let has = |keys: &[&str]| keys.iter().any(|key| !get(attributes, key).is_empty());
    let is_linked = |part: &str| has(&["URL", "href", &format!("{part}URL"), &format!("{part}href")]);
    let parts = [
        ("tooltip", !(has(&["edgetooltip"]) || has(&["label"]) && is_linked("edge"))),
        ("labeltooltip", if has(&["label"]) { !is_linked("label") } else { has(&["xlabel"]) }),
        ("headtooltip", has(&["headlabel"]) && !is_linked("head")),
        ("tailtooltip", has(&["taillabel"]) && !is_linked("tail")),
    ];
    let is_drawn = !get(attributes, "style").has_style("invis");
    parts.into_iter().filter(|&(key, shows_name)| is_drawn && shows_name && !has(&[key])).map(|(key, _)| key).collect()
}

pub fn name(graph: &Graph, (tail, head): (NodeId, NodeId)) -> Vec<u8> {
    let [tail, head] = [tail, head].map(|node| graph.nodes[node].name.bytes(graph.source));
    [&tail[..], if graph.syntax.directed { b"->" } else { b"--" }, &head].concat()
}

/// Whether a tooltip can repeat the edge's name. dot drops a backslash from it, even one written as an entity, unless
/// that breaks the line. It also warns of bytes that are not in the graph's `charset`.
pub fn can_name(graph: &Graph, edge: EdgeId) -> bool {
    let name = name(graph, graph.ends(edge));
    let text = graph.decode(&name);
    text.split('\\').skip(1).all(|rest| rest.starts_with(['n', 'l', 'r']))
        && !text.contains("&#")
        && graph.encode(&text) == Some(name)
}
