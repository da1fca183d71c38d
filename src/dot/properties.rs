//! What must hold of the reader and the rewriter for any bytes. The tests and the fuzz target share it.

use super::edit::flip::{flipped, get, set};
use super::edit::restyle::Restyling;
use super::edit::splice::{Edit, splice};
use super::read::graph::{Attributes, Graph};
use super::read::lexer::COMMENT_START;
use super::{Compress, Plan, decode, marks, parse, resolve, rewrite, undo};
use std::collections::BTreeMap;

type Facts = BTreeMap<Vec<u8>, Vec<u8>>;

/// Nodes and edges in the order of their making.
#[derive(Debug, PartialEq)]
struct Meaning {
    nodes: Vec<(String, [Vec<u8>; 2])>,
    edges: Vec<(String, String, Facts)>,
    cluster_colours: Vec<Vec<u8>>,
}

/// Writes an arbitrary layering into every graph, and panics unless the result is DOT, says the
/// same, and can be undone both by its comments and without them.
pub fn check(input: &[u8]) {
    let Ok(decoded) = decode(input) else { return };
    let is_dot = parse(&decoded).is_ok();
    let Ok(source) = undo(decoded) else { return };
    let Ok(file) = parse(&source) else {
        // Only a forged undo comment may turn DOT into something else.
        assert!(!is_dot || contains(input, COMMENT_START));
        return;
    };
    let Ok(graphs) = resolve(&source, &file) else { return };
    if contains(&source, "qlayer") || graphs.iter().any(|graph| graph.edge_count() > 2000) {
        return;
    }
    let mut state = input.iter().fold(1u32, |state, &byte| state.wrapping_mul(31).wrapping_add(byte.into()));
    let mut next = |below: u32| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 16) % below
    };
    let mut restylings = Vec::new();
    let edit = |graph: &Graph| {
        let restyled_in_three = 1 + next(3);
        let compress = (next(3) == 0).then_some(Compress { size: Some((5.0, 4.0)), fence: Some(0.0) });
        let values = || vec![("color", b"a \"new\" one".into()), ("margin", b"0.1,0".into())];
        let clusters = graph.subgraphs().filter(|&scope| graph.is_cluster(scope));
        let plan = Plan {
            layers: graph.nodes().map(|_| 1 + next(4)).collect(),
            mark_reversed: next(4) == 0,
            compress,
            slack: graph.edges().filter(|_| next(2) == 0).collect(),
            enclose: next(2) == 0,
            attributes: Vec::from_iter((next(4) == 0).then(|| ("rankdir", "LR".into()))),
            restyling: Restyling {
                nodes: graph.nodes().filter(|_| next(3) < restyled_in_three).map(|node| (node, values())).collect(),
                edges: graph.edges().filter(|_| next(3) == 0).map(|edge| (edge, values())).collect(),
                clusters: clusters.filter(|_| next(2) == 0).map(|scope| (scope, values())).collect(),
                all_edges: Vec::from_iter((!contains(&source, "arrowsize")).then(|| ("arrowsize", b"0.7".into()))),
            },
            ..Default::default()
        };
        restylings.push(plan.restyling.clone());
        Edit { range: graph.range(), text: rewrite(graph, &plan).expect("a small graph is rewritten") }
    };
    let output = splice(&source, 0..source.len(), graphs.iter().map(edit).collect());
    let shown = String::from_utf8_lossy(&output);

    assert_eq!(undo(output.as_slice().into()).expect("the output is DOT"), source, "in {shown}");
    let written = parse(&output).expect("the output is DOT");
    let pairs = graphs.iter().zip(resolve(&output, &written).expect("a small graph stays small"));
    for ((given, written), restyling) in pairs.zip(restylings) {
        let own = written.nodes().filter(|&node| written.node_attribute(node, marks::TIE).is_empty());
        for (node, same) in given.nodes().zip(own) {
            for key in ["color", "margin"] {
                let new = restyling.nodes.get(&node).and_then(|values| values.iter().find(|value| value.0 == key));
                let wanted = new.map_or_else(|| given.node_attribute(node, key).bytes, |value| value.1.clone().into());
                assert_eq!(written.node_attribute(same, key).bytes, wanted, "in {shown}");
            }
        }
    }
    let comments = &written.mark_comments;
    let bare = splice(
        &output,
        0..output.len(),
        comments.iter().map(|comment| Edit { range: comment.range(), text: b" ".into() }).collect(),
    );
    let restored = undo(bare.into()).expect("the output is DOT without its comments");
    let restored_file =
        parse(&restored).unwrap_or_else(|error| panic!("{error} in {}", String::from_utf8_lossy(&restored)));
    let restored_graphs = resolve(&restored, &restored_file).expect("undoing adds no edges");
    assert_eq!(
        restored_graphs.iter().map(meaning).collect::<Vec<_>>(),
        graphs.iter().map(meaning).collect::<Vec<_>>(),
        "in {shown}"
    );
}

fn contains(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

fn meaning(graph: &Graph) -> Meaning {
    let node =
        |node| (graph.node_name(node), ["color", "margin"].map(|key| graph.node_attribute(node, key).bytes.into()));
    let edge = |edge| {
        let (tail, head) = graph.ends(edge);
        (graph.node_name(tail), graph.node_name(head), facts(graph.edge_attributes(edge), graph))
    };
    let is_authors = |&scope: &_| graph.scope_name(scope).is_some_and(|name| name.starts_with("cluster"));
    let colours = graph.subgraphs().filter(is_authors).map(|scope| graph.scope_attribute(scope, "color").bytes.into());
    Meaning {
        nodes: graph.nodes().map(node).collect(),
        edges: graph.edges().map(edge).collect(),
        cluster_colours: colours.collect(),
    }
}

/// An edge's attributes, in the spelling that two flips leave them in.
fn facts(mut attributes: Attributes, graph: &Graph) -> Facts {
    if get(&attributes, "constraint").boolean() == Some(true) {
        set(&mut attributes, "constraint", "");
    }
    let directed = graph.syntax.directed;
    let attributes = flipped(&attributes, directed).and_then(|once| flipped(&once, directed)).unwrap_or(attributes);
    attributes
        .into_iter()
        .filter(|(_, value)| !value.is_empty())
        .map(|(key, value)| (key.into(), value.bytes.into()))
        .collect()
}
