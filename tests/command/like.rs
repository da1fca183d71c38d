//! `--like`: a picture stays put while its graph is edited.

use crate::picture::{Picture, assert_faithful};
use crate::run::{Run, chain, example, project, qlayer, read, run, shell};
use std::fs;
use std::process::Command;

const PAGE: &str = "--ratio 16:9";

/// The two kinds of file that can hold an earlier picture.
#[derive(Clone, Copy, Debug)]
enum Kind {
    Dot,
    Svg,
}

const KINDS: [Kind; 2] = [Kind::Dot, Kind::Svg];

impl Kind {
    fn of(self, output: &[u8]) -> Vec<u8> {
        match self {
            Self::Dot => output.into(),
            Self::Svg => run(Command::new("dot").arg("-Tsvg"), output).ok().stdout,
        }
    }
}

fn like(earlier: impl AsRef<[u8]>, flags: &str, input: &str) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, earlier).unwrap();
    qlayer(&format!("{flags} --like {}", file.path().display()), input)
}

pub fn edited(graph: &str, statement: &str) -> String {
    let (body, rest) = graph.rsplit_once('}').unwrap();
    format!("{body}\n{statement}\n}}{rest}")
}

/// Two layers of a tree with some shared leaves: far too wide for the page.
fn tree(defaults: &str) -> String {
    let edges = (0..34).map(|leaf| format!("root -> part{}; part{0} -> leaf{leaf};", leaf * 7 % 12));
    format!(
        "strict digraph {{ {defaults} {} part3 -> leaf1; part8 -> leaf5; part2 -> leaf20 }}",
        String::from_iter(edges)
    )
}

/// The pairs of nodes on one layer, in the order of reading.
fn order(done: &Run) -> Vec<(String, String)> {
    let (picture, layers) = (Picture::drawn(&done.stdout), done.report()["layers"].as_object().unwrap());
    let pairs = layers.iter().flat_map(|one| layers.iter().map(move |other| (one, other)));
    let in_order = pairs.filter(|((a, upper), (b, lower))| upper == lower && picture.across(a) < picture.across(b));
    in_order.map(|((a, _), (b, _))| (a.clone(), b.clone())).collect()
}

#[track_caller]
fn assert_kept(before: &Run, after: &Run) {
    assert_eq!((after.report().get("afresh"), after.number("moved")), (Some(&serde_json::Value::Null), 0.0));
    let now = order(after);
    assert_eq!(order(before).into_iter().find(|pair| !now.contains(pair)), None, "{}", after.text());
    let [was, is] = [before, after].map(|done| Picture::parsed(&done.stdout));
    for key in ["rankdir", "nodesep", "ranksep"] {
        assert_eq!(was.attribute(key), is.attribute(key), "{key}");
    }
}

#[test]
fn nodes_keep_their_layers_their_order_and_their_look() {
    for defaults in ["node [shape=box]", "node [shape=record]", "rankdir=LR; node [shape=plaintext, height=1]"] {
        let graph = tree(defaults);
        let first = qlayer(PAGE, &graph).ok();
        assert!(first.number("height") > 3.0);
        for (kind, edit) in
            KINDS.into_iter().flat_map(|kind| ["root -> new", "leaf9 [label=leaf9b]"].map(|edit| (kind, edit)))
        {
            let graph = edited(&graph, edit);
            let next = like(kind.of(&first.stdout), PAGE, &graph).ok();
            assert_faithful(&graph, &next);
            assert_kept(&first, &next);
            assert_eq!(next.number("matched"), 47.0, "{defaults} {kind:?} {edit}");
        }
    }
}

#[test]
fn the_earlier_order_wins_over_the_order_written() {
    for defaults in ["node [shape=box]", "node [shape=record]", "edge [label=x]", "rankdir=LR"] {
        let graph = |leaves: &str| format!("digraph {{ {defaults} a; {leaves}; a -> {{ {leaves} }} }}");
        let first = qlayer("--page 800px", graph("b c d e")).ok();
        for kind in KINDS {
            let next = like(kind.of(&first.stdout), "--page 800px", &graph("e d new c b")).ok();
            assert_faithful(&graph("e d new c b"), &next);
            let now = order(&next);
            assert!(order(&first).iter().all(|pair| now.contains(pair)), "{defaults} {kind:?}: {}", next.text());
        }
    }
}

