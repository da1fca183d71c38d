//! What a reader sees in dot's drawing of the input. Every new picture is measured against it.

use super::groups::Groups;
use crate::dot::{Graph, NodeId, NodeLayers};
use crate::graphviz::Drawing;
use crate::layering::{Layering, VertexId};
use crate::search::Topology;
use crate::translate::Translation;
use index_vec::{IndexVec, index_vec};
use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use std::collections::{BTreeMap, HashSet};

pub struct Baseline<'a> {
    /// `None` without dot. Then all else here is a guess.
    pub drawing: Option<&'a Drawing>,
    pub layering: Layering,
    pub layers: NodeLayers,
    /// Where each vertex lies across the layers, from 0 to 1.
    pub across: IndexVec<VertexId, f32>,
    /// The visible edges that are no loops, as written.
    pub edges: Vec<[NodeId; 2]>,
    /// The one with the most followers first.
    pub starts: Vec<Start>,
    /// The sets of four or more vertices that have the same neighbours.
    pub twins: Vec<Vec<VertexId>>,
    pub groups: Groups,
    pub font_size: f64,
    pub crossings: f64,
}

/// A node that no edge comes down to.
pub struct Start {
    pub node: NodeId,
    /// The nodes that can be reached from it by going down.
    pub followers: Vec<NodeId>,
    /// Its share of the followers of all starts.
    pub weight: f64,
}

/// The most nodes on a narrow layer, and the most edges that pass below it.
const NARROW_ROW: (usize, isize) = (3, 6);
const LEAST_NARROW_ROWS: usize = 6;
/// Starts are collected until they have this many followers in all.
const MOST_FOLLOWERS: usize = 5_000_000;

impl<'a> Baseline<'a> {
    /// `guess` stands for dot's layering if there is no drawing.
    pub fn new(
        graph: &Graph,
        translation: &Translation,
        topology: &Topology,
        drawing: Option<&'a Drawing>,
        guess: impl FnOnce() -> Layering,
    ) -> Self {
        let layering = drawing.map_or_else(guess, |drawing| translation.layering_of(drawing));
        let layers = drawing.map_or_else(|| translation.node_layers(&layering), |drawing| drawing.layers().into());
        let visible = graph.edges().filter(|&edge| !graph.is_invisible(edge)).map(|edge| graph.ends(edge).into());
        let edges: Vec<[NodeId; 2]> = visible.filter(|[tail, head]: &[NodeId; 2]| tail != head).collect();
        let written_size = || graph.nodes().next().and_then(|node| graph.node_attribute(node, "fontsize").number());
        Self {
            drawing,
            across: places(translation, topology, drawing),
            starts: starts(&layers, &edges),
            twins: twins(topology),
            groups: Groups::new(&translation.clusters, &edges),
            font_size: drawing.map_or_else(|| written_size().unwrap_or(14.0).max(1.0), |drawing| drawing.font_size),
            crossings: drawing.map_or(0.0, |drawing| drawing.crossings() as f64),
            layering,
            layers,
            edges,
        }
    }

    /// Where the reading begins: a start that leads to half of the graph, apart from its asides. A schema often has none.
    pub fn main_start(&self) -> Option<NodeId> {
        let start = self.starts.first()?;
        (2 * start.followers.len() >= self.layers.len() - self.groups.asides.len())
            .then_some(start.node)
            .filter(|start| self.groups.asides.binary_search(start).is_err())
    }

    /// The pairs of nodes that an edge joins, for each node.
    pub fn density(&self) -> f64 {
        let pairs: HashSet<_> = self.edges.iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
        pairs.len() as f64 / self.layers.len() as f64
    }

    /// Whether most nodes are in long runs of steps: in components that are narrow on most of their layers.
    pub fn is_flow(&self) -> bool {
        let components = components(self.layers.len(), &self.edges);
        let pairs: IndexSet<_> = self.flow().collect();
        let uppers: HashSet<_> = pairs.iter().map(|&[upper, _]| upper).collect();
        // For each component and layer: its nodes, and how many more edges go on down from it than from the one above.
        let mut rows = IndexMap::<usize, BTreeMap<u32, (usize, isize)>>::new();
        let mut count = |node: NodeId, nodes: usize, edges: isize| {
            let row = rows.entry(components.find(node.index())).or_default().entry(self.layers[node]).or_default();
            *row = (row.0 + nodes, row.1 + edges);
        };
        self.layers.indices().for_each(|node| count(node, 1, 0));
        // Any number of steps may have an early exit.
        for &[upper, lower] in pairs.iter().filter(|[_, lower]| uppers.contains(lower)) {
            count(upper, 0, 1);
            count(lower, 0, -1);
        }
        let is_narrow = |rows: &&BTreeMap<u32, (usize, isize)>| {
            let passing = rows.values().scan(0, |passing, &(nodes, more)| {
                *passing += more;
                Some((nodes, *passing))
            });
            let narrow = passing.filter(|&(nodes, passing)| nodes <= NARROW_ROW.0 && passing <= NARROW_ROW.1).count();
            narrow >= LEAST_NARROW_ROWS && 3 * narrow >= 2 * rows.len()
        };
        let in_flows = rows.values().filter(is_narrow).flat_map(BTreeMap::values).map(|row| row.0);
        2 * in_flows.sum::<usize>() > self.layers.len()
    }

