//! The edges that follow from others, which Graphviz's `tred` drops.

use crate::dot::Graph;
use petgraph::algo::tred::{dag_to_toposorted_adjacency_list, dag_transitive_reduction_closure};
use petgraph::algo::{condensation, toposort};
use petgraph::graph::DiGraph;

pub struct Implied {
    pub count: usize,
    /// Edges on a cycle are not counted, since it is up to `tred` which of them it keeps.
    pub is_exact: bool,
}

pub fn implied_edges(graph: &Graph) -> Implied {
    if !graph.syntax.directed {
        return Implied { count: 0, is_exact: true };
    }
    let ends = graph.edges().map(|edge| graph.ends(edge)).filter(|(tail, head)| tail != head);
    let whole = DiGraph::<(), ()>::from_edges(ends.map(|(tail, head)| (tail.index() as u32, head.index() as u32)));
    let nodes = whole.node_count();
    let mut condensed = condensation(whole, false);
    condensed.retain_edges(|all, edge| all.edge_endpoints(edge).is_some_and(|(tail, head)| tail != head));
    let between = condensed.edge_count();
    let simple = condensation(condensed, true);
    let order = toposort(&simple, None).unwrap_or_default();
    let (sorted, _) = dag_to_toposorted_adjacency_list::<_, u32>(&simple, &order);
    let (reduction, _) = dag_transitive_reduction_closure(&sorted);
    Implied { count: between - reduction.edge_count(), is_exact: simple.node_count() == nodes }
}
