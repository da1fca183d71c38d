//! The room that nodes, labels and clusters take, in points.

use super::clusters::{ClusterId, Clusters};
use super::constraints::Translation;
use super::estimate::{self, length};
use crate::dot::{EdgeId, Graph, NodeId, ScopeId, Value};
use crate::graphviz::{Axis, Drawing, Renderer, Size};
use crate::layering::{Instance, Vertex};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;

/// dot's least room for a self-loop.
const LOOP_WIDTH: f64 = 18.0;
/// An edge passing through a layer is this much wider than `nodesep`.
const DUMMY_WIDTH: f64 = 2.0;

/// Sizes are as they lie on the page.
#[derive(Clone)]
pub struct Geometry {
    /// Layers run sideways.
    pub horizontal: bool,
    pub nodesep: f64,
    pub ranksep: f64,
    pub nodes: IndexVec<NodeId, Size>,
    /// What the text in each node covers.
    pub texts: IndexVec<NodeId, Size>,
    pub edge_labels: IndexVec<EdgeId, Option<Size>>,
    /// The first is the label of the whole graph.
    pub titles: IndexVec<ClusterId, Size>,
    pub margins: IndexVec<ClusterId, f64>,
}

/// dot does not report the size of a label, so each is drawn as a bare node in a graph of its own.
struct LabelProbe<'a> {
    /// Label, font name and font size.
    texts: IndexSet<[Value<'a>; 3]>,
    edges: IndexVec<EdgeId, Option<usize>>,
    titles: IndexVec<ClusterId, Option<usize>>,
    /// The graph's values of `SIZING`.
    sizing: [Value<'a>; SIZING.len()],
}

/// The attributes of a graph that a label's size depends on.
const SIZING: [&str; 5] = ["charset", "imagepath", "fontpath", "dpi", "resolution"];

impl<'a> LabelProbe<'a> {
    fn new(graph: &Graph<'a>, clusters: &Clusters) -> Self {
        let mut texts = IndexSet::new();
        let mut add = |attribute: &dyn Fn(&str) -> Value<'a>| {
            let label = attribute("label");
            (!label.is_empty()).then(|| texts.insert_full([label, attribute("fontname"), attribute("fontsize")]).0)
        };
        let edges = graph.edges().map(|edge| add(&|key| graph.edge_attribute(edge, key))).collect();
        let titles = clusters.scopes.iter().map(|&scope| add(&|key| graph.scope_attribute(scope, key))).collect();
        Self { texts, edges, titles, sizing: SIZING.map(|key| graph.attribute(key)) }
    }

    /// `None` if there are no labels.
    fn source(&self) -> Option<Vec<u8>> {
        let pair = |key: &str, value: &Value| {
            if value.is_empty() { Vec::new() } else { [key.as_bytes(), b"=", &value.spelled(), b" "].concat() }
        };
        let mut source = [
            b"digraph { ".as_slice(),
            &SIZING.iter().zip(&self.sizing).flat_map(|(key, value)| pair(key, value)).collect::<Vec<_>>(),
            b"node [shape=plaintext margin=0 width=0 height=0]\n",
        ]
        .concat();
        for (index, [label, fontname, fontsize]) in self.texts.iter().enumerate() {
            source.extend(
                [
                    format!("n{index} [").into_bytes(),
                    pair("label", label),
                    pair("fontname", fontname),
                    pair("fontsize", fontsize),
                    b"]\n".into(),
                ]
                .concat(),
            );
        }
        source.extend(b"}\n");
        (!self.texts.is_empty()).then_some(source)
    }

    fn sizes(&self, drawn: Option<&Drawing>) -> Vec<Size> {
        match drawn.filter(|drawn| drawn.nodes.len() == self.texts.len()) {
            Some(drawn) => drawn.nodes.iter().map(|node| node.size).collect(),
            None => self.texts.iter().map(|[label, _, fontsize]| estimate::label(label, fontsize)).collect(),
        }
    }
}

impl Geometry {
    /// Sizes come from dot's drawings of the graph and of its labels, or else from the text.
    pub fn measure(graph: &Graph, translation: &Translation, renderer: &Renderer) -> Self {
        let probe = LabelProbe::new(graph, &translation.clusters);
        let probed = probe.source().and_then(|source| renderer.draw_after_plain(&source));
        Self::read(graph, translation, renderer.plain(), &probe, probed.as_ref())
    }

