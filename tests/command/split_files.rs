//! The files of `--split`. Poppler reads the PDFs back.

use crate::run::{chain, read, shell};
use crate::split::shop;
use regex::Regex;
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use tempfile::TempDir;

const SLIDES: &str = "qlayer --page 500x400px --effort fast --split";

fn folder_with(graph: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.gv"), graph).unwrap();
    folder
}

/// A graph with a page for each letter.
fn pages(letters: &str) -> String {
    let names: Vec<_> = letters.chars().map(String::from).collect();
    format!("digraph {{ edge [qlayer_page_break=true]; {} }}\n", names.join(" -> "))
}

fn files(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    BTreeSet::from_iter(names).into_iter().filter(|name| name != "g.gv").collect()
}

fn found(pattern: &str, text: &str) -> Vec<Vec<String>> {
    let groups = |found: regex::Captures| found.iter().skip(1).map(|group| group.unwrap().as_str().into()).collect();
    Regex::new(pattern).unwrap().captures_iter(text).map(groups).collect()
}

#[test]
fn a_pdf_has_true_sheets_an_outline_and_links() {
    let folder = folder_with(&shop().replace("    brand [", "    brand [URL=\"https://example.org/brand\", "));
    let output = |script: &str| shell(folder.path(), script).ok().text();
    output("qlayer --page a5 --effort fast --split -Tpdf -o g.pdf g.gv");
    let sheets = found(r"Page +\d+ size: +(\d+ x \d+) pts", &output("pdfinfo -l 99 g.pdf"));
    assert!(sheets.len() > 2 && sheets.iter().all(|sheet| sheet[0] == "420 x 595"), "{sheets:?}");
    assert_eq!(found("Title: +(.*)", &output("pdfinfo g.pdf")), [["The tables of a shop"]]);

    let text = output("pdftotext g.pdf -");
    for (number, page) in (1..=sheets.len()).zip(text.split('\x0c')) {
        assert!(page.contains("The tables of a shop") && page.contains(&format!("page {number} of {}", sheets.len())));
    }
    let words: BTreeSet<_> = text.split_whitespace().collect();
    assert!(found(r"\\l(\w+)", &shop()).iter().all(|field| words.contains(&*field[0])));

    let read_back = shell(folder.path(), "pdftohtml -xml -stdout -i g.pdf").ok();
    assert_eq!(read_back.stderr, "");
    let xml = read_back.text();
    let jumps = found(r##"<a href="[^"#]*#(\d+)">p\. (\d+)"##, &xml);
    assert!(jumps.len() == text.matches("p. ").count() && jumps.len() > 4, "{xml}");
    assert!(jumps.iter().all(|jump| jump[0] == jump[1]), "{jumps:?}");
    assert!(xml.contains(r#"<a href="https://example.org/brand">"#));
    let outline = found(r#"<item page="(\d+)">(\d+)\. (.*)</item>"#, &xml);
    assert!(outline.len() == sheets.len() && outline.iter().all(|entry| entry[0] == entry[1]), "{outline:?}");
    assert!(outline.iter().any(|entry| entry[2].contains("Billing")), "{outline:?}");

    output("qlayer --page a5 --effort fast --split -Tpdf g.gv | cmp - g.pdf");
}

#[test]
fn a_background_leaves_the_margins_of_paper_white_and_fills_a_slide() {
    for (page, direction, corner) in [("a5", "TB", 255), ("a5", "LR", 255), ("500x400px", "TB", 0)] {
        let folder = folder_with(&pages("ab").replace('}', &format!("; bgcolor=black; rankdir={direction} }}")));
        let script = format!("qlayer --page {page} --split -Tpdf -o g.pdf g.gv && pdftoppm -gray -r 72 -f 2 g.pdf");
        let picture = shell(folder.path(), &script).ok().stdout;
        let [_, size, _, pixels] = Vec::from_iter(picture.splitn(4, |&byte| byte == b'\n'))[..] else { panic!() };
        let width: usize = str::from_utf8(size).unwrap().split(' ').next().unwrap().parse().unwrap();
        // From the first and the last corner inwards. The margins are 36 points.
        let at = |depth: usize| [pixels[depth * (width + 1)], pixels[pixels.len() - 1 - depth * (width + 1)]];
        assert_eq!((at(33), at(39)), ([corner; 2], [0; 2]), "{page} {direction}");
    }
}

#[test]
fn the_graphs_of_one_pdf_link_to_their_own_pages() {
    let folder = folder_with(&(pages("ab") + "digraph { whole }" + &pages("cd")));
    let xml =
        shell(folder.path(), &format!("{SLIDES} -Tpdf -O g.gv && pdftohtml -xml -stdout -i g.gv.pdf")).ok().text();
    assert_eq!(found(r##"#(\d+)">p\. (\d+)"##, &xml), [["2", "2"], ["1", "1"], ["5", "2"], ["4", "1"]]);
}

#[test]
fn svgs_have_one_size_and_link_to_each_other() {
    let folder = folder_with(&pages("abc"));
    shell(folder.path(), &format!("mkdir out; {SLIDES} -Tsvg -o 'out/a & \"b\" %02d.svg' g.gv")).ok();
    let names = files(&folder.path().join("out"));
    assert_eq!(names, [1, 2, 3].map(|number| format!("a & \"b\" 0{number}.svg")));
    for (name, neighbours) in names.iter().zip([&["02"][..], &["01", "03"], &["02"]]) {
        let svg = read(folder.path().join("out").join(name));
        assert!(svg.contains(r#"<svg width="375pt" height="300pt""#), "{svg}");
        let links = BTreeSet::from_iter(found(r#"xlink:href="([^"]*)""#, &svg).concat());
        assert_eq!(links, neighbours.iter().map(|number| format!("a%20%26%20%22b%22%20{number}.svg")).collect());
    }
    shell(folder.path(), &format!("rm -r out; {SLIDES} -Tsvg -Tpng -O g.gv")).ok();
    assert_eq!(files(folder.path()), ["g.gv.2.png", "g.gv.2.svg", "g.gv.3.png", "g.gv.3.svg", "g.gv.png", "g.gv.svg"]);
    assert!(read(folder.path().join("g.gv.2.svg")).contains(r#"xlink:href="g.gv.svg""#));
}

#[test]
fn all_files_are_written_or_none() {
    let folder = folder_with(&pages("abc"));
    shell(folder.path(), &format!("{SLIDES} -Tsvg -o g.svg g.gv")).fails(2, "-o 'page-%d.svg'");
    shell(folder.path(), &format!("{SLIDES} -Tsvg -o %d.svg --report 2.svg g.gv")).fails(2, "which is another output");
    shell(folder.path(), &format!("mkdir 3.svg; {SLIDES} -Tsvg -o %d.svg g.gv")).fails(1, "cannot write 3.svg");
    assert_eq!(files(folder.path()), ["3.svg"]);
}

#[test]
fn pages_left_over_are_named_and_kept() {
    let folder = folder_with(&pages("abc"));
    let script = format!("{SLIDES} -Tsvg -o p%d.svg g.gv");
    assert_eq!(shell(folder.path(), &script).ok().stderr, "");
    fs::write(folder.path().join("g.gv"), chain(2, "")).unwrap();
    assert!(shell(folder.path(), &script).ok().stderr.ends_with("not deleted: p2.svg, p3.svg\n"));
    assert_eq!(files(folder.path()), ["p1.svg", "p2.svg", "p3.svg"]);
    assert!(read(folder.path().join("p1.svg")).contains("n1"));
}

#[test]
fn a_stand_in_never_splits() {
    let folder = folder_with(&pages("abc").replace('}', "; qlayer_split=true }"));
    let done = shell(folder.path(), "qlayer --page a4 --run dot -Tsvg g.gv").ok();
    assert_eq!((done.text().matches("<svg").count(), done.text().matches("class=\"node\"").count()), (1, 3));
    shell(folder.path(), "qlayer --page a4 --split --run dot -Tsvg g.gv").fails(2, "cannot be used with");
}
