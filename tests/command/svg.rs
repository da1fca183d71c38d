//! What a reader sees in dot's SVG, item by item and wherever it lies. None of qlayer's own code is used.

use crate::run::run;
use regex::Regex;
use roxmltree::{Document, Node, ParsingOptions};
use std::collections::BTreeMap;
use std::process::Command;

type Point = (f64, f64);

/// Facts in words, by layer and item. An edge is known by its `class`, which has to be its own.
pub type Seen = BTreeMap<(String, String), Vec<String>>;

/// `ends` gives the nodes of an edge by its class, since a layer may show an edge without them. `None` if dot fails.
pub fn render(source: impl AsRef<[u8]>, ends: &BTreeMap<String, [String; 2]>) -> Option<Seen> {
    let draw = |format| Some(run(Command::new("dot").arg(format), &source)).filter(|done| done.code == Some(0));
    let text = draw("-Tsvg")?.text();
    let document =
        Document::parse_with_options(&text, ParsingOptions { allow_dtd: true, ..Default::default() }).unwrap();
    // A JSON reader would take an attribute called `name` for the node's name.
    let (json, placed) = (
        draw("-Tjson0")?.text(),
        Regex::new(r#"(?-u)"name": "(\w+)",[ -z\n]*?"pos": "([-.0-9]+),([-.0-9]+)""#).unwrap(),
    );
    let centres: BTreeMap<_, Point> = (placed.captures_iter(&json))
        .map(|found| (found[1].to_owned(), (found[2].parse().unwrap(), -found[3].parse::<f64>().unwrap())))
        .collect();
    // dot 2.43 can divide by zero at a `samehead`, which sends a line far away.
    if document.descendants().flat_map(points).any(|point| distance(point, (0.0, 0.0)) > 1e6) {
        return None;
    }
    let mut seen = Seen::new();
    for group in document.descendants() {
        let class = group.attribute("class").unwrap_or_default();
        let title = group.children().find(|child| child.has_tag_name("title")).and_then(|title| title.text());
        let layer = group.ancestors().find(|outer| outer.attribute("class") == Some("layer"));
        let layer = layer.and_then(|layer| layer.attribute("id")).unwrap_or_default().to_owned();
        let (name, mut facts) = match class.split_once(' ') {
            Some(("edge", name)) => {
                let nodes = ends[name].each_ref().map(|node| (node.as_str(), centres[node]));
                (name, edge_facts(group, nodes))
            }
            _ if ["node", "cluster"].contains(&class) => (title.unwrap(), elements(group).map(describe).collect()),
            _ => continue,
        };
        facts.sort();
        if !facts.is_empty() {
            seen.insert((layer, name.into()), facts);
        }
    }
    Some(seen)
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

/// Texts that start with `end` are labels at an end, and an `id` that starts with `own` is the author's.
fn edge_facts(group: Node, mut nodes: [(&str, Point); 2]) -> Vec<String> {
    nodes.sort_by_key(|node| node.0);
    let nearest = |element: Node| {
        let at = points(element)[0];
        nodes[usize::from(distance(at, nodes[1].1) < distance(at, nodes[0].1))].0
    };
    let (mut lines, others): (Vec<_>, Vec<_>) = elements(group).partition(|element| is_line(*element));
    if lines.first().is_some_and(|&first| nearest(first) != nodes[0].0) {
        lines.reverse();
    }
    let at_end = |element: Node| match element.text() {
        Some(text) if !text.starts_with("end") => describe(element),
        _ => format!("at {}: {}", nearest(element), describe(element)),
    };
    let line = lines.into_iter().map(describe).reduce(|so_far, next| format!("{so_far}, then {next}"));
    let id = group.attribute("id").and_then(|id| id.split_once("own")).map(|(_, id)| format!("id {id}"));
    others.into_iter().map(at_end).chain(line).chain(id).collect()
}

/// A tapered line is a polygon with more corners than any arrow has.
fn is_line(element: Node) -> bool {
    element.has_tag_name("path") || points(element).len() > 16
}

fn elements<'a>(group: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> {
    group
        .descendants()
        .filter(|node| ["path", "polygon", "polyline", "ellipse", "text"].contains(&node.tag_name().name()))
}

fn describe(element: Node) -> String {
    let anchor = element.ancestors().find(|outer| outer.has_tag_name("a"));
    let mut link: Vec<_> = anchor.iter().flat_map(Node::attributes).map(|own| (own.name(), own.value())).collect();
    // A tooltip that names the edge's ends is what a viewer shows anyway, and a target alone leads nowhere.
    let title = element.ancestors().find_map(|outer| outer.children().find(|child| child.has_tag_name("title")));
    let names_ends = |tooltip: &str| {
        let ends = tooltip.split_once("->").or(tooltip.split_once("--"));
        let title = title.and_then(|title| title.text()).unwrap_or_default();
        ends.is_some_and(|(tail, head)| title.contains(tail) && title.contains(head))
    };
    link.retain(|&(key, value)| key != "title" || !names_ends(value));
    if link.iter().all(|&(key, _)| key == "target") {
        link.clear();
    }
    let paint =
        ["fill", "stroke", "stroke-dasharray", "font-size"].map(|key| element.attribute(key).unwrap_or_default());
    let corners = if is_line(element) { 0 } else { points(element).len() };
    format!("{} {corners} {paint:?} {:?} {link:?}", element.tag_name().name(), element.text())
}

fn points(element: Node) -> Vec<Point> {
    let list = ["d", "points", "cx", "cy", "x", "y"].map(|key| element.attribute(key).unwrap_or_default()).join(" ");
    let numbers: Vec<f64> = list.split([' ', ',', 'M', 'C']).filter_map(|number| number.parse().ok()).collect();
    numbers.chunks(2).map(|pair| (pair[0], pair[1])).collect()
}