#[test]
fn the_earlier_order_is_worth_a_crossing_among_labelled_records_and_inside_a_cluster() {
    for (before, after) in [("node [shape=record]; edge [label=x];", ""), ("subgraph cluster {", "}")] {
        let graph = |edges: &str| format!("digraph {{ {before} a -> e; b -> f; c -> g; d -> h; {edges} {after} }}");
        let (first, changed) = (qlayer("--page 800px", graph("")).ok(), graph("a -> g"));
        for kind in KINDS {
            let next = like(kind.of(&first.stdout), "--page 800px", &changed).ok();
            assert_faithful(&changed, &next);
            assert_eq!(order(&next), order(&first), "{before} {kind:?}: {}", next.text());
            let again = like(kind.of(&next.stdout), "--page 800px", &changed).ok();
            assert!(kind.of(&again.stdout) == kind.of(&next.stdout), "{before} {kind:?}: {}", again.text());
        }
    }
}

#[test]
fn a_restyled_picture_keeps_its_direction_and_its_line_breaks() {
    let leaves =
        (0..14).map(|leaf| format!("root -> n{leaf}; n{leaf} [label=\"the service number {leaf} of the fleet\"];"));
    let (graph, flags) =
        (format!("digraph {{ node [shape=box] {} }}", String::from_iter(leaves)), "--ratio 1:1 --restyle");
    for flags in [flags.to_owned(), format!("{flags} --rankdir keep")] {
        let first = qlayer(&flags, &graph).ok();
        let label = |done: &Run| Picture::parsed(&done.stdout).node("n3")["label"].to_string();
        assert!(first.report()["rankdir"] == "LR" || label(&first).contains("\\n"));
        for kind in KINDS {
            let next = like(
                kind.of(&first.stdout),
                &flags,
                &edited(&graph, "n3 [color=red, label=\"the service number 3 of the fleet\"]; n5 [label=five]"),
            )
            .ok();
            assert_kept(&first, &next);
            assert_eq!(label(&next), label(&first));
        }
    }
}

#[test]
fn a_turned_picture_is_read_in_the_direction_of_its_note() {
    // No two nodes are level, so these columns could as well be rows.
    let leaves: String = (0..6).map(|leaf| format!("root -> n{leaf};")).collect();
    let earlier =
        format!("digraph {{ rankdir=LR; nodesep=1; comment=\"qlayer_note rankdir=LR style=turned\"; {leaves} }}");
    let done =
        like(KINDS[1].of(earlier.as_bytes()), "--ratio 1:2 --rankdir auto", &format!("digraph {{ {leaves} }}")).ok();
    assert_eq!((done.report()["rankdir"].as_str(), done.report()["strategy"].as_str()), (Some("LR"), Some("earlier")));
}

#[test]
fn a_fold_keeps_its_columns_when_a_step_comes_or_goes() {
    for (flags, kind) in
        [PAGE, "--ratio 16:9 --fold snake"].into_iter().flat_map(|flags| KINDS.map(|kind| (flags, kind)))
    {
        let first = qlayer(flags, chain(30, "")).ok();
        let last = like(kind.of(&first.stdout), flags, &chain(30, "n7 [color=red]; n0 -> aside")).ok();
        assert_kept(&first, &last);
        assert!((0..30).map(|step| format!("n{step}")).all(|step| last.layer(&step) == first.layer(&step)));
        let shorter = like(kind.of(&first.stdout), flags, &chain(29, "")).ok();
        assert!((0..29).map(|step| format!("n{step}")).all(|step| shorter.layer(&step) == first.layer(&step)));
    }
}

#[test]
fn the_layer_of_a_removed_node_closes() {
    let first = qlayer("--page 800px", "digraph { a -> b -> c -> d; a -> e }").ok();
    for kind in KINDS {
        let next = like(kind.of(&first.stdout), "--page 800px", "digraph { a -> b -> d; a -> e }").ok();
        assert_eq!(["a", "b", "e", "d"].map(|node| next.layer(node)), [1, 2, 2, 3]);
    }
}

