//! Blocks in columns, which are read one after the other as those of a folded flow are.

use super::parts::{Contents, Part, links};
use super::shelves::{Block, Shelves};
use crate::fit::candidate::{Arrangement, Columns, Order};
use crate::fit::input::Input;
use crate::layering::{Arc, Layer, Layering, VertexId, layer_count};
use crate::translate::ClusterId;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use std::collections::HashSet;

/// The first clusters of all columns have level tops. `None` unless that gives columns which read in order.
pub fn arrange(input: &Input, shelves: &Shelves, height: Layer) -> Option<Arrangement> {
    let Contents { parts, components } = shelves.contents;
    if components[0].iter().filter(|&&part| parts[part].is_boxed()).count() < 2 {
        return None;
    }
    let columns = shelves.columns(height);
    let blocks: Vec<_> = columns.iter().map(|column| shelves.bands(column, usize::MAX)).collect();
    let top = |(column, block): (&Vec<usize>, &Block)| {
        let first = column.iter().map(|&part| &parts[part]).find(|part| part.is_boxed())?;
        block.layers.iter().copied().filter(|(vertex, _)| first.vertices.contains(vertex)).min_by_key(|one| one.1)
    };
    let tops: Vec<_> = columns.iter().zip(&blocks).map(top).collect::<Option<_>>()?;
    let (mut whole, level) = (Block::default(), tops.iter().map(|top| top.1).max()?);
    blocks.iter().zip(&tops).for_each(|(block, top)| whole.put(block, level - top.1));
    let asides = components[1..].iter().map(|component| shelves.bands(component, usize::MAX));
    let layering = with_asides(whole, asides).layering(input);

    let extra_cut_edges = edges_between(input, &blocks, &layering, level + 1)? + 1 - blocks.len();
    let (tops, node_of) = (Vec::from_iter(tops.into_iter().map(|top| top.0)), input.translation.node_of());
    let below_top = |block: &Block| {
        let vertices = block.layers.iter().map(|&(vertex, _)| vertex);
        vertices.filter(|&vertex| layering[vertex] > 1).min_by_key(|&vertex| layering[vertex])
    };
    // A single path through the columns orders them once dot begins at the first.
    let is_tangled = extra_cut_edges > 0;
    let anchors = blocks.iter().filter_map(below_top).take(if is_tangled { blocks.len() } else { 1 });
    let order = Order {
        required: tops.windows(2).map(|pair| [node_of[pair[0]], node_of[pair[1]]]).collect(),
        anchors: anchors.map(|vertex| node_of[vertex]).collect(),
        has_heavy_anchors: is_tangled,
        ..Order::default()
    };
    let heights = blocks.iter().map(|block| f64::from(block.height()));
    let columns = Columns {
        extra_cut_edges: extra_cut_edges as f64,
        is_tangled,
        ragged: 1.0 - heights.clone().fold(f64::MAX, f64::min) / heights.fold(1.0, f64::max),
        ..between(input, parts, &layering, tops)
    };
    Some(Arrangement { layering, order, columns })
}

/// What no edge joins to the columns may widen the picture, but not lengthen it.
fn with_asides(columns: Block, asides: impl Iterator<Item = Block>) -> Block {
    let (height, width) = (columns.height(), columns.width());
    asides.fold(columns, |mut whole, aside| {
        let mut filled = whole.clone();
        filled.fill(&aside, width);
        whole.put(&aside, 0);
        if filled.height() > height { whole } else { filled }
    })
}

