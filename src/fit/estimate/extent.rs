//! The size of the drawing that a layering allows, kept up to date as vertices move.
//!
//! The width is that of the widest row, which `ratio=compress` makes dot reach. A cluster is a
//! rectangle: it takes the width of its own widest row on every row that it spans. Rectangles
//! that overlap in turn form a staircase, which is wider than any of its rows.

use super::shapes::{BOX_GAP, Cell, Shapes, Wire};
use crate::fit::candidate::Arrangement;
use crate::layering::{Layer, Layering, VertexId};
use crate::search::{Heights, Topology};
use crate::translate::ClusterId;
use index_vec::{IndexVec, index_vec};

/// What a cluster puts into its parent's rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Footprint {
    first: usize,
    end: usize,
    width: i32,
}

pub struct Extent<'a> {
    shapes: &'a Shapes<'a>,
    topology: &'a Topology,
    pub layering: Layering,
    /// The clusters directly inside each, in their order across the layers.
    children: &'a IndexVec<ClusterId, Vec<ClusterId>>,
    rows: usize,
    /// The rows from the first to the last that has a node, when last measured.
    used: usize,
    /// For each cluster and row: the width of its own pieces and wires, and of the clusters in it.
    widths: Vec<i32>,
    /// For each cluster and row: how many nodes and inner clusters are there.
    occupants: Vec<i32>,
    footprints: IndexVec<ClusterId, Footprint>,
    stale: IndexVec<ClusterId, bool>,
    heights: Heights,
    node_classes: IndexVec<VertexId, usize>,
    label_classes: Vec<usize>,
    /// Room for `row_widths` and `box_heights` to work in.
    stairs: Vec<i32>,
    borders: Vec<[i64; 2]>,
    nested: IndexVec<ClusterId, [i64; 2]>,
}

/// Rows are padded to a multiple of this, for the compiler to vectorise the sums over them.
pub const CHUNK: usize = 8;

impl<'a> Extent<'a> {
    pub fn new(shapes: &'a Shapes<'a>, topology: &'a Topology, of: &'a Arrangement, layers: Layer) -> Self {
        let rows = (layers as usize * shapes.stride + 1).next_multiple_of(CHUNK);
        let tallest = |pieces: &Vec<(ClusterId, Cell)>| pieces.iter().map(|(_, piece)| piece.height).max().unwrap_or(0);
        let label_height = |wire: &Wire| wire.label.map_or(0, |label| label.height);
        let heights =
            Heights::new(rows, 1, shapes.pieces.iter().map(tallest).chain(shapes.wires.iter().map(label_height)));
        let clusters = shapes.boxes.len();
        let mut extent = Self {
            shapes,
            topology,
            layering: of.layering.clone(),
            children: of.columns.clusters.as_ref().unwrap_or(shapes.children),
            used: 0,
            rows,
            widths: vec![0; clusters * rows],
            occupants: vec![0; clusters * rows],
            footprints: index_vec![Footprint::default(); clusters],
            stale: index_vec![true; clusters],
            node_classes: shapes.pieces.iter().map(|pieces| heights.class(tallest(pieces))).collect(),
            label_classes: shapes.wires.iter().map(|wire| heights.class(label_height(wire))).collect(),
            heights,
            stairs: vec![0; rows],
            borders: vec![[0; 2]; rows],
            nested: index_vec![[0; 2]; clusters],
        };
        for vertex in shapes.instance.vertex_ids() {
            extent.add_vertex(vertex, extent.layering[vertex], 1);
        }
        for (index, arc) in shapes.instance.arcs.iter().enumerate().filter(|(index, _)| shapes.wires[*index].is_edge) {
            let (tail, head) = (extent.layering[arc.tail], extent.layering[arc.head]);
            extent.add_label(index, tail, head, 1);
            extent.add_wire(&shapes.wires[index], extent.row(tail.min(head)) + 1..extent.row(tail.max(head)), 1);
        }
        extent
    }

    #[inline]
    fn row(&self, layer: Layer) -> usize {
        (layer - 1) as usize * self.shapes.stride
    }

    #[inline]
    pub fn place(&mut self, vertex: VertexId, to: Layer) {
        let from = std::mem::replace(&mut self.layering[vertex], to);
        self.add_vertex(vertex, from, -1);
        self.add_vertex(vertex, to, 1);
        let (old, new) = (self.row(from), self.row(to));
        for link in self.topology.links(vertex) {
            let (index, other) = (link.arc as usize, self.layering[link.other]);
            let wire = &self.shapes.wires[index];
            if !wire.is_edge {
                continue;
            }
            self.stale[wire.cluster] = true;
            if wire.label.is_some() {
                self.add_label(index, from, other, -1);
                self.add_label(index, to, other, 1);
            }
            // Only the rows between the two places change, however long the wire is.
            let far = self.row(other);
            let (low, high) = (old.min(new), old.max(new) + 1);
            self.add_wire(wire, (old.min(far) + 1).max(low)..old.max(far).min(high), -1);
            self.add_wire(wire, (new.min(far) + 1).max(low)..new.max(far).min(high), 1);
        }
    }

    #[inline]
    fn add_vertex(&mut self, vertex: VertexId, layer: Layer, times: i32) {
        let row = self.row(layer);
        self.heights.add(row, self.node_classes[vertex], times);
        for &(cluster, piece) in &self.shapes.pieces[vertex] {
            self.widths[cluster.index() * self.rows + row] += times * piece.width;
            self.occupants[cluster.index() * self.rows + row] += times;
            self.stale[cluster] = true;
        }
    }

