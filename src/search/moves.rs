//! Random moves from one feasible layering to another.
//!
//! A move takes one vertex, two, or a whole group to other layers, and pushes aside the neighbours
//! that are in the way.
//!
//! No measurement is on record for the numbers below. Each of them shows in the output for a given seed.

use super::topology::Topology;
use crate::layering::{Layer, Layering, VertexId};
use fastrand::Rng;
use index_vec::{IndexVec, index_vec};
use std::ops::Range;

/// Spanning forests whose subtrees become groups, and the fewer ones from `MANY_VERTICES` on.
const FORESTS: usize = 6;
const FEW_FORESTS: usize = 2;
const MANY_VERTICES: usize = 500;

/// Of 256 moves, so many take a group and so many swap two vertices; the rest take one vertex.
const GROUP_MOVES: u8 = 50;
const SWAP_MOVES: u8 = 60;
/// Of 8 destinations, so many are the next layer and so many lie beside a neighbour; the rest are any layer.
const TO_NEXT_LAYER: u64 = 3;
const TO_NEIGHBOUR: u64 = 4;
/// One in so many destinations beside a neighbour is a layer farther from it than it has to be.
const FARTHER_ONE_IN: u64 = 5;
/// A swap looks at this many vertices for a partner, which bounds its cost on a large graph.
const SWAP_SCAN: usize = 64;
/// Of 8 group moves, so many mirror it in the vertex that it hangs from and so many in its own first
/// vertex; the rest shift it.
const MIRROR_IN_PARENT: u64 = 2;
const MIRROR_IN_ROOT: u64 = 1;
/// A group larger than this is tried less often, in proportion, to keep the cost of a step even.
const CHEAP_GROUP: usize = 6;
/// Half of all moves may push this many vertices aside, a quarter twice as many, and so on.
const FEW_PUSHED: usize = 3;
/// That limit doubles at most this often.
const MOST_DOUBLINGS: u32 = 4;

/// Sets of vertices that are worth moving as one.
#[derive(Default)]
pub struct Groups {
    members: Vec<VertexId>,
    /// A stretch of `members`, and the vertex that it hangs from.
    groups: Vec<(Range<usize>, Option<VertexId>)>,
    /// The groups that begin with each vertex.
    by_root: IndexVec<VertexId, Vec<usize>>,
}

fn forests(topology: &Topology) -> usize {
    if topology.vertex_count() < MANY_VERTICES { FORESTS } else { FEW_FORESTS }
}

impl Groups {
    /// The subtrees of a few random spanning forests, which include all components.
    pub fn subtrees(topology: &Topology, rng: &mut Rng) -> Self {
        let mut groups = Self::default();
        for forest in 0..forests(topology) {
            let mut roots: Vec<_> = topology.vertex_ids().collect();
            rng.shuffle(&mut roots);
            groups.add_forest(topology, forest % 2 == 1, roots, |_, links| rng.usize(..=links));
        }
        groups
    }

    /// Adds a group that is to be tried `times` as often as another.
    pub fn add(&mut self, members: &[VertexId], times: usize) {
        let range = self.members.len()..self.members.len() + members.len();
        self.members.extend(members);
        (0..times).for_each(|_| self.push(range.clone(), None));
    }

    fn push(&mut self, range: Range<usize>, parent: Option<VertexId>) {
        let root = self.members[range.start];
        self.by_root.resize(self.by_root.len().max(root.index() + 1), Vec::new());
        self.by_root[root].push(self.groups.len());
        self.groups.push((range, parent));
    }

    /// Depth first, along the arcs only if `downward`. `first_link` chooses among so many links of a vertex.
    fn add_forest(
        &mut self,
        topology: &Topology,
        downward: bool,
        mut roots: Vec<VertexId>,
        mut first_link: impl FnMut(VertexId, usize) -> usize,
    ) {
        if downward {
            roots.sort_by_key(|&root| topology.links(root).iter().any(|link| link.sign < 0));
        }
        let mut seen = index_vec![false; roots.len()];
        for root in roots {
            let mut stack = Vec::new();
            let mut next = Some(root).filter(|&root| !seen[root]);
            loop {
                if let Some(vertex) = next.take() {
                    seen[vertex] = true;
                    stack.push((vertex, self.members.len(), first_link(vertex, topology.links(vertex).len()), 0));
                    self.members.push(vertex);
                }
                let Some((vertex, first, offset, tried)) = stack.last_mut() else { break };
                let (links, first) = (topology.links(*vertex), *first);
                if *tried < links.len() {
                    let link = links[(*offset + *tried) % links.len()];
                    *tried += 1;
                    let follows = link.thickness > 0 && (link.sign > 0 || !downward);
                    next = Some(link.other).filter(|&other| follows && !seen[other]);
                } else {
                    stack.pop();
                    if self.members.len() - first > 1 {
                        self.push(first..self.members.len(), stack.last().map(|parent| parent.0));
                    }
                }
            }
        }
    }
}

pub struct Mover<'a> {
    topology: &'a Topology,
    groups: &'a Groups,
    last_layer: Layer,
    /// How often a neighbour in the way is pushed ahead, out of 256; otherwise it steps behind.
    ahead: u8,
    pub current: Layering,
    /// `current` with the pending move made.
    pub proposed: Layering,
    /// The vertices of the pending move.
    pub moved: Vec<VertexId>,
}

impl<'a> Mover<'a> {
    pub fn new(topology: &'a Topology, groups: &'a Groups, layering: Layering, last_layer: Layer, ahead: u8) -> Self {
        Self { topology, groups, last_layer, ahead, proposed: layering.clone(), current: layering, moved: Vec::new() }
    }

