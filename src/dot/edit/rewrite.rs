//! Writes a layering into a graph: the least edits that make dot draw it.

use super::enclosure::Enclosure;
use super::flip::{get, set};
use super::generate::{Additions, anchor_group};
use super::hover;
use super::marks;
use super::note::Note;
use super::restyle::{Restyling, marked, replacement};
use super::splice::{Edit, splice};
use super::statement::{self, Change, Changes};
use super::turnable::turned;
use crate::dot::read::graph::{Attributes, EdgeId, Graph, NodeId, NodeLayers, ScopeId};
use crate::dot::read::syntax::Kind;
use crate::text::line_end;
use index_vec::IndexVec;
use std::collections::{BTreeMap, HashSet};

/// What to write into a graph.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub layers: NodeLayers,
    /// Subgraphs whose `rank` is to be switched off.
    pub overruled_sets: Vec<ScopeId>,
    /// Draw upward edges dashed.
    pub mark_reversed: bool,
    /// Free upward edges with `constraint=false` instead of writing them the other way round.
    pub keep_ends: bool,
    pub compress: Option<Compress>,
    /// Put an invisible cluster around everything, if the graph allows it.
    pub enclose: bool,
    /// For the whole graph. The values have no spaces.
    pub attributes: Vec<(&'static str, String)>,
    pub restyling: Restyling,
    /// Keep the edges of each node in the order written, with `ordering=out`.
    pub order_branches: bool,
    /// Pairs on one layer, to be drawn in this order. Neither may be a record.
    pub beside: Vec<[NodeId; 2]>,
    /// Pairs on different layers, the first to be drawn straight above the second.
    pub above: Vec<[NodeId; 2]>,
    /// Edges that lose their weight if they are turned, so that they do not pull their ends aside.
    pub slack: HashSet<EdgeId>,
    /// Nodes below the first layer whose branches are to be drawn in this order, before all else.
    pub column_anchors: Vec<NodeId>,
    /// Nodes whose components dot is to place first, in this order.
    pub openers: Vec<NodeId>,
    /// Each anchor is in the `group` that `group_anchors` gave its node.
    pub has_grouped_anchors: bool,
    /// Nodes of one layer, outside all clusters, that an order node keeps in this order. They may be records.
    pub ordered_rows: Vec<Vec<NodeId>>,
    pub gutters: Vec<Gutter>,
    /// Nodes to tie to an invisible node on a lower layer.
    pub plumb_lines: Vec<(NodeId, u32)>,
    /// Where each node is expected across its layer, so that ties can be short. It may be empty.
    pub places: IndexVec<NodeId, f32>,
    /// The pairs to prefer for holding two layers apart.
    pub known_ties: HashSet<[NodeId; 2]>,
    /// The name of the page that the graph is fitted to.
    pub page: Option<String>,
    /// Written into the graph's `comment` if there is a page. `rewrite` adds what the rest of the plan tells.
    pub note: Note,
}

impl Plan {
    /// Puts each node of `column_anchors` into one `group` with its anchor.
    pub fn group_anchors(&mut self) {
        self.has_grouped_anchors = true;
        for (number, &node) in self.column_anchors.iter().enumerate() {
            self.restyling.nodes.entry(node).or_default().push(("group", anchor_group(number).into()));
        }
    }
}

/// An invisible node on the first layer that holds two columns apart.
#[derive(Clone, Copy, Debug)]
pub struct Gutter {
    /// The lower end of the edge that leads from the one to the other. The node is tied to it, and so lies beside that.
    pub foot: NodeId,
    /// In points.
    pub width: f64,
    /// The layers run sideways.
    pub is_sideways: bool,
}

/// Asks for `ratio=compress`.
#[derive(Clone, Copy, Debug)]
pub struct Compress {
    /// The `size` to add, in inches, unless the graph has its own.
    pub size: Option<(f64, f64)>,
    /// Keeps edges and labels inside the size with fences this many points wide.
    pub fence: Option<f64>,
}

