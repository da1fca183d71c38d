//! `--ratio` alone, judged by dot's drawings.

use crate::picture::{Picture, assert_faithful, numbers, text};
use crate::run::{chain, example, fault, fixtures, qlayer};

#[test]
fn examples_grow_and_the_report_says_by_how_much() {
    for (name, input) in fixtures("examples") {
        let mut best: f64 = 0.0;
        for page in [(2.0, 1.0), (1.0, 2.0)] {
            let done = qlayer(&format!("--ratio {}:{}", page.0, page.1), &input).ok();
            let (before, after) = assert_faithful(&input, &done);
            let zoom = after.zoom(&before, page);
            assert!(zoom >= 1.0 && (zoom / done.number("zoom") - 1.0).abs() < 0.01, "{name}: {zoom}");
            assert_eq!(after.upward(&before) as f64, done.number("upward_after"), "{name}");
            if after.attribute("ratio") == "compress" {
                let (limit, size) = (numbers(after.attribute("size")), after.size());
                assert!(size.0 <= 1.02 * 72.0 * limit[0] && size.1 <= 1.02 * 72.0 * limit[1], "{name} is shrunk");
            }
            best = best.max(zoom);
        }
        assert!(best > 1.8, "{name}: {best}");
    }
}

#[test]
fn a_graph_that_fits_is_left_alone() {
    let input = "digraph { a -> b; a -> c }\n";
    let done = qlayer("--ratio 1:1", input).ok();
    assert_eq!((&*done.text(), &done.report()["status"], done.number("zoom")), (input, &"unchanged".into(), 1.0));
}

#[test]
fn components_are_stacked_without_reversal() {
    let input = format!("digraph {{ {} }}", (0..12).map(|pair| format!("a{pair} -> b{pair};")).collect::<String>());
    let done = qlayer("--ratio 1:2", &input).ok();
    let (before, after) = assert_faithful(&input, &done);
    assert!(after.zoom(&before, (1.0, 2.0)) > 2.5 && after.upward(&before) == 0);
}

#[test]
fn caps_and_limits_hold() {
    let input = example("release");
    for (cap, most) in [("0", 0), ("1", 1), ("10%", 2)] {
        let (before, after) =
            assert_faithful(&input, &qlayer(&format!("--ratio 3:1 --max-reversed {cap}"), &input).ok());
        assert!(after.upward(&before) <= most && (most == 0 || after.upward(&before) > 0), "{cap}");
    }
    let done = qlayer("--ratio 1:4 --max-layers 5", &input).ok();
    assert_faithful(&input, &done);
    assert!(done.number("height") <= 5.0);
    qlayer("--ratio 2:1 --max-reversed 0", chain(4, "n3 -> n0")).fails(3, "raise --max-reversed");
}

#[test]
fn upward_edges_can_be_dashed() {
    let input = chain(12, "n11 -> n12 [style=bold]");
    let (before, after) =
        (Picture::drawn(&input), Picture::drawn(qlayer("--ratio 3:1 --mark-reversed", &input).ok().stdout));
    assert!(after.upward(&before) > 0);
    assert!(after.edges().all(|(_, _, edge)| text(edge, "style").contains("dashed") == (edge["dir"] == "back")));
}

#[test]
fn the_authors_wishes_hold() {
    let wishes = "{ rank=source; first } { rank=sink; last } { rank=same; left; right } first -> n0; n9 -> last
        n2 -> left; n4 -> far [minlen=3]; n5 -> down [qlayer_reverse=false]; n7 -> hint [style=invis]; last -> first [constraint=false]";
    let input = chain(10, wishes);
    let paper = "--ratio 4:1 --max-layers 6";
    for flags in [
        "--ratio 4:1 --prefer size",
        "--ratio 4:1 --prefer size --no-dot",
        &format!("{paper} --problem glp-ms"),
        &format!("{paper} --problem glp-ms-star --model qla"),
        &format!("{paper} --problem glp-ms-star --model cgl"),
    ]
    .into_iter()
    .filter(crate::run::is_built_in)
    {
        let done = qlayer(flags, &input).ok();
        assert_faithful(&input, &done);
        let layer = |node| done.layer(node);
        let on = |wanted| done.report()["layers"].as_object().unwrap().values().filter(|&own| own == wanted).count();
        assert!(done.number("reversed") > 0.0 && done.stderr.is_empty(), "{flags}");
        assert!(
            layer("first") == 1
                && on(1) == 1
                && on(layer("last")) == 1
                && layer("last") as f64 == done.number("height"),
            "{flags}"
        );
        assert!(layer("left") == layer("right") && (layer("far") - layer("n4")).abs() >= 3, "{flags}");
        assert!(layer("down") > layer("n5") && layer("hint") > layer("n7"), "{flags}");
    }
}

