//! What references call a node, and what the overview and the outline call a page.

use super::survey::Survey;
use crate::dot::NodeId;
use crate::translate::ClusterId;
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};
use unicode_segmentation::UnicodeSegmentation;

/// The letters in a line that splitting puts together.
pub const LONGEST: usize = 30;
/// A line of a title may be longer, since a reader has to find those very words.
const LONGEST_TITLE: usize = 48;

/// The lines of a node's title, and one more if that is not enough.
pub type Name = Vec<String>;

/// For those nodes of a page that other pages refer to. No two read alike.
pub fn of_nodes(survey: &Survey, page: &[NodeId], is_referred: impl Fn(NodeId) -> bool) -> Vec<(NodeId, Name)> {
    let mut alike = IndexMap::<&Name, Vec<NodeId>>::new();
    page.iter().for_each(|&node| alike.entry(&survey.names[node]).or_default().push(node));
    let mut names = Vec::new();
    for (title, namesakes) in alike {
        let referred: Vec<_> = (1..).zip(namesakes.iter().copied()).filter(|&(_, node)| is_referred(node)).collect();
        let shown = |node| difference(survey, node, &namesakes).or_else(|| neighbour(survey, node, &namesakes));
        let mut hints: Vec<_> = referred.iter().map(|&(_, node)| shown(node)).collect();
        if HashSet::<_>::from_iter(&hints).len() < hints.len() {
            hints = referred.iter().map(|&(place, _)| Some(ordinal(place, namesakes.len()))).collect();
        }
        for ((_, node), hint) in referred.into_iter().zip(hints) {
            names.push((node, title.iter().cloned().chain(hint.map(|hint| format!("({hint})"))).collect()));
        }
    }
    names
}

/// What a reader would call a node with these lines. In a table or a record, they may lie in different cells.
pub fn title(lines: &[String], has_cells: bool) -> Name {
    // A stereotype or a bullet names nothing.
    let is_telling = |line: &String| line.contains(char::is_alphanumeric) && !line.starts_with(['«', '<']);
    let rest = &lines[lines.iter().position(is_telling).unwrap_or(0)..];
    // A path or a qualified name is broken at one of its separators.
    let goes_on = |a: &String, b: &String| a.ends_with(['/', '\\']) || a.ends_with("::") || b.starts_with("::");
    let Some(first) = rest.chunk_by(goes_on).next() else { return vec!["unlabelled node".into()] };
    let is_short = |text: &str| text.chars().count() <= LONGEST;
    // A short label is often one phrase, broken into lines.
    let whole = lines.chunk_by(goes_on).map(<[_]>::concat).collect::<Vec<_>>().join(" ");
    let line = |text: &str| shortened_to(text, LONGEST_TITLE);
    match first {
        _ if !has_cells && is_short(&whole) => vec![line(&whole)],
        [path @ .., last] if !path.is_empty() && !is_short(&first.concat()) => {
            vec![line(&path.concat()), line(last)]
        }
        _ => vec![line(&first.concat())],
    }
}

/// What a reader can tell the node from its namesakes by: a line of its label, or the title of a cluster.
fn difference(survey: &Survey, node: NodeId, namesakes: &[NodeId]) -> Option<String> {
    let texts = |node: NodeId| {
        let titles = survey.clusters.around(node).map(|cluster| &survey.titles[cluster]);
        survey.lines[node].iter().chain(titles).filter(|text| !text.is_empty())
    };
    let others = || namesakes.iter().filter(|&&other| other != node);
    others().next()?;
    let own = texts(node).find(|&text| others().all(|&other| texts(other).all(|theirs| theirs != text)));
    let innermost = survey.clusters.around(node).next().map(|cluster| &survey.titles[cluster]);
    // The others may lie deeper in the same cluster.
    let is_alone = others().all(|&other| survey.clusters.of_node[other] != survey.clusters.of_node[node]);
    own.or(innermost.filter(|title| is_alone && !title.is_empty())).map(|text| shortened(text))
}

/// The node's place beside a neighbour, where none of its namesakes has such a place.
fn neighbour(survey: &Survey, node: NodeId, namesakes: &[NodeId]) -> Option<String> {
    let places = |node: NodeId| {
        let is_named =
            move |other: NodeId| !survey.lines[other].is_empty() && survey.names[other] != survey.names[node];
        survey.links[node].iter().filter(move |link| link.is_visible && is_named(link.other)).map(|link| {
            let side = match (survey.graph.syntax.directed, link.is_outgoing) {
                (false, _) => "next to",
                (true, true) => "before",
                (true, false) => "after",
            };
            (side, &survey.names[link.other])
        })
    };
    let taken: HashSet<_> = namesakes.iter().filter(|&&other| other != node).flat_map(|&other| places(other)).collect();
    let (side, name) = places(node).find(|place| namesakes.len() > 1 && !taken.contains(place))?;
    Some(format!("{side} {}", shortened(&name.concat())))
}

/// A place among the namesakes on a page, in reading order and from 1.
fn ordinal(place: usize, count: usize) -> String {
    let ending = match (place % 100, place % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{place}{ending} of {count}")
}

/// What is on a page, the most important first: its outermost titled clusters, or else the nodes with the most edges.
pub fn of_page(survey: &Survey, nodes: &[NodeId]) -> Vec<String> {
    let mut counts = HashMap::<ClusterId, usize>::new();
    nodes
        .iter()
        .flat_map(|&node| survey.clusters.around(node))
        .for_each(|cluster| *counts.entry(cluster).or_default() += 1);
    let mut topics = IndexMap::<String, usize>::new();
    for &node in nodes {
        // Of a cluster that goes on on other pages, the inner ones say more.
        let titled: Vec<_> =
            survey.clusters.around(node).filter(|&cluster| !survey.titles[cluster].is_empty()).collect();
        let whole = titled.iter().rfind(|&cluster| counts[cluster] == survey.members[*cluster].len());
        let topic = match (whole, titled.first()) {
            (Some(&cluster), _) => shortened(&survey.titles[cluster]),
            (None, Some(&cluster)) => format!("{} (part)", shortened(&survey.titles[cluster])),
            (None, None) => continue,
        };
        *topics.entry(topic).or_default() += 1;
    }
    if 2 * topics.values().sum::<usize>() < nodes.len() {
        let mut loose: Vec<_> = nodes.iter().copied().filter(|&node| !survey.lines[node].is_empty()).collect();
        loose.sort_by_key(|&node| std::cmp::Reverse(survey.links[node].len()));
        loose
            .into_iter()
            .take(3)
            .for_each(|node| _ = topics.entry(shortened(&survey.names[node].concat())).or_insert(1));
    }
    topics.sort_by(|_, a, _, b| b.cmp(a));
    topics.into_keys().collect()
}

/// The graph's label, or else a name that is more than a placeholder such as `G`.
pub fn of_graph(survey: &Survey) -> String {
    let name = survey.graph.scope_name(survey.clusters.scopes[ClusterId::ROOT]).filter(|name| name.chars().count() > 2);
    Some(survey.titles[ClusterId::ROOT].clone()).filter(|title| !title.is_empty()).or(name).unwrap_or_default()
}

fn shortened(text: &str) -> String {
    shortened_to(text, LONGEST)
}

/// Long names differ at either end, so the middle goes.
pub fn shortened_to(text: &str, most: usize) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let letters: Vec<_> = text.graphemes(true).collect();
    match letters.len() <= most {
        true => text.clone(),
        false => format!("{}…{}", letters[..most / 2 - 1].concat(), letters[letters.len() - most / 2..].concat()),
    }
}