#[test]
fn a_rebuild_leaves_no_diff() {
    let names = ["services", "modules", "release", "classes", "order-states"];
    for (name, flags) in names.into_iter().flat_map(|name| [(name, PAGE), (name, "--ratio 1:1 --restyle")]) {
        let graph = example(name);
        let first = qlayer(flags, &graph).ok();
        let node = first.report()["layers"].as_object().unwrap().keys().next().unwrap();
        let changed = edited(&graph, &format!("\"{node}\" -> \"one more\""));
        for kind in KINDS {
            let earlier = kind.of(&first.stdout);
            assert!(kind.of(&like(&earlier, flags, &graph).ok().stdout) == earlier, "{name} {flags} {kind:?}");
            let earlier = kind.of(&like(&earlier, flags, &changed).ok().stdout);
            assert!(kind.of(&like(&earlier, flags, &changed).ok().stdout) == earlier, "edited {name} {flags} {kind:?}");
        }
    }
}

#[test]
fn an_svg_shows_the_gaps_of_a_turned_picture_between_its_labels() {
    let (graph, flags) = (example("order-states"), "--ratio 1:1 --rankdir auto");
    let first = qlayer(flags, &graph).ok();
    assert_eq!(first.report()["rankdir"], "TB");
    let changed = edited(&graph, "paid [label=settled]");
    assert_kept(&first, &like(Kind::Svg.of(&first.stdout), flags, &changed).ok());
}

/// Its fold needs room between the rows for the labels, and no picture shows how much was asked for.
fn labelled_flow() -> String {
    let steps = (0..6).map(|at| format!("state{at} -> state{} [label=\"when signal {at} arrives\"];", at + 1));
    format!("digraph {{ rankdir=LR; edge [comment=mine]; {} }}", String::from_iter(steps))
}

#[test]
fn the_note_brings_back_what_no_picture_shows() {
    let (graph, flags) = (labelled_flow(), "--ratio 1:1");
    let first = qlayer(flags, &graph).ok();
    let note = |done: &Run| Some(done.text().split_once("qlayer_note ")?.1.split_once('"')?.0.to_owned());
    assert!(note(&first).is_some_and(|note| note.contains("gutter=")), "{}", first.text());
    let svg = String::from_utf8(Kind::Svg.of(&first.stdout)).unwrap();
    assert_eq!(svg.matches("<!-- mine -->\n<g ").count(), 6, "the drawn edges keep their own comment");
    let changed = edited(&graph, "state4 [label=state44]");
    for kind in KINDS {
        let next = like(kind.of(&first.stdout), flags, &changed).ok();
        assert_faithful(&changed, &next);
        assert_kept(&first, &next);
        assert_eq!(note(&next), note(&first), "{kind:?}");
        let other = like(kind.of(&first.stdout), "--ratio 11:10", &graph).ok();
        assert_eq!(other.report()["afresh"], "the page has changed", "{kind:?}");
    }
}

#[test]
fn a_damaged_note_does_no_harm() {
    let (graph, flags) = (labelled_flow(), "--ratio 1:1");
    let svg = String::from_utf8(Kind::Svg.of(&qlayer(flags, &graph).ok().stdout)).unwrap();
    let note = regex::Regex::new("qlayer_note [^>]* -->").unwrap();
    assert!(note.is_match(&svg));
    for value in ["NaN", "inf", "1e300", "&#45;5", "", "\"]x"] {
        let words = ["gutter", "fence", "nodesep", "ranksep"].map(|key| format!("{key}={value}")).join(" ");
        let damaged = note.replace(&svg, format!("qlayer_note {words} size={value},{value} = -->"));
        let next = like(&*damaged, flags, &graph).ok();
        assert_faithful(&graph, &next);
        assert_eq!(next.number("moved"), 0.0, "{value}");
    }
}

#[test]
fn a_missing_or_empty_file_is_a_first_run() {
    let (graph, folder) = (tree(""), tempfile::tempdir().unwrap());
    let fresh = qlayer(PAGE, &graph).ok();
    let missing = qlayer(&format!("{PAGE} --like {}/none.svg", folder.path().display()), &graph).ok();
    for first in [missing, like("", PAGE, &graph).ok(), like(" \n", PAGE, &graph).ok()] {
        assert!(first.stdout == fresh.stdout && first.stderr.is_empty() && first.report().get("moved").is_none());
    }
}

