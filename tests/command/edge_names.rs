//! With `-T`, an edge that points upward is still named as its author wrote it.

use crate::run::{chain, qlayer, run};
use serde_json::Value;
use std::io::Read;
use std::process::Command;

fn dot(format: &str, source: impl AsRef<[u8]>) -> String {
    run(Command::new("dot").arg(format), source).ok().text()
}

fn names_an_edge(line: &str) -> bool {
    (line.starts_with("<title>") || line.starts_with("<!-- ")) && line.contains("&#45;")
}

pub fn without_edge_names(svg: &str) -> Vec<&str> {
    svg.lines().filter(|line| !names_an_edge(line)).collect()
}

/// The id of each edge with its title, sorted.
fn titles(svg: &str) -> Vec<&str> {
    let edge = regex::Regex::new(r#"(?s)<g id="[^"]*" class="edge">\s*<title>.*?</title>"#).unwrap();
    let mut titles: Vec<_> = edge.find_iter(svg).map(|found| found.as_str()).collect();
    titles.sort_unstable();
    titles
}

#[test]
fn an_svg_is_that_of_the_pipe_with_the_titles_of_plain_dot() {
    let graphs = [
        r#"digraph { a -> b -> c -> a; b -> a; c -> a [comment="mine"]; a -> b; b -> c; b -> c; a -> b }"#,
        r#"digraph { "x->y" -> "x" -> "->" -> "x->y"; "<&\"é" -> "two  spaces" -> "<&\"é"; "a\nb" -> "a\\" -> "a\nb" }"#,
        "digraph { \"a\nb\" -> \"c\nd\" -> \"a\nb\"; e [label=\"[qlayer_turned]e[qlayer_turned]\"] }",
        r#"digraph { node [shape=record, label="<p>p|<q>q"]; a:p -> b:q; b:p:s -> a:q:n; a -> c; c:e -> a }"#,
        r#"graph { "a-" -- "-b" -- "--" -- "a-" }"#,
        r#"digraph { layers="x:y"; node [layer=all]; edge [layer=all, id="\T_\H"]; a -> b -> c -> a }"#,
    ];
    let names = regex::Regex::new("(?s)<title>.*?</title>|<!--.*?-->").unwrap();
    let cases = graphs.map(|graph| ("--problem glp", graph.to_owned()));
    for (flags, graph) in cases.into_iter().chain([("--ratio 16:9", chain(30, ""))]) {
        let layered = qlayer(flags, &graph).ok().text();
        assert!(layered.contains("qlayer_reversed"), "{layered}");
        let (svg, piped) = (qlayer(&format!("{flags} -Tsvg"), &graph).ok().text(), dot("-Tsvg", layered));
        assert_eq!(titles(&svg), titles(&dot("-Tsvg", &graph)), "{graph}");
        assert_ne!(titles(&svg), titles(&piped), "{graph}");
        assert_eq!(names.replace_all(&svg, "name"), names.replace_all(&piped, "name"), "{graph}");
        assert_eq!(svg.contains("<!-- mine -->"), graph.contains("mine"));
    }
}

#[test]
fn comments_and_compressed_pictures_name_the_ends_as_written() {
    let ring = chain(3, "n2 -> n0").replace("digraph", "digraph g");
    for (format, arrow) in [("svg", "&#45;&gt;"), ("ps", "->"), ("eps", "->"), ("fig", "->")] {
        let text = qlayer(&format!("-T{format}"), &ring).ok().text();
        for (tail, head) in [("n0", "n1"), ("n1", "n2"), ("n2", "n0")] {
            assert!(text.contains(&format!(" {tail}{arrow}{head}")), "{text}");
            assert!(!text.contains(&format!("{head}{arrow}{tail}")) && !text.contains("qlayer_turned"), "{text}");
        }
    }
    let mut unpacked = String::new();
    flate2::read::GzDecoder::new(&qlayer("-Tsvgz", &ring).ok().stdout[..]).read_to_string(&mut unpacked).unwrap();
    assert_eq!(unpacked, qlayer("-Tsvg", &ring).ok().text());
}

#[test]
fn a_map_names_the_ends_as_written() {
    let map = qlayer("-Tcmapx", r#"digraph { edge [URL="\T/\H"]; a -> b -> c -> a }"#).ok().text();
    assert!(["a/b", "b/c", "c/a"].iter().all(|link| map.contains(link)), "{map}");
    assert!(!["b/a", "c/b", "a/c"].iter().any(|link| map.contains(link)), "{map}");
}

#[test]
fn lists_of_edges_have_just_those_of_the_graph() {
    let graph = chain(30, "");
    let written: Vec<_> = (0..29).map(|node| format!("n{node} n{}", node + 1)).collect();
    let in_plain = |plain: &str| -> Vec<_> {
        let edges =
            plain.lines().filter(|line| !line.contains(" invis ")).filter_map(|line| line.strip_prefix("edge "));
        let mut edges: Vec<_> = edges.map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();
        edges.sort_by_key(|edge| written.iter().position(|own| own == edge));
        edges
    };
    let folded = |format: &str| {
        let done = qlayer(&format!("--ratio 16:9 -T{format}"), &graph).ok();
        assert!(done.number("upward_after") > 0.0 && done.stderr.is_empty(), "{}", done.stderr);
        done.text()
    };
    let plain = folded("plain");
    assert_eq!(in_plain(&plain), written);
    let size: Vec<f64> = plain.split_whitespace().skip(2).take(2).map(|number| number.parse().unwrap()).collect();
    assert!(!plain.contains("invis") && size[0] > size[1] / 2.0, "{plain}");
    for format in ["dot", "xdot", "canon"] {
        assert_eq!(in_plain(&dot("-Tplain", folded(format))), written, "{format}");
    }
    for format in ["json", "json0"] {
        let json: Value = serde_json::from_str(&folded(format)).unwrap();
        let name = |end: &Value| json["objects"][end.as_u64().unwrap() as usize]["name"].as_str().unwrap();
        let edges = json["edges"].as_array().unwrap().iter();
        let edges: Vec<_> = edges.map(|edge| format!("{} {}", name(&edge["tail"]), name(&edge["head"]))).collect();
        assert_eq!(edges, written, "{format}");
    }
}

#[test]
fn a_listed_edge_has_the_route_of_the_pipe_from_its_own_tail_to_its_own_head() {
    let graph = r#"digraph { edge [label="\T to \H", headlabel=h, taillabel=t, color="red:blue", style=bold]; a -> b -> c -> d -> a }"#;
    let parsed = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    let ours = parsed(&qlayer("-Tjson", graph).ok().text());
    let piped = parsed(&dot("-Tjson", qlayer("", graph).ok().stdout));
    let turned = piped["edges"].as_array().unwrap().iter().find(|edge| edge["qlayer_reversed"] == "true").unwrap();
    let name = |json: &Value, end: &Value| json["objects"][end.as_u64().unwrap() as usize]["name"].clone();
    let ends = [name(&piped, &turned["head"]), name(&piped, &turned["tail"])];
    let mut edges = ours["edges"].as_array().unwrap().iter();
    let own = edges.find(|edge| [name(&ours, &edge["tail"]), name(&ours, &edge["head"])] == ends).unwrap();

    assert_eq!((&own["label"], &own["_ldraw_"]), (&r"\T to \H".into(), &turned["_ldraw_"]));
    assert!(own["dir"].is_null() && own["_tdraw_"].is_null() && own["_hdraw_"].is_array(), "{own}");
    for (key, other) in
        [("_hdraw_", "_tdraw_"), ("head_lp", "tail_lp"), ("tail_lp", "head_lp"), ("_hldraw_", "_tldraw_")]
    {
        assert_eq!(own[key], turned[other], "{key}");
    }
    let words = |edge: &Value| edge["pos"].as_str().unwrap().split(' ').map(String::from).collect::<Vec<_>>();
    let mut pos = words(turned);
    pos[0] = pos[0].replace("s,", "e,");
    pos[1..].reverse();
    assert_eq!(words(own), pos);
    let mut operations = turned["_draw_"].as_array().unwrap().clone();
    operations
        .iter_mut()
        .filter_map(|operation| operation.get_mut("points")?.as_array_mut())
        .for_each(|points| points.reverse());
    assert_eq!(own["_draw_"], Value::Array(operations));
}
