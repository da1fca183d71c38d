//! Output files, pipes and `-T`.

use crate::edge_names::without_edge_names;
use crate::run::{QLAYER, chain, qlayer, read, run, shell};
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::Command;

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
    assert!(
        piped.contains("<svg") && without_edge_names(&read(folder.path().join("g.svg"))) == without_edge_names(&piped)
    );
    assert!(qlayer("-T png", chain(3, "")).ok().stdout.starts_with(b"\x89PNG"));
}

#[test]
fn dots_errors_and_status_are_passed_on() {
    qlayer("-Tnonsense", chain(3, "")).fails(1, "\"nonsense\" not recognized");
    let folder = folder_with_graph();
    crate::run::script(&folder.path().join("dot"), "echo out of ink >&2; exit 42");
    shell(folder.path(), "qlayer --no-dot --dot ./dot -Tsvg g.gv").fails(42, "out of ink");
}

fn names_in(folder: &std::path::Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn formats_and_files_pair_up_as_in_dot() {
    for flags in [
        "-Tcmapx -oa.map -Tpng -oa.png",
        "-Tsvg -Tcmapx -oa -ob -Kdot",
        "-Tsvg -oa -Tcmapx",
        "-O -Tsvg -Tpng:cairo -oa",
        "-Kneato -Tsvg -oa",
    ] {
        let [ours, dots] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        fs::write(ours.path().join("g.gv"), chain(12, "n3 [URL=x]").replace("digraph", "digraph g")).unwrap();
        let fitted = shell(
            ours.path(),
            &format!(
                "qlayer --keep-ends --ratio 2:1 {} g.gv",
                flags.split(' ').find(|flag| flag.starts_with("-K")).unwrap_or("")
            ),
        );
        assert_eq!(fitted.text().contains("rank=same"), !flags.contains("neato"));
        fs::write(dots.path().join("g.gv"), fitted.stdout).unwrap();
        let done = shell(ours.path(), &format!("qlayer -v --keep-ends --ratio 2:1 {flags} g.gv")).ok();
        assert_eq!(
            (done.stderr.lines().count(), done.stdout),
            (1, shell(dots.path(), &format!("dot {flags} g.gv")).ok().stdout)
        );
        assert_eq!(names_in(ours.path()), names_in(dots.path()));
        for name in names_in(ours.path()).iter().filter(|name| *name != "g.gv") {
            assert!(
                fs::read(ours.path().join(name)).unwrap() == fs::read(dots.path().join(name)).unwrap(),
                "{name} of {flags}"
            );
        }
    }
}

#[test]
fn every_graph_reaches_its_files() {
    let folder = folder_with_graph();
    shell(folder.path(), "cat g.gv g.gv | qlayer -O -Tsvg - g.gv && cat g.gv g.gv | qlayer -Tcmapx -oa -Tplain -ob")
        .ok();
    assert_eq!(names_in(folder.path()), ["a", "b", "g.gv", "g.gv.svg", "noname.gv.2.svg", "noname.gv.svg"]);
    let count = |name, end| read(folder.path().join(name)).matches(end).count();
    assert_eq!([count("a", "</map>"), count("b", "stop"), count("noname.gv.svg", "</svg>")], [2, 2, 1]);
}

#[test]
fn nothing_but_a_graph_replaces_an_input_by_any_path() {
    let folder = folder_with_graph();
    shell(folder.path(), "ln -s g.gv soft.lp; ln g.gv hard.lp; ln -s . here; ln g.gv g.gv.svg").ok();
    for flag in ["-Tsvg -o", "--report", "--compare", "--write-model"].into_iter().filter(crate::run::is_built_in) {
        for rest in ["soft.lp g.gv", "hard.lp g.gv", "here/hard.lp soft.lp", "hard.lp < g.gv"] {
            shell(folder.path(), &format!("qlayer {flag} {rest}")).fails(2, "which is an input");
        }
    }
    shell(folder.path(), "qlayer -Tsvg -O g.gv").fails(2, "which is an input");
    shell(folder.path(), "qlayer -Tsvg -o new -Tpng -o here/new g.gv").fails(2, "which is another output");
    shell(folder.path(), "qlayer --report out g.gv > out").fails(2, "which is another output");
    assert_eq!(read(folder.path().join("g.gv")), chain(9, ""));
}

#[test]
fn an_open_file_is_written_where_it_stands() {
    let folder = folder_with_graph();
    let graph = shell(folder.path(), "ln -s /dev/stdout link; qlayer g.gv").ok().text();
    for (path, redirection) in [("link", ">>"), ("link", ">"), ("/dev/stdout", ">"), ("/dev/fd/1", ">")] {
        let script = format!("rm -f log; {{ echo before; qlayer -o {path} g.gv; echo after; }} {redirection} log");
        shell(folder.path(), &script).ok();
        assert_eq!(read(folder.path().join("log")), format!("before\n{graph}after\n"), "{script}");
    }
    shell(folder.path(), "qlayer -o /dev/fd/3 g.gv 3>&-").fails(1, "Bad file descriptor");
    shell(folder.path(), "TMPDIR=/no/such/folder qlayer -Tsvg -o /dev/null -Tpng -o /dev/null g.gv").ok();
}

#[test]
fn a_replaced_file_keeps_its_owner() {
    let folder = folder_with_graph();
    let graph = folder.path().join("g.gv");
    // Only root can give it away; for anyone else this shows that nothing is lost by trying.
    _ = std::os::unix::fs::chown(&graph, Some(1234), Some(5678));
    let owner = || fs::metadata(&graph).map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    shell(folder.path(), "qlayer -o g.gv g.gv").ok();
    assert!(owner() == before && read(&graph).contains("rank=same"));
}

#[test]
fn an_interrupt_leaves_no_temporary_file() {
    let folder = folder_with_graph();
    // The first picture is ready in its temporary file when dot is asked for the second.
    let dot = "ls -A | grep -q '^.qlayer-' && kill -TERM $PPID && sleep 60; exec dot \"$@\"";
    crate::run::script(&folder.path().join("dot"), dot);
    let done = shell(folder.path(), "qlayer --no-dot --dot ./dot -O -Tsvg g.gv - < g.gv; echo $?");
    assert_eq!((done.text().trim(), names_in(folder.path())), ("143", vec!["dot".into(), "g.gv".into()]));
}

#[test]
fn a_pictures_name_without_a_format_gets_a_warning() {
    let folder = folder_with_graph();
    assert!(
        shell(folder.path(), "qlayer -o out.SVG g.gv")
            .ok()
            .stderr
            .contains("out.SVG gets DOT text, not a picture; add -Tsvg")
    );
    assert_eq!(shell(folder.path(), "qlayer -o out.dot g.gv; qlayer -Tsvg -o out.svg g.gv").ok().stderr, "");
}

#[test]
fn several_graphs_are_refused_where_the_format_holds_one() {
    let folder = folder_with_graph();
    // Fitting would start this dot.
    crate::run::script(&folder.path().join("dot"), "touch started; exec dot \"$@\"");
    shell(folder.path(), "cat g.gv g.gv > two.gv; echo old > old").ok();
    for format in ["svg", "svgz", "svg:cairo", "pdf", "png", "eps", "ps:cairo", "imap", "json"] {
        for rest in ["-o old two.gv", "-o old g.gv g.gv", "g.gv - < g.gv >> old", "-o old -Tdot -o new two.gv"] {
            shell(folder.path(), &format!("qlayer --dot ./dot --ratio 2:1 -T{format} {rest}"))
                .fails(2, &format!("-T{format} cannot hold these 2 graphs; use -O"));
        }
    }
    shell(folder.path(), "qlayer -Tsvg two.gv").fails(2, "use -O");
    assert_eq!(names_in(folder.path()), ["dot", "g.gv", "old", "two.gv"]);
    assert_eq!(read(folder.path().join("old")), "old\n");
}

#[test]
fn several_graphs_share_an_output_that_can_hold_them() {
    let two = chain(9, "").repeat(2);
    for (format, end) in [("dot", "digraph"), ("canon", "digraph"), ("plain", "stop"), ("json", "\"directed\"")] {
        assert_eq!(qlayer(&format!("-T{format}"), &two).ok().text().matches(end).count(), 2, "{format}");
    }
    // Only newer versions of dot make the pages of one document of them.
    let pages = qlayer("-Tps", &two);
    match run(Command::new("dot").arg("-Tps"), &two).text().matches("%%EOF").count() {
        1 => assert_eq!(["%%Page: ", "%%EOF"].map(|line| pages.text().matches(line).count()), [2, 1]),
        _ => pages.fails(2, "use -O"),
    }
    qlayer("-Tps", chain(3, "subgraph cluster_a { n0 }").repeat(2)).fails(2, "use -O");
}

#[test]
fn a_write_protected_file_is_not_replaced() {
    const NOBODY: u32 = 65534;
    let folder = folder_with_graph();
    let setup =
        format!("cp '{QLAYER}' .; echo old > old.lp; cp old.lp g.gv.svg; ln -s old.lp link; chmod 444 g.* old.lp");
    shell(folder.path(), &format!("{setup}; chmod 777 . qlayer")).ok();
    let as_a_user = |flags: &str| {
        let mut command = Command::new(folder.path().join("qlayer"));
        // root may write to any file.
        if folder.path().metadata().unwrap().uid() == 0 {
            command.uid(NOBODY).gid(NOBODY);
        }
        run(command.current_dir(folder.path()).args(flags.split(' ')).arg("g.gv"), "")
    };
    let before = names_in(folder.path());
    let flags = [
        "-o old.lp",
        "-o link",
        "-o g.gv",
        "-Tsvg -o new -Tpng -o old.lp",
        "-Tsvg -O",
        "--report old.lp",
        "--compare old.lp",
    ];
    for flags in flags.into_iter().chain(["--write-model old.lp"]).filter(crate::run::is_built_in) {
        as_a_user(flags).fails(1, ": Permission denied");
    }
    assert_eq!(names_in(folder.path()), before);
    assert_eq!(
        ["old.lp", "g.gv.svg", "g.gv"].map(|name| read(folder.path().join(name))),
        ["old\n", "old\n", &chain(9, "")]
    );
    shell(folder.path(), "chmod 666 old.lp").ok();
    as_a_user("-o link").ok();
    assert!(read(folder.path().join("old.lp")).contains("rank=same"));
}

#[test]
fn the_file_of_like_gets_only_what_like_can_read() {
    let folder = folder_with_graph();
    for writer in ["-Tsvg:cairo -o", "-Tpng -o", "-Tpdf -o", "-Tjson -o", "-Tplain -o", "--report", "--compare"] {
        let flag = writer.trim_end_matches(" -o");
        shell(folder.path(), &format!("qlayer --ratio 2:1 --like f {writer} ./f g.gv"))
            .fails(2, &format!("--like cannot read what {flag} writes to ./f; give it a file of its own"));
    }
    shell(folder.path(), "qlayer --ratio 2:1 --like g.gv.png -Tpng -O g.gv").fails(2, "--like cannot read");
    assert_eq!(names_in(folder.path()), ["g.gv"]);
    for outputs in ["-o f", "-Tsvg -o f", "-Tsvg -o f -Tpng -o g.png", "-Tdot -o f", "-Txdot -o f", "-Tcanon -o f"] {
        let command = format!("qlayer -v --ratio 2:1 --like f {outputs} g.gv");
        let said = shell(folder.path(), &format!("rm -f f; {command} && {command}")).ok().stderr;
        assert!(said.contains("like the earlier picture: 0 of 9 nodes moved"), "{outputs}: {said}");
    }
}
