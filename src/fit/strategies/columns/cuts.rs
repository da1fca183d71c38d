//! Where to cut a flow, so that few edges pass and no column is too high.
//!
//! A dynamic program finds the best cuts between layers. Then each is replaced by a minimum cut of
//! the two columns that it parts, which may leave a short branch whole and cut a long one.

use crate::fit::fitting::Fitting;
use crate::layering::{Arc, Layer, Layering, VertexId};
use index_vec::{IndexVec, index_vec};
use indexmap::{IndexMap, IndexSet};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;
use petgraph::visit::Dfs;

/// What a cut through a cluster costs, and one through an edge of a cycle, in plain edges.
const THROUGH_CLUSTER: u64 = 3;
const THROUGH_CYCLE: u64 = 2;
const UNCUTTABLE: u64 = 1 << 32;
/// A column of no height would cost this many edges, and one of half the height a quarter of that.
const EMPTY_COLUMN: f64 = 2.0;
/// No column but the last is shorter than the limit by more layers than this.
const MOST_SHORTFALL: Layer = 24;
/// Larger flows are cut between layers only.
const MOST_SHIFTED: usize = 1000;

#[derive(PartialEq)]
pub struct Division {
    /// From 0.
    pub columns: IndexVec<VertexId, usize>,
    /// Within the column.
    pub layers: Layering,
}

pub struct Cutter<'a> {
    fitting: &'a Fitting<'a>,
    flows: Vec<Component>,
}

/// A part of the graph that no edge or cluster leaves.
#[derive(Default)]
struct Component {
    /// In the order written.
    vertices: Vec<VertexId>,
    /// Each with its upper end in `Fitting::origin` first, and the higher ones first.
    bonds: Vec<Bond>,
}

/// An edge, or what holds two neighbours in a cluster together.
struct Bond {
    ends: [VertexId; 2],
    minlen: Layer,
    /// Of cutting it.
    cost: u64,
}

impl<'a> Cutter<'a> {
    pub fn new(fitting: &'a Fitting<'a>) -> Self {
        let (origin, instance) = (&fitting.subject.origin, &fitting.subject.free.instance);
        let edges = || instance.arcs.iter().filter(|arc| arc.thickness > 0);
        let mut joined = UnionFind::new(origin.len());
        let mates =
            fitting.subject.wiring.members.iter().flat_map(|members| members.windows(2)).map(|pair| (pair[0], pair[1]));
        edges().map(|arc| (arc.tail, arc.head)).chain(mates).for_each(|(a, b)| _ = joined.union(a.index(), b.index()));
        let mut flows = IndexMap::<usize, Component>::new();
        origin
            .indices()
            .for_each(|vertex| flows.entry(joined.find_mut(vertex.index())).or_default().vertices.push(vertex));

        let bond = |a: VertexId, b: VertexId, minlen, cost| Bond {
            ends: if origin[a] <= origin[b] { [a, b] } else { [b, a] },
            minlen,
            cost,
        };
        let cycles = instance.strong_components(|arc: &Arc| arc.thickness > 0);
        for arc in edges() {
            let each = if cycles[arc.tail] == cycles[arc.head] { THROUGH_CYCLE } else { 1 };
            let cost = if arc.reversible { each * arc.thickness as u64 } else { UNCUTTABLE };
            let minlen = arc.minlen.min(arc.span(origin).abs());
            flows[&joined.find(arc.tail.index())].bonds.push(bond(arc.tail, arc.head, minlen, cost));
        }
        for members in fitting.subject.wiring.members.iter().filter(|members| !members.is_empty()) {
            let flow = &mut flows[&joined.find(members[0].index())];
            // A cluster around most of a flow holds all of its columns.
            if 2 * members.len() <= flow.vertices.len() {
                let mut members = members.clone();
                members.sort_by_key(|&member| origin[member]);
                flow.bonds.extend(members.windows(2).map(|pair| bond(pair[0], pair[1], 0, THROUGH_CLUSTER)));
            }
        }
        flows.values_mut().for_each(|flow| flow.bonds.sort_by_key(|bond| bond.ends.map(|end| origin[end])));
        Self { fitting, flows: flows.into_values().collect() }
    }

