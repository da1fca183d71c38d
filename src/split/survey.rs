//! What splitting knows of the whole graph: the size and the words of each node, its neighbours, and its clusters.

use super::names::{self, Name};
use super::order;
use crate::dot::{self, EdgeId, Excerpt, Graph, NodeId, ScopeId, Value, replace_escapes};
use crate::error::{Error, ErrorKind, Result};
use crate::graphviz::{Node, Renderer, Size, readable};
use crate::settings::{PAGE_BREAK, Settings};
use crate::translate::{CUT, ClusterId, Clusters};
use index_vec::{IndexVec, index_vec};

pub struct Survey<'a> {
    pub graph: &'a Graph<'a>,
    pub clusters: Clusters,
    /// As dot draws each node, and what its text covers.
    pub sizes: IndexVec<NodeId, Size>,
    pub text_sizes: IndexVec<NodeId, Size>,
    /// The lines of each label that are not blank.
    pub lines: IndexVec<NodeId, Vec<String>>,
    /// The title of each node.
    pub names: IndexVec<NodeId, Name>,
    /// The first line of each cluster's label, and of the graph's. It may be empty.
    pub titles: IndexVec<ClusterId, String>,
    /// The median in the nodes, in points.
    pub font_size: f64,
    /// Each edge but a loop is here twice, once at each end.
    pub links: IndexVec<NodeId, Vec<Link>>,
    /// Each cluster's nodes, those of nested ones included, in reading order. The first has all.
    pub members: IndexVec<ClusterId, Vec<NodeId>>,
    /// Each node's place in the reading order.
    pub places: IndexVec<NodeId, usize>,
    pub is_flow: bool,
}

/// An edge as one of its ends sees it.
#[derive(Clone, Copy)]
pub struct Link {
    pub edge: EdgeId,
    pub other: NodeId,
    pub is_outgoing: bool,
    pub is_visible: bool,
    /// The author asks for a break here.
    pub is_break: bool,
    /// How much it hurts to cut it, where a usual edge has 1.
    pub weight: f64,
}

impl<'a> Survey<'a> {
    pub fn new(graph: &'a Graph<'a>, settings: &Settings) -> Result<Self> {
        let clusters = Clusters::new(graph);
        let (drawn, titles) = draw_labels(graph, &clusters, settings)?;
        let font_size = median(drawn.iter().flat_map(|label| &label.node.font_sizes).copied());
        let links = links(graph);
        let reading = order::by_cluster(&clusters, order::flow(&links, true));
        let mut places = index_vec![0; graph.node_count()];
        let mut members = index_vec![Vec::new(); clusters.scopes.len()];
        for (place, &node) in reading.iter().enumerate() {
            places[node] = place;
            clusters.around(node).chain([ClusterId::ROOT]).for_each(|cluster| members[cluster].push(node));
        }
        Ok(Self {
            graph,
            sizes: drawn.iter().map(|label| label.node.size).collect(),
            text_sizes: drawn.iter().map(|label| label.node.text).collect(),
            names: graph
                .nodes()
                .zip(&drawn)
                .map(|(node, label)| names::title(&label.lines, has_cells(graph, node)))
                .collect(),
            lines: drawn.into_iter().map(|label| label.lines).collect(),
            titles: titles.into_iter().map(|title| title.lines.into_iter().next().unwrap_or_default()).collect(),
            font_size,
            is_flow: order::is_flow(&links),
            clusters,
            links,
            members,
            places,
        })
    }

    /// All nodes, in reading order.
    pub fn nodes(&self) -> &[NodeId] {
        &self.members[ClusterId::ROOT]
    }

    /// Where a node is among some that are in reading order.
    pub fn find(&self, nodes: &[NodeId], node: NodeId) -> Option<usize> {
        nodes.binary_search_by_key(&self.places[node], |&other| self.places[other]).ok()
    }

    pub fn in_reading_order(&self, nodes: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        let mut nodes = Vec::from_iter(nodes);
        nodes.sort_by_key(|&node| self.places[node]);
        nodes
    }

    /// Whether fitting can do little about the node's size.
    pub fn is_rigid(&self, node: NodeId) -> bool {
        self.graph.node_label(node).html
            || self.graph.is_record(node)
            || self.lines[node].is_empty()
            || !self.graph.node_attribute(node, "fixedsize").is_empty()
    }

    /// Whether the author wants the cluster to share its pages with nothing else.
    pub fn is_break(&self, cluster: ClusterId) -> bool {
        let asks = |cluster: ClusterId| {
            self.graph.scope_attribute(self.clusters.scopes[cluster], PAGE_BREAK).boolean() == Some(true)
        };
        // A nested cluster inherits the attribute, but not the wish.
        let parent = self.clusters.parents[cluster];
        cluster != ClusterId::ROOT && asks(cluster) && (parent == ClusterId::ROOT || !asks(parent))
    }

