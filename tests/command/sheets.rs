//! Papers and figures, measured in the PDF, the PostScript and the PNG.

use crate::page::fan;
use crate::picture::Picture;
use crate::run::{chain, example, qlayer, read, run, shell};
use regex::Regex;
use std::process::Command;

const A4: (f64, f64) = (595.0, 842.0);

fn dot(format: &str, graph: impl AsRef<[u8]>) -> Vec<u8> {
    run(Command::new("dot").arg(format!("-T{format}")), graph).ok().stdout
}

fn numbers<const N: usize>(pattern: &str, text: &str) -> Vec<[f64; N]> {
    let pattern = Regex::new(pattern).unwrap();
    pattern.captures_iter(text).map(|found| found.extract().1.map(|number| number.parse().unwrap())).collect()
}

/// As poppler reads it, in points.
struct Pdf {
    sheet: (f64, f64),
    words: Vec<[f64; 4]>,
    /// Around all that is not white.
    ink: [f64; 4],
}

impl Pdf {
    fn read(pdf: &[u8]) -> Self {
        let text = run(Command::new("pdftotext").args(["-bbox", "-", "-"]), pdf).ok().text();
        let [[width, height]] = numbers(r#"<page width="(\S+)" height="(\S+)">"#, &text)[..] else { panic!("{text}") };
        let grey = run(Command::new("pdftoppm").args(["-gray", "-r", "72", "-"]), pdf).ok().stdout;
        let pixels = &grey[grey.len() - (width * height) as usize..];
        let inked = (0..pixels.len()).filter(|&at| pixels[at] < 250).map(|at| (at as f64 % width, at as f64 / width));
        let ink =
            inked.fold([width, height, 0.0, 0.0], |[a, b, c, d], (x, y)| [a.min(x), b.min(y), c.max(x), d.max(y)]);
        let words = numbers(r#"xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="(\S+)""#, &text);
        Self { sheet: (width, height), words, ink }
    }

    /// The shorter side of the box of a word, if those have several letters.
    fn line_height(&self) -> f64 {
        self.words.iter().map(|[a, b, c, d]| (c - a).min(d - b)).fold(0.0, f64::max)
    }

    /// For a font of 14 points.
    fn text_in_pixels(&self) -> f64 {
        14.0 * 96.0 / 72.0 * self.line_height() / Self::read(&dot("pdf", "digraph { word }")).line_height()
    }

    fn least_margin(&self) -> f64 {
        let [left, top, right, bottom] = self.ink;
        left.min(top).min(self.sheet.0 - right).min(self.sheet.1 - bottom)
    }
}

const OWN_ATTRIBUTES: [&str; 12] = [
    "",
    "size=\"4,4\"",
    "size=\"30,30!\"",
    "margin=2",
    "pad=1",
    "dpi=300",
    "resolution=40",
    "rotate=90",
    "ratio=compress; size=\"9,20\"; landscape=true",
    "ratio=fill; size=\"12,9\"",
    "page=\"4,4\"; center=true",
    "page=\"4,4\"; ratio=auto",
];

#[test]
fn a_paper_is_that_sheet_with_margins_and_the_text_that_is_reported() {
    for (attributes, leaves) in OWN_ATTRIBUTES.into_iter().flat_map(|own| [(own, 2), (own, 20)]) {
        let done = qlayer("--page a4 --effort fast", fan(leaves, &format!("{attributes}\n"))).ok();
        let (pdf, case) = (Pdf::read(&dot("pdf", &done.stdout)), format!("{attributes}, {leaves} leaves"));
        assert_eq!((pdf.sheet, pdf.words.len()), (A4, leaves + 1), "{case}");
        assert!(pdf.least_margin() >= 35.0, "{case}: {:?}", pdf.ink);
        let (told, seen) = (done.number("text_after"), pdf.text_in_pixels());
        assert!((told / seen - 1.0).abs() < 0.01, "{case}: {told}, but {seen}");
        let postscript = String::from_utf8(dot("ps", &done.stdout)).unwrap();
        assert_eq!(numbers(r"%%PageBoundingBox: 0 0 (\d+) (\d+)", &postscript), [[A4.0, A4.1]], "{case}");
    }
}

#[test]
fn a_long_chain_is_printed_at_nine_points_on_any_paper() {
    for (paper, sheet) in [("a4", A4), ("letter-landscape", (792.0, 612.0))] {
        let done = qlayer(&format!("--page {paper} -v -Tpdf"), chain(60, "").replace('n', "step")).ok();
        let pdf = Pdf::read(&done.stdout);
        let [told] = numbers(r"text from \S+ to (\S+) pt", &done.stderr)[0];
        assert!(pdf.sheet == sheet && told >= 9.0 && (pdf.text_in_pixels() * 0.75 - told).abs() < 0.15, "{told}");
    }
}

#[test]
fn a_figure_is_at_most_its_size_and_is_not_padded() {
    for (attributes, leaves) in OWN_ATTRIBUTES.into_iter().flat_map(|own| [(own, 2), (own, 20)]) {
        let done = qlayer("--page 16x10cm --effort fast -Tpdf", fan(leaves, &format!("{attributes}\n"))).ok();
        let (pdf, case) = (Pdf::read(&done.stdout), format!("{attributes}, {leaves} leaves"));
        assert!(pdf.sheet.0 <= 453.6 && pdf.sheet.1 <= 283.5 && pdf.words.len() == leaves + 1, "{case}");
        assert!((done.number("text_after") / pdf.text_in_pixels() - 1.0).abs() < 0.01, "{case}");
        assert!(attributes.contains("pad") || attributes.contains("ratio") || pdf.least_margin() < 9.0, "{case}");
    }
    let column = Pdf::read(&qlayer("--page 3in -Tpdf", chain(30, "")).ok().stdout);
    assert!(column.sheet.0 < 72.0 && column.sheet.1 > 2000.0);
}

#[test]
fn a_bitmap_keeps_its_resolution() {
    let png = qlayer("--page letter -Tpng -Gdpi=200", chain(3, "")).ok().stdout;
    assert_eq!(png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap().info().size(), (1700, 2200));
}

#[test]
fn scaling_moves_no_node() {
    let clusters = "subgraph cluster_a { a -> b } subgraph cluster_b { c -> d } a -> d; e -> b";
    for own in ["", "margin=0;", "margin=20;", "margin=\"0.5,1\";", "ratio=compress; size=\"1,9\";"] {
        let input = format!("digraph {{ {own} {clusters} }}");
        let done = qlayer("--page a4", &input).ok();
        let places = |picture: Picture| ["a", "b", "c", "d", "e"].map(|node| picture.node(node)["pos"].clone());
        if done.report()["status"] == "unchanged" {
            assert_eq!(places(Picture::drawn(&done.stdout)), places(Picture::drawn(&input)), "{own}");
        } else {
            assert!(own.contains("size"));
        }
    }
}

#[test]
fn a_sheet_needs_neither_fitting_nor_measuring() {
    for flags in ["--problem glp", "--no-dot", "--no-dot -Gsize=3,3"] {
        let pdf = Pdf::read(&dot("pdf", qlayer(&format!("--page a4 {flags}"), chain(30, "")).ok().stdout));
        assert!(pdf.sheet == A4 && pdf.words.len() == 30 && pdf.least_margin() >= 35.0, "{flags}");
    }
    let window = chain(3, "viewport=\"90,90\"");
    let done = qlayer("--page a4", &window).ok();
    assert!(done.text() == window && done.stderr.contains("warning: the graph's own viewport"));
}

#[test]
fn a_second_run_takes_the_scaling_back() {
    let anew = |text: &str| String::from_utf8(dot("canon", text)).unwrap();
    let undone = |text: &str| qlayer("-Kneato", text).ok().text();
    let frame = |text: &str| {
        let picture = Picture::parsed(text);
        ["size", "viewport", "margin", "dpi", "page", "ratio"].map(|key| picture.attribute(key).to_owned())
    };
    for own in ["", "size=\"9,9\"; margin=1; dpi=200; page=\"8,11\";"] {
        for input in [fan(2, own), fan(30, &format!("{own} subgraph cluster_x {{ x }}"))] {
            let output = qlayer("--page a4 --effort fast", &input).ok().text();
            assert_eq!(undone(&output), input);
            for changed in [output.replace("/*qlayer-undo", "/*"), anew(&output)] {
                let restored = undone(&changed);
                assert!(frame(&restored) == frame(&input) && !restored.contains("frame"), "{restored}");
            }
        }
    }
    let edited = qlayer("--page a4", fan(2, "")).ok().text().replacen("margin=\".0\"", "margin=3", 1);
    assert_eq!(frame(&undone(&edited)), ["", "", "3", "", "", ""]);
}

#[test]
fn a_rebuild_like_the_last_picture_gives_the_same_bytes() {
    let folder = tempfile::tempdir().unwrap();
    for input in [fan(3, ""), fan(30, ""), chain(40, ""), example("services")] {
        std::fs::write(folder.path().join("g.gv"), &input).unwrap();
        for (page, output) in [("a4", "-Tsvg -o last"), ("a5-landscape", "-o last"), ("1920x1080px", "-Tsvg -o last")] {
            let build = format!("qlayer -v --page {page} --like last {output} g.gv && cat last");
            let first = shell(folder.path(), &format!("rm -f last; {build}")).ok();
            let second = shell(folder.path(), &build).ok();
            assert!(first.stdout == second.stdout && second.stderr.contains("picture: 0 of"), "{}", second.stderr);
        }
    }
}

#[test]
fn a_stand_in_shrinks_but_never_pads() {
    let folder = tempfile::tempdir().unwrap();
    let draw = |input: &str, format: &str| {
        std::fs::write(folder.path().join("g.gv"), input).unwrap();
        shell(folder.path(), &format!("qlayer --page a4 --log log --run dot -T{format} g.gv")).ok().stdout
    };
    assert_eq!(draw(&fan(2, ""), "svg"), dot("svg", fan(2, "")));
    for input in [chain(14, ""), fan(30, "")] {
        let (width, height) = Pdf::read(&draw(&input, "pdf")).sheet;
        assert!(width <= 523.0 && height <= 770.0 && (width < 100.0 || height < 700.0), "{width} by {height}");
    }
    assert!(read(folder.path().join("log")).contains("scaled for the page, its text has"));
}
