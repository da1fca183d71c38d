//! What no gain may buy, because the picture would then say something else.
//!
//! The search holds the directions, as further arcs. All rules are checked in dot's drawing.

use super::baseline::{Baseline, components};
use super::climbs::Climbs;
use super::timelines::Timeline;
use crate::dot::{Graph, NodeId};
use crate::graphviz::{Drawing, Point};
use crate::layering::Arc;
use crate::translate::{CUT, Translation};
use index_vec::{IndexVec, index_vec};
use std::collections::HashMap;

#[derive(Default)]
pub struct Rules {
    /// The upper and the lower end of each edge whose direction shows only in that.
    arrowless: Vec<[NodeId; 2]>,
    /// The same for each edge with `qlayer_cut=false`.
    uncut: Vec<[NodeId; 2]>,
    forks: Vec<Fork>,
    timelines: Vec<Timeline>,
    /// Of each of `COLLISIONS`: as many as dot's own drawing has. `None` if any number will do.
    most_collisions: Option<[usize; COLLISIONS.len()]>,
    /// The nodes whose text lies inside their outline in dot's own drawing.
    holding_text: Vec<NodeId>,
    /// The graph is a forest, whose forks and families `ordering=out` would keep.
    pub wants_ordering: bool,
}

/// Two edges at one node that have to keep their sides, and go on down, or come on down.
struct Fork {
    /// The upper and the lower end of each, the left one first.
    edges: [[NodeId; 2]; 2],
}

type Count = fn(&Drawing) -> usize;

const COLLISIONS: [(Count, &str); 5] = [
    (Drawing::clipped_labels, "a label is cut off at the edge of the picture"),
    (Drawing::overprints, "labels are printed over each other"),
    (Drawing::labels_on_nodes, "a label lies on a node"),
    (Drawing::stubs, "an arrow is reduced to a stub"),
    (Drawing::closed_loops, "a self-loop is squeezed shut"),
];

/// Of a node with more edges than this, only those written one after the other are compared.
const MOST_PAIRED: usize = 48;

/// Beside a graph that is no tree, a tree is a diagram of its own if it has this many nodes, or a third of all.
const LEAST_TREE: usize = 7;

impl Fork {
    fn is_join(&self) -> bool {
        self.edges[0][0] != self.edges[1][0]
    }

    /// The edges that have to run down. The left one of a join may come from an earlier column instead.
    fn downward(&self) -> &[[NodeId; 2]] {
        &self.edges[usize::from(self.is_join())..]
    }

    /// A branch that leads on to the next column has no side any more.
    fn holds(&self, drawing: &Drawing, routes: &Routes, climbs: &Climbs) -> bool {
        let [source, join] = self.edges[0].map(NodeId::index);
        let is_folded = |ends| if self.is_join() { climbs.leads_on(ends) } else { climbs.is_wrap(ends) };
        routes.is_left(self.edges).unwrap_or_else(|| {
            self.edges.into_iter().any(is_folded)
                || self.is_join()
                    && routes.0.contains_key(&self.edges[1])
                    && drawing.across(source) < drawing.across(join)
        })
    }
}

impl Rules {
    pub fn new(graph: &Graph, translation: &Translation, baseline: &Baseline) -> Self {
        let routes = baseline.drawing.map(Routes::new);
        let in_tree = in_tree(graph, baseline);
        let orderings = orderings(graph);
        let mut forks = Vec::new();
        let mut as_written = true;
        for (end, ordering) in ["out", "in"].into_iter().enumerate() {
            let mut fans: IndexVec<NodeId, Vec<[NodeId; 2]>> = index_vec![Vec::new(); graph.node_count()];
            baseline.edges.iter().for_each(|&ends| fans[ends[end]].push(ends));
            for (node, fan) in fans.iter_enumerated() {
                if orderings[node] != ordering && !(end == 0 && in_tree[node] && fan.len() == 2) {
                    continue;
                }
                let fan: Vec<_> = fan.iter().copied().filter(|&ends| baseline.downward(ends) == Some(ends)).collect();
                // dot obeys no `ordering` between clusters, so the sides of such a join mean nothing.
                let cluster = |node: NodeId| translation.clusters.of_node[node];
                if end == 1 && fan.iter().any(|&[upper, lower]| cluster(upper) != cluster(lower)) {
                    continue;
                }
                let reach = if fan.len() <= MOST_PAIRED { fan.len() } else { 1 };
                for (index, &one) in fan.iter().enumerate() {
                    for &other in fan[index + 1..].iter().take(reach).filter(|&&other| other != one) {
                        let is_left = routes.as_ref().map_or(Some(true), |routes| routes.is_left([one, other]));
                        forks
                            .extend(is_left.map(|left| Fork { edges: if left { [one, other] } else { [other, one] } }));
                        as_written &= is_left != Some(false);
                    }
                }
            }
        }
        Self {
            arrowless: arrowless(graph, baseline),
            uncut: (graph.edges().filter(|&edge| graph.edge_attribute(edge, CUT).boolean() == Some(false)))
                .filter_map(|edge| baseline.downward(graph.ends(edge).into()))
                .collect(),
            wants_ordering: !(forks.is_empty() && baseline.groups.families.is_empty())
                && as_written
                && in_tree.iter().all(|&in_tree| in_tree)
                && orderings.iter().all(|ordering| ordering.is_empty()),
            forks,
            holding_text: (graph.nodes())
                .filter(|node| baseline.drawing.is_some_and(|plain| plain.nodes[node.index()].holds_text))
                .collect(),
            timelines: Timeline::all(graph, translation, baseline),
            most_collisions: baseline.drawing.map(|plain| COLLISIONS.map(|(count, _)| count(plain))),
        }
    }

