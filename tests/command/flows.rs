//! Long flows, folded in the order of reading or not at all.

use crate::picture::{Picture, assert_faithful, numbers, text};
use crate::run::{Run, chain, qlayer};

fn graph(settings: &str, steps: usize, step: impl Fn(usize) -> String) -> String {
    format!("digraph {{ node [shape=box, width=1.6]; {settings}\n{}}}\n", (0..steps).map(step).collect::<String>())
}

fn names(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|number| format!("{prefix}{number}")).collect()
}

/// Fits the graph, and checks that an edge that dot drew downward climbs only far, and to the right.
#[track_caller]
fn folded(flags: &str, input: &str) -> (Run, Picture) {
    let done = qlayer(flags, input).ok();
    let (before, after) = assert_faithful(input, &done);
    let depths: Vec<_> = before.edges().flat_map(|(tail, head, _)| [tail, head]).map(|end| after.depth(end)).collect();
    let height = depths.iter().copied().fold(f64::MIN, f64::max) - depths.iter().copied().fold(f64::MAX, f64::min);
    for (tail, head, _) in before.edges().filter(|(tail, head, _)| before.depth(tail) < before.depth(head)) {
        let climb = after.depth(tail) - after.depth(head);
        let leads_on = climb >= height / 4.0 && after.across(head) > after.across(tail);
        assert!(climb < 1.0 || leads_on, "{tail} -> {head} in {}", done.text());
    }
    (done, after)
}

/// How many of these nodes are in each column, if they are read in this order.
fn columns(done: &Run, path: &[String]) -> Vec<usize> {
    path.chunk_by(|a, b| done.layer(a) < done.layer(b)).map(<[_]>::len).collect()
}

fn is_even(columns: &[usize]) -> bool {
    columns.len() > 1 && columns.iter().max().unwrap() - columns.iter().min().unwrap() <= 1
}

#[test]
fn a_decision_keeps_its_remedy_and_its_sides() {
    let step = |at| format!("ask{at} -> remedy{at} [label=fails]; ask{at} -> ask{} [label=passes]\n", at + 1);
    let (done, after) = folded("--ratio 2:1", &graph("", 18, step));
    assert!(is_even(&columns(&done, &names("ask", 18))));
    for at in 0..18 {
        let [ask, remedy, next] = [format!("ask{at}"), format!("remedy{at}"), format!("ask{}", at + 1)];
        assert!(done.layer(&remedy) == done.layer(&ask) + 1 && after.across(&remedy) < after.across(&next), "{ask}");
    }
}

#[test]
fn nested_stages_stay_whole_and_alike() {
    let stage = |at| {
        let inner = format!("subgraph cluster_tests{at} {{ unit{at} smoke{at} }}");
        format!(
            "subgraph cluster_{at} {{ label=\"Region {at}\"; build{at} {inner} gate{} }}
            gate{at} -> build{at} -> unit{at} -> smoke{at} -> gate{0}; gate{at} -> gate{0}\n",
            at + 1
        )
    };
    let (done, _) = folded("--ratio 2:1", &graph("ordering=in", 8, stage));
    assert!(is_even(&columns(&done, &names("build", 8))));
    let shape = |at: usize| {
        let steps = [format!("unit{at}"), format!("smoke{at}"), format!("gate{}", at + 1)];
        steps.map(|step| done.layer(&step) - done.layer(&format!("build{at}")))
    };
    // The two tests may lie along one layer.
    assert!([[1, 2, 3], [1, 1, 2]].contains(&shape(0)) && (1..8).all(|at| shape(at) == shape(0)), "{}", done.text());
}

#[test]
fn an_ordering_and_edges_that_skip_a_step_do_not_prevent_a_fold() {
    for ordering in ["in", "out"] {
        let step = |at| format!("cache{at} -> fetch{at} -> store{at} -> cache{0}; cache{at} -> cache{0}\n", at + 1);
        let (done, _) = folded("--ratio 2:1", &graph(&format!("ordering={ordering}"), 12, step));
        assert!(columns(&done, &names("fetch", 12)).len() >= 3 && done.number("zoom") > 3.0, "{ordering}");
    }
}

