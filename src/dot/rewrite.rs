//! Writes a layering into a graph: the least edits that make dot draw it.

use super::flip::{flipped, get, set};
use super::generate::{self, Tie};
use super::graph::{Attributes, EdgeId, Graph, NodeId, ScopeId};
use super::splice::{Edit, splice};
use super::statement::{self, Change, Changes};
use super::{encoding, marks};
use petgraph::unionfind::UnionFind;
use std::collections::{BTreeMap, HashSet};

/// What to write into a graph.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The layer of each node, from 1.
    pub layers: Vec<u32>,
    /// Draw upward edges dashed.
    pub mark_reversed: bool,
    /// Ask for `ratio=compress` with this `size`, in inches.
    pub compress: Option<(f64, f64)>,
}

/// The graph's text, from its first keyword to its closing brace, with the plan written in.
/// `None` if that text would be too large.
pub fn rewrite(graph: &Graph, plan: &Plan) -> Option<Vec<u8>> {
    let (source, span) = (graph.source, graph.syntax.block.span);
    let line_end = encoding::line_end(&source[span.range()]);
    let changes = upward_edges(graph, plan);
    let mut layers = BTreeMap::<u32, Vec<NodeId>>::new();
    graph.nodes().for_each(|node| layers.entry(plan.layers[node]).or_default().push(node));
    let layers: Vec<_> = layers.into_iter().collect();

    let newrank = graph.needs_newrank();
    let mut added = Vec::new();
    if newrank {
        added.push(("newrank", "true".to_owned()));
    }
    if let Some((width, height)) = plan.compress {
        added.extend([("ratio", "compress".to_owned()), ("size", format!("{width:.2},{height:.2}"))]);
    }
    let ignored_ranks = if newrank { cancel_ignored_ranks(graph) } else { Vec::new() };
    let mut edits = statement::edits(graph, &changes, ignored_ranks)?;
    let mut block = if matches!(source[span.end() - 2], b'\n' | b'\r') { Vec::new() } else { line_end.into() };
    block.extend(generate::statements(graph, &added, &layers, &ties(graph, plan, &layers, &changes), line_end));
    block.extend(b"  ");
    edits.push(Edit::insert(span.end() - 1, block));
    let edits = edits.into_iter().map(|edit| marks::with_undo_comment(source, edit, line_end)).collect();
    Some(splice(source, span.range(), edits))
}

impl Graph<'_> {
    /// Whether dot draws this graph's clusters as boxes.
    pub fn draws_clusters(&self) -> bool {
        let mode = self.attribute("clusterrank");
        !mode.is("none") && !mode.is("global")
    }

    pub fn uses_newrank(&self) -> bool {
        self.attribute("newrank").boolean() == Some(true)
    }

    /// Without `newrank`, a layer at the root takes its nodes out of their clusters.
    fn needs_newrank(&self) -> bool {
        !self.uses_newrank() && self.draws_clusters() && self.subgraphs().any(|scope| self.is_cluster(scope))
    }

    /// Whether the edge takes part in ranking.
    pub fn constrains(&self, edge: EdgeId) -> bool {
        self.edge_attribute(edge, "constraint").boolean() != Some(false)
    }

    pub fn minlen(&self, edge: EdgeId) -> i64 {
        self.edge_attribute(edge, "minlen").integer().unwrap_or(1).max(0)
    }

    pub(super) fn key(&self, edge: EdgeId) -> Option<Vec<u8>> {
        self.mentions_of(edge)
            .find_map(|mention| self.find(&mention.compound.attributes, "key"))
            .map(|key| key.bytes.into())
    }
}

/// dot's default ranker ignores `rank` on a cluster or on the root; `newrank` would obey it.
fn cancel_ignored_ranks(graph: &Graph) -> Vec<Edit> {
    let scopes = graph.subgraphs().filter(|&scope| graph.is_cluster(scope)).chain([ScopeId::ROOT]);
    let ranked = scopes.filter(|&scope| !graph.scope_attribute(scope, "rank").is_empty());
    let ends = ranked.filter_map(|scope| graph.scopes[scope].blocks.last());
    ends.map(|block| Edit::insert(block.span.end() - 1, b" rank=\"\" ".to_vec())).collect()
}

