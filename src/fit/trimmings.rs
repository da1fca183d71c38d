//! The few leaves and shortcuts that a graph can be designed without.
//!
//! They say nothing new about the order of the other nodes, and edits often add or remove them.

use super::reference::Reference;
use crate::dot::{EdgeId, Graph, NodeId};
use index_vec::{IndexVec, index_vec};
use std::collections::HashSet;

pub struct Trimmings {
    /// With those that lead to the leaves.
    pub edges: Vec<EdgeId>,
    pub leaves: Vec<NodeId>,
}

/// More of one kind give the picture its shape, and so do more than one for this many nodes.
const FEW: usize = 12;
const NODES_FOR_ONE: usize = 5;
/// Those join the core in batches of at most this size, in the order written, since most edits add to the end.
const BATCH: usize = 8;

/// The heads of each node's edges that point down in dot's own drawing, each once, in the order written.
type Below = IndexVec<NodeId, Vec<NodeId>>;

impl Trimmings {
    pub fn new(graph: &Graph, reference: &Reference) -> Self {
        let few = FEW.min(graph.node_count() / NODES_FOR_ONE);
        let (mut below, mut pairs): (Below, _) = (index_vec![Vec::new(); graph.node_count()], HashSet::new());
        for &[tail, head] in &reference.edges {
            let is_new = reference.layers[tail] < reference.layers[head] && pairs.insert([tail, head]);
            below[tail].extend(is_new.then_some(head));
        }
        let mut implied: HashSet<_> = shortcuts(&below).collect();
        let shortcuts = last_few(few, reference.edges.iter().copied().filter(|ends| implied.remove(ends)).collect());
        shortcuts.iter().for_each(|&[tail, head]| below[tail].retain(|&node| node != head));
        let is_shortcut = |edge: EdgeId| shortcuts.contains(&graph.ends(edge).into());

        let mut degrees: IndexVec<NodeId, usize> = index_vec![0; graph.node_count()];
        let ends = graph.edges().filter(|&edge| !is_shortcut(edge)).flat_map(|edge| <[_; 2]>::from(graph.ends(edge)));
        ends.for_each(|node| degrees[node] += 1);
        let mut leaves: Vec<_> = below.iter().flat_map(|heads| side_leaves(heads, |node| degrees[node] == 1)).collect();
        leaves.sort_unstable();
        let leaves = last_few(few, leaves);
        let edges = graph.edges().filter(|&edge| is_shortcut(edge) || leaves.contains(&graph.ends(edge).1));
        Self { edges: edges.collect(), leaves }
    }
}

/// All of a few, and of many those that do not fill a batch.
fn last_few<T>(few: usize, mut all: Vec<T>) -> Vec<T> {
    let count = if all.len() <= few { all.len() } else { all.len() % BATCH.min(few + 1) };
    all.split_off(all.len() - count)
}

/// The edges that a longer path down implies.
fn shortcuts(below: &Below) -> impl Iterator<Item = [NodeId; 2]> {
    below.iter_enumerated().filter(|(_, heads)| heads.len() > 1).flat_map(move |(tail, heads)| {
        let (mut farther, mut open) = (HashSet::new(), heads.clone());
        while let Some(node) = open.pop() {
            open.extend(below[node].iter().filter(|&&next| farther.insert(next)));
        }
        heads.iter().filter(move |&head| farther.contains(head)).map(move |&head| [tail, head])
    })
}

/// Of one node's `heads`. If all are leaves, the first is the end of its branch, and stays.
fn side_leaves(heads: &[NodeId], is_leaf: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
    let ends_here = heads.iter().all(|&head| is_leaf(head));
    heads.iter().copied().filter(|&head| is_leaf(head)).skip(usize::from(ends_here)).collect()
}

#[cfg(test)]
mod tests {
    use super::Trimmings;
    use crate::fit::tests::with_fitting;

    /// The edges that are trimmed off a ladder of 16 nodes with these statements.
    fn trimmed(statements: &str) -> String {
        let rungs = (0..7).map(|at| format!("{{ a{at} b{at} }} -> {{ a{0} b{0} }};", at + 1));
        let mut names = Vec::new();
        with_fitting(&format!("digraph {{ {} {statements} }}", String::from_iter(rungs)), "2:1", |fitting| {
            let graph = fitting.subject.graph;
            let ends = Trimmings::new(graph, &fitting.subject.reference).edges.into_iter().map(|edge| graph.ends(edge));
            names.extend(ends.map(|(tail, head)| graph.node_name(tail) + ">" + &graph.node_name(head)));
        });
        names.join(" ")
    }

    #[test]
    fn a_few_shortcuts_and_side_leaves_are_trimmings() {
        assert_eq!(trimmed(""), "");
        assert_eq!(trimmed("a0 -> b5; a2 -> x; a6 -> a1"), "a0>b5 a2>x");
        assert_eq!(trimmed("a2 -> x; a0 -> x"), "a2>x a0>x", "without its shortcut, x is a leaf");
        assert_eq!(trimmed("a7 -> end; a7 -> x"), "a7>x");
        assert_eq!(trimmed("a2 -> x; b2 -> x"), "");
    }

    #[test]
    fn of_many_of_one_kind_only_those_after_the_last_full_batch_are() {
        assert_eq!(trimmed("a2 -> { u v w x y }; a0 -> a2"), "a0>a2");
        assert_eq!(trimmed("a2 -> { u v w x y }; a0 -> z"), "a0>z");
        assert_eq!(trimmed("a1 -> { a3 a4 a5 a6 }; a2 -> x"), "a2>x");
        assert_eq!(trimmed("a1 -> { a3 a4 a5 a6 }; a0 -> a7; a0 -> a2"), "a0>a7 a0>a2");
    }
}