    pub fn flows(&self) -> impl Iterator<Item = &Vec<VertexId>> {
        self.flows.iter().map(|flow| &flow.vertices)
    }

    /// With the cuts between layers, and with them shifted. Empty if nothing is cut.
    pub fn divisions(&self, limit: Layer) -> Vec<Division> {
        let origin = &self.fitting.subject.origin;
        let mut level = Division { columns: index_vec![0; origin.len()], layers: origin.clone() };
        for flow in &self.flows {
            let above = flow.vertices.iter().map(|&vertex| origin[vertex]).min().unwrap_or(1) - 1;
            let cuts = cuts_between_layers(&flow.passing(origin, above), limit);
            for &vertex in &flow.vertices {
                let layer = origin[vertex] - above;
                level.columns[vertex] = cuts.partition_point(|&cut| cut < layer);
                level.layers[vertex] = layer - level.columns[vertex].checked_sub(1).map_or(0, |cut| cuts[cut]);
            }
        }
        let mut shifted = Division { columns: level.columns.clone(), layers: level.layers.clone() };
        for flow in self.flows.iter().filter(|flow| flow.vertices.len() <= MOST_SHIFTED) {
            let cuts = flow.cuts(&level);
            (0..cuts).for_each(|column| flow.shift(column, limit, &mut shifted.columns));
            if cuts > 0 {
                flow.raise(&mut shifted);
            }
        }
        if level.columns.iter().all(|&column| column == 0) { Vec::new() } else { vec![level, shifted] }
    }

    /// The cost of all cuts, beyond one edge for each.
    pub fn parted(&self, division: &Division) -> f64 {
        let beyond = |flow: &Component| {
            let cost = |bond: &Bond| {
                bond.cost * division.columns[bond.ends[0]].abs_diff(division.columns[bond.ends[1]]) as u64
            };
            flow.bonds.iter().map(cost).sum::<u64>().saturating_sub(flow.cuts(division) as u64) as f64
        };
        self.flows.iter().map(beyond).sum()
    }
}

impl Component {
    fn cuts(&self, division: &Division) -> usize {
        self.vertices.iter().map(|&vertex| division.columns[vertex]).max().unwrap_or(0)
    }

    /// What a cut below each of its layers but the last costs. `above` layers come before its first.
    fn passing(&self, origin: &Layering, above: Layer) -> Vec<u64> {
        let row = |vertex: VertexId| (origin[vertex] - above - 1) as usize;
        let mut passing = vec![0; self.vertices.iter().map(|&vertex| row(vertex)).max().unwrap_or(0)];
        for bond in &self.bonds {
            passing[row(bond.ends[0])..row(bond.ends[1])].iter_mut().for_each(|sum| *sum += bond.cost);
        }
        passing
    }

    /// Moves the cut after `column` to where it costs least.
    fn shift(&self, column: usize, limit: Layer, columns: &mut IndexVec<VertexId, usize>) {
        let is_inside = |vertex: &VertexId| (column..=column + 1).contains(&columns[*vertex]);
        let region: IndexSet<VertexId> = self.vertices.iter().copied().filter(is_inside).collect();
        let bonds: Vec<_> = (self.bonds.iter())
            .filter_map(|bond| Some((region.get_index_of(&bond.ends[0])?, region.get_index_of(&bond.ends[1])?, bond)))
            .collect();
        // The layers that each vertex needs from the top of a column down, and from itself to the bottom.
        let (mut depths, mut heights) = (vec![1; region.len()], vec![1; region.len()]);
        bonds.iter().for_each(|&(upper, lower, bond)| depths[lower] = depths[lower].max(depths[upper] + bond.minlen));
        bonds
            .iter()
            .rev()
            .for_each(|&(upper, lower, bond)| heights[upper] = heights[upper].max(heights[lower] + bond.minlen));

        let (source, sink) = (region.len(), region.len() + 1);
        let mut arcs = Vec::new();
        for &(upper, lower, bond) in &bonds {
            arcs.extend([(upper, lower, bond.cost), (lower, upper, UNCUTTABLE)]);
        }
        arcs.extend((0..source).filter(|&vertex| heights[vertex] > limit).map(|vertex| (source, vertex, UNCUTTABLE)));
        arcs.extend((0..source).filter(|&vertex| depths[vertex] > limit).map(|vertex| (vertex, sink, UNCUTTABLE)));
        if let Some(later) = sink_side(&arcs, source, sink).filter(|later| later[..source].contains(&true)) {
            region.iter().zip(later).for_each(|(&vertex, later)| columns[vertex] = column + usize::from(later));
        }
    }