    pub fn has_breaks(&self) -> bool {
        let parts_graph = |cluster: ClusterId| (1..self.nodes().len()).contains(&self.members[cluster].len());
        self.links.iter().flatten().any(|link| link.is_break)
            || self.clusters.ids().any(|cluster| self.is_break(cluster) && parts_graph(cluster))
    }
}

struct Label {
    node: Node,
    lines: Vec<String>,
}

/// The nodes, and the label of each cluster as a node. Without edges, and in batches, dot is quick on any graph.
fn draw_labels(graph: &Graph, clusters: &Clusters, settings: &Settings) -> Result<(Vec<Label>, Vec<Label>)> {
    const BATCH: usize = 500;
    const SIZING: [&str; 4] = ["charset", "imagepath", "fontpath", "rankdir"];
    let title = |(cluster, &scope): (ClusterId, &ScopeId)| {
        let label = graph.scope_attribute(scope, "label");
        let name = graph.encode(&graph.scope_name(scope).unwrap_or_default()).unwrap_or_default();
        let bytes = replace_escapes(&label.bytes, |escape| (escape == b'G').then(|| name.clone()));
        let label = Value { bytes: bytes.into(), html: label.html }.spelled();
        [format!("qlayer_title_{} [label=", cluster.index()).as_bytes(), &label, b"];\n"].concat()
    };
    let mut titles: Vec<u8> = clusters.scopes.iter_enumerated().flat_map(title).collect();
    let mut drawn = Vec::new();
    for batch in Vec::from_iter(graph.nodes()).chunks(BATCH) {
        let mut excerpt = Excerpt::new(graph, |key| SIZING.iter().any(|sizing| sizing.as_bytes() == key));
        excerpt.add_statements(&std::mem::take(&mut titles));
        excerpt.add_nodes(&batch.iter().copied().collect());
        let text = excerpt.finish(b"");
        let file = dot::parse(&text)?;
        let labels = dot::resolve(&text, &file)?;
        let renderer = Renderer::new(&labels[0], settings.dot.clone(), settings.dot_timeout, None).with_pictures(true);
        let drawing = renderer.draw(&text).map_err(|failure| cannot_measure(&failure.to_string()))?;
        // The words come from the SVG, since the JSON of some versions garbles backslashes.
        let figures = drawing.picture.unwrap_or_default().nodes;
        for (id, node) in labels[0].nodes().zip(drawing.nodes) {
            let lines = figures
                .get(&readable(&labels[0].node_name(id)))
                .iter()
                .flat_map(|it| it.lines.clone())
                .filter(|line| !line.is_empty())
                .collect();
            drawn.push(Label { node, lines });
        }
    }
    match drawn.len() == clusters.scopes.len() + graph.node_count() {
        true => Ok((drawn.split_off(clusters.scopes.len()), drawn)),
        false => Err(cannot_measure("its drawing has other nodes than the graph")),
    }
}

fn has_cells(graph: &Graph, node: NodeId) -> bool {
    let label = graph.node_label(node);
    match label.html {
        true => label.text().to_ascii_lowercase().matches("<td").count() > 1,
        false => graph.is_record(node) && label.bytes.contains(&b'|'),
    }
}

fn cannot_measure(cause: &str) -> Error {
    Error::new(ErrorKind::Io, format!("--split needs dot to measure the nodes: {cause}"))
}

fn links(graph: &Graph) -> IndexVec<NodeId, Vec<Link>> {
    // A reference to such a node has nothing to name.
    let is_junction = |node| {
        graph.node_attribute(node, "style").hides_lines()
            || graph.node_attribute(node, "shape").is("point")
            || graph.node_label(node).is_empty()
    };
    let junctions: IndexVec<NodeId, bool> = graph.nodes().map(is_junction).collect();
    let mut links = index_vec![Vec::new(); graph.node_count()];
    for edge in graph.edges() {
        let (tail, head) = graph.ends(edge);
        let is_visible = !graph.is_invisible(edge);
        let is_break = graph.edge_attribute(edge, PAGE_BREAK).boolean() == Some(true);
        let is_held = graph.edge_attribute(edge, CUT).boolean() == Some(false);
        let weight = match (is_break, is_visible, is_held || junctions[tail] || junctions[head]) {
            (true, ..) => 0.01,
            (_, false, _) => 0.3,
            (_, true, true) => 10.0,
            (_, true, false) => 1.0,
        };
        if tail != head {
            links[tail].push(Link { edge, other: head, is_outgoing: true, is_visible, is_break, weight });
            links[head].push(Link { edge, other: tail, is_outgoing: false, is_visible, is_break, weight });
        }
    }
    links
}

fn median(sizes: impl Iterator<Item = f64>) -> f64 {
    let mut sizes = Vec::from_iter(sizes);
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).map_or(14.0, |size| size.clamp(1.0, 1000.0))
}
