//! The author's wishes as an instance: rank sets, `minlen`, `weight`, `constraint` and fixed edges.

use super::clusters::{ClusterId, Clusters};
use crate::dot::{EdgeId, Graph, NodeId, NodeLayers, Plan, ScopeId};
use crate::error::Warning;
use crate::graphviz::Drawing;
use crate::layering::{Arc, Instance, Layer, Layering, Vertex, VertexId};
use crate::search::fix_arcs;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use std::collections::HashSet;

/// Attributes that users put on edges.
pub const REVERSE: &str = "qlayer_reverse";
pub const CUT: &str = "qlayer_cut";
/// A larger `weight` counts as this.
pub const MOST_WEIGHT: i64 = 1_000_000;
/// A graph with a larger `minlen` is left to dot.
pub const MOST_MINLEN: i64 = 1000;
/// So is one whose `minlen`s add up to more than this.
pub const MOST_MINLEN_IN_ALL: i64 = 4_000_000;

#[derive(Clone)]
pub struct Translation {
    /// With every node and dummy of size 1.
    pub instance: Instance,
    pub vertex_of: IndexVec<NodeId, VertexId>,
    /// The edge behind each arc. The arcs after these keep a rank set first or last.
    pub edges: Vec<EdgeId>,
    pub clusters: Clusters,
    /// Rank sets that gave way. dot fails on them, so they are switched off in the output.
    overruled_sets: Vec<ScopeId>,
    pub warnings: Vec<Warning>,
}

/// The nodes that are to be first, or last, in one cluster.
struct Pin {
    node: NodeId,
    /// `source` or `sink`: nothing else shares their layer.
    alone: bool,
    sets: Vec<ScopeId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum End {
    First,
    Last,
}

impl Translation {
    /// `plain` gives dot's drawing of the input, and is asked only about rank sets inside clusters.
    /// The error says why the graph is better left alone.
    pub fn new<'d>(graph: &Graph, plain: impl Fn() -> Option<&'d Drawing>) -> Result<Self, Warning> {
        let clusters = Clusters::new(graph);
        let (mut sets, pins) = rank_sets(graph, &clusters, plain);
        let mut vertices = IndexMap::new();
        let mut vertex = |node: NodeId| {
            let entry = vertices.entry(sets.find_mut(node.index()));
            let id = VertexId::new(entry.index());
            entry.or_insert(Vertex { width: 0, height: 1 }).width += 1;
            id
        };
        let vertex_of = graph.nodes().map(&mut vertex).collect();
        let instance = Instance { vertices: vertices.into_values().collect(), arcs: Vec::new(), gap: 1 };
        let mut translation =
            Self { instance, vertex_of, edges: Vec::new(), clusters, overruled_sets: Vec::new(), warnings: Vec::new() };
        translation.add_edges(graph)?;
        translation.add_pins(graph, &pins);
        translation.fix_directions(graph);
        translation.mention_overruled_edge(graph);
        Ok(translation)
    }

    /// Lets every edge do with one layer, whatever its `minlen`.
    pub fn without_long_edges(&self) -> Self {
        let mut shortened = self.clone();
        shortened.instance.arcs.iter_mut().for_each(|arc| arc.minlen = arc.minlen.min(1));
        shortened
    }

    pub fn node_layers(&self, layering: &Layering) -> NodeLayers {
        self.vertex_of.iter().map(|&vertex| layering[vertex] as u32).collect()
    }

    /// Whether it is an invisible edge within a rank set, which is there to put its tail before its head.
    pub fn asks_for_order(&self, graph: &Graph, edge: EdgeId) -> bool {
        let (tail, head) = graph.ends(edge);
        tail != head && self.vertex_of[tail] == self.vertex_of[head] && graph.is_invisible(edge)
    }

    /// The last node of each vertex.
    pub fn node_of(&self) -> IndexVec<VertexId, NodeId> {
        let mut node_of = index_vec![NodeId::new(0); self.instance.vertices.len()];
        self.vertex_of.iter_enumerated().for_each(|(node, &vertex)| node_of[vertex] = node);
        node_of
    }

    /// The plainest way to write the layering.
    pub fn plan(&self, layering: &Layering) -> Plan {
        Plan { layers: self.node_layers(layering), overruled_sets: self.overruled_sets.clone(), ..Plan::default() }
    }

