//! An edit of the output means what the same edit of the input would, however the file is formatted afterwards.

use crate::picture::{Picture, text};
use crate::run::{chain, fixtures, qlayer, run};
use fastrand::Rng;
use regex::Regex;
use std::process::Command;

const WORDS: [&str; 6] = ["check", " every", " order", " against", " the warehouse", " before noon"];
const NODES: usize = 12;
/// The lines before the first node.
const HEAD: usize = 3;

fn undone(text: &str) -> String {
    // Nothing beats a layout by another engine, so the graph is only undone.
    qlayer("-Glayout=neato", text).ok().text()
}

/// One statement to a line. The output keeps these lines at their numbers, and adds its own after them.
fn sample(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let words = |rng: &mut Rng| WORDS[..rng.usize(2..=WORDS.len())].concat();
    let kind = if seed % 4 == 1 { "strict digraph" } else { "digraph" };
    let defaults = ["shape=box", "shape=box, margin=0.3", "width=1.5"][seed as usize % 3];
    let mut text = format!("{kind} {{\n  nodesep=0.9; comment=\"mine\"\n  node [{defaults}]\n");
    for node in 0..NODES {
        let height = if rng.u8(..4) == 0 { ", height=0.9" } else { "" };
        text += &format!("  n{node}x [label=\"{}\"{height}]\n", words(rng));
    }
    if seed.is_multiple_of(2) {
        text += &format!("  subgraph cluster_a {{ label=\"{}\"; n1x; n2x\n  }}\n", WORDS.concat());
    }
    for node in 1..NODES {
        let parent = if seed % 4 < 2 { node - 1 } else { rng.usize(..node.min(3)) };
        let label = if rng.u8(..4) == 0 { format!(" [label=\"{}\"]", words(rng)) } else { String::new() };
        text += &format!("  n{parent}x -> n{node}x{label}\n");
    }
    text + "  n11x -> n0x\n}\n"
}

#[derive(Clone, Copy, Debug)]
enum Change {
    /// In the author's lines, or `everywhere`.
    Rename {
        node: usize,
        everywhere: bool,
    },
    DeleteNode(usize),
    DeleteLine(usize),
    AddEdge(usize, usize),
    /// Of the node, the cluster or the edge on that line.
    Label(usize),
    Attribute(usize, &'static str),
    Defaults,
}

impl Change {
    fn random(rng: &mut Rng, lines: usize) -> Self {
        let node = rng.usize(3..NODES);
        match rng.u8(..8) {
            0 => Self::Rename { node, everywhere: rng.bool() },
            1 => Self::DeleteNode(node),
            2 => Self::DeleteLine(lines - 1 - rng.usize(..NODES)),
            3 => Self::AddEdge(node, rng.usize(..NODES + 2)),
            4 | 5 => Self::Label(rng.usize(HEAD..lines)),
            6 => Self::Attribute(HEAD + node, rng.choice(["color=red", "width=3"]).unwrap()),
            _ => Self::Defaults,
        }
    }

