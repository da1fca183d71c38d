//! A long flow cut into even columns that are read like a newspaper's.
//!
//! As in ELK Layered's wrapping, there is a set of cuts for each limit on a column's height. ELK cuts
//! between layers only; here each cut may also shift to where fewer edges pass.

mod cuts;

use super::rounds::Rounds;
use crate::dot::NodeId;
use crate::fit::anneal::Annealer;
use crate::fit::arrangement::{Arrangement, Columns, layer_count};
use crate::fit::candidate::{Candidate, best, front};
use crate::fit::fitting::Fitting;
use crate::layering::{Arc, Layer, Layering, UNLIMITED, VertexId};
use crate::parallel;
use crate::search::seeded;
use cuts::{Cutter, Division};
use index_vec::{IndexVec, index_vec};

/// The limits to try, times the vertices.
const BUDGET: usize = 12_000;
const DRAWN: usize = 3;
const POLISHING_SHARE: f64 = 0.1;
/// Columns that begin a layer below the start count as this much more ragged.
const INDENT: f64 = 0.6;

pub fn propose(fitting: &Fitting, _: &[Candidate], effort: f64) -> Vec<Candidate> {
    let size = fitting.size_of(&fitting.subject.origin);
    let tallest = layer_count(&fitting.subject.origin);
    if fitting.page.filled(size).height < 1.0 && tallest <= fitting.subject.max_layers {
        return Vec::new();
    }
    let cutter = Cutter::new(fitting);
    let columns = (fitting.page.shape_for(size.width * size.height).width / size.width).max(1.0);
    let limits = limits(tallest, columns, fitting.subject.max_layers, BUDGET / fitting.subject.origin.len());
    let mut divisions: Vec<Division> = Vec::new();
    for division in parallel::map(fitting.subject.settings.threads, &limits, |_, &limit| cutter.divisions(limit))
        .into_iter()
        .flatten()
    {
        divisions.extend((!divisions.contains(&division)).then_some(division));
    }
    let ranked = |top: Layer| {
        let folded = parallel::map(fitting.subject.settings.threads, &divisions, |_, division| {
            fitting.assess(fold(fitting, &cutter, division, top)?, false)
        });
        best(folded.into_iter().flatten(), usize::MAX)
    };
    let aligned = ranked(1);
    // Beside the best, one for each smaller number of upward edges, which a cap may need.
    let mut found: Vec<_> = aligned.iter().take(DRAWN).cloned().chain(front(&aligned)).collect();
    if let Some(first) = found.first() {
        let space = fitting.subject.free.keeping(&first.arrangement.layering, &fitting.subject.origin);
        let annealer = Annealer::new(fitting, &space, UNLIMITED);
        found.extend(Rounds { annealer: &annealer, share: effort * POLISHING_SHARE, stream: 4 }.polish(first));
    }
    // Where a fold gains little, it may be worth it only if the start stays alone at the top.
    found.extend(ranked(2).into_iter().take(2));
    found
}

/// Heights of a column to try, those first that would make about `columns` of them.
fn limits(tallest: Layer, columns: f64, most: Layer, count: usize) -> Vec<Layer> {
    let even = (2..=tallest).take(3 * columns as usize + 2).map(|columns| (tallest + columns - 1) / columns);
    let near = even.flat_map(|height| [height, height + 1, height + 2, height + height / 4, height + height / 2]);
    let mut limits: Vec<_> = near.map(|limit| limit.min(most)).filter(|limit| (2..tallest).contains(limit)).collect();
    let distance = |limit: Layer| (f64::from(limit) * columns / f64::from(tallest)).ln().abs();
    limits.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)).then(a.cmp(&b)));
    limits.dedup();
    limits.truncate(count.max(2));
    limits
}

/// Sets the columns side by side, all but the first beginning on layer `top`.
fn fold(fitting: &Fitting, cutter: &Cutter, division: &Division, top: Layer) -> Option<Arrangement> {
    let (translation, column) = (fitting.subject.translation, &division.columns);
    let indented =
        division.layers.iter().zip(column).map(|(&layer, &column)| layer + (top - 1) * Layer::from(column > 0));
    let wanted: Layering = indented.collect();
    let layering = match fitting.subject.free.instance.allows(&wanted) {
        true => wanted,
        false => fitting.subject.free.keeping(&wanted, &fitting.subject.origin).nearest(wanted, &mut seeded(0, 0))?,
    };
    let height = layer_count(&layering);
    let is_wrap = |arc: &Arc| {
        let [from, to] = if column[arc.tail] < column[arc.head] { [arc.tail, arc.head] } else { [arc.head, arc.tail] };
        column[from] < column[to] && layering[to] == top && 2 * (layering[from] - top) >= (height - top).max(1)
    };
    let mut columns = Columns {
        wraps: (0..translation.edges.len()).filter(|&arc| is_wrap(&translation.instance.arcs[arc])).collect(),
        parted: cutter.parted(division),
        ..Columns::default()
    };
    let mut node_of: IndexVec<VertexId, NodeId> = index_vec![NodeId::new(0); column.len()];
    translation.vertex_of.iter_enumerated().for_each(|(node, &vertex)| node_of[vertex] = node);
    let (mut order, across) = (Vec::new(), &fitting.subject.reference.across);
    for flow in cutter.flows().filter(|flow| flow.iter().any(|&vertex| column[vertex] > 0)) {
        let mut tops: Vec<_> = flow.iter().copied().filter(|&vertex| layering[vertex] == top).collect();
        tops.sort_by(|&a, &b| column[a].cmp(&column[b]).then(across[a].total_cmp(&across[b])));
        order.extend(tops.windows(2).map(|pair| [node_of[pair[0]], node_of[pair[1]]]));
        let mut heights = vec![1; flow.iter().map(|&vertex| column[vertex]).max()? + 1];
        flow.iter().for_each(|&vertex| heights[column[vertex]] = heights[column[vertex]].max(layering[vertex]));
        let ragged = 1.0 - f64::from(*heights.iter().min()?) / f64::from(*heights.iter().max()?);
        columns.ragged = columns.ragged.max(ragged + INDENT * f64::from(top - 1));
        columns.is_tangled |= tops.len() != heights.len() || columns.parted > 0.0;
        columns.tops.extend(tops);
        // dot begins with the node that is written first.
        let below_top = flow.iter().filter(|&&vertex| column[vertex] == 0 && layering[vertex] > 1);
        let first = below_top
            .min_by_key(|&&vertex| layering[vertex])
            .filter(|_| column[flow[0]] > 0 || fitting.subject.wiring.has_clusters());
        columns.first = columns.first.or(first.map(|&vertex| node_of[vertex]));
    }
    Some(Arrangement { layering, order, aligned: Vec::new(), columns })
}
