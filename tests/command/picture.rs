//! What dot makes of a text, read without any of qlayer's own code.

use crate::run::run;
use serde_json::Value;
use std::collections::BTreeMap;
use std::process::Command;

type Facts = BTreeMap<String, String>;

/// Results of layout, and what steers only the layout.
const LAYOUT: [&str; 23] = [
    "_gvid",
    "_subgraph_cnt",
    "objects",
    "nodes",
    "edges",
    "subgraphs",
    "tail",
    "head",
    "pos",
    "bb",
    "lp",
    "xlp",
    "head_lp",
    "tail_lp",
    "lwidth",
    "lheight",
    "rects",
    "constraint",
    "weight",
    "newrank",
    "rank",
    "key",
    "strict",
];

/// What fitting a page may set where the author has not.
const SPACING: [&str; 8] = ["nodesep", "ranksep", "margin", "width", "height", "arrowsize", "group", "minlen"];

pub struct Picture {
    json: Value,
    pub warnings: String,
}

/// All that a graph says.
#[derive(Debug, PartialEq)]
pub struct Meaning {
    nodes: Vec<Facts>,
    edges: Vec<(String, String, Facts)>,
    clusters: Vec<(Facts, Vec<String>)>,
}

impl Meaning {
    pub fn without(mut self, keys: &[&str]) -> Self {
        let (edges, clusters) =
            (self.edges.iter_mut().map(|edge| &mut edge.2), self.clusters.iter_mut().map(|one| &mut one.0));
        self.nodes
            .iter_mut()
            .chain(edges)
            .chain(clusters)
            .for_each(|facts| facts.retain(|key, _| !keys.contains(&key.as_str())));
        self.edges.sort();
        self.clusters.sort();
        self
    }

    /// Without what dot changes when it writes a graph anew: the order in which nodes are made, and
    /// which of the whole graph's attributes a cluster inherits to no effect.
    pub fn rewritten(mut self) -> Self {
        self.nodes.sort();
        for (facts, members) in &mut self.clusters {
            facts.retain(|key, _| !["layout", "pack", "rankdir", "ratio", "size"].contains(&key.as_str()));
            members.sort();
        }
        self
    }
}

impl Picture {
    #[track_caller]
    pub fn drawn(source: impl AsRef<[u8]>) -> Self {
        Self::new("-Tjson0", source)
    }

    /// Without a layout.
    #[track_caller]
    pub fn parsed(source: impl AsRef<[u8]>) -> Self {
        Self::new("-Tdot_json", source)
    }

    #[track_caller]
    fn new(format: &str, source: impl AsRef<[u8]>) -> Self {
        let done = run(Command::new("dot").arg(format), source).ok();
        Self {
            json: serde_json::Deserializer::from_str(&done.text()).into_iter().next().unwrap().unwrap(),
            warnings: done.stderr,
        }
    }

    pub fn attribute(&self, key: &str) -> &str {
        text(&self.json, key)
    }

    pub fn size(&self) -> (f64, f64) {
        let corners = numbers(self.attribute("bb"));
        (corners[2] - corners[0], corners[3] - corners[1])
    }

    /// How much larger than `before` it can be shown on a page.
    pub fn zoom(&self, before: &Self, (width, height): (f64, f64)) -> f64 {
        let scale = |(x, y): (f64, f64)| f64::min(width / x, height / y);
        scale(self.size()) / scale(before.size())
    }

    pub fn cluster(&self, name: &str) -> &Value {
        self.objects().0.iter().find(|cluster| cluster["name"] == name).unwrap()
    }

    pub fn node(&self, name: &str) -> &Value {
        self.objects().1.iter().find(|node| node["name"] == name).unwrap()
    }

    /// How far along `rankdir` a node is.
    pub fn depth(&self, name: &str) -> f64 {
        let at = numbers(text(self.node(name), "pos"));
        match self.attribute("rankdir") {
            "LR" => at[0],
            "RL" => -at[0],
            "BT" => at[1],
            _ => -at[1],
        }
    }

    /// Where in its layer a node is, in the order of reading.
    pub fn across(&self, name: &str) -> f64 {
        let at = numbers(text(self.node(name), "pos"));
        if matches!(self.attribute("rankdir"), "LR" | "RL") { -at[1] } else { at[0] }
    }

    /// The control points of an edge.
    pub fn route(&self, tail: &str, head: &str) -> Vec<(f64, f64)> {
        let (_, _, edge) = self.edges().find(|edge| (edge.0, edge.1) == (tail, head)).unwrap();
        let points = text(edge, "pos").split(' ').filter(|point| !point.starts_with(['s', 'e']));
        points.map(numbers).map(|point| (point[0], point[1])).collect()
    }

    /// The visible edges with the names of their ends, as written.
    /// Points along the first spline of an edge, close together.
    pub fn curve(&self, tail: &str, head: &str) -> impl Iterator<Item = (f64, f64)> {
        let route = self.route(tail, head);
        let at = move |start: usize, t: f64| {
            let weights = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
            route[start..].iter().zip(weights).fold((0.0, 0.0), |sum, (p, w)| (sum.0 + w * p.0, sum.1 + w * p.1))
        };
        let pieces = self.route(tail, head).len() / 3;
        (0..pieces * 100).map(move |step| at(step / 100 * 3, (step % 100) as f64 / 99.0))
    }

    pub fn edges(&self) -> impl Iterator<Item = (&str, &str, &Value)> {
        let visible = list(&self.json, "edges").iter().filter(|edge| !text(edge, "style").contains("invis"));
        visible.map(|edge| (self.name(&edge["tail"]), self.name(&edge["head"]), edge))
    }

