//! Rewrites the edge statements that name a changed edge, and no others.
//!
//! A chain is cut around a changed edge. A fan is split into single edges after its operands are declared.
//! Either way, nodes and edges are made in the same order, and under the same defaults, as before.

use super::splice::{Edit, splice};
use crate::dot::read::MAX_BYTES;
use crate::dot::read::graph::{Attributes, EdgeId, EdgeStatement, Graph, Key, MentionId, NodeId};
use crate::dot::read::syntax::{Compound, Kind, NodeRef, Operand};
use crate::dot::read::value::{Value, quote};
use std::collections::HashMap;

/// What becomes of an edge.
pub enum Change<'a> {
    Restate { flip: bool, attributes: Attributes<'a> },
    Remove,
}

pub type Changes<'a> = HashMap<EdgeId, Change<'a>>;

/// Stands for a statement that is gone: a `;` may follow, and it needs a statement before it.
pub const NOTHING: &[u8] = b"edge []";
/// A split fan repeats its attributes for each edge; this bounds what a small input can grow to.
const MAX_GROWTH: usize = 4 * MAX_BYTES;

/// The edits for the changed edges, with `inner` edits folded in where a rewritten statement holds
/// them. `None` if the statements would grow too large.
pub fn edits(graph: &Graph, changes: &Changes, mut inner: Vec<Edit>) -> Option<Vec<Edit>> {
    let mut edits: Vec<Edit> = Vec::new();
    let mut room = MAX_GROWTH;
    // Insertions at one place keep their order.
    inner.sort_by_key(|edit| edit.range.start);
    inner.reverse();
    // Statements are listed by their ends, so those inside an operand come just before it.
    for statement in &graph.edge_statements {
        let span = statement.compound.span;
        while let Some(edit) = inner.pop_if(|edit| edit.range.start < span.end()) {
            edits.push(edit);
        }
        if graph.mentions_in(statement).iter().any(|mention| changes.contains_key(&mention.edge)) {
            let nested = edits.split_off(edits.partition_point(|edit| edit.range.start < span.start()));
            let text = Writer { graph, changes }.statement(statement, nested, room)?;
            room = room.checked_sub(text.len())?;
            edits.push(Edit { range: span.range(), text });
        }
    }
    edits.extend(inner.into_iter().rev());
    Some(edits)
}

struct Writer<'g, 'a> {
    graph: &'g Graph<'a>,
    changes: &'g Changes<'a>,
}

/// One edge as it is to be written.
struct Spelled<'a> {
    ends: [&'a [u8]; 2],
    /// With their brackets.
    attributes: Vec<u8>,
}