    /// Tries to make a move pending. If it does, `accept` or `reject` must follow.
    pub fn propose(&mut self, rng: &mut Rng) -> bool {
        // One draw serves all the choices of a move, each from bits of its own.
        let bits = rng.u64(..);
        let vertex = VertexId::new(pick(bits >> 32, self.current.len()));
        let groups = self.groups.groups.len();
        self.begin(vertex, (groups > 0).then(|| pick(bits >> 32, groups)), bits, rng)
    }

    /// The same for a move of this vertex, or of a group that begins with it.
    pub fn propose_at(&mut self, vertex: VertexId, rng: &mut Rng) -> bool {
        let (bits, groups) = (rng.u64(..), self.groups.by_root.get(vertex));
        self.begin(vertex, groups.and_then(|groups| groups.get(pick(bits >> 32, groups.len())).copied()), bits, rng)
    }

    #[inline]
    fn begin(&mut self, vertex: VertexId, group: Option<usize>, bits: u64, rng: &mut Rng) -> bool {
        let begun = match (bits as u8, group) {
            (kind, Some(group)) if kind < GROUP_MOVES => self.move_group(group, bits, rng),
            (kind, _) if kind < GROUP_MOVES + SWAP_MOVES => self.swap(vertex, bits, rng),
            _ => self.set(vertex, self.destination(vertex, bits)),
        };
        let feasible = begun && !self.moved.is_empty() && self.push_aside(rng);
        if !feasible {
            self.reject();
        }
        feasible
    }

    pub fn accept(&mut self) {
        self.moved.drain(..).for_each(|vertex| self.current[vertex] = self.proposed[vertex]);
    }

    pub fn reject(&mut self) {
        self.moved.drain(..).for_each(|vertex| self.proposed[vertex] = self.current[vertex]);
    }

    /// The next layer up or down, a layer beside a neighbour, or any layer.
    fn destination(&self, vertex: VertexId, bits: u64) -> Layer {
        let side = if bits >> 8 & 1 == 0 { 1 } else { -1 };
        let links = self.topology.links(vertex);
        let choice = bits & 0xFFFF_0000;
        match bits >> 9 & 7 {
            kind if kind < TO_NEXT_LAYER => self.current[vertex] + side,
            kind if kind < TO_NEXT_LAYER + TO_NEIGHBOUR && !links.is_empty() => {
                let link = &links[pick(choice, links.len())];
                let reach = link.minlen.max(1) + Layer::from(choice.is_multiple_of(FARTHER_ONE_IN));
                self.current[link.other] + side * reach
            }
            _ => 1 + pick(choice, self.last_layer as usize) as Layer,
        }
    }

    /// Moves a vertex, and another one out of the layer that it enters.
    fn swap(&mut self, vertex: VertexId, bits: u64, rng: &mut Rng) -> bool {
        let (from, to) = (self.current[vertex], self.destination(vertex, bits));
        if from == to || !self.set(vertex, to) {
            return false;
        }
        let bits = rng.u64(..);
        let first = pick(bits >> 32, self.current.len());
        let places = (first..self.current.len()).chain(0..first);
        let Some(other) = places.take(SWAP_SCAN).map(VertexId::new).find(|&other| self.current[other] == to) else {
            return true;
        };
        self.set(other, if bits & 1 == 0 { from } else { self.destination(other, bits) })
    }

    /// Shifts a group, or mirrors it in the vertex that it hangs from.
    fn move_group(&mut self, group: usize, bits: u64, rng: &mut Rng) -> bool {
        let (range, parent) = &self.groups.groups[group];
        let members = &self.groups.members[range.clone()];
        if members.len() > CHEAP_GROUP && rng.usize(..members.len()) >= CHEAP_GROUP {
            return false;
        }
        let first = members[0];
        let shift = self.destination(first, bits) - self.current[first];
        let (sign, offset) = match bits >> 12 & 7 {
            kind if kind < MIRROR_IN_PARENT => (-1, 2 * self.current[parent.unwrap_or(first)]),
            kind if kind < MIRROR_IN_PARENT + MIRROR_IN_ROOT => {
                (-1, 2 * self.current[first] + shift * Layer::from(bits >> 15 & 1 == 0))
            }
            _ => (1, shift),
        };
        members.iter().all(|&member| self.set(member, sign * self.current[member] + offset))
    }

    fn set(&mut self, vertex: VertexId, layer: Layer) -> bool {
        let inside = (1..=self.last_layer).contains(&layer);
        if inside && layer != self.current[vertex] {
            self.proposed[vertex] = layer;
            self.moved.push(vertex);
        }
        inside
    }

    fn push_aside(&mut self, rng: &mut Rng) -> bool {
        // Long cascades are costly and seldom accepted, so they are seldom allowed.
        let limit = self.moved.len() + (FEW_PUSHED << (rng.u8(..) | 1 << MOST_DOUBLINGS).trailing_zeros());
        let mut next = 0;
        while let Some(&vertex) = self.moved.get(next) {
            next += 1;
            let layer = self.proposed[vertex];
            let heading = (layer - self.current[vertex]).signum();
            for link in self.topology.links(vertex) {
                let other = link.other;
                if link.allows(layer, self.proposed[other]) {
                    continue;
                }
                if self.proposed[other] != self.current[other] || self.moved.len() >= limit {
                    return false;
                }
                let side = if !link.reversible {
                    link.sign
                } else if rng.u8(..) <= self.ahead {
                    heading
                } else {
                    -heading
                };
                if !(self.set(other, layer + side * link.minlen)
                    || link.reversible && self.set(other, layer - side * link.minlen))
                {
                    return false;
                }
            }
        }
        true
    }
}

/// Maps 32 random bits to `0..count` without a division.
fn pick(bits: u64, count: usize) -> usize {
    ((bits * count as u64) >> 32) as usize
}
