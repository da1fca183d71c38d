//! What has to hold on every system, tested without a shell: `--run`, the stand-in, odd paths and the safety of `-o`.

use crate::run::{QLAYER, Run, chain, read, run};
use std::fs;
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

/// Its name has a space, and letters beyond ASCII. So has that of `tmp`, which is to stay empty.
fn folder() -> TempDir {
    let folder = tempfile::Builder::new().prefix("Zoë's 図 ").tempdir().unwrap();
    fs::write(folder.path().join("größe 1.gv"), chain(30, "rankdir=LR")).unwrap();
    fs::create_dir(folder.path().join("tmp")).unwrap();
    folder
}

fn command(folder: &TempDir, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(arguments).current_dir(folder).envs(["TMPDIR", "TMP"].map(|name| (name, folder.path().join("tmp"))));
    command
}

fn qlayer(folder: &TempDir, arguments: &[&str]) -> Run {
    run(&mut command(folder, QLAYER, arguments), "")
}

fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().display().to_string()).collect();
    names.sort();
    names
}

fn width_of(svg: &str) -> f64 {
    svg.split_once("<svg width=\"").unwrap().1.split_once("pt").unwrap().0.parse().unwrap()
}

#[test]
fn several_formats_go_to_files_with_any_name() {
    let folder = folder();
    qlayer(&folder, &["--page", "800px", "-Tsvg", "-o", "絵 1.svg", "-Tpng", "-o", "é.png", "größe 1.gv"]).ok();
    let piped = qlayer(&folder, &["--page", "800px", "-Tpng", "größe 1.gv"]).ok().stdout;
    assert!(width_of(&read(folder.path().join("絵 1.svg"))) < 1400.0);
    assert!(piped.starts_with(b"\x89PNG\r\n\x1a\n") && piped == fs::read(folder.path().join("é.png")).unwrap());
    let again = qlayer(&folder, &["--page", "800px", "-v", "--like", "絵 1.svg", "größe 1.gv"]).ok().stderr;
    assert!(again.starts_with("größe 1.gv: folded") && again.contains("0 of 30 nodes moved"), "{again}");
    assert_eq!(names_in(&folder.path().join("tmp")), [""; 0]);
}

#[test]
fn no_file_is_lost_to_a_failure_or_to_another_name_for_it() {
    let folder = folder();
    let at = |name: &str| folder.path().join(name);
    fs::write(at("old.svg"), "old").unwrap();
    fs::hard_link(at("größe 1.gv"), at("link")).unwrap();
    qlayer(&folder, &["-Tsvg", "-o", "link", "größe 1.gv"]).fails(2, "which is an input");
    qlayer(&folder, &["-Tsvg", "-o", "new", "-Tpng", "-o", "tmp/../new", "größe 1.gv"]).fails(2, "another output");
    qlayer(&folder, &["-Tsvg", "-o", "old.svg", "-Tpng", "-o", "no/new", "größe 1.gv"]).fails(1, "cannot write");
    qlayer(&folder, &["-Tnonsense", "-o", "old.svg", "größe 1.gv"]).fails(1, "not recognized");
    qlayer(&folder, &["-o", if cfg!(windows) { "NUL" } else { "/dev/null" }, "größe 1.gv"]).ok();
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        qlayer(&folder, &["-Tsvg", "-o", "GRÖßE 1.GV", "größe 1.gv"]).fails(2, "which is an input");
        qlayer(&folder, &["-Tsvg", "-o", "new", "-Tpng", "-o", "NEW", "größe 1.gv"]).fails(2, "another output");
        // As a viewer holds it: others may only read.
        let _held = fs::File::options().read(true).share_mode(1).open(at("link")).unwrap();
        run(&mut command(&folder, QLAYER, &["-Tsvg", "-o", "old.svg", "-Tpng", "-o", "link"]), chain(3, ""))
            .fails(1, "cannot write link");
    }
    assert_eq!(names_in(folder.path()), ["größe 1.gv", "link", "old.svg", "tmp"]);
    assert_eq!([read(at("old.svg")), read(at("link"))], ["old".into(), chain(30, "rankdir=LR")]);
    qlayer(&folder, &["--ratio", "1", "-o", "größe 1.gv", "größe 1.gv"]).ok();
    assert!(read(at("größe 1.gv")).contains("qlayer_rank"));
}

