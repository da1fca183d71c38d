//! Finds the edges that correspond to each other in branches that are alike.
//!
//! Colour refinement gives two vertices one colour if nothing around them tells them apart.

use crate::layering::{Instance, VertexId};
use crate::search::Topology;
use index_vec::{IndexVec, index_vec};
use indexmap::{IndexMap, IndexSet};

/// Branches count as alike if they are so this many edges far.
const ROUNDS: usize = 6;

/// The class of each arc that has a twin in another branch. An edge that enters or leaves the
/// branches has none, since they may well be staggered.
pub fn classes(instance: &Instance, topology: &Topology) -> Vec<Option<usize>> {
    let mut colours: IndexVec<VertexId, usize> = index_vec![0; instance.vertices.len()];
    for _ in 0..ROUNDS {
        let mut known = IndexSet::new();
        let refined = instance.vertex_ids().map(|vertex| {
            let edges = topology.links(vertex).iter().filter(|link| link.thickness > 0);
            let mut around: Vec<_> = edges.map(|link| (link.sign, colours[link.other])).collect();
            around.sort_unstable();
            known.insert_full((colours[vertex], around)).0
        });
        colours = refined.collect();
    }
    // The inside of a long chain is all one colour, but those vertices follow each other.
    let mut classes = IndexMap::<_, Vec<usize>>::new();
    for (index, arc) in instance.arcs.iter().enumerate() {
        if arc.thickness > 0 && colours[arc.tail] != colours[arc.head] {
            classes.entry((colours[arc.tail], colours[arc.head])).or_default().push(index);
        }
    }
    let mut counts = vec![0; colours.len()];
    colours.iter().for_each(|&colour| counts[colour] += 1);
    let is_one_to_one = |&(&(tail, head), arcs): &(&(usize, usize), &Vec<usize>)| {
        arcs.len() > 1 && counts[tail] == arcs.len() && counts[head] == arcs.len()
    };
    let mut class_of = vec![None; instance.arcs.len()];
    for (class, (_, arcs)) in classes.iter().filter(is_one_to_one).enumerate() {
        arcs.iter().for_each(|&arc| class_of[arc] = Some(class));
    }
    class_of
}
