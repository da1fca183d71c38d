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

/// A folder with the stand-in and a fan that is too wide. Returns the width of `picture` after the script, as a share of dot's.
fn narrowing(picture: &str, files: &[(&str, &str)], script: &str) -> f64 {
    let width_with = |make: &str| {
        let folder = tempfile::tempdir().unwrap();
        let edges: String = (0..40).map(|leaf| format!("app -> module_{leaf}; ")).collect();
        fs::write(folder.path().join("g.dot"), format!("digraph {{ {edges} }}\n")).unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        shell(folder.path(), &format!("{make} && {script}")).ok();
        let file = BufReader::new(fs::File::open(folder.path().join(picture)).unwrap());
        f64::from(png::Decoder::new(file).read_info().unwrap().info().width)
    };
    width_with(&recipe("qlayer --make-dot")) / width_with("mkdir tools && ln -s \"$(command -v dot)\" tools/dot")
}

#[test]
#[ignore = "needs Python's graphviz, pydot and networkx"]
fn pythons_packages_get_the_fitted_picture() {
    let by_graphviz = "import graphviz\ngraphviz.Source.from_file('g.dot').render(outfile='g.png')";
    let by_pydot = |call: &str| format!("import os, pydot\n[graph] = pydot.graph_from_dot_file('g.dot')\n{call}");
    for program in [by_graphviz, &by_pydot("graph.write_png('g.png')")] {
        assert!(narrowing("g.png", &[("draw.py", program)], &recipe("PATH=")) < 0.5, "{program}");
    }
    assert!(narrowing("g.png", &[("draw.py", &by_pydot(&recipe("graph.write_png")))], "python draw.py") < 0.5);
    let by_networkx = "import networkx as nx, pydot\n\
        places = nx.nx_pydot.graphviz_layout(nx.DiGraph([('app', f'module_{n}') for n in range(40)]), prog='dot')\n\
        assert len(places) == 41\n\
        width = max(x for x, _ in places.values()) / 72\n\
        pydot.graph_from_dot_data(f'graph {{ a [width={width}] }}')[0].write_png('g.png')";
    assert!(narrowing("g.png", &[("draw.py", by_networkx)], &recipe("PATH=")) < 0.5);
}

#[test]
#[ignore = "needs PlantUML"]
fn plantuml_does() {
    let classes: String = (0..30).map(|leaf| format!("App --> Module{leaf}\n")).collect();
    let diagram = format!("@startuml\nclass App\n{classes}@enduml\n");
    assert!(narrowing("diagram.png", &[("diagram.puml", &diagram)], &recipe("GRAPHVIZ_DOT=")) < 0.7);
}

#[test]
#[ignore = "needs Emacs"]
fn org_babel_does() {
    let notes = format!("{{ echo '{}'; cat g.dot; echo '#+end_src'; }} > notes.org", recipe("#+begin_src"));
    let run = "(progn (require (quote ob-dot)) (setq org-confirm-babel-evaluate nil) (org-babel-execute-buffer))";
    assert!(narrowing("g.png", &[], &format!("{notes} && emacs --batch -Q notes.org --eval '{run}'")) < 0.5);
}
