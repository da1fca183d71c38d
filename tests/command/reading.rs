//! Pictures that a reader can follow. Each file in `fixtures/reading` begins with its command and what is right.

use crate::picture::{Picture, assert_faithful};
use crate::run::{Run, chain, example, project, qlayer, read, run};
use std::process::Command;

fn input(name: &str) -> String {
    read(project(&format!("fixtures/reading/{name}.gv")))
}

/// Runs the file's own command with more flags.
fn fitted(name: &str, more: &str) -> (Run, Picture) {
    let input = input(name);
    let flags = input.lines().next().unwrap().trim_start_matches("// qlayer");
    let done = qlayer(&format!("{flags} {more}"), &input).ok();
    let (_, after) = assert_faithful(&input, &done);
    assert_eq!(done.stderr, "", "{name}");
    (done, after)
}

const PREFERENCES: [&str; 2] = ["--prefer clarity", "--prefer size"];

/// How many of these nodes are on each layer that has any.
fn rows(done: &Run, nodes: impl Iterator<Item = String>) -> Vec<usize> {
    let mut layers: Vec<_> = nodes.map(|node| done.layer(&node)).collect();
    layers.sort_unstable();
    layers.chunk_by(|a, b| a == b).map(<[_]>::len).collect()
}

/// Cuts a path into columns where it climbs, and checks that they begin at the top and go from left to right.
#[track_caller]
fn columns(done: &Run, after: &Picture, path: &[&str]) -> Vec<usize> {
    let columns: Vec<_> = path.chunk_by(|a, b| done.layer(a) < done.layer(b)).collect();
    assert!(columns.iter().all(|column| done.layer(column[0]) == 1), "{columns:?}");
    for pair in columns.windows(2) {
        assert!(
            pair[0].iter().all(|left| pair[1].iter().all(|right| after.across(left) < after.across(right))),
            "{pair:?}"
        );
    }
    columns.iter().map(|column| column.len()).collect()
}

fn spread(lengths: &[usize]) -> usize {
    lengths.iter().max().unwrap() - lengths.iter().min().unwrap()
}

#[test]
fn edges_without_arrows_stay_downward() {
    for prefer in PREFERENCES {
        let (done, _) = fitted("arrowless", prefer);
        assert!(done.number("upward_after") == 0.0 && done.number("zoom") > 2.0, "{prefer}");
        for more in ["", "--no-dot"] {
            let done =
                qlayer(&format!("--ratio 4:1 {prefer} {more}"), chain(20, "").replace("{ ", "{ edge [dir=none] ")).ok();
            assert_eq!(done.number("upward_after"), 0.0, "{prefer} {more}");
        }
    }
}

#[test]
fn splits_keep_their_sides() {
    for (name, prefer) in
        ["branch-order", "ordering-out"].into_iter().flat_map(|name| PREFERENCES.map(|prefer| (name, prefer)))
    {
        let (done, after) = fitted(name, prefer);
        assert!(done.number("upward_after") == 0.0 && (prefer.contains("clarity") || done.number("zoom") > 1.5));
        for parent in 0..7 {
            let [parent, left, right] = [parent, 2 * parent + 1, 2 * parent + 2].map(|node| node.to_string());
            assert!(after.route(&parent, &left)[0].0 < after.route(&parent, &right)[0].0, "{name} {prefer}: {parent}");
        }
    }
}

#[test]
fn a_limit_comes_before_the_rules_with_a_warning() {
    let done = qlayer("--ratio 2:1 --max-layers 4", chain(10, "").replace("{ ", "{ edge [dir=none] ")).ok();
    assert!(
        done.number("height") <= 4.0 && done.stderr.contains("an edge without an arrow is turned"),
        "{}",
        done.stderr
    );
}

