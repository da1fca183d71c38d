//! Diagrams with clusters are arranged as their authors would, and what belongs together stays together.

use crate::picture::{Picture, assert_faithful, numbers, text};
use crate::run::{Run, fixtures, project, qlayer, read};

fn fitted(flags: &str, input: &str) -> (Run, Picture) {
    let done = qlayer(flags, input).ok();
    let (_, after) = assert_faithful(input, &done);
    (done, after)
}

/// Its left, bottom, right and top.
fn bounds(picture: &Picture, cluster: &str) -> Vec<f64> {
    numbers(text(picture.cluster(cluster), "bb"))
}

#[test]
fn stages_stand_side_by_side_with_level_tops() {
    let stage = |(at, steps): (usize, usize)| {
        let path: Vec<_> = (0..steps).map(|step| format!("s{at}_{step}")).collect();
        let next = if at < 2 { format!("s{at}_{} -> s{}_0", steps - 2, at + 1) } else { String::new() };
        format!("subgraph cluster_{at} {{ label=\"Stage {at}\"; {}; s{at}_1 -> side{at} }} {next}\n", path.join(" -> "))
    };
    let stages: String = [6, 8, 6].into_iter().enumerate().map(stage).collect();
    let (_, after) = fitted("--ratio 16:9", &format!("digraph {{ node [shape=box, width=1.6]; {stages} }}"));
    let boxes = [0, 1, 2].map(|at| bounds(&after, &format!("cluster_{at}")));
    assert!(boxes.windows(2).all(|pair| pair[0][2] < pair[1][0] && (pair[0][3] - pair[1][3]).abs() < 1.0), "{boxes:?}");
}

#[test]
fn equal_clusters_have_one_shape_and_no_empty_layer() {
    let room = |name: char| {
        let desks: String = (1..=4).map(|desk| format!("{name}{desk} [label=\"workstation {desk}\"]; ")).collect();
        format!(
            "subgraph cluster_{name} {{ label=\"Room {name}\"; hub{name} -> {{ {desks} }}; printer{name}; screen{name} }}
            gateway -> hub{name}\n"
        )
    };
    let (done, _) =
        fitted("--ratio 16:9", &format!("digraph {{ node [shape=box]; {} }}", ['a', 'b', 'c'].map(room).concat()));
    let layers = |name: char| {
        let desks = (1..=4).map(|desk| format!("{name}{desk}"));
        let nodes = desks.chain(["hub", "printer", "screen"].map(|kind| format!("{kind}{name}")));
        Vec::from_iter(nodes.map(|node| done.layer(&node) - done.layer(&format!("hub{name}"))))
    };
    assert!(done.number("zoom") > 1.5 && layers('a') == layers('b') && layers('a') == layers('c'), "{}", done.text());
    let is_filled = (0..*layers('a').iter().max().unwrap()).all(|layer| layers('a').contains(&layer));
    assert!(is_filled && done.layer("gateway") < done.layer("huba"), "{}", done.text());
}

#[test]
fn a_short_chain_lies_along_one_layer_of_its_cluster_and_reads_forward() {
    let (done, after) = fitted("--page 800px", &read(project("docs/guide/platform.gv")));
    let chain = ["Load balancer", "Rate limiter", "Upload API"];
    assert!(chain.iter().all(|step| done.layer(step) == done.layer(chain[0])), "{}", done.text());
    assert!(chain.is_sorted_by_key(|step| after.across(step)) && done.number("text_after") > 11.0);
}

#[test]
fn a_legend_that_is_written_first_does_not_come_before_the_start() {
    let legend = "subgraph cluster_key { label=Key; required; optional; planned }";
    let leaves: String = (0..14).map(|leaf| format!("part{} -> \"component {leaf}\";", leaf % 3)).collect();
    let input = format!("digraph {{ node [shape=box]; {legend} start -> {{ part0 part1 part2 }}; {leaves} }}");
    let (done, after) = fitted("--ratio 16:9", &input);
    for entry in ["required", "optional", "planned"] {
        assert!(done.layer(entry) > done.layer("start") || after.across(entry) > after.across("start"), "{entry}");
    }
}

