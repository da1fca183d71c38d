//! One region's graph, laid out for message passing.

use crate::exact::region::Region;
use crate::layering::{Arc, Instance, Layer, UNLIMITED, VertexId};
use index_vec::{IndexVec, define_index_type, index_vec};
use indexmap::IndexSet;

define_index_type! {
    /// One end of an arc: twice the arc's place in the instance at its tail, and one more at its head.
    pub struct EndId = u32;
    DISABLE_MAX_INDEX_CHECK = true;
}

impl EndId {
    pub fn opposite(self) -> Self {
        Self::from_raw(self.raw() ^ 1)
    }
}

/// An arc as seen from one of its ends.
#[derive(Clone, Copy)]
pub struct End {
    pub id: EndId,
    /// The vertex at the other end.
    pub other: VertexId,
    /// Its place in `Network::kinds`. The other end's is `kind ^ 1`.
    pub kind: usize,
    /// Whether `other` comes later in `Network::order`.
    pub leads: bool,
}

/// What the ends that share one table of costs have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Kind {
    /// 1 at the tail and -1 at the head: the direction in which the other end should lie.
    pub sign: Layer,
    pub minlen: Layer,
    pub reversible: bool,
    pub weight: i64,
    pub count: i64,
    pub thickness: i64,
}

/// A number for each limit of a region.
#[derive(Clone, Debug, PartialEq)]
pub struct PerLimit<T> {
    pub widths: Vec<T>,
    pub reversed: T,
    /// For the length beyond what `minlen` forces.
    pub stretch: T,
}

#[derive(Clone)]
pub struct Network {
    pub layers: usize,
    pub widths: IndexVec<VertexId, i64>,
    pub ends: IndexVec<VertexId, Vec<End>>,
    pub arcs: usize,
    pub kinds: Vec<Kind>,
    /// Each vertex follows a neighbour where it can, so one sweep carries news through the whole graph.
    pub order: Vec<VertexId>,
    /// `None` where there is none.
    pub limits: PerLimit<Option<i64>>,
    /// What a typical user of each resource takes of it.
    pub units: PerLimit<f64>,
}

impl Kind {
    /// The kind of the arc's tail. An arc that alone would exceed the limit on reversal is fixed.
    fn new(arc: &Arc, most_reversed: i64) -> Self {
        let Arc { minlen, weight, count, thickness, .. } = *arc;
        Self { sign: 1, minlen, reversible: arc.reversible && count <= most_reversed, weight, count, thickness }
    }

    pub fn is_reversed(&self, own: usize, other: usize) -> bool {
        if self.sign > 0 { other < own } else { own < other }
    }

    pub fn allows(&self, own: usize, other: usize) -> bool {
        own.abs_diff(other) >= self.minlen as usize && (self.reversible || !self.is_reversed(own, other))
    }
}

impl<T> PerLimit<T> {
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.widths.iter().chain([&self.reversed, &self.stretch])
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.widths.iter_mut().chain([&mut self.reversed, &mut self.stretch])
    }

    pub fn map<U>(&self, each: impl Fn(&T) -> U) -> PerLimit<U> {
        PerLimit {
            widths: self.widths.iter().map(&each).collect(),
            reversed: each(&self.reversed),
            stretch: each(&self.stretch),
        }
    }
}

impl Network {
    pub fn new(instance: &Instance, region: Region) -> Self {
        let order = sweep_order(instance);
        let mut places = index_vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &vertex)| places[vertex] = place);
        let mut kinds = IndexSet::new();
        let mut ends = index_vec![Vec::new(); order.len()];
        for (index, arc) in instance.arcs.iter().enumerate() {
            let kind = 2 * kinds.insert_full(Kind::new(arc, region.reversed)).0;
            for (side, (own, other)) in [(arc.tail, arc.head), (arc.head, arc.tail)].into_iter().enumerate() {
                let (id, leads) = (EndId::new(2 * index + side), places[own] < places[other]);
                ends[own].push(End { id, other, kind: kind + side, leads });
            }
        }
        let layers = region.frame.layers as usize;
        let widths: IndexVec<VertexId, i64> = instance.vertices.iter().map(|vertex| vertex.width).collect();
        let limit = |amount: i64| (amount < UNLIMITED).then_some(amount);
        let forced = instance.total(|arc| arc.weight * i64::from(arc.minlen));
        let of_arcs = |field: fn(&Arc) -> i64| instance.arcs.iter().map(field);
        Self {
            layers,
            arcs: instance.arcs.len(),
            kinds: kinds.into_iter().flat_map(|tail| [tail, Kind { sign: -1, ..tail }]).collect(),
            limits: PerLimit {
                widths: vec![limit(region.frame.width); layers],
                reversed: limit(region.reversed),
                stretch: limit(region.length).map(|length| length - forced),
            },
            units: PerLimit {
                widths: vec![typical(widths.iter().copied().chain(of_arcs(|arc| arc.thickness))); layers],
                reversed: typical(of_arcs(|arc| arc.count)),
                stretch: typical(of_arcs(|arc| arc.weight)),
            },
            widths,
            ends,
            order,
        }
    }

    /// The limits, each times its price.
    pub fn allowance(&self, prices: &PerLimit<f64>) -> f64 {
        prices.iter().zip(self.limits.iter()).map(|(price, limit)| price * limit.unwrap_or(0) as f64).sum()
    }
}

/// The mean in which each amount counts by its own size, since the large ones react most to a price.
fn typical(amounts: impl Iterator<Item = i64>) -> f64 {
    let (sum, squares) =
        amounts.fold((0.0, 0.0), |(sum, squares), amount| (sum + amount as f64, squares + (amount as f64).powi(2)));
    if sum > 0.0 { squares / sum } else { 1.0 }
}

/// Of the neighbours of the vertices so far, always the one with most neighbours.
fn sweep_order(instance: &Instance) -> Vec<VertexId> {
    let neighbours = instance.neighbours();
    let mut reached = index_vec![false; neighbours.len()];
    let mut left: Vec<_> = instance.vertex_ids().collect();
    let mut order = Vec::new();
    while let Some(index) = (0..left.len()).max_by_key(|&index| (reached[left[index]], neighbours[left[index]].len())) {
        let vertex = left.remove(index);
        neighbours[vertex].iter().for_each(|&other| reached[other] = true);
        order.push(vertex);
    }
    order
}
