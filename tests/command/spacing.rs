//! Gaps and node sizes, which fitting a page chooses where the author has not.

use crate::picture::{Picture, assert_faithful, text};
use crate::run::{chain, qlayer};

/// Lanes of boxes that fill a square page about evenly, so that no other layers help.
pub fn lattice(settings: &str) -> String {
    let lane = |lane: usize| (0..12).map(|step| format!("n{lane}_{step}")).collect::<Vec<_>>().join(" -> ") + ";";
    format!("digraph {{ node [shape=box]; {settings}\n{} }}\n", (0..11).map(lane).collect::<String>())
}

pub fn number(value: &str) -> f64 {
    value.parse().unwrap()
}

#[test]
fn gaps_and_nodes_shrink_where_layers_cannot_help() {
    let input = lattice("");
    let done = qlayer("--ratio 1:1", &input).ok();
    let (before, after) = assert_faithful(&input, &done);
    assert!(after.zoom(&before, (1.0, 1.0)) > 1.1 && done.number("reversed") == 0.0);
    assert!(number(after.attribute("nodesep")) < 0.25 && !text(after.node("n0_0"), "margin").is_empty());
}

#[test]
fn the_axis_that_does_not_limit_keeps_its_room() {
    // Lanes whose order and layers are fixed, far too wide for the page or far too high.
    let input = lattice(
        "edge [qlayer_reverse=false]; { rank=same; n0_0; n1_0; n2_0; n3_0; n4_0; n5_0; n6_0; n7_0; n8_0; n9_0; n10_0 }",
    );
    let wide = Picture::parsed(qlayer("--ratio 1:4 --max-layers 12", &input).ok().stdout);
    assert!(number(wide.attribute("nodesep")) < 0.25 && wide.attribute("ranksep").is_empty());
    assert_eq!(text(wide.node("n0_0"), "height"), "");
    let high = Picture::parsed(qlayer("--ratio 4:1", &input).ok().stdout);
    assert!(number(high.attribute("ranksep")) < 0.5 && high.attribute("nodesep").is_empty());
    assert_eq!(text(high.node("n0_0"), "width"), "");
}

#[test]
fn what_the_author_or_a_flag_sets_stays() {
    let own = lattice(
        "nodesep=0.3; edge [arrowsize=0.9]; n0_0 [margin=0.2, height=0.6]; subgraph cluster_a { margin=12; n1_0 }",
    );
    let by_flags = lattice("n0_0 [margin=0.2, height=0.6]; subgraph cluster_a { margin=12; n1_0 }");
    for (flags, input) in [("", own), ("-Gnodesep=0.3 -Earrowsize=0.9", by_flags)] {
        let after = Picture::parsed(qlayer(&format!("--ratio 4:3 {flags}"), input).ok().stdout);
        assert!(after.attribute("nodesep") == "0.3" && number(after.attribute("ranksep")) < 0.5);
        assert_eq!((text(after.node("n0_0"), "margin"), text(after.node("n0_0"), "height")), ("0.2", "0.6"));
        assert!(number(text(after.node("n2_2"), "height")) < 0.5 && text(after.cluster("cluster_a"), "margin") == "12");
        assert!(after.edges().all(|(_, _, edge)| text(edge, "arrowsize") == "0.9"));
    }
    let after = Picture::parsed(qlayer("--ratio 4:3 -Nheight=0.45", lattice("")).ok().stdout);
    assert_eq!(text(after.node("n2_2"), "height"), "0.45");
}

#[test]
fn nodes_whose_size_is_not_their_text_keep_it() {
    let input = lattice(r#"n0_1 [label=""]; n0_2 [shape=point]; n0_3 [fixedsize=true]; n0_4 [shape=star]"#);
    let (before, after) = assert_faithful(&input, &qlayer("--ratio 4:3", &input).ok());
    let size = |picture: &Picture, node| ["width", "height"].map(|key| text(picture.node(node), key).to_owned());
    assert!(["n0_1", "n0_2", "n0_3", "n0_4"].iter().all(|node| size(&before, node) == size(&after, node)));
    assert_ne!(size(&before, "n0_5"), size(&after, "n0_5"));
}

#[test]
fn no_compress_leaves_all_spacing_to_dot() {
    for flags in ["--no-compress", "--no-compress --restyle", "--no-dot"] {
        let input = chain(40, "subgraph cluster_a { n3 }");
        let done = qlayer(&format!("--ratio 1:1 {flags}"), &input).ok();
        assert!(done.text().contains("qlayer_rank") && !done.text().contains("sep="), "{flags}");
        assert!(!done.text().contains("height=0.") && !done.text().contains("arrowsize"), "{flags}");
    }
}

#[test]
fn every_arrow_keeps_a_shaft() {
    for settings in ["edge [dir=both]", "edge [arrowsize=1.6]", "n0_0 -> n1_1 [label=x]", "{ rank=same; n0_0 -> n1_0 }"]
    {
        let input = lattice(settings);
        let (_, after) = assert_faithful(&input, &qlayer("--ratio 4:3", &input).ok());
        for (tail, head, edge) in after.edges() {
            let (route, arrow) = (after.route(tail, head), 10.0 * text(edge, "arrowsize").parse().unwrap_or(1.0));
            let shaft: f64 = route.windows(2).map(|ends| (ends[0].0 - ends[1].0).hypot(ends[0].1 - ends[1].1)).sum();
            assert!(shaft >= 0.7 * arrow, "{settings}: {tail} -> {head} has {shaft}");
        }
    }
}

#[test]
fn a_real_page_gets_the_mildest_change_that_is_legible() {
    // With so short a label, the nodes are as wide in any font.
    let input = lattice("node [label=ab]");
    let done = qlayer("--page 1000px -Nfontsize=11", &input).ok();
    assert_eq!(done.report()["status"], "unchanged");
    let done = qlayer("--page 480px", &input).ok();
    assert!(done.number("text_before") < 9.0 && (11.9..14.0).contains(&done.number("text_after")));
    assert_eq!((done.number("height"), done.number("reversed")), (12.0, 0.0));
}