#[test]
fn a_side_input_stays_above_its_step_and_a_loop_in_its_column() {
    let step = |at| format!("recipe{at} -> mix{at} -> bake{at} -> taste{at} -> mix{}; taste{at} -> mix{at}\n", at + 1);
    let (done, _) = folded("--ratio 2:1", &graph("", 9, step));
    assert!(is_even(&columns(&done, &names("mix", 9))));
    for at in 0..9 {
        let layers = ["recipe", "bake", "taste"].map(|step| done.layer(&format!("{step}{at}")));
        assert_eq!(layers.map(|layer| layer - done.layer(&format!("mix{at}"))), [-1, 1, 2]);
    }
}

#[test]
fn an_exit_that_many_steps_share_comes_last() {
    let step = |at| format!("try{at} -> abort; try{at} -> try{}\n", at + 1);
    let (done, _) = folded("--ratio 2:1", &graph("", 24, step));
    assert!(columns(&done, &names("try", 25)).len() > 1);
    assert!(names("try", 25).iter().all(|step| done.layer(step) < done.layer("abort")));
}

#[test]
fn fans_at_the_head_and_the_tail_do_not_prevent_a_fold() {
    let fans = "{ in1 in2 in3 in4 in5 } -> step0; step45 -> { out1 out2 out3 out4 out5 }";
    let (done, _) = folded("--ratio 2:1", &graph(fans, 45, |at| format!("step{at} -> step{}\n", at + 1)));
    assert!(columns(&done, &names("step", 46)).len() > 2 && done.number("zoom") > 2.5);
    assert!(done.layer("in1") == 1 && f64::from(done.layer("out1") as i32) == done.number("height"));
}

#[test]
fn a_piece_that_is_too_long_for_a_column_is_folded_inside() {
    let body = names("turn", 30).join(" -> ");
    let input =
        graph(&format!("open -> turn0; subgraph cluster_loop {{ {body} }} turn29 -> close"), 0, |_| String::new());
    let (done, _) = folded("--ratio 2:1", &input);
    assert!(columns(&done, &names("turn", 30)).len() > 2);
}

#[test]
fn only_the_preference_for_size_may_make_a_maze() {
    // Every cut between two steps parts many edges.
    let step = |at: usize| format!("p{at} -> {{ p{} q{0} }}; q{at} -> {{ q{0} p{} }}\n", at + 1, at + 2);
    let input = graph("", 14, step);
    let (done, _) = folded("--ratio 3:1", &input);
    assert_ne!(done.report()["strategy"], "free");
    assert!(qlayer("--ratio 3:1 --prefer size", &input).ok().number("zoom") >= done.number("zoom"));
}

#[test]
fn the_steps_in_a_lane_keep_their_order() {
    let lane = |lane: usize| (lane..15).step_by(3).map(|step| format!("n{step}")).collect::<Vec<_>>();
    let lanes: String = (0..3).map(|at| format!("subgraph cluster_{at} {{ {} }}", lane(at).join(" "))).collect();
    let input = chain(15, &format!("rankdir=LR; newrank=true; node [width=2]; {lanes}"));
    for flags in ["--ratio 1:1", "--page 500px", "--ratio 1:1 --fold snake"] {
        let (done, _) = folded(flags, &input);
        assert!((0..3).all(|at| columns(&done, &lane(at)).len() == 1), "{flags}");
    }
}