    /// Puts each vertex as high in its column as it can be, but a side entrance just above what it leads to.
    fn raise(&self, division: &mut Division) {
        let Division { columns, layers } = division;
        let is_first: IndexSet<_> =
            self.vertices.iter().copied().filter(|&vertex| layers[vertex] == 1 && columns[vertex] == 0).collect();
        let entered: IndexSet<_> = self.bonds.iter().filter(|bond| bond.minlen > 0).map(|bond| bond.ends[1]).collect();
        self.vertices.iter().for_each(|&vertex| layers[vertex] = 1);
        let inner = || self.bonds.iter().filter(|bond| columns[bond.ends[0]] == columns[bond.ends[1]]);
        inner().for_each(|&Bond { ends: [upper, lower], minlen, .. }| {
            layers[lower] = layers[lower].max(layers[upper] + minlen)
        });
        let mut lowest = IndexMap::new();
        for bond in inner().filter(|bond| !entered.contains(&bond.ends[0]) && !is_first.contains(&bond.ends[0])) {
            let layer = lowest.entry(bond.ends[0]).or_insert(Layer::MAX);
            *layer = (layers[bond.ends[1]] - bond.minlen).min(*layer);
        }
        lowest.into_iter().for_each(|(vertex, layer)| layers[vertex] = layer.max(1));
    }
}

/// The layers above each cut, for even columns no higher than `limit`. Empty if there is no need or no way.
fn cuts_between_layers(passing: &[u64], limit: Layer) -> Vec<Layer> {
    let height = passing.len() as Layer + 1;
    if height <= limit {
        return Vec::new();
    }
    // For the first so many layers: the least cost, and the cut before the last column.
    let mut least = vec![(0.0, 0)];
    for end in 1..=height {
        let shortest = if end == height { 1 } else { (limit - MOST_SHORTFALL).max(2) };
        let with_column = |begin: Layer| {
            let shortfall = f64::from(limit - (end - begin)) / f64::from(limit);
            (least[begin as usize].0 + EMPTY_COLUMN * shortfall * shortfall, begin)
        };
        let options = ((end - limit).max(0)..=end - shortest).rev().map(with_column);
        let (cost, begin) = options.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, 0));
        least.push((cost + passing.get(end as usize - 1).map_or(0.0, |&cost| cost as f64), begin));
    }
    let before = |&end: &Layer| Some(least[end as usize].1).filter(|&begin| begin > 0);
    let mut cuts: Vec<_> = std::iter::successors(Some(height), before).skip(1).collect();
    cuts.reverse();
    if least[height as usize].0 < UNCUTTABLE as f64 { cuts } else { Vec::new() }
}

/// Which vertices are on the sink's side of the minimum cut that is nearest to it; `None` if there is no cut.
fn sink_side(arcs: &[(usize, usize, u64)], source: usize, sink: usize) -> Option<Vec<bool>> {
    let network = |arcs: &mut dyn Iterator<Item = (usize, usize, u64)>| {
        let mut network = DiGraph::<(), u64>::new();
        (0..=sink).for_each(|_| _ = network.add_node(()));
        network.extend_with_edges(arcs.map(|(tail, head, capacity)| (tail as u32, head as u32, capacity)));
        network
    };
    let [source, sink] = [source, sink].map(NodeIndex::new);
    let (value, flows) = petgraph::algo::ford_fulkerson(&network(&mut arcs.iter().copied()), source, sink);
    let backward = arcs
        .iter()
        .zip(flows)
        .flat_map(|(&(tail, head, capacity), flow)| [(head, tail, capacity - flow), (tail, head, flow)]);
    let residual = network(&mut backward.filter(|&(_, _, room)| room > 0));
    let (mut walk, mut reached) = (Dfs::new(&residual, sink), vec![false; residual.node_count()]);
    while let Some(vertex) = walk.next(&residual) {
        reached[vertex.index()] = true;
    }
    (value < UNCUTTABLE).then_some(reached)
}
