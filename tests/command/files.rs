//! Output files, pipes and `-T`.

use crate::run::{chain, qlayer, read, shell};
use std::fs;
use std::os::unix::fs::PermissionsExt;

fn folder_with_graph() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.gv"), chain(9, "")).unwrap();
    folder
}

#[test]
fn the_output_may_be_the_input_and_keeps_its_mode_and_links() {
    let folder = folder_with_graph();
    let done = shell(folder.path(), "chmod 640 g.gv; ln -s g.gv link.gv; qlayer -o link.gv g.gv").ok();
    let graph = folder.path().join("g.gv");
    assert!(done.stdout.is_empty() && read(&graph).contains("rank=same") && folder.path().join("link.gv").is_symlink());
    assert_eq!(fs::metadata(graph).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_failure_leaves_the_old_file_and_nothing_else() {
    let folder = folder_with_graph();
    fs::write(folder.path().join("old"), "old").unwrap();
    for (command, code) in [
        ("echo 'digraph {' | qlayer -o old", 1),
        ("qlayer -o old g.gv missing.gv", 1),
        ("qlayer -o old --max-layers 1 g.gv", 3),
        ("qlayer -o old --report no/such/folder g.gv", 1),
        ("qlayer -o old -Tnonsense g.gv", 1),
        ("qlayer -o old --report old g.gv", 2),
        ("trap '' XFSZ; ulimit -f 0; qlayer -o old g.gv", 1),
    ] {
        assert_eq!(shell(folder.path(), command).code, Some(code), "{command}");
        assert_eq!(
            (read(folder.path().join("old")), fs::read_dir(folder.path()).unwrap().count()),
            ("old".into(), 2),
            "{command}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for command in ["qlayer g.gv > /dev/full", "qlayer g.gv -o /dev/full", "qlayer g.gv --report /dev/full -o out.gv"] {
        shell(folder_with_graph().path(), command).fails(1, "No space left");
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.gv"), chain(50_000, "")).unwrap();
    assert_eq!(shell(folder.path(), "{ qlayer --no-dot g.gv; echo $? >&2; } | head -c 1").ok().stderr, "0\n");
}

#[test]
fn several_files_are_written_one_after_another() {
    let done = shell(
        folder_with_graph().path(),
        "printf 'graph { x } // end' | qlayer --report /dev/stderr - g.gv | dot -Tplain",
    )
    .ok();
    assert_eq!((done.text().matches("stop").count(), done.stderr.lines().count()), (2, 2));
}

#[test]
fn one_step_gives_the_picture_of_the_pipeline() {
    let folder = folder_with_graph();
    let piped = shell(folder.path(), "qlayer --ratio 16:9 g.gv | dot -Tsvg").ok().text();
    shell(folder.path(), "qlayer --ratio 16:9 -Tsvg -o g.svg g.gv").ok();
    assert!(piped.contains("<svg") && read(folder.path().join("g.svg")) == piped);
    assert!(qlayer("-T png", chain(3, "")).ok().stdout.starts_with(b"\x89PNG"));
}

#[test]
fn dots_errors_and_status_are_passed_on() {
    qlayer("-Tnonsense", chain(3, "")).fails(1, "\"nonsense\" not recognized");
    let folder = folder_with_graph();
    crate::run::script(&folder.path().join("dot"), "echo out of ink >&2; exit 42");
    shell(folder.path(), "qlayer --no-dot --dot ./dot -Tsvg g.gv").fails(42, "out of ink");
}