fn upward_edges<'a>(graph: &Graph<'a>, plan: &Plan) -> Changes<'a> {
    let flips = Flips::new(graph);
    let mut changes = Changes::new();
    for edge in graph.edges() {
        let (tail, head) = graph.ends(edge);
        let dashed = plan.mark_reversed && !graph.is_invisible(edge);
        if plan.layers[head] >= plan.layers[tail] || !(dashed || graph.constrains(edge)) {
            continue;
        }
        let mut attributes = graph.edge_attributes(edge);
        let mut flip = false;
        if graph.constrains(edge) {
            if let Some(other) = flipped(&attributes, graph.syntax.directed).filter(|_| flips.is_safe(graph, edge)) {
                (flip, attributes) = (true, other);
                set(&mut attributes, marks::REVERSED, "true");
            } else {
                set(&mut attributes, "constraint", "false");
                set(&mut attributes, marks::LOOSE, "true");
            }
        }
        if dashed {
            dash(&mut attributes);
        }
        changes.insert(edge, Change::Restate { flip, attributes });
    }
    changes
}

fn dash(attributes: &mut Attributes) {
    let style = get(attributes, "style").text().into_owned();
    let others =
        style.split(',').map(str::trim).filter(|part| !["", "solid", "dotted", "dashed", "tapered"].contains(part));
    set(attributes, "style", others.chain(["dashed"]).collect::<Vec<_>>().join(","));
    set(attributes, marks::STYLE, if style.is_empty() { marks::NO_STYLE } else { &style });
}

/// Knows which edges would merge with another, or lose an arrowhead, if they were turned round.
struct Flips {
    never: bool,
    taken: HashSet<(NodeId, NodeId, Option<Vec<u8>>)>,
}

impl Flips {
    fn new(graph: &Graph) -> Self {
        let strict = graph.syntax.strict;
        let named =
            graph.edges().map(|edge| (graph.ends(edge), graph.key(edge))).filter(|(_, key)| strict || key.is_some());
        let taken: HashSet<_> = named.map(|((tail, head), key)| (tail, head, key)).collect();
        // In a strict graph a key decides which statements are dropped, and that depends on direction.
        let keyed =
            |statement: &super::graph::EdgeStatement| graph.find(&statement.compound.attributes, "key").is_some();
        let never = concentrates(graph) || strict && graph.edge_statements.iter().any(keyed);
        Self { never, taken }
    }

    fn is_safe(&self, graph: &Graph, edge: EdgeId) -> bool {
        let (tail, head) = graph.ends(edge);
        !self.never && !self.taken.contains(&(head, tail, graph.key(edge)))
    }
}

/// `concentrate` merges edges that are written in the same direction.
fn concentrates(graph: &Graph) -> bool {
    graph.attribute("concentrate").boolean() == Some(true)
}

/// A tie for each two neighbouring layers that no edge holds apart already.
fn ties(graph: &Graph, plan: &Plan, layers: &[(u32, Vec<NodeId>)], changes: &Changes) -> Vec<Tie> {
    let mut held = HashSet::new();
    let mut adjacent = HashSet::new();
    let mut components = UnionFind::new(graph.node_count());
    for edge in graph.edges() {
        let (tail, head) = graph.ends(edge);
        let (upper, lower) = if plan.layers[tail] <= plan.layers[head] { (tail, head) } else { (head, tail) };
        let ranks = graph.constrains(edge) && !matches!(changes.get(&edge), Some(Change::Restate { flip: false, .. }));
        if ranks && graph.minlen(edge) == i64::from(plan.layers[lower] - plan.layers[upper]) {
            held.insert((plan.layers[upper], plan.layers[lower]));
        }
        adjacent.insert((upper, lower));
        components.union(tail.index(), head.index());
    }
    // With `pack`, dot ranks each component on its own, so they all have to be joined.
    let packed = !graph.attribute("pack").is_empty() || !graph.attribute("packmode").is_empty();
    let mut ties = Vec::new();
    for pair in layers.windows(2) {
        let ((top, uppers), (bottom, lowers)) = (&pair[0], &pair[1]);
        let span = bottom - top;
        if !held.contains(&(*top, *bottom)) {
            let mut pairs = uppers.iter().flat_map(|&upper| lowers.iter().map(move |&lower| (upper, lower)));
            let free = pairs.find(|pair| !adjacent.contains(pair));
            let (upper, lower) = free.unwrap_or((uppers[0], lowers[0]));
            ties.push(Tie { upper, lower, span, detour: free.is_none() });
            components.union(upper.index(), lower.index());
        }
        if packed {
            let spokes =
                uppers.iter().map(|&upper| (upper, lowers[0])).chain(lowers.iter().map(|&lower| (uppers[0], lower)));
            let apart = spokes.filter(|(upper, lower)| components.union(upper.index(), lower.index()));
            ties.extend(apart.map(|(upper, lower)| Tie { upper, lower, span, detour: false }));
        }
    }
    ties
}
