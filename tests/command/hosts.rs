//! Real Sphinx and Doxygen sites, set up by the lines in the recipes. `.ci/run` installs both, and runs these.

use crate::run::{project, read, shell};
use regex::Regex;
use std::fs;
use std::io::BufReader;
use std::path::Path;

const COLUMN: f64 = 800.0;
const LEAVES: usize = 24;

/// The line of the recipes that starts like this.
fn recipe(start: &str) -> String {
    let recipes = read(project("docs/recipes.md"));
    let line = recipes.split(['`', '\n']).find(|line| line.starts_with(start));
    line.unwrap_or_else(|| panic!("no {start} in the recipes")).to_owned()
}

/// Checks that each link of the map lies on a box in the picture, and returns the picture's width.
fn width_with_links_on_boxes(picture: &Path, map: &str) -> f64 {
    let mut decoder = png::Decoder::new(BufReader::new(fs::File::open(picture).unwrap()));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    let is_inked = |x: usize, y: usize| pixels[y * frame.line_size + x * frame.color_type.samples()] < 230;
    let is_on_line = |x: usize, y: usize| (x - 1..=x + 1).any(|x| (y - 1..=y + 1).any(|y| is_inked(x, y)));
    let area = Regex::new(r#"coords="(\d+),(\d+),(\d+),(\d+)""#).unwrap();
    assert!(area.find_iter(map).count() >= LEAVES, "{map}");
    for found in area.captures_iter(map) {
        let [left, top, right, bottom]: [usize; 4] = found.extract().1.map(|number| number.parse().unwrap());
        let is_framed = (left..=right).all(|x| is_on_line(x, top) && is_on_line(x, bottom))
            && (top..=bottom).all(|y| is_on_line(left, y) && is_on_line(right, y));
        assert!(is_framed, "{} is not on a node of {}", &found[0], picture.display());
    }
    frame.width.into()
}

/// `build` makes the site with these lines of set-up, and returns the width of its ribbon, whose font has this size.
fn assert_made_legible(set_up: &str, points: f64, build: impl Fn(&Path, &str) -> f64) {
    let text_with = |set_up: &str| {
        let folder = tempfile::tempdir().unwrap();
        shell(folder.path(), &recipe("qlayer --make-dot")).ok();
        points * 96.0 / 72.0 * (COLUMN / build(folder.path(), set_up)).min(1.0)
    };
    let (before, after) = (text_with(""), text_with(set_up));
    assert!(before < 5.0 && after > 8.0, "text of {before} px became {after} px");
}

#[test]
#[ignore = "needs Sphinx"]
fn a_sphinx_site_gets_a_legible_picture_with_its_links() {
    assert_made_legible(&recipe("graphviz_dot"), 14.0, |folder, set_up| {
        let edges: String = (0..LEAVES).map(|leaf| format!("app -> module_{leaf}; ")).collect();
        fs::write(folder.join("conf.py"), format!("import os\nextensions = ['sphinx.ext.graphviz']\n{set_up}\n"))
            .unwrap();
        let page =
            format!("Title\n=====\n\n.. graphviz::\n\n   digraph {{ node [shape=box, URL=\"#top\"]; {edges} }}\n");
        fs::write(folder.join("index.rst"), page).unwrap();
        let picture = shell(folder, "sphinx-build -q -W . site && ls site/_images/*.png").ok().text();
        width_with_links_on_boxes(&folder.join(picture.trim()), &read(folder.join("site/index.html")))
    });
}

#[test]
#[ignore = "needs Doxygen"]
fn a_doxygen_site_does_too_with_one_call_of_dot_or_two() {
    for at_once in ["YES", "NO"] {
        assert_made_legible(&recipe("DOT_PATH"), 10.0, |folder, set_up| {
            let headers = (0..LEAVES).map(|leaf| format!("component_{leaf}.h"));
            headers.clone().for_each(|header| fs::write(folder.join(header), "").unwrap());
            fs::write(
                folder.join("all.h"),
                headers.map(|header| format!("#include \"{header}\"\n")).collect::<String>(),
            )
            .unwrap();
            let settings = "EXTRACT_ALL=YES\nHAVE_DOT=YES\nINCLUDED_BY_GRAPH=NO\nGENERATE_LATEX=NO\nQUIET=YES";
            fs::write(folder.join("Doxyfile"), format!("{settings}\nDOT_MULTI_TARGETS={at_once}\n{set_up}\n")).unwrap();
            assert_eq!(shell(folder, "doxygen").ok().stderr, "");
            width_with_links_on_boxes(&folder.join("html/all_8h__incl.png"), &read(folder.join("html/all_8h.html")))
        });
    }
}