    /// The directions to hold. A fold may cut the edges of a fork.
    pub fn arcs(&self, translation: &Translation, in_a_fold: bool) -> Vec<Arc> {
        let arrowless = self.arrowless.iter().chain(&self.uncut).map(|&ends| (ends, 0));
        let forked = self.forks.iter().filter(|_| !in_a_fold).flat_map(Fork::downward).map(|&ends| (ends, 1));
        let marks = self.timelines.iter().flat_map(|scale| scale.marks.windows(2)).map(|pair| ([pair[0], pair[1]], 1));
        let mut held: Vec<_> = arrowless
            .chain(forked)
            .chain(marks)
            .map(|(ends, minlen)| (ends.map(|end| translation.vertex_of[end]), minlen))
            .collect();
        held.sort_unstable();
        held.dedup();
        let apart = held.into_iter().filter(|([upper, lower], _)| upper != lower);
        apart.map(|([upper, lower], minlen)| Arc::order(upper, lower, minlen)).collect()
    }

    /// The two edges of each fork that is no join.
    pub fn splits(&self) -> impl Iterator<Item = [[NodeId; 2]; 2]> {
        self.forks.iter().filter(|fork| !fork.is_join()).map(|fork| fork.edges)
    }

    /// The far ends of each fork, the left one first.
    pub fn branches(&self) -> impl Iterator<Item = [NodeId; 2]> {
        self.forks.iter().map(|fork| fork.edges.map(|ends| ends[usize::from(!fork.is_join())]))
    }

    /// Each node of a timeline with each that is beside it in dot's own drawing, the left one first.
    pub fn beside_timelines<'a>(&'a self, baseline: &'a Baseline) -> impl Iterator<Item = [NodeId; 2]> {
        baseline.drawing.into_iter().flat_map(|plain| self.timelines.iter().flat_map(|scale| scale.pairs(plain)))
    }

    /// How the drawing misleads.
    pub fn misleading(&self, drawing: &Drawing) -> Option<&'static str> {
        let is_turned =
            |[upper, lower]: &[NodeId; 2]| drawing.depth(lower.index()) < drawing.depth(upper.index()) - 0.5;
        let has_moved_a_branch = || {
            let (routes, climbs) = (Routes::new(drawing), Climbs::new(drawing));
            self.forks.iter().any(|fork| !fork.holds(drawing, &routes, &climbs))
        };
        if self.arrowless.iter().any(is_turned) {
            Some("an edge without an arrow is turned")
        } else if self.uncut.iter().any(is_turned) {
            Some("an edge with qlayer_cut=false is turned")
        } else if !self.forks.is_empty() && has_moved_a_branch() {
            Some("branches change sides")
        } else if !self.timelines.iter().all(|scale| scale.holds(drawing)) {
            Some("an axis leaves its edge")
        } else {
            None
        }
    }

    /// What has too little room in the drawing.
    pub fn cramped(&self, drawing: &Drawing) -> Option<&'static str> {
        if self.holding_text.iter().any(|node| !drawing.nodes[node.index()].holds_text) {
            return Some("a text crosses the outline of its node");
        }
        let mut kinds = COLLISIONS.into_iter().zip(self.most_collisions?);
        kinds.find(|((count, _), most)| count(drawing) > *most).map(|((_, rule), _)| rule)
    }
}

