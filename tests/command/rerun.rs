//! qlayer on its own output.

use crate::picture::Picture;
use crate::run::{chain, example, fixtures, project, qlayer, read, run};
use std::process::Command;

/// Leaves a graph that has been undone as it is, since nothing beats a layout by another engine.
const UNDO_ONLY: &str = "-Glayout=neato";

#[test]
fn a_second_run_gives_what_the_original_would() {
    for (name, input) in [fixtures("traps"), vec![("services".into(), example("services"))]].concat() {
        let first = qlayer("--ratio 3:1 --mark-reversed --effort fast", &input).ok();
        let again = |text: &[u8]| qlayer("--ratio 1:2 --effort fast", text).ok().text();
        assert_eq!(again(&first.stdout), again(input.as_bytes()), "{name}");
    }
}

/// These files were written by released versions, from the original that has the same first line. They are never regenerated.
#[test]
fn stored_output_is_undone_whole() {
    let (originals, outputs): (Vec<_>, Vec<_>) =
        fixtures("stored").into_iter().partition(|(name, _)| name.starts_with("original"));
    for (name, output) in outputs {
        let (_, original) = originals.iter().find(|(_, text)| text.lines().next() == output.lines().next()).unwrap();
        let expected = qlayer(UNDO_ONLY, original).ok().text();
        assert!(output.contains("qlayer_rank"));
        assert_eq!(qlayer(UNDO_ONLY, &output).ok().text(), expected, "{name}");
        let without_comments = output.replace("/*qlayer-undo", "/*");
        let restored = qlayer(UNDO_ONLY, without_comments).ok().text();
        assert_eq!(Picture::parsed(&restored).meaning(), Picture::parsed(&expected).meaning(), "{name}");
        assert_attributes_restored(&restored, &expected);
    }
}

#[test]
fn an_enclosure_and_overridden_attributes_survive_being_written_anew() {
    let stored = |name| read(project(&format!("fixtures/stored/{name}.gv")));
    let anew = |text: &str| run(Command::new("dot").arg("-Tcanon"), text).ok().text();
    let original = anew(&stored("original-packed"));
    for name in ["format-1-enclosed", "format-1-turned-columns"] {
        let output = anew(&stored(name));
        let restored = qlayer(UNDO_ONLY, &output).ok().text();
        let meaning = |text: &str| Picture::parsed(text).meaning().rewritten();
        assert!(meaning(&output) == meaning(&original) && meaning(&restored) == meaning(&original), "{restored}");
        assert_attributes_restored(&restored, &original);
    }
}

#[track_caller]
fn assert_attributes_restored(restored: &str, expected: &str) {
    let (after, before) = (Picture::parsed(restored), Picture::parsed(expected));
    for key in ["rankdir", "pack", "newrank", "ratio", "size", "remincross", "viewport", "margin", "dpi"] {
        assert_eq!(after.attribute(key), before.attribute(key), "{key} in {restored}");
    }
    let weights = |picture: &Picture| picture.edges().filter(|(_, _, edge)| edge["weight"] == "3").count();
    assert!(weights(&after) == weights(&before) && !restored.contains("cluster_qlayer"), "{restored}");
}

#[test]
fn changes_made_to_the_output_are_kept() {
    let output = qlayer("", "digraph {\n  a -> b; a -> b\n  b -> a [color=red]\n}\n").ok().text();
    let edited = output
        .replacen("color=red", "color=green", 1)
        .replace("qlayer_rank=2;", "qlayer_rank=2; ")
        .replace("*/}", "*/ b -> c }");
    let again = qlayer("", &edited).ok();
    assert_eq!(
        Picture::parsed(&again.stdout).meaning(),
        Picture::parsed("digraph { a -> b; a -> b; b -> a [color=green]; b -> c }").meaning()
    );
    assert_eq!((again.number("reversed"), again.text().matches("qlayer_rank").count()), (1.0, 3));
    assert_eq!(qlayer("", &again.stdout).ok().text(), again.text());
}

#[test]
fn output_that_dot_has_laid_out_is_undone_too() {
    let input = chain(16, "n3 [color=red]; subgraph cluster_x { x -> y }");
    let laid_out = run(Command::new("dot").arg("-Tdot"), qlayer("--ratio 4:1", &input).ok().stdout).ok().stdout;
    let done = qlayer("--problem dlp", laid_out).ok();
    assert_eq!((done.layer("n15") - done.layer("n0"), done.number("reversed")), (15, 0.0));
    let after = Picture::drawn(&done.stdout);
    after.assert_layers(done.report());
    assert!(
        after.node("n3")["color"] == "red" && after.attribute("ratio").is_empty() && !done.text().contains("dir=back")
    );
}

#[test]
fn marks_of_a_later_format_are_refused() {
    qlayer("", "digraph { a -> b /*qlayer-undo 2 7 00000000 x*/ }").fails(1, "newer qlayer");
}

#[test]
fn the_note_follows_the_authors_comment_and_is_undone() {
    let input = chain(16, "comment=\"my \\\"own\\\" text\"; subgraph cluster_x { x }");
    let output = qlayer("--ratio 2:1", &input).ok().text();
    let svg = run(Command::new("dot").arg("-Tsvg"), &output).ok().text();
    assert!(svg.contains("<!-- my &quot;own&quot; text qlayer_note "), "{svg}");
    let json = run(Command::new("dot").arg("-Tdot_json"), &output).ok().text();
    assert_eq!(json.matches("qlayer_note").count(), 1, "no subgraph inherits it");

    let anew = run(Command::new("dot").arg("-Tcanon"), &output).ok().text();
    let crlf = output.replace('\n', "\r\n");
    for (edited, comment) in [
        (anew.clone(), "my \"own\" text"),
        (anew.replace("text qlayer_note", "words qlayer_note"), "my \"own\" words"),
        (crlf.replace("text qlayer_note", "words qlayer_note"), "my \"own\" words"),
        (crlf.replacen("text", "words", 1), "my \"own\" words"),
    ] {
        let restored = qlayer(UNDO_ONLY, edited).ok().text();
        assert_eq!(Picture::parsed(&restored).attribute("comment"), comment);
        assert!(!restored.contains("qlayer_note") && !restored.contains("qlayer_comment"), "{restored}");
    }
}