    /// The layering that dot chose itself.
    pub fn layering_of(&self, drawing: &Drawing) -> Layering {
        let mut layering = index_vec![1; self.instance.vertices.len()];
        self.vertex_of.iter().zip(drawing.layers()).for_each(|(&vertex, layer)| layering[vertex] = layer as Layer);
        layering
    }

    fn add_edges(&mut self, graph: &Graph) -> Result<(), Warning> {
        let (mut overruled, mut total) = (None, 0);
        for edge in graph.edges() {
            let (tail, head) = graph.ends(edge);
            let plain = Arc::plain(self.vertex_of[tail], self.vertex_of[head]);
            let (constrains, minlen) = (graph.constrains(edge), graph.minlen(edge));
            if plain.tail == plain.head {
                overruled = overruled.or((tail != head && constrains && minlen > 1).then_some(edge));
                continue;
            }
            total += if constrains { minlen.min(MOST_MINLEN) } else { 0 };
            if constrains && minlen > MOST_MINLEN || total > MOST_MINLEN_IN_ALL {
                let limit = format!("{MOST_MINLEN} on one edge, or {MOST_MINLEN_IN_ALL} in all");
                let message = format!("minlen is above the limit of {limit}");
                return Err(Warning::new(graph.source, graph.edge_offset(edge), &message));
            }
            let weight = graph.edge_attribute(edge, "weight").integer().unwrap_or(1).clamp(0, MOST_WEIGHT);
            self.edges.push(edge);
            self.instance.arcs.push(match constrains {
                true => Arc { minlen: minlen as Layer, weight, count: (!graph.is_invisible(edge)).into(), ..plain },
                false => Arc { minlen: 0, weight: 0, count: 0, ..plain },
            });
        }
        if let Some(edge) = overruled {
            self.warn(
                graph,
                graph.edge_offset(edge),
                "minlen contradicts a rank set that holds both ends; they stay on one layer, as in dot",
            );
        }
        Ok(())
    }

    /// An arc from a first set to every other vertex of its cluster, and from each to a last set.
    fn add_pins(&mut self, graph: &Graph, pins: &IndexMap<(ClusterId, End), Pin>) {
        for (&(cluster, end), pin) in pins {
            let own = self.vertex_of[pin.node];
            if end == End::Last
                && pins.get(&(cluster, End::First)).is_some_and(|first| self.vertex_of[first.node] == own)
            {
                self.warn(
                    graph,
                    graph.scope_offset(pin.sets[0]),
                    "rank sets contradict each other: a node is both first and last; it goes first",
                );
                self.overruled_sets.extend(&pin.sets);
                continue;
            }
            let mut others: Vec<_> =
                graph.members(self.clusters.scopes[cluster]).into_iter().map(|node| self.vertex_of[node]).collect();
            others.sort_unstable();
            others.dedup();
            self.instance.arcs.extend(others.into_iter().filter(|&other| other != own).map(|other| match end {
                End::First => Arc::order(own, other, pin.alone.into()),
                End::Last => Arc::order(other, own, pin.alone.into()),
            }));
        }
    }

    /// Makes arcs irreversible by rank: rank sets, then `qlayer_reverse=false`, then invisible edges,
    /// which are there only to order nodes. An arc that would close a cycle gives way.
    fn fix_directions(&mut self, graph: &Graph) {
        let pins: Vec<usize> = (self.edges.len()..self.instance.arcs.len()).collect();
        pins.iter().for_each(|&arc| self.instance.arcs[arc].reversible = true);
        let dropped = fix_arcs(&mut self.instance, pins);
        for &arc in &dropped {
            self.instance.arcs[arc].minlen = 0;
        }
        if !dropped.is_empty() {
            self.warn(
                graph,
                graph.scope_offset(ScopeId::ROOT),
                "rank sets contradict each other; one of them gives way",
            );
        }
        let arcs_where = |wanted: &dyn Fn(EdgeId) -> bool| {
            (0..self.edges.len()).filter(|&arc| wanted(self.edges[arc])).collect::<Vec<_>>()
        };
        let marked = arcs_where(&|edge| graph.edge_attribute(edge, REVERSE).boolean() == Some(false));
        let invisible = arcs_where(&|edge| graph.is_invisible(edge) && graph.constrains(edge));
        if let Some(&arc) = fix_arcs(&mut self.instance, marked).first() {
            let message =
                "qlayer_reverse=false contradicts a cycle or a rank set; this edge may point upward, as in dot";
            self.warn(graph, graph.edge_offset(self.edges[arc]), message);
        }
        fix_arcs(&mut self.instance, invisible);
    }

