//! The dot that `--make-dot` writes, beside the real one.

use crate::run::{QLAYER, Run, chain, example, read, script, shell};
use regex::Regex;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use tempfile::TempDir;

/// With `tools/dot`, a graph that fits, and a ribbon that does not.
pub fn site() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("small.gv"), "digraph small { a -> b; a [URL=x] }").unwrap();
    fs::write(folder.path().join("ribbon.gv"), chain(30, "rankdir=LR; n3 [URL=x]").replace("digraph", "digraph g"))
        .unwrap();
    assert_eq!(shell(folder.path(), "mkdir tmp; qlayer --make-dot tools --page 800px --log log").ok().stderr, "");
    folder
}

/// Runs a script in which `dot` is the stand-in.
pub fn standing_in(folder: &TempDir, script: &str) -> Run {
    shell(folder.path(), &format!("export PATH=$PWD/tools:$PATH TMPDIR=$PWD/tmp; {script}"))
}

/// Word for word, but for a point of rounding, which dot adds to a record each time that it measures one.
#[track_caller]
pub fn assert_same_drawing(got: &str, expected: &str, case: &str) {
    let is_same = |(a, b): (&str, &str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() < 0.02,
        _ => a == b,
    };
    let [a, b] = [got, expected].map(str::split_whitespace);
    assert!(a.clone().count() == b.clone().count() && a.zip(b).all(is_same), "{case}:\n{got}\n{expected}");
}

fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = entries.filter(|path| path.is_file() && !path.ends_with("log"));
    files.map(|path| (path.file_name().unwrap().display().to_string(), fs::read(path).unwrap())).collect()
}

#[test]
fn where_nothing_is_fitted_it_is_dot_to_the_byte() {
    let usage = Regex::new(r"Usage: \S*/dot").unwrap();
    for call in [
        "dot -V",
        "dot -?",
        "dot -T?",
        "dot -Tpng:",
        "dot -Z small.gv",
        "dot -Tnonsense small.gv",
        "dot small.gv",
        "dot -Tsvg < small.gv",
        "dot -T svg -o out small.gv -Gbgcolor=red -Nshape=box",
        "dot -Tpng -oa.png -Tcmapx -oa.map < small.gv",
        "dot -Tplain -oa -Txdot -Tjson -y small.gv",
        "dot -Kdot -Tsvg -Tpng:cairo -O small.gv small.gv",
        "dot -Tsvg -O < small.gv",
        "dot -Tsvg small.gv missing.gv",
        "dot -Tsvg -o no/such/folder small.gv",
        "dot -Tdot -o small.gv small.gv",
        "dot -Tsvg < /dev/null",
        "dot -Kneato -Tsvg ribbon.gv",
        "dot -Glayout=circo -Tsvg ribbon.gv",
        "dot -Tcanon ribbon.gv",
        "dot -Gqlayer_skip -Tplain ribbon.gv",
        "dot -Gqlayer_page=wide -Tplain ribbon.gv",
        "dot -Gqlayer_max_layers=1 -Tplain ribbon.gv",
        "echo 'graph g { a [pos=\"1,2\"] }' | dot -Kneato -n2 -Tplain",
        "echo 'digraph { a -> }' > bad.gv; dot -Tsvg ribbon.gv bad.gv",
        "echo 'digraph { a -> }' | dot -Tsvg",
        "echo 'digraph g { a [color=nonsense, style=odd]; 1a }' | dot -Tsvg",
        "echo 'digraph g { layers=\"a:b\"; x }' | dot -Tsvg",
        "{ printf '\\357\\273\\277'; cat ribbon.gv; } | dot -Tplain",
        "qlayer --ratio 1:1 ribbon.gv | dot -Tplain",
    ] {
        let (ours, dots) = (site(), site());
        let (got, expected) = (standing_in(&ours, call), shell(dots.path(), call));
        // The usage of a newer dot shows the path that it was started by.
        let said = |done: Run| {
            (done.code, [done.text(), done.stderr].map(|text| usage.replace(&text, "Usage: dot").into_owned()))
        };
        assert_eq!(said(got), said(expected), "{call}");
        assert!(files_in(ours.path()) == files_in(dots.path()), "{call}");
    }
}

