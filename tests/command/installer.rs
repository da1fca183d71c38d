//! `install.sh`. Scripts stand in for cargo and apt-get.

use crate::run::{QLAYER, Run, project, read, run, script, shell};
use std::process::Command;
use tempfile::TempDir;

/// A cargo whose builds say which they are, and that does this before the one with HiGHS.
fn machine(before_highs: &str) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    std::fs::create_dir(root.path().join("tools")).unwrap();
    script(&root.path().join("tools/apt-get"), "true");
    let cargo = format!(
        r#"case $* in *--no-default-features*) kind=without ;; *) kind=with; {before_highs} ;; esac
echo $kind >> "$ROOT/builds"; mkdir -p "$CARGO_TARGET_DIR/release"
printf '#!/bin/sh\necho "qlayer 1 (%s HiGHS)"\n' $kind > "$CARGO_TARGET_DIR/release/qlayer""#
    );
    script(&root.path().join("tools/cargo"), &cargo);
    root
}

fn install(root: &TempDir, flags: &[&str]) -> Run {
    let path = format!("{}/tools:{}", root.path().display(), std::env::var("PATH").unwrap());
    let mut command = Command::new(project("install.sh"));
    command.args(["--prefix", "/opt/my tools"]).args(flags).env("PATH", path).env("ROOT", root.path());
    run(command.env("DESTDIR", root.path()).env("CARGO_TARGET_DIR", root.path().join("target")), "")
}

fn installed(root: &TempDir) -> String {
    shell(root.path(), "'opt/my tools/bin/qlayer' -V").ok().text()
}

#[test]
fn the_quick_build_is_ready_before_highs_is_begun() {
    let root = machine(r#""$ROOT/opt/my tools/bin/qlayer" -V > "$ROOT/meanwhile""#);
    assert!(install(&root, &[]).ok().stderr.contains("qlayer is ready"));
    assert!(read(root.path().join("meanwhile")).contains("without HiGHS") && installed(&root).contains("with HiGHS"));
    // An upgrade takes HiGHS away at no time.
    install(&root, &[]).ok();
    assert_eq!(read(root.path().join("builds")), "without\nwith\nwith\n");
}

#[test]
fn quick_stops_after_the_first_step() {
    let root = machine("true");
    install(&root, &["--quick"]).ok();
    assert!(read(root.path().join("builds")) == "without\n" && installed(&root).contains("without HiGHS"));
}

#[test]
fn trouble_in_the_second_step_leaves_the_first_build_working() {
    for trouble in ["exit 101", "kill -TERM $PPID; exit 0"] {
        let root = machine(trouble);
        let done = install(&root, &[]);
        assert!(done.code != Some(0) && done.stderr.contains("is installed and works"), "{}", done.stderr);
        assert!(installed(&root).contains("without HiGHS"));
    }
}

#[test]
fn everything_is_put_in_place_and_taken_away() {
    let root = machine("true");
    let files = || shell(root.path(), "cd 'opt/my tools' && find . -type f | sort").ok().text();
    install(&root, &["--binary", QLAYER]).ok();
    let expected = [
        "bin/qlayer",
        "share/bash-completion/completions/qlayer",
        "share/fish/vendor_completions.d/qlayer.fish",
        "share/man/man1/qlayer.1",
        "share/zsh/site-functions/_qlayer",
    ];
    assert_eq!(files(), expected.map(|file| format!("./{file}\n")).concat());
    assert!(shell(root.path(), "echo 'digraph { a }' | 'opt/my tools/bin/qlayer'").ok().text().contains("rank=same"));
    install(&root, &["--uninstall"]).ok();
    assert_eq!(files(), "");
    install(&root, &["--nonsense"]).fails(2, "--nonsense");
}
