//! `--min-text`, screens, and what is said of text that is too small.

use crate::page::{fan, text_in_the_bitmap};
use crate::run::{chain, example, qlayer, read, run, shell};
use regex::Regex;
use std::process::Command;

/// The node that `text_in_the_bitmap` measures.
const RULER: &str = "root [shape=box, width=2, height=2, URL=x];";

fn found(pattern: &str, text: &str) -> String {
    Regex::new(pattern).unwrap().captures(text).unwrap_or_else(|| panic!("no {pattern} in {text}"))[1].to_owned()
}

#[test]
fn the_picture_has_the_size_that_was_asked_for_even_above_the_fonts_own() {
    for (own, leaves, size) in [
        ("", 2, 30.0),
        ("", 8, 24.0),
        ("", 20, 14.0),
        ("dpi=48", 2, 16.0),
        ("dpi=120; margin=0.5; pad=0.5", 2, 30.0),
        ("ratio=compress", 2, 30.0),
        ("rotate=90", 2, 30.0),
    ] {
        let done = qlayer(&format!("--page 800px --min-text {size}px"), fan(leaves, &format!("{own}\n{RULER}"))).ok();
        let (told, seen) = (done.number("text_after"), text_in_the_bitmap(&done.stdout));
        assert!(told >= size - 1e-6 && told < 1.3 * size && (told / seen - 1.0).abs() < 0.015, "{own}: {told}, {seen}");
    }
}

#[test]
fn a_graph_that_has_the_size_is_not_touched() {
    for (size, input) in [("14px", fan(2, "")), ("4px", fan(20, "")), ("40px", fan(20, "qlayer_skip=true"))] {
        let done = qlayer(&format!("--page 800px --min-text {size}"), &input).ok();
        assert_eq!((done.text(), done.stderr), (input, String::new()));
    }
}

#[test]
fn a_size_that_cannot_be_had_writes_nothing_and_the_advice_works() {
    let long = "digraph { rankdir=LR; \"a label that is far too long for the column\" -> \"and then another one\" }";
    for (page, size, input, flag) in
        [("200px", "14px", long.to_owned(), "--restyle"), ("5x5cm", "9pt", fan(20, ""), "--page")]
    {
        let folder = tempfile::tempdir().unwrap();
        let output = folder.path().join("g.svg");
        let flags = format!("--page {page} --min-text {size} -Tsvg -o {}", output.display());
        let refused = qlayer(&flags, &input);
        assert!(refused.code == Some(3) && refused.stdout.is_empty() && !output.exists(), "{}", refused.stderr);
        qlayer(&format!("{flags} {}", found(&format!(r"({flag}[^,;]*) gives [^,]*$"), &refused.stderr)), &input).ok();
        let reached = found(r"the text has (\S+ p[xt])", &refused.stderr).replace(' ', "");
        assert_eq!(reached[reached.len() - 2..], size[size.len() - 2..]);
        qlayer(&format!("{flags} --min-text {reached}"), &input).ok();
    }
}

#[test]
fn a_size_is_never_claimed_without_being_measured() {
    let flags = "--page 800px --min-text 10px";
    qlayer(flags, chain(3, "layout=neato")).fails(3, "cannot be measured: layout=neato");
    qlayer(&format!("{flags} --dot no-such-dot"), chain(3, "")).fails(3, "cannot be measured");
    qlayer(&format!("{flags} --problem dlp"), fan(30, "")).fails(3, "--min-text asks for 10.0 px");
    qlayer(flags, chain(3, "viewport=\"90,90,0.3\"")).fails(3, "the text has 5.6 px");
    qlayer(flags, chain(3, "size=\"0.2,0.2\"")).fails(3, "the graph's own size is in the way");
    qlayer(&format!("{flags} --no-dot"), chain(3, "")).fails(2, "needs dot");
}

