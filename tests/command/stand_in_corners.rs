//! The stand-in with several graphs, and for hosts that read a drawing back.

use crate::picture::Picture;
use crate::run::{chain, read, script, shell};
use crate::stand_in::{assert_same_drawing, site, standing_in};
use regex::Regex;
use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;

/// A line of shops, each a cluster.
fn clusters() -> String {
    let shop = |at: usize| {
        let spare = if at % 3 == 1 { String::new() } else { format!("door{at} -> store{at}") };
        format!("subgraph cluster_shop{at} {{ label=\"shop {at}\"; door{at} -> till{at}; {spare} }}\n")
    };
    let street: String = (0..9).map(|at| format!("till{at} -> door{}\n", at + 1)).collect();
    format!("digraph {{ rankdir=LR; node [shape=box, width=1.8]\n{}{street}}}\n", (0..10).map(shop).collect::<String>())
}

#[test]
fn each_of_several_graphs_is_drawn_as_it_is_alone() {
    let folder = site();
    fs::write(folder.path().join("one.gv"), clusters()).unwrap();
    fs::write(folder.path().join("three.gv"), clusters().repeat(3)).unwrap();
    for (program, picture) in [("dot", "svg"), ("qlayer --page 800px", "cmapx -NURL=x")] {
        for format in [picture, "plain", "json"] {
            let drawn = |files: &str| standing_in(&folder, &format!("{program} -T{format} {files}")).ok().text();
            let alone = drawn("one.gv");
            assert!(drawn("three.gv") == alone.repeat(3), "{program} -T{format}");
            assert!(drawn("one.gv one.gv") == alone.repeat(2), "{program} -T{format}");
        }
    }
    assert!(read(folder.path().join("log")).contains("one.gv: folded into"));
}

#[test]
fn what_is_read_back_has_the_shape_that_dot_gives_it() {
    let folder = site();
    let leaves: String = (0..40).map(|leaf| format!("hub -> leaf_{leaf} [label=e{}]; ", leaf % 3)).collect();
    let odd = "rankdir=LR; label=all; n1 -> n2 [color=red]; n4 [shape=record, label=\"<p> a|b\"]; n4:p -> n5; n7 -> n7";
    let numbers = Regex::new(r"-?[0-9.]+(e-?[0-9]+)?").unwrap();
    let drawn = Regex::new(r#"(pos|_draw_|_ldraw_|_hdraw_)="[^"]*""#).unwrap();
    let margins = Regex::new(r#"(margin|arrowsize)=("[^"]*"|[0-9.]+),\n\t*"#).unwrap();
    for input in [format!("digraph {{ {leaves} }}"), clusters(), chain(30, odd)] {
        fs::write(folder.path().join("g.gv"), &input).unwrap();
        let both = |format: &str| {
            let call = format!("dot -T{format} g.gv");
            [standing_in(&folder, &call), shell(folder.path(), &call)].map(|done| done.ok().text())
        };
        // All but the layout is the same to the byte.
        for format in ["dot", "xdot"] {
            let shape = |text: &String| {
                numbers.replace_all(&drawn.replace_all(&text.replace("\\\n", ""), "$1"), "").replace('"', "")
            };
            // Tighter nodes and shorter arrows need these to be drawn again.
            let [ours, dots] = both(format).map(|text| margins.replace_all(&text, "").into_owned());
            assert!(ours != dots);
            assert_eq!(shape(&ours), shape(&dots), "{format}");
        }
        let [ours, dots] = both("json").map(|text| serde_json::from_str::<Value>(&text).unwrap());
        let keys = |drawing: &Value, list: &str| -> Vec<_> {
            let keys = |item: &Value| {
                item.as_object()
                    .unwrap()
                    .keys()
                    .filter(|key| !["margin", "arrowsize"].contains(&key.as_str()))
                    .cloned()
                    .collect::<Vec<_>>()
            };
            let items = drawing[list].as_array().unwrap().iter();
            items.map(|item| (keys(item), item["name"].clone(), item["tail"].clone(), item["head"].clone())).collect()
        };
        assert_eq!([keys(&ours, "objects"), keys(&ours, "edges")], [keys(&dots, "objects"), keys(&dots, "edges")]);

        // And the layout is that of the picture.
        let fitted = shell(folder.path(), "qlayer --page 800px --keep-ends g.gv | tee fitted.gv").ok().stdout;
        let picture = Picture::drawn(&fitted);
        for node in ours["objects"].as_array().unwrap().iter().filter(|object| object["pos"].is_string()) {
            assert_eq!(node["pos"], picture.node(node["name"].as_str().unwrap())["pos"]);
        }
        let plain = shell(folder.path(), "dot -Tplain fitted.gv | grep -v ' invis'").ok().text();
        assert_same_drawing(&both("plain")[0], &plain, &input);
    }
}

/// The texts and outlines of an SVG's nodes and edges by their titles, with each outline's size.
fn looks(svg: &str) -> BTreeMap<String, Vec<(String, f64)>> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let svg = roxmltree::Document::parse_with_options(svg, options).unwrap();
    let look = |part: roxmltree::Node| {
        let numbers = part.attribute("points").unwrap_or_default().split([' ', ',']).flat_map(str::parse::<f64>);
        let numbers: Vec<_> = numbers.collect();
        let points = numbers.chunks(2);
        let size = points.clone().zip(points.skip(1)).map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1])).sum();
        let [text, dashes] = [part.text(), part.attribute("stroke-dasharray")].map(Option::unwrap_or_default);
        (format!("{} {text} {dashes}", part.tag_name().name()), size)
    };
    let mut looks = BTreeMap::<_, Vec<_>>::new();
    for group in svg.descendants().filter(|group| matches!(group.attribute("class"), Some("node" | "edge"))) {
        let parts: Vec<_> = group.descendants().skip(1).filter(|part| part.is_element()).map(look).collect();
        looks.entry(parts[0].0.clone()).or_default().extend(parts);
    }
    looks.retain(|_, parts| parts.len() > 1);
    looks
}

