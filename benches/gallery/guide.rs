//! Runs the commands of `docs/guide.md`, and writes what they say and draw back into it.

use crate::common::Result;
use crate::frames::{self, Frames};
use crate::{dot, output_of};
use std::fs;
use std::path::Path;
use std::process::Command;

const SLIDE: Frames = Frames::Shape(338.0);
/// A caption, and a file that the commands leave behind.
type Half = (&'static str, &'static str);
const PICTURES: [(&str, Frames, [Half; 2]); 12] = [
    ("ribbon", SLIDE, [("dot", "ribbon.gv"), ("qlayer --ratio 16:9", "ribbon.svg")]),
    ("tree", SLIDE, [("dot", "tree.gv"), ("qlayer --ratio 16:9", "tree.svg")]),
    ("column", Frames::Column, [("dot", "steps.gv"), ("qlayer --page 800px", "steps.svg")]),
    ("restyled", Frames::Column, [("qlayer --page 800px", "rules.svg"), ("with --restyle", "restyled.svg")]),
    ("site", Frames::Column, [("dot", "imports.gv"), ("qlayer --page 800px --run dot", "imports.svg")]),
    ("blocks", Frames::Column, [("dot", "platform.gv"), ("qlayer --page 800px", "platform.svg")]),
    ("cut", SLIDE, [("qlayer --ratio 16:9", "move.svg"), ("with qlayer_cut=true", "cut.svg")]),
    ("uncut", SLIDE, [("qlayer --ratio 16:9", "move.svg"), ("with qlayer_cut=false", "uncut.svg")]),
    ("order", SLIDE, [("dot", "menu.gv"), ("qlayer --ratio 16:9", "menu.svg")]),
    ("edit", SLIDE, [("before the edit", "tree.svg"), ("after it, with --like", "edited.svg")]),
    ("afresh", SLIDE, [("--ratio 4:1 --like", "wide.svg"), ("with --afresh never", "kept.svg")]),
    ("unchanged", SLIDE, [("dot", "small.gv"), ("qlayer --page 800px", "small.svg")]),
];

pub fn redraw(docs: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    for graph in crate::corpus::graphs_in(&docs.join("guide"))? {
        fs::copy(&graph, folder.path().join(graph.file_name().unwrap_or_default()))?;
    }
    let own = Path::new(env!("CARGO_BIN_EXE_qlayer")).with_file_name("");
    let path = format!("{}:{}", own.display(), std::env::var("PATH")?);
    let (mut guide, mut in_console) = (String::new(), false);
    for line in fs::read_to_string(docs.join("guide.md"))?.lines() {
        in_console = line == "```console" || in_console && line != "```";
        let command = line.strip_prefix("$ ").filter(|_| in_console);
        if !in_console || command.is_some() || line == "```console" {
            guide += &format!("{line}\n");
        }
        if let Some(command) = command {
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &format!("{{ {command}; }} 2>&1")])
                .current_dir(&folder)
                .env("PATH", &path)
                .env("TMPDIR", folder.path());
            guide += str::from_utf8(&output_of(&mut shell)?)?;
        }
    }
    for (name, frames, [first, second]) in PICTURES {
        let svg = |file: &str| match file.ends_with(".svg") {
            true => Ok(fs::read_to_string(folder.path().join(file))?),
            false => dot("-Tsvg", &folder.path().join(file)),
        };
        let both = frames.show([(first.0, &svg(first.1)?), (second.0, &svg(second.1)?)])?;
        fs::write(docs.join(format!("pictures/guide-{name}.svg")), both)?;
    }
    fs::write(docs.join("pictures/split.svg"), split(folder.path())?)?;
    Ok(fs::write(docs.join("guide.md"), guide)?)
}

/// dot's one sheet, and those of a split.
fn split(folder: &Path) -> Result<String> {
    let mut qlayer = Command::new(env!("CARGO_BIN_EXE_qlayer"));
    output_of(qlayer.args(["--page=a5", "--split", "-Tsvg", "-o", "page-%d.svg", "shop.gv"]).current_dir(folder))?;
    let pages = (1..).map_while(|number| fs::read_to_string(folder.join(format!("page-{number}.svg"))).ok());
    frames::sheets(
        ("dot", &dot("-Tsvg", &folder.join("shop.gv"))?),
        ("qlayer --page a5 --split", &Vec::from_iter(pages)),
    )
}