#[test]
fn the_stand_in_is_a_program_that_a_host_can_start() {
    let folder = folder();
    for _ in 0..2 {
        qlayer(&folder, &["--make-dot", "my tööls", "--page", "800px", "--log", "log"]).ok();
    }
    let stand_in = folder.path().join("my tööls").join(format!("dot{}", std::env::consts::EXE_SUFFIX));
    let both = |arguments: &[&str], input: &str| {
        [&stand_in, Path::new("dot")].map(|program| run(&mut command(&folder, program, arguments), input))
    };
    for (arguments, input) in
        [(&["-V"][..], ""), (&["-Tsvg"], "digraph g { a -> b }"), (&["-Tsvg"], "digraph { a -> }")]
    {
        let [ours, dots] = both(arguments, input).map(|done| (done.code, done.text(), done.stderr.lines().count()));
        assert_eq!(ours, dots, "{arguments:?} {input}");
    }
    let [ours, dots] = both(&["-Tsvg"], &chain(30, "rankdir=LR")).map(|done| width_of(&done.ok().text()));
    assert!(ours < 1400.0 && dots > 2500.0, "{ours} {dots}");
    let [ours, dots] = both(&["-Tdot"], &chain(30, "rankdir=LR")).map(|done| done.ok().text());
    assert!(ours != dots && !ours.contains("qlayer") && ours.matches("pos=").count() == dots.matches("pos=").count());
    run(&mut command(&folder, &stand_in, &["-Tsvg", "-O", "größe 1.gv"]), "").ok();
    assert!(width_of(&read(folder.path().join("größe 1.gv.svg"))) < 1400.0);
    assert!(read(folder.path().join("log")).contains("<stdin> (n0, n1, n2): folded into"));
}

#[test]
fn a_command_under_run_gets_the_stand_in_and_keeps_its_streams_and_status() {
    let folder = folder();
    let under_run = |words: &[&str], input: &str| {
        run(&mut command(&folder, QLAYER, &[&["--page", "800px", "--run"], words].concat()), input)
    };
    assert!(width_of(&under_run(&["dot", "-Tsvg"], &chain(30, "rankdir=LR")).ok().text()) < 1400.0);
    // These are the inner command's flags, and it takes its text as it stands.
    let label = "-Nlabel=$HOME %PATH% * \"a  b\" ; &";
    assert_eq!(
        under_run(&[QLAYER, label, "--", "-"], "graph { a }").ok().text(),
        run(Command::new(QLAYER).arg(label), "graph { a }").text()
    );
    under_run(&[QLAYER, "--max-layers=1"], &chain(3, "")).fails(3, "--max-layers");
    under_run(&["no-such-program", "--help"], "").fails(127, "cannot run no-such-program");
    under_run(&[], "").fails(2, "--run <COMMAND>");
    qlayer(&folder, &["-Tsvg", "--run", "dot"]).fails(2, "cannot be used with");
    assert_eq!(names_in(&folder.path().join("tmp")), [""; 0]);
}

/// dot takes minutes for it.
fn thicket() -> String {
    let edges: String = (0..2400u64).map(|edge| format!("{} -> {}; ", edge % 300, edge * edge % 293)).collect();
    format!("digraph {{ {edges} }}")
}

