//! `--restyle`, and undoing all that a look changes.

use crate::picture::{Picture, assert_faithful, text};
use crate::run::{chain, fixtures, qlayer, run};
use crate::spacing::{lattice, number};
use std::process::Command;

#[test]
fn the_authors_spacing_and_minlen_give_way() {
    let input = lattice("nodesep=1; ranksep=1.5; node [margin=0.4]; edge [minlen=2]; n0_0 [width=1]; n0_1 [width=2]");
    let (kept, done) = (
        qlayer("--ratio 1:1 --rankdir keep", &input).ok(),
        qlayer("--ratio 1:1 --restyle --rankdir keep", &input).ok(),
    );
    let after = Picture::drawn(&done.stdout);
    after.assert_layers(done.report());
    assert!(done.number("zoom") > 2.0 * kept.number("zoom") && done.layer("n0_1") == done.layer("n0_0") + 1);
    assert!(number(after.attribute("nodesep")) < 1.0 && number(after.attribute("ranksep")) < 1.5);
    // Widths that differ may have a meaning.
    assert_eq!((text(after.node("n0_0"), "width"), text(after.node("n0_1"), "width")), ("1", "2"));
}

#[test]
fn a_leafy_tree_is_turned_unless_the_direction_is_to_be_kept() {
    let leaves: String = (0..14).map(|leaf| format!("a_leaf_with_a_name{leaf} ")).collect();
    let input = format!("digraph {{ node [shape=box]; root -> {{ {leaves} }} }}");
    let rankdir =
        |flags: &str, input: &str| qlayer(&format!("--ratio 3:4 {flags}"), input).ok().report()["rankdir"].clone();
    assert_eq!(rankdir("--restyle", &input), "LR");
    assert_eq!(rankdir("", &input.replace("node [", "qlayer_restyle=true; node [")), "LR");
    assert_eq!(rankdir("--restyle --rankdir keep", &input), "TB");
}

#[test]
fn a_closing_chain_is_laid_flat() {
    let body =
        "node [shape=box, fixedsize=true, width=2, height=1.5]; s -> { a b c d } -> join -> check -> ship -> done";
    let input = format!("digraph {{ {body} }}");
    let done = qlayer("--ratio 2:1 --restyle --rankdir keep", &input).ok();
    let (_, after) = assert_faithful(&input, &done);
    assert_eq!((done.layer("join"), done.layer("done"), done.number("reversed")), (3, 3, 0.0));
    assert!(["join", "check", "ship", "done"].is_sorted_by_key(|node| after.across(node) as i64));
}

#[test]
fn a_main_path_is_straight() {
    let settings = "node [shape=box, margin=1]; edge [qlayer_reverse=false]";
    let path = (0..12).map(|step| format!("n{step}")).collect::<Vec<_>>().join(" -> ");
    let input = format!("digraph {{ {settings}; n1 -> a; n4 -> b; n8 -> c; {path} }}");
    let is_straight =
        |picture: Picture| (1..12).all(|step| (picture.across(&format!("n{step}")) - picture.across("n0")).abs() < 1.0);
    assert!(!is_straight(Picture::drawn(&input)));
    assert!(is_straight(Picture::drawn(qlayer("--ratio 1:2 --restyle --rankdir keep", &input).ok().stdout)));
}

#[test]
fn illegible_text_gets_a_hint_if_restyling_may_help() {
    let hint = |flags: &str, input: &str| qlayer(&format!("-v {flags}"), input).ok().stderr.contains("--restyle may");
    let spacious = lattice("nodesep=1; ranksep=1.5");
    assert!(hint("--ratio 1:1", &spacious) && hint("--page 200x200px", &spacious));
    assert!(!hint("--ratio 1:1 --restyle", &spacious) && !hint("--ratio 1:1", &chain(9, "")));
    assert!(!hint("--page 200x200px", &lattice("node [shape=circle, fixedsize=true]")));
    assert_eq!(qlayer("--ratio 1:1", &spacious).ok().stderr, "");
}

#[test]
fn every_restyling_is_undone_with_or_without_the_comments() {
    let (_, input) = fixtures("stored").into_iter().find(|(name, _)| name == "original-styled").unwrap();
    let output = qlayer("--ratio 1:1 --restyle", &input).ok().text();
    let undone = |text: &str| qlayer("-Glayout=neato", text).ok().text();
    assert!(
        ["qlayer_was_label", "qlayer_was_margin", "qlayer_was_minlen"].iter().all(|mark| output.contains(mark)),
        "{output}"
    );
    assert_eq!(undone(&output), undone(&input));
    let anew = |text: &str| run(Command::new("dot").arg("-Tcanon"), text).ok().text();
    for (stripped, original) in [(output.replace("/*qlayer-undo", "/*"), input.clone()), (anew(&output), anew(&input))]
    {
        let (restored, original) = (Picture::parsed(undone(&stripped)), Picture::parsed(undone(&original)));
        assert_eq!(restored.meaning().rewritten(), original.meaning().rewritten());
        assert!(["nodesep", "ranksep", "rankdir"].iter().all(|key| restored.attribute(key) == original.attribute(key)));
    }
}

#[test]
fn a_value_that_was_changed_in_the_output_stays() {
    let output = qlayer("--ratio 4:3", lattice("")).ok().text();
    let line = output.lines().find(|line| line.contains(" node [margin=")).unwrap();
    let edited = output.replace(line, &line.replacen("height=0.", "height=1.", 1));
    let restored = Picture::parsed(qlayer("-Glayout=neato", edited).ok().stdout);
    assert!(number(text(restored.node("n0_0"), "height")) > 1.0 && text(restored.node("n0_0"), "margin").is_empty());
    assert_eq!(text(restored.node("n0_1"), "width"), "");
}

#[test]
fn allowing_more_never_gives_less() {
    for (name, input) in fixtures("examples") {
        for (page, measure) in [("--ratio 16:9", "merit"), ("--page 500px", "text_after")] {
            let [default, turned, restyled] = ["", "--rankdir auto", "--restyle"]
                .map(|flags| qlayer(&format!("{page} {flags}"), &input).ok().number(measure));
            assert!(default <= turned && turned <= restyled, "{name} {page}: {default}, {turned}, {restyled}");
        }
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn the_trace_has_every_trial_and_names_the_winner() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.gv"), chain(24, "")).unwrap();
    let done = crate::run::shell(folder.path(), "QLAYER_TRACE=. qlayer --ratio 2:1 g.gv").ok();
    let list = crate::run::read(folder.path().join("trials.txt"));
    let winner = list.lines().last().unwrap().strip_suffix(" wins").unwrap();
    assert_eq!(crate::run::read(folder.path().join(format!("{winner}.gv"))).trim(), done.text().trim());
    assert!(list.contains(&format!("\n{winner} columns")) && list.contains(" wraps 0."), "{list}");
}