#[test]
fn a_note_comes_after_the_start_of_a_fold_and_stays_there() {
    let steps: String = (1..14).map(|step| format!("\"step {}\" -> \"step {step}\";", step - 1)).collect();
    let note = "remark [shape=note];";
    // dot places its first component at the left, or at the bottom.
    for body in [format!("{note} {steps}"), format!("rankdir=LR; {steps} {note}")] {
        let input = format!("digraph {{ node [shape=box]; {body} }}");
        let (done, after) = fitted("--ratio 16:9", &input);
        assert!(done.layer("remark") > 1 || after.across("remark") > after.across("step 0"), "{}", done.text());
        let earlier = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&earlier, &done.stdout).unwrap();
        let again = qlayer(&format!("--ratio 16:9 --like {}", earlier.path().display()), &input).ok();
        assert_eq!(again.text(), done.text());
    }
}

#[test]
fn a_list_that_is_turned_sideways_reads_from_the_top() {
    let names: Vec<_> = (0..14).map(|leaf| format!("the service number {leaf} of the fleet")).collect();
    let edges: String = names.iter().map(|name| format!("root -> \"{name}\";")).collect();
    let done = qlayer("--ratio 1:1 --restyle", format!("digraph {{ node [shape=box]; {edges} }}")).ok();
    let after = Picture::drawn(&done.stdout);
    assert!(done.report()["rankdir"] == "LR" && names.iter().all(|name| done.layer(name) == 2), "{}", done.text());
    assert!(names.is_sorted_by_key(|name| after.across(name)));
}

#[test]
fn numbered_siblings_stay_one_group_in_the_order_written() {
    let sizes = [7, 9, 6, 8, 7];
    let names = |day: usize| (1..=sizes[day]).map(move |talk| format!("day {day} talk {talk}"));
    let edges = (0..5).flat_map(|day| names(day).map(move |talk| format!("day{day} -> \"{talk}\";")));
    let input =
        format!("digraph {{ rankdir=LR; week -> {{ day0 day1 day2 day3 day4 }}; {} }}", String::from_iter(edges));
    let (done, after) = fitted("--ratio 16:9", &input);
    assert!(done.number("zoom") > 2.0);
    for day in 0..5 {
        let places: Vec<_> = names(day).map(|talk| after.across(&talk)).collect();
        let layers: Vec<_> = names(day).map(|talk| done.layer(&talk)).collect();
        let is_among = |talk: &String| {
            layers.contains(&done.layer(talk)) && (places[0]..places[places.len() - 1]).contains(&after.across(talk))
        };
        assert!(places.is_sorted(), "day {day}: {places:?}");
        assert_eq!((0..5).filter(|&other| other != day).flat_map(names).find(is_among), None);
    }
}

#[test]
fn a_fold_keeps_a_side_loop_beside_its_step() {
    let input = r#"digraph { rankdir=LR; node [shape=box]
        "Draft arrives" -> "Copy editing" -> "Author's review" -> "Typesetting" -> "Final proof" -> "Printing"
        "Copy editing" -> "Query the author" -> "Copy editing"
        "Author's review" -> "Chase the late reply" [label=silence]; "Chase the late reply" -> "Author's review" }"#;
    for page in ["400px", "500px"] {
        let (done, _) = fitted(&format!("--page {page}"), input);
        assert_eq!(done.report()["strategy"], "columns");
        for (step, side) in [("Copy editing", "Query the author"), ("Author's review", "Chase the late reply")] {
            assert_eq!(done.layer(side), done.layer(step) + 1, "{side} in {page}");
        }
    }
}

#[test]
fn a_diagram_says_what_it_said_and_a_rebuild_keeps_its_picture() {
    let mut in_blocks = 0;
    for (name, input) in fixtures("diagrams") {
        let (done, _) = fitted("--ratio 16:9", &input);
        let earlier = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&earlier, &done.stdout).unwrap();
        let again = qlayer(&format!("--ratio 16:9 --like {}", earlier.path().display()), &input).ok();
        let places = |done: &Run| {
            let picture = Picture::drawn(&done.stdout);
            let nodes = done.report()["layers"].as_object().unwrap().keys();
            Vec::from_iter(nodes.map(|node| text(picture.node(node), "pos").to_owned()))
        };
        assert_eq!(places(&again), places(&done), "{name}");
        assert!(again.stdout == done.stdout || done.report()["strategy"] != "blocks", "{name}");
        in_blocks += usize::from(done.report()["strategy"] == "blocks");
    }
    assert!((3..15).contains(&in_blocks), "{in_blocks}");
}
