//! What references call a node, and what the overview and the outline call a page.

use super::survey::Survey;
use crate::dot::NodeId;
use crate::translate::ClusterId;
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};
use unicode_segmentation::UnicodeSegmentation;

/// The letters in a line of a reference.
pub const LONGEST: usize = 30;

/// One line, or two if the first is not enough.
pub type Name = Vec<String>;

/// For those nodes of a page that other pages refer to. No two read alike.
pub fn of_nodes(survey: &Survey, page: &[NodeId], is_referred: impl Fn(NodeId) -> bool) -> Vec<(NodeId, Name)> {
    let mut alike = IndexMap::<String, Vec<NodeId>>::new();
    page.iter().for_each(|&node| alike.entry(first_line(survey, node)).or_default().push(node));
    let mut names = Vec::new();
    for (first, namesakes) in alike {
        let referred: Vec<_> = namesakes.iter().copied().filter(|&node| is_referred(node)).collect();
        let shown = |&node: &NodeId| difference(survey, node, &namesakes);
        let own_name = |&node: &NodeId| Some(shortened(&survey.graph.node_name(node)));
        let numbers = || (1..=referred.len()).map(|number| Some(number.to_string())).collect();
        let differ = |seconds: &Vec<Option<String>>| HashSet::<_>::from_iter(seconds).len() == seconds.len();
        let ways = [referred.iter().map(shown).collect(), referred.iter().map(own_name).collect()];
        for (&node, second) in referred.iter().zip(ways.into_iter().find(differ).unwrap_or_else(numbers)) {
            names.push((node, [first.clone()].into_iter().chain(second.map(|second| format!("({second})"))).collect()));
        }
    }
    names
}

fn first_line(survey: &Survey, node: NodeId) -> String {
    // A stereotype or a bullet names nothing.
    let is_telling = |line: &&String| line.contains(char::is_alphanumeric) && !line.starts_with(['«', '<']);
    let lines = &survey.lines[node];
    let line = lines.iter().find(is_telling).or(lines.first());
    let Some(line) = line else { return shortened(&survey.graph.node_name(node)) };
    // A short label is often one phrase, broken into lines.
    let whole = lines.join(" ");
    shortened(if whole.chars().count() <= LONGEST { &whole } else { line })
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
        loose.into_iter().take(3).for_each(|node| _ = topics.entry(first_line(survey, node)).or_insert(1));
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
