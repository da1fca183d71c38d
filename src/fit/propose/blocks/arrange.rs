//! Turns a design into an arrangement: the layers, and all that dot and the estimate have to know of the blocks.

use super::parts::{Contents, Kind, Part, links};
use super::shelves::{Block, Shelves};
use super::{Design, Setting, Shape};
use crate::dot::NodeId;
use crate::fit::candidate::{Arrangement, Columns, Order};
use crate::fit::input::Input;
use crate::fit::propose::siblings::sort_isolated_nodes;
use crate::layering::{Arc, Layer, Layering, VertexId, layer_count};
use crate::translate::ClusterId;
use index_vec::{IndexVec, index_vec};
use indexmap::{IndexMap, IndexSet};
use std::collections::HashSet;

pub struct Blocks<'a> {
    input: &'a Input<'a>,
    /// Of each cluster: without flat chains, and with them.
    contents: IndexVec<ClusterId, [Contents; 2]>,
    /// The first cluster that is equal to each.
    class_of: IndexVec<ClusterId, ClusterId>,
    node_of: IndexVec<VertexId, NodeId>,
}

type Shapes = IndexVec<ClusterId, Shape>;

impl<'a> Blocks<'a> {
    pub fn new(input: &'a Input<'a>) -> Self {
        let both = |cluster| [false, cluster != ClusterId::ROOT].map(|flat| Contents::new(input, cluster, flat));
        let contents: IndexVec<_, _> = input.wiring.members.indices().map(both).collect();
        // Clusters are equal if their parts are as large, and as many lead to each.
        let mut classes = IndexMap::new();
        let class = |(cluster, [plain, _]): (ClusterId, &[Contents; 2])| {
            let mut outline: Vec<_> = plain.parts.iter().map(|part| (part.vertices.len(), part.after.len())).collect();
            outline.sort_unstable();
            *classes.entry(outline).or_insert(cluster)
        };
        let class_of = contents.iter_enumerated().map(class).collect();
        Self { input, contents, class_of, node_of: input.translation.node_of() }
    }

    pub fn classes(&self) -> impl Iterator<Item = ClusterId> {
        self.class_of.indices().skip(1).filter(|&cluster| self.class_of[cluster] == cluster)
    }

