//! What dot drew, read from its JSON output. Nodes come in the order in which they were made.

use super::process::{Failure, Program};
use super::texts;
use crate::dot;
use serde_json::Value;
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

pub type Point = (f64, f64);

/// In points.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

/// The direction in which layers follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Down,
    Up,
    Right,
    Left,
}

/// A box on the page: its least and its greatest corner.
pub type Rectangle = [Point; 2];

pub struct Node {
    pub centre: Point,
    pub size: Size,
    pub visible: bool,
}

pub struct Edge {
    pub ends: [usize; 2],
    /// The control points of each Bézier curve.
    pub splines: Vec<Vec<Point>>,
    /// The tips of the arrows at the tail and the head.
    pub tips: [Option<Point>; 2],
    pub has_arrow: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Cluster {
    /// Empty for an anonymous one, whose number differs from run to run.
    pub name: String,
    pub members: Vec<usize>,
    pub has_box: bool,
    /// What shows of it: the number of shapes that draw it, and the lines of its title.
    pub look: (usize, Vec<String>),
}

pub struct Drawing {
    pub size: Size,
    pub axis: Axis,
    pub nodes: Vec<Node>,
    /// The visible ones.
    pub edges: Vec<Edge>,
    pub clusters: Vec<Cluster>,
    /// The `rank` and the members of each of the author's rank sets.
    pub rank_sets: Vec<(String, Vec<usize>)>,
    pub concentrated: bool,
    /// The median size of the lines of text in nodes, in points.
    pub font_size: f64,
    /// Each line of every label, with the number of its label.
    pub texts: Vec<(usize, Rectangle)>,
    pub warnings: BTreeSet<String>,
    pub took: Duration,
}

impl Size {
    pub fn turned_if(self, turn: bool) -> Self {
        if turn { Self { width: self.height, height: self.width } } else { self }
    }
}

impl Axis {
    pub fn from_rankdir(rankdir: &str) -> Self {
        match rankdir {
            "BT" => Self::Up,
            "LR" => Self::Right,
            "RL" => Self::Left,
            _ => Self::Down,
        }
    }

    pub fn rankdir(self) -> &'static str {
        match self {
            Self::Down => "TB",
            Self::Up => "BT",
            Self::Right => "LR",
            Self::Left => "RL",
        }
    }

    /// The axis at right angles that runs with the reading, or against it, as this one does.
    pub fn turned(self) -> Self {
        match self {
            Self::Down => Self::Right,
            Self::Right => Self::Down,
            Self::Up => Self::Left,
            Self::Left => Self::Up,
        }
    }

    /// A point of dot's as (across, depth): as it would lie if layers ran down and were read from the left.
    pub fn upright(self, (x, y): Point) -> Point {
        match self {
            Self::Down => (x, -y),
            Self::Up => (x, y),
            Self::Right => (-y, x),
            Self::Left => (-y, -x),
        }
    }

    pub fn is_horizontal(self) -> bool {
        matches!(self, Self::Right | Self::Left)
    }
}

impl Program {
    pub fn draw(&self, graph: Vec<u8>, patience: Duration) -> Result<Drawing, Failure> {
        let (mut drawings, failure) = self.draw_all(graph, patience);
        failure.map_or_else(|| drawings.pop().ok_or_else(|| Failure::Failed("its output is not a drawing".into())), Err)
    }

    /// Draws several graphs in one run, since starting dot takes longer than a small layout. Returns
    /// those that were finished; each carries the warnings of all.
    pub fn draw_all(&self, graphs: Vec<u8>, patience: Duration) -> (Vec<Drawing>, Option<Failure>) {
        let began = Instant::now();
        let finished = match self.run(&["-Tjson"], graphs, Some(patience)) {
            Ok(finished) => finished,
            Err(failure) => return (Vec::new(), Some(failure)),
        };
        let warnings: BTreeSet<_> =
            String::from_utf8_lossy(&finished.stderr).lines().map(gist).filter(|line| !line.is_empty()).collect();
        // dot passes bytes of other encodings, and control characters, into its JSON as they are.
        let text = String::from_utf8_lossy(&finished.stdout).replace(|c: char| c.is_ascii_control(), " ");
        let documents = serde_json::Deserializer::from_str(&text).into_iter::<Value>();
        let drawings = documents.map_while(|json| Drawing::read(&json.ok()?, warnings.clone(), began.elapsed()));
        (drawings.collect(), finished.failure())
    }
}

/// A warning without what differs between runs that say the same: the process, the time, the number
/// of a line, and which end of an edge is named first.
fn gist(line: &str) -> String {
    let line = line.trim();
    let line = line.strip_prefix('(').and_then(|rest| rest.split_once("): ")).map_or(line, |(_, message)| message);
    let mut words: Vec<_> = line.split(' ').collect();
    for at in 1..words.len() {
        let is_clock = words[at].len() > 8 && words[at].chars().all(|c| c.is_ascii_digit() || ":.".contains(c));
        if is_clock || words[at - 1] == "line" {
            words[at] = "";
        } else if ["->", "--"].contains(&words[at]) && words.get(at + 1).is_some_and(|&head| head < words[at - 1]) {
            words.swap(at - 1, at + 1);
        }
    }
    words.retain(|word| !word.is_empty());
    words.join(" ")
}