/// The graph's text, from its first keyword to its closing brace, with the plan written in.
/// `None` if that text would be too large.
pub fn rewrite(graph: &Graph, plan: &Plan) -> Option<Vec<u8>> {
    let (source, span) = (graph.source, graph.syntax.block.span);
    let line_end = line_end(source);
    let mut changes = upward_edges(graph, plan);
    let mut layers = BTreeMap::<u32, Vec<NodeId>>::new();
    graph.nodes().for_each(|node| layers.entry(plan.layers[node]).or_default().push(node));
    let mut additions = Additions { layers: layers.into_iter().collect(), ..Additions::default() };
    additions.tie_nodes(graph, plan, &changes);
    restyle_edges(graph, plan, &mut changes);
    let enclosure = plan.enclose.then(|| Enclosure::new(graph)).flatten();
    let has_clusters = enclosure.is_some() || graph.draws_clusters() && graph.has_clusters();
    let mut cancelled = plan.overruled_sets.clone();
    // Without `newrank`, a layer at the root takes its nodes out of their clusters.
    if has_clusters && !graph.uses_newrank() {
        additions.attributes.push(("newrank", "true".into()));
        // dot's default ranker ignores `rank` on a cluster or on the root; `newrank` would obey it.
        let scopes = graph.subgraphs().filter(|&scope| graph.is_cluster(scope)).chain([ScopeId::ROOT]);
        cancelled.extend(scopes.filter(|&scope| !graph.scope_attribute(scope, "rank").is_empty()));
    }
    if has_clusters {
        // dot crashes if it packs clusters under `newrank`. The layers place the components instead.
        let packing = [("pack", "false"), ("packmode", "")].into_iter();
        let given = packing.filter(|(key, _)| graph.packs() && !graph.attribute(key).is_empty());
        additions.attributes.extend(given.map(|(key, off)| (key, off.into())));
    } else if graph.packs() {
        additions.join_components(graph);
    }
    if let Some(Compress { size, fence }) = plan.compress {
        additions.attributes.extend(graph.attribute("ratio").is_empty().then(|| ("ratio", "compress".into())));
        additions.attributes.extend(size.map(|(width, height)| ("size", format!("{width:.2},{height:.2}"))));
        fence.into_iter().for_each(|width| additions.fence(width));
    }
    additions.keep_layers(graph);
    additions.attributes.extend(plan.attributes.iter().cloned());
    additions.attributes.extend(plan.order_branches.then(|| ("ordering", "out".into())));
    additions.note = note(plan, &additions.attributes);
    let mut restyled = plan.restyling.written(graph);
    for (key, value) in &plan.attributes {
        let own = graph.setting(ScopeId::ROOT, Kind::Graph, key.as_bytes(), u32::MAX);
        if let Some(own) = own.filter(|own| !own.value.bytes(source).is_empty()) {
            restyled.replacements.push(replacement(graph, own, key, value.as_bytes(), " "));
            additions.attributes.retain(|(added, _)| added != key);
        }
    }
    let replaced: HashSet<_> = restyled.replacements.iter().map(|edit| edit.range.clone()).collect();

    let ends = cancelled.into_iter().filter_map(|scope| graph.scopes[scope].blocks.last());
    let cancellations = ends.map(|block| Edit::insert(block.span.end() - 1, b" rank=\"\" ".to_vec()));
    let inner = cancellations.chain(enclosure.iter().flat_map(Enclosure::restatements));
    let inner = inner.chain(restyled.insertions).chain(restyled.replacements);
    let mut edits = statement::edits(graph, &changes, inner.collect())?;
    let (mut opening, mut closing) = additions.lines(graph, enclosure.as_ref());
    opening.extend(restyled.opening);
    closing.splice(0..0, restyled.closing);
    closing.extend(restyled.marks);
    let indented =
        |lines: Vec<Vec<u8>>| lines.into_iter().flat_map(|line| [line_end.as_bytes(), b"  ", &line].concat());
    if !opening.is_empty() {
        // On the line of the brace, so that dot's messages keep their line numbers.
        let line = opening.into_iter().flat_map(|statement| [b" ", &statement[..]].concat()).chain(*b" ");
        edits.push(Edit::insert(graph.syntax.block.body, line.collect()));
    }
    // The first line needs no line end before it if the closing brace starts a line.
    let at_line_start = matches!(source[span.end() - 2], b'\n' | b'\r');
    let block =
        indented(closing).skip(if at_line_start { line_end.len() } else { 0 }).chain(indented(vec![Vec::new()]));
    // Insertions at one place keep their order: a bracket comes after the opening lines, and before the closing ones.
    edits.extend(enclosure.iter().flat_map(Enclosure::brackets));
    edits.push(Edit::insert(span.end() - 1, block.collect()));
    let undoable = |edit: Edit| match replaced.contains(&edit.range) {
        true => edit,
        false => marks::with_undo_comment(source, edit, line_end),
    };
    Some(splice(source, span.range(), edits.into_iter().map(undoable).collect()))
}