    /// The edges of `original` that point upward here.
    pub fn upward(&self, original: &Self) -> usize {
        original.edges().filter(|(tail, head, _)| self.depth(head) < self.depth(tail) - 1.0).count()
    }

    /// Checks that each node is drawn on the layer that the report gives it.
    #[track_caller]
    pub fn assert_layers(&self, report: &Value) {
        let layers = report["layers"].as_object().unwrap();
        for ((a, upper), (b, lower)) in layers.iter().flat_map(|one| layers.iter().map(move |other| (one, other))) {
            let gap = self.depth(b) - self.depth(a);
            assert_eq!(
                lower.as_u64().cmp(&upper.as_u64()),
                if gap.abs() < 1.0 { 0.0 } else { gap }.total_cmp(&0.0),
                "{a} and {b}"
            );
        }
    }

    pub fn meaning(&self) -> Meaning {
        let (subgraphs, nodes) = self.objects();
        let mut edges: Vec<_> = self.edges().map(|(tail, head, edge)| self.either_way(tail, head, edge)).collect();
        edges.sort();
        let clusters = subgraphs.iter().filter(|subgraph| {
            text(subgraph, "name").starts_with("cluster") && text(subgraph, "name") != "cluster_qlayer"
        });
        let mut clusters: Vec<_> = clusters
            .map(|cluster| (facts(cluster), list(cluster, "nodes").iter().map(|id| self.name(id).into()).collect()))
            .collect();
        clusters.sort();
        Meaning {
            nodes: nodes.iter().filter(|node| text(node, "qlayer_tie").is_empty()).map(facts).collect(),
            edges,
            clusters,
        }
    }

    /// One form for both ways of writing an edge.
    fn either_way(&self, tail: &str, head: &str, edge: &Value) -> (String, String, Facts) {
        let directed = self.json["directed"] == true;
        let port = |key| {
            text(edge, key)
                .rsplit(':')
                .next()
                .filter(|port| !port.is_empty())
                .map(|port| format!(":{port}"))
                .unwrap_or_default()
        };
        let whole =
            format!("{tail}{}{}{head}{}", port("tailport"), if directed { "->" } else { "--" }, port("headport"));
        let escapes = regex::Regex::new(r"\\(.)").unwrap();
        let spell = |found: &regex::Captures| {
            [("T", tail), ("H", head), ("E", &whole)]
                .iter()
                .find(|pair| pair.0 == &found[1])
                .map_or(&found[0], |pair| pair.1)
                .to_owned()
        };
        let mut written: Facts =
            facts(edge).into_iter().map(|(key, value)| (key, escapes.replace_all(&value, spell).into())).collect();
        let names = [[tail, head], [head, tail]].map(|ends| ends.join(if directed { "->" } else { "--" }));
        // A turned edge repeats its name, which a viewer shows anyway.
        written.retain(|key, value| key != "tooltip" || !names.contains(value) || edge["qlayer_reversed"] != "true");
        written.entry("dir".into()).or_insert(if directed { "forward" } else { "none" }.into());
        let turn = |(key, value): (&String, &String)| match (key.as_str(), value.as_str()) {
            ("dir", "forward") => (key.clone(), "back".into()),
            ("dir", "back") => (key.clone(), "forward".into()),
            ("color", _) => (key.clone(), value.rsplit(':').collect::<Vec<_>>().join(":")),
            _ if key.contains("head") => (key.replace("head", "tail"), value.clone()),
            _ => (key.replace("tail", "head"), value.clone()),
        };
        let turned = (head.to_owned(), tail.to_owned(), written.iter().map(turn).collect());
        turned.min((tail.into(), head.into(), written))
    }

    fn objects(&self) -> (&[Value], &[Value]) {
        list(&self.json, "objects").split_at(self.json["_subgraph_cnt"].as_u64().unwrap() as usize)
    }

    fn name(&self, id: &Value) -> &str {
        text(&self.json["objects"][id.as_u64().unwrap() as usize], "name")
    }
}

/// Checks that the output says what the input does, and is drawn as reported. Returns both pictures.
#[track_caller]
pub fn assert_faithful(input: &str, done: &crate::run::Run) -> (Picture, Picture) {
    let (before, after) = (Picture::drawn(input), Picture::drawn(&done.stdout));
    // The paper's problems change no spacing.
    let spacing = if done.report()["merit"].is_null() { &[] } else { SPACING.as_slice() };
    assert_eq!(after.meaning().without(spacing), before.meaning().without(spacing), "in {}", done.text());
    assert!(after.warnings.lines().count() <= before.warnings.lines().count(), "{}", after.warnings);
    after.assert_layers(done.report());
    (before, after)
}

fn facts(object: &Value) -> Facts {
    let said = object
        .as_object()
        .unwrap()
        .iter()
        .filter(|(key, value)| !LAYOUT.contains(&key.as_str()) && !key.starts_with("qlayer_") && **value != "");
    said.map(|(key, value)| (key.clone(), value.as_str().unwrap().into())).collect()
}

fn list<'a>(object: &'a Value, key: &str) -> &'a [Value] {
    object[key].as_array().map_or(&[], Vec::as_slice)
}

pub fn text<'a>(object: &'a Value, key: &str) -> &'a str {
    object[key].as_str().unwrap_or_default()
}

pub fn numbers(text: &str) -> Vec<f64> {
    text.split(',').map(|number| number.parse().unwrap()).collect()
}
