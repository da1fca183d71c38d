//! The invisible aids that make dot keep the earlier order within the layers.
//!
//! None works on every graph, so each is tried, and dot's drawing decides.

use super::movement::Movement;
use crate::dot::NodeId;
use crate::fit::arrangement::{Aids, Arrangement};
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::look::Look;
use crate::fit::plan::tie;
use crate::fit::subject::Subject;
use crate::layering::Layer;
use crate::translate::ClusterId;
use indexmap::IndexMap;

pub struct Order<'a> {
    subject: &'a Subject<'a>,
    earlier: &'a Earlier<'a>,
    arrangement: &'a Arrangement,
}

impl<'a> Order<'a> {
    pub fn new(subject: &'a Subject<'a>, earlier: &'a Earlier<'a>, arrangement: &'a Arrangement) -> Self {
        Self { subject, earlier, arrangement }
    }

    /// The arrangement with those of the earlier aids that still suit its layers.
    ///
    /// Its ushers ask for what they did. dot may have drawn another order, and would draw a third if asked for that one.
    pub fn recalled(&self, look: &Look) -> Arrangement {
        let Subject { loose, translation, .. } = self.subject;
        let Aids { ties, ushered, posts } = &self.earlier.aids;
        let was = |node: NodeId| self.earlier.places[node].map(|place| place.layer);
        let suits = |&[a, b]: &[NodeId; 2]| was(a).cmp(&was(b)) == self.layer(a).cmp(&self.layer(b));
        let ties: Vec<_> = ties.iter().copied().filter(suits).collect();
        let is_loose = |node: NodeId| loose[translation.clusters.of_node[node]].binary_search(&node).is_ok();
        let in_grid =
            ties.iter().copied().filter(|&[a, b]| self.layer(a) < self.layer(b) && is_loose(a) && is_loose(b));
        // A single one only holds two layers apart.
        let own = &self.arrangement.aligned;
        let aligned = if own.is_empty() && in_grid.clone().count() > 1 { in_grid.collect() } else { own.clone() };
        let mut asked: Vec<_> = ushered.iter().flatten().copied().filter(|&node| self.is_outside(node)).collect();
        if look.mirrors(false) {
            asked.reverse();
        }
        let aids = Aids {
            ties,
            ushered: self.grouped(asked.into_iter()).collect(),
            posts: posts.iter().copied().filter(|&node| self.layer(node) > 1).collect(),
        };
        Arrangement { aligned, aids, ..self.arrangement.clone() }
    }

    /// The candidate of this arrangement with more aids, against a movement that its drawing has shown.
    pub fn repairs(&self, candidate: &Candidate, movement: &Movement) -> Vec<Candidate> {
        let Subject { graph, wiring, .. } = self.subject;
        let known = || self.earlier.known().map(|(node, _)| node);
        let is_swapped = |row: &Vec<NodeId>| movement.swapped.iter().any(|pair| row.contains(&pair[0]));
        // dot loses a flat edge beside a record.
        let tied = |nodes: &dyn Fn(NodeId) -> bool, only_swapped: bool| {
            let rows = self.rows(known().filter(|&node| nodes(node) && !graph.is_record(node)));
            let rows = rows.iter().filter(|row| !only_swapped || is_swapped(row));
            let pairs = rows.flat_map(|row| row.windows(2)).map(|pair| [pair[0], pair[1]]);
            let ties = pairs.map(|pair| tie(self.subject, &candidate.look, pair));
            self.arrangement.aids.ties.iter().copied().chain(ties).collect()
        };
        let own = || self.arrangement.aids.clone();
        let mut aids = vec![
            Aids { ties: tied(&|_| true, true), ..own() },
            Aids { ties: tied(&|node| !self.is_outside(node), false), ushered: self.outer_rows(), ..own() },
            Aids { ties: tied(&|_| true, false), ushered: Vec::new(), ..own() },
        ];
        if let Some(posts) = Some(self.posts()).filter(|posts| wiring.has_clusters() && posts.len() > 1) {
            let posted = [own(), aids[2].clone()].map(|aids| Aids { posts: posts.clone(), ..aids });
            aids.splice(1..1, posted);
        }
        let mut repairs: Vec<_> = aids.into_iter().map(|aids| self.with(aids, candidate)).collect();
        if self.subject.has_clusters_in(&candidate.look) {
            let firm = |one: &Candidate| Candidate { look: Look { firm: true, ..one.look.clone() }, ..one.clone() };
            repairs = repairs.iter().flat_map(|one| [firm(one), one.clone()]).collect();
        }
        if movement.swapped.is_empty() { Vec::new() } else { repairs }
    }

    /// The candidate of this arrangement without its ties, which make dot lead new edges around whole rows.
    pub fn loosened(&self, candidate: &Candidate) -> Vec<Candidate> {
        let own = &self.arrangement.aids;
        let aids =
            [own.ushered.clone(), self.outer_rows()].map(|ushered| Aids { ties: Vec::new(), ushered, ..own.clone() });
        aids.into_iter().filter(|_| !own.ties.is_empty()).map(|aids| self.with(aids, candidate)).collect()
    }

    fn with(&self, aids: Aids, candidate: &Candidate) -> Candidate {
        Candidate { arrangement: Arrangement { aids, ..self.arrangement.clone() }, ..candidate.clone() }
    }

    /// The rows of the known nodes outside all clusters, which ushers can hold.
    fn outer_rows(&self) -> Vec<Vec<NodeId>> {
        self.rows(self.earlier.known().map(|(node, _)| node).filter(|&node| self.is_outside(node)))
    }

    /// As `grouped`, in the earlier order.
    fn rows(&self, nodes: impl Iterator<Item = NodeId>) -> Vec<Vec<NodeId>> {
        self.grouped(nodes).map(|row| self.in_order(row)).collect()
    }

    /// These nodes by layer and cluster, since no order holds between clusters. Each row has at least two.
    fn grouped(&self, nodes: impl Iterator<Item = NodeId>) -> impl Iterator<Item = Vec<NodeId>> {
        let mut rows = IndexMap::<_, Vec<_>>::new();
        nodes.for_each(|node| rows.entry((self.layer(node), self.cluster(node))).or_default().push(node));
        rows.sort_keys();
        rows.into_values().filter(|row| row.len() > 1)
    }

    /// The highest node of each cluster that is below the first layer.
    fn posts(&self) -> Vec<NodeId> {
        let mut highest = IndexMap::new();
        for (node, _) in self.earlier.known().filter(|&(node, _)| self.layer(node) > 1) {
            let top = highest.entry(self.cluster(node)).or_insert(node);
            *top = if self.layer(node) < self.layer(*top) { node } else { *top };
        }
        self.in_order(highest.into_values().collect())
    }

    fn in_order(&self, mut nodes: Vec<NodeId>) -> Vec<NodeId> {
        let across = |node: NodeId| self.earlier.across(node).unwrap_or_default();
        nodes.sort_by(|&a, &b| across(a).total_cmp(&across(b)));
        nodes
    }

    fn layer(&self, node: NodeId) -> Layer {
        self.arrangement.layering[self.subject.translation.vertex_of[node]]
    }

    fn cluster(&self, node: NodeId) -> ClusterId {
        self.subject.translation.clusters.of_node[node]
    }

    fn is_outside(&self, node: NodeId) -> bool {
        self.cluster(node) == ClusterId::ROOT
    }
}