    /// Only the first `own` lines are the author's.
    fn apply(self, text: &str, own: usize) -> String {
        let first = |line: &str, key: &str, value: &str| {
            let setting = Regex::new(&format!(r#"\b{key}=("[^"]*"|[0-9.]+)"#)).unwrap();
            setting.replace(line, format!("{key}={value}")).into_owned()
        };
        let edit = |(at, line): (usize, &str)| match self {
            Self::Rename { node, everywhere } if everywhere || at < own => {
                line.replace(&format!("n{node}x"), "renamed")
            }
            Self::DeleteNode(node) if at < own && line.contains(&format!("n{node}x")) => String::new(),
            Self::DeleteLine(number) if at == number => String::new(),
            Self::AddEdge(tail, head) if at == own - 1 => format!("{line}; n{tail}x -> n{head}x [penwidth=2]"),
            Self::Label(number) if at == number => first(line, "label", "\"edited\""),
            Self::Attribute(number, setting) if at == number => line.replacen('[', &format!("[{setting}, "), 1),
            Self::Defaults if at == 1 => first(line, "nodesep", "1.3"),
            Self::Defaults if at == 2 => first(&first(line, "margin", "0.4"), "width", "2.5"),
            _ => line.into(),
        };
        text.lines().enumerate().map(|line| edit(line) + "\n").collect()
    }

    /// Graphviz's printer makes qlayer's lines and the author's one, so it has to find them in agreement.
    fn can_be_printed(self) -> bool {
        matches!(self, Self::Rename { everywhere: true, .. } | Self::DeleteLine(_) | Self::Label(_))
    }
}

fn reformatted(text: &str, way: usize) -> String {
    let indented = |indent: &str| text.lines().map(|line| format!("{indent}{}\n", line.trim())).collect();
    match way {
        0 => text.into(),
        1 => text.replace('\n', "\r\n"),
        2 => indented("\t"),
        3 => indented(""),
        4 => text.replace("[", "[ ").replace("{ ", "{  "),
        5 => Regex::new(r"(?s)/\*.*?\*/").unwrap().replace_all(text, "").into(),
        6 => run(Command::new("dot").arg("-Tcanon"), text).ok().text(),
        _ => run(&mut Command::new("nop"), text).ok().text(),
    }
}

#[track_caller]
fn assert_same(output: &str, input: &str) {
    let restored = undone(output);
    let (after, before) = (Picture::parsed(&restored), Picture::parsed(undone(input)));
    assert_eq!(after.meaning().rewritten(), before.meaning().rewritten(), "{output}\nbecame\n{restored}");
    for key in ["nodesep", "ranksep", "rankdir", "ratio", "size", "newrank", "comment"] {
        assert_eq!(after.attribute(key), before.attribute(key), "{key} in {output}\nbecame\n{restored}");
    }
    assert_eq!(restored.replace("qlayer_group", "").find("qlayer_"), None, "{output}\nbecame\n{restored}");
}

#[test]
fn random_edits_survive_any_formatting() {
    let mut outputs = String::new();
    for seed in 0..8 {
        let input = sample(seed);
        let output = qlayer(&format!("--ratio {} --restyle --effort fast", ["3:1", "1:1"][seed as usize / 4]), &input);
        let (output, own) = (output.ok().text(), input.lines().count() - 1);
        let rng = &mut Rng::with_seed(seed);
        for way in (0..8).cycle().take(24) {
            let mut changes = std::iter::repeat_with(|| Change::random(rng, own));
            let change = changes.find(|change| way < 6 || change.can_be_printed()).unwrap();
            let [output, input] = [&output, &input].map(|text| reformatted(&change.apply(text, own), way));
            println!("seed {seed}, {change:?}, format {way}");
            assert_same(&output, &input);
            let shown = |text: &str| format!("{:?}", Picture::parsed(text).meaning()).matches("edited").count();
            assert_eq!(shown(&output), shown(&input), "plain dot shows the edited label in {output}");
        }
        outputs += &output;
    }
    for mark in ["new_label", "new_margin", "new_nodesep", "all_nodes", "reversed", "tie"] {
        assert!(outputs.contains(&format!("qlayer_{mark}=")), "no sample has {mark}");
    }
}

#[test]
fn stored_output_is_undone_after_any_formatting() {
    let (originals, outputs): (Vec<_>, Vec<_>) =
        fixtures("stored").into_iter().partition(|(name, _)| name.starts_with("original"));
    for (_, output) in outputs {
        let (_, original) = originals.iter().find(|(_, text)| text.lines().next() == output.lines().next()).unwrap();
        (1..=5).for_each(|way| assert_same(&reformatted(&output, way), &reformatted(original, way)));
    }
}

#[test]
fn edits_of_a_stored_output_are_kept() {
    let stored = |wanted: &str| fixtures("stored").into_iter().find(|(name, _)| name == wanted).unwrap().1;
    let edit = |text: String, way| {
        let text = text.replacen("Is every item", "Is any item", 1).replacen("margin=0.3", "margin=0.5", 1);
        let text = text.replacen("Checks that", "Tests that", 1).replacen("; ranksep=1.1", "", 1);
        let kept = text.lines().filter(|line| !line.contains("-> ship"));
        reformatted(&kept.map(|line| format!("{line}\n")).collect::<String>(), way)
    };
    for way in 0..=5 {
        assert_same(&edit(stored("format-1-restyled"), way), &edit(stored("original-styled"), way));
    }
}

#[test]
fn an_edited_value_of_qlayers_own_stays() {
    let output = qlayer("--ratio 2:1 --mark-reversed", chain(24, "")).ok().text();
    let turned = output.lines().find(|line| line.contains("qlayer_weight")).unwrap();
    let edited = turned.replacen(" weight=0", " weight=7", 1).replacen("style=dashed", "style=bold", 1);
    let edited = edited.replacen("tooltip=\"", "tooltip=\"mine ", 1);
    let restored = Picture::parsed(undone(&output.replace(turned, &edited)));
    for (key, start) in [("weight", "7"), ("style", "bold"), ("tooltip", "mine ")] {
        let values: Vec<_> = restored.edges().map(|edge| text(edge.2, key)).filter(|value| !value.is_empty()).collect();
        assert!(matches!(values[..], [value] if value.starts_with(start)), "{key}: {values:?} from {edited}");
    }
}

#[test]
fn an_added_edge_that_merges_with_a_tie_stays() {
    let output = qlayer("--problem glp-w --no-dot", "strict digraph {\n a; b; c; d\n}").ok().text();
    let tie = Regex::new(r"\w -> \w").unwrap().find(&output).unwrap().as_str();
    let edit = |text: &str| text.replacen("a; b; c; d", &format!("a; b; c; d; {tie}"), 1).replace('\n', "\r\n");
    assert_same(&edit(&output), &edit("strict digraph {\n a; b; c; d\n}"));
}