    /// dot puts a label on the middle row.
    #[inline]
    fn add_label(&mut self, index: usize, tail: Layer, head: Layer, times: i32) {
        let wire = &self.shapes.wires[index];
        if let Some(label) = wire.label {
            let row = (self.row(tail) + self.row(head)) / 2;
            self.widths[wire.cluster.index() * self.rows + row] += times * label.width;
            self.heights.add(row, self.label_classes[index], times);
        }
    }

    #[inline]
    fn add_wire(&mut self, wire: &Wire, rows: std::ops::Range<usize>, times: i32) {
        let (start, odd) = (wire.cluster.index() * self.rows, self.shapes.stride - 1);
        for row in rows {
            self.widths[start + row] += times * wire.widths[row & odd];
        }
    }

    /// Brings the clusters up to date. Returns the width of each row, with one gap too many, and the
    /// height of the drawing.
    #[inline]
    pub fn measure(&mut self) -> (&[i32], i64) {
        for cluster in self.footprints.indices().skip(1).rev() {
            if std::mem::take(&mut self.stale[cluster]) {
                self.refresh(cluster);
            }
        }
        let (first, end) = self.span(ClusterId::ROOT);
        self.used = end - first;
        let rows = self.used as i64;
        let height = rows + self.heights.excess + (rows - 1) * self.shapes.row_gap + self.box_heights(first, end);
        (self.row_widths(ClusterId::ROOT), height)
    }

    pub fn layers_in_use(&self) -> Layer {
        self.used.div_ceil(self.shapes.stride).max(1) as Layer
    }

    /// The area of all clusters, in widths times rows.
    pub fn box_area(&self) -> i64 {
        self.footprints
            .iter()
            .map(|footprint| i64::from(footprint.width) * (footprint.end - footprint.first) as i64)
            .sum()
    }

    fn span(&self, cluster: ClusterId) -> (usize, usize) {
        let occupants = &self.occupants[cluster.index() * self.rows..][..self.rows];
        let used = |&count: &i32| count > 0;
        occupants
            .iter()
            .position(used)
            .zip(occupants.iter().rposition(used))
            .map_or((0, 0), |(first, last)| (first, last + 1))
    }

    fn row_widths(&mut self, cluster: ClusterId) -> &[i32] {
        let (sums, children) = (&self.widths[cluster.index() * self.rows..][..self.rows], &self.children[cluster]);
        if children.len() < 3 {
            return sums;
        }
        self.stairs.fill(0);
        for &child in children {
            let Footprint { first, end, width } = self.footprints[child];
            let rows = &mut self.stairs[first..end];
            rows.fill(rows.iter().copied().max().unwrap_or(0) + width);
        }
        self.stairs.iter_mut().zip(sums).for_each(|(stair, &sum)| *stair = sum.max(*stair));
        &self.stairs
    }

    fn refresh(&mut self, cluster: ClusterId) {
        let (first, end) = self.span(cluster);
        let shape = &self.shapes.boxes[cluster];
        let contents = self.row_widths(cluster)[first..end].iter().copied().max().unwrap_or(0);
        let new = Footprint {
            first,
            end,
            width: (contents - self.shapes.nodesep + shape.beside).max(shape.least_width) + BOX_GAP as i32,
        };
        let old = std::mem::replace(&mut self.footprints[cluster], new);
        if old != new {
            let start = shape.parent.index() * self.rows;
            for (footprint, times) in [(old, -1), (new, 1)] {
                let rows = start + footprint.first..start + footprint.end;
                self.widths[rows.clone()].iter_mut().for_each(|width| *width += times * footprint.width);
                self.occupants[rows].iter_mut().for_each(|count| *count += times);
            }
            self.stale[shape.parent] = true;
        }
    }

    /// What the borders and titles of clusters add, where the gaps between rows cannot hold them.
    fn box_heights(&mut self, first: usize, end: usize) -> i64 {
        let (shapes, whole) = (self.shapes, &self.shapes.boxes[ClusterId::ROOT]);
        if shapes.boxes.len() == 1 {
            return whole.above;
        }
        self.borders[first..end].fill([0; 2]);
        self.nested.as_raw_slice_mut().fill([0; 2]);
        for cluster in shapes.boxes.indices().skip(1).rev() {
            let (shape, own) = (&shapes.boxes[cluster], self.footprints[cluster]);
            if own.end == 0 {
                continue;
            }
            let [mut above, mut below] = self.nested[cluster];
            (above, below) = (above + shape.above, below + shape.below);
            if shape.least_height > 0 {
                let height =
                    (own.first..own.end).map(|row| self.heights.of(row) + shapes.row_gap).sum::<i64>() - shapes.row_gap;
                let missing = (shape.least_height - height - above - below).max(0) / 2;
                (above, below) = (above + missing, below + missing);
            }
            let outer = self.footprints[shape.parent];
            for (side, row, border, shared) in
                [(0, own.first, above, own.first == outer.first), (1, own.end - 1, below, own.end == outer.end)]
            {
                self.borders[row][side] = self.borders[row][side].max(border);
                if shared {
                    self.nested[shape.parent][side] = self.nested[shape.parent][side].max(border);
                }
            }
        }
        let gaps =
            self.borders[first..end].windows(2).map(|pair| (pair[0][1] + pair[1][0] + BOX_GAP - shapes.row_gap).max(0));
        whole.above + self.borders[first][0] + gaps.sum::<i64>() + self.borders[end - 1][1]
    }
}