#[test]
fn memory_does_not_trap_a_picture() {
    let graph = tree("");
    let fitted = |flags: &str, graph: &str| qlayer(flags, graph).ok().stdout;
    let fresh = qlayer(PAGE, &graph).ok();
    let cases = [
        (graph.clone().into_bytes(), "clearly better"),
        (fitted(PAGE, &chain(12, "root -> part1")), "few of the nodes"),
        (fitted("--ratio 1:2", &graph), "page has changed"),
        (fitted(PAGE, &tree("rankdir=LR;")), "direction has changed"),
    ];
    for ((earlier, expected), kind) in cases.iter().flat_map(|case| KINDS.map(|kind| (case, kind))) {
        let next = like(kind.of(earlier), &format!("{PAGE} -v"), &graph).ok();
        assert!(next.number("merit") > 0.9 * fresh.number("merit"), "{expected} {kind:?}");
        let reason = next.report()["afresh"].as_str().unwrap();
        assert!(reason.contains(expected), "{reason}");
        assert!(next.stderr.contains(&format!("started afresh, since {reason}")), "{}", next.stderr);
    }
    let nearly = like(fitted("--ratio 16:10", &graph), PAGE, &graph).ok();
    assert!(nearly.report()["afresh"] == "the page has changed" && nearly.number("matched") == 47.0);
}

#[test]
fn limits_come_before_the_earlier_picture() {
    let first = qlayer(PAGE, chain(30, "")).ok();
    assert!(first.number("reversed") > 0.0);
    assert_eq!(like(&first.stdout, &format!("{PAGE} --max-reversed 0"), &chain(30, "")).ok().number("reversed"), 0.0);
    assert!(like(&first.stdout, &format!("{PAGE} --max-layers 3"), &chain(30, "")).ok().number("height") <= 3.0);
    assert!(like(&first.stdout, &format!("{PAGE} --mark-reversed"), &chain(30, "")).ok().text().contains("dashed"));
}

#[test]
fn each_graph_finds_its_own_picture_whatever_its_names() {
    let odd = r#""a->b" -> "c:d" -> "x &amp; <y>" -> "two  spaces" -> "é&" -> n0"#;
    // A current dot drops the rest of the line on which a graph ends.
    let graphs = [tree("") + "\n", chain(20, odd)];
    let first = qlayer(PAGE, graphs.concat()).ok();
    for kind in KINDS {
        let next = like(kind.of(&first.stdout), PAGE, &format!("{}{}", graphs[1], graphs[0])).ok();
        let counts: Vec<_> = next.reports.iter().map(|one| (one["matched"].as_u64(), one["moved"].as_u64())).collect();
        assert_eq!(counts, [(Some(25), Some(0)), (Some(47), Some(0))], "{kind:?}");
    }
}