#[test]
fn a_heavy_edge_is_kept_short() {
    let done =
        qlayer("", "digraph { a -> b -> c -> d -> e; a -> x; x -> e [weight=5]; a -> y [weight=5]; y -> e }").ok();
    assert_eq!((done.layer("x"), done.layer("y")), (4, 2));
}

#[test]
fn contradictions_are_relaxed_with_a_warning() {
    for wishes in [
        "{ rank=source; n3 }",
        "{ rank=same; n1; x } n1 -> x [minlen=2]",
        "edge [qlayer_reverse=false] x -> y -> z -> x",
    ] {
        let input = chain(8, wishes);
        let done = qlayer("--problem glp-ms-star --ratio 2:1", &input).ok();
        assert!(done.stderr.lines().count() == 1 && done.stderr.contains("contradict"), "{wishes}: {}", done.stderr);
        assert_faithful(&input, &done);
    }
    // dot itself fails on this one.
    let done = qlayer("", chain(8, "{ rank=min; n0 } { rank=max; n0 }")).ok();
    assert!(done.stderr.contains("both first and last") && done.layer("n0") == 1);
    Picture::drawn(&done.stdout).assert_layers(done.report());
}

#[test]
fn compress_gives_way_to_the_author() {
    let input = example("modules");
    let is_squeezed = |text: &str| text.contains("ratio=compress") || text.contains("qlayer_enclosure");
    assert!(is_squeezed(&qlayer("--ratio 1:1", &input).ok().text()));
    for flags in ["--no-compress", "--no-dot"] {
        let done = qlayer(&format!("--ratio 1:1 {flags}"), &input).ok();
        assert!(done.report()["status"] == "feasible" && !is_squeezed(&done.text()), "{flags}");
    }
    for (key, value) in [("size", "7,7"), ("ratio", "auto")] {
        let done = qlayer(&format!("--ratio 1:1 -G{key}={value}"), &input).ok();
        assert!(done.number("zoom") > 1.5 && Picture::drawn(&done.stdout).attribute(key) == value, "{key}");
    }
}

#[test]
fn ratios_have_several_spellings() {
    let output = |ratio: &str| qlayer(&format!("--no-dot --effort fast --ratio {ratio}"), chain(30, "")).ok().text();
    for (one, other) in [("1.6", "8:5"), ("16x9", "16:9"), ("A4", "210:297"), ("letter-landscape", "11:8.5")] {
        assert_eq!(output(one), output(other));
    }
    assert_ne!(output("a4"), output("a4-landscape"));
}

/// The `width`, `height` and scale of dot's SVG.
fn svg_page(source: &[u8]) -> [f64; 3] {
    let svg = crate::run::run(std::process::Command::new("dot").arg("-Tsvg"), source).ok().text();
    let found = regex::Regex::new(r#"(?s)<svg width="(\d+)pt" height="(\d+)pt".*?scale\(([\d.]+) "#).unwrap();
    found.captures(&svg).unwrap().extract().1.map(|number| number.parse().unwrap())
}

#[test]
fn an_added_size_leaves_room_for_the_pad() {
    for pad in ["2", "0.1", "\"0,3\"", "\"3,0\"", "\"\""] {
        for direction in ["TB", "LR"] {
            let input = fault("pad").replace("pad=2", &format!("pad={pad}; rankdir={direction}"));
            let done = qlayer("--ratio 3:2", input).ok();
            assert!(svg_page(&done.stdout)[2] == 1.0 && done.number("zoom") > 1.3, "pad={pad} in {direction}");
        }
    }
}

#[test]
fn the_first_declared_of_rotate_orientation_and_landscape_decides() {
    for settings in [
        "rotate=0; landscape=true",
        "rotate=90; landscape=false",
        "orientation=portrait; landscape=true",
        "rotate=0; orientation=L",
        "{ rotate=90 } landscape=true",
        "landscape=true",
    ] {
        let [width, height, _] = svg_page(&qlayer("--ratio 2:1", chain(20, settings)).ok().stdout);
        assert!(width > height && width < 4.0 * height, "{settings}: {width} by {height}");
    }
}

#[test]
fn a_ratio_has_several_spellings() {
    let fitted = |ratio| qlayer(&format!("--no-dot --ratio {ratio}"), chain(20, "")).ok().text();
    assert!(
        ["16/9", "16,9", "16x9"].iter().all(|ratio| fitted(ratio) == fitted(&"16:9"))
            && fitted(&"9/16") != fitted(&"16:9")
    );
}
