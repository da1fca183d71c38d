//! What `-v` and the report's `note` say, against the report and against what the manual claims.

use crate::picture::Picture;
use crate::run::{chain, qlayer, read, shell};
use regex::Regex;

#[test]
fn for_a_problem_verbose_says_what_the_report_does() {
    let done = qlayer("-v --problem glp-w", chain(5, "n4 -> n0; n0 -> n2")).ok();
    let figures = ["width", "height", "reversed", "length", "objective", "bound"]
        .map(|key| format!("{key} {}", done.number(key)));
    let expected = format!("<stdin>: glp-w {}: {}, ", done.report()["status"].as_str().unwrap(), figures.join(", "));
    assert!(done.stderr.starts_with(&expected), "{} is not {expected}", done.stderr);
}

#[test]
fn for_a_page_it_says_what_was_done_and_what_that_gained() {
    let input = chain(40, "");
    let done = qlayer("-v --page 800x400px --no-compress", &input).ok();
    let [before, after, upward] = ["text_before", "text_after", "upward_after"].map(|key| done.number(key));
    // Each column but the first begins with an edge that points upward.
    assert!(upward > 1.0 && upward == Picture::drawn(&done.stdout).upward(&Picture::drawn(input.as_bytes())) as f64);
    let columns = upward + 1.0;
    let expected =
        format!("folded into {columns} columns; text from {before:.1} to {after:.1} px; {upward} edges upward; ");
    assert!(done.stderr.starts_with(&format!("<stdin>: {expected}")), "{} is not {expected}", done.stderr);

    let leaves: String = (0..30).map(|leaf| format!("hub -> leaf_{leaf}; ")).collect();
    let done = qlayer("-v --ratio 1:1", format!("digraph {{ {leaves} }}")).ok();
    let (rows, zoom) = (done.number("height"), done.number("zoom"));
    let expected =
        Regex::new(&format!("^<stdin>: spread from 2 to {rows} rows.*; text {zoom:.2} times as large; no edge upward"));
    assert!(expected.unwrap().is_match(&done.stderr), "{}", done.stderr);
}

#[test]
fn a_graph_that_stays_always_gets_its_reason() {
    for mode in ["--ratio 16:9", "--page 800px", "--problem glp"] {
        for (flags, input, reason) in [
            ("", chain(3, "layout=neato"), "layout=neato draws it"),
            ("-Kcirco", chain(3, ""), "-Kcirco draws it"),
            ("", chain(3, "qlayer_skip=true"), "the graph sets qlayer_skip"),
            ("", "digraph {}".into(), "the graph has no nodes"),
            ("", chain(3, "n0 -> n2 [minlen=2000]"), "minlen is above the limit"),
        ] {
            let done = qlayer(&format!("{mode} {flags} -v"), &input).ok();
            assert!(done.report()["note"].as_str().unwrap().starts_with(reason), "{}", done.report());
            assert!(done.stderr.contains(&format!("<stdin>: left unchanged: {reason}")), "{}", done.stderr);
            assert!(done.text() == input && !done.stderr.contains("width 0"));
        }
    }
}

#[test]
fn a_bad_value_that_a_flag_overrides_is_a_warning() {
    let input = chain(3, "qlayer_ratio=wide");
    qlayer("", &input).fails(1, "error: invalid value 'wide' for qlayer_ratio");
    let said = qlayer("--ratio 2:1", &input).ok().stderr;
    assert!(said.contains(":1:27: warning: invalid value 'wide'") && said.contains("the flag is used"), "{said}");
}

#[test]
fn what_is_left_open_after_the_last_graph_is_read_as_dot_reads_it() {
    for open in ["\"open", "<open", "/* open"] {
        let input = format!("digraph {{ a }} {open}");
        assert!(qlayer("", &input).ok().text().ends_with(open));
        assert!(qlayer("-Tplain", &input).ok().text().contains("node a "));
        qlayer("", open).fails(1, "never closed");
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn an_input_without_a_graph_leaves_the_output_alone() {
    let folder = tempfile::tempdir().unwrap();
    for flags in ["-Tsvg -o old", "-o old", "-Tsvg -o old -Tpng -o new", "--compare old"] {
        for producer in ["false", "echo '// nothing'"] {
            shell(folder.path(), &format!("echo picture > old; {producer} | qlayer --ratio 2:1 {flags}")).ok();
            assert!(read(folder.path().join("old")) == "picture\n" && !folder.path().join("new").exists(), "{flags}");
        }
    }
    assert!(shell(folder.path(), "qlayer -Tsvg -o old < /dev/null").stderr.contains("no graph, so old is not written"));
}
