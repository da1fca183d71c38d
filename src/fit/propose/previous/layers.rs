//! The previous layers, with room made for what is new.

use crate::dot::NodeId;
use crate::fit::candidate::{Arrangement, Measures};
use crate::fit::estimate::Estimator;
use crate::fit::input::{Input, Previous, Space};
use crate::layering::{Arc, Layer, Layering, VertexId, layer_count};
use crate::search::seeded;
use index_vec::{IndexVec, index_vec};
use std::collections::{HashSet, VecDeque};

/// The previous layer of each vertex that is not new.
pub type Known = IndexVec<VertexId, Option<Layer>>;

/// The estimates for placing new vertices, times all vertices.
const BUDGET: usize = 200_000;

pub fn known(input: &Input, previous: &Previous) -> Known {
    let mut known = index_vec![None; input.base_layers.len()];
    for (node, &vertex) in input.translation.vertex_of.iter_enumerated() {
        known[vertex] = known[vertex].or(previous.layer(node));
    }
    known
}

/// The ways to keep the layers. They differ in what gives way to a new edge.
pub fn layerings(estimator: &Estimator, previous: &Previous, known: &Known) -> Vec<Layering> {
    let input = estimator.input;
    let vertices = |ends: [NodeId; 2]| unordered(ends.map(|end| input.translation.vertex_of[end]));
    let ends = input.graph.edges().map(|edge| input.graph.ends(edge).into());
    let old: HashSet<_> = ends.filter(|&ends| previous.has_edge(ends)).map(vertices).collect();
    let is_old = |arc: &Arc| old.contains(&unordered([arc.tail, arc.head]));
    let known = &with_empty_layers(input, known.clone(), is_old);
    let span = |arc: &Arc| Some(known[arc.head]? - known[arc.tail]?);
    let mut found = Vec::new();
    for may_climb in [false, true] {
        let way = |arc: &Arc| span(arc).filter(|&span| is_old(arc) || may_climb && span != 0);
        let space = input.foldable.flat_where(|arc| way(arc) == Some(0) && may_lie_flat(input));
        let space =
            space.directed(|arc| way(arc).filter(|&span| arc.allows(span)).unwrap_or(arc.span(&input.base_layers)));
        let wanted = beside_neighbours(input, known);
        let ways = [pushed(&space, wanted.clone(), 1), pushed(&space, wanted.clone(), -1)];
        for mut layering in ways.into_iter().chain([space.nearest(wanted, &mut seeded(0, 0))]).flatten() {
            input.translation.instance.compact(&mut layering);
            found.extend((!found.contains(&layering)).then_some(layering.clone()));
            let placed = placed(estimator, &space, known, layering);
            found.extend((!found.contains(&placed)).then_some(placed));
        }
    }
    found
}

fn unordered([a, b]: [VertexId; 2]) -> [VertexId; 2] {
    [a.min(b), a.max(b)]
}

/// Only blocks, a snake and `--restyle` lay an edge flat.
fn may_lie_flat(Input { settings, wiring, .. }: &Input) -> bool {
    wiring.has_clusters() || settings.restyle || settings.fold == crate::options::Fold::Snake
}

/// A picture does not show the layers that only a `minlen` needs.
fn with_empty_layers(input: &Input, mut known: Known, is_old: impl Fn(&Arc) -> bool) -> Known {
    for arc in input.foldable.instance.arcs.iter().filter(|arc| arc.minlen > 1 && is_old(arc)) {
        let Some((tail, head)) = known[arc.tail].zip(known[arc.head]).filter(|(tail, head)| tail != head) else {
            continue;
        };
        let (lower, lack) = (tail.max(head), (arc.minlen - (head - tail).abs()).max(0));
        known.iter_mut().flatten().filter(|layer| **layer >= lower).for_each(|layer| *layer += lack);
    }
    known
}

/// Each new vertex lies to a neighbour as it does in dot's own drawing. The layers may begin below 1.
fn beside_neighbours(Input { base_layers, topology, .. }: &Input, known: &Known) -> Layering {
    let mut layers = known.clone();
    let mut open: VecDeque<_> = known.indices().filter(|&vertex| known[vertex].is_some()).collect();
    while let Some(vertex) = open.pop_front() {
        for link in topology.links(vertex).iter().filter(|link| link.thickness > 0) {
            if layers[link.other].is_none() {
                let side = (base_layers[link.other] - base_layers[vertex]).signum();
                layers[link.other] = layers[vertex].map(|layer| layer + side * link.minlen.max(1));
                open.push_back(link.other);
            }
        }
    }
    let layers: Layering = layers.into_iter().zip(base_layers).map(|(layer, &own)| layer.unwrap_or(own)).collect();
    from_one(layers)
}

fn from_one(mut layering: Layering) -> Layering {
    let above = layering.iter().min().map_or(0, |top| top - 1);
    layering.iter_mut().for_each(|layer| *layer -= above);
    layering
}

/// Pushes the lower end of each arc that is too short down (`side` 1), or its upper end up (`side` -1).
fn pushed(space: &Space, mut layering: Layering, side: Layer) -> Option<Layering> {
    let mut open: VecDeque<_> = layering.indices().collect();
    while let Some(vertex) = open.pop_front() {
        for link in space.topology.links(vertex).iter().filter(|link| !link.reversible && link.sign == side) {
            if !link.allows(layering[vertex], layering[link.other]) {
                layering[link.other] = layering[vertex] + side * link.minlen;
                open.push_back(link.other);
            }
        }
    }
    Some(from_one(layering)).filter(|layering| space.instance.allows(layering))
}

/// Moves each new vertex to the layer where it is expected to cost least, and no other.
fn placed(estimator: &Estimator, space: &Space, known: &Known, mut layering: Layering) -> Layering {
    let cost = |layering: &Layering| {
        estimator.costs.cost(&estimator.estimate(&Arrangement::new(layering.clone()), Measures::default()))
    };
    let last = layer_count(&layering);
    let new = known.indices().filter(|&vertex| known[vertex].is_none());
    for vertex in new.take(BUDGET / known.len() / last as usize) {
        let links = space.topology.links(vertex);
        let allowed = (1..=last).filter(|&layer| links.iter().all(|link| link.allows(layer, layering[link.other])));
        let ways = [layering[vertex]].into_iter().chain(allowed).map(|layer| {
            let mut way = layering.clone();
            way[vertex] = layer;
            (cost(&way), way)
        });
        layering = ways.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, way)| way).unwrap_or_default();
    }
    estimator.input.translation.instance.compact(&mut layering);
    layering
}
