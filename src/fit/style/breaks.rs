//! Line breaks in the labels of nodes, edges and clusters, under `--wrap`.

use super::lines::Text;
use super::outline::Outline;
use super::{Setting, StyleOption};
use crate::dot::{EdgeId, NodeId, Plan, ScopeId, Value, can_quote, replace_escapes};
use crate::fit::candidate::{Arrangement, Candidate, Style};
use crate::fit::estimate::Effect;
use crate::fit::input::{Input, Previous};
use crate::fit::score::weights;
use crate::graphviz::{Size, readable};
use crate::layering::{Layer, layer_count};
use crate::translate::{ClusterId, Geometry, LINE_HEIGHT, length};
use std::collections::{BTreeMap, HashMap};
use std::mem::discriminant;

pub struct Breaks<'a> {
    input: &'a Input<'a>,
    labels: Vec<Label>,
}

#[derive(Clone, Copy)]
enum Owner {
    Node(NodeId),
    Edge(EdgeId),
    Cluster(ClusterId),
}

struct Label {
    owner: Owner,
    /// One for each of `LIMITS`.
    forms: Vec<Form>,
}

#[derive(Clone)]
struct Form {
    /// `None` for the author's own.
    text: Option<Vec<u8>>,
    /// As a picture shows them, without spaces.
    lines: Vec<String>,
    size: Size,
    /// How much harder it is to read: one for each new line, and three if that splits a word.
    breaks: f64,
}

/// The widths that labels are broken to, in ems.
const LIMITS: [f64; 7] = [f64::INFINITY, 26.0, 19.0, 14.0, 10.5, 8.0, 6.0];
/// A label is broken only if that leaves at most this share of its width.
const WORTH_BREAKING: f64 = 0.85;
/// More layers than this share their settings.
const MOST_BANDS: Layer = 12;

impl<'a> Breaks<'a> {
    pub fn new(input: &'a Input<'a>) -> Option<Self> {
        let Input { graph, translation, .. } = input;
        let follows_text = |&node: &NodeId| !graph.is_record(node) && Outline::of(graph, node, [1, 1]).is_some();
        let owners = (graph.nodes().filter(follows_text).map(Owner::Node))
            .chain(graph.edges().map(Owner::Edge))
            .chain(translation.clusters.ids().skip(1).map(Owner::Cluster));
        let labels: Vec<_> = owners.filter_map(|owner| Label::new(input, owner)).collect();
        (!labels.is_empty()).then_some(Self { input, labels })
    }

    fn forms(&self, style: &Style) -> impl Iterator<Item = (Owner, &Form)> {
        self.labels.iter().zip(&style.breaks).map(|(label, &step)| (label.owner, &label.forms[usize::from(step)]))
    }
}

impl Label {
    /// `None` if it must not be broken, or gains nothing by that.
    fn new(input: &Input, owner: Owner) -> Option<Self> {
        let Input { graph, geometry, translation, .. } = input;
        let attribute = |key: &str| match owner {
            Owner::Node(node) if key == "label" => graph.node_label(node),
            Owner::Node(node) => graph.node_attribute(node, key),
            Owner::Edge(edge) => graph.edge_attribute(edge, key),
            Owner::Cluster(cluster) => graph.scope_attribute(translation.clusters.scopes[cluster], key),
        };
        let size = match owner {
            Owner::Node(node) => geometry.texts[node],
            Owner::Edge(edge) => geometry.edge_labels[edge]?,
            Owner::Cluster(cluster) => geometry.titles[cluster],
        };
        let em = length(&attribute("fontsize"), 14.0, 1.0);
        if size.width < LIMITS[LIMITS.len() - 1] * em / 2.0 || is_repeated(&attribute, owner) {
            return None;
        }
        let font = attribute("fontname").text().to_lowercase();
        let is_monospaced = ["mono", "courier", "consol"].iter().any(|name| font.contains(name));
        let text = Text::new(spelled_out(input, owner, &attribute("label"))?, is_monospaced);
        let whole = text.broken(f64::INFINITY);
        let mut forms = vec![Form { text: None, lines: shown_lines(&whole.source), size, breaks: 0.0 }];
        for limit in &LIMITS[1..] {
            // No label becomes much higher than half its width.
            let broken = text.broken(limit.max((2.0 * LINE_HEIGHT * text.length()).sqrt()));
            let (share, added) = (broken.width / whole.width, (broken.lines - whole.lines) as f64);
            let bytes = graph.encode(&broken.source).filter(|bytes| can_quote(bytes))?;
            forms.push(match share <= WORTH_BREAKING {
                true => Form {
                    text: Some(bytes),
                    lines: shown_lines(&broken.source),
                    size: Size { width: share * size.width, height: size.height + added * LINE_HEIGHT * em },
                    breaks: added + 2.0 * broken.split_words as f64,
                },
                false => forms[0].clone(),
            });
        }
        forms.iter().any(|form| form.text.is_some()).then_some(Self { owner, forms })
    }

