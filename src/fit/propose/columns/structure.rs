//! The structure of a flow: its trunk, what holds its vertices together, and the piece that each belongs to.
//!
//! "Above" and "below" refer to `Input::base_layers`. All vertices here are numbered within their flow.

use crate::fit::input::{Input, WishKind, longest_path};
use crate::layering::{Arc, Layer, VertexId};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use std::collections::{HashMap, HashSet};

/// A part of the graph that no edge or cluster leaves.
#[derive(Default)]
pub struct Flow {
    /// In the order written.
    pub vertices: Vec<VertexId>,
    /// From 1.
    pub layers: Vec<Layer>,
    /// The higher ones first.
    pub bonds: Vec<Bond>,
    /// A longest path, from the top down.
    pub trunk: Vec<usize>,
    /// The ends that many steps lead to, or that a fan ends in, and the starts that many steps draw on.
    pub exits: Vec<usize>,
    pub inputs: Vec<usize>,
}

/// An edge, or what holds two neighbours in a cluster together.
pub struct Bond {
    /// The upper one first.
    pub ends: [usize; 2],
    pub minlen: Layer,
    /// Of cutting it, in plain edges.
    pub cost: u64,
    /// The edges that it stands for.
    pub edges: u64,
    /// What its labels add to the cost: dot places them badly on an edge that climbs.
    pub labels: f64,
    /// The author asks for a cut here.
    pub is_wished: bool,
}

const THROUGH_CLUSTER: u64 = 3;
const THROUGH_CYCLE: u64 = 2;
pub const UNCUTTABLE: u64 = 1 << 32;
/// A vertex is shared if it has this many neighbours on one side.
const MANY: usize = 3;

/// Without `follows_wishes`, they are as if the author had asked for no cut.
pub fn flows(input: &Input, follows_wishes: bool) -> Vec<Flow> {
    let (base_layers, instance) = (&input.base_layers, &input.foldable.instance);
    let edges = || instance.arcs.iter().filter(|arc| arc.thickness > 0);
    let clusters = || input.wiring.members.iter().filter(|members| !members.is_empty());
    let mut joined = UnionFind::new(base_layers.len());
    let mates = clusters().flat_map(|members| members.windows(2)).map(|pair| (pair[0], pair[1]));
    edges().map(|arc| (arc.tail, arc.head)).chain(mates).for_each(|(a, b)| _ = joined.union(a.index(), b.index()));
    let mut flows = IndexMap::<usize, Flow>::new();
    let mut number: IndexVec<VertexId, usize> = index_vec![0; base_layers.len()];
    for (vertex, &layer) in base_layers.iter_enumerated() {
        let flow = flows.entry(joined.find_mut(vertex.index())).or_default();
        number[vertex] = flow.vertices.len();
        flow.vertices.push(vertex);
        flow.layers.push(layer);
    }
    let (cycles, labels) = (instance.strong_components(|arc: &Arc| arc.thickness > 0), label_costs(input));
    let cables = cables(input);
    let wished = input
        .wishes
        .of(WishKind::Cut)
        .filter(|_| follows_wishes)
        .map(|ends| ends.map(|end| input.translation.vertex_of[end]));
    let wished: HashSet<_> = wished.collect();
    for arc in edges() {
        let ends = if arc.span(base_layers) >= 0 { [arc.tail, arc.head] } else { [arc.head, arc.tail] };
        let each = if cycles[arc.tail] == cycles[arc.head] { THROUGH_CYCLE } else { 1 };
        flows[&joined.find(arc.tail.index())].bonds.push(Bond {
            ends: ends.map(|end| number[end]),
            minlen: arc.minlen.min(arc.span(base_layers).abs()),
            cost: if arc.reversible && !cables.contains(&[arc.tail, arc.head]) {
                each * arc.thickness as u64
            } else {
                UNCUTTABLE
            },
            edges: arc.thickness as u64,
            labels: labels.get(&[arc.tail, arc.head]).copied().unwrap_or(0.0),
            is_wished: wished.contains(&ends),
        });
    }
    flows.values_mut().for_each(Flow::find_trunk_and_hubs);
    for members in clusters() {
        flows[&joined.find(members[0].index())].hold(members.iter().map(|&member| number[member]).collect());
    }
    flows.values_mut().for_each(Flow::sort_bonds);
    flows.into_values().collect()
}

