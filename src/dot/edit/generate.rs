//! The statements that qlayer adds to a graph: layers, invisible helpers and graph attributes.

use super::enclosure::Enclosure;
use super::marks::{self, fingerprint};
use super::note::{self, Note};
use crate::dot::read::graph::{Graph, NodeId, Origin, ScopeId};
use crate::dot::read::lexer::is_bare;
use crate::dot::read::syntax::Kind;
use dot_writer::{Attributes, DotWriter, Scope};

/// An end of a tie.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Node(NodeId),
    /// A place in `Additions::helpers`.
    Helper(usize),
}

/// An invisible edge that keeps `lower` at least `span` layers below `upper`, or with a span of 0 to its right.
pub struct Tie {
    pub upper: End,
    pub lower: End,
    pub span: u32,
    pub weight: u32,
}

/// An invisible node.
pub struct Helper {
    /// `None` for an order node on a row of labels.
    pub layer: Option<u32>,
    /// Its width and its height in points.
    pub size: [f64; 2],
    /// `None` unless it is declared before all of the user's nodes, which puts its component leftmost.
    pub early: Option<Early>,
}

/// In the order of their declaration.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Early {
    Fence,
    Opener,
    /// It may be in the `group` of its node.
    Anchor {
        is_grouped: bool,
    },
}

impl Helper {
    fn is_grouped(&self) -> bool {
        self.early == Some(Early::Anchor { is_grouped: true })
    }
}

/// An invisible node whose `ordering` puts some nodes of the next layer, or of the one before, in a row.
/// Its edges constrain nothing, so dot counts no crossing with them, and they pull at no node.
pub struct OrderNode {
    /// A place in `Additions::helpers`.
    pub helper: usize,
    pub is_above: bool,
    pub row: Vec<NodeId>,
    /// With edge labels, dot has a row for them between each two layers, and an order node has to stand on that. No `rank`
    /// can put it there. But if it only has to be no higher than this node, dot moves it to the next empty row.
    pub peg: Option<NodeId>,
}

impl OrderNode {
    /// All that it has an edge with.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.peg.filter(|_| self.is_above).into_iter().chain(self.row.iter().copied())
    }
}

#[derive(Default)]
pub struct Additions {
    /// The number of each layer that has nodes, and those nodes.
    pub layers: Vec<(u32, Vec<NodeId>)>,
    pub helpers: Vec<Helper>,
    pub ties: Vec<Tie>,
    pub order_nodes: Vec<OrderNode>,
    /// The ties are to be on none of the graph's `layers`.
    pub on_no_layer: bool,
    /// Nodes that get a tie to themselves, which is on all of them.
    pub loops: Vec<NodeId>,
    pub attributes: Vec<(&'static str, String)>,
    pub note: Option<Note>,
}

/// Defaults that would give a tie a size, a direction or a warning.
const UNWANTED_ON_TIES: [&str; 13] = [
    "label",
    "xlabel",
    "headlabel",
    "taillabel",
    "constraint",
    "minlen",
    "headport",
    "tailport",
    "lhead",
    "ltail",
    "samehead",
    "sametail",
    "layer",
];
/// The same for an invisible node.
const UNWANTED_ON_HELPERS: [&str; 3] = ["xlabel", "image", "shapefile"];
/// dot numbers `layers` from 1.
const NO_LAYER: &str = "0";

/// Stands for a newline inside a name while lines are joined. No Latin-1 character is this one.
const NEWLINE_IN_NAME: char = '\u{2424}';

pub fn anchor_group(number: usize) -> String {
    format!("qlayer_anchor{}", number + 1)
}

impl Additions {
    /// The lines for the start of the graph's body, and those for its end.
    pub fn lines(&self, graph: &Graph, enclosure: Option<&Enclosure>) -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
        let writer = Writer { graph, additions: self, helper_prefix: self.unused_prefix(graph) };
        let mut early: Vec<_> =
            (0..self.helpers.len()).filter(|&helper| self.helpers[helper].early.is_some()).collect();
        early.sort_by_key(|&helper| self.helpers[helper].early);
        let look = |helper: usize| Some(&self.helpers[helper]).filter(|one| !one.is_grouped()).map(|one| one.size);
        let alike = early.chunk_by(|&a, &b| look(a).is_some() && look(a) == look(b));
        let opening = alike.map(|helpers| writer.line(|scope| writer.helpers(scope, helpers))).collect();
        let layers = self.layers.iter().map(|(number, nodes)| writer.line(|scope| writer.layer(scope, *number, nodes)));
        let unranked = (0..self.helpers.len()).filter(|&helper| self.helpers[helper].layer.is_none());
        let layers = layers.chain(unranked.map(|helper| writer.line(|scope| writer.helpers(scope, &[helper]))));
        let chains = self.ties.chunk_by(|a, b| a.lower == b.upper && (a.span, a.weight) == (b.span, b.weight));
        let ties = chains.map(|chain| writer.line(|scope| writer.ties(scope, chain, self.on_no_layer)));
        let loops = self.loops.iter().map(|&node| End::Node(node));
        let loops = loops.map(|node| Tie { upper: node, lower: node, span: 0, weight: 0 });
        let ties = ties.chain(loops.map(|tie| writer.line(|scope| writer.ties(scope, &[tie], false))));
        let ordered_rows =
            self.order_nodes.iter().flat_map(|order_node| order_node.nodes().map(move |node| (order_node, node)));
        let ties = ties.chain(
            ordered_rows.map(|(order_node, node)| writer.line(|scope| writer.order_tie(scope, order_node, node))),
        );
        // Last, so that no subgraph inherits them.
        let attributes = (!self.attributes.is_empty()).then(|| writer.attributes());
        let comment = self.note.as_ref().map(|note| writer.comment(note));
        let enclosure = enclosure.map(|enclosure| writer.enclosure(enclosure));
        (opening, enclosure.into_iter().chain(layers).chain(ties).chain(attributes).chain(comment).collect())
    }