    /// The parts of a cluster, each in its shape.
    pub fn shelves(&self, cluster: ClusterId, shapes: &Shapes) -> Shelves<'_> {
        let (contents, Input { translation, base_layers, .. }) = (self.contents(cluster, shapes), self.input);
        let block = |Part { vertices, kind, .. }: &Part| {
            if let &Kind::Cluster(inner) = kind {
                return self.shelves(inner, shapes).in_bands(shapes[self.class_of[inner]].width).boxed();
            }
            let layer = |&vertex: &VertexId| if *kind == Kind::Tied { base_layers[vertex] } else { 0 };
            let (mut block, top) = (Block::default(), vertices.iter().map(layer).min().unwrap_or(0));
            for vertex in vertices {
                let widths = vec![translation.instance.vertices[*vertex].width as usize];
                block.put(&Block { layers: vec![(*vertex, 0)], widths }, layer(vertex) - top);
            }
            block.boxed()
        };
        Shelves { contents, blocks: contents.parts.iter().map(block).collect() }
    }

    /// `None` if the wishes or the rules do not allow it.
    pub fn arrange(&self, Design { shapes, setting }: &Design) -> Option<Arrangement> {
        let shelves = self.shelves(ClusterId::ROOT, shapes);
        let mut arrangement = match *setting {
            Setting::Bands(width) => Arrangement::new(self.layering(shelves.in_bands(width))),
            Setting::Columns(height) => self.in_columns(&shelves, height)?,
        };
        let chains = self.class_of.indices().flat_map(|cluster| self.contents(cluster, shapes).chains());
        arrangement.order.chains = chains.map(Vec::from).collect();
        self.allows(&arrangement).then_some(arrangement)
    }

    fn contents(&self, cluster: ClusterId, shapes: &Shapes) -> &Contents {
        &self.contents[cluster][usize::from(shapes[self.class_of[cluster]].flat)]
    }

    fn layering(&self, whole: Block) -> Layering {
        let mut layering = index_vec![1; self.node_of.len()];
        whole.layers.into_iter().for_each(|(vertex, layer)| layering[vertex] = layer + 1);
        sort_isolated_nodes(self.input, &mut layering);
        layering
    }

    fn allows(&self, Arrangement { layering, columns, .. }: &Arrangement) -> bool {
        let is_record = |vertex: VertexId| self.input.graph.is_record(self.node_of[vertex]);
        let may_lie_flat =
            |arc: &Arc| arc.reversible && arc.minlen == 1 && !is_record(arc.tail) && !is_record(arc.head);
        let space = if columns.tops.is_empty() { &self.input.free } else { &self.input.foldable };
        space.instance.arcs.iter().all(|arc| arc.allows(arc.span(layering)) || may_lie_flat(arc))
    }

    /// The first clusters of all columns have level tops.
    fn in_columns(&self, shelves: &Shelves, height: Layer) -> Option<Arrangement> {
        let (Contents { parts, components }, columns) = (shelves.contents, shelves.columns(height));
        let first_box = |column: &Vec<usize>| column.iter().map(|&part| &parts[part]).find(|part| part.is_boxed());
        let boxes: Vec<_> = columns.iter().map(first_box).collect::<Option<_>>().filter(|_| columns.len() > 1)?;
        let blocks: Vec<_> = columns.iter().map(|column| shelves.bands(column, usize::MAX)).collect();
        let highest = |block: &Block, part: &Part| {
            block.layers.iter().copied().filter(|(vertex, _)| part.vertices.contains(vertex)).min_by_key(|one| one.1)
        };
        let tops: Vec<_> = blocks.iter().zip(boxes).filter_map(|(block, part)| highest(block, part)).collect();
        let (mut whole, level) = (Block::default(), tops.iter().map(|top| top.1).max()?);
        blocks.iter().zip(&tops).for_each(|(block, top)| whole.put(block, level - top.1));
        // What no edge joins to the columns may widen the picture, but not lengthen it.
        let (length, width) = (whole.height(), whole.width());
        for aside in components[1..].iter().map(|component| shelves.bands(component, usize::MAX)) {
            let mut filled = whole.clone();
            filled.fill(&aside, width);
            if filled.height() > length { whole.put(&aside, 0) } else { whole = filled }
        }
        let layering = self.layering(whole);
        let mut column_of: IndexVec<VertexId, _> = index_vec![None; layering.len()];
        for (column, block) in blocks.iter().enumerate() {
            block.layers.iter().for_each(|&(vertex, _)| column_of[vertex] = Some(column));
        }
        let arcs = self.input.translation.instance.arcs.iter().filter(|arc| arc.thickness > 0);
        let across: Vec<_> = arcs.filter(|arc| column_of[arc.tail] != column_of[arc.head]).collect();
        // dot leads an edge along the top layer over all that lies between its ends.
        if across.iter().any(|arc| layering[arc.tail].max(layering[arc.head]) <= level + 1 && arc.span(&layering) == 0)
        {
            return None;
        }
        // Columns are read one after the other, so each has to follow from the one before.
        let is_entered = |column| {
            across.iter().any(|arc| {
                [column_of[arc.tail], column_of[arc.head]] == [Some(column - 1), Some(column)]
                    && arc.span(&layering) < 0
            })
        };
        if !(1..blocks.len()).all(is_entered) || blocks.iter().any(|block| block.height() < 2) {
            return None;
        }
        let extra_cut_edges = (across.len() + 1).saturating_sub(blocks.len());
        let below_top = |block: &Block| {
            let vertices = block.layers.iter().map(|&(vertex, _)| vertex);
            vertices.filter(|&vertex| layering[vertex] > 1).min_by_key(|&vertex| layering[vertex])
        };
        // A single path through the columns orders them once dot begins at the first.
        let anchors = blocks.iter().filter_map(below_top).map(|vertex| self.node_of[vertex]);
        let order = Order {
            required: tops.windows(2).map(|pair| [pair[0].0, pair[1].0].map(|top| self.node_of[top])).collect(),
            anchors: anchors.take(if extra_cut_edges > 0 { blocks.len() } else { 1 }).collect(),
            has_heavy_anchors: extra_cut_edges > 0,
            ..Order::default()
        };
        let heights = blocks.iter().map(|block| f64::from(block.height()));
        let columns = Columns {
            extra_cut_edges: extra_cut_edges as f64,
            is_tangled: extra_cut_edges > 0,
            ragged: 1.0 - heights.clone().fold(f64::MAX, f64::min) / heights.fold(1.0, f64::max),
            ..between(self.input, parts, &layering, tops.into_iter().map(|top| top.0).collect())
        };
        Some(Arrangement { layering, order, columns })
    }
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
