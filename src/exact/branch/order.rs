//! The order in which the branch and bound places vertices.
//!
//! Eliminating vertices by least fill gives a tree in which each vertex depends on a few ancestors
//! only. Walking it depth first keeps both the bound's tables and the memo's keys small.

use crate::layering::{Instance, VertexId};
use std::collections::BTreeSet;

pub fn branching_order(instance: &Instance) -> Vec<VertexId> {
    let n = instance.vertices.len();
    let mut neighbours = vec![BTreeSet::new(); n];
    for arc in &instance.arcs {
        neighbours[arc.tail].insert(arc.head);
        neighbours[arc.head].insert(arc.tail);
    }
    // What a vertex decides about the others: its arcs, and those of the vertices hanging from it.
    let mut reach: Vec<usize> = neighbours.iter().map(BTreeSet::len).collect();
    let mut left: Vec<_> = instance.vertex_ids().collect();
    let mut eliminated = Vec::new();
    let mode = crate::knob("ORD", 0.0) as i32;
    while let Some(index) = (0..left.len()).min_by_key(|&index| {
        let v = left[index];
        let f = fill(&neighbours, v);
        match mode {
            0 => (f, neighbours[v].len(), reach[v]),
            1 => (neighbours[v].len().max(2), reach[v], f),
            2 => (usize::from(neighbours[v].len() > 2) * f, reach[v], neighbours[v].len()),
            _ => (neighbours[v].len().max(3), reach[v], f),
        }
    }) {
        let vertex = left.remove(index);
        let around = neighbours[vertex].clone();
        for &other in &around {
            neighbours[other].remove(&vertex);
            neighbours[other].extend(around.iter().filter(|&&third| third != other));
            reach[other] += crate::knob("REACH", 0.0) as usize;
        }
        eliminated.push(vertex);
    }
    let mut rank = vec![0; n];
    eliminated.iter().enumerate().for_each(|(index, &vertex)| rank[vertex] = index);
    let mut children = vec![Vec::new(); n];
    let mut sizes = vec![1i64; n];
    let mut roots = Vec::new();
    for &vertex in &eliminated {
        match neighbours[vertex].iter().min_by_key(|&&other| rank[other]) {
            Some(&parent) => {
                children[parent].push(vertex);
                sizes[parent] += sizes[vertex];
            }
            None => roots.push(vertex),
        }
    }
    let kids = crate::knob("KIDS", 1.0) as i64;
    roots.sort_by_key(|&root| sizes[root]);
    let (mut order, mut stack) = (Vec::new(), roots);
    while let Some(vertex) = stack.pop() {
        order.push(vertex);
        children[vertex].sort_by_key(|&child| kids * sizes[child]);
        stack.extend(&children[vertex]);
    }
    if crate::knob("LEAVES", 0.0) == 1.0 {
        order.sort_by_key(|&v| {
            instance.arcs.iter().filter(|a| a.tail == v || a.head == v).count() <= 1 && children[v].is_empty()
        });
    }
    if crate::knob("LEAVES", 0.0) == 2.0 {
        order = eliminated.into_iter().rev().collect();
    }
    order
}

/// The pairs of the vertex's neighbours that eliminating it would join.
fn fill(neighbours: &[BTreeSet<VertexId>], vertex: VertexId) -> usize {
    let around = &neighbours[vertex];
    if around.len() > 12 {
        return around.len() * around.len();
    }
    around.iter().map(|&a| around.range(..a).filter(|b| !neighbours[a].contains(b)).count()).sum()
}
