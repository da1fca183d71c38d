//! What dot drew, read from its JSON output. Nodes come in the order in which they were made.

use super::appearance::{Appearance, EdgeAppearance};
use super::collisions;
use super::json::{Object, Operation};
use super::links::Item;
use super::picture::Picture;
use super::plane::{Axis, Point, Rectangle, Size, around, distance};
use super::texts::{self, Text};
use crate::dot::Value;
use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::time::Duration;

/// Two sides that dot reports this near, in points, are one line.
const ROUNDING: f64 = 1.5;

pub struct Node {
    pub centre: Point,
    pub size: Size,
    pub visible: bool,
    /// The corners of its shape; none if only its label is drawn.
    pub outline: Vec<Point>,
    /// What its lines of text cover, without an `xlabel`.
    pub text: Size,
    /// Of each line of its labels that is not blank.
    pub font_sizes: Vec<f64>,
    /// How many fields of a record lie side by side, and above each other; 1 for other shapes.
    pub fields: [usize; 2],
    /// For each field of a record but the first: whether it lies to the right of the one before.
    pub field_steps: Vec<bool>,
    /// Its lines of text lie within its outline, or it has none.
    pub holds_text: bool,
    pub appearance: Appearance,
}

pub struct Edge {
    pub ends: [usize; 2],
    /// As written at the tail and at the head; empty without one.
    pub ports: [String; 2],
    /// The control points of each Bézier curve.
    pub splines: Vec<Vec<Point>>,
    /// The tips of the arrows at the tail and the head.
    pub tips: [Option<Point>; 2],
    /// The length of the mark that is drawn at each of them. Newer versions of dot leave a gap before the tip.
    pub arrows: [f64; 2],
    /// A merged edge has several splines, each with its own.
    pub all_tips: Vec<Point>,
    pub has_arrow: bool,
    /// What its `label` covers, unless that is blank.
    pub label: Option<Rectangle>,
    pub appearance: EdgeAppearance,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Cluster {
    /// Empty for an anonymous one, whose number differs from run to run.
    pub name: String,
    pub members: Vec<usize>,
    pub has_box: bool,
    pub appearance: Appearance,
}

#[derive(Clone)]
pub struct Warning {
    pub text: String,
    pub count: usize,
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
    /// Each line of every label.
    pub texts: Vec<Text>,
    pub title: Appearance,
    /// Empty unless they were asked for.
    pub links: Vec<Item>,
    /// `None` unless it was asked for.
    pub picture: Option<Picture>,
    /// By their gist.
    pub warnings: BTreeMap<String, Warning>,
    pub took: Duration,
}

impl Drawing {
    pub(super) fn read(
        json: &Object,
        links: Vec<Item>,
        warnings: BTreeMap<String, Warning>,
        took: Duration,
    ) -> Option<Self> {
        let (subgraphs, nodes) = json.objects.split_at_checked(json.subgraph_count?)?;
        let [x0, y0, x1, y1] = numbers(json.get("bb"))[..] else { return None };
        // qlayer's invisible helpers are left out, so that the other nodes keep their numbers.
        let is_real = |node: &Object| node.get("qlayer_tie").is_empty();
        let mut numbers_given = 0..;
        let places: Vec<_> = nodes.iter().map(|node| is_real(node).then(|| numbers_given.next()).flatten()).collect();
        let index = |&id: &usize| *places.get(id.checked_sub(subgraphs.len())?)?;
        let members = |subgraph: &Object| subgraph.nodes.iter().filter_map(index).collect::<Vec<_>>();
        let is_cluster = |subgraph: &&Object| {
            subgraph.get("name").to_lowercase().starts_with("cluster") || is_true(subgraph, "cluster")
        };
        let cluster = |subgraph: &Object| Cluster {
            name: Some(subgraph.get("name")).filter(|name| !name.starts_with('%')).unwrap_or_default().into(),
            members: members(subgraph),
            has_box: numbers(subgraph.get("bb")).iter().any(|&corner| corner != 0.0),
            appearance: Appearance::of(subgraph),
        };
        let is_authors = |subgraph: &&Object| {
            subgraph.get("qlayer_enclosure").is_empty() || !subgraph.get("name").starts_with("cluster_qlayer")
        };
        let mut clusters: Vec<_> = subgraphs.iter().filter(is_cluster).filter(is_authors).map(cluster).collect();
        clusters.sort();
        let rank_sets = subgraphs.iter().filter(|subgraph| !subgraph.get("rank").is_empty());
        let visible = json.edges.iter().filter(|edge| !value(edge, "style").has_style("invis"));
        let edge = |edge: &Object| Some(read_edge(edge, [index(&edge.ends[0]?)?, index(&edge.ends[1]?)?]));
        Some(Self {
            size: Size { width: (x1 - x0).abs().max(1.0), height: (y1 - y0).abs().max(1.0) },
            axis: Axis::from_rankdir(json.get("rankdir")),
            nodes: nodes.iter().filter(|node| is_real(node)).map(read_node).collect::<Option<_>>()?,
            edges: visible.filter_map(edge).collect(),
            clusters,
            rank_sets: rank_sets.map(|subgraph| (subgraph.get("rank").into(), members(subgraph))).collect(),
            concentrated: is_true(json, "concentrate"),
            font_size: texts::median_size(nodes),
            texts: texts::of(
                nodes.iter().filter(|node| is_real(node)),
                [json].into_iter().chain(subgraphs).chain(&json.edges),
            ),
            title: Appearance::drawn(&json.label),
            links,
            picture: None,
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

fn value<'a>(object: &'a Object, key: &str) -> Value<'a> {
    Value::plain(object.get(key).as_bytes())
}

fn is_true(object: &Object, key: &str) -> bool {
    value(object, key).boolean() == Some(true)
}

fn numbers(text: &str) -> Vec<f64> {
    text.split(',')
        .map_while(|number| number.trim_end_matches('!').parse().ok().filter(|x: &f64| x.is_finite()))
        .collect()
}

fn point(text: &str) -> Option<Point> {
    if let [x, y, ..] = numbers(text)[..] { Some((x, y)) } else { None }
}

fn read_node(node: &Object) -> Option<Node> {
    let points = |key| numbers(node.get(key)).first().map(|inches| inches * 72.0);
    let (centre, size) = (point(node.get("pos"))?, Size { width: points("width")?, height: points("height")? });
    let rects = node.get("rects").split(' ').filter_map(|rect| <[f64; 4]>::try_from(numbers(rect)).ok());
    let rects: Vec<_> = rects.collect();
    let fields = |axis: usize| {
        let mut sides: Vec<_> = rects.iter().map(|rect| rect[axis]).collect();
        sides.sort_by(f64::total_cmp);
        1 + sides.windows(2).filter(|pair| pair[1] - pair[0] > ROUNDING).count()
    };
    let (outline, lines) = (outline(node), texts::inside(node, centre, size));
    Some(Node {
        centre,
        size,
        text: around(lines.iter().flatten().copied()).map_or_else(Size::default, Size::of),
        font_sizes: texts::font_sizes(&node.label),
        holds_text: outline.is_empty() || lines.iter().all(|&line| collisions::encloses(&outline, line)),
        outline,
        fields: [fields(0), fields(1)],
        field_steps: rects.windows(2).map(|pair| pair[1][0] > pair[0][2] - ROUNDING).collect(),
        visible: !value(node, "style").hides_lines(),
        appearance: Appearance::of(node),
    })
}

/// The control points of a rounded shape lie near enough to it.
fn outline(node: &Object) -> Vec<Point> {
    const CORNERS: u8 = 32;
    let corners = |operation: &Operation| match (&*operation.op, operation.rect) {
        ("e" | "E", [x, y, width, height]) => {
            let angles = (0..CORNERS).map(|corner| f64::from(corner) * TAU / f64::from(CORNERS));
            Some(angles.map(|angle| (x + width * angle.cos(), y + height * angle.sin())).collect())
        }
        ("p" | "P" | "b" | "B", _) => Some(operation.points.clone()),
        _ => None,
    };
    node.shape.iter().find_map(corners).unwrap_or_default()
}

fn read_edge(edge: &Object, ends: [usize; 2]) -> Edge {
    let pos = edge.get("pos");
    let tips = ["s,", "e,"].map(|mark| pos.split([' ', ';']).find_map(|word| point(word.strip_prefix(mark)?)));
    let marked = [0, 1].map(|end| tips[end].is_some() && !edge.marks[end].is_empty());
    let splines = pos.split(';').map(|spline| spline.split(' ').filter_map(point).collect::<Vec<_>>());
    let splines: Vec<_> = splines.filter(|spline| !spline.is_empty()).collect();
    let bases = [splines.first().and_then(|line| line.first()), splines.last().and_then(|line| line.last())];
    let arrow = |end: usize| Some(mark_length(&edge.marks[end], *bases[end]?, tips[end]?));
    Edge {
        ends,
        ports: ["tailport", "headport"].map(|key| edge.get(key).into()),
        arrows: [0, 1].map(|end| arrow(end).unwrap_or(0.0)),
        splines,
        tips,
        all_tips: pos
            .split([' ', ';'])
            .filter_map(|word| point(word.strip_prefix(['s', 'e'])?.strip_prefix(',')?))
            .collect(),
        label: texts::bounds(&edge.label),
        has_arrow: marked.contains(&true),
        appearance: EdgeAppearance::new(edge, ends, marked),
    }
}

/// How far an arrow reaches from the end of its line.
fn mark_length(mark: &[Operation], base: Point, tip: Point) -> f64 {
    let reach = |operation: &Operation| match (&*operation.op, operation.rect) {
        ("e" | "E", [x, y, radius, _]) => distance(base, (x, y)) + radius,
        _ => operation.points.iter().map(|&point| distance(base, point)).fold(0.0, f64::max),
    };
    mark.iter().map(reach).fold(0.0, f64::max).min(distance(base, tip))
}