#[test]
fn a_ribbon_is_fitted_however_it_is_asked_for() {
    let folder = site();
    let fitted = shell(folder.path(), "qlayer --page 800px --keep-ends ribbon.gv > fitted.gv; dot -Tplain fitted.gv")
        .ok()
        .text();
    // Invisible helpers are not the host's.
    let lines = fitted.lines().filter(|line| !line.contains(" invis"));
    let fitted: String = lines.map(|line| format!("{line}\n")).collect();
    assert!(read(folder.path().join("fitted.gv")).contains("qlayer_loose") && fitted.contains("edge n28 n29 "));
    for call in [
        "dot -Tplain ribbon.gv",
        "dot -Tplain < ribbon.gv",
        "env -i tools/dot -Tplain -oout ribbon.gv && cat out",
        "dot -Tsvg -o a.svg -Tplain ribbon.gv",
        "dot -Kdot -Tplain -O small.gv ribbon.gv && test -s small.gv.plain && cat ribbon.gv.plain",
        "cat small.gv ribbon.gv > both.gv; dot -Tplain -O both.gv && cat both.gv.2.plain",
        "dot -Tplain -O < ribbon.gv && cat noname.gv.plain",
        "dot -Tplain small.gv ribbon.gv | sed 1,/stop/d",
        "sed s/rankdir=LR.// ribbon.gv | dot -Grankdir=LR -Tplain",
    ] {
        let done = standing_in(&folder, call).ok();
        assert_same_drawing(&done.text(), &fitted, call);
        assert_eq!(done.stderr, "", "{call}");
    }
}

#[test]
fn a_picture_and_its_map_agree_across_two_calls() {
    let folder = site();
    for name in ["services", "modules"] {
        fs::write(folder.path().join("g.gv"), example(name)).unwrap();
        let flags = "-NURL=x -Gqlayer_page=400px g.gv";
        let together = standing_in(&folder, &format!("dot -Tpng -oa.png -Tcmapx {flags}")).ok().text();
        let apart = standing_in(&folder, &format!("dot -Tpng -ob.png {flags}; cmp a.png b.png && dot -Tcmapx {flags}"));
        assert_eq!(apart.ok().text(), together, "{name}");
    }
    let log = read(folder.path().join("log"));
    assert_eq!(log.matches("text from").count(), 6, "{log}");
}

#[test]
fn a_graphs_own_attributes_win() {
    let folder = site();
    let width = |flags: &str| {
        let plain = standing_in(&folder, &format!("dot -Tplain {flags} ribbon.gv")).ok().text();
        plain.split(' ').nth(2).unwrap().parse::<f64>().unwrap()
    };
    assert!(width("-Gqlayer_page=300px") < width("") && width("") < width("-Gqlayer_page=9000px"));
    assert!(width("-Gqlayer_ratio=1:3") < width(""));
}

#[test]
fn dots_messages_name_the_file_and_its_lines_and_come_no_more_often() {
    let folder = site();
    let ribbon = chain(30, "rankdir=LR\n1a\nn3 [color=nonsense]");
    let over_lines = ribbon.replace("-> ", "->\n");
    let second = format!("{}\n\n{ribbon}", chain(30, "rankdir=LR"));
    for (flags, input, line) in [("", &ribbon, 2), ("-Nshape=box", &ribbon, 2), ("", &over_lines, 31), ("", &second, 5)]
    {
        fs::write(folder.path().join("g.gv"), input).unwrap();
        for format in ["svg", "dot"] {
            let call = format!("{flags} -T{format} g.gv");
            let expected = shell(folder.path(), &format!("dot {call}")).ok();
            // After a file's first graph, dot 14 counts one line too few.
            let said = expected.stderr.replace(&format!("line {} of", line - 1), &format!("line {line} of"));
            assert!(said.contains(&format!("line {line} of g.gv")), "{said}");
            for program in ["dot", if format == "svg" { "qlayer --page 800px -O" } else { "qlayer --page 800px" }] {
                let got = standing_in(&folder, &format!("{program} {call}")).ok();
                assert!(got.stdout != expected.stdout, "{program} {call}: {}", read(folder.path().join("log")));
                assert_eq!(got.stderr, said, "{program} {call}");
            }
        }
    }
}