/// Their number. `None` unless there are several columns, and an edge climbs to each from the one before.
fn edges_between(input: &Input, columns: &[Block], layering: &Layering, top: Layer) -> Option<usize> {
    let mut column_of: IndexVec<VertexId, _> = index_vec![0; layering.len()];
    for (column, block) in columns.iter().enumerate() {
        block.layers.iter().for_each(|&(vertex, _)| column_of[vertex] = column);
    }
    let edges = input.translation.instance.arcs.iter().filter(|arc| arc.thickness > 0);
    let between: Vec<_> = edges.filter(|arc| column_of[arc.tail] != column_of[arc.head]).collect();
    let is_entered = |column: usize| {
        let mut entering = between.iter().filter(|arc| [column_of[arc.tail] + 1, column_of[arc.head]] == [column; 2]);
        entering.any(|arc| arc.span(layering) < 0)
    };
    // dot leads an edge along the top layer over all that lies between its ends.
    let is_on_top = |arc: &&Arc| arc.span(layering) == 0 && layering[arc.tail] <= top;
    let are_columns = columns.len() > 1 && columns.iter().all(|column| column.height() > 1);
    // With more edges than that they are lanes, whose steps would lose their order.
    let are_stages = between.len() <= 2 * columns.len();
    (are_columns && are_stages && (1..columns.len()).all(is_entered) && !between.iter().any(is_on_top))
        .then_some(between.len())
}

/// The columns of blocks in the layers of an earlier picture.
pub fn recall(input: &Input, layering: &Layering) -> Option<Arrangement> {
    let parts = input.wiring.has_clusters().then(|| Contents::new(input, ClusterId::ROOT, false))?.parts;
    let highest = |part: &Part| part.vertices.iter().copied().min_by_key(|&vertex| layering[vertex]);
    let mut tops: Vec<_> = parts.iter().filter(|part| part.is_boxed()).filter_map(highest).collect();
    let level = tops.iter().map(|&top| layering[top]).min()?;
    tops.retain(|&top| layering[top] == level);
    Some(Arrangement { columns: between(input, &parts, layering, tops), ..Arrangement::new(layering.clone()) })
}

/// The edges between two blocks that no longer come down are taken to lead from one column to another.
fn between(input: &Input, parts: &[Part], layering: &Layering, tops: Vec<VertexId>) -> Columns {
    let arcs = &input.translation.instance.arcs[..input.translation.edges.len()];
    let apart: HashSet<_> = links(input, parts).map(|(_, arc)| [arc.tail, arc.head]).collect();
    let is_cut = |arc: &Arc| {
        apart.contains(&[arc.tail, arc.head]) && arc.span(layering).signum() != arc.span(&input.base_layers).signum()
    };
    let cut: Vec<_> = (0..arcs.len()).filter(|&arc| is_cut(&arcs[arc])).collect();
    let is_wrap = |arc: &Arc| layering[arc.head] == 1 && -2 * arc.span(layering) >= (layer_count(layering) - 1).max(1);
    let node_of = input.translation.node_of();
    let plumb_line = |arc: &Arc| {
        let foot = foot(input, layering, arc.head, is_cut);
        (layering[foot] < layering[arc.tail]).then(|| (node_of[foot], layering[arc.tail]))
    };
    let mut plumb_lines: Vec<_> = cut.iter().filter_map(|&arc| plumb_line(&arcs[arc])).collect();
    plumb_lines.sort_by_key(|&(foot, layer)| (foot, -layer));
    plumb_lines.dedup_by_key(|(foot, _)| *foot);
    Columns {
        plumb_lines,
        wraps: cut.iter().copied().filter(|&arc| is_wrap(&arcs[arc])).collect(),
        count: tops.len(),
        cut,
        tops,
        are_blocks: true,
        ..Columns::default()
    }
}

/// The lowest vertex that edges lead down to from `top`, without a cut.
fn foot(input: &Input, layering: &Layering, top: VertexId, is_cut: impl Fn(&Arc) -> bool) -> VertexId {
    let (mut reached, mut next) = (IndexSet::from([top]), 0);
    while let Some(&upper) = reached.get_index(next) {
        let links = input.topology.links(upper).iter().filter(|link| layering[link.other] >= layering[upper]);
        let uncut = links.filter(|link| !is_cut(&input.translation.instance.arcs[link.arc as usize]));
        reached.extend(uncut.map(|link| link.other));
        next += 1;
    }
    reached.into_iter().max_by_key(|&vertex| layering[vertex]).unwrap_or(top)
}