    /// An edge on a cycle of edges may point upward anyway; one that only a rank set turns may surprise.
    fn mention_overruled_edge(&mut self, graph: &Graph) {
        let (edges, pins) = self.instance.arcs.split_at(self.edges.len());
        let ordered: HashSet<_> = pins.iter().filter(|pin| !pin.reversible).map(|pin| (pin.tail, pin.head)).collect();
        if ordered.is_empty() || !self.warnings.is_empty() {
            return;
        }
        let components = self.instance.strong_components(|arc| arc.thickness > 0 && arc.minlen > 0);
        let is_overruled = |arc: &Arc| {
            arc.minlen > 0 && ordered.contains(&(arc.head, arc.tail)) && components[arc.tail] != components[arc.head]
        };
        if let Some(arc) = edges.iter().position(is_overruled) {
            self.warn(
                graph,
                graph.edge_offset(self.edges[arc]),
                "this edge contradicts a rank set; it points upward, as in dot",
            );
        }
    }

    fn warn(&mut self, graph: &Graph, offset: usize, message: &str) {
        self.warnings.push(Warning::new(graph.source, offset, message));
    }
}

/// The nodes that share a layer, and the sets that go first or last. As in dot, all the first sets of
/// one cluster are one set, and so are all the last ones.
fn rank_sets<'d>(
    graph: &Graph,
    clusters: &Clusters,
    plain: impl Fn() -> Option<&'d Drawing>,
) -> (UnionFind<usize>, IndexMap<(ClusterId, End), Pin>) {
    let mut sets = UnionFind::new(graph.node_count());
    let mut pins = IndexMap::<_, Pin>::new();
    let newrank = graph.uses_newrank();
    let mut has_inner_edge = index_vec![false; clusters.scopes.len()];
    for (tail, head) in
        graph.edges().filter(|&edge| graph.constrains(edge) && graph.minlen(edge) > 0).map(|edge| graph.ends(edge))
    {
        has_inner_edge[clusters.common(clusters.of_node[tail], clusters.of_node[head])] |= tail != head;
    }
    clusters.ids().rev().for_each(|cluster| has_inner_edge[clusters.parents[cluster]] |= has_inner_edge[cluster]);
    for scope in [ScopeId::ROOT].into_iter().chain(graph.subgraphs()) {
        let rank = graph.scope_attribute(scope, "rank");
        let (end, alone) = match &*rank.bytes {
            b"same" => (None, false),
            b"min" | b"source" => (Some(End::First), rank.is("source")),
            b"max" | b"sink" => (Some(End::Last), rank.is("sink")),
            _ => continue,
        };
        let own = clusters.of_scope[scope];
        let is_cluster = clusters.scopes[own] == scope;
        // dot's default ranker ignores `rank` on a cluster. It is kept where it flattens no edge.
        if is_cluster && !newrank && (scope == ScopeId::ROOT || has_inner_edge[own]) {
            continue;
        }
        let members = graph.members(scope);
        let Some(&first) = members.first() else { continue };
        members.iter().for_each(|member| _ = sets.union(first.index(), member.index()));
        let Some(end) = end else { continue };
        // Inside a cluster the set goes first in that cluster; if dot drew it first of all, it stays so.
        let mut cluster = if is_cluster { clusters.parents[own] } else { own };
        let indices: Vec<_> = members.iter().map(|member| member.index()).collect();
        let outermost = cluster != ClusterId::ROOT && plain().is_some_and(|plain| plain.keeps(&rank.text(), &indices));
        let mut alone = alone;
        loop {
            let pin = pins.entry((cluster, end)).or_insert(Pin { node: first, alone, sets: Vec::new() });
            pin.sets.push(scope);
            pin.alone |= alone;
            sets.union(pin.node.index(), first.index());
            if !outermost || cluster == ClusterId::ROOT {
                break;
            }
            (cluster, alone) = (ClusterId::ROOT, false);
        }
    }
    (sets, pins)
}
