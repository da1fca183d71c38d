//! What is read back from the real dot's drawings.

use super::draw::{Detail, Request};
use super::{Drawing, Program};
use std::time::Duration;

#[test]
fn truth_values_are_read_as_dot_reads_them() {
    let truths = ["true", "TRUE", "yes", "1", "2"].map(|word| (word, true));
    let falsehoods = ["false", "False", "no", "0", ""].map(|word| (word, false));
    for (word, truth) in truths.into_iter().chain(falsehoods) {
        let source = format!(r#"digraph {{ concentrate="{word}"; subgraph s {{ cluster="{word}"; a -> b }} }}"#);
        let drawing = draw(&source);
        assert_eq!(drawing.concentrated, truth, "concentrate={word}");
        assert_eq!(drawing.clusters.len(), usize::from(truth), "cluster={word}");
    }
}

/// A drawing of tiny nodes in these places, given as `NAME X,Y ...`. Edges without a `pos` are straight.
pub fn placed(body: &str, places: &str) -> Drawing {
    let words: Vec<_> = places.split(' ').collect();
    let pins: String = words.chunks(2).map(|pin| format!(r#"{} [pos="{}"]"#, pin[0], pin[1])).collect();
    let defaults = "layout=nop2; node [shape=none, fixedsize=shape, width=0.01, height=0.01]; edge [arrowsize=0.01]";
    draw(&format!("digraph {{ {defaults} {body} {pins} }}"))
}

pub fn draw(source: &str) -> Drawing {
    let (patience, keep_open) = (Duration::from_secs(60), Duration::ZERO);
    let detail = Detail { links: super::links::is_worth_reading(source.as_bytes()), picture: true };
    let request = Request { graphs: &[source.as_bytes()], detail, patience, keep_open };
    Program("dot".into()).draw(&request, None).single().expect("the tests need dot")
}

#[test]
fn crossings_are_pairs_of_visible_edges_without_a_common_end() {
    let crossings = |body: &str| placed(body, "a 0,300 b 200,300 c 400,300 x 0,0 y 210,0 z 400,0").crossings();
    assert_eq!(crossings("a -> x; b -> y; c -> z"), 0);
    assert_eq!(crossings("a -> z; b -> y; c -> x"), 3);
    // In the complete bipartite graph, each two upper and two lower nodes give one.
    assert_eq!(crossings("{ a b c } -> { x y z }"), 9);
    assert_eq!(crossings("a -> z; c -> x [style=invis]"), 0);
    let there_and_back = r#"[pos="0,300 300,300 300,200 300,150 300,100 300,0 0,0"]"#;
    assert_eq!(crossings(&format!("a -> x {there_and_back}; b -> y")), 1);
    assert_eq!(crossings(&format!("a -> x {there_and_back}; a -> y")), 0);
}

#[test]
fn overprints_are_pairs_of_labels() {
    let overprints = |places| placed(r#"node [label="wide\nlabel"] a b c"#, places).overprints();
    assert_eq!(overprints("a 0,0 b 200,0 c 0,40"), 0);
    // Their lines meet in several pairs, but they are one pair of labels.
    assert_eq!(overprints("a 0,0 b 5,5 c 200,0"), 1);
    assert_eq!(overprints("a 0,0 b 5,5 c 10,0"), 3);
    let labelled =
        |at| placed(&format!(r#"a -> b [label=text, lp="{at}", pos="0,300 0,200 0,100 0,0"]"#), "a 0,300 b 0,0");
    assert_eq!((labelled("0,150").overprints(), labelled("0,0").overprints()), (0, 1));
}

#[test]
fn the_font_size_is_the_median_over_lines_in_nodes() {
    let source = r#"digraph { a [fontsize=8, label="one\ntwo"]; b [fontsize=12]; c [fontsize=40]; d [label=" "]
        a -> b [fontsize=50, label="x\ny\nz"] }"#;
    assert_eq!(draw(source).font_size, 10.0);
    assert_eq!(draw("digraph { a [shape=point] }").font_size, 14.0);
}

#[test]
fn a_warning_is_the_same_whichever_way_its_edge_is_written() {
    let warnings = |edge| {
        draw(&format!("digraph {{ {edge} [label=<<table fixedsize=\"true\" width=\"1\" height=\"1\"><tr><td>text</td></tr></table>>] }}")).warnings.into_keys().collect::<Vec<_>>()
    };
    assert_eq!(warnings("a -> b"), warnings("b -> a"));
    assert_eq!(warnings(r#""step 1" -> "step 2""#), warnings(r#""step 2" -> "step 1""#));
    assert_ne!(warnings("a -> b"), warnings("a -> c"));
}
