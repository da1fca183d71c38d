//! dot renders the output as it renders the input, for every attribute that has an end, an escape or a layer.

use crate::picture::{Picture, numbers, text};
use crate::run::{Run, chain, fault, qlayer, run};
use crate::svg::{distance, render};
use fastrand::Rng;
use std::collections::BTreeMap;
use std::process::Command;

const TEXTS: &[&str] =
    &["plain", r"\T", r"to \H", r"\E", r"\\T", r"\\H \T", r"\\\H", r"\\E", r"\G\L", r"\N", "&#92;&#92;T", r"a\nb"];
const LINKS: &[&str] = &["plain", r"\T", r"to_\H", r"\E", r"\\T", r"\G\L"];
const ARROWS: &[&str] = &["normal", "crow", "tee", "odot", "diamond", "none", "lvee", "boxdot"];
const PORTS: &[&str] = &["n", "s", "e", "w", "c"];
const LAYERS: &[&str] = &["one", "two", "three", "one:two", "all"];
const COLOURS: &[&str] = &[
    "red",
    "red:blue",
    "red:blue:green",
    "red:",
    "red;0.3:blue",
    "red:blue;0.2",
    "red;0.2:blue;0.2",
    "red;0.5:blue;0.5:green",
    "red;0:blue;1",
    "red;0.2:blue:green;0.3",
];

/// Names, what their values begin with, and the rest.
const ON_EDGES: &[(&[&str], &str, &[&str])] = &[
    (&["label", "xlabel"], "", TEXTS),
    (&["headlabel", "taillabel"], "end ", TEXTS),
    (&["tooltip", "edgetooltip", "labeltooltip", "headtooltip", "tailtooltip"], "", TEXTS),
    (&["URL", "href", "edgeURL", "edgehref", "labelURL", "labelhref"], "", LINKS),
    (&["headURL", "headhref", "tailURL", "tailhref"], "", LINKS),
    (&["target", "edgetarget", "labeltarget", "headtarget", "tailtarget"], "", LINKS),
    (&["id"], "own", LINKS),
    (&["arrowhead", "arrowtail"], "", ARROWS),
    (&["dir"], "", &["forward", "back", "both", "both", "none"]),
    (&["headport", "tailport"], "", PORTS),
    (&["headclip", "tailclip"], "", &["false"]),
    (&["samehead", "sametail"], "", &["group"]),
    (&["lhead", "ltail"], "", &["cluster_a"]),
    (&["color"], "", COLOURS),
    (&["fillcolor", "fontcolor", "labelfontcolor"], "", &["orange"]),
    (&["style"], "", &["tapered", "invisible", "invis", "dashed", "bold, invis"]),
    (&["layer"], "", LAYERS),
    (&["name", "head", "tail", "_gvid"], "", &["0", "x"]),
];
const ON_NODES: &[(&[&str], &str, &[&str])] = &[
    (&["layer"], "", LAYERS),
    (&["tooltip", "URL", "xlabel"], "", &[r"\N", r"\\N", r"\G"]),
    (&["style"], "", &["invis", "invisible", "filled"]),
    (&["name", "_gvid"], "", &["0", "cluster"]),
];
const ON_GRAPHS: &[&str] = &[
    r#"layers="one:two:three""#,
    r#"layers="one:two:three"; layerselect=two"#,
    "compound=true",
    "rankdir=LR",
    "splines=polyline",
    r#"name="Cluster"; objects=1; edges=none; nodes=7"#,
    r#"URL="whole"; tooltip="all of \G"; label="\G""#,
];

struct Sample {
    text: String,
    ends: BTreeMap<String, [String; 2]>,
}

