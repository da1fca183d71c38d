//! `--page` and `--keep-ends`.

use crate::picture::{Picture, assert_faithful};
use crate::run::{chain, example, qlayer, read, run, script};

pub fn fan(leaves: usize, more: &str) -> String {
    let edges: String = (0..leaves).map(|leaf| format!("root -> leaf_{leaf}; ")).collect();
    format!("digraph {{ {more} {edges}}}\n")
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn a_graph_that_is_large_enough_passes_after_one_run_of_dot() {
    let folder = tempfile::tempdir().unwrap();
    let (dot, runs) = (folder.path().join("dot"), folder.path().join("runs"));
    script(&dot, &format!("echo >> {}; exec dot \"$@\"", runs.display()));
    // A tall ribbon fits a column, and a fan that is shrunk a little is still easy to read.
    for (input, is_shrunk) in [(chain(30, "n1 -> n3 [label=skip]"), false), (fan(8, ""), true)] {
        std::fs::write(&runs, "").unwrap();
        let done = qlayer(&format!("--page 800px --dot {}", dot.display()), &input).ok();
        assert_eq!((done.text(), read(&runs).lines().count()), (input, 1));
        assert_eq!(done.number("text_before"), done.number("text_after"));
        assert_eq!(done.number("text_after") < 18.6, is_shrunk);
    }
}

#[test]
fn a_larger_one_is_changed_as_far_as_legibility_needs() {
    for input in [fan(24, ""), chain(30, "rankdir=LR")] {
        let mut heights = Vec::new();
        for width in [900.0, 500.0] {
            let done = qlayer(&format!("--page {width}px"), &input).ok();
            let (before, after) = assert_faithful(&input, &done);
            let text = |picture: &Picture| 14.0 * width / (picture.size().0 + 8.0);
            assert!((done.number("text_before") - text(&before)).abs() < 0.01 && text(&before) < 6.0);
            assert!((done.number("text_after") - text(&after)).abs() < 0.01);
            assert!((10.0..15.5).contains(&text(&after)), "{} px at {width}", text(&after));
            heights.push(after.size().1);
        }
        assert!(heights[0] < heights[1], "{heights:?}");
        let largest = qlayer("--page 900px --prefer size", &input).ok().number("text_after");
        assert!((15.0..18.7).contains(&largest), "{largest}");
    }
}

#[test]
fn a_height_and_the_graphs_own_size_count_too() {
    assert_eq!(qlayer("--page 800px", chain(30, "")).ok().report()["status"], "unchanged");
    for (flags, more) in [("--page 800x600px", ""), ("--page 800px", "size=\"8,6\""), ("--page 800px", "rotate=90")] {
        let done = qlayer(flags, chain(40, more)).ok();
        assert!(done.number("text_before") < 5.0 && done.number("text_after") > 8.0, "{flags} {more}");
    }
}

/// The size in pixels of a font of 14 points, when dot's PNG of the graph is shown in a column of 800 px.
pub fn text_in_the_bitmap(graph: &[u8]) -> f64 {
    let dot = |flags: &[&str]| run(std::process::Command::new("dot").args(flags), graph).ok();
    let width = png::Decoder::new(std::io::Cursor::new(dot(&["-Tpng"]).stdout)).read_info().unwrap().info().width;
    // A map is in the bitmap's pixels, and the only node in it is a square of two inches.
    let corners = regex::Regex::new(r#"coords="(-?\d+),-?\d+,(-?\d+),"#).unwrap();
    let map = dot(&["-Tcmapx"]).text();
    let [left, right] = corners.captures(&map).unwrap().extract().1.map(|number| number.parse::<f64>().unwrap());
    14.0 * (right - left).abs() / 144.0 * (800.0 / f64::from(width)).min(1.0)
}

#[test]
fn the_size_of_the_text_is_what_the_picture_has_whatever_scales_or_pads_it() {
    for attributes in [
        "",
        "dpi=300; size=\"3,3\"",
        "resolution=200",
        "dpi=48",
        "margin=3",
        "margin=\"2,0\"; size=\"9,2\"",
        "margin=\"2,0\"; rotate=90",
        "pad=2",
        "size=\"30,30!\"",
        "size=\"7,7!\"",
        "size=5; margin=2; dpi=150",
        "page=\"4,4\"",
        "page=\"4,4\"; ratio=auto",
        "ratio=fill; size=\"6,6\"",
        "viewport=\"900,400,0.7,root\"",
    ] {
        for leaves in [2, 20] {
            let input = fan(leaves, &format!("{attributes}\nroot [shape=box, width=2, height=2, URL=x];"));
            let done = qlayer("--page 800px", &input).ok();
            for (key, graph) in [("text_before", input.as_bytes()), ("text_after", &done.stdout)] {
                let (told, seen) = (done.number(key), text_in_the_bitmap(graph));
                assert!((told / seen - 1.0).abs() < 0.04, "{attributes}, {leaves} leaves: {key} {told}, but {seen}");
            }
        }
    }
}

#[test]
fn units_and_papers_name_the_same_page() {
    let text =
        |page: &str| qlayer(&format!("--no-dot --effort fast --page {page}"), chain(90, "")).ok().number("text_before");
    for same in
        [["576x384px", "6x4in", "432ptx288pt", "15.24x10.16CM"], ["a4", "184.6x271.6mm", "18.46cmx271.6mm", "A4"]]
    {
        assert!(same.iter().all(|page| (text(page) / text(same[0]) - 1.0).abs() < 1e-9), "{same:?}");
    }
    assert!(text("a4-landscape") < text("a4"));
    for (page, message) in
        [("800", "expected a width"), ("8x6em", "expected a width"), ("0px", "each side"), ("nanpx", "each side")]
    {
        qlayer(&format!("--page {page}"), "").fails(2, message);
    }
    qlayer("--page 800px --ratio 2:1", "").fails(2, "cannot be used with");
    qlayer("--page 800px --problem glp-ms-star", chain(3, "")).fails(2, "give its height");
}

#[test]
fn the_file_may_name_the_page_or_opt_out_and_a_flag_wins() {
    let own = fan(24, "qlayer_page=\"500px\";");
    let text = |flags, input: &str| qlayer(flags, input).ok().report()["text_before"].as_f64();
    assert_eq!(text("", &own), text("--page 500px", &fan(24, "")));
    assert_eq!(text("--page 1000px", &own), text("", &own).map(|size| 2.0 * size));
    assert_eq!(text("--ratio 2:1", &own), None);
    let skipped = fan(24, "qlayer_skip=true;");
    for flags in ["--page 500px", "--problem glp-w"] {
        let done = qlayer(flags, &skipped).ok();
        assert_eq!((done.text(), done.stderr), (skipped.clone(), String::new()));
    }
}

#[test]
fn with_keep_ends_every_edge_stays_as_written_at_about_the_same_zoom() {
    let ends = |picture: &Picture| {
        let mut ends: Vec<_> = picture.edges().map(|(tail, head, _)| format!("{tail} {head}")).collect();
        ends.sort();
        ends
    };
    // For the paper's problems the seed picks one of many equal optima, and dot has more luck with some.
    for (width, flags, input, seeds) in
        [(2.0, "", chain(24, ""), 1), (3.0, "--problem glp-ms-star", example("release"), 4)]
    {
        let zoom = |seed: u32| {
            let flags = &format!("--ratio {width}:1 {flags} --seed {seed}");
            let (kept, turned) = (qlayer(&format!("{flags} --keep-ends"), &input).ok(), qlayer(flags, &input).ok());
            let (before, after) = assert_faithful(&input, &kept);
            assert!(after.upward(&before) > 0 && ends(&after) == ends(&before));
            assert_eq!(qlayer(flags, &kept.stdout).ok().text(), turned.text());
            after.zoom(&Picture::drawn(&turned.stdout), (width, 1.0))
        };
        let mean = (0..seeds).map(zoom).sum::<f64>() / f64::from(seeds);
        assert!(mean > 0.9, "{flags}: {mean}");
    }
}
