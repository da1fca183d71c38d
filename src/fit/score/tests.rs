//! The measures and the rules, on drawings whose every point is given, so that their values can be worked out by hand.

use super::{Scorer, observe, turns_only_wraps};
use crate::fit::candidate::{Arrangement, Columns, Measures};
use crate::fit::estimate::Model;
use crate::fit::input::{Baseline, Input, Rules};
use crate::fit::tests::{on_ratio, with_estimator, with_input};
use crate::graphviz::Size;
use crate::graphviz::tests::placed;
use crate::options::Options;

/// With a placing in place of dot's own drawing.
fn with_baseline<T>(body: &str, placing: &str, test: impl FnOnce(&Baseline, &Rules) -> T) -> T {
    with_input(
        &format!("digraph {{ {body} }}"),
        &Options::default(),
        |Input { graph, translation, topology, .. }| {
            let plain = placed(body, placing);
            let baseline = &Baseline::new(graph, translation, topology, Some(&plain), || unreachable!());
            test(baseline, &Rules::new(graph, translation, baseline))
        },
    )
}

/// The measures of the second placing against the first, and whether it turns only wraps.
fn measured(body: &str, before: &str, after: &str) -> (Measures, bool) {
    let drawing = &placed(body, after);
    with_baseline(body, before, |baseline, _| {
        (observe(drawing, baseline, &[], Measures::default()), turns_only_wraps(drawing, baseline))
    })
}

fn breach(body: &str, before: &str, after: &str) -> Option<&'static str> {
    let drawing = &placed(body, after);
    with_baseline(body, before, |_, rules| rules.misleading(drawing).or_else(|| rules.cramped(drawing)))
}

fn arranged(body: &str, layers: &[i32], columns: Columns) -> Measures {
    let arrangement = Arrangement { columns, ..Arrangement::new(layers.iter().copied().collect()) };
    with_estimator(&format!("digraph {{ {body} }}"), "1:1", |estimator| {
        estimator.assess(arrangement, false).unwrap().measures
    })
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() <= 0.01 * expected.abs() + 1e-6, "{value} is not {expected}");
}

const CHAIN: &str = "a -> b -> c -> d";
const UPRIGHT: &str = "a 0,900 b 0,600 c 0,300 d 0,0";

#[test]
fn an_edge_to_the_top_of_a_later_column_is_a_wrap() {
    let (folded, is_clean) = measured(CHAIN, UPRIGHT, "a 0,300 b 0,0 c 400,300 d 400,0");
    assert_eq!((folded.wraps, folded.upward, folded.sources_not_first, is_clean), (1.0, 0.0, 0.5, true));
    // The wrap is 500 long, and is left out.
    assert_near(folded.edge_length, 300.0);
    let (mirrored, is_clean) = measured(CHAIN, UPRIGHT, "a 400,300 b 400,0 c 0,300 d 0,0");
    assert_eq!((mirrored.wraps, mirrored.upward, mirrored.sources_not_first, is_clean), (0.0, 1.0 / 3.0, 1.0, false));
    assert_near(mirrored.edge_length, (300.0 + 500.0 + 300.0) / 3.0);
    let (indented, _) = measured(CHAIN, UPRIGHT, "a 0,600 b 0,0 c 400,300 d 400,0");
    assert_eq!((indented.wraps, indented.upward, indented.sources_not_first), (0.0, 1.0 / 3.0, 0.0));
}

#[test]
fn a_start_weighs_as_much_as_follows_from_it() {
    let body = "a -> b -> c -> d; e -> d";
    let before = format!("{UPRIGHT} e 300,300");
    // Three nodes follow a, and one follows e.
    assert_eq!(measured(body, &before, &format!("{UPRIGHT} e 300,-300")).0.sources_not_first, 0.25);
    assert_eq!(measured(body, &before, "a 300,450 b 0,600 c 0,300 d 0,0 e 300,300").0.sources_not_first, 0.75);
}