impl<'a> Writer<'_, 'a> {
    fn statement(&self, statement: &EdgeStatement, nested: Vec<Edit>, room: usize) -> Option<Vec<u8>> {
        let compound = statement.compound;
        let mut parts = self.declarations(statement, nested);
        let mut size = 0;
        let mut edges = Vec::new();
        for edge in statement.mention_ids().filter_map(|mention| self.edge(mention)) {
            size += edge.ends[0].len() + edge.ends[1].len() + edge.attributes.len();
            if size > room {
                return None;
            }
            edges.push(edge);
        }
        let operator: &[u8] = if self.graph.syntax.directed { b" -> " } else { b" -- " };
        for chain in edges.chunk_by(|a, b| a.ends[1] == b.ends[0] && a.attributes == b.attributes) {
            let ends: Vec<_> = [chain[0].ends[0]].into_iter().chain(chain.iter().map(|edge| edge.ends[1])).collect();
            parts.push([&ends.join(operator)[..], &chain[0].attributes].concat());
        }
        if parts.is_empty() {
            parts.push(NOTHING.to_vec());
        }
        // Keep the new text from joining the tokens around it.
        let before = self.graph.source[compound.span.start() - 1];
        let gap: &[u8] = if before.is_ascii_whitespace() { b"" } else { b" " };
        Some([gap, &parts.join(b"; ".as_slice()), b" "].concat())
    }

    fn declarations(&self, statement: &EdgeStatement, nested: Vec<Edit>) -> Vec<Vec<u8>> {
        let source = self.graph.source;
        if let Some(ends) = self.start_of_chain(statement) {
            let edge = self.graph.mentions[statement.mentions.start].edge;
            let flip = matches!(self.changes.get(&edge), Some(Change::Restate { flip: true, .. }));
            let (tail, head) = self.graph.ends(edge);
            let made_here = |node: NodeId, end: &NodeRef| self.graph.nodes[node].name.span == end.name.span;
            let order_matters = flip && made_here(tail, ends[0]) && made_here(head, ends[1]);
            return if order_matters { vec![self.graph.spelling(tail).to_vec()] } else { Vec::new() };
        }
        let mut nested = nested.into_iter().peekable();
        let mut parts = Vec::new();
        for operand in &statement.compound.operands {
            match operand {
                Operand::Nodes(nodes) => parts.extend(nodes.iter().map(|node| source[node.name.span.range()].to_vec())),
                Operand::Subgraph(block) => {
                    let inside = std::iter::from_fn(|| nested.next_if(|edit| edit.range.start < block.span.end()));
                    parts.push(splice(source, block.span.range(), inside.collect()));
                }
            }
        }
        parts
    }

    /// The first two nodes of a chain of single nodes, if it keeps all its edges. Those then name every node in turn.
    fn start_of_chain(&self, statement: &EdgeStatement) -> Option<[&'a NodeRef; 2]> {
        let (mentions, operands) = (self.graph.mentions_in(statement), &statement.compound.operands);
        let one_node = |operand: &Operand| matches!(operand, Operand::Nodes(nodes) if nodes.len() == 1);
        let is_whole = operands.len() == mentions.len() + 1
            && !mentions.iter().any(|mention| matches!(self.changes.get(&mention.edge), Some(Change::Remove)));
        let [tail, head] = mentions.first()?.ends;
        (is_whole && operands.iter().all(one_node)).then_some([tail?, head?])
    }

    fn edge(&self, id: MentionId) -> Option<Spelled<'a>> {
        let graph = self.graph;
        let mention = &graph.mentions[id];
        let (tail, head) = graph.ends(mention.edge);
        let spell =
            |node, end: Option<&NodeRef>| end.map_or(graph.spelling(node), |end| &graph.source[end.span().range()]);
        let mut ends = [spell(tail, mention.ends[0]), spell(head, mention.ends[1])];
        let attributes = match self.changes.get(&mention.edge) {
            None => self.own_attributes(mention.compound, |_, _| true),
            Some(Change::Remove) => return None,
            Some(Change::Restate { flip, attributes }) => {
                if *flip {
                    ends.reverse();
                }
                self.restated(id, *flip, attributes)
            }
        };
        let list = attributes.join(b", ".as_slice());
        Some(Spelled { ends, attributes: if list.is_empty() { list } else { [b" [", &list[..], b"]"].concat() } })
    }

    /// Keeps the attributes that still hold. The edge's last mention sets those that do not follow
    /// from the defaults, the ports and what was kept.
    fn restated(&self, id: MentionId, flip: bool, wanted: &Attributes<'a>) -> Vec<Vec<u8>> {
        let graph = self.graph;
        let mention = &graph.mentions[id];
        let holds = |key: &Key, value: &Value| **key == *b"key" || wanted.get(&**key) == Some(value);
        let mut written = self.own_attributes(mention.compound, holds);
        if graph.edges[mention.edge].last != id {
            return written;
        }
        let mut reached = graph.defaults(graph.edges[mention.edge].origin, Kind::Edge);
        reached.shift_remove(b"key".as_slice());
        for earlier in graph.mentions_of(mention.edge).collect::<Vec<_>>().into_iter().rev() {
            let [tail, head] = earlier.ends;
            graph.apply_ports(if flip { [head, tail] } else { [tail, head] }, &mut reached);
            let own = earlier
                .compound
                .attributes
                .iter()
                .map(|own| (own.key.bytes(graph.source), own.value.value(graph.source)));
            reached.extend(own.filter(|(key, value)| wanted.get(&**key) == Some(value)));
        }
        let nothing = Value::default();
        let cancelled = reached.keys().filter(|key| !wanted.contains_key(*key)).map(|key| (key, &nothing));
        for (key, value) in wanted.iter().chain(cancelled) {
            if reached.get(key).unwrap_or(&nothing) != value {
                written.push([quote(key), b"=".to_vec(), value.spelled()].concat());
            }
        }
        written
    }

    fn own_attributes(&self, compound: &Compound, keep: impl Fn(&Key, &Value) -> bool) -> Vec<Vec<u8>> {
        let source = self.graph.source;
        let kept = compound.attributes.iter().filter(|own| keep(&own.key.bytes(source), &own.value.value(source)));
        kept.map(|own| source[own.span().range()].to_vec()).collect()
    }
}