#[test]
fn it_needs_a_unit_and_a_page_and_may_stand_in_the_file() {
    for (size, message) in [("12", "with its unit"), ("12em", "with its unit"), ("0px", "from 1"), ("nanpt", "from 1")]
    {
        qlayer(&format!("--page 800px --min-text {size}"), "").fails(2, message);
    }
    qlayer("--min-text 9pt", chain(3, "")).fails(2, "add --page");
    qlayer("--ratio 2:1 --min-text 9pt", chain(3, "")).fails(2, "cannot be used with");
    qlayer("--page 800px", chain(3, "qlayer_min_text=9")).fails(1, "invalid value '9' for qlayer_min_text");
    let own = chain(3, "qlayer_page=\"800px\"; qlayer_min_text=\"18pt\"");
    assert_eq!(
        ["", "--min-text 30px"].map(|flags| qlayer(flags, &own).ok().number("text_after").round()),
        [24.0, 30.0]
    );
    assert!(qlayer("--ratio 1:2", &own).ok().report()["text_after"].is_null());

    let mut options = qlayer::Options::default();
    (options.page, options.min_text) = ("40x40px".parse().ok(), "14px".parse().ok());
    assert_eq!(qlayer::filter(own.as_bytes(), &options).unwrap_err().kind, qlayer::ErrorKind::NoLayering);
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn a_stand_in_draws_its_best_and_logs_that() {
    let folder = tempfile::tempdir().unwrap();
    let draw = |size: &str, input: &str| {
        std::fs::write(folder.path().join("g.gv"), input).unwrap();
        let done =
            shell(folder.path(), &format!("qlayer --page 300px --min-text {size} --log log --run dot -Tsvg g.gv"));
        assert_eq!((done.code, done.stderr.as_str()), (Some(0), ""));
        found(r#"<svg width="(\d+)pt"#, &done.text()).parse::<u32>().unwrap()
    };
    assert_eq!(draw("21pt", "digraph { a }"), 93);
    assert!(!read(folder.path().join("log")).contains("warning"));
    assert!(draw("40px", &fan(20, "")) < 800);
    found(r"g.gv: warning: the text has (\S+) px on the page, and --min-text asks", &read(folder.path().join("log")));
}

#[test]
fn text_that_cannot_be_read_gets_a_warning() {
    for (flags, unit) in
        [("--page 100x100px", "px"), ("--page 3x3cm", "pt"), ("--page 100x100px --problem glp-ms-star", "px")]
    {
        let said = qlayer(flags, fan(20, "")).ok().stderr;
        found(
            &format!(r"^<stdin>:1:1: warning: the text has ([0-5]\.\d) {unit} on the page, which is too small"),
            &said,
        );
        assert!(said.lines().count() == 1 && !said.contains("tred") && !said.contains("own"), "{said}");
    }
    assert_eq!(qlayer("--page 100x100px", fan(20, "node [shape=point];")).ok().stderr, "");
    let small_font = fan(2, "node [fontsize=5];");
    let flag = found(r"(--min-text \S+) enlarges", &qlayer("--page 800px", &small_font).ok().stderr);
    assert!(qlayer(&format!("--page 800px {flag}"), &small_font).ok().number("text_after") >= 12.0);
}

#[test]
fn the_graphs_own_attribute_is_named_only_if_it_is_in_the_way() {
    let said = |page: &str, input: String| qlayer(&format!("--page {page}"), input).ok().stderr;
    assert!(said("300x300px", fan(12, "nodesep=3; ranksep=3;")).contains("own nodesep and ranksep it has"));
    assert!(said("200x200px", fan(3, "edge [minlen=30];")).contains("own minlen it has"));
    let harmless = said("100x100px", fan(20, "edge [minlen=1];"));
    assert!(harmless.contains("too small") && !harmless.contains("minlen"), "{harmless}");
}

#[test]
fn a_dense_graph_is_told_what_tred_would_drop() {
    let edges = (0..14).flat_map(|tail| (tail + 1..14).step_by(2).map(move |head| format!("n{tail} -> n{head};")));
    let input = format!("digraph {{ {} }}", edges.collect::<String>());
    let (all, kept) = (input.matches("->").count(), run(&mut Command::new("tred"), &input).ok().text());
    let expected = format!("tred would drop {} of the {all} edges", all - kept.matches("->").count());
    assert!(qlayer("--page 100x100px", &input).ok().stderr.contains(&expected));
}

#[test]
fn a_screen_is_filled_and_has_the_layout_of_its_ratio() {
    for input in [example("release"), example("services"), chain(24, "")] {
        let (screen, shape) = (qlayer("--page 1920x1080px", &input).ok(), qlayer("--ratio 16:9", &input).ok());
        assert_eq!(screen.report()["size_after"], shape.report()["size_after"]);
        let png = run(Command::new("dot").arg("-Tpng"), &screen.stdout).ok().stdout;
        let (width, height) = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap().info().size();
        let filled = (f64::from(width) / 1920.0).max(f64::from(height) / 1080.0);
        assert!((0.99..=1.0).contains(&filled) || screen.number("text_after") > 47.0, "{width} by {height}");
    }
}
