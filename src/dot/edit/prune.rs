//! A graph without some of its edges and nodes. The rest is made in the same order, and under the same defaults.

use super::splice::{Edit, splice};
use super::statement::{self, Change};
use crate::dot::read::graph::{EdgeId, Graph, NodeId};
use crate::dot::read::parser::parse;
use crate::dot::read::syntax::{Block, NodeRef, Operand, Statement};

/// The `edges` include all those at the `nodes`. `None` if the text would grow too large.
pub fn pruned(graph: &Graph, edges: &[EdgeId], nodes: &[NodeId]) -> Option<Vec<u8>> {
    let changes = edges.iter().map(|&edge| (edge, Change::Remove)).collect();
    // This leaves each end of a removed edge in a statement of its own.
    let text = splice(graph.source, graph.range(), statement::edits(graph, &changes, Vec::new())?);
    let names: Vec<_> = nodes.iter().map(|&node| graph.nodes[node].name.bytes(graph.source)).collect();
    let mut edits = Vec::new();
    let stays = |node: &NodeRef| !names.contains(&node.name.bytes(&text));
    without_nodes(&text, &parse(&text).ok()?.graphs.first()?.block, &stays, &mut edits);
    Some(splice(&text, 0..text.len(), edits))
}

fn without_nodes(text: &[u8], block: &Block, stays: &impl Fn(&NodeRef) -> bool, edits: &mut Vec<Edit>) {
    for statement in &block.statements {
        let Statement::Compound(compound) = statement else { continue };
        for operand in &compound.operands {
            match operand {
                Operand::Subgraph(inner) => without_nodes(text, inner, stays, edits),
                Operand::Nodes(nodes) if compound.operands.len() == 1 && !nodes.iter().all(stays) => {
                    let kept = nodes.iter().filter(|node| stays(node)).map(|node| &text[node.span().range()]);
                    let (kept, list) = (Vec::from_iter(kept), nodes[0].span().to(nodes[nodes.len() - 1].span()));
                    let (span, new) = match kept.is_empty() {
                        true => (compound.span, statement::NOTHING.to_vec()),
                        false => (list, kept.join(b", ".as_slice())),
                    };
                    edits.push(Edit { range: span.range(), text: [b" ", &new[..], b" "].concat() });
                }
                Operand::Nodes(_) => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::pruned;
    use crate::dot::{Graph, parse, resolve};

    /// The nodes with their colours, and then the edges.
    fn summary(graph: &Graph) -> String {
        let nodes = graph.nodes().map(|node| graph.node_name(node) + &graph.node_attribute(node, "color").text());
        let edges =
            graph.edges().map(|edge| <[_; 2]>::from(graph.ends(edge)).map(|end| graph.node_name(end)).join(">"));
        nodes.chain(edges).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_node_goes_wherever_it_is_named_and_the_others_stay_as_they_were() {
        for (body, left) in [
            ("a -> b; a -> x", "a b a>b"),
            ("c -> a -> x; a -> b", "c a b c>a a>b"),
            ("a -> { b x c }", "a b c a>b a>c"),
            ("x, b [color=1]; a -> x:p, b", "b1 a a>b"),
            ("node [color=1] a->\"x\"[color=2]x[color=3]b; subgraph cluster { x }", "a1 b1"),
            ("{ rank=same; b, <x>, c } a -> x", "b c a"),
        ] {
            let source = format!("digraph {{ {body} }}").into_bytes();
            let file = parse(&source).unwrap();
            let graph = &resolve(&source, &file).unwrap()[0];
            let x = graph.nodes().find(|&node| graph.node_name(node) == "x").unwrap();
            let edges: Vec<_> = graph.edges().filter(|&edge| graph.ends(edge).1 == x).collect();
            let text = pruned(graph, &edges, &[x]).unwrap();
            assert_eq!(summary(&resolve(&text, &parse(&text).unwrap()).unwrap()[0]), left, "{body}");
        }
    }
}
