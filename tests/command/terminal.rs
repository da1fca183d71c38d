//! Behaviour that depends on a terminal, tried on a real pseudo-terminal.

use crate::run::{QLAYER, chain, qlayer, script};
use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::process::{Command, Stdio};

/// The end that a terminal would hold, and the one for a program.
fn terminal() -> (File, File) {
    let (mut screen, mut program) = (0, 0);
    // SAFETY: `openpty` writes two new descriptors, which the files then own.
    unsafe {
        assert_eq!(
            libc::openpty(&mut screen, &mut program, std::ptr::null_mut(), std::ptr::null_mut(), std::ptr::null_mut()),
            0
        );
        (File::from_raw_fd(screen), File::from_raw_fd(program))
    }
}

#[test]
fn with_nothing_to_read_it_says_how_to_use_it() {
    let (_screen, keyboard) = terminal();
    let done = Command::new(QLAYER).stdin(keyboard).output().unwrap();
    assert_eq!((done.status.code(), done.stdout.len()), (Some(2), 0));
    assert!(String::from_utf8_lossy(&done.stderr).contains("cat g.dot | qlayer"));
}

#[test]
fn a_long_run_shows_progress_on_a_terminal_only() {
    let folder = tempfile::tempdir().unwrap();
    let (dot, graph) = (folder.path().join("dot"), folder.path().join("g.gv"));
    script(&dot, "sleep 2; exec dot \"$@\"");
    std::fs::write(&graph, chain(5, "")).unwrap();
    let (mut screen, stderr) = terminal();
    let mut command = Command::new(QLAYER);
    command.arg("--dot").arg(&dot).arg(&graph).stdout(Stdio::null());
    assert_eq!(command.output().unwrap().stderr, b"");
    assert!(command.stderr(stderr).status().unwrap().success());
    let mut shown = [0; 200];
    let length = screen.read(&mut shown).unwrap();
    assert!(String::from_utf8_lossy(&shown[..length]).contains("qlayer: best 4, bound 4, "));
}

#[test]
fn a_terminal_is_told_why_a_graph_stayed() {
    let folder = tempfile::tempdir().unwrap();
    let graph = folder.path().join("g.gv");
    std::fs::write(&graph, chain(2, "")).unwrap();
    let (mut screen, stderr) = terminal();
    let mut command = Command::new(QLAYER);
    command.args(["--ratio", "1:2"]).arg(&graph).stdout(Stdio::null());
    assert_eq!(command.output().unwrap().stderr, b"");
    assert!(command.stderr(stderr).status().unwrap().success());
    let mut shown = String::new();
    while !shown.ends_with('\n') {
        let mut byte = [0];
        screen.read_exact(&mut byte).unwrap();
        shown.push(byte[0].into());
    }
    assert!(shown.contains("g.gv: note: left unchanged: the best new drawing has merit"), "{shown}");
}

#[test]
fn short_help_fits_a_screen_and_begins_with_examples() {
    let help = qlayer("-h", "").ok().text();
    assert!(help.lines().count() <= 24 && help.lines().all(|line| line.len() <= 80), "{help}");
    assert!(help.find("Examples").unwrap() < help.find("Options").unwrap());
    assert_eq!(qlayer("-V", "").ok().text(), format!("qlayer {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn verbose_says_what_the_report_does() {
    let line = qlayer("-v", chain(5, "")).ok().stderr;
    assert!(
        line.starts_with("<stdin>: glp optimal: width 1, height 5, reversed 0, length 4, objective 4, bound 4, "),
        "{line}"
    );
}