    /// The ends of each edge that lies in no layer, the upper one first.
    pub fn flow(&self) -> impl Iterator<Item = [NodeId; 2]> {
        self.edges.iter().filter_map(|&ends| self.downward(ends))
    }

    /// The ends of an edge, the upper one first; `None` if it lies in a layer.
    pub fn downward(&self, ends: [NodeId; 2]) -> Option<[NodeId; 2]> {
        downward(&self.layers, ends)
    }
}

/// Of so many nodes, joined by these edges.
pub fn components(nodes: usize, edges: &[[NodeId; 2]]) -> UnionFind<usize> {
    let mut components = UnionFind::new(nodes);
    edges.iter().for_each(|[tail, head]| _ = components.union(tail.index(), head.index()));
    components
}

fn downward(layers: &NodeLayers, [a, b]: [NodeId; 2]) -> Option<[NodeId; 2]> {
    (layers[a] != layers[b]).then_some(if layers[a] < layers[b] { [a, b] } else { [b, a] })
}

fn starts(layers: &NodeLayers, edges: &[[NodeId; 2]]) -> Vec<Start> {
    let mut below: IndexVec<NodeId, Vec<NodeId>> = index_vec![Vec::new(); layers.len()];
    let mut has_above: IndexVec<NodeId, bool> = index_vec![false; layers.len()];
    for [upper, lower] in edges.iter().filter_map(|&ends| downward(layers, ends)) {
        below[upper].push(lower);
        has_above[lower] = true;
    }
    let mut reached_from: IndexVec<NodeId, Option<NodeId>> = index_vec![None; layers.len()];
    let (mut starts, mut total) = (Vec::new(), 0);
    for node in layers.indices().filter(|&node| !has_above[node] && !below[node].is_empty()) {
        let (mut followers, mut open) = (Vec::new(), vec![node]);
        while let Some(upper) = open.pop() {
            let known = followers.len();
            followers.extend(below[upper].iter().filter(|&&lower| reached_from[lower].replace(node) != Some(node)));
            open.extend(&followers[known..]);
        }
        total += followers.len();
        starts.push(Start { node, followers, weight: 0.0 });
        if total > MOST_FOLLOWERS {
            break;
        }
    }
    starts.iter_mut().for_each(|start| start.weight = start.followers.len() as f64 / total as f64);
    starts.sort_by_key(|start| std::cmp::Reverse(start.followers.len()));
    starts
}

fn twins(topology: &Topology) -> Vec<Vec<VertexId>> {
    let mut sets = IndexMap::<Vec<_>, Vec<_>>::new();
    for vertex in topology.vertex_ids() {
        let edges = topology.links(vertex).iter().filter(|link| link.thickness > 0);
        let mut around: Vec<_> = edges.map(|link| (link.sign, link.other)).collect();
        around.sort_unstable();
        sets.entry(around).or_default().push(vertex);
    }
    sets.into_iter().filter(|(around, set)| !around.is_empty() && set.len() >= 4).map(|(_, set)| set).collect()
}

/// In dot's drawing, or else in a depth-first walk.
fn places(translation: &Translation, topology: &Topology, drawing: Option<&Drawing>) -> IndexVec<VertexId, f32> {
    let mut places: IndexVec<VertexId, f64> = index_vec![f64::NAN; topology.vertex_count()];
    if let Some(drawing) = drawing {
        translation.vertex_of.iter().enumerate().for_each(|(node, &vertex)| places[vertex] = drawing.across(node));
    }
    let mut stack: Vec<_> = translation.instance.vertex_ids().rev().collect();
    let mut visited = 0.0;
    while let Some(vertex) = stack.pop() {
        if places[vertex].is_nan() {
            (places[vertex], visited) = (visited, visited + 1.0);
            stack.extend(topology.links(vertex).iter().rev().map(|link| link.other));
        }
    }
    let (least, most) =
        places.iter().fold((f64::MAX, f64::MIN), |(least, most), &place| (least.min(place), most.max(place)));
    places.into_iter().map(|place| ((place - least) / (most - least).max(1.0)) as f32).collect()
}
