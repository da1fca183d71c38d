//! Files as people save them, and files that are not DOT.

use crate::picture::Picture;
use crate::run::{chain, qlayer};

const GRAPH: &str = "// größe\ndigraph {\n  größe -> b -> größe\n}\n";

#[test]
fn marks_and_utf16_come_out_as_plain_utf8() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for graph in [GRAPH, "digraph{a->b}"] {
        let (expected, marked) = (qlayer("", graph).ok().text(), format!("\u{feff}{graph}"));
        for saved in [marked.clone().into_bytes(), utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)] {
            assert_eq!(qlayer("", saved).ok().text(), expected);
        }
    }
}

#[test]
fn latin1_stays_latin1() {
    for charset in ["", "charset=latin1"] {
        let done = qlayer("", [b"digraph { caf\xE9 -> b; ", charset.as_bytes(), b" }"].concat()).ok();
        assert_eq!((done.layer("café"), &*done.stderr), (1, ""));
        assert_eq!(done.stdout.windows(4).filter(|name| name == b"caf\xE9").count(), 2);
    }
}

#[test]
fn every_line_end_gives_a_file_that_dot_draws() {
    for (graph, line_end) in [(GRAPH, "\r\n"), ("digraph {\n  a -> b\n}\n", "\r")] {
        let done = qlayer("", graph.replace('\n', line_end)).ok();
        Picture::drawn(&done.stdout).assert_layers(done.report());
        assert_eq!(qlayer("", &done.stdout).ok().text(), done.text());
    }
    assert!(qlayer("", "digraph { a } // one line\r\n").ok().text().ends_with("} // one line\r\n"));
    assert!(!qlayer("", "digraph {\r  a -> b\r}\r").ok().text().contains('\n'));
}

#[test]
fn text_that_dot_would_misread_is_refused_with_the_cause() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let utf32: Vec<u8> =
        format!("\u{feff}{GRAPH}").chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect();
    qlayer("", utf16(GRAPH)).fails(1, "UTF-16 without a byte-order mark");
    qlayer("", utf32).fails(1, "UTF-32");
    qlayer("", format!("{GRAPH}\0\0")).fails(1, "5:1: error: a NUL byte");
    let broken = [utf16("\u{feff}digraph {\n a"), vec![0x00, 0xD8], utf16(" }")].concat();
    qlayer("", broken).fails(1, "2:3: error: the input is UTF-16, but broken here");
    for graph in [GRAPH, "digraph { a }\n# more\ndigraph { b }\n"] {
        qlayer("", graph.replace('\n', "\r")).fails(1, "lines end in CR alone");
    }
}

#[test]
fn no_graph_is_no_error() {
    for input in ["", "\n", "// nothing yet\n"] {
        let done = qlayer("--ratio 2:1", input).ok();
        assert_eq!((&*done.text(), done.reports.len(), &*done.stderr), (input, 0, ""));
    }
}

#[test]
fn a_syntax_error_has_a_place_and_a_caret() {
    let done = qlayer("", "digraph {\n  größe -> ;\n}");
    assert_eq!(
        done.stderr,
        "<stdin>:2:12: error: expected a node or a subgraph, found `;`\n    größe -> ;\n             ^\n"
    );
    done.fails(1, "error");
}

#[test]
fn the_message_names_the_cause() {
    for (input, cause) in [
        ("Loading modules...\ndigraph { a }", "log line"),
        ("[INFO] scanning\ndigraph { a }", "log line"),
        ("digraph { a }\nDone in 3 s", "after the graph"),
        ("\x1b[32mdigraph\x1b[0m { a }", "colour codes"),
        ("digraph { \x1b[1ma }", "colour codes"),
        ("```dot\ndigraph { a }\n```", "Markdown"),
        ("digraph { a /* \0 */ }", "NUL"),
        ("graph { a -> b }", "undirected"),
        ("graph TD\n  A --> B", "Mermaid"),
        ("flowchart LR\n  A --> B", "Mermaid"),
        ("{\"nodes\": [1, 2]}", "JSON"),
        ("digraph { a -> \"b }", "string is never closed"),
        ("digraph { a [label=<x] }", "HTML string"),
        ("digraph { a -> b", "`}` is missing"),
        ("digraph { a -> node }", "keyword"),
        ("digraph { a } digraph { b -> }", "1:30"),
    ] {
        qlayer("", input).fails(1, cause);
    }
    qlayer("no-such-file.gv", "").fails(1, "cannot read no-such-file.gv");
}

#[test]
fn limits_are_stated() {
    qlayer("", format!("digraph {}", "{".repeat(1_000_000))).fails(1, "limit of 500");
    qlayer("", vec![b' '; (64 << 20) + 1]).fails(1, "limit of 64 MiB");
    let many = (0..2000).map(|node| format!("n{node} ")).collect::<String>();
    qlayer("", format!("digraph {{ {{{many}}} -> {{{many}}} }}")).fails(1, "limit of 2000000");
}

#[test]
fn what_is_within_the_limits_needs_no_deep_stack() {
    let nested = format!("digraph {{ {} a -> b -> a {} }}", "x -> {".repeat(500), "}".repeat(500));
    assert!(qlayer("--no-dot", nested).ok().number("reversed") > 0.0);
    assert_eq!(qlayer("--no-dot", chain(100_000, "")).ok().number("height"), 100_000.0);
}

#[test]
fn odd_numbers_in_flags_are_bad_usage() {
    for flag in [
        "--ratio",
        "--max-layers",
        "--max-reversed",
        "--w-len",
        "--w-scl",
        "--time-limit",
        "--threads",
        "--seed",
        "--dot-timeout",
    ] {
        for value in ["nan", "-1", "inf", "1e300", "many"] {
            qlayer(&format!("{flag} {value}"), GRAPH).fails(2, flag);
        }
    }
    qlayer("--problem glp-ms", GRAPH).fails(2, "--ratio");
}

#[test]
fn odd_numbers_in_attributes_do_no_harm() {
    for value in ["nan", "-3", "inf", "1e300", "99999999999999999999", "0"] {
        let settings = format!(
            "nodesep=\"{value}\"; ranksep=\"{value}\"; subgraph cluster_a {{ margin=\"{value}\"; x [width=\"{value}\", fontsize=\"{value}\"] }}"
        );
        for attribute in ["minlen", "weight"] {
            let input = chain(6, &format!("{settings}; x -> n1 [{attribute}=\"{value}\"]"));
            for flags in ["--ratio 2:1", "--problem glp-ms-star --ratio 2:1 --sizes real"] {
                assert!(qlayer(&format!("--no-dot --effort fast {flags}"), &input).ok().text().starts_with("digraph"));
            }
        }
    }
}

#[test]
fn an_at_sign_is_reported_although_dot_stops_there() {
    qlayer("", "digraph { a }\n@ digraph { b }").fails(1, "2:1: error: an `@` after the graph");
}
