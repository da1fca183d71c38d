//! Turned edges in what dot draws: pointing them out in a picture, and turning their routes back in a layout.

use super::flip::{get, set};
use super::marks;
use super::splice::splice;
use super::statement::{self, Change, Changes};
use crate::dot::read::graph::{Attributes, EdgeId, Graph};
use crate::text::line_end;

/// A turned edge's `comment` is this, the name of the node that dot takes for its tail, this again, and the author's comment.
pub const TURNED: &str = "[qlayer_turned]";

/// What a layout has for each end of an edge.
const AT_ENDS: [[&str; 2]; 3] = [["tail_lp", "head_lp"], ["_tdraw_", "_hdraw_"], ["_tldraw_", "_hldraw_"]];

/// The whole source, with such a comment on each turned edge of the graph. `None` if that would be too large.
pub fn with_turned_edges_named(graph: &Graph) -> Option<Vec<u8>> {
    with_turned_edges_changed(graph, |edge, attributes| {
        let tail = graph.nodes[graph.ends(edge).0].name.bytes(graph.source);
        let comment = [TURNED.as_bytes(), &tail, TURNED.as_bytes(), &get(attributes, "comment").bytes].concat();
        set(attributes, "comment", comment);
        Some(())
    })
}

/// `drawn` is dot's `-Tdot` or `-Txdot`. Each route in the result runs from the author's tail to the author's head, as
/// `transplant` needs it. `None` if a route cannot be read.
pub fn with_routes_turned_back(drawn: &Graph) -> Option<Vec<u8>> {
    with_turned_edges_changed(drawn, |_, attributes| {
        for [tail, head] in AT_ENDS {
            let [at_tail, at_head] = [tail, head].map(|key| get(attributes, key));
            attributes.extend([(tail.as_bytes().into(), at_head), (head.as_bytes().into(), at_tail)]);
        }
        set(attributes, "pos", reversed_spline(&get(attributes, "pos").text()));
        set(attributes, "_draw_", reversed_curves(&get(attributes, "_draw_").text())?);
        Some(())
    })
}

fn with_turned_edges_changed<'a>(
    graph: &Graph<'a>,
    change: impl Fn(EdgeId, &mut Attributes<'a>) -> Option<()>,
) -> Option<Vec<u8>> {
    let mut changes = Changes::new();
    for edge in graph.edges().filter(|&edge| !graph.edge_attribute(edge, marks::REVERSED).is_empty()) {
        let mut attributes = graph.edge_attributes(edge);
        change(edge, &mut attributes)?;
        changes.insert(edge, Change::Restate { flip: false, attributes });
    }
    let edits = statement::edits(graph, &changes, Vec::new())?;
    // The comment keeps the line numbers of dot's messages.
    let line_end = line_end(graph.source);
    let edits = edits.into_iter().map(|edit| marks::with_undo_comment(graph.source, edit, line_end));
    Some(splice(graph.source, 0..graph.source.len(), edits.collect()))
}

/// A `pos` is the tip of the arrow at the start, if any, that at the end, and then the control points.
fn reversed_spline(pos: &str) -> String {
    let tip = |from: &str, to: &str| {
        Some(format!("{to}{}", pos.split_whitespace().find_map(|word| word.strip_prefix(from))?))
    };
    let points = pos.split_whitespace().filter(|word| !word.starts_with(['s', 'e'])).rev().map(String::from);
    tip("e,", "s,").into_iter().chain(tip("s,", "e,")).chain(points).collect::<Vec<_>>().join(" ")
}

/// An edge's `_draw_` is a list of xdot operations: a letter, a count, and so many points or bytes.
fn reversed_curves(mut rest: &str) -> Option<String> {
    fn word<'a>(rest: &mut &'a str) -> Option<&'a str> {
        let (word, after) = rest.trim_start().split_once(' ')?;
        *rest = after;
        Some(word)
    }
    let mut reversed = String::new();
    while let Some(operation) = word(&mut rest) {
        let count: usize = word(&mut rest)?.parse().ok()?;
        reversed += &format!("{operation} {count} ");
        if ["c", "C", "S"].contains(&operation) {
            // A dash comes before the bytes.
            let (text, after) = rest.split_at_checked(count + 1)?;
            reversed += &format!("{text} ");
            rest = after;
        } else {
            let points = (0..count).map(|_| Some(format!("{} {} ", word(&mut rest)?, word(&mut rest)?)));
            reversed.extend(points.collect::<Option<Vec<_>>>()?.into_iter().rev());
        }
    }
    Some(reversed)
}
