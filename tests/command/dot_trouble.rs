//! A dot that is missing, fails, hangs or lies. Scripts stand in for it.

use crate::run::{QLAYER, Run, chain, qlayer, read, run, script, shell};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Duration;

const MODES: [&str; 2] = ["--ratio 3:1", "--problem glp-ms-star --ratio 3:1"];

/// Runs the real dot on anything that `pattern` is not in, and `misdeed` on the rest.
fn with_bad_dot(flags: &str, input: &str, pattern: &str, misdeed: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let dot = folder.path().join("dot");
    script(
        &dot,
        &format!("text=$(cat)\ncase $text in *{pattern}*) {misdeed} ;; *) printf '%s' \"$text\" | dot \"$@\" ;; esac"),
    );
    qlayer(&format!("{flags} --dot {}", dot.display()), input).ok()
}

#[test]
fn if_no_candidate_is_safe_the_input_is_written_with_one_warning() {
    let input = chain(12, "subgraph cluster_a { x [tooltip=tip] } n3 -> n5 [color=red, headlabel=end]");
    for misdeed in [
        "exit 1",
        "kill -SEGV $$",
        "sleep 600",
        "echo nonsense",
        "echo 'Warning: odd' >&2; printf '%s' \"$text\" | dot \"$@\"",
        "printf '%s' \"$text\" | sed 's/cluster_a/other/' | dot \"$@\"",
        "printf '%s' \"$text\" | sed 's/=tip/=other/g' | dot \"$@\"",
        "printf '%s' \"$text\" | sed 's/=red/=blue/g' | dot \"$@\"",
        "printf '%s' \"$text\" | sed 's/headlabel/label/g; s/taillabel/label/g' | dot \"$@\"",
        "printf '%s' \"$text\" | dot -Earrowhead=dot -Earrowtail=dot \"$@\"",
        "printf '%s' \"$text\" | dot -Nfontcolor=red \"$@\"",
        "printf '%s' \"$text\" | sed 's/rank=same/rank=none/; s/digraph {/& edge [style=invis]/' | dot \"$@\"",
    ] {
        for mode in MODES {
            let done = with_bad_dot(&format!("{mode} --effort fast --dot-timeout 2"), &input, "qlayer_rank", misdeed);
            assert_eq!(
                (done.text(), done.stderr.lines().count(), &done.report()["status"]),
                (input.clone(), 1, &"unchanged".into()),
                "{misdeed}"
            );
        }
    }
}

#[test]
fn the_next_candidate_is_tried() {
    let done = with_bad_dot(MODES[0], &chain(12, ""), "compress", "exit 1");
    assert!(done.number("zoom") > 1.5 && done.stderr.is_empty());
    let done = with_bad_dot(MODES[1], &chain(12, ""), "dir=back", "exit 1");
    assert!(done.report()["status"] == "optimal" && done.stderr.is_empty());
}

#[test]
fn if_dot_fails_on_the_input_or_is_missing_sizes_are_estimated() {
    for mode in MODES {
        let failing = with_bad_dot(mode, &chain(12, ""), "digraph", "echo 'Error: no image' >&2; exit 1");
        let missing = run(Command::new(QLAYER).args(mode.split(' ')).env("PATH", ""), chain(12, "").repeat(2)).ok();
        for (done, cause) in [(failing, "no image"), (missing, "cannot run `dot`")] {
            assert!(
                done.text().contains("dir=back") && done.stderr.lines().count() == 1 && done.stderr.contains(cause),
                "{}",
                done.stderr
            );
        }
        assert_eq!(
            run(Command::new(QLAYER).args(mode.split(' ')).arg("--no-dot").env("PATH", ""), chain(12, "")).ok().stderr,
            ""
        );
    }
}

#[test]
fn dot_is_started_without_a_shell() {
    let folder = tempfile::tempdir().unwrap();
    let dot = folder.path().join("my dot; $(false)");
    script(&dot, "exec dot \"$@\"");
    assert_eq!(run(Command::new(QLAYER).args(["--ratio", "2:1", "--dot"]).arg(dot), chain(9, "")).ok().stderr, "");
}

#[test]
fn no_dot_outlives_qlayer() {
    let soon =
        |done: &dyn Fn() -> bool| (0..2000).any(|_| done() || (std::thread::sleep(Duration::from_millis(10)), false).1);
    let mut cases = vec![("TERM", "sleep 600 & echo $! > pid; wait"), ("INT", "sleep 600 & echo $! > pid; wait")];
    cases.extend(cfg!(target_os = "linux").then_some(("KILL", "echo $$ > pid; exec sleep 600")));
    for (signal, hang) in cases {
        let folder = tempfile::tempdir().unwrap();
        let at = |name| folder.path().join(name);
        script(&at("dot"), hang);
        std::fs::write(at("g.gv"), chain(9, "")).unwrap();
        let mut command = Command::new(QLAYER);
        command
            .args(["--ratio", "2:1", "--dot", "./dot", "g.gv"])
            .current_dir(folder.path())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        assert!(soon(&|| std::fs::read(at("pid")).is_ok_and(|pid| pid.ends_with(b"\n"))));
        run(Command::new("kill").args([format!("-{signal}"), child.id().to_string()]), "").ok();
        child.wait().unwrap();
        let state = || run(Command::new("ps").args(["-o", "stat=", "-p", read(at("pid")).trim()]), "").text();
        assert!(soon(&|| matches!(state().trim().chars().next(), None | Some('Z'))), "{signal}");
    }
}

