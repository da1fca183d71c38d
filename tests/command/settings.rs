//! `-G`, `-N` and `-E`, and options in the file.

use crate::picture::Picture;
use crate::run::{chain, qlayer, run};
use std::process::Command;

#[test]
fn defaults_act_as_they_do_for_dot() {
    let input =
        "digraph { a; node [shape=circle]; rankdir=BT; b; subgraph { node [shape=star] c } d [shape=egg]; a -> b }";
    let flags = ["-Grankdir=LR", "-Nshape=box", "-Elabel=say \"hi\"", "-Nregular"];
    let by_dot = run(Command::new("dot").args(flags).arg("-Tcanon"), input).ok();
    let done = run(Command::new(crate::run::QLAYER).args(flags), input).ok();
    let sorted = |text: &[u8]| Picture::parsed(run(Command::new("dot").arg("-Tcanon"), text).ok().stdout);
    for node in ["a", "b", "c", "d"] {
        assert!(
            ["shape", "regular"]
                .iter()
                .all(|key| sorted(&done.stdout).node(node)[key] == sorted(&by_dot.stdout).node(node)[key]),
            "{node}"
        );
    }
    let after = Picture::drawn(&done.stdout);
    assert!(after.attribute("rankdir") == "LR" && after.edges().all(|(_, _, edge)| edge["label"] == "say \"hi\""));
    assert_eq!(run(Command::new(crate::run::QLAYER).args(flags), &done.stdout).ok().text(), done.text());
}

#[test]
fn defaults_count_in_the_layering() {
    assert_eq!(qlayer("-Eminlen=2", chain(3, "")).ok().number("height"), 5.0);
}

#[test]
fn the_file_sets_options_and_a_flag_wins() {
    let input = chain(16, "qlayer_ratio=\"4:1\"; qlayer_max_reversed=1");
    let reversed = |flags| qlayer(flags, &input).ok().number("reversed");
    assert!(reversed("") == 1.0 && reversed("--max-reversed 50%") > 1.0 && reversed("--ratio 1:30") == 0.0);
}

#[test]
fn a_wrong_setting_is_pointed_out() {
    let misspelt = "digraph {\n  qlayer_ration=\"2:1\"\n}";
    assert_eq!(
        qlayer("", misspelt).ok().stderr,
        "<stdin>:2:3: warning: unknown attribute qlayer_ration; did you mean qlayer_ratio?\n"
    );
    assert_eq!(qlayer("-q", misspelt).ok().stderr, "");
    assert!(qlayer("", "digraph { a [qlayer_reverse=false] }").ok().stderr.contains("edge attribute"));
    qlayer("", "digraph {\n  qlayer_ratio=wide; a\n}")
        .fails(1, "<stdin>:2:3: error: invalid value 'wide' for qlayer_ratio");
}
