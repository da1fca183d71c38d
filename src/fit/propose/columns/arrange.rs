//! Turns folded flows into an arrangement: all that dot and the estimate have to know of the columns.

use super::cuts::BELOW_THE_TOP;
use super::place::Folded;
use super::structure::{Bond, Flow};
use crate::dot::NodeId;
use crate::fit::candidate::{Arrangement, Columns, Order};
use crate::fit::input::Input;
use crate::layering::{Arc, Layer, Layering, VertexId, layer_count};
use crate::search::seeded;
use crate::translate::ClusterId;
use index_vec::{IndexVec, index_vec};

/// Columns that begin a layer below the start count as this much more ragged.
const INDENT: f64 = 0.9;

/// One for each flow.
#[derive(PartialEq)]
pub struct Folding {
    pub flows: Vec<Folded>,
    /// All columns but the first begin so many layers lower.
    pub indent: Layer,
    pub is_snake: bool,
}

/// `None` if the wishes do not allow it. `narrow_cuts` has what a cut costs at a narrow place of each flow.
pub fn arrange(input: &Input, flows: &[Flow], narrow_cuts: &[f64], fold: &Folding) -> Option<Arrangement> {
    let (translation, across) = (input.translation, &input.baseline.across);
    let mut wanted = input.base_layers.clone();
    let mut column: IndexVec<VertexId, usize> = index_vec![0; wanted.len()];
    for (flow, folded) in flows.iter().zip(&fold.flows) {
        for (at, &vertex) in flow.vertices.iter().enumerate() {
            (wanted[vertex], column[vertex]) = (folded.layers[at], folded.columns[at]);
        }
    }
    let is_cut = |arc: &Arc| column[arc.tail] != column[arc.head];
    let layering = allowed(input, wanted, fold.is_snake, is_cut)?;
    let (height, top) = (layer_count(&layering), 1 + fold.indent);
    let arcs = &translation.instance.arcs[..translation.edges.len()];
    let in_order =
        |arc: &Arc| if column[arc.tail] < column[arc.head] { [arc.tail, arc.head] } else { [arc.head, arc.tail] };
    let is_wrap = |[from, to]: [VertexId; 2]| layering[to] == 1 && 2 * (layering[from] - 1) >= (height - 1).max(1);
    let cut: Vec<_> = (0..arcs.len()).filter(|&arc| is_cut(&arcs[arc])).collect();
    // The wishes may have pushed the columns back below each other.
    if cut.iter().all(|&arc| arcs[arc].span(&layering) * arcs[arc].span(&input.base_layers) > 0) {
        return None;
    }
    let wraps = cut.iter().copied().filter(|&arc| !fold.is_snake && is_wrap(in_order(&arcs[arc]))).collect();
    // The edges of a split may be cut only if one of them wraps.
    let vertices = |ends: [NodeId; 2]| ends.map(|end| translation.vertex_of[end]);
    let comes_down = |[upper, lower]: [VertexId; 2]| layering[upper] < layering[lower];
    let holds = |edges: [[VertexId; 2]; 2]| edges.into_iter().all(comes_down) || edges.into_iter().any(is_wrap);
    if !input.rules.splits().all(|edges| holds(edges.map(vertices))) {
        return None;
    }
    let mut clusters = input.wiring.children.clone();
    let first_column = |&cluster: &ClusterId| input.wiring.members[cluster].iter().map(|&member| column[member]).min();
    clusters.iter_mut().for_each(|children| children.sort_by_cached_key(first_column));
    let mut columns = Columns { wraps, cut, clusters: Some(clusters), is_snake: fold.is_snake, ..Columns::default() };
    let node_of = translation.node_of();
    let (mut required, mut anchors) = (Vec::new(), Vec::new());
    // dot begins with the node that is written first, unless there are clusters.
    let mut may_begin_elsewhere = input.wiring.has_clusters();
    for ((flow, narrow_cut), folded) in
        flows.iter().zip(narrow_cuts).zip(&fold.flows).filter(|(_, folded)| folded.count() > 1)
    {
        let (vertices, cuts) = (|| flow.vertices.iter().copied(), folded.count() as u64 - 1);
        let mut tops: Vec<_> = vertices().filter(|&vertex| layering[vertex] == top).collect();
        tops.sort_by(|&a, &b| column[a].cmp(&column[b]).then(across[a].total_cmp(&across[b])));
        let neighbours = tops.windows(2).filter(|pair| column[pair[0]] < column[pair[1]]);
        required.extend(neighbours.map(|pair| [node_of[pair[0]], node_of[pair[1]]]));
        let mut heights = vec![Layer::from(!fold.is_snake); folded.count()];
        let trunk: Vec<_> = flow.trunk.iter().map(|&step| flow.vertices[step]).collect();
        match fold.is_snake {
            true => trunk.iter().for_each(|&step| heights[column[step]] += 1),
            false => {
                let steps = vertices().enumerate().filter(|(at, _)| flow.exits.binary_search(at).is_err());
                steps.for_each(|(_, step)| heights[column[step]] = heights[column[step]].max(layering[step]));
            }
        }
        let ragged = 1.0 - f64::from(*heights.iter().min()?) / f64::from(*heights.iter().max()?);
        columns.ragged = columns.ragged.max(ragged + INDENT * f64::from(fold.indent));
        let cost = |bond: &Bond| {
            let is_below_top = bond.cost > 0 && folded.layers[bond.ends[1]] > top && !fold.is_snake;
            folded.passes(bond) as f64 * (bond.cost as f64 + BELOW_THE_TOP * f64::from(is_below_top))
        };
        // A snake has no wraps to pay for, so it pays for its turns here.
        let least = if fold.is_snake { 0.0 } else { cuts as f64 * narrow_cut };
        columns.extra_cut_edges += (flow.edges().map(cost).sum::<f64>() - least).max(0.0);
        // No place inside a cluster counts as narrow.
        columns.extra_cut_edges += flow.bonds.iter().filter(|bond| bond.edges == 0).map(cost).sum::<f64>();
        let is_stretched = |bond: &&Bond| {
            let span = |layers: &[Layer]| (layers[bond.ends[1]] - layers[bond.ends[0]]).abs();
            bond.cost > 0 && folded.passes(bond) == 0 && span(&folded.layers) > span(&flow.layers)
        };
        let is_inner = |bond: &&Bond| flow.exits.binary_search(&bond.ends[1]).is_err();
        columns.extra_cut_edges += flow.edges().filter(is_inner).filter(is_stretched).count() as f64;
        let passing = flow.bonds.iter().map(|bond| folded.passes(bond)).sum::<u64>();
        columns.is_tangled |= passing > cuts || !fold.is_snake && tops.len() != heights.len();
        columns.tops.extend(tops);
        columns.count = columns.count.max(folded.count());
        let feet = trunk.windows(2).filter(|pair| !fold.is_snake && layering[pair[1]] < layering[pair[0]]);
        columns.feet.extend(feet.map(|pair| node_of[pair[0]]));
        if flow.edges().count() >= trunk.len() || fold.is_snake {
            let stretches = trunk.chunk_by(|&a, &b| column[a] == column[b]);
            columns.trunks.extend(stretches.map(|steps| steps.iter().map(|&step| node_of[step]).collect()));
        }
        let mut below_top: Vec<_> = trunk.iter().copied().chain(vertices()).filter(|&at| layering[at] > 1).collect();
        below_top.sort_by_key(|&vertex| (column[vertex], layering[vertex]));
        below_top.dedup_by_key(|vertex| column[*vertex]);
        anchors.extend(below_top.into_iter().map(|vertex| node_of[vertex]));
        may_begin_elsewhere |= column[flow.vertices[0]] > 0;
    }
    // Constraints pull at the nodes, so columns get none that dot can do without.
    if !(columns.is_tangled || fold.is_snake && input.wiring.has_clusters()) {
        anchors.truncate(if may_begin_elsewhere { 1 } else { 0 });
    }
    let ties = if columns.is_tangled { required.clone() } else { Vec::new() };
    Some(Arrangement { layering, order: Order { required, ties, anchors, ..Order::default() }, columns })
}

fn allowed(input: &Input, wanted: Layering, is_snake: bool, is_cut: impl Fn(&Arc) -> bool) -> Option<Layering> {
    let space = if is_snake { &input.free } else { &input.foldable };
    let holds = |arc: &Arc| arc.allows(arc.span(&wanted)) || is_snake && arc.reversible && is_cut(arc);
    match space.instance.arcs.iter().all(holds) {
        true => Some(wanted),
        false if is_snake => None,
        false => space.keeping(&wanted, &input.base_layers).nearest(wanted, &mut seeded(0, 0)),
    }
}
