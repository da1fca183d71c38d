//! DLP: the layering of least length for given arc directions.
//!
//! Gansner, Koutsofios, North and Vo solve this linear program by network simplex. Its dual is a
//! minimum-cost flow, which is solved here by the primal-dual method instead: that takes at most one
//! maximum flow for each distinct path cost, so the time is polynomial, and the layers are feasible
//! after every phase, so it can stop early.

use super::topology::{Link, Topology};
use crate::layering::{Arc, Instance, Layer, Layering, Vertex, VertexId};
use index_vec::{IndexVec, index_vec};
use petgraph::unionfind::UnionFind;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Points every arc forward in `order`. Returns the layering and whether its length is the least;
/// it is unless `budget` arc visits were too few.
pub fn solve(instance: &Instance, topology: &Topology, order: &[VertexId], budget: u64) -> (Layering, bool) {
    let mut flow = Network::new(instance, topology, order);
    let finished = flow.run(budget);
    let mut layering = flow.normalized();
    instance.compact(&mut layering);
    (layering, finished)
}

/// The same in at most `layers` layers; `None` if the order needs more.
pub fn solve_within(instance: &Instance, order: &[VertexId], layers: Layer) -> Option<Layering> {
    let (top, bottom) = (VertexId::new(order.len()), VertexId::new(order.len() + 1));
    let mut framed = instance.clone();
    framed.vertices.extend([Vertex::UNIT; 2]);
    framed.arcs.extend(order.iter().flat_map(|&vertex| [Arc::order(top, vertex, 0), Arc::order(vertex, bottom, 0)]));
    framed.arcs.push(Arc::order(top, bottom, 1 - layers));
    let topology = Topology::new(&framed);
    let mut flow = Network::new(&framed, &topology, &[&[top], order, &[bottom]].concat());
    if flow.layers[bottom] >= layers.into() {
        return None;
    }
    // Turned round, the last arc says that the top is at most `layers - 1` above the bottom.
    flow.direction[framed.arcs.len() - 1] = -1;
    flow.run(u64::MAX);
    let mut layering = flow.normalized();
    layering.truncate(order.len());
    Some(layering)
}

const UNREACHED: u32 = u32::MAX;

struct Network<'a> {
    instance: &'a Instance,
    topology: &'a Topology,
    /// For each arc, 1 if its tail is above, -1 if its head is, and 0 if it has no say.
    direction: Vec<i32>,
    layers: IndexVec<VertexId, i64>,
    flow: Vec<i64>,
    excess: IndexVec<VertexId, i64>,
    level: IndexVec<VertexId, u32>,
    work: u64,
}

impl<'a> Network<'a> {
    fn new(instance: &'a Instance, topology: &'a Topology, order: &[VertexId]) -> Self {
        let n = order.len();
        let mut place = index_vec![0; n];
        order.iter().enumerate().for_each(|(index, &vertex)| place[vertex] = index);
        let direction = instance
            .arcs
            .iter()
            .map(|arc| i32::from(arc.is_directed()) * if place[arc.tail] < place[arc.head] { 1 } else { -1 });
        let mut flow = Self {
            instance,
            topology,
            direction: direction.collect(),
            layers: index_vec![0; n],
            flow: vec![0; instance.arcs.len()],
            excess: index_vec![0; n],
            level: IndexVec::new(),
            work: 0,
        };
        for &vertex in order {
            for link in topology.links(vertex) {
                let down = flow.down(link);
                flow.excess[vertex] += i64::from(down) * link.weight;
                if down > 0 {
                    flow.layers[link.other] = flow.layers[link.other].max(flow.layers[vertex] + i64::from(link.minlen));
                }
            }
        }
        flow
    }

    /// True if the optimum is reached.
    fn run(&mut self, budget: u64) -> bool {
        while self.sources().next().is_some() && self.work < budget {
            self.tighten();
            while self.work < budget && self.find_levels() {
                self.push_blocking_flow();
            }
        }
        self.sources().next().is_none()
    }

    fn down(&self, link: &Link) -> i32 {
        self.direction[link.arc as usize] * link.sign
    }

