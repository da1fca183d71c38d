//! `--wrap`, as dot draws its result.

use crate::picture::{Picture, text};
use crate::run::{qlayer, run};
use regex::Regex;
use std::process::Command;

const LONG: &str = "a label that goes on for many more words than would fit";

/// Five nodes that have to stay side by side, with statements before them and after them.
fn row(before: &str, after: &str) -> String {
    let leaves = (0..5).map(|leaf| format!("n{leaf} ")).collect::<String>();
    format!("digraph g {{ node [shape=box]; {before}; {{ rank=same; {leaves} }} root -> {{ {leaves} }}; {after} }}")
}

fn wrapped(input: &str) -> Picture {
    let done = qlayer("--ratio 1:1 --wrap", input).ok();
    assert_eq!(printed(&done.stdout), printed(input.as_bytes()), "{}", done.text());
    Picture::parsed(done.stdout)
}

/// The characters that dot prints, without spaces, and its links and tooltips.
fn printed(source: &[u8]) -> (Vec<char>, Vec<String>) {
    let svg = run(Command::new("dot").arg("-Tsvg"), source).ok().text();
    let all = |pattern| Regex::new(pattern).unwrap().captures_iter(&svg).map(|found| found[1].to_owned()).collect();
    let (texts, mut links): (Vec<String>, Vec<String>) = (all("<text[^>]*>([^<]*)"), all("<a ([^>]*)>"));
    let mut characters: Vec<_> = texts.concat().chars().filter(|character| *character != ' ').collect();
    characters.sort_unstable();
    links.sort();
    (characters, links)
}

#[test]
fn labels_are_broken_only_on_request() {
    let input = row(&format!("node [label=\"{LONG}\"]"), "");
    assert!(!qlayer("--ratio 1:1", &input).ok().text().contains(r"\n"));
    let label = text(wrapped(&input).node("n2"), "label").to_owned();
    assert!(label.contains(r"\n") && label.replace(r"\n", " ") == LONG);
    let by_attribute = qlayer("--ratio 1:1", input.replace("digraph g {", "digraph g { qlayer_wrap=true;")).ok();
    assert_eq!(text(Picture::parsed(by_attribute.stdout).node("n2"), "label"), label);
}

#[test]
fn a_layer_that_has_room_keeps_its_lines() {
    let after = wrapped(&row(&format!("node [label=\"{LONG}\"]"), r#"root [label="a title of some few words"]"#));
    assert!(text(after.node("n0"), "label").contains(r"\n") && !text(after.node("root"), "label").contains(r"\n"));
}

#[test]
fn edges_and_clusters_are_wrapped_too() {
    let after = wrapped(&row(&format!("edge [label=\"{LONG}\"]"), ""));
    assert!(after.edges().all(|(_, _, edge)| text(edge, "label").contains(r"\n")));
    let title = [LONG; 4].join(" ");
    let after = wrapped(&format!(
        "digraph {{ subgraph cluster_a {{ label=\"{title}\"; a -> b; subgraph cluster_b {{ label=b; b }} }} }}"
    ));
    assert!(
        text(after.cluster("cluster_a"), "label").contains(r"\n") && text(after.cluster("cluster_b"), "label") == "b"
    );
}

#[test]
fn escapes_read_as_they_did() {
    let after = wrapped(&row(&format!(r#"node [label="\N of \G: {LONG} \\N &amp; \"it\"\l"]"#), ""));
    let label = text(after.node("n3"), "label");
    assert!(label.starts_with("n3 of g") && label.matches(r"\l").count() > 1 && !label.contains(r"\n"), "{label}");
    let names: String = (0..5).map(|leaf| format!("\"src/very/long/path/to_the/file_number_{leaf}.rs\" ")).collect();
    let after = wrapped(&format!("digraph {{ root -> {{ rank=same; {names} }} }}"));
    assert!(text(after.node("src/very/long/path/to_the/file_number_0.rs"), "label").contains(r"\n"));
}

#[test]
fn records_html_fixed_sizes_and_labels_that_are_repeated_stay_whole() {
    let others = format!(
        r#"n0 [shape=record]; n1 [label=<{LONG}>]; n2 [URL="x.html"]; n3 [tooltip="about \L"]; fixed [fixedsize=true, width=7]
        n4 [URL="y.html", tooltip="its own"]"#
    );
    let after = wrapped(&row(&format!("node [label=\"{LONG}\"]"), &others));
    assert!(["n0", "n1", "n2", "n3", "fixed"].iter().all(|node| !text(after.node(node), "label").contains(r"\n")));
    assert!(text(after.node("n4"), "label").contains(r"\n"));
}

#[test]
fn latin_1_stays_latin_1() {
    let input = row(&format!("charset=latin1; node [label=\"café {LONG}\"]"), "");
    let bytes: Vec<u8> = input.chars().map(|character| character as u8).collect();
    let done = qlayer("--ratio 1:1 --wrap", &bytes).ok();
    assert!(done.text().contains(r"\n") && printed(&done.stdout) == printed(&bytes));
}