#[test]
fn detour_is_length_over_distance() {
    let body = r#"a -> b [pos="0,400 0,400 300,400 300,400 300,400 300,0 300,0"]"#;
    let (measures, _) = measured(body, "a 0,400 b 300,0", "a 0,400 b 300,0");
    assert_near(measures.edge_length, 700.0);
    assert_near(measures.detour, 700.0 / 500.0);
}

#[test]
fn turned_edges_are_those_that_dot_drew_downward() {
    // dot draws d -> b upward. Here that one comes down, and b -> c goes up.
    let measures = arranged("a -> b -> c -> d -> b", &[1, 4, 2, 3], Columns::default());
    assert_eq!((measures.turned, measures.turned_share, measures.upward), (1.0, 0.25, 0.25));
    // The edge of a, which has no other, counts three times.
    assert_eq!(measures.span, (3.0 * 3.0 + 2.0 + 1.0 + 1.0) / 4.0);
    let wrapped = Columns { wraps: vec![1], tops: vec![0.into(), 2.into()], ..Columns::default() };
    let measures = arranged(CHAIN, &[1, 2, 1, 2], wrapped);
    assert_eq!((measures.turned, measures.wraps, measures.against, measures.is_folded), (0.0, 1.0, 1.0 / 3.0, true));
}

#[test]
fn branches_that_are_alike_may_be_staggered_but_not_stretched() {
    let body = "r -> a1 -> b1; r -> a2 -> b2";
    let unequal_branches = |layers: &[i32]| arranged(body, layers, Columns::default()).unequal_branches;
    assert_eq!(unequal_branches(&[1, 2, 3, 3, 4]), 0.0);
    // Spans of 1 and 2 are each a half from their mean, and there are four edges.
    assert_eq!(unequal_branches(&[1, 2, 3, 2, 4]), 2.0 * 0.25 / 4.0);
}

#[test]
fn a_cluster_is_hollow_if_it_has_more_layers_than_its_rows_need() {
    let boxed = |layers: &[i32]| arranged("r -> subgraph cluster_x { a b c d }", layers, Columns::default());
    assert_eq!(boxed(&[1, 2, 3, 2, 3]).hollow, 0.0);
    assert_near(boxed(&[1, 2, 2, 3, 4]).hollow, 0.8 * 1.5f64.ln());
    assert_eq!(boxed(&[1, 2, 3, 2, 3]).scattered, 0.0);
    assert_near(boxed(&[1, 2, 3, 4, 5]).scattered, 0.8 * (4.0f64 / 3.0).ln());
    assert!(!boxed(&[1, 2, 3, 4, 5]).is_stretched);
    assert!(arranged("r -> { a b }", &[1, 2, 3], Columns::default()).is_stretched);
}

#[test]
fn a_cluster_is_on_a_staircase_unless_it_is_level_with_its_neighbour_or_below_it() {
    let body = "subgraph cluster_x { a -> b } subgraph cluster_y { c -> d }";
    let staircase = |layers: &[i32]| arranged(body, layers, Columns::default()).staircase;
    assert_eq!([[1, 2, 1, 2], [1, 2, 3, 4], [1, 2, 2, 3]].map(|layers| staircase(&layers)), [0.0, 0.0, 0.5]);
}

#[test]
fn siblings_out_of_order_a_stranger_among_them_and_a_note_before_the_start_are_misplaced() {
    let body = "r -> a; r -> b; r -> c; note";
    let before = "r 300,300 a 0,0 b 300,0 c 600,0 note 600,300";
    let misplaced = |after| 5.0 * measured(body, before, after).0.misplaced;
    assert_eq!(misplaced(before), 0.0);
    assert_eq!(misplaced("r 300,300 a 0,0 b 600,0 c 300,0 note 600,300"), 1.0);
    assert_eq!(misplaced("r 300,300 a 0,0 b 300,0 c 600,0 note 450,0"), 1.0);
    let is_aside_first = |after| measured(body, before, after).0.is_aside_first;
    assert!(!is_aside_first(before) && is_aside_first("r 300,300 a 0,0 b 300,0 c 600,0 note 0,300"));
}

