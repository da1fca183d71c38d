//! The recipes in the docs, run as they stand there.

use crate::run::{chain, example, project, read, shell};
use serde_json::Value;
use std::fs;
use std::path::Path;

/// The first code block of this language.
fn block(page: &str, language: &str) -> String {
    read(project(page)).split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.to_owned()
}

#[test]
fn the_makefile_rule_is_parallel_repeatable_and_leaves_no_stale_target() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::write(at("Makefile"), block("docs/recipes.md", "make")).unwrap();
    let names = ["release", "services", "classes"];
    names.iter().for_each(|name| fs::write(at(&format!("{name}.dot")), example(name)).unwrap());
    let build = |command| (shell(folder.path(), command).ok(), names.map(|name| read(at(&format!("{name}.svg"))))).1;
    let pictures = build("make -j4");
    assert!(pictures.iter().all(|picture| picture.contains("</svg>")));
    assert_eq!(build("make -B"), pictures);

    fs::write(at("release.dot"), "digraph { a -> }").unwrap();
    assert_ne!(shell(folder.path(), "make -j4 -W release.dot").code, Some(0));
    assert!(!at("release.svg").exists());
    fs::write(at("release.dot"), example("release")).unwrap();
    assert_eq!(build("make"), pictures);
}

/// Builds a fan, and then the same with one more leaf and the others written in the opposite order.
/// Between the two, a build fails.
#[track_caller]
fn assert_keeps_the_picture(source: &Path, build: impl Fn()) {
    let (fan, svg) = (|leaves: &str| format!("digraph {{ a -> {{ {leaves} }} }}"), source.with_extension("svg"));
    for graph in [fan("b c d"), fan("->"), fan("d c b e")] {
        fs::write(source, graph).unwrap();
        build();
    }
    let place = |node: &str| {
        let found = regex::Regex::new(&format!(r#"<title>{node}</title>\n<ellipse[^>]* cx="([\d.]+)""#)).unwrap();
        found.captures(&read(&svg)).unwrap()[1].parse::<f64>().unwrap()
    };
    assert!(place("b") < place("c") && place("c") < place("d") && place("e") > 0.0);
}

#[test]
fn make_keeps_the_picture_through_an_edit_and_a_failure() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Makefile"), block("docs/recipes.md", "make")).unwrap();
    assert_keeps_the_picture(&folder.path().join("g.dot"), || drop(shell(folder.path(), "make -W g.dot")));
    assert!(!folder.path().join("g.svg.old").exists());
}

#[test]
#[ignore = "needs vim"]
fn vim_keeps_the_picture() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("vimrc"), format!("filetype on\n{}", block("docs/recipes.md", "vim"))).unwrap();
    let make = "vim -N -u vimrc -i NONE -es -c 'silent make' -c 'qa!' 'my graph.dot'";
    assert_keeps_the_picture(&folder.path().join("my graph.dot"), || drop(shell(folder.path(), make)));
}

#[test]
fn the_editor_task_draws_and_its_matcher_finds_the_messages() {
    let tasks: Value = serde_json::from_str(&block("docs/recipes.md", "json")).unwrap();
    let (task, folder) = (&tasks["tasks"][0], tempfile::tempdir().unwrap());
    let file = folder.path().join("my graph.dot");
    let expand = |word: &Value| {
        let word = word
            .as_str()
            .unwrap()
            .replace("${file}", file.to_str().unwrap())
            .replace("${fileBasenameNoExtension}", "my graph");
        format!("'{}' ", word.replace("${fileDirname}", folder.path().to_str().unwrap()))
    };
    let command: String = [&task["command"]].into_iter().chain(task["args"].as_array().unwrap()).map(expand).collect();
    let pattern = &task["problemMatcher"]["pattern"];
    let matcher = regex::Regex::new(pattern["regexp"].as_str().unwrap()).unwrap();
    for (graph, expected) in
        [("digraph {\n a -> ;\n}", ["2", "7", "error"]), ("digraph { qlayer_rato=2; a }", ["1", "11", "warning"])]
    {
        fs::write(&file, graph).unwrap();
        let stderr = shell(folder.path(), &command).stderr;
        let problems: Vec<_> = stderr.lines().filter_map(|line| matcher.captures(line)).collect();
        let part = |name: &str| &problems[0][pattern[name].as_u64().unwrap() as usize];
        assert_eq!(
            (problems.len(), part("file"), ["line", "column", "severity"].map(part)),
            (1, file.to_str().unwrap(), expected)
        );
    }
    assert!(read(folder.path().join("my graph.svg")).contains("</svg>"));
    assert_keeps_the_picture(&file, || drop(shell(folder.path(), &command)));
}

#[test]
fn the_readmes_pipeline_draws_a_picture() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.dot"), chain(12, "")).unwrap();
    let commands = block("README.md", "sh");
    shell(folder.path(), commands.lines().find(|line| line.contains("| qlayer")).unwrap()).ok();
    assert!(read(folder.path().join("g.svg")).contains("</svg>"));
}

#[test]
fn every_other_command_of_the_recipes_writes_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::write(at("g.dot"), chain(12, "")).unwrap();
    let libraries = "add_library(a INTERFACE)\nadd_library(b INTERFACE)\ntarget_link_libraries(a INTERFACE b)";
    fs::write(at("CMakeLists.txt"), format!("cmake_minimum_required(VERSION 3.16)\nproject(p NONE)\n{libraries}\n"))
        .unwrap();
    // Of Terraform, only its output matters here.
    let terraform = "terraform() { test \"$1\" = graph && cat g.dot; }";
    let recipes = read(project("docs/recipes.md"));
    for (start, file, mark) in [
        ("terraform ", "plan.svg", "</svg>"),
        ("cmake ", "targets.pdf", "%PDF"),
        ("qlayer --compare", "choices.html", "</html>"),
    ] {
        let line = recipes.lines().find(|line| line.starts_with(start)).unwrap();
        if start != "cmake " || shell(folder.path(), "command -v cmake").code == Some(0) || crate::run::HAS_HIGHS {
            shell(folder.path(), &format!("{terraform}; {line}")).ok();
            assert!(String::from_utf8_lossy(&fs::read(at(file)).unwrap()).contains(mark), "{line}");
        }
    }
}