#[test]
fn end_labels_do_not_overlap() {
    let text = regex::Regex::new(r#"x="([-\d.]+)" y="([-\d.]+)"[^>]*>([ht]\d+)<"#).unwrap();
    for prefer in PREFERENCES {
        let (done, _) = fitted("end-labels", prefer);
        let svg = run(Command::new("dot").arg("-Tsvg"), &done.stdout).ok().text();
        let labels: Vec<(f64, f64, f64)> = (text.captures_iter(&svg))
            .map(|found| (found[1].parse().unwrap(), found[2].parse().unwrap(), 3.0 * found[3].len() as f64))
            .collect();
        assert!(labels.len() == 24 && done.number("zoom") > 1.5);
        for (index, one) in labels.iter().enumerate() {
            assert!(
                labels[..index]
                    .iter()
                    .all(|other| (one.0 - other.0).abs() > one.2 + other.2 || (one.1 - other.1).abs() > 11.0)
            );
        }
    }
}

#[test]
fn a_fan_in_a_cluster_wraps() {
    let (done, _) = fitted("fan-cluster", "");
    let rows = rows(&done, (0..12).map(|machine| format!("m{machine}")));
    assert!((2..=3).contains(&rows.len()) && done.number("upward_after") == 0.0, "{rows:?}");
}

#[test]
fn loose_nodes_fill_a_grid_in_the_order_written() {
    let hosts: Vec<_> = (1..=20).map(|host| format!("host_{host:02}")).collect();
    let bare = format!("digraph {{ node [shape=box] {} }}", hosts.join(" "));
    for (source, flags) in [(input("grid-order"), ""), (input("grid-order"), "-Grankdir=LR"), (bare, "")] {
        let done = qlayer(&format!("--ratio 16:9 {flags}"), source).ok();
        let after = Picture::drawn(&done.stdout);
        let place = |host: &String| (done.layer(host), after.across(host));
        assert!(hosts.windows(2).all(|pair| place(&pair[0]) < place(&pair[1])), "{}", done.text());
        let rows = rows(&done, hosts.iter().cloned());
        assert!(rows.len() > 2 && spread(&rows[..rows.len() - 1]) == 0, "{rows:?}");
    }
}

#[test]
fn branches_that_are_alike_are_drawn_alike() {
    for ratio in ["16:9", "1:3"] {
        let (done, _) = fitted("lanes", &format!("--ratio {ratio}"));
        let steps = ["trim", "align", "sort", "index", "score", "call"];
        let shape =
            |lane| steps.map(|step| done.layer(&format!("{step} {lane}")) - done.layer(&format!("read {lane}")));
        assert!(shape("A") == shape("B") && shape("B") == shape("C") && done.number("upward_after") == 0.0, "{ratio}");
    }
}

#[test]
fn a_graph_with_its_own_size_gains_as_much_and_keeps_it() {
    let (done, after) = fitted("own-size", "");
    let without = qlayer("--ratio a4", input("own-size").replace("size=\"8,12\";", "")).ok();
    assert!(after.attribute("size") == "8,12" && done.number("merit") > 0.97 * without.number("merit"));
    assert!(done.number("zoom") > 1.4);
}

#[test]
fn packed_clusters_are_stacked() {
    let (done, _) = fitted("pack-clusters", "");
    assert!(done.number("zoom") > 2.0 && done.layer("r0") != done.layer("r1"));
}

#[test]
fn an_attribute_in_the_way_is_named() {
    let note = |flags, source| qlayer(flags, source).ok().report()["note"].as_str().unwrap_or_default().to_owned();
    assert!(note("--ratio 3:1 -Gratio=1", chain(20, "")).contains("own ratio is in the way"));
    assert!(note("--ratio 3:1 -Gpackmode=array", chain(20, "x -> y")).contains("own packmode is in the way"));
    assert_eq!(note("--ratio 3:1", chain(20, "")), "");
}

#[test]
fn a_pipeline_is_cut_at_single_edges_into_even_columns() {
    let (done, after) = fitted("pipeline", "");
    let path = "fetch parse plan build link test pack upload verify notify archive index review stage watch scale drain \
                rotate audit report bill";
    let lengths = columns(&done, &after, &path.split(' ').collect::<Vec<_>>());
    assert!(lengths.len() > 2 && spread(&lengths) <= 2, "{lengths:?}");
    assert_eq!((done.number("upward_after"), done.number("crossings_after")), (lengths.len() as f64 - 1.0, 0.0));
    for (fork, join) in
        [("fetch", "plan"), ("link", "pack"), ("archive", "review"), ("review", "watch"), ("scale", "rotate")]
    {
        assert_eq!(done.layer(join) - done.layer(fork), 2, "{fork}");
    }
}

#[test]
fn a_chain_folds_from_left_to_right_however_it_is_written() {
    let names: Vec<_> = (1..=24).map(|step| format!("n{step}")).collect();
    let path: Vec<_> = names.iter().map(String::as_str).collect();
    let backward = format!("node [shape=record] {}", path.iter().rev().copied().collect::<Vec<_>>().join(" "));
    let records = input("record-chain");
    let sources =
        [records.clone(), records.replace("node [shape=record]", &backward), records.replace("shape=record", "")];
    for (source, flags) in sources.iter().flat_map(|source| [(source, "16:9"), (source, "1:1 -Grankdir=LR")]) {
        let done = qlayer(&format!("--ratio {flags}"), source).ok();
        let after = Picture::drawn(&done.stdout);
        let lengths = columns(&done, &after, &path);
        assert!(lengths.len() > 1 && spread(&lengths) <= 1, "{flags}: {lengths:?}");
        assert_eq!(after.edges().filter(|(_, _, edge)| edge["pos"].is_string()).count(), 23);
    }
}

#[test]
fn a_clean_fold_is_taken_even_if_the_graph_was_legible() {
    let (done, after) = fitted("short-chain", "");
    assert_eq!(spread(&columns(&done, &after, &["a", "b", "c", "d", "e", "f"])), 0);
    assert!(done.number("merit") < 1.1 && done.number("zoom") >= 1.5);
}

#[test]
fn the_root_stays_first() {
    let (done, _) = fitted("root-legend", "");
    assert_eq!(
        (done.layer("note"), done.layer("world"), done.layer("trunk"), done.number("upward_after")),
        (1, 2, 3, 0.0)
    );
}

#[test]
fn a_tree_gets_no_crossings() {
    let (done, _) = fitted("tree-crossings", "");
    assert!(done.number("crossings_after") <= 2.0, "{}", done.report());
}

#[test]
fn a_gain_in_size_alone_needs_the_preference_for_it() {
    let source = "digraph { a -> { b c d e f } }\n";
    let done = qlayer("--ratio 1:1 -v", source).ok();
    assert_eq!((&*done.text(), done.number("merit")), (source, 1.0));
    assert!(done.stderr.contains("left unchanged: the best new drawing is"), "{}", done.stderr);
    assert!(qlayer("--ratio 1:1 --prefer size", source).ok().number("zoom") > 1.1);
    assert!(qlayer("--ratio 1:1", source.replace("{ a", "{ qlayer_prefer=size; a")).ok().number("zoom") > 1.1);
}

#[test]
fn a_tighter_cap_does_not_beat_a_looser_one() {
    for (name, ratio) in [("release", "3:1"), ("modules", "1:1")] {
        let zoom = |cap| {
            qlayer(&format!("--ratio {ratio} --prefer size --max-reversed {cap}"), example(name)).ok().number("zoom")
        };
        let zooms = ["0", "1", "3", "100%"].map(zoom);
        assert!(zooms.windows(2).all(|pair| pair[0] <= 1.02 * pair[1]), "{name}: {zooms:?}");
    }
}

#[test]
fn the_direction_changes_only_if_that_is_allowed() {
    let leaves: String = (0..14).map(|leaf| format!(" \"a leaf with a long name, number {leaf}\"")).collect();
    let source = format!("digraph {{ node [shape=box]; root -> {{{leaves} }} }}");
    let kept = qlayer("--ratio 1:1", &source).ok();
    assert_eq!((kept.report()["rankdir"].as_str(), kept.text().contains("rankdir")), (Some("TB"), false));
    for done in
        [qlayer("--ratio 1:1 --rankdir auto", &source).ok(), qlayer("--ratio 1:1 -Gqlayer_rankdir=auto", &source).ok()]
    {
        let (_, after) = assert_faithful(&source, &done);
        assert!(after.attribute("rankdir") == "LR" && done.report()["rankdir"] == "LR");
        assert!(done.number("merit") > kept.number("merit"));
    }
    // The fields of a record would be stacked the other way.
    let records = source.replace("shape=box", "shape=record, label=\"\\N|x\"");
    assert_eq!(qlayer("--ratio 1:1 --rankdir auto", records).ok().report()["rankdir"], "TB");
}