    /// A prefix for new nodes that none of the user's names has.
    fn unused_prefix(&self, graph: &Graph) -> String {
        let mut prefix = String::from("qlayer_tie_");
        for name in graph.nodes().take_while(|_| !self.helpers.is_empty()).map(|node| graph.node_name(node)) {
            while name.starts_with(&prefix) {
                prefix.push('_');
            }
        }
        prefix
    }
}

struct Writer<'a> {
    graph: &'a Graph<'a>,
    additions: &'a Additions,
    helper_prefix: String,
}

impl Writer<'_> {
    fn layer(&self, scope: &mut Scope, number: u32, nodes: &[NodeId]) {
        let mut layer = scope.subgraph();
        layer.set("rank", "same", false).set(marks::RANK, &number.to_string(), false);
        if !self.graph.attribute("cluster").is_empty() {
            layer.set("cluster", "false", false);
        }
        // Most readers of dot's JSON would take it for the layer's own name.
        if !self.graph.attribute("name").is_empty() {
            layer.set("name", "", true);
        }
        nodes.iter().for_each(|&node| drop(layer.node_named(self.name(End::Node(node)))));
        for (place, helper) in self.additions.helpers.iter().enumerate() {
            match (helper.layer == Some(number), helper.early.is_some()) {
                (true, true) => drop(layer.node_named(self.name(End::Helper(place)))),
                (true, false) => self.helpers(&mut layer, &[place]),
                (false, _) => {}
            }
        }
    }

    /// One statement for helpers that are alike.
    fn helpers(&self, scope: &mut Scope, helpers: &[usize]) {
        let helper = helpers[0];
        let names: Vec<_> = helpers.iter().map(|&helper| self.name(End::Helper(helper))).collect();
        let [width, height] =
            self.additions.helpers[helper].size.map(|points| format!("{:.2}", points / 72.0).replace(".00", ""));
        let mut node = scope.node_named(names.join(", "));
        node.set("style", "invis", false).set("shape", "box", false).set("label", "", true);
        node.set("width", &width, false).set("height", &height, false).set(marks::TIE, "true", false);
        for key in UNWANTED_ON_HELPERS.into_iter().filter(|key| self.is_inherited(Kind::Node, key)) {
            node.set(key, "", true);
        }
        if self.additions.helpers[helper].is_grouped() {
            node.set("group", &anchor_group(helper), false);
        }
        if let Some(order_node) = self.additions.order_nodes.iter().find(|order_node| order_node.helper == helper) {
            node.set("ordering", if order_node.is_above { "out" } else { "in" }, false);
        }
    }

    fn is_inherited(&self, kind: Kind, key: &str) -> bool {
        !self.graph.default(Origin::end_of(ScopeId::ROOT), kind, key.as_bytes()).is_empty()
    }

    /// Each begins where the one before it ends, and is like it otherwise.
    fn ties(&self, scope: &mut Scope, chain: &[Tie], on_no_layer: bool) {
        let tie = &chain[0];
        let ends: Vec<_> = [tie.upper].into_iter().chain(chain.iter().map(|tie| tie.lower)).collect();
        // With a label anywhere, dot would give a flat edge two gaps.
        let minlen = (tie.span > 1 || tie.span == 0 && tie.weight > 0).then(|| ("minlen", tie.span.to_string()));
        self.invisible_edge(scope, &ends, tie.weight, on_no_layer, minlen.into_iter());
    }

    fn order_tie(&self, scope: &mut Scope, order_node: &OrderNode, node: NodeId) {
        let is_peg = order_node.peg == Some(node);
        let place = order_node.row.iter().position(|&one| one == node);
        let place = place.map(|place| ("comment", format!("{}{}", marks::PLACE, place + 1)));
        let (helper, node) = (End::Helper(order_node.helper), End::Node(node));
        let ends = if order_node.is_above && !is_peg { [helper, node] } else { [node, helper] };
        let (key, value) = if is_peg { ("minlen", "0") } else { ("constraint", "false") };
        let more = [(key, value.into())].into_iter().chain(place);
        self.invisible_edge(scope, &ends, 0, self.additions.on_no_layer, more);
    }

    fn invisible_edge(
        &self,
        scope: &mut Scope,
        ends: &[End],
        weight: u32,
        on_no_layer: bool,
        more: impl Iterator<Item = (&'static str, String)>,
    ) {
        let mut chain = scope.edge(self.name(ends[0]), self.name(ends[1]));
        for &end in &ends[2..] {
            chain.edge(self.name(end));
        }
        let mut edge = chain.attributes();
        edge.set("style", "invis", false).set("weight", &weight.to_string(), false);
        for key in UNWANTED_ON_TIES.into_iter().filter(|key| self.is_inherited(Kind::Edge, key)) {
            edge.set(key, "", true);
        }
        if on_no_layer {
            edge.set("layer", NO_LAYER, false);
        }
        for (key, value) in more {
            edge.set(key, &value, !is_bare(value.as_bytes()));
        }
        edge.set(marks::TIE, "true", false);
    }

    fn enclosure(&self, enclosure: &Enclosure) -> Vec<u8> {
        let body = self.line(|scope| {
            for (key, value) in enclosure.attributes() {
                scope.set(key, value, value.is_empty());
            }
            self.graph.nodes().for_each(|node| drop(scope.node_named(self.name(End::Node(node)))));
            // dot obeys no `ordering` across the border of a cluster.
            let order_nodes = self.additions.order_nodes.iter();
            order_nodes.for_each(|order_node| drop(scope.node_named(self.name(End::Helper(order_node.helper)))));
        });
        [format!("subgraph {} {{ ", enclosure.name).as_bytes(), &body, b" }"].concat()
    }

    fn attributes(&self) -> Vec<u8> {
        let added = &self.additions.attributes;
        let mut line = self.line(|scope| {
            for (key, value) in added {
                scope.set(key, value, !is_bare(value.as_bytes()));
            }
            let list: Vec<_> = added.iter().map(|(key, value)| format!("{key}={value}")).collect();
            scope.set(marks::ADDED, &list.join(" "), true);
        });
        for (key, was) in added.iter().map(|(key, _)| (key, self.graph.attribute(key))) {
            if !was.is_empty() {
                line.extend([format!(" {}{key}=", marks::WAS).as_bytes(), &was.spelled(), b";"].concat());
            }
        }
        line
    }

    fn comment(&self, note: &Note) -> Vec<u8> {
        let own = self.graph.attribute("comment");
        let mut line = [b"comment=", &note::appended(&own, note).spelled()[..], b";"].concat();
        if !own.is_empty() {
            line.extend(format!(" {}=\"{}\";", marks::COMMENT, fingerprint(&own.bytes)).bytes());
        }
        line
    }

    /// dot-writer takes strings and names are bytes, so each byte travels as one character.
    fn name(&self, anchor: End) -> String {
        let character = |&byte: &u8| if byte == b'\n' { NEWLINE_IN_NAME } else { char::from(byte) };
        match anchor {
            End::Node(node) => self.graph.spelling(node).iter().map(character).collect(),
            End::Helper(helper) => format!("{}{}", self.helper_prefix, helper + 1),
        }
    }

    /// dot-writer writes whole graphs over many lines; this keeps what is between the braces.
    fn line(&self, write: impl FnOnce(&mut Scope)) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut writer = DotWriter::from(&mut bytes);
        write(&mut if self.graph.syntax.directed { writer.digraph() } else { writer.graph() });
        let text = String::from_utf8_lossy(&bytes);
        let lines: Vec<&str> = text.split_terminator('\n').map(|line| line.trim_start_matches(' ')).collect();
        lines[1..lines.len() - 1]
            .join(" ")
            .chars()
            .map(|c| if c == NEWLINE_IN_NAME { b'\n' } else { c as u8 })
            .collect()
    }
}
