//! The guide's commands, run as they stand there.

use crate::run::{project, read, shell};
use regex::Regex;

#[test]
fn each_command_says_what_the_guide_shows() {
    let folder = tempfile::tempdir().unwrap();
    shell(folder.path(), &format!("cp '{}'/*.gv .", project("docs/guide").display())).ok();
    let guide = read(project("docs/guide.md"));
    // Sizes depend on the fonts, and with them the counts.
    let figures = Regex::new(r"[0-9.]+|; (no|\d+) edges? [^;]*").unwrap();
    let blocks = guide.split("```console\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let commands: Vec<_> = blocks.flat_map(|block| block.split("$ ").skip(1)).collect();
    assert!(commands.len() > 6);
    for (command, shown) in commands.iter().map(|command| command.split_once('\n').unwrap()) {
        let said = shell(folder.path(), &format!("export TMPDIR=$PWD; {{ {command}; }} 2>&1")).ok().text();
        assert_eq!(figures.replace_all(&said, ""), figures.replace_all(shown, ""), "{command}");
    }
    for picture in Regex::new(r"\((pictures/[^)]+)\)").unwrap().captures_iter(&guide) {
        assert!(read(project("docs").join(&picture[1])).contains("</svg>"));
    }
}