#[test]
fn an_axis_stays_at_its_edge() {
    let weeks = names("week", 6);
    let row = |at: usize| {
        let tasks = (0..5).map(|task| format!("task{at}_{task}")).collect::<Vec<_>>().join(" ");
        let links = if at > 1 {
            format!("task{}_{} -> {{ task{at}_0 task{at}_3 task{at}_4 }}", at - 2, at % 5)
        } else {
            String::new()
        };
        format!("{{ rank=same; week{at} {tasks} }} {links}\n")
    };
    let input = graph(&weeks.join(" -> "), 6, row);
    for flags in ["--page 700px --prefer size", "--ratio 1:1 --prefer size"] {
        let (done, after) = folded(flags, &input);
        let is_first =
            |at: usize| (0..5).all(|task| after.across(&weeks[at]) < after.across(&format!("task{at}_{task}")));
        assert!((0..6).all(is_first) && done.number("zoom") > 1.05, "{flags}");
    }
}

#[test]
fn a_label_at_a_fold_is_nearest_to_its_own_edge() {
    let step = |at| format!("state{at} -> state{} [label=\"when signal {at} arrives\"]\n", at + 1);
    for (settings, ratio) in [("rankdir=LR", "3:2"), ("rankdir=LR", "1:1"), ("rankdir=RL", "1:1")] {
        let (done, after) = folded(&format!("--ratio {ratio}"), &graph(settings, 8, step));
        assert!(done.number("upward_after") > 0.0);
        let labelled = || after.edges().filter(|(_, _, edge)| !text(edge, "lp").is_empty());
        for (tail, head, edge) in labelled() {
            let label = numbers(text(edge, "lp"));
            let gap = |(tail, head)| {
                after.curve(tail, head).map(|(x, y)| (x - label[0]).hypot(y - label[1])).fold(f64::MAX, f64::min)
            };
            assert!(labelled().all(|other| gap((other.0, other.1)) + 1.0 >= gap((tail, head))), "{tail} at {ratio}");
        }
    }
}

#[test]
fn wide_labels_do_not_prevent_a_fold() {
    let step = |at| format!("state{at} -> state{} [label=\"when signal {at} arrives\"]\n", at + 1);
    assert!(is_even(&columns(&folded("--ratio 2:1", &graph("", 11, step)).0, &names("state", 12))));
}

#[test]
fn rows_are_evenly_spaced() {
    let (done, after) = folded("--ratio 3:2", &graph("rankdir=LR", 16, |at| format!("stop{at} -> stop{}\n", at + 1)));
    let path = names("stop", 17);
    let rows: Vec<_> = path.chunk_by(|a, b| done.layer(a) < done.layer(b)).map(|row| after.across(&row[0])).collect();
    let gaps: Vec<_> = rows.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(gaps.len() > 1 && gaps.iter().all(|gap| (gap / gaps[0] - 1.0).abs() < 0.25), "{gaps:?}");
}

#[test]
fn a_snake_has_no_long_edge() {
    for (flags, settings) in [
        ("--ratio 2:1 --fold snake", ""),
        ("--page 600px --fold snake", "rankdir=LR"),
        ("--ratio 1:1", "qlayer_fold=snake; node [shape=record]"),
        ("--ratio 2:1 --fold snake --keep-ends", ""),
    ] {
        let input = chain(26, settings);
        let done = qlayer(flags, &input).ok();
        let (before, after) = assert_faithful(&input, &done);
        assert!(done.report()["strategy"] == "snake" && done.report()["note"].is_null(), "{flags}");
        for (tail, head, _) in before.edges() {
            assert!((done.layer(tail) - done.layer(head)).abs() <= 1 && after.across(head) > after.across(tail) - 20.0);
        }
        assert!(done.number("zoom") > 2.0 && qlayer(flags, &done.stdout).ok().stdout == done.stdout);
    }
}

#[test]
fn a_snake_falls_back_to_lines_and_says_so() {
    let input = graph("", 12, |at| format!("a{at} -> {{ b{at} c{at} }} -> d{at} -> a{}\n", at + 1));
    let (done, _) = folded("--ratio 2:1 --fold snake", &input);
    assert!(done.stdout == qlayer("--ratio 2:1", &input).ok().stdout && done.stderr.contains("folded in lines"));
}
