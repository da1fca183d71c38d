//! An order of the vertices with few arcs pointing backward.
//!
//! The greedy rule of Eades, Lin and Smyth, run inside each strongly connected component so that no
//! arc outside a cycle is ever turned, and then improved by moving single vertices.

use super::topology::{Link, Topology};
use crate::layering::{Arc, Instance, VertexId};
use index_vec::{IndexVec, index_vec};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const SIFTING_PASSES: usize = 8;

/// Every irreversible arc points forward in the result.
pub fn order(instance: &Instance, topology: &Topology) -> Vec<VertexId> {
    let components = instance.strong_components(Arc::is_directed);
    let cyclic = |vertex: VertexId| {
        let components = &components;
        topology.links(vertex).iter().filter(move |link| components[link.other] == components[vertex])
    };
    let mut places = greedy(instance, &cyclic);
    for _ in 0..SIFTING_PASSES {
        if !instance.vertex_ids().fold(false, |moved, vertex| sift(&mut places, vertex, cyclic(vertex)) | moved) {
            break;
        }
    }
    let mut order: Vec<_> = instance.vertex_ids().collect();
    order.sort_by(|&a, &b| components[a].cmp(&components[b]).then(places[a].total_cmp(&places[b])));
    order
}

/// What a vertex still has coming in and going out, among the vertices not yet placed.
#[derive(Clone, Copy, Default)]
struct Degrees {
    counts: [i64; 2],
    fixed: [i64; 2],
}

impl Degrees {
    fn add(&mut self, link: &Link, sign: i32, times: i64) {
        let side = usize::from(sign > 0);
        self.counts[side] += times * link.count;
        self.fixed[side] += times * i64::from(!link.reversible);
    }

    fn is_free(&self, side: usize) -> bool {
        self.counts[side] == 0 && self.fixed[side] == 0
    }

    /// Sinks and sources first, then the most outgoing of those that may go to the front.
    fn priority(&self) -> (bool, bool, i64) {
        (self.is_free(0) || self.is_free(1), self.fixed[0] == 0, self.counts[1] - self.counts[0])
    }
}

fn greedy<'a, I: Iterator<Item = &'a Link>>(
    instance: &Instance,
    links: &impl Fn(VertexId) -> I,
) -> IndexVec<VertexId, f64> {
    let mut degrees = index_vec![Degrees::default(); instance.vertices.len()];
    for vertex in instance.vertex_ids() {
        links(vertex).for_each(|link| degrees[vertex].add(link, link.sign, 1));
    }
    let mut heap: BinaryHeap<_> =
        instance.vertex_ids().map(|vertex| (degrees[vertex].priority(), Reverse(vertex))).collect();
    let mut places = index_vec![f64::NAN; degrees.len()];
    let (mut front, mut back) = (0.0, degrees.len() as f64);
    while let Some((priority, Reverse(vertex))) = heap.pop() {
        if !places[vertex].is_nan() || priority != degrees[vertex].priority() {
            continue;
        }
        if degrees[vertex].is_free(1) {
            (places[vertex], back) = (back, back - 1.0);
        } else {
            (places[vertex], front) = (front, front + 1.0);
        }
        for link in links(vertex).filter(|link| places[link.other].is_nan()) {
            degrees[link.other].add(link, -link.sign, -1);
            heap.push((degrees[link.other].priority(), Reverse(link.other)));
        }
    }
    places
}

/// Moves the vertex to the gap between its neighbours where the fewest arcs point backward.
fn sift<'a>(places: &mut IndexVec<VertexId, f64>, vertex: VertexId, links: impl Iterator<Item = &'a Link>) -> bool {
    let weight = |link: &Link| if link.reversible { link.count } else { i64::from(u32::MAX) };
    let mut passes: Vec<(f64, i64)> =
        links.map(|link| (places[link.other], weight(link) * i64::from(link.sign))).collect();
    passes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some(&(first, _)) = passes.first() else { return false };
    let current: i64 = passes.iter().filter(|pass| pass.0 < places[vertex]).map(|pass| pass.1).sum();
    let (mut best, mut cost) = ((0, first - 1.0), 0);
    for (index, &(place, change)) in passes.iter().enumerate() {
        cost += change;
        let next = passes.get(index + 1).map_or(place + 2.0, |pass| pass.0);
        let middle = place.midpoint(next);
        if cost < best.0 && place < middle && middle < next {
            best = (cost, middle);
        }
    }
    if best.0 < current {
        places[vertex] = best.1;
    }
    best.0 < current
}

/// For each arc, whether it points backward in a good order.
pub fn backward_arcs(instance: &Instance) -> Vec<bool> {
    let mut place = index_vec![0; instance.vertices.len()];
    order(instance, &Topology::new(instance)).into_iter().enumerate().for_each(|(index, vertex)| place[vertex] = index);
    instance.arcs.iter().map(|arc| place[arc.head] < place[arc.tail]).collect()
}

/// Makes the `wanted` arcs irreversible, but for those that would close a cycle, which it returns.
pub fn fix_arcs(instance: &mut Instance, wanted: Vec<usize>) -> Vec<usize> {
    if wanted.is_empty() {
        return wanted;
    }
    let arcs = &mut instance.arcs;
    let trial = wanted
        .iter()
        .map(|&arc| Arc { count: 1, ..arcs[arc] })
        .chain(arcs.iter().copied().filter(|arc| !arc.reversible));
    let backward = backward_arcs(&Instance { vertices: instance.vertices.clone(), arcs: trial.collect(), gap: 1 });
    wanted.iter().zip(backward).for_each(|(&arc, backward)| arcs[arc].reversible = backward);
    wanted.into_iter().filter(|&arc| arcs[arc].reversible).collect()
}
