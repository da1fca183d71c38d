//! The first page of a longer document: a box for each page with what is on it, and the edges between the pages.

use super::cut::Part;
use super::label::{self, FONT, INK, LINE, Numbers, PAPER, escaped};
use super::names;
use super::page::Draft;
use super::references::References;
use super::survey::Survey;
use crate::dot::{Excerpt, Value, marks};
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// For fewer pages, leafing through them is quicker.
const FEWEST_PARTS: usize = 4;
/// What it keeps of the graph's attributes: the background and the title.
const KEPT: [&str; 9] =
    ["charset", "imagepath", "dpi", "bgcolor", "label", "labelloc", "fontname", "fontsize", "fontcolor"];

/// How much an overview shows.
#[derive(Clone, Copy)]
pub struct Detail {
    /// Of each page.
    topics: usize,
    has_edges: bool,
    is_airy: bool,
}

/// The first of these that fits is taken.
pub const DETAILS: [Detail; 3] = [
    Detail { topics: 6, has_edges: true, is_airy: true },
    Detail { topics: 2, has_edges: true, is_airy: false },
    Detail { topics: 1, has_edges: false, is_airy: false },
];

/// Without clusters, a page has no name that would tell a reader anything.
pub fn is_wanted(survey: &Survey, parts: &[Part]) -> bool {
    parts.len() >= FEWEST_PARTS && survey.members.iter().skip(1).any(|members| !members.is_empty())
}

pub fn draft(survey: &Survey, parts: &[Part], references: &References, numbers: Numbers, detail: Detail) -> Draft {
    let mut excerpt = Excerpt::new(survey.graph, |key| KEPT.iter().any(|kept| kept.as_bytes() == key));
    let name = |part: usize| format!("page_{}", numbers.first + part);
    let spacing = if detail.is_airy { " nodesep=0.5; ranksep=0.7;" } else { "" };
    let mut boxes = format!("  {}=true;{spacing}\n", marks::OVERVIEW);
    for (part, nodes) in parts.iter().enumerate() {
        let label = contents(&names::of_page(survey, nodes), detail, part, numbers);
        let font = format!(r#"fontname={FONT}, fontsize={}, fontcolor="{INK}""#, survey.font_size);
        boxes += &format!("  {} [shape=plain, {font}, label=<{label}>];\n", name(part));
    }
    excerpt.add_statements(boxes.as_bytes());
    for ([from, to], [forward, back]) in strongest(survey, references, parts.len()).filter(|_| detail.has_edges) {
        let text = |text: String| Value::plain(text.into_bytes());
        let mut look = vec![
            ("color", text(LINE.into())),
            ("arrowsize", text("0.6".into())),
            ("penwidth", text(format!("{:.1}", 1.0 + 0.6 * ((forward + back) as f64).ln().min(3.0)))),
        ];
        if back > 0 && survey.graph.syntax.directed {
            look.push(("dir", text("both".into())));
        }
        excerpt.add_new_edge([name(from).as_bytes(), name(to).as_bytes()], &look);
    }
    Draft::new(excerpt, numbers, |numbers| label::heading(survey, 1, numbers))
}

fn contents(topics: &[String], detail: Detail, part: usize, numbers: Numbers) -> String {
    let mut lines: Vec<_> = topics.iter().take(detail.topics).map(|topic| escaped(topic)).collect();
    if topics.len() > detail.topics {
        lines.push(format!("<i>and {} more</i>", topics.len() - detail.topics));
    }
    let rows: String = lines.iter().map(|line| format!(r#"<tr><td align="left">{line}</td></tr>"#)).collect();
    let (link, number) = (numbers.link(part), numbers.first + part);
    format!(
        r#"<table border="1" color="{LINE}" bgcolor="{PAPER}" cellborder="0" cellspacing="0" cellpadding="3"{link}><tr><td bgcolor="{INK}"><font color="white">page {number}</font></td></tr>{rows}</table>"#
    )
}

/// The pairs of pages with the most edges, and their number each way: enough to join all pages, and half as many again.
fn strongest(survey: &Survey, references: &References, parts: usize) -> impl Iterator<Item = ([usize; 2], [usize; 2])> {
    let mut counts = BTreeMap::<[usize; 2], [usize; 2]>::new();
    for (node, links) in survey.links.iter_enumerated() {
        for link in links.iter().filter(|link| link.is_outgoing && link.is_visible) {
            let [from, to] = [node, link.other].map(|end| references.part_of[end]);
            if from != to {
                counts.entry([from.min(to), from.max(to)]).or_default()[usize::from(from > to)] += 1;
            }
        }
    }
    let mut pairs = Vec::from_iter(counts);
    pairs.sort_by_key(|(_, [forward, back])| std::cmp::Reverse(forward + back));
    let (mut joined, mut spare) = (UnionFind::new(parts), 0..parts / 2);
    pairs.retain(|&([a, b], _)| joined.union(a, b) || spare.next().is_some());
    pairs.sort();
    pairs.into_iter().map(
        |([a, b], [forward, back])| {
            if forward >= back { ([a, b], [forward, back]) } else { ([b, a], [back, forward]) }
        },
    )
}