#[test]
fn edges_in_one_line_are_merged() {
    let merged = |placing| measured("a -> b; c -> d", placing, placing).0.merged;
    assert_eq!(merged("a 2,900 b 2,0 c 300,900 d 300,0"), 0.0);
    // The edges share the middle half of the picture's height.
    assert!((0.55..0.67).contains(&merged("a 2,1200 b 2,300 c 2,900 d 2,0")));
}

#[test]
fn edges_that_can_be_told_apart_are_worth_more_than_a_few_percent_of_size() {
    with_input("digraph { node [width=3]; r -> { a b c d } }", &on_ratio("1:1"), |input| {
        let own = Model::new(input).scorer.baseline;
        let scaled = |share: f64| Size { width: share * own.size.width, ..own.size };
        let score = |before: f64, measures| {
            Scorer::new(input, Measures { merged: before, ..own }).score(input.axis, measures, false)
        };
        let tighter = Measures { size: scaled(0.7), ..own };
        assert!(score(0.0, tighter).is_better && !score(0.0, Measures { merged: 0.1, ..tighter }).is_better);
        // It has less merit than dot's own drawing, and wins only if it parts that one's edges.
        let longer = Measures { size: scaled(0.9), edge_length: 1.4 * own.edge_length, ..own };
        assert!(score(0.1, longer).merit < 1.0 && score(0.1, longer).is_better && !score(0.0, longer).is_better);
    });
}

#[test]
fn size_counts_in_full_until_text_is_legible_and_not_at_all_beyond_its_natural_size() {
    // On 570 px, text of 12 pt has 8 px in a drawing of 855 pt, and its natural 16 px in one of 427.5 pt.
    let costs =
        with_input("digraph { a [fontsize=12] }", &on_ratio("1:1"), |input| Model::new(input).scorer.costs(input.axis));
    let base = Measures { edge_length: 100.0, detour: 1.0, ..Measures::default() };
    let cost = |side, measures| costs.demerit(&Measures { size: Size { width: side, height: 1.0 }, ..measures }).ln();
    assert_near((cost(1710.0, base) - cost(855.0, base)).exp(), 2.0);
    assert_near((cost(855.0, base) - cost(427.5, base)).exp(), 1.231);
    assert_near(cost(427.5, base) - cost(100.0, base), 0.0);
    let worse = Measures {
        upward: 0.1,
        sources_not_first: 0.5,
        edge_length: 200.0,
        detour: 1.1,
        crossings: 5.0,
        wraps: 2.0,
        turned: 9.0,
        ..base
    };
    assert_near(cost(855.0, worse) - cost(855.0, base), 0.145 + 0.19 + 0.1594 + 0.1001 + 0.1386 + 0.06);
    assert_near(cost(855.0, Measures { crowding: 0.1, ..base }) - cost(855.0, base), 0.14);
}

#[test]
fn only_an_edge_without_an_arrow_has_to_keep_its_direction() {
    let turned = "a 0,300 b 0,0 c 400,300 d 400,0";
    for (edge, is_held) in [("", false), ("dir=back", false), ("dir=none", true), ("arrowhead=none", true)] {
        let found = breach(&format!("a -> b; b -> c [{edge}]; c -> d"), UPRIGHT, turned);
        assert_eq!(found, is_held.then_some("an edge without an arrow is turned"), "{edge}");
    }
}

#[test]
fn forks_keep_their_sides_in_a_tree_and_under_ordering() {
    let (before, swapped) = ("r 0,300 a -200,0 b 200,0 c 0,-300", "r 0,300 a 200,0 b -200,0 c 0,-300");
    let (staggered, raised) = ("r 0,300 a -200,0 b 50,-150 c 0,-300", "r 0,300 a -200,0 b 200,600 c 0,-300");
    let is_broken = |body, after| breach(body, before, after) == Some("branches change sides");
    let (tree, diamond) = ("r -> { a b }; a -> c", "r -> { a b } -> c");
    assert!(is_broken(tree, swapped) && is_broken(tree, raised) && !is_broken(tree, staggered));
    assert!(!is_broken(diamond, swapped));
    assert!(is_broken("r [ordering=out]; r -> { a b } -> c", swapped));
    assert!(is_broken("ordering=in; r -> { a b } -> c", swapped));
    // The left edge of a join may come from an earlier column, but not from a later one.
    assert!(!is_broken("ordering=in; r -> { a b } -> c", "r 0,300 a -200,-600 b 200,0 c 0,-300"));
    assert!(is_broken("ordering=in; r -> { a b } -> c", "r 0,300 a 400,-600 b 200,0 c 0,-300"));
}

