//! Symmetry: vertices that can trade layers, and layerings that can be turned upside down.

use super::region::Region;
use crate::layering::{Instance, UNLIMITED, VertexId};
use index_vec::index_vec;
use indexmap::IndexMap;

/// Whether the region holds the mirror image of each of its layerings.
pub fn is_mirrored(instance: &Instance, region: &Region) -> bool {
    region.reversed >= UNLIMITED
        && instance.arcs.iter().all(|arc| arc.reversible)
        && (region.frame.height >= UNLIMITED || instance.has_even_layers())
}

/// The sets of two or more vertices with equal sizes and equal arcs to the same neighbours. If
/// reversal does not count, neither does the direction of a reversible arc.
pub fn classes(instance: &Instance, reversal_counts: bool) -> Vec<Vec<VertexId>> {
    let mut arcs = index_vec![Vec::new(); instance.vertices.len()];
    for arc in &instance.arcs {
        let directed = reversal_counts || !arc.reversible;
        for (own, other) in [(arc.tail, arc.head), (arc.head, arc.tail)] {
            let direction = directed.then_some((own == arc.tail, arc.count, arc.reversible));
            arcs[own].push((other, direction, arc.minlen, arc.weight, arc.thickness));
        }
    }
    let mut classes = IndexMap::<_, Vec<VertexId>>::new();
    for (vertex, mut arcs) in instance.vertex_ids().zip(arcs) {
        arcs.sort_unstable();
        classes.entry((instance.vertices[vertex], arcs)).or_default().push(vertex);
    }
    classes.into_values().filter(|class| class.len() > 1).collect()
}