    /// With no further run of dot: the labels of edges and clusters are estimated.
    pub fn of_drawing(graph: &Graph, translation: &Translation, plain: &Drawing) -> Self {
        Self::read(graph, translation, Some(plain), &LabelProbe::new(graph, &translation.clusters), None)
    }

    fn read(
        graph: &Graph,
        translation: &Translation,
        plain: Option<&Drawing>,
        probe: &LabelProbe,
        probed: Option<&Drawing>,
    ) -> Self {
        let horizontal = Axis::from_rankdir(&graph.attribute("rankdir").text()).is_horizontal();
        let bounded = |size: Size| Size { width: size.width.clamp(0.0, 1e5), height: size.height.clamp(0.0, 1e5) };
        let drawn = |node: NodeId| plain.map(|plain| &plain.nodes[node.index()]);
        let size = |node| drawn(node).map_or_else(|| estimate::node(graph, node, horizontal), |drawn| drawn.size);
        let text = |node| drawn(node).map_or_else(|| estimate::text(graph, node, horizontal), |drawn| drawn.text);
        let labels = probe.sizes(probed);
        let label = |&index: &Option<usize>| index.map(|index| bounded(labels[index]));
        let margin = |&scope| match scope {
            ScopeId::ROOT => 0.0,
            _ => length(&graph.scope_attribute(scope, "margin"), 8.0, 0.0).floor(),
        };
        Self {
            horizontal,
            nodesep: 72.0 * length(&graph.attribute("nodesep"), 0.25, 0.02).min(100.0),
            ranksep: 72.0 * length(&graph.attribute("ranksep"), 0.5, 0.02).min(100.0),
            nodes: graph.nodes().map(size).map(bounded).collect(),
            texts: graph.nodes().map(text).map(bounded).collect(),
            edge_labels: probe.edges.iter().map(label).collect(),
            titles: probe.titles.iter().map(|index| label(index).unwrap_or_default()).collect(),
            margins: translation.clusters.scopes.iter().map(margin).collect(),
        }
    }

    /// As it would lie if layers ran downward: its width is then measured along a layer.
    pub fn upright(&self, size: Size) -> Size {
        size.turned_if(self.horizontal)
    }

    /// Upright, each with its self-loops and the labels of its edges that stay on its layer.
    pub fn nodes_with_loops(&self, graph: &Graph, translation: &Translation) -> IndexVec<NodeId, Size> {
        let mut nodes: IndexVec<NodeId, Size> = self.nodes.iter().map(|&size| self.upright(size)).collect();
        for edge in graph.edges() {
            let (tail, head) = graph.ends(edge);
            if translation.vertex_of[tail] == translation.vertex_of[head] {
                let label = self.edge_labels[edge].map_or(0.0, |label| self.upright(label).width);
                nodes[tail].width += label + if tail == head { LOOP_WIDTH } else { 0.0 };
            }
        }
        nodes
    }

    /// Outside clusters, and with the gap beside it. Inside one it is `nodesep` less.
    pub fn dummy_width(&self) -> f64 {
        DUMMY_WIDTH + 2.0 * self.nodesep
    }

    /// The paper's instance with real widths and heights, each with the gap that follows it.
    pub fn sized(&self, graph: &Graph, translation: &Translation) -> Instance {
        let mut instance = translation.instance.clone();
        instance.gap = self.ranksep.round() as i64;
        instance.vertices = index_vec![Vertex { width: 0, height: 0 }; instance.vertices.len()];
        for (&vertex, size) in translation.vertex_of.iter().zip(self.nodes_with_loops(graph, translation)) {
            let vertex = &mut instance.vertices[vertex];
            vertex.width += (size.width + self.nodesep).round() as i64;
            vertex.height = vertex.height.max(size.height.round() as i64 + instance.gap);
        }
        // Equal nodes make every layer equally high, unless `minlen` leaves one without any.
        let first = instance.vertices.first().map_or(0, |vertex| vertex.height);
        if instance.vertices.iter().all(|vertex| vertex.height == first)
            && instance.arcs.iter().all(|arc| arc.minlen <= 1)
        {
            instance.gap = first;
        }
        instance.arcs.iter_mut().for_each(|arc| arc.thickness *= self.dummy_width().round() as i64);
        instance
    }
}