fn arrowless(graph: &Graph, baseline: &Baseline) -> Vec<[NodeId; 2]> {
    let is_bare = |&edge: &_| {
        let attribute = |key| graph.edge_attribute(edge, key);
        let (dir, head, tail) =
            (attribute("dir"), !attribute("arrowhead").is("none"), !attribute("arrowtail").is("none"));
        let has_arrow = match &*dir.bytes {
            b"none" => false,
            b"back" => tail,
            b"both" => head || tail,
            _ => head,
        };
        !has_arrow && !graph.is_invisible(edge)
    };
    let bare: Vec<[NodeId; 2]> = match baseline.drawing {
        _ if !graph.syntax.directed => Vec::new(),
        Some(drawing) => (drawing.edges.iter().filter(|edge| !edge.has_arrow && !edge.splines.is_empty()))
            .map(|edge| edge.ends.map(NodeId::new))
            .collect(),
        None => graph.edges().filter(is_bare).map(|edge| graph.ends(edge).into()).collect(),
    };
    bare.into_iter().filter_map(|ends| baseline.downward(ends)).collect()
}

/// Whether each node is in a component where no node has two edges coming in.
fn in_tree(graph: &Graph, baseline: &Baseline) -> IndexVec<NodeId, bool> {
    let mut components = components(graph.node_count(), &baseline.edges);
    let mut has_parent: IndexVec<NodeId, bool> = index_vec![false; graph.node_count()];
    let mut is_tree = vec![true; graph.node_count()];
    for &[_, head] in &baseline.edges {
        is_tree[components.find_mut(head.index())] &= !std::mem::replace(&mut has_parent[head], true);
    }
    let mut sizes = vec![0; graph.node_count()];
    graph.nodes().for_each(|node| sizes[components.find_mut(node.index())] += 1);
    let least = if is_tree.contains(&false) { LEAST_TREE.min(graph.node_count() / 3) } else { 0 };
    graph.nodes().map(|node| components.find(node.index())).map(|tree| is_tree[tree] && sizes[tree] >= least).collect()
}

/// The `ordering` of each node: that of a graph that it is named in, or else its own.
fn orderings(graph: &Graph) -> IndexVec<NodeId, &'static str> {
    let known = |value: crate::dot::Value| ["out", "in"].into_iter().find(|word| value.is(word));
    let mut orderings: IndexVec<NodeId, _> =
        graph.nodes().map(|node| known(graph.node_attribute(node, "ordering")).unwrap_or_default()).collect();
    for &(node, scope) in graph.sightings() {
        let around = known(graph.attribute("ordering")).or_else(|| known(graph.scope_attribute(scope, "ordering")));
        orderings[node] = around.unwrap_or(orderings[node]);
    }
    orderings
}

/// The drawn edges by their upper and lower node, each as upright points from the top down.
struct Routes(HashMap<[NodeId; 2], Vec<Point>>);

impl Routes {
    fn new(drawing: &Drawing) -> Self {
        let route = |edge: &crate::graphviz::Edge| {
            let mut line: Vec<_> = edge.polylines().next()?.into_iter().map(|at| drawing.axis.upright(at)).collect();
            if line.first()?.1 > line.last()?.1 {
                line.reverse();
            }
            let [tail, head] = edge.ends;
            let fall = drawing.depth(head) - drawing.depth(tail);
            (fall.abs() > 1.0).then(|| (if fall > 0.0 { [tail, head] } else { [head, tail] }.map(NodeId::new), line))
        };
        Self(drawing.edges.iter().filter_map(route).collect())
    }

    /// Whether the first edge is left of the second where the shorter one ends; `None` unless both
    /// are drawn, and run down.
    fn is_left(&self, edges: [[NodeId; 2]; 2]) -> Option<bool> {
        let lines = [self.0.get(&edges[0])?, self.0.get(&edges[1])?];
        let share_their_top = edges[0][0] == edges[1][0];
        let ends = lines.map(|line| if share_their_top { line[line.len() - 1] } else { line[0] });
        let level = if share_their_top { ends[0].1.min(ends[1].1) } else { ends[0].1.max(ends[1].1) };
        let place = |side: usize| {
            let piece = lines[side].windows(2).find(|pair| pair[0].1 < level && level <= pair[1].1);
            piece.map_or(ends[side].0, |pair| {
                pair[0].0 + (pair[1].0 - pair[0].0) * (level - pair[0].1) / (pair[1].1 - pair[0].1)
            })
        };
        Some(place(0) < place(1))
    }
}