/// The tails and heads that several wires join, each between ports of its own. Led on to another column, such wires
/// cross each other and run together.
fn cables(Input { graph, translation, .. }: &Input) -> HashSet<[VertexId; 2]> {
    let mut first_ports = HashMap::new();
    let mut cables = HashSet::new();
    for (arc, &edge) in translation.instance.arcs.iter().zip(&translation.edges) {
        let ports = ["tailport", "headport"].map(|key| graph.edge_attribute(edge, key));
        let [tail, head] = first_ports.entry([arc.tail, arc.head]).or_insert_with(|| ports.clone());
        if *tail != ports[0] && *head != ports[1] {
            cables.insert([arc.tail, arc.head]);
        }
    }
    cables
}

/// By the tail and the head. dot reserves room for a label in the middle, but none for one at an end.
fn label_costs(Input { graph, translation, .. }: &Input) -> IndexMap<[VertexId; 2], f64> {
    let cost = |edge| {
        let prices = [("label", 0.25), ("xlabel", 2.0), ("headlabel", 2.0), ("taillabel", 2.0)].into_iter();
        prices.filter(|(key, _)| !graph.edge_attribute(edge, key).is_empty()).map(|(_, price)| price).sum::<f64>()
    };
    let arcs = translation.instance.arcs.iter().zip(&translation.edges);
    arcs.map(|(arc, &edge)| ([arc.tail, arc.head], cost(edge))).filter(|&(_, cost)| cost > 0.0).collect()
}

impl Flow {
    pub fn height(&self) -> Layer {
        self.layers.iter().copied().max().unwrap_or(1)
    }

    /// Whether it has to be cut, if no column may be higher than `limit`.
    pub fn is_cut_at(&self, limit: Layer) -> bool {
        self.height() > limit || self.bonds.iter().any(|bond| bond.is_wished)
    }

    pub fn edges(&self) -> impl DoubleEndedIterator<Item = &Bond> + Clone {
        self.bonds.iter().filter(|bond| bond.edges > 0)
    }

    /// For each vertex, the layer at which it is read. The vertices between the trunk's start and its end keep their
    /// own. A branch that leads nowhere is read with its fork, and a side input with its first use, so that a cut
    /// between two of these layers leaves them whole. What is more than `reach` layers from there is cut like the trunk.
    pub fn pieces(&self, reach: Layer) -> Vec<Layer> {
        let (mut follows, mut leads) = (vec![false; self.layers.len()], vec![false; self.layers.len()]);
        self.trunk.iter().for_each(|&vertex| (follows[vertex], leads[vertex]) = (true, true));
        let ends = || self.edges().map(|bond| bond.ends);
        ends().for_each(|[upper, lower]| follows[lower] |= follows[upper]);
        // A branch that only leaves by a shared exit does not join the trunk again.
        let joins = self.edges().rev().filter(|bond| bond.cost > 0).map(|bond| bond.ends);
        joins.for_each(|[upper, lower]| leads[upper] |= leads[lower]);
        let mut pieces: Vec<_> =
            (0..leads.len()).map(|vertex| (follows[vertex] && leads[vertex]).then_some(self.layers[vertex])).collect();
        for [upper, lower] in ends().filter(|&[_, lower]| follows[lower] && !leads[lower]) {
            pieces[lower] = pieces[lower].max(pieces[upper]);
        }
        for [upper, lower] in ends().rev().filter(|&[upper, _]| !follows[upper]) {
            let below = pieces[lower].unwrap_or(self.layers[lower]);
            pieces[upper] = Some(pieces[upper].map_or(below, |piece| piece.min(below)));
        }
        // A branch that the author cuts off is read at its own layers.
        let mut is_cut_off = vec![false; pieces.len()];
        for &Bond { ends: [upper, lower], is_wished, .. } in self.edges() {
            is_cut_off[lower] |= is_wished || is_cut_off[upper] && !leads[upper];
            pieces[lower].take_if(|_| is_cut_off[lower]);
        }
        let within = |(piece, &own): (Option<Layer>, &Layer)| piece.unwrap_or(own).clamp(own - reach, own + reach);
        let mut pieces: Vec<_> = pieces.into_iter().zip(&self.layers).map(within).collect();
        ends().for_each(|[upper, lower]| pieces[lower] = pieces[lower].max(pieces[upper]));
        pieces
    }

