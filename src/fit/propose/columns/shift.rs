//! Where branches run side by side, a minimum cut of two columns may part fewer edges than any cut between pieces.

use super::structure::{Flow, UNCUTTABLE};
use crate::layering::Layer;
use indexmap::IndexSet;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Dfs;

/// Larger flows are cut between pieces only.
const MOST_SHIFTED: usize = 1000;

/// The columns with each cut moved to where it costs least. `None` if that gains nothing.
pub fn shifted(flow: &Flow, columns: &[usize], limit: Layer) -> Option<Vec<usize>> {
    let cuts = *columns.iter().max()?;
    let cost = |columns: &[usize]| {
        let costs =
            flow.bonds.iter().map(|bond| bond.cost * columns[bond.ends[0]].abs_diff(columns[bond.ends[1]]) as u64);
        costs.sum::<u64>()
    };
    if columns.len() > MOST_SHIFTED || cost(columns) <= cuts as u64 {
        return None;
    }
    let mut moved = columns.to_vec();
    (0..cuts).for_each(|column| shift(flow, column, limit, &mut moved));
    (cost(&moved) < cost(columns)).then_some(moved)
}

/// Moves the cut after `column`.
fn shift(flow: &Flow, column: usize, limit: Layer, columns: &mut [usize]) {
    let region: IndexSet<usize> =
        (0..columns.len()).filter(|&at| (column..=column + 1).contains(&columns[at])).collect();
    let bonds: Vec<_> = (flow.bonds.iter())
        .filter_map(|bond| Some((region.get_index_of(&bond.ends[0])?, region.get_index_of(&bond.ends[1])?, bond)))
        .collect();
    // The layers that each vertex needs from the top of a column down, and from itself to the bottom.
    let (mut depths, mut heights) = (vec![1; region.len()], vec![1; region.len()]);
    for &(upper, lower, bond) in &bonds {
        depths[lower] = depths[lower].max(depths[upper] + bond.minlen);
    }
    for &(upper, lower, bond) in bonds.iter().rev() {
        heights[upper] = heights[upper].max(heights[lower] + bond.minlen);
    }
    let (source, sink) = (region.len(), region.len() + 1);
    let mut arcs = Vec::new();
    for &(upper, lower, bond) in &bonds {
        arcs.extend([(upper, lower, bond.cost), (lower, upper, UNCUTTABLE)]);
    }
    arcs.extend((0..source).filter(|&vertex| heights[vertex] > limit).map(|vertex| (source, vertex, UNCUTTABLE)));
    arcs.extend((0..source).filter(|&vertex| depths[vertex] > limit).map(|vertex| (vertex, sink, UNCUTTABLE)));
    let parts = |later: &Vec<bool>| later[..source].contains(&true) && later[..source].contains(&false);
    if let Some(later) = sink_side(&arcs, source, sink).filter(parts) {
        region.iter().zip(later).for_each(|(&vertex, later)| columns[vertex] = column + usize::from(later));
    }
}

/// Which vertices are on the sink's side of the minimum cut that is nearest to it; `None` if there is no cut.
fn sink_side(arcs: &[(usize, usize, u64)], source: usize, sink: usize) -> Option<Vec<bool>> {
    let network = |arcs: &mut dyn Iterator<Item = (usize, usize, u64)>| {
        let mut network = DiGraph::<(), u64>::new();
        (0..=sink).for_each(|_| _ = network.add_node(()));
        network.extend_with_edges(arcs.map(|(tail, head, capacity)| (tail as u32, head as u32, capacity)));
        network
    };
    let [source, sink] = [source, sink].map(NodeIndex::new);
    let (value, flows) = petgraph::algo::ford_fulkerson(&network(&mut arcs.iter().copied()), source, sink);
    let backward = arcs
        .iter()
        .zip(flows)
        .flat_map(|(&(tail, head, capacity), flow)| [(head, tail, capacity - flow), (tail, head, flow)]);
    let residual = network(&mut backward.filter(|&(_, _, room)| room > 0));
    let (mut walk, mut reached) = (Dfs::new(&residual, sink), vec![false; residual.node_count()]);
    while let Some(vertex) = walk.next(&residual) {
        reached[vertex.index()] = true;
    }
    (value < UNCUTTABLE).then_some(reached)
}