    /// The first of its forms that the previous picture shows.
    fn step_in(&self, input: &Input, previous: &Previous) -> Option<usize> {
        let picture = previous.picture?;
        let figures: Vec<_> = match self.owner {
            Owner::Node(node) => picture.nodes.get(&previous.names[node]).into_iter().collect(),
            Owner::Edge(edge) => previous.edges_between(input.graph.ends(edge).into()).to_vec(),
            Owner::Cluster(_) => picture.clusters.iter().map(|(_, figure)| figure).collect(),
        };
        let shown: Vec<_> = figures.iter().flat_map(|figure| &figure.lines).map(|line| letters(line)).collect();
        let is_shown = |form: &Form| shown.windows(form.lines.len().max(1)).any(|lines| lines == form.lines);
        self.forms.iter().position(is_shown)
    }
}

fn shown_lines(label: &str) -> Vec<String> {
    let ends = replace_escapes(label.as_bytes(), |escape| b"nlr".contains(&escape).then(|| b"\n".into()));
    String::from_utf8_lossy(&ends)
        .lines()
        .map(|line| letters(&readable(line)))
        .filter(|line| !line.is_empty())
        .collect()
}

/// What is left of a line when dot has had its way with spaces and backslashes.
fn letters(line: &str) -> String {
    line.replace([' ', '\\'], "")
}

/// Whether a tooltip or a link is made from the label, and would change with it.
fn is_repeated<'a>(attribute: &impl Fn(&str) -> Value<'a>, owner: Owner) -> bool {
    let parts: &[&str] = if matches!(owner, Owner::Edge(_)) { &["", "edge", "label", "head", "tail"] } else { &[""] };
    let values = |keys: &[&str]| -> Vec<_> {
        parts.iter().flat_map(|part| keys.iter().map(move |key| attribute(&format!("{part}{key}")))).collect()
    };
    let is_linked = values(&["URL", "href"]).iter().any(|link| !link.is_empty());
    let others = [
        values(&["URL", "href", "tooltip", "target"]),
        ["xlabel", "headlabel", "taillabel", "id"].map(attribute).into(),
    ];
    is_linked && (attribute("tooltip").is_empty() || parts.len() > 1)
        || others.iter().flatten().any(|value| value.text().contains("\\L"))
}

/// The label with names in place of their escapes. `None` if it is HTML, or not certain to read the same.
fn spelled_out(Input { graph, translation, .. }: &Input, owner: Owner, label: &Value) -> Option<String> {
    let name = |escape: u8| match (escape, owner) {
        (b'N', Owner::Node(node)) => Some(graph.node_name(node)),
        (b'T', Owner::Edge(edge)) => Some(graph.node_name(graph.ends(edge).0)),
        (b'H', Owner::Edge(edge)) => Some(graph.node_name(graph.ends(edge).1)),
        (b'G', Owner::Cluster(cluster)) => graph.scope_name(translation.clusters.scopes[cluster]),
        (b'G', _) => graph.scope_name(ScopeId::ROOT),
        _ => None,
    };
    // A port would be part of an end's name.
    let has_port = |edge| ["tailport", "headport"].iter().any(|key| !graph.edge_attribute(edge, key).is_empty());
    let is_sure = !matches!(owner, Owner::Edge(edge) if has_port(edge));
    let bytes = replace_escapes(&label.bytes, |escape| graph.encode(&name(escape).filter(|_| is_sure)?));
    let has_names = replace_escapes(&bytes, |escape| b"NGTHEL".contains(&escape).then(Vec::new)) != bytes;
    let text = graph.decode(&bytes);
    (!label.html && !has_names && graph.encode(&text)? == bytes).then_some(text)
}

