//! The text that an SVG viewer shows over a turned edge. Without a `tooltip` it would name the ends the wrong way round.

use super::flip::get;
use crate::dot::read::graph::{Attributes, EdgeId, Graph, NodeId};

/// Whether the edge's line shows its name. With a link and no tooltip, dot shows the label instead.
pub fn shows_name(attributes: &Attributes) -> bool {
    let has = |keys: &[&str]| keys.iter().any(|key| !get(attributes, key).is_empty());
    let shows_label = has(&["label"]) && has(&["URL", "href", "edgeURL", "edgehref"]);
    !(has(&["tooltip", "edgetooltip"]) || shows_label || get(attributes, "style").has_style("invis"))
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