#[test]
fn a_dot_that_takes_too_long_is_stopped() {
    let folder = folder();
    let flags =
        ["--problem", "glp", "--effort", "fast", "--dot-timeout", "0.5", "-Tsvg", "-o", "a", "-Tpng", "-o", "b"];
    run(&mut command(&folder, QLAYER, &flags), thicket()).fails(1, "dot was stopped after 0.5 s");
    assert_eq!((names_in(folder.path()).len(), names_in(&folder.path().join("tmp")).len()), (2, 0));
}

#[cfg(unix)]
#[test]
fn signals_are_the_commands_own() {
    use std::io::{BufRead, BufReader};
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    let folder = folder();
    for (script, signal, expected) in [
        ("trap 'exit 7' TERM", libc::SIGTERM, (Some(7), None)),
        ("trap 'exit 8' USR1", libc::SIGUSR1, (Some(8), None)),
        (":", libc::SIGHUP, (None, Some(libc::SIGHUP))),
    ] {
        let script = format!("{script}; echo ready; while :; do sleep 0.05; done");
        let mut command = command(&folder, QLAYER, &["--page", "a4", "--run", "sh", "-c", &script]);
        // Under nohup the command would inherit an ignored SIGHUP, and never end.
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            command.pre_exec(move || {
                libc::signal(signal, libc::SIG_DFL);
                Ok(())
            })
        };
        let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        assert_eq!(names_in(&folder.path().join("tmp")).len(), 1);
        // SAFETY: `kill` takes no pointers.
        unsafe { libc::kill(child.id() as libc::pid_t, signal) };
        let status = child.wait().unwrap();
        assert_eq!(((status.code(), status.signal()), names_in(&folder.path().join("tmp")).len()), (expected, 0));
    }
}

#[cfg(unix)]
#[test]
fn a_dot_that_writes_crlf_and_warns_of_fonts_gives_the_same_graph() {
    let folder = folder();
    let warning = "echo \"(process:$$): Pango-WARNING **: 10:00:00.$$: couldn't load font\" >&2";
    crate::run::script(&folder.path().join("windows"), &format!("{warning}; dot \"$@\" | sed 's/$/\\r/'"));
    let fitted =
        |dot: &str| run(&mut command(&folder, QLAYER, &["--ratio", "2", "--dot", dot]), chain(30, "n1 [URL=x]")).ok();
    let (odd, usual) = (fitted("./windows"), fitted("dot"));
    assert!(
        odd.stderr.is_empty() && odd.text() == usual.text() && usual.text().contains("qlayer_rank"),
        "{}",
        odd.stderr
    );
}

#[cfg(windows)]
#[test]
fn the_arguments_beside_a_stored_dot_exe_are_read() {
    let folder = folder();
    fs::copy(QLAYER, folder.path().join("tmp/dot.exe")).unwrap();
    let stand_in =
        || run(&mut command(&folder, folder.path().join("tmp/dot.exe"), &["-Tsvg"]), chain(30, "rankdir=LR"));
    stand_in().fails(1, "run qlayer --make-dot again");
    let real = serde_json::to_string(&which::which("dot").unwrap()).unwrap();
    let header = "# qlayer stands in for dot here. To change its options, run qlayer --make-dot again.";
    fs::write(folder.path().join("tmp/dot.qlayer"), format!("{header}\n[\"--as-dot\",{real},\"--page\",\"800px\"]\n"))
        .unwrap();
    assert!(width_of(&stand_in().ok().text()) < 1400.0);
}

#[cfg(windows)]
#[test]
fn a_host_that_starts_dot_bat_gets_the_stand_in() {
    let folder = folder();
    let batch_file = folder.path().join("my tools/dot.bat");
    qlayer(&folder, &["--make-dot", "my tools", "--page", "800px"]).ok();
    assert!(width_of(&run(&mut command(&folder, &batch_file, &["-Tsvg", "größe 1.gv"]), "").ok().text()) < 1400.0);
    fs::write(&batch_file, "mine").unwrap();
    qlayer(&folder, &["--make-dot", "my tools", "--page", "800px"]).ok();
    assert_eq!(read(batch_file), "mine");
}
