//! Behaviour that depends on a terminal, tried on a real pseudo-terminal.

use crate::run::{QLAYER, chain, qlayer, script};
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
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
    let dot = folder.path().join("dot");
    // The first dot of each run is slow.
    script(&dot, "mkdir \"$0.$PPID\" 2>/dev/null && sleep 2; exec dot \"$@\"");
    let dot = dot.to_str().unwrap();
    let shown = told(&["--dot", dot, "--problem", "glp"], &chain(5, ""));
    assert!(shown.contains("qlayer: solving glp: best objective 4, lower bound 4, "), "{shown}");
    let shown = told(&["--dot", dot, "--ratio", "2:1"], &chain(12, ""));
    assert!(shown.contains("qlayer: fitting the page, ") && !shown.contains("bound"), "{shown}");
}

/// What a terminal is shown, and a script is not.
fn told(flags: &[&str], source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let graph = folder.path().join("g.gv");
    std::fs::write(&graph, source).unwrap();
    let (mut screen, stderr) = terminal();
    let mut command = Command::new(QLAYER);
    command.args(flags).arg(&graph).stdout(Stdio::null());
    assert_eq!(command.output().unwrap().stderr, b"");
    assert!(command.stderr(stderr.try_clone().unwrap()).status().unwrap().success());
    (&stderr).write_all(b"\0").unwrap();
    let mut shown = Vec::new();
    BufReader::new(&mut screen).read_until(0, &mut shown).unwrap();
    String::from_utf8(shown).unwrap()
}

#[test]
fn a_terminal_is_told_why_a_graph_stayed() {
    let shown = told(&["--ratio", "1:2"], &chain(2, ""));
    assert!(shown.contains("g.gv: note: left unchanged: the best new drawing is "), "{shown}");
}

#[test]
fn a_terminal_gets_one_hint_if_no_page_and_no_problem_is_named() {
    let hints = |flags: &[&str], more| told(flags, &chain(3, more).repeat(2)).matches("try --ratio").count();
    assert_eq!(hints(&[], ""), 1);
    assert_eq!([hints(&["--problem", "glp"], ""), hints(&["-q"], ""), hints(&[], "qlayer_ratio=a4")], [0; 3]);
}

#[test]
fn a_flag_that_only_dot_has_is_named_as_such() {
    for flag in ["-n2", "-y", "-s72", "-q2", "-?", "-llib"] {
        qlayer(flag, chain(3, "")).fails(2, &format!("{flag} is a flag of dot's that qlayer lacks"));
    }
    qlayer("-z", chain(3, "")).fails(2, "unexpected argument '-z'");
}

#[test]
fn short_help_fits_a_screen_and_begins_with_examples() {
    let help = qlayer("-h", "").ok().text();
    assert!(help.lines().count() <= 24 && help.lines().all(|line| line.len() <= 80), "{help}");
    assert!(help.find("Examples").unwrap() < help.find("Options").unwrap());
    let build = if crate::run::HAS_HIGHS { "with" } else { "without" };
    assert_eq!(qlayer("-V", "").ok().text(), format!("qlayer {} ({build} HiGHS)\n", env!("CARGO_PKG_VERSION")));
}
