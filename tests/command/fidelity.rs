//! The output says what the input says.

use crate::grammar::{plain_graph, random_graph};
use crate::picture::{Picture, assert_faithful, numbers, text};
use crate::run::{chain, fixtures, qlayer};

const FOLD: &str = "--problem glp-ms-star --ratio 3:1";

#[test]
fn each_trap_is_layered_and_keeps_its_meaning() {
    for (name, input) in fixtures("traps") {
        for flags in [FOLD, "--problem glp-ms-star --ratio 1:2", "--ratio 2:1"] {
            let done = qlayer(flags, &input).ok();
            assert_faithful(&input, &done);
            assert!(
                done.report()["status"] != "unchanged" || !flags.contains("problem") || name == "node-in-two-clusters",
                "{name}"
            );
        }
    }
}

#[test]
fn random_graphs_keep_their_meaning_and_can_be_run_again() {
    let mut reversed = 0.0;
    for input in (1000..1120).map(random_graph).chain((0..20).map(plain_graph)) {
        let flags = |ratio| format!("--no-dot --effort fast --problem glp-ms-star --ratio {ratio}");
        let done = qlayer(&flags("3:1"), &input).ok();
        let before = Picture::parsed(&input);
        if !before.warnings.contains("Duplicate cluster name") {
            assert_eq!(Picture::parsed(&done.stdout).meaning(), before.meaning(), "in {}", done.text());
        }
        assert_eq!(qlayer(&flags("1:2"), &done.stdout).ok().text(), qlayer(&flags("1:2"), &input).ok().text());
        reversed += done.number("reversed");
    }
    assert!(reversed > 200.0);
}

#[test]
fn untouched_statements_keep_their_bytes() {
    let untouched = ["/* top */ DiGraph \"g\"\t{\r\n", "  \"a\"->b [ color = red ]; // why\r\n", "} # end\r\n"];
    let output =
        qlayer("", format!("{}{}  b -> c\r\n  c -> b\r\n{}", untouched[0], untouched[1], untouched[2])).ok().text();
    assert!(
        output.starts_with(&untouched[..2].concat()) && output.ends_with(untouched[2]) && output.contains("dir=back")
    );
    assert_eq!(output.matches('\n').count(), output.matches("\r\n").count());
}

#[test]
fn only_what_dot_needs_is_added() {
    let plain = qlayer("", chain(3, "")).ok().text();
    assert!(!plain.contains("newrank") && !plain.contains("invis") && !plain.contains("minlen"), "{plain}");
    assert!(qlayer("", "digraph { subgraph cluster_a { a -> b } }").ok().text().contains("newrank=true"));
}

#[test]
fn ties_inherit_nothing_and_merge_with_nothing() {
    for input in [
        "digraph { edge [label=long_label, constraint=false, minlen=4, headport=x]; a; b; c; d }",
        "strict digraph { qlayer_tie_1 -> b [constraint=false]; b -> qlayer_tie_1 [constraint=false] }",
        "graph { concentrate=true; a -- b [constraint=false] }",
        "digraph { pack=true; a -> b; c -> d; e; f }",
    ] {
        let done = qlayer("--problem glp-w --no-dot", input).ok();
        assert_faithful(input, &done);
        assert!(done.text().contains("qlayer_tie=true") && done.number("height") > 1.0, "{input}");
    }
}

#[test]
fn arrows_stay_at_their_heads() {
    for setting in ["splines=true", "splines=ortho", "splines=polyline", "splines=curved", "concentrate=true"] {
        let input = chain(12, &format!("{setting}; n0 -> n5; n3 -> n9"));
        let done = qlayer(FOLD, &input).ok();
        let (before, after) = assert_faithful(&input, &done);
        assert!(after.upward(&before) > 0, "{setting}: {}", done.stderr);
        for (tail, head, edge) in after.edges() {
            let target = if before.edges().any(|(from, to, _)| (from, to) == (tail, head)) { head } else { tail };
            let tip = text(edge, "pos")
                .split(' ')
                .find_map(|point| point.strip_prefix("e,").or(point.strip_prefix("s,")))
                .map(numbers)
                .unwrap();
            let centre = numbers(text(after.node(target), "pos"));
            assert!((tip[0] - centre[0]).hypot(tip[1] - centre[1]) < 36.0, "{setting}: {tail} {head}");
        }
    }
}

#[test]
fn the_shares_of_a_colour_list_stay_where_they_were() {
    let output = qlayer("", "digraph { a -> b; a -> b; b -> a [color=\"red;0.2:green;0.1:blue;0.3\"] }").ok().text();
    assert!(output.contains("color=\"blue:green;0.1:red;0.2\""), "{output}");
}

#[test]
fn every_graph_of_a_file_is_layered_unless_it_is_for_another_engine() {
    let neato = "graph { layout=neato; a -- b -- c }\n";
    let done = qlayer(FOLD, [&chain(9, ""), neato, "digraph {}\n", &chain(5, "")].concat()).ok();
    let statuses: Vec<_> = done.reports.iter().map(|report| text(report, "status")).collect();
    assert_eq!(statuses, ["optimal", "unchanged", "unchanged", "optimal"]);
    assert!(done.text().contains(neato));
}

#[test]
fn names_stay_text_in_the_report() {
    let done = qlayer("", "digraph { \"a\\\"; b -> c\" -> \"$(x)\n\" }").ok();
    assert_eq!((done.layer("a\"; b -> c"), done.layer("$(x)\n")), (1, 2));
}

fn tree(more: &str) -> String {
    let edges: String = (1..25).map(|node| format!("  n{} -> n{node}\n", (node - 1) / 4)).collect();
    format!("digraph {{\n  node [shape=box]\n{edges}  {more}\n}}\n")
}

#[test]
fn a_value_that_nodes_share_is_written_once() {
    for more in ["", "n7 [shape=point]", "n7 [label=\"\"]; n8 [width=2]"] {
        let input = tree(more);
        let done = qlayer("--ratio 1:1", &input).ok();
        let (before, after) = assert_faithful(&input, &done);
        let width = |picture: &Picture, node| numbers(text(picture.node(node), "width"))[0];
        assert!(width(&after, "n9") < width(&before, "n9"));
        assert_eq!(width(&after, "n7") == width(&before, "n7"), !more.is_empty(), "a node without text keeps its size");
        assert!(done.text().matches("margin=\"").count() <= 2, "{}", done.text());
    }
}

#[test]
fn a_node_that_is_added_to_the_output_fits_its_text() {
    let output = qlayer("--ratio 1:1", tree("")).ok().text();
    let added = Picture::drawn(output.replacen("n0 -> n1\n", "n0 -> n1; n1 -> \"a much longer name\"; n1 -> n99\n", 1));
    let size = |node| ["width", "height"].map(|key| numbers(text(added.node(node), key))[0]);
    assert_eq!(size("n99"), size("n19"));
    assert!(size("a much longer name")[0] > 3.0 * size("n19")[0] && added.warnings.is_empty());
}

#[test]
fn a_chain_is_cut_only_at_its_turned_edges() {
    let output = qlayer("", "digraph { c -> a; c -> a; x -> a -> c -> d -> e [color=red] }").ok().text();
    assert!(output.contains("c -> a; x -> a [color=red]; c -> a [color=red, dir=back, "), "{output}");
    assert!(output.contains("]; c -> d -> e [color=red] /*"), "{output}");
}
