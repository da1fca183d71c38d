//! The order in which the branch and bound places vertices.
//!
//! It is the reverse of an elimination by least degree. Each vertex then depends on few earlier ones,
//! which keeps the bound's tables small, and hubs, which decide the most, come first.

use crate::layering::{Instance, VertexId};
use index_vec::IndexVec;
use std::collections::BTreeSet;

type Neighbours = IndexVec<VertexId, BTreeSet<VertexId>>;

pub fn branching_order(instance: &Instance) -> Vec<VertexId> {
    let mut neighbours = instance.neighbours();
    let degrees: IndexVec<VertexId, usize> = neighbours.iter().map(BTreeSet::len).collect();
    let mut left: Vec<_> = instance.vertex_ids().collect();
    let mut order = Vec::new();
    // Two neighbours cost no more than one, so among such vertices the original degree decides.
    let urgency = |neighbours: &Neighbours, vertex: VertexId| {
        (neighbours[vertex].len().max(2), degrees[vertex], fill(neighbours, vertex))
    };
    while let Some(index) = (0..left.len()).min_by_key(|&index| urgency(&neighbours, left[index])) {
        let vertex = left.remove(index);
        let around = std::mem::take(&mut neighbours[vertex]);
        for &other in &around {
            neighbours[other].remove(&vertex);
            neighbours[other].extend(around.iter().filter(|&&third| third != other));
        }
        order.push(vertex);
    }
    order.reverse();
    order
}

/// The pairs of the vertex's neighbours that eliminating it would join.
fn fill(neighbours: &Neighbours, vertex: VertexId) -> usize {
    let around = &neighbours[vertex];
    // So many neighbours split the bucket whichever vertex goes first.
    if around.len() > 6 {
        return 0;
    }
    around.iter().map(|&a| around.range(..a).filter(|b| !neighbours[a].contains(b)).count()).sum()
}