#[test]
fn whatever_fails_the_host_gets_dots_own_picture() {
    let folder = site();
    let expected = shell(folder.path(), "dot -Tsvg ribbon.gv").ok().text();
    // This dot fails in the check, or only on the last drawing.
    for (format, call, told) in [
        ("json", "*-Tjson\\ ", "no new layering is safe"),
        ("svg", "-Tsvg\\ [!-]", "left to dot: on the fitted graph, dot failed"),
    ] {
        let fail = format!("case \"$* $text\" in {call}*qlayer_rank*) kill -SEGV $$ ;; esac");
        script(&folder.path().join("weak"), &format!("text=$(cat); {fail}; printf '%s' \"$text\" | dot \"$@\""));
        let make = format!("qlayer --make-dot other --dot ./weak --page 800px --dot-timeout 5 --log {format}.log");
        let done = shell(folder.path(), &format!("{make} && other/dot -Tsvg < ribbon.gv")).ok();
        assert_eq!((done.text(), done.stderr), (expected.clone(), String::new()), "{format}");
        let log = read(folder.path().join(format!("{format}.log")));
        assert!(log.contains(told), "{log}");
    }
    let gone = format!("cp {QLAYER} copy; ./copy --make-dot other --page 800px; rm copy; other/dot -Tsvg ribbon.gv");
    assert_eq!(shell(folder.path(), &gone).ok().text(), expected);
}

#[test]
fn the_log_says_what_was_done() {
    let folder = site();
    standing_in(&folder, "dot -Tsvg small.gv; dot -Tsvg ribbon.gv; dot -V; QLAYER_LOG=other dot -V").ok();
    let log = read(folder.path().join("log"));
    let expected = ["small.gv: left unchanged: it is large enough", "ribbon.gv: folded into ", "dot -V: left to dot"];
    assert!(
        log.lines().count() == 3 && log.lines().zip(expected).all(|(line, start)| line.starts_with(start)),
        "{log}"
    );
    assert!(log.contains("; text from ") && read(folder.path().join("other")).starts_with(expected[2]));
}

#[test]
fn the_log_names_a_graph_on_standard_input() {
    let folder = site();
    let named = "export QLAYER_SOURCE=index.rst:7; dot < ribbon.gv; dot -Kneato < small.gv; dot small.gv";
    standing_in(&folder, &format!("dot < small.gv; dot < ribbon.gv; {named}")).ok();
    let log = read(folder.path().join("log"));
    let names: Vec<_> = log.lines().map(|line| line.split_once(": ").unwrap().0).collect();
    assert_eq!(names, ["<stdin> (a, b)", "<stdin> (n0, n1, n2)", "index.rst:7", "index.rst:7", "small.gv"]);
}

#[test]
fn making_it_replaces_only_its_own_kind_and_keeps_text_as_text() {
    let folder = site();
    // With itself first on the PATH, it still finds the real dot.
    standing_in(&folder, "qlayer --make-dot tools --page '20 cm' --log \"it's \\$(false)\" && dot -Tsvg ribbon.gv")
        .ok();
    assert!(read(folder.path().join("it's $(false)")).contains("folded into"));
    let through = standing_in(&folder, "qlayer --ratio 1:1 -Tsvg --dot tools/dot ribbon.gv").ok().text();
    assert_eq!(through, shell(folder.path(), "qlayer --ratio 1:1 -Tsvg ribbon.gv").ok().text());

    shell(folder.path(), "echo mine > dot; qlayer --make-dot . --page a4").fails(2, "qlayer did not write it");
    assert_eq!(read(folder.path().join("dot")), "mine\n");
    shell(folder.path(), "qlayer --make-dot x --page a4 --dot false").fails(1, "no working dot");
    shell(folder.path(), "qlayer --make-dot x --page a4 -Tsvg").fails(2, "cannot be used with");
    shell(folder.path(), "qlayer --log x small.gv").fails(2, "--log is for --make-dot");
}
