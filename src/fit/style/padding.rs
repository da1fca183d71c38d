//! Nodes and clusters shrunk to their contents, with a smaller `margin`, `width` and `height`.

use super::outline::{Outline, Room};
use super::{Setting, StyleOption, inches};
use crate::dot::{Graph, NodeId, Plan, Values, replace_escapes};
use crate::fit::candidate::{Arrangement, Candidate, Flaw, Style, Trial};
use crate::fit::estimate::Effect;
use crate::fit::input::{Input, Previous};
use crate::fit::score::weights;
use crate::graphviz::Size;
use crate::translate::{ClusterId, length};

pub struct Padding<'a> {
    input: &'a Input<'a>,
    bodies: Vec<Body>,
    /// Those whose margin may shrink.
    clusters: Vec<ClusterId>,
}

/// A node whose size follows its text.
struct Body {
    node: NodeId,
    outline: Outline,
    own: Room,
    snug: Room,
}

/// dot's defaults, in points.
const DEFAULT: Room = Room { margin: Size { width: 8.0, height: 4.0 }, least: Size { width: 54.0, height: 36.0 } };
const CLUSTER_MARGIN: f64 = 5.0;
/// In the note, for the two sides of `Style::snug`.
const KEYS: [&str; 2] = ["narrow", "low"];

impl<'a> Padding<'a> {
    /// With `restyle`, what the author has set may change too.
    pub fn new(input: &'a Input<'a>, restyle: bool) -> Self {
        let Input { graph, geometry, translation, .. } = input;
        // Sizes that differ from node to node may have a meaning.
        let is_uniform = |key| {
            let mut values =
                graph.nodes().map(|node| graph.node_attribute(node, key)).filter(|value| !value.is_empty());
            values.next().is_none_or(|first| values.all(|value| value == first))
        };
        let overrides = [true, is_uniform("width"), is_uniform("height")].map(|may| may && restyle);
        let body = |node: NodeId| {
            let fields = input.baseline.drawing.map_or([1, 1], |plain| plain.nodes[node.index()].fields);
            let outline = Outline::of(graph, node, fields).filter(|_| geometry.texts[node].width > 0.0)?;
            let own = own_room(graph, node);
            // dot pushes justified lines out to an ellipse around a polygon, and only the margin keeps them inside.
            let keeps_room = matches!(outline, Outline::Polygon(_)) && is_justified(graph, node);
            let snug =
                if input.may_tighten() && !keeps_room { snug_room(graph, node, outline, own, overrides) } else { own };
            Some(Body { node, outline, own, snug })
        };
        // An arrow that ends at a cluster has only the margins for its length.
        let ends_at_clusters = graph.attribute("compound").boolean() == Some(true);
        let clusters = translation.clusters.ids().filter(|_| !ends_at_clusters).filter(|&cluster| {
            let is_free = graph.scope_attribute(translation.clusters.scopes[cluster], "margin").is_empty();
            input.may_tighten() && geometry.margins[cluster] > CLUSTER_MARGIN && (is_free || restyle)
        });
        Self { input, bodies: graph.nodes().filter_map(body).collect(), clusters: clusters.collect() }
    }
}

fn own_room(graph: &Graph, node: NodeId) -> Room {
    let attribute = |key| graph.node_attribute(node, key);
    let points = |inches: f64| (72.0 * inches).clamp(0.0, 1e5);
    let side = |key, default: f64| attribute(key).number().map_or(default, points);
    Room {
        margin: attribute("margin")
            .pair()
            .map_or(DEFAULT.margin, |(x, y)| Size { width: points(x), height: points(y) }),
        least: Size { width: side("width", DEFAULT.least.width), height: side("height", DEFAULT.least.height) },
    }
}

/// `overrides` says whether the author's `margin`, `width` and `height` may change.
fn snug_room(graph: &Graph, node: NodeId, outline: Outline, own: Room, overrides: [bool; 3]) -> Room {
    let em = length(&graph.node_attribute(node, "fontsize"), 14.0, 1.0);
    // In ems. A round shape leaves room beside its text by itself.
    let (margin, least) = match outline {
        Outline::Box(_) if has_corners(graph, node) => ([0.38, 0.2], [1.8, 1.5]),
        Outline::Box(_) => ([0.55, 0.25], [2.2, 1.7]),
        Outline::Ellipse => ([0.15, 0.0], [2.2, 1.8]),
        Outline::Circle => ([0.15, 0.0], [f64::INFINITY; 2]),
        // A flat diamond cuts off the corners of a long line.
        Outline::Polygon(..=5) => ([0.1, 0.0], [3.0, 2.6]),
        Outline::Polygon(_) => ([0.1, 0.0], [3.0, 2.1]),
    };
    let tighter = |key: usize, own: f64, ems: f64| {
        let is_free = overrides[key] || graph.node_attribute(node, ["margin", "width", "height"][key]).is_empty();
        if is_free { own.min((ems * em).round()) } else { own }
    };
    Room {
        margin: Size {
            width: tighter(0, own.margin.width, margin[0]),
            height: tighter(0, own.margin.height, margin[1]),
        },
        least: Size { width: tighter(1, own.least.width, least[0]), height: tighter(2, own.least.height, least[1]) },
    }
}