fn attributes(rng: &mut Rng, table: &[(&[&str], &str, &[&str])], most: usize) -> String {
    let one = |rng: &mut Rng| {
        let (names, start, values) = rng.choice(table).unwrap();
        format!(r#"{}="{start}{}" "#, rng.choice(*names).unwrap(), rng.choice(*values).unwrap())
    };
    (0..rng.usize(0..=most)).map(|_| one(rng)).collect()
}

/// A path with a few more edges, and some nodes that have none. There is room enough to tell which end a label is at.
fn sample(seed: u64) -> Sample {
    let rng = &mut Rng::with_seed(seed);
    let (kind, operator) = if rng.u8(0..5) == 0 { ("graph", "--") } else { ("digraph", "->") };
    let mut text = format!("{kind} g {{ nodesep=2; ranksep=2; node [shape=circle]\n");
    text.extend(ON_GRAPHS.iter().filter(|_| rng.u8(0..3) == 0).map(|setting| format!("{setting}\n")));
    text += &format!("edge [{}] node [{}]\n", attributes(rng, ON_EDGES, 3), attributes(rng, ON_NODES, 1));
    let nodes = rng.usize(6..10);
    text.extend((0..nodes + rng.usize(0..3)).map(|node| format!("n{node} [{}]\n", attributes(rng, ON_NODES, 1))));
    if rng.bool() {
        text += &format!("subgraph cluster_a {{ label=A; {} n{nodes} }}\n", attributes(rng, &ON_NODES[..2], 2));
    }
    let mut pairs: Vec<_> = (1..nodes).map(|node| (node - 1, node)).collect();
    pairs.extend((0..4).map(|_| (rng.usize(0..=nodes), rng.usize(0..=nodes))).filter(|(tail, head)| tail != head));
    let mut ends = BTreeMap::new();
    for (index, (tail, head)) in pairs.into_iter().enumerate() {
        text += &format!("n{tail} {operator} n{head} [class=e{index} {}]\n", attributes(rng, ON_EDGES, 6));
        ends.insert(format!("e{index}"), [format!("n{tail}"), format!("n{head}")]);
    }
    Sample { text: text + "}\n", ends }
}

/// Returns the runs, of which each rendered as its input does.
fn compare(flags: &str, seeds: std::ops::Range<u64>) -> Vec<Run> {
    let run = |seed| {
        let Sample { text, ends } = sample(seed);
        // Where dot fails on a layering, only its check can know.
        let before = render(&text, &ends)?;
        let done = qlayer(flags, &text).ok();
        let after = render(&done.stdout, &ends);
        assert!(after.is_some() || flags.contains("--no-dot"), "{}", done.text());
        let after = after?;
        // An edge that dot lost in the input's drawing may be there now.
        let is_found = |name: &String| ends.contains_key(name) && before.keys().all(|(_, known)| known != name);
        for item in before.keys().chain(after.keys().filter(|(_, name)| !is_found(name))) {
            assert_eq!(after.get(item), before.get(item), "{item:?} of seed {seed} in {}", done.text());
        }
        Some(done)
    };
    let runs: Vec<_> = seeds.clone().filter_map(run).collect();
    assert!(10 * runs.len() >= 9 * seeds.count());
    runs
}

fn count(runs: &[Run], text: &str) -> usize {
    runs.iter().map(|done| done.text().matches(text).count()).sum()
}

#[test]
fn the_edits_alone_change_nothing_that_is_rendered() {
    let runs = compare("--no-dot --effort fast --problem glp-ms-star --ratio 3:1", 0..150);
    assert!(count(&runs, "qlayer_reversed") > 150 && count(&runs, "qlayer_loose") > 50 && count(&runs, "layer=0") > 3);
}

#[test]
fn the_check_passes_what_renders_the_same() {
    for flags in ["--effort fast --problem glp-ms-star --ratio 3:1", "--effort fast --prefer size --ratio 4:1"] {
        let runs = compare(flags, 1000..1030);
        let refused: Vec<_> =
            runs.iter().map(|done| &done.stderr).filter(|said| said.contains("safe to draw")).collect();
        assert!(refused.len() <= 3 && count(&runs, "qlayer_reversed") > 10, "{refused:?}");
    }
}

#[test]
fn the_edges_of_a_group_still_meet() {
    let input = fault("samehead");
    let done = qlayer("", &input).ok();
    let picture = Picture::drawn(&done.stdout);
    let tips = picture.edges().filter(|edge| edge.2["samehead"] == "in").map(|(_, _, edge)| tip(edge));
    let tips: Vec<_> = tips.collect();
    assert!(done.number("reversed") == 1.0 && tips.len() == 3 && tips.iter().all(|&tip| distance(tip, tips[0]) < 3.0));
    // A whole group turns as one.
    let whole = "digraph { a -> { b c }; a -> { b c }; { b c } -> a [samehead=in] }";
    assert_eq!(qlayer("", whole).ok().text().matches("sametail=in").count(), 2);
}

fn tip(edge: &serde_json::Value) -> (f64, f64) {
    let at = numbers(text(edge, "pos").split(' ').find_map(|word| word.strip_prefix("e,")).unwrap());
    (at[0], at[1])
}

fn svg(source: impl AsRef<[u8]>) -> String {
    run(Command::new("dot").arg("-Tsvg"), source).ok().text()
}

#[test]
fn tooltips_colours_and_hidden_nodes_stay_with_or_without_the_check() {
    for flags in ["", "--no-dot"] {
        let drawn = |input: &str| {
            let done = qlayer(flags, input).ok();
            assert_eq!(done.report()["status"], "optimal", "{}", done.stderr);
            svg(&done.stdout)
        };
        assert!(drawn(&fault("tooltip")).contains("xlink:title=\"from c to a\""));
        let coloured = drawn(&fault("colour-shares"));
        assert!(coloured.contains("<polygon fill=\"blue\"") && !coloured.contains("green"));
        assert!(!drawn(&fault("hidden-layer")).contains("secret"));
        // A node without edges is on every layer, and stays there when a tie on none reaches it.
        let lone =
            drawn(r#"digraph { layers="a:b"; layerselect=a; x -> y [layer=b, minlen=0]; { rank=source; lone } }"#);
        assert!(lone.contains(">lone</text>") && !lone.contains(">x</text>"));
        let label = drawn(r#"digraph { a -> b; a -> b; b:s -> a [label="\E"] }"#);
        assert!(label.contains(">b&#45;&gt;a</text>"));
    }
}

#[test]
fn only_invis_hides_an_edge() {
    let edges = "digraph { a -> b; a -> b; b -> a [style=STYLE] }";
    for (style, counts) in [("invisible", true), ("invis", false), ("\"bold, invis\"", false)] {
        // A hidden edge keeps its direction, so then the other two are turned.
        let reversed = qlayer("", edges.replace("STYLE", style)).ok().number("reversed");
        assert_eq!(reversed, if counts { 1.0 } else { 2.0 }, "{style}");
    }
}

#[test]
fn no_crows_foot_moves_to_the_wrong_end() {
    let input = fault("ortho-ends");
    let is_right = |picture: &Picture, table: &str| {
        let (tail, _, edge) = picture.edges().find(|edge| [edge.0, edge.1].contains(&table)).unwrap();
        let to = |name| {
            let centre = numbers(text(picture.node(name), "pos"));
            distance(tip(edge), (centre[0], centre[1]))
        };
        (to(table) < to("account")) == (tail == "account")
    };
    let before = Picture::drawn(&input);
    for flags in ["--ratio 16:9", "--ratio 1:1 --prefer size", "--ratio 1:1 --problem glp-ms-star"] {
        let after = Picture::drawn(qlayer(flags, &input).ok().stdout);
        for table in (0..10).map(|table| format!("table_{table}")) {
            assert!(is_right(&after, &table) || !is_right(&before, &table), "{table} with {flags}");
        }
    }
}

#[test]
fn attributes_that_are_named_like_dots_own_keys_blind_nothing() {
    for name in ["attribute-called-name", "cluster-yes"] {
        let input = fault(name);
        let boxes = |source: &[u8]| svg(source).matches("class=\"cluster\"").count();
        assert_eq!(boxes(&qlayer("", &input).ok().stdout), boxes(input.as_bytes()), "{name}");
    }
    let shadowing =
        chain(20, "").replace('{', "{ objects=0; edges=0; _subgraph_cnt=9; node [name=x]; edge [head=x, tail=1];");
    let (plain, shadowed) = (qlayer("--ratio 2:1", chain(20, "")).ok(), qlayer("--ratio 2:1", shadowing).ok());
    assert_eq!((shadowed.number("merit"), shadowed.stderr.as_str()), (plain.number("merit"), ""));
}

#[test]
fn what_the_input_has_too_is_no_fault() {
    let from_xdot = run(Command::new("dot").arg("-Txdot"), chain(20, "")).ok().text();
    let faults = ["name-like-a-cluster", "warning-names-an-edge", "warning-with-a-clock"].map(fault);
    let misplaced = chain(20, "subgraph cluster_x { x }").replacen('{', "{ compound=true; edge [lhead=cluster_x];", 1);
    let dashes = (0..20).map(|node| format!("\"n{node}-\"")).collect::<Vec<_>>().join(" -- ");
    let dashes = format!("graph {{ edge [tooltip=x]; {dashes} }}");
    for input in faults.into_iter().chain([from_xdot, misplaced, dashes, chain(20, "concentrate=no")]) {
        let done = qlayer("--ratio 2:1", &input).ok();
        assert!(
            done.number("zoom") > 3.0 && done.stderr.is_empty() && done.text().contains("qlayer_reversed"),
            "{input}"
        );
    }
}

#[test]
fn no_node_loses_its_arrow_where_edges_merge() {
    let input =
        "digraph { concentrate=true; f -> b; g -> d -> c; f -> e; a -> g; f -> c; g -> c; g -> f; e -> b; e -> g }";
    let pointed_at = |source: &[u8]| {
        let picture = Picture::drawn(source);
        let words = picture.edges().flat_map(|edge| text(edge.2, "pos").split([' ', ';']));
        let tips: Vec<_> =
            words.filter_map(|word| word.strip_prefix("e,").or(word.strip_prefix("s,"))).map(numbers).collect();
        ["b", "c", "d", "e", "f", "g"].map(|node| {
            let centre = numbers(text(picture.node(node), "pos"));
            tips.iter().any(|tip| distance((tip[0], tip[1]), (centre[0], centre[1])) < 30.0)
        })
    };
    assert_eq!(
        pointed_at(&qlayer("--problem glp-ms-star --ratio 2:1", input).ok().stdout),
        pointed_at(input.as_bytes())
    );
}

/// What a viewer shows over each edge's line.
fn hover_texts(graph: &[u8]) -> Vec<String> {
    let svg = run(Command::new("dot").arg("-Tsvg"), graph).ok().text();
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(&svg, options).unwrap();
    let hover = |edge: roxmltree::Node| {
        let line = edge.descendants().find(|node| node.has_tag_name("path")).unwrap();
        let tooltip = line.parent().unwrap().attributes().find(|own| own.name() == "title").map(|own| own.value());
        let title = edge.children().find(|node| node.has_tag_name("title")).unwrap().text();
        // A tooltip breaks its line where a name has `\n`.
        tooltip.or(title).unwrap().replace('\n', "\\n").replace('\u{a0}', " ")
    };
    let edges = document.descendants().filter(|node| node.attribute("class") == Some("edge"));
    let mut texts: Vec<_> =
        edges.filter(|edge| edge.descendants().any(|node| node.has_tag_name("path"))).map(hover).collect();
    texts.sort();
    texts
}

#[test]
fn a_turned_edge_shows_the_hover_text_of_the_input() {
    let names = ["step ", r#"say \"hi\" "#, "R&amp;D <", "größe & ", r"two\nlines"];
    let unfit = [r"C:\\Temp", r"a\Tb", "&#92;&#92;H"];
    let settings = ["", "edge [URL=x]", "edge [tooltip=mine]", "edge [URL=x, label=said]", "edge [target=_top]; URL=y"];
    let cases = names.iter().chain(&unfit).map(|name| (*name, "node [URL=x]")).chain(settings.map(|own| ("n", own)));
    for (at, (name, setting)) in cases.enumerate() {
        let (kind, operator) = if at % 3 == 2 { ("graph", " -- ") } else { ("digraph", " -> ") };
        let path: Vec<_> = (0..9).map(|node| format!("\"{name}{node}\"")).collect();
        let input = format!("{kind} {{ {setting}\n {} }}", path.join(operator));
        let done = qlayer("--problem glp-ms-star --ratio 3:1 --effort fast", &input).ok();
        let mark = if unfit.contains(&name) { "qlayer_loose" } else { "qlayer_reversed" };
        assert!(done.text().contains(mark) && done.stderr.is_empty(), "{}{}", done.stderr, done.text());
        assert_eq!(hover_texts(&done.stdout), hover_texts(input.as_bytes()), "{}", done.text());
    }
}

#[test]
fn a_turned_edge_names_its_nodes_without_ports_and_adds_no_link_to_an_image_map() {
    let input = "digraph { a [URL=x]; a -> b; a -> b; b:e -> a:e }";
    let done = qlayer("", input).ok();
    assert_eq!(hover_texts(&done.stdout), ["a->b", "a->b", "b->a"]);
    let map = run(Command::new("dot").arg("-Tcmapx"), &done.stdout).ok().text();
    assert_eq!(map.matches("href=").count(), 1, "{map}");
}
