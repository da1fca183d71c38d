//! A tighter picture breaks nothing that was whole in dot's own.

use crate::picture::{Picture, assert_faithful, numbers, text};
use crate::run::{qlayer, run};
use serde_json::Value;
use std::process::Command;

fn fan(defaults: &str, leaves: usize) -> String {
    let edges = (1..=leaves).map(|leaf| format!("root -> \"task {leaf}\";"));
    format!("digraph {{ {defaults} {} }}", String::from_iter(edges))
}

#[test]
fn a_fixed_size_stays_however_it_is_spelled() {
    for (fixed, flags) in [("shape", ""), ("shape", "--restyle"), ("true", "--restyle"), ("yes", "")] {
        let graph = fan(&format!("node [shape=box, fixedsize={fixed}, height=0.6]"), 12);
        let done = qlayer(&format!("--ratio 16:9 {flags}"), &graph).ok();
        let [before, after] = [graph.as_bytes(), &done.stdout].map(Picture::parsed);
        assert!(done.number("zoom") > 1.1);
        for key in ["width", "height", "margin"] {
            assert_eq!(text(after.node("task 3"), key), text(before.node("task 3"), key), "{fixed} {flags}");
        }
    }
}

/// The nodes whose first or last line of text begins outside their polygon.
fn overflowing(source: &[u8]) -> usize {
    let json: Value = serde_json::from_slice(&run(Command::new("dot").arg("-Tjson"), source).ok().stdout).unwrap();
    let operations = |node: &Value, key: &str, op: &str| -> Vec<Value> {
        node[key].as_array().into_iter().flatten().filter(|one| one["op"] == op).cloned().collect()
    };
    let point = |pair: &Value| (pair[0].as_f64().unwrap(), pair[1].as_f64().unwrap());
    let overflows = |node: &&Value| {
        let Some(polygon) = operations(node, "_draw_", "p").pop() else { return false };
        let corners: Vec<_> = polygon["points"].as_array().unwrap().iter().map(point).collect();
        let is_inside = |(x, y): (f64, f64)| {
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            let turns: Vec<_> = sides.map(|(a, b)| (b.0 - a.0) * (y - a.1) > (b.1 - a.1) * (x - a.0)).collect();
            turns.iter().all(|&turn| turn == turns[0])
        };
        let starts = operations(node, "_ldraw_", "T").into_iter().map(|line| point(&line["pt"]));
        starts.flat_map(|(x, y)| [(x + 1.0, y), (x + 1.0, y + 9.0)]).any(|corner| !is_inside(corner))
    };
    json["objects"].as_array().unwrap().iter().filter(overflows).count()
}

#[test]
fn justified_text_stays_inside_its_outline() {
    for (shape, flags) in [("hexagon", ""), ("octagon", ""), ("hexagon", "--restyle"), ("box", "")] {
        let graph = fan(&format!(r#"node [shape={shape}, label="Take \N\lLimit the total\lMail the buyer\l"]"#), 8);
        let done = qlayer(&format!("--ratio 16:9 {flags}"), &graph).ok();
        assert!(done.number("zoom") > 1.5);
        assert!(overflowing(&done.stdout) <= overflowing(graph.as_bytes()), "{shape} {flags}");
    }
}

#[test]
fn a_self_loop_stays_open() {
    for label in ["", "tick"] {
        let graph = fan(&format!(r#"node [shape=box]; "task 3" -> "task 3" [label="{label}"];"#), 14);
        let done = qlayer("--ratio 16:9", &graph).ok();
        let reach = |picture: Picture| {
            let node = picture.node("task 3");
            let side = numbers(text(node, "pos"))[0] + 36.0 * numbers(text(node, "width"))[0];
            picture.curve("task 3", "task 3").map(|(x, _)| x - side).fold(0.0, f64::max)
        };
        let (before, after) = assert_faithful(&graph, &done);
        assert!(done.number("zoom") > 1.3 && reach(after) > reach(before) - 1.5, "{label}");
    }
}

#[test]
fn records_with_nested_fields_are_fitted() {
    let fields = ["owner|count", "id", "parent|owner|size", "state|name"];
    let class = |at: usize| format!("c{at} [label=\"Class{at}|{{{}}}\"]; c{} -> c{at};", fields[at % 4], at / 11);
    let graph = format!("digraph {{ node [shape=record] {} }}", String::from_iter((1..15).map(class)));
    let done = qlayer("--ratio 16:9", &graph).ok();
    assert_faithful(&graph, &done);
    assert!(done.number("zoom") > 1.7 && done.stderr.is_empty(), "{}", done.stderr);
}

#[test]
fn the_least_gap_for_small_arrows_passes_the_check() {
    let step = |at| format!("n{at} -> {{ n{0} a{at} b{at} }}; a{at} -> n{0}; b{at} -> n{1};", at + 1, at + 2);
    let done = qlayer("--ratio 1:2", format!("digraph {{ {} }}", String::from_iter((1..11).map(step)))).ok();
    assert_eq!(Picture::parsed(&done.stdout).attribute("ranksep"), "0.209");
}

#[test]
fn wires_between_ports_cross_in_the_report_and_are_not_cut_by_a_fold() {
    let crossed = "digraph { node [shape=record, label=\"<p>p|<q>q\"]; a:p:s -> b:q:n; a:q:s -> b:p:n }";
    assert_eq!(qlayer("--page 800px", crossed).ok().number("crossings_after"), 1.0);
    let wires = (0..7).flat_map(|at| ["p", "q", "r"].map(|port| format!("n{at}:{port} -> n{}:{port};", at + 1)));
    let defaults = "rankdir=LR; ranksep=2; node [shape=record, label=\"<p>first wire|<q>second wire|<r>third wire\"]";
    let done = qlayer("--page 800px", format!("digraph {{ {defaults} {} }}", String::from_iter(wires))).ok();
    assert_eq!((done.number("reversed"), done.number("crossings_after")), (0.0, 0.0));
}

#[test]
fn a_rank_set_outside_the_cluster_of_its_nodes_does_not_stop_fitting() {
    for members in ["\"task 1\"; \"task 2\"", "\"task 1\"; \"task 2\"; \"task 3\""] {
        let body = format!("subgraph cluster_a {{ label=A; {members} }} {{ rank=same; \"task 1\"; \"task 2\" }}");
        let done = qlayer("--ratio 16:9", fan(&body, 14)).ok();
        let cluster = Picture::drawn(&done.stdout).cluster("cluster_a").clone();
        assert!(done.number("zoom") > 1.3 && done.stderr.is_empty(), "{}", done.stderr);
        assert_eq!(cluster["nodes"].as_array().unwrap().len(), members.split(';').count());
        assert_eq!(done.layer("task 1"), done.layer("task 2"));
    }
}