    /// The reduced cost of sending flow along the link, if any can be sent.
    fn slack(&self, from: VertexId, link: &Link) -> Option<i64> {
        match self.down(link) {
            1 => Some(self.layers[link.other] - self.layers[from] - i64::from(link.minlen)),
            -1 if self.flow[link.arc as usize] > 0 => Some(0),
            _ => None,
        }
    }

    fn sources(&self) -> impl Iterator<Item = VertexId> {
        self.excess.indices().filter(|&vertex| self.excess[vertex] > 0)
    }

    /// Dijkstra from the excesses: moves layers until tight paths lead to every deficit in reach.
    fn tighten(&mut self) {
        let mut distance = index_vec![None; self.layers.len()];
        let mut heap: BinaryHeap<_> = self.sources().map(|vertex| Reverse((0, vertex))).collect();
        let mut farthest = 0;
        while let Some(Reverse((reached, vertex))) = heap.pop() {
            if distance[vertex].is_none() {
                (distance[vertex], farthest) = (Some(reached), reached);
                let open = self.topology.links(vertex).iter().filter(|link| distance[link.other].is_none());
                heap.extend(open.filter_map(|link| Some(Reverse((reached + self.slack(vertex, link)?, link.other)))));
            }
        }
        self.layers.iter_mut().zip(distance).for_each(|(layer, distance)| *layer -= distance.unwrap_or(farthest));
        self.work += 4 * (self.flow.len() + self.layers.len()) as u64;
    }

    /// Breadth-first levels over tight links; true if they reach a deficit.
    fn find_levels(&mut self) -> bool {
        self.level = index_vec![UNREACHED; self.layers.len()];
        let mut queue: VecDeque<_> = self.sources().collect();
        queue.iter().for_each(|&vertex| self.level[vertex] = 0);
        let mut found = false;
        while let Some(vertex) = queue.pop_front() {
            found |= self.excess[vertex] < 0;
            for link in self.topology.links(vertex) {
                self.work += 2;
                if self.level[link.other] == UNREACHED && self.slack(vertex, link) == Some(0) {
                    self.level[link.other] = self.level[vertex] + 1;
                    queue.push_back(link.other);
                }
            }
        }
        self.work += self.layers.len() as u64 / 4;
        found
    }

    /// Dinic's step, with an explicit stack since paths can be as long as the graph.
    fn push_blocking_flow(&mut self) {
        let mut tried = index_vec![0; self.layers.len()];
        let mut path: Vec<&Link> = Vec::new();
        for source in self.sources().collect::<Vec<_>>() {
            while self.excess[source] > 0 {
                let vertex = path.last().map_or(source, |link| link.other);
                if self.excess[vertex] < 0 {
                    self.augment(source, vertex, &path);
                    path.clear();
                } else if let Some(link) = self.topology.links(vertex).get(tried[vertex]) {
                    if self.level[link.other] == self.level[vertex] + 1 && self.slack(vertex, link) == Some(0) {
                        path.push(link);
                    } else {
                        tried[vertex] += 1;
                    }
                } else if path.pop().is_some() {
                    self.level[vertex] = UNREACHED;
                } else {
                    break;
                }
            }
        }
    }

    fn augment(&mut self, source: VertexId, sink: VertexId, path: &[&Link]) {
        let capacities = path.iter().filter(|link| self.down(link) < 0).map(|link| self.flow[link.arc as usize]);
        let amount = capacities.fold(self.excess[source].min(-self.excess[sink]), i64::min);
        for link in path {
            self.flow[link.arc as usize] += amount * i64::from(self.down(link));
        }
        self.excess[source] -= amount;
        self.excess[sink] += amount;
        self.work += path.len() as u64;
    }

    /// Each connected component starts on layer 1.
    fn normalized(&self) -> Layering {
        let mut components = UnionFind::new(self.layers.len());
        for arc in self.instance.arcs.iter().filter(|arc| arc.is_directed()) {
            components.union(arc.tail.index(), arc.head.index());
        }
        let components = components.into_labeling();
        let mut top = vec![i64::MAX; self.layers.len()];
        components.iter().zip(&self.layers).for_each(|(&component, &layer)| top[component] = top[component].min(layer));
        components.iter().zip(&self.layers).map(|(&component, layer)| (layer - top[component] + 1) as Layer).collect()
    }
}
