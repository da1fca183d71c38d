//! Which upward edges can be written the other way round without any change to the picture.

use super::flip::{flipped, get};
use super::hover;
use crate::dot::read::graph::{Attributes, EdgeId, EdgeStatement, Graph, NodeId, PORT_KEYS};
use std::collections::{HashMap, HashSet};

/// dot takes a share of a line below this for none.
const LEAST_SHARE: f64 = 1e-4;

/// Those of the `wanted` edges that can be turned, each with its new attributes.
pub fn turned<'a>(graph: &Graph<'a>, wanted: impl Iterator<Item = EdgeId>) -> HashMap<EdgeId, Attributes<'a>> {
    let strict = graph.syntax.strict;
    // In a strict graph a key decides which statements are dropped, and that depends on direction.
    let keyed = |statement: &EdgeStatement| graph.find(&statement.compound.attributes, "key").is_some();
    // `concentrate` merges edges that are written in the same direction.
    if graph.attribute("concentrate").boolean() == Some(true) || strict && graph.edge_statements.iter().any(keyed) {
        return HashMap::new();
    }
    let named = graph.edges().map(|edge| (graph.ends(edge), graph.key(edge)));
    let taken: HashSet<_> = named.filter(|(_, key)| strict || key.is_some()).collect();
    let turn = |edge| {
        let ((tail, head), attributes) = (graph.ends(edge), graph.edge_attributes(edge));
        let would_merge = taken.contains(&((head, tail), graph.key(edge)));
        let is_safe = !would_merge
            && !tooltip_names_an_end(&attributes)
            && (hover::can_name(graph, edge) || !hover::shows_name(&attributes))
            && !names_ports(&attributes)
            && colours_reverse(&attributes);
        Some((edge, flipped(&attributes, graph.syntax.directed).filter(|_| is_safe)?))
    };
    let mut turned = wanted.filter_map(turn).collect();
    keep_groups_whole(graph, &mut turned);
    turned
}

/// dot decodes a tooltip's entities and takes one backslash off before it expands `\T`, so no spelling of
/// the other end is right for certain.
fn tooltip_names_an_end(attributes: &Attributes) -> bool {
    attributes.iter().filter(|(key, _)| key.ends_with(b"tooltip")).any(|(_, tooltip)| {
        let text = tooltip.text();
        let escapes = |&before: &char| ['T', 'H', 'E'].iter().any(|end| text.contains(&format!("{before}{end}")));
        escapes(&'\\') || text.contains("&#") && escapes(&';')
    })
}

/// Whether `\E` may have ports in it, which dot puts into a link, but not into a label or for an edge in a group.
fn names_ports(attributes: &Attributes) -> bool {
    PORT_KEYS.iter().any(|key| !get(attributes, key).is_empty())
        && attributes.values().any(|value| value.text().contains("\\E"))
}

/// Whether a list of colours gives the same line and arrows when it is read backwards.
fn colours_reverse(attributes: &Attributes) -> bool {
    let list = get(attributes, "color").text().into_owned();
    if !list.contains(':') {
        return true;
    }
    if !list.contains(';') {
        // A tapered edge shows only the first colour.
        return !list.split(':').any(str::is_empty) && !get(attributes, "style").has_style("tapered");
    }
    // Once the shares make up the line, dot drops the colours that follow.
    let share = |colour: &str| colour.split_once(';').and_then(|(_, share)| share.parse().ok()).unwrap_or(0.0);
    let shares: Vec<f64> = list.split(':').map(share).collect();
    let is_full = shares.iter().sum::<f64>() > 1.0 - LEAST_SHARE;
    !list.split(':').any(|colour| colour.is_empty() || colour.starts_with(';'))
        && shares.iter().all(|&share| share >= LEAST_SHARE || share == 0.0 && !is_full)
}

/// dot keeps a node's `samehead` and `sametail` groups apart, even if they have one name. Turning moves
/// an edge from the one to the other, so all edges of that name at that node turn, or none.
fn keep_groups_whole(graph: &Graph, turned: &mut HashMap<EdgeId, Attributes>) {
    let groups_of = |edge| {
        let (tail, head) = graph.ends(edge);
        let ends = [(tail, "sametail"), (head, "samehead")].into_iter().filter(move |_| tail != head);
        ends.map(move |(node, key)| (node, graph.edge_attribute(edge, key).bytes)).filter(|(_, name)| !name.is_empty())
    };
    if !turned.keys().any(|&edge| groups_of(edge).next().is_some()) {
        return;
    }
    let mut groups = HashMap::<(NodeId, _), Vec<EdgeId>>::new();
    graph.edges().for_each(|edge| groups_of(edge).for_each(|group| groups.entry(group).or_default().push(edge)));
    let mut staying: Vec<_> = graph.edges().filter(|edge| !turned.contains_key(edge)).collect();
    while let Some(edge) = staying.pop() {
        let fellows = groups_of(edge).filter_map(|group| groups.remove(&group)).flatten();
        staying.extend(fellows.filter(|fellow| turned.remove(fellow).is_some()));
    }
}
