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
fn quick_takes_highs_away_from_no_installed_qlayer() {
    let root = machine("true");
    install(&root, &[]).ok();
    assert!(install(&root, &["--quick"]).ok().stderr.contains("--uninstall first"));
    assert!(read(root.path().join("builds")) == "without\nwith\nwith\n" && installed(&root).contains("with HiGHS"));
}

#[test]
fn a_tilde_in_the_prefix_is_the_home_folder() {
    let root = tempfile::tempdir().unwrap();
    let install = |prefix: &str| {
        let mut command = Command::new(project("install.sh"));
        command.args([prefix, "--binary", QLAYER]).current_dir(&root).env_remove("DESTDIR");
        run(command.env("HOME", root.path().join("my home")), "")
    };
    install("--prefix=~/.local").ok();
    install("--prefix=~").ok();
    install("--prefix=~other/.local").fails(2, "as a full path");
    let found = shell(root.path(), "find . -path '*/bin/qlayer' | LC_ALL=C sort").ok().text();
    assert_eq!(found, "./my home/.local/bin/qlayer\n./my home/bin/qlayer\n");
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
    let files = || shell(root.path(), "cd 'opt/my tools' && find . -type f | LC_ALL=C sort").ok().text();
    install(&root, &["--binary", QLAYER]).ok();
    let expected = [
        "bin/qlayer",
        "share/bash-completion/completions/qlayer",
        "share/doc/qlayer/LICENSE",
        "share/doc/qlayer/THIRD-PARTY-LICENSES",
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