/// Whether a line of its label is set to the left or to the right.
fn is_justified(graph: &Graph, node: NodeId) -> bool {
    let label = graph.node_label(node).bytes;
    replace_escapes(&label, |escape| b"lr".contains(&escape).then(Vec::new)) != *label
}

/// Whether nothing is rounded off or folded in that its text could touch.
fn has_corners(graph: &Graph, node: NodeId) -> bool {
    let shape = graph.node_attribute(node, "shape");
    ["box", "rect", "rectangle", "record", "none", "plaintext", "underline"].iter().any(|name| shape.is(name))
        && !graph.node_attribute(node, "style").has_style("rounded")
}

impl Body {
    fn room(&self, [narrow, low]: [bool; 2]) -> Room {
        let pick = |is_snug| if is_snug { self.snug } else { self.own };
        // The lower the text of a round shape, the narrower that shape.
        let is_flat = low || narrow && !matches!(self.outline, Outline::Box(_));
        Room {
            margin: Size { width: pick(narrow).margin.width, height: pick(is_flat).margin.height },
            least: Size { width: pick(narrow).least.width, height: pick(low).least.height },
        }
    }

    /// The attributes that differ from its own.
    fn values(&self, snug: [bool; 2]) -> Values {
        let (Room { margin, least }, own) = (self.room(snug), self.own);
        let values = [
            (margin != own.margin).then(|| ("margin", format!("{},{}", inches(margin.width), inches(margin.height)))),
            (least.width != own.least.width).then(|| ("width", inches(least.width))),
            (least.height != own.least.height).then(|| ("height", inches(least.height))),
        ];
        values.into_iter().flatten().map(|(key, value)| (key, value.into())).collect()
    }
}

impl StyleOption for Padding<'_> {
    fn starts(&self, style: Style) -> Vec<Style> {
        vec![Style { snug: [self.input.may_tighten(); 2], ..style }]
    }

    fn settings(&self, _: &Arrangement) -> Vec<Setting<'_>> {
        let steps = if self.input.may_tighten() { 2 } else { 1 };
        [0, 1].map(|side| Setting::new(steps, move |style, step| style.snug[side] = step > 0)).into()
    }

    /// Also for texts that have been broken. The model only says how a size changes; dot has measured the size.
    fn apply(&self, style: &Style, effect: &mut Effect) {
        let (own, geometry) = (&self.input.geometry, &mut effect.geometry);
        for body in &self.bodies {
            let before = body.outline.size(own.texts[body.node], body.own);
            let after = body.outline.size(geometry.texts[body.node], body.room(style.snug));
            let changed = |measured: f64, before: f64, after: f64| match body.outline {
                // An HTML table or a record is larger than its texts, and then no least size matters.
                Outline::Box(_) => (measured + after - before).max(after),
                _ => measured * after / before,
            };
            let size = &mut geometry.nodes[body.node];
            size.width = changed(size.width, before.width, after.width);
            size.height = changed(size.height, before.height, after.height);
        }
        if style.snug == [true; 2] {
            self.clusters.iter().for_each(|&cluster| geometry.margins[cluster] = CLUSTER_MARGIN);
        }
        effect.style_penalty += weights::SNUG_SIDE * style.snug.iter().filter(|&&is_snug| is_snug).count() as f64;
    }

    fn write(&self, Candidate { style, .. }: &Candidate, plan: &mut Plan) {
        KEYS.iter().zip(style.snug).for_each(|(key, is_snug)| plan.note.set(key, is_snug.then_some(true)));
        for body in &self.bodies {
            let values = body.values(style.snug);
            if !values.is_empty() {
                plan.restyling.nodes.entry(body.node).or_default().extend(values);
            }
        }
        for &cluster in self.clusters.iter().filter(|_| style.snug == [true; 2]) {
            let scope = self.input.translation.clusters.scopes[cluster];
            plan.restyling.clusters.entry(scope).or_default().push(("margin", CLUSTER_MARGIN.to_string().into()));
        }
    }

    fn recall(&self, previous: &Previous, style: &mut Style) {
        style.snug = KEYS.map(|key| previous.note.has(key) && self.input.may_tighten());
    }

    fn repairs(&self, Trial { candidate: Candidate { style, .. }, flaw, .. }: &Trial) -> Vec<Style> {
        let roomier = [[false, style.snug[1]], [false; 2]].map(|snug| Style { snug, ..style.clone() });
        let is_suspect = matches!(flaw, Some(Flaw::Cramped(_) | Flaw::Fault(_)));
        roomier.into_iter().filter(|roomier| is_suspect && roomier != style).collect()
    }
}
