//! The orders that may make dot draw new layers as the previous picture had them.

use super::order::{GRID, HEAVY, OPENERS, REMINCROSS, can_tie, mirrored};
use super::{Arrangement, Order, Style};
use crate::dot::NodeId;
use crate::fit::input::{Input, Previous};
use crate::layering::Layer;
use crate::translate::ClusterId;
use indexmap::IndexMap;

pub struct Reorder<'a> {
    pub input: &'a Input<'a>,
    pub previous: &'a Previous<'a>,
    pub arrangement: &'a Arrangement,
    pub style: &'a Style,
}

impl Reorder<'_> {
    /// The constraints of the previous picture that still suit the layers.
    ///
    /// They ask for what they asked for then. dot may have drawn another order, and would draw a third if asked for that.
    pub fn recalled(&self) -> Order {
        let (Self { input, previous, style, .. }, own) = (self, &self.arrangement.order);
        let suits =
            |&[a, b]: &[NodeId; 2]| previous.layer(a).cmp(&previous.layer(b)) == self.layer(a).cmp(&self.layer(b));
        let (flat, upright): (Vec<_>, Vec<_>) =
            previous.ties.iter().copied().filter(suits).partition(|&[a, b]| self.layer(a) == self.layer(b));
        let is_isolated = |node: &NodeId| input.isolated[input.cluster(*node)].binary_search(node).is_ok();
        let is_in_grid = |pair: &[NodeId; 2]| previous.note.has(GRID) && pair.iter().all(is_isolated);
        let in_rows = previous.rows.iter().flatten().copied().filter(|&node| self.is_outside(node));
        Order {
            required: own.required.clone(),
            chains: self.flat_edges(),
            has_heavy_anchors: previous.note.has(HEAVY),
            aligned: upright.iter().copied().filter(is_in_grid).collect(),
            ties: flat.into_iter().map(|pair| mirrored(input, style, pair)).chain(upright).collect(),
            rows: self.grouped(in_rows).map(|row| mirrored(input, style, row)).collect(),
            anchors: previous.anchors.iter().copied().filter(|&node| self.layer(node) > 1).collect(),
            is_start_first: previous.note.has(OPENERS),
            holds_branches: previous.note.has("ordering") && input.rules.wants_ordering,
            is_firm: previous.note.has(REMINCROSS),
        }
    }

    /// Orders with more constraints, the mildest first, after a drawing has `swapped` these neighbours.
    pub fn stronger(&self, swapped: &[[NodeId; 2]]) -> Vec<Order> {
        let own = &self.arrangement.order;
        let tied = |wanted: &dyn Fn(&[NodeId]) -> bool| {
            let rows = self.rows(|node| can_tie(self.input, [node, node]));
            let pairs = rows.iter().filter(|row| wanted(row)).flat_map(|row| row.windows(2));
            own.ties.iter().copied().chain(pairs.map(|pair| [pair[0], pair[1]])).collect()
        };
        let all_tied = Order { ties: tied(&|_| true), rows: Vec::new(), ..own.clone() };
        let mut orders =
            vec![Order { ties: tied(&|row| swapped.iter().any(|pair| row.contains(&pair[0]))), ..own.clone() }];
        if let Some(anchors) = Some(self.cluster_tops()).filter(|tops| tops.len() > 1) {
            orders.extend([own, &all_tied].map(|order| Order { anchors: anchors.clone(), ..order.clone() }));
        }
        orders.push(Order { ties: tied(&|row| !self.is_outside(row[0])), rows: self.outer_rows(), ..own.clone() });
        orders.push(all_tied);
        orders.into_iter().flat_map(|order| order.firmer(self.input, self.style).into_iter().chain([order])).collect()
    }

    /// Orders without ties, which make dot lead a new edge around a whole row.
    pub fn weaker(&self) -> [Order; 2] {
        let own = &self.arrangement.order;
        [own.rows.clone(), self.outer_rows()].map(|rows| Order { ties: Vec::new(), rows, ..own.clone() })
    }

    /// The edges that qlayer laid along a layer, each with its ends in the order that was asked for.
    fn flat_edges(&self) -> Vec<Vec<NodeId>> {
        let was_flat =
            |&[a, b]: &[NodeId; 2]| self.previous.layer(a).is_some_and(|a| self.previous.layer(b) == Some(a));
        let is_flat = |&[a, b]: &[NodeId; 2]| self.layer(a) == self.layer(b) && can_tie(self.input, [a, b]);
        let edges: Vec<_> = self.input.baseline.flow().filter(was_flat).filter(is_flat).collect();
        // Only a longer chain had to be drawn as asked. An edge by itself was asked to read forward.
        let is_in_chain = |a, b| edges.iter().filter(|ends| ends.contains(&a) || ends.contains(&b)).count() > 1;
        let is_backward = |a, b| is_in_chain(a, b) && self.previous.across(b) < self.previous.across(a);
        edges.iter().map(|&[a, b]| if is_backward(a, b) { vec![b, a] } else { vec![a, b] }).collect()
    }

    fn outer_rows(&self) -> Vec<Vec<NodeId>> {
        self.rows(|node| self.is_outside(node))
    }

    /// The wanted nodes of the previous picture as `grouped` has them, each row in its previous order.
    fn rows(&self, wanted: impl Fn(NodeId) -> bool) -> Vec<Vec<NodeId>> {
        let nodes = self.previous.known().map(|(node, _)| node).filter(|&node| wanted(node));
        self.grouped(nodes).map(|row| self.in_order(row)).collect()
    }

    /// These nodes by layer and cluster, since no order holds between clusters. Each row has at least two.
    fn grouped(&self, nodes: impl Iterator<Item = NodeId>) -> impl Iterator<Item = Vec<NodeId>> {
        let mut rows = IndexMap::<_, Vec<_>>::new();
        nodes.for_each(|node| rows.entry((self.layer(node), self.input.cluster(node))).or_default().push(node));
        rows.sort_keys();
        rows.into_values().filter(|row| row.len() > 1)
    }

    /// The highest node of each cluster that is below the first layer.
    fn cluster_tops(&self) -> Vec<NodeId> {
        let mut highest = IndexMap::new();
        for (node, _) in self.previous.known().filter(|&(node, _)| self.layer(node) > 1) {
            let top = highest.entry(self.input.cluster(node)).or_insert(node);
            if self.layer(node) < self.layer(*top) {
                *top = node;
            }
        }
        self.in_order(highest.into_values().collect())
    }

    fn in_order(&self, mut nodes: Vec<NodeId>) -> Vec<NodeId> {
        let across = |node: NodeId| self.previous.across(node).unwrap_or_default();
        nodes.sort_by(|&a, &b| across(a).total_cmp(&across(b)));
        nodes
    }

    fn layer(&self, node: NodeId) -> Layer {
        self.arrangement.layering[self.input.translation.vertex_of[node]]
    }

    fn is_outside(&self, node: NodeId) -> bool {
        self.input.cluster(node) == ClusterId::ROOT
    }
}
