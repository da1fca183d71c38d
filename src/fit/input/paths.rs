//! The longest path through a layering: the trunk of a flow, or the main path of a graph.

use crate::layering::Layer;

/// The path that spans the most layers, and of those the one with the most edges, from the top down.
/// Each edge has its upper end first, and the higher edges come first.
pub fn longest_path(layers: &[Layer], edges: impl Iterator<Item = [usize; 2]>) -> Vec<usize> {
    // For each vertex: the layers that the longest path to it spans, its edges, and the vertex before it there.
    let mut longest = vec![(0, 0, None); layers.len()];
    let mut leads_on = vec![false; layers.len()];
    for [upper, lower] in edges {
        let (span, count) = (longest[upper].0 + layers[lower] - layers[upper], longest[upper].1 + 1);
        // Edges within a layer may form a cycle.
        let may_follow = layers[upper] < layers[lower] || longest[lower].2.is_none() && !leads_on[lower];
        if may_follow && (span, count) > (longest[lower].0, longest[lower].1) {
            longest[lower] = (span, count, Some(upper));
        }
        leads_on[upper] = true;
    }
    let last = (0..layers.len()).rev().max_by_key(|&vertex| (longest[vertex].0, longest[vertex].1));
    let mut path: Vec<_> = std::iter::successors(last, |&vertex| longest[vertex].2).collect();
    path.reverse();
    path
}
