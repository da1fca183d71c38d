//! The statements that qlayer adds at the end of a graph: attributes, layers and ties.

use super::graph::{Graph, NodeId, Origin, ScopeId};
use super::marks;
use super::syntax::Kind;
use dot_writer::{Attributes, DotWriter, Scope};

/// An invisible edge that keeps `lower` at least `span` layers below `upper`.
pub struct Tie {
    pub upper: NodeId,
    pub lower: NodeId,
    pub span: u32,
    /// Start from a new invisible node beside `upper`, since a direct edge would merge with another.
    pub detour: bool,
}

/// Defaults that would give a tie a size, a direction or a warning.
const UNWANTED_ON_TIES: [&str; 12] = [
    "label",
    "xlabel",
    "headlabel",
    "taillabel",
    "constraint",
    "minlen",
    "headport",
    "tailport",
    "lhead",
    "ltail",
    "samehead",
    "sametail",
];

/// Stands for a newline inside a name while lines are joined. No Latin-1 character is this one.
const NEWLINE_IN_NAME: char = '\u{2424}';

/// One statement a line. `layers` are pairs of a number and the nodes on that layer.
pub fn statements(
    graph: &Graph,
    added: &[(&str, String)],
    layers: &[(u32, Vec<NodeId>)],
    ties: &[Tie],
    line_end: &str,
) -> Vec<u8> {
    let mut lines = Vec::new();
    let mut line = |write: &dyn Fn(&mut Scope)| lines.push(one_line(graph.syntax.directed, write));
    let helper = unused_prefix(graph, ties);
    for (number, nodes) in layers {
        line(&|scope| {
            let mut layer = scope.subgraph();
            layer.set("rank", "same", false).set(marks::RANK, &number.to_string(), false);
            if !graph.attribute("cluster").is_empty() {
                layer.set("cluster", "false", false);
            }
            nodes.iter().for_each(|&node| drop(layer.node_named(name(graph, node))));
            for tie in ties.iter().filter(|tie| tie.detour && nodes.binary_search(&tie.upper).is_ok()) {
                let mut node = layer.node_named(format!("{helper}{}", tie.upper.index()));
                node.set("shape", "point", false)
                    .set("style", "invis", false)
                    .set("label", "", true)
                    .set("xlabel", "", true);
                node.set("width", "0", false).set("height", "0", false).set(marks::TIE, "true", false);
            }
        });
    }
    let inherited = |key: &&str| !graph.default(Origin::end_of(ScopeId::ROOT), Kind::Edge, key.as_bytes()).is_empty();
    let unwanted: Vec<&str> = UNWANTED_ON_TIES.into_iter().filter(inherited).collect();
    for tie in ties {
        line(&|scope| {
            let upper = if tie.detour { format!("{helper}{}", tie.upper.index()) } else { name(graph, tie.upper) };
            let mut edge = scope.edge(upper, name(graph, tie.lower)).attributes();
            edge.set("style", "invis", false).set("weight", "0", false);
            for key in &unwanted {
                edge.set(key, "", true);
            }
            if tie.span > 1 {
                edge.set("minlen", &tie.span.to_string(), false);
            }
            edge.set(marks::TIE, "true", false);
        });
    }
    // Last, so that no subgraph inherits them.
    if !added.is_empty() {
        line(&|scope| {
            let list: Vec<String> = added.iter().map(|(key, value)| format!("{key}={value}")).collect();
            for (key, value) in added {
                scope.set(key, value, !super::lexer::is_bare(value.as_bytes()));
            }
            scope.set(marks::ADDED, &list.join(" "), true);
        });
    }
    let text: String = lines.iter().map(|line| format!("  {line}{line_end}")).collect();
    text.chars().map(|c| if c == NEWLINE_IN_NAME { b'\n' } else { c as u8 }).collect()
}

/// dot-writer takes strings and names are bytes, so each byte travels as one character.
fn name(graph: &Graph, node: NodeId) -> String {
    graph.spelling(node).iter().map(|&byte| if byte == b'\n' { NEWLINE_IN_NAME } else { char::from(byte) }).collect()
}

/// dot-writer writes whole graphs over many lines; this keeps what is between the braces.
fn one_line(directed: bool, write: &dyn Fn(&mut Scope)) -> String {
    let mut bytes = Vec::new();
    {
        let mut writer = DotWriter::from(&mut bytes);
        write(&mut if directed { writer.digraph() } else { writer.graph() });
    }
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = text.split_terminator('\n').map(|line| line.trim_start_matches(' ')).collect();
    lines[1..lines.len() - 1].join(" ")
}

/// A prefix for new nodes that none of the user's names has.
fn unused_prefix(graph: &Graph, ties: &[Tie]) -> String {
    let mut prefix = String::from("qlayer_tie_");
    if ties.iter().any(|tie| tie.detour) {
        for name in graph.nodes().map(|node| graph.node_name(node)) {
            while name.starts_with(&prefix) {
                prefix.push('_');
            }
        }
    }
    prefix
}