impl StyleOption for Breaks<'_> {
    /// A label that is new, or has other words, is broken until it is no wider than the widest of its kind.
    fn recall(&self, previous: &Previous, style: &mut Style) {
        let found: Vec<_> = self.labels.iter().map(|label| label.step_in(self.input, previous)).collect();
        let mut widest = HashMap::new();
        for (label, step) in self.labels.iter().zip(&found).filter_map(|(label, step)| Some((label, (*step)?))) {
            let width = widest.entry(discriminant(&label.owner)).or_insert(0.0);
            *width = label.forms[step].size.width.max(*width);
        }
        let step = |(label, found): (&Label, Option<usize>)| {
            let room = widest.get(&discriminant(&label.owner)).copied().unwrap_or(f64::INFINITY);
            let room = label.forms.iter().map(|form| form.size.width).fold(f64::INFINITY, f64::min).max(room);
            found.or_else(|| label.forms.iter().position(|form| form.size.width <= room)).unwrap_or(0) as u8
        };
        style.breaks = self.labels.iter().zip(found).map(step).collect();
    }

    fn starts(&self, style: Style) -> Vec<Style> {
        [0, 3, 5].map(|step| Style { breaks: vec![step; self.labels.len()], ..style.clone() }).into()
    }

    /// One for all labels, and then one for each layer's, since each layer needs only so many lines.
    fn settings(&self, arrangement: &Arrangement) -> Vec<Setting<'_>> {
        let Input { graph, translation, .. } = self.input;
        let layers = layer_count(&arrangement.layering);
        let band = |node: NodeId| arrangement.layering[translation.vertex_of[node]] * MOST_BANDS.min(layers) / layers;
        let mut groups = BTreeMap::<_, Vec<usize>>::new();
        for (index, label) in self.labels.iter().enumerate() {
            let group = match label.owner {
                Owner::Node(node) => (0, band(node)),
                Owner::Edge(edge) => (1, band(graph.ends(edge).0).min(band(graph.ends(edge).1))),
                Owner::Cluster(_) => (2, 0),
            };
            groups.entry(group).or_default().push(index);
        }
        let setting = |labels: Vec<usize>| {
            Setting::new(LIMITS.len(), move |style, step| {
                // The plain style has none.
                style.breaks.resize(self.labels.len(), 0);
                for &index in &labels {
                    // The first step with that text, so that equal pictures have equal looks.
                    let forms = &self.labels[index].forms;
                    style.breaks[index] = forms.iter().take_while(|form| form.text != forms[step].text).count() as u8;
                }
            })
        };
        [(0..self.labels.len()).collect()].into_iter().chain(groups.into_values()).map(setting).collect()
    }

    fn apply(&self, style: &Style, effect: &mut Effect) {
        let Geometry { texts, edge_labels, titles, .. } = &mut effect.geometry;
        let mut breaks = 0.0;
        for (owner, form) in self.forms(style) {
            match owner {
                Owner::Node(node) => texts[node] = form.size,
                Owner::Edge(edge) => edge_labels[edge] = Some(form.size),
                Owner::Cluster(cluster) => titles[cluster] = form.size,
            }
            breaks += form.breaks;
        }
        effect.style_penalty += weights::LINE_BREAK * breaks / texts.len().max(self.labels.len()) as f64;
    }

    fn write(&self, candidate: &Candidate, Plan { restyling, .. }: &mut Plan) {
        for (owner, text) in self.forms(&candidate.style).filter_map(|(owner, form)| Some((owner, form.text.clone()?)))
        {
            let values = match owner {
                Owner::Node(node) => restyling.nodes.entry(node).or_default(),
                Owner::Edge(edge) => restyling.edges.entry(edge).or_default(),
                Owner::Cluster(cluster) => {
                    restyling.clusters.entry(self.input.translation.clusters.scopes[cluster]).or_default()
                }
            };
            values.push(("label", text));
        }
    }
}