/// Only for a graph that is fitted to a page.
fn note(plan: &Plan, attributes: &[(&str, String)]) -> Option<Note> {
    let mut note = plan.note.clone();
    note.set(Note::PAGE, Some(plan.page.as_ref()?));
    note.set(Note::GUTTER, plan.gutters.first().map(|gutter| gutter.width));
    note.set(Note::FENCE, plan.compress.and_then(|compress| compress.fence));
    attributes.iter().for_each(|(key, value)| note.set(key, Some(value)));
    Some(note)
}

fn upward_edges<'a>(graph: &Graph<'a>, plan: &Plan) -> Changes<'a> {
    let is_upward = |&edge: &EdgeId| plan.layers[graph.ends(edge).1] < plan.layers[graph.ends(edge).0];
    // dot draws an edge along a layer from its tail on, so one that opposes the order there is turned too.
    let opposed: HashSet<_> = plan.beside.iter().map(|&[first, second]| (second, first)).collect();
    let is_against = |edge: &EdgeId| is_upward(edge) || opposed.contains(&graph.ends(*edge));
    let to_turn = graph.edges().filter(is_against).filter(|&edge| graph.constrains(edge) && !plan.keep_ends);
    let mut turned = turned(graph, to_turn);
    let mut changes = Changes::new();
    for edge in graph.edges().filter(is_against) {
        let dashed = plan.mark_reversed && is_upward(&edge) && !graph.edge_attribute(edge, "style").hides_lines();
        if !dashed && !graph.constrains(edge) {
            continue;
        }
        let flip = turned.contains_key(&edge);
        let mut attributes = turned.remove(&edge).unwrap_or_else(|| graph.edge_attributes(edge));
        if flip {
            set(&mut attributes, marks::REVERSED, "true");
            if plan.slack.contains(&edge) {
                slacken(&mut attributes);
            }
        } else if graph.constrains(edge) {
            set(&mut attributes, "constraint", "false");
            set(&mut attributes, marks::LOOSE, "true");
        }
        if dashed {
            dash(&mut attributes);
        }
        changes.insert(edge, Change::Restate { flip, attributes });
    }
    changes
}

fn restyle_edges<'a>(graph: &Graph<'a>, plan: &Plan, changes: &mut Changes<'a>) {
    let mut edges = plan.restyling.edges.clone();
    for (&edge, change) in &*changes {
        if matches!(change, Change::Restate { flip: true, attributes } if hover::shows_name(attributes)) {
            edges.entry(edge).or_default().push(("tooltip", hover::name(graph, graph.ends(edge))));
        }
    }
    for (edge, values) in edges {
        let as_written = || Change::Restate { flip: false, attributes: graph.edge_attributes(edge) };
        if let Change::Restate { attributes, .. } = changes.entry(edge).or_insert_with(as_written) {
            let new = marked(&values, marks::SET, |key| get(attributes, key));
            attributes.extend(new);
        }
    }
}

fn slacken(attributes: &mut Attributes) {
    let weight = get(attributes, "weight");
    if !weight.html {
        set(attributes, marks::WEIGHT, [marks::OLD_VALUE, &weight.bytes].concat());
        set(attributes, "weight", "0");
    }
}

fn dash(attributes: &mut Attributes) {
    let style = get(attributes, "style").bytes;
    set(attributes, "style", dashed(&style));
    set(attributes, marks::STYLE, [marks::OLD_VALUE, &style].concat());
}

pub fn dashed(style: &[u8]) -> Vec<u8> {
    const REPLACED: [&[u8]; 5] = [b"", b"solid", b"dotted", b"dashed", b"tapered"];
    let others = style.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).filter(|part| !REPLACED.contains(part));
    others.chain([b"dashed".as_slice()]).collect::<Vec<_>>().join(&b',')
}