#[test]
fn without_dot_the_layers_are_kept() {
    // Without dot the gaps stay wide, and layers made for narrow ones may be clearly worse.
    let first = qlayer(&format!("{PAGE} --no-compress"), tree("")).ok();
    for kind in KINDS {
        let next = like(kind.of(&first.stdout), &format!("{PAGE} --no-dot"), &edited(&tree(""), "root -> new")).ok();
        let mut layers = first.report()["layers"].as_object().unwrap().keys();
        assert!(layers.all(|node| next.layer(node) == first.layer(node)) && next.report()["moved"].is_null());
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn a_file_that_is_no_picture_is_an_error_and_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.dot"), chain(12, "")).unwrap();
    let svg = Kind::Svg.of(chain(12, "").as_bytes());
    let files: [(&[u8], &str); 6] = [
        (b"Dear diary,\n", "g.svg:1:1: error: --like needs an SVG"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "NUL byte"),
        (b"<svg><circle r='3'/></svg>", "Graphviz did not draw it"),
        (&svg[..svg.len() - 7], "ends too early"),
        (b"<svg>\n<g class='graph'></svg>", "g.svg:2:18: error"),
        (&vec![b' '; (64 << 20) + 1], "larger than the limit"),
    ];
    for (bytes, message) in files {
        fs::write(folder.path().join("g.svg"), bytes).unwrap();
        shell(folder.path(), "qlayer --ratio 16:9 --like g.svg -Tsvg -o g.svg g.dot").fails(1, message);
        assert!(fs::read(folder.path().join("g.svg")).unwrap() == bytes);
    }
    shell(folder.path(), "qlayer --ratio 16:9 --like . g.dot").fails(1, "cannot read .");
    shell(folder.path(), "qlayer --ratio 16:9 --like - g.dot").fails(2, "--like needs a file");
    assert!(like("", "--problem glp", "digraph { a }").ok().stderr.contains("--like has no effect"));
}

#[test]
fn no_entity_is_expanded() {
    let svg = String::from_utf8(Kind::Svg.of(chain(4, "").as_bytes())).unwrap();
    let (_, body) = svg.split_once("<svg").unwrap();
    let svg = format!("<!DOCTYPE svg [<!ENTITY name \"n1\">]><svg{}", body.replace("<title>n1<", "<title>&name;<"));
    assert_eq!(like(svg, PAGE, &chain(4, "")).ok().number("matched"), 3.0);
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn the_manuals_review_draws_two_versions_alike() {
    let (page, folder) = (read(project("docs/edits.md")), tempfile::tempdir().unwrap());
    let commands = page.split_once("## Two versions").unwrap().1.split("```").nth(1).unwrap().trim_start_matches("sh");
    fs::write(folder.path().join("old.dot"), tree("")).unwrap();
    fs::write(folder.path().join("new.dot"), edited(&tree(""), "root -> new")).unwrap();
    let done = shell(folder.path(), commands).ok();
    assert!(done.stderr.contains("like the earlier picture: 0 of 47 nodes moved"), "{}", done.stderr);
    assert!(read(folder.path().join("new.svg")).contains("<title>new</title>"));
}

#[test]
fn an_svg_keeps_the_compression_as_the_dot_does() {
    let edges = (1..50).map(|node| format!("n{} -> n{node};", node * (node % 3 + 2) / 11));
    let graph = format!("digraph {{ {} }}", String::from_iter(edges));
    let first = qlayer(PAGE, &graph).ok();
    assert!(first.text().contains("compress") || first.text().contains("cluster_qlayer"));
    let [by_dot, by_svg] = KINDS.map(|kind| like(kind.of(&first.stdout), PAGE, &edited(&graph, "n7 -> extra")).ok());
    assert!(by_dot.stdout == by_svg.stdout && by_svg.number("zoom") > 0.9 * first.number("zoom"));
}

#[test]
fn an_svg_without_a_note_gives_layers_and_order_and_is_spaced_anew() {
    let graph = tree("node [shape=box]");
    let first = qlayer(PAGE, &graph).ok();
    let svg = String::from_utf8(Kind::Svg.of(&first.stdout)).unwrap();
    let next = like(&*regex::Regex::new("(?s)<!--.*?-->").unwrap().replace_all(&svg, ""), PAGE, &graph).ok();
    let mut nodes = first.report()["layers"].as_object().unwrap().keys();
    assert_eq!(nodes.find(|node| next.layer(node) != first.layer(node)), None);
    assert!(next.report()["afresh"].is_null() && next.number("zoom") > 0.9 * first.number("zoom"));
}

#[test]
fn a_minified_svg_is_read_like_dots_own() {
    let [graph, svg] = ["gv", "svg"].map(|ending| read(project(&format!("fixtures/minified/flow.{ending}"))));
    let next = like(svg, PAGE, &graph).ok();
    assert!(next.number("matched") == 58.0 && next.number("moved") < 3.0 && next.report()["afresh"].is_null());
}

#[test]
fn every_format_that_it_accepts_as_its_own_output_is_read_again() {
    let graph = edited(&tree(""), r#"root -> "say \"hi"; "say \"hi" [URL="http://example.org/\N"]"#);
    for format in ["svg", "svgz", "dot", "xdot"] {
        let first = qlayer(&format!("{PAGE} -T{format}"), &graph).ok();
        let next = like(&first.stdout, PAGE, &graph).ok();
        assert!(next.number("matched") == 48.0 && next.report()["afresh"].is_null(), "{format}: {}", next.report());
        assert!(next.number("moved") < 3.0, "{format}");
    }
}

#[test]
fn a_stored_picture_gives_its_layers() {
    let stored = |name: &str| read(project(&format!("fixtures/stored/{name}.gv")));
    let named = regex::Regex::new(r"qlayer-page (\S+)\*/").unwrap();
    for name in ["format-1-noted", "format-1-ushered", "format-1-pegged", "format-1-opened"] {
        let output = stored(name);
        let page = named.captures(&output).map_or("16:9".into(), |found| found[1].to_owned());
        let flags = format!("--{} {page}", if page.contains(':') { "ratio" } else { "page" });
        let layers = |done: Run| done.report()["layers"].clone();
        let [by_dot, by_svg] = KINDS.map(|kind| like(kind.of(output.as_bytes()), &flags, &output).ok());
        assert!([&by_dot, &by_svg].iter().all(|done| done.report()["afresh"].is_null()), "{name}");
        Picture::drawn(&output).assert_layers(by_dot.report());
        assert_eq!(layers(by_dot), layers(by_svg), "{name}");
    }
}