#[test]
fn no_more_labels_may_overlap_than_did() {
    let (apart, close) = ("first 0,0 second 200,0", "first 0,0 second 10,3");
    assert_eq!(breach("first second", apart, close), Some("labels are printed over each other"));
    assert_eq!(breach("first second", close, close), None);
}

#[test]
fn no_arrow_may_become_a_stub_and_no_label_may_lie_on_a_node() {
    // Nodes are 36 points high, and an arrowhead is about 10 long.
    let stub = |after| breach("node [shape=box, height=0.5]; a -> b [arrowsize=1]", "a 0,100 b 0,0", after);
    assert_eq!((stub("a 0,60 b 0,0"), stub("a 0,50 b 0,0")), (None, Some("an arrow is reduced to a stub")));
    let covered = |after| {
        breach("word [shape=plain]; wide [shape=box, width=3, height=0.5, label=x]", "word 0,99 wide 0,0", after)
    };
    assert_eq!(
        (covered("word 80,40 wide 0,0"), covered("word 80,10 wide 0,0")),
        (None, Some("a label lies on a node"))
    );
}

#[test]
fn crowding_is_the_share_of_the_edges_within_ten_points_of_other_nodes() {
    let body = r#"node [shape=box, width=0.75, height=0.5]; a -> b [dir=none, pos="0,400 0,400 0,0 0,0"]; c"#;
    let crowding = |c| measured(body, "a 0,400 b 0,0 c 200,200", &format!("a 0,400 b 0,0 c {c}")).0.crowding;
    // The box reaches 27 points to each side, and 18 up and down.
    assert!(crowding("40,200") == 0.0 && (crowding("35,200") - 56.0 / 400.0).abs() < 0.02);
}

#[test]
fn text_that_was_inside_its_node_has_to_stay_inside() {
    let node = |width| placed(&format!("a [shape=hexagon, width={width}, height=0.5, label=\"some words\"]"), "a 0,0");
    assert!(node(3.0).nodes[0].holds_text && !node(0.9).nodes[0].holds_text);
    let breach = with_baseline("a [shape=hexagon, width=3, height=0.5, label=\"some words\"]", "a 0,0", |_, rules| {
        rules.cramped(&node(0.9))
    });
    assert_eq!(breach, Some("a text crosses the outline of its node"));
}

#[test]
fn a_self_loop_has_to_stay_open() {
    let closed = |reach: u8| {
        let body = format!("a [shape=box, width=1, height=1]; a -> a [pos=\"36,9 {reach},9 {reach},-9 36,-9\"]");
        placed(&body, "a 0,0").closed_loops()
    };
    assert_eq!((closed(64), closed(48)), (0, 1));
}

#[test]
fn the_verdict_asks_more_of_a_picture_that_gives_up_dots_structure() {
    let fan = "digraph { node [width=6]; r -> { a b c d } }";
    with_input(fan, &on_ratio("1:1"), |input| {
        let scorer = Model::new(input).scorer;
        let is_better = |zoom: f64, edge_length: f64, is_clean| {
            let size = Size { width: scorer.baseline.size.width / zoom, ..scorer.baseline.size };
            let edge_length = edge_length * scorer.baseline.edge_length;
            scorer.score(input.axis, Measures { size, edge_length, ..scorer.baseline }, is_clean).is_better
        };
        // The merit of the first two is 1.06.
        assert!(is_better(1.15, 1.4, true) && !is_better(1.15, 1.4, false));
        assert!(is_better(1.3, 1.4, false));
        assert!(!is_better(0.95, 0.3, true), "it is smaller");
        assert!(!is_better(1.15, 3.0, true), "it costs more");
    });
}