    fn sort_bonds(&mut self) {
        self.bonds.sort_by_key(|bond| bond.ends.map(|end| self.layers[end]));
    }

    fn find_trunk_and_hubs(&mut self) {
        let above = self.layers.iter().min().map_or(0, |top| top - 1);
        self.layers.iter_mut().for_each(|layer| *layer -= above);
        self.sort_bonds();
        let count = self.layers.len();
        self.trunk = longest_path(&self.layers, self.bonds.iter().map(|bond| bond.ends));
        // For each vertex: its neighbours above, and those below.
        let mut degrees = vec![[0; 2]; count];
        for [upper, lower] in HashSet::<_>::from_iter(self.bonds.iter().map(|bond| bond.ends)) {
            (degrees[upper][1], degrees[lower][0]) = (degrees[upper][1] + 1, degrees[lower][0] + 1);
        }

        let height = self.height();
        let last_row = self.layers.iter().filter(|&&layer| layer == height).count();
        let is_exit = |vertex: usize| {
            let [above, below] = degrees[vertex];
            above >= MANY && (below == 0 || self.layers[vertex] + 2 >= height)
                || last_row > MANY && self.layers[vertex] == height
        };
        let is_input = |vertex: usize| degrees[vertex][0] == 0 && degrees[vertex][1] >= MANY;
        for bond in self.bonds.iter_mut().filter(|bond| bond.cost < UNCUTTABLE && !bond.is_wished) {
            let [upper, lower] = bond.ends;
            if (is_exit(lower) || is_input(upper)) && self.layers[lower] - self.layers[upper] > 1 {
                // Such edges pass any cut, and need not climb. They have no say in where to cut.
                bond.cost = 0;
            } else if degrees[lower] == [1, 0] && degrees[upper][1] > 1
                || degrees[upper] == [0, 1] && degrees[lower][0] > 1
            {
                // A single node beside the trunk would look like a column of its own.
                bond.cost = UNCUTTABLE;
            }
        }
        (self.exits, self.inputs) =
            ((0..count).filter(|&at| is_exit(at)).collect(), (0..count).filter(|&at| is_input(at)).collect());
    }

    /// Holds the members of a cluster together.
    fn hold(&mut self, mut members: Vec<usize>) {
        members.sort_by_key(|&member| self.layers[member]);
        let place = |&member: &usize| {
            let level = self.trunk.partition_point(|&step| self.layers[step] < self.layers[member]);
            let mut steps = self.trunk[level..].iter().take_while(|&&step| self.layers[step] == self.layers[member]);
            steps.position(|&step| step == member).map(|offset| level + offset)
        };
        let mut steps: Vec<_> = members.iter().filter_map(place).collect();
        steps.sort_unstable();
        // The trunk leaves a lane and comes back. Cut, it would show its steps in another order.
        let is_lane = steps.windows(2).any(|pair| pair[1] > pair[0] + 1);
        // Any other cluster around most of a flow holds all of its columns.
        if is_lane || 2 * members.len() <= self.vertices.len() {
            let cost = if is_lane { UNCUTTABLE } else { THROUGH_CLUSTER };
            let bond = |pair: &[usize]| Bond {
                ends: [pair[0], pair[1]],
                minlen: 0,
                cost,
                edges: 0,
                labels: 0.0,
                is_wished: false,
            };
            self.bonds.extend(members.windows(2).map(bond));
        }
    }
}
