//! The reader against Graphviz's own and against `dot-parser`, and the round trip of the rewriter.

#[path = "../../tests/command/grammar.rs"]
mod grammar;

use super::{Graph, parse, properties, resolve};
use crate::graphviz::Program;
use serde_json::Value;
use std::collections::BTreeSet;

const NODE_KEYS: [&str; 2] = ["color", "shape"];
const EDGE_KEYS: [&str; 9] =
    ["color", "dir", "arrowhead", "arrowtail", "tooltip", "tailport", "headport", "minlen", "style"];

/// Nodes in order, edges as a multiset, and the named subgraphs with their members and one attribute.
#[derive(Debug, PartialEq)]
struct Resolved {
    nodes: Vec<Vec<String>>,
    edges: Vec<Vec<String>>,
    subgraphs: Vec<Vec<String>>,
}

impl Resolved {
    fn new(nodes: Vec<Vec<String>>, mut edges: Vec<Vec<String>>, mut subgraphs: Vec<Vec<String>>) -> Self {
        edges.sort();
        subgraphs.sort();
        Self { nodes, edges, subgraphs }
    }
}

fn by_qlayer(graph: &Graph) -> Resolved {
    let name = |node| graph.node_name(node);
    let node = |node| {
        [name(node)].into_iter().chain(NODE_KEYS.map(|key| graph.node_attribute(node, key).text().into())).collect()
    };
    let edge = |edge| {
        let (tail, head) = graph.ends(edge);
        [name(tail), name(head)]
            .into_iter()
            .chain(EDGE_KEYS.map(|key| graph.edge_attribute(edge, key).text().into()))
            .collect()
    };
    let subgraph = |scope| {
        let own = [graph.scope_name(scope)?, graph.scope_attribute(scope, "fontcolor").text().into()];
        Some(own.into_iter().chain(graph.members(scope).into_iter().map(name)).collect())
    };
    Resolved::new(
        graph.nodes().map(node).collect(),
        graph.edges().map(edge).collect(),
        graph.subgraphs().filter_map(subgraph).collect(),
    )
}

fn by_graphviz(source: &str) -> Option<Resolved> {
    let finished = Program("dot".into()).run(&["-Tdot_json"], source.as_ref(), None).expect("the tests need dot");
    assert!(finished.status.success(), "dot refuses {source}");
    // The JSON writer mixes up subgraphs of one name, and says so.
    if String::from_utf8_lossy(&finished.stderr).contains("Duplicate cluster name") {
        return None;
    }
    let json: Value = serde_json::from_slice(&finished.stdout).unwrap();
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let text = |object: &Value, key: &str| object[key].as_str().unwrap_or_default().to_owned();
    let objects = list(&json["objects"]);
    let name = |id: &Value| text(&objects[id.as_u64().unwrap() as usize], "name");
    let (subgraphs, nodes) = objects.split_at(json["_subgraph_cnt"].as_u64().unwrap() as usize);
    let node = |node: &Value| [text(node, "name")].into_iter().chain(NODE_KEYS.map(|key| text(node, key))).collect();
    let edge = |edge: &Value| {
        [name(&edge["tail"]), name(&edge["head"])].into_iter().chain(EDGE_KEYS.map(|key| text(edge, key))).collect()
    };
    let subgraph = |own: &Value| {
        [text(own, "name"), text(own, "fontcolor")].into_iter().chain(list(&own["nodes"]).iter().map(name)).collect()
    };
    let named = subgraphs.iter().filter(|subgraph| !text(subgraph, "name").starts_with('%'));
    Some(Resolved::new(
        nodes.iter().map(node).collect(),
        list(&json["edges"]).iter().map(edge).collect(),
        named.map(subgraph).collect(),
    ))
}

fn with_graph<T>(source: &str, look: impl FnOnce(&Graph) -> T) -> T {
    let file = parse(source.as_bytes()).unwrap_or_else(|error| panic!("{error} in {source}"));
    look(&resolve(source.as_bytes(), &file).unwrap()[0])
}

#[test]
fn random_graphs_resolve_as_in_graphviz() {
    let mut compared = 0;
    for source in (0..400).map(grammar::random_graph) {
        if let Some(expected) = by_graphviz(&source) {
            assert_eq!(with_graph(&source, by_qlayer), expected, "in {source}");
            compared += 1;
        }
    }
    assert!(compared > 300);
}

#[test]
fn odd_spellings_resolve_as_in_graphviz() {
    for source in [
        "digraph { 1a -> 2.3.4 -> -.5 }",
        "graph{a--b---1}",
        "digraph { node m = [shape=box] a; {b c} [color=red] }",
        "digraph { a # a comment in mid-line\n -> b }/* never closed",
        "digraph { a:p:n -> b:\"q\":s [headport=w] }",
        "\u{feff} digraph { <a> + \"b\" -> ab }",
        "strict graph { a:n -- b:s; b:e -- a [color=red] }",
        "digraph { subgraph s { node [color=red] } node [shape=box] subgraph s { a } -> subgraph s { b } }",
    ] {
        assert_eq!(Some(with_graph(source, by_qlayer)), by_graphviz(source), "in {source}");
    }
}

#[test]
fn dot_parser_reads_the_same_edges_before_and_after() {
    let second_reading = |source: &str| {
        let ast = dot_parser::ast::Graph::try_from(source).unwrap_or_else(|error| panic!("{error} in {source}"));
        let graph = dot_parser::canonical::Graph::from(ast);
        graph.edges.set.into_iter().map(|edge| (edge.from, edge.to)).collect::<BTreeSet<_>>()
    };
    let first_reading = |graph: &Graph| {
        graph
            .edges()
            .map(|edge| graph.ends(edge))
            .map(|(tail, head)| (graph.node_name(tail), graph.node_name(head)))
            .collect()
    };
    for source in (0..200).map(grammar::plain_graph) {
        let plan = |graph: &Graph| super::Plan {
            layers: graph.nodes().map(|node| node.index() as u32 % 3 + 1).collect(),
            ..Default::default()
        };
        let output =
            String::from_utf8(with_graph(&source, |graph| super::rewrite(graph, &plan(graph))).unwrap()).unwrap();
        for text in [source, output] {
            assert_eq!(second_reading(&text), with_graph(&text, first_reading), "in {text}");
        }
    }
}

#[test]
fn any_layering_is_written_and_undone() {
    for seed in 0..3000 {
        properties::check(grammar::random_graph(seed).replace("qlayer", "other").as_bytes());
    }
}

#[test]
fn what_the_fuzzer_found_stays_fixed() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/fuzzed")).unwrap();
    let checked = folder.map(|file| properties::check(&std::fs::read(file.unwrap().path()).unwrap())).count();
    assert!(checked > 0);
}