#[test]
fn qlayer_never_runs_itself_as_dot() {
    let expected = qlayer("--ratio 2:1 -Tsvg", chain(12, "")).ok().text();
    let wrapper = format!("printf '#!/bin/sh\\nexec {QLAYER} \"$@\"' > bin/dot; chmod +x bin/dot");
    for install in [format!("ln -s {QLAYER} bin/dot"), format!("cp {QLAYER} bin/dot"), wrapper] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("g.gv"), chain(12, "")).unwrap();
        shell(folder.path(), &format!("mkdir bin; {install}")).ok();
        for name in ["dot", "qlayer"] {
            let done = shell(folder.path(), &format!("PATH=$PWD/bin:$PATH {name} --ratio 2:1 -Tsvg g.gv")).ok();
            assert_eq!((done.stderr.as_str(), &done.text()), ("", &expected), "{install}");
        }
        shell(folder.path(), "PATH=$PWD/bin bin/dot -Tsvg g.gv").fails(1, "it is qlayer itself");
        shell(folder.path(), "qlayer --dot bin/dot -Tsvg g.gv").fails(1, "it is qlayer itself");
    }
}

#[test]
fn a_parent_may_ignore_its_children() {
    let with_sigchld_ignored = |flags: &str| {
        let mut command = Command::new(QLAYER);
        // SAFETY: `signal` may be called between fork and exec.
        unsafe { command.args(flags.split(' ')).pre_exec(|| Ok(_ = libc::signal(libc::SIGCHLD, libc::SIG_IGN))) };
        run(&mut command, chain(12, ""))
    };
    let done = with_sigchld_ignored("--ratio 2:1 -Tsvg").ok();
    assert_eq!((done.text(), done.stderr), (qlayer("--ratio 2:1 -Tsvg", chain(12, "")).text(), String::new()));
    with_sigchld_ignored("-Tnonsense").fails(1, "not recognized");
}

#[test]
fn images_are_measured_along_the_imagepath_and_a_missing_one_is_mentioned() {
    let folder = tempfile::tempdir().unwrap();
    shell(folder.path(), "mkdir art; echo 'digraph { a [width=4, height=3] }' | dot -Tpng > art/big.png").ok();
    let layers = |path: &str, image: &str| {
        let label = format!(r#"<<table><tr><td><img src="{image}"/></td></tr></table>>"#);
        let graph = chain(14, &format!("imagepath=\"{path}\"; n0 -> n9 [label={label}]; n2 -> n4 [label={label}]"));
        std::fs::write(folder.path().join("g.gv"), graph).unwrap();
        let done = shell(folder.path(), "qlayer --ratio 3:1 --prefer size g.gv | grep qlayer_").ok();
        assert_eq!(done.stderr, "");
        done.text()
            .lines()
            .filter(|line| line.contains("qlayer_rank") || line.contains("qlayer_added"))
            .collect::<String>()
    };
    assert_eq!(layers("art", "big.png"), layers("", "art/big.png"));
    let done = qlayer("--ratio 2:1", chain(12, "n1 [image=\"gone.png\"]")).ok();
    assert!(done.stderr.contains("dot said: No or improper image=\"gone.png\"") && done.number("zoom") > 1.5);
}

#[test]
fn a_dot_that_answers_only_at_the_end_of_its_input_gives_the_same_graph() {
    // It is larger than a pipe's buffer.
    let graph = chain(12, &"/* filler */\n".repeat(20_000));
    let late = with_bad_dot(MODES[0], &graph, "never", "exit 1");
    assert!(late.number("zoom") > 1.5 && late.stderr.is_empty());
    assert!(late.stdout == qlayer(MODES[0], &graph).ok().stdout);
}

/// dot orders such edges by their addresses in memory, which an earlier graph in the same process changes.
#[test]
fn edges_with_keys_are_drawn_alike_in_every_run() {
    let folder = tempfile::tempdir().unwrap();
    let pairs = (0..20).flat_map(|tail| [(tail, (tail + 1) % 20), (tail, (tail * 5 + 2) % 20)]);
    let edges = pairs.flat_map(|(tail, head)| {
        (0..=(tail + head) % 4).map(move |key| format!("s{tail} -> s{head} [key={key}, label=\"event {key}\"]\n"))
    });
    std::fs::write(folder.path().join("g.gv"), format!("digraph {{ {}}}", String::from_iter(edges))).unwrap();
    let trials = |run: usize| {
        shell(folder.path(), &format!("mkdir {run}; QLAYER_TRACE={run} qlayer --ratio 3:1 --effort high g.gv")).ok();
        read(folder.path().join(format!("{run}/trials.txt")))
    };
    let first = trials(0);
    assert!(first.contains("\n00 ") && (1..6).all(|run| trials(run) == first));
}