#[test]
fn what_is_read_back_is_drawn_again_as_it_was_fitted() {
    let folder = site();
    let step = |at| format!("n{at} -> {{ n{0} a{at} b{at} }}; a{at} -> n{0}; b{at} -> n{1}\n", at + 1, at + 2);
    let ladder = format!("digraph {{ comment=mine\n{} }}", (1..11).map(step).collect::<String>());
    let leaf =
        |at| format!("hub -> {at} [label=\"is sent on to the next\"]; {at} [label=\"a leaf with many words {at}\"]\n");
    let wordy = format!("digraph {{ node [shape=box]\n{} }}", (0..12).map(leaf).collect::<String>());
    let mut carried = String::new();
    for (flags, input) in [
        ("--ratio 1:2", ladder.clone()),
        ("--ratio 2:1", ladder),
        ("--page 250px --restyle", wordy),
        ("--page 800px", clusters()),
        ("--page 800px --mark-reversed", chain(30, "rankdir=LR; node [shape=box]")),
    ] {
        fs::write(folder.path().join("g.gv"), &input).unwrap();
        let drawn = |call: &str| shell(folder.path(), &format!("qlayer {flags} --run dot g.gv {call}")).ok().text();
        let text = drawn("-Tdot | tee read.gv");
        assert!(!text.contains("qlayer") && text.contains("comment=mine") == input.contains("comment"), "{text}");
        let again = shell(folder.path(), "dot -Kneato -n2 -Tsvg read.gv").ok().text();
        let [again, fitted] =
            [again, drawn("-Tsvg")].map(|svg| looks(&svg).into_values().flatten().collect::<Vec<_>>());
        assert_eq!(again.len(), fitted.len(), "{flags}");
        for (again, fitted) in again.iter().zip(&fitted) {
            // dot rounds the sizes that it writes.
            assert!(
                again.0 == fitted.0 && (again.1 - fitted.1).abs() <= 0.05 * fitted.1,
                "{flags}: {again:?} {fitted:?}"
            );
        }
        carried += &text;
    }
    for value in ["arrowsize=", "margin=", "style=dashed", "\\n"] {
        assert!(carried.contains(value), "no case has {value}");
    }
}

#[test]
fn the_input_is_laid_out_once() {
    let folder = site();
    let counts = "text=$(cat); case $text in *qlayer_rank*) ;; *digraph*) echo >> runs ;; esac";
    script(&folder.path().join("counting"), &format!("{counts}; printf '%s' \"$text\" | dot \"$@\""));
    shell(folder.path(), "qlayer --make-dot other --dot ./counting --page 800px").ok();
    for (input, is_changed) in [
        (chain(30, "rankdir=LR; n1 [URL=x]"), true),
        (chain(30, "rankdir=LR; n1 [shape=nonsense]"), true),
        (chain(3, "n1 [shape=nonsense, color=nonsense]; 1a"), false),
        (chain(3, "label=title; n1 -> n2 [label=again]"), false),
    ] {
        fs::write(folder.path().join("g.gv"), &input).unwrap();
        let got = shell(folder.path(), "rm -f runs; other/dot -Tsvg < g.gv").ok();
        let dots = shell(folder.path(), "dot -Tsvg < g.gv").ok();
        assert_eq!((got.stdout != dots.stdout, got.stderr), (is_changed, dots.stderr));
        assert_eq!(read(folder.path().join("runs")).lines().count(), 1, "{input}");
    }
}

#[test]
fn no_copy_of_a_graph_stays_behind() {
    let folder = site();
    let calls = "dot -Tsvg ribbon.gv; dot -Tdot < ribbon.gv; qlayer --page 800px --run dot -Tsvg ribbon.gv";
    let left = standing_in(&folder, &format!("export HOME=$TMPDIR; ({calls}) > out; grep -rl n29 tmp tools; ls tmp"));
    assert_eq!(left.ok().text(), "");
    assert_eq!(read(folder.path().join("log")).matches("folded into").count(), 2);
}

#[test]
fn the_log_has_a_reason_for_every_graph_that_stays() {
    let folder = site();
    let huge = format!("digraph {{ {} }}", "a -> b; ".repeat(10_001));
    fs::write(folder.path().join("huge.gv"), huge).unwrap();
    // It is only dot's answer that would take long.
    script(&folder.path().join("idle"), "cat > /dev/null");
    shell(folder.path(), "qlayer --make-dot other --dot ./idle --page 800px --log log; other/dot -Tsvg huge.gv").ok();
    standing_in(&folder, "dot -Tsvg -Gqlayer_skip small.gv; dot -Tsvg -Glayout=neato small.gv").ok();
    let log = read(folder.path().join("log"));
    for reason in ["it has more than 10000 nodes and edges", "the graph sets qlayer_skip", "layout=neato draws it"] {
        assert!(log.contains(&format!(".gv: left unchanged: {reason}")), "{log}");
    }
}