impl Drawing {
    fn read(json: &Value, warnings: BTreeSet<String>, took: Duration) -> Option<Self> {
        let (subgraphs, nodes) = list(json, "objects").split_at_checked(json["_subgraph_cnt"].as_u64()? as usize)?;
        let [x0, y0, x1, y1] = numbers(text(json, "bb"))[..] else { return None };
        // qlayer's invisible helpers are left out, so that the other nodes keep their numbers.
        let is_real = |node: &Value| text(node, "qlayer_tie").is_empty();
        let mut numbers_given = 0..;
        let places: Vec<_> = nodes.iter().map(|node| is_real(node).then(|| numbers_given.next()).flatten()).collect();
        let index = |id: &Value| *places.get((id.as_u64()? as usize).checked_sub(subgraphs.len())?)?;
        let members = |subgraph: &Value| list(subgraph, "nodes").iter().filter_map(index).collect::<Vec<_>>();
        let is_cluster = |subgraph: &&Value| {
            text(subgraph, "name").to_lowercase().starts_with("cluster") || is_true(subgraph, "cluster")
        };
        let cluster = |subgraph: &Value| Cluster {
            name: Some(text(subgraph, "name")).filter(|name| !name.starts_with('%')).unwrap_or_default().into(),
            members: members(subgraph),
            has_box: numbers(text(subgraph, "bb")).iter().any(|&corner| corner != 0.0),
            look: (
                list(subgraph, "_draw_").iter().filter(|op| op["points"].is_array()).count(),
                texts::lines(list(subgraph, "_ldraw_")).map(|line| line.text.into()).collect(),
            ),
        };
        let is_authors = |subgraph: &&Value| {
            text(subgraph, "qlayer_enclosure").is_empty() || !text(subgraph, "name").starts_with("cluster_qlayer")
        };
        let mut clusters: Vec<_> = subgraphs.iter().filter(is_cluster).filter(is_authors).map(cluster).collect();
        clusters.sort();
        let rank_sets = subgraphs.iter().filter(|subgraph| !text(subgraph, "rank").is_empty());
        let visible = list(json, "edges").iter().filter(|edge| !text(edge, "style").contains("invis"));
        let edge = |edge: &Value| Some(read_edge(edge, [index(&edge["tail"])?, index(&edge["head"])?]));
        Some(Self {
            size: Size { width: (x1 - x0).abs().max(1.0), height: (y1 - y0).abs().max(1.0) },
            axis: Axis::from_rankdir(text(json, "rankdir")),
            nodes: nodes.iter().filter(|node| is_real(node)).map(read_node).collect::<Option<_>>()?,
            edges: visible.filter_map(edge).collect(),
            clusters,
            rank_sets: rank_sets.map(|subgraph| (text(subgraph, "rank").into(), members(subgraph))).collect(),
            concentrated: is_true(json, "concentrate"),
            font_size: texts::median_size(nodes),
            texts: texts::boxes([json].into_iter().chain(subgraphs).chain(nodes).chain(list(json, "edges"))),
            warnings,
            took,
        })
    }

    /// How far along the layers a node is.
    pub fn depth(&self, node: usize) -> f64 {
        self.axis.upright(self.nodes[node].centre).1
    }

    /// Where in its layer a node is, in the order of reading.
    pub fn across(&self, node: usize) -> f64 {
        self.axis.upright(self.nodes[node].centre).0
    }

    /// The layer of each node, from 1. Layers without nodes are not counted.
    pub fn layers(&self) -> Vec<u32> {
        let mut order: Vec<usize> = (0..self.nodes.len()).collect();
        order.sort_by(|&a, &b| self.depth(a).total_cmp(&self.depth(b)));
        let mut layers = vec![0; order.len()];
        let (mut layer, mut depth) = (0, f64::NEG_INFINITY);
        for node in order {
            if self.depth(node) > depth + 1.0 {
                (layer, depth) = (layer + 1, self.depth(node));
            }
            layers[node] = layer;
        }
        layers
    }
}

pub(super) fn list<'a>(object: &'a Value, key: &str) -> &'a [Value] {
    object[key].as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn text<'a>(object: &'a Value, key: &str) -> &'a str {
    object[key].as_str().unwrap_or_default()
}

fn is_true(object: &Value, key: &str) -> bool {
    dot::Value::plain(text(object, key).as_bytes()).boolean() == Some(true)
}

fn numbers(text: &str) -> Vec<f64> {
    text.split(',')
        .map_while(|number| number.trim_end_matches('!').parse().ok().filter(|x: &f64| x.is_finite()))
        .collect()
}

fn point(text: &str) -> Option<Point> {
    if let [x, y, ..] = numbers(text)[..] { Some((x, y)) } else { None }
}

fn read_node(node: &Value) -> Option<Node> {
    let points = |key| numbers(text(node, key)).first().map(|inches| inches * 72.0);
    Some(Node {
        centre: point(text(node, "pos"))?,
        size: Size { width: points("width")?, height: points("height")? },
        visible: !text(node, "style").contains("invis"),
    })
}

fn read_edge(edge: &Value, ends: [usize; 2]) -> Edge {
    let (pos, has_arrow) = (text(edge, "pos"), edge["_hdraw_"].is_array() || edge["_tdraw_"].is_array());
    let tip = |mark| pos.split([' ', ';']).find_map(|word| point(word.strip_prefix(mark)?));
    let splines = pos.split(';').map(|spline| spline.split(' ').filter_map(point).collect::<Vec<_>>());
    Edge {
        ends,
        splines: splines.filter(|spline| !spline.is_empty()).collect(),
        tips: [tip("s,"), tip("e,")],
        has_arrow,
    }
}
