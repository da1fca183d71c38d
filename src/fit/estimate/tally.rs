//! What the edges of a layering add up to, kept up to date as vertices move.

use super::alike;
use super::shapes::Shapes;
use crate::fit::candidate::Arrangement;
use crate::fit::input::Baseline;
use crate::layering::{Layer, Layering, VertexId};
use crate::search::Topology;
use crate::translate::{ClusterId, Translation};
use index_vec::{IndexVec, index_vec};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sums {
    /// As `--max-reversed` counts them.
    pub reversed: i64,
    /// These five are as in `Measures`, but counts.
    pub upward: i64,
    pub against: i64,
    pub turned: i64,
    pub wraps: i64,
    /// In parts of which `VARIANCE_UNIT` make a square layer.
    pub unequal_branches: i64,
    /// The layers that edges span: all of them, the visible ones that are no wraps, and each times its pull.
    pub spans: i64,
    pub visible_spans: i64,
    pub weighted_spans: i64,
}

pub const VARIANCE_UNIT: f64 = 256.0;
/// Only the starts with the most followers are watched, one bit each.
const WATCHED: usize = 32;
/// A follower beside a start buries it by half if it is to the right, and in full if to the left.
const BESIDE: f64 = 0.75;
const BESIDE_IN_COLUMNS: f64 = 0.5;

/// What a tally needs to know of the baseline.
pub struct BaselineEdges {
    /// The sign of each arc's span in dot's drawing.
    signs: Vec<Layer>,
    classes: Vec<Option<usize>>,
    starts: Vec<(VertexId, f64)>,
    /// For each vertex, the starts that it follows, and those that it is.
    roles: IndexVec<VertexId, [u32; 2]>,
}

pub struct Tally<'a> {
    shapes: &'a Shapes<'a>,
    topology: &'a Topology,
    baseline_edges: &'a BaselineEdges,
    pub sums: Sums,
    is_wrap: Vec<bool>,
    /// It is turned only to lead on, or lies in a snake.
    is_excused: Vec<bool>,
    /// For each class of alike arcs: their number, and the sums of their spans and of the squares.
    classes: Vec<[i64; 3]>,
    /// For each start: its followers on each layer, and those above it.
    followers: Vec<(Vec<i32>, i32)>,
}

impl BaselineEdges {
    pub fn new(translation: &Translation, topology: &Topology, baseline: &Baseline) -> Self {
        let instance = &translation.instance;
        let mut roles: IndexVec<VertexId, [u32; 2]> = index_vec![[0; 2]; instance.vertices.len()];
        let mut starts = Vec::new();
        for (bit, start) in baseline.starts.iter().take(WATCHED).enumerate() {
            let vertex = translation.vertex_of[start.node];
            start.followers.iter().for_each(|&node| roles[translation.vertex_of[node]][0] |= 1 << bit);
            roles[vertex] = [roles[vertex][0] & !(1 << bit), roles[vertex][1] | 1 << bit];
            starts.push((vertex, start.weight));
        }
        let signs = instance.arcs.iter().map(|arc| arc.span(&baseline.layering).signum()).collect();
        Self { signs, classes: alike::classes(instance, topology), starts, roles }
    }
}

impl<'a> Tally<'a> {
    pub fn new(
        shapes: &'a Shapes,
        topology: &'a Topology,
        baseline_edges: &'a BaselineEdges,
        of: &Arrangement,
        layers: Layer,
    ) -> Self {
        let mut tally = Self {
            shapes,
            topology,
            baseline_edges,
            sums: Sums::default(),
            is_wrap: vec![false; shapes.wires.len()],
            is_excused: vec![of.columns.is_snake; shapes.wires.len()],
            classes: vec![[0; 3]; baseline_edges.classes.iter().flatten().max().map_or(0, |last| last + 1)],
            followers: vec![(vec![0; layers as usize + 1], 0); baseline_edges.starts.len()],
        };
        of.columns.cut.iter().for_each(|&arc| tally.is_excused[arc] = true);
        of.columns.wraps.iter().for_each(|&arc| tally.is_wrap[arc] = true);
        for (index, arc) in shapes.instance.arcs.iter().enumerate().filter(|(index, _)| shapes.wires[*index].is_edge) {
            tally.add_arc(index, arc.span(&of.layering), 1);
        }
        of.layering.iter_enumerated().for_each(|(vertex, &layer)| tally.add_follower(vertex, layer, &of.layering));
        tally
    }

    /// `layering` still has the vertex in its old place.
    #[inline]
    pub fn place(&mut self, vertex: VertexId, to: Layer, layering: &Layering) {
        let from = layering[vertex];
        for link in self.topology.links(vertex).iter().filter(|link| link.thickness > 0) {
            let other = layering[link.other];
            self.add_arc(link.arc as usize, (other - from) * link.sign, -1);
            self.add_arc(link.arc as usize, (other - to) * link.sign, 1);
        }
        for start in bits(self.baseline_edges.roles[vertex][0]) {
            let ((on_layer, above), level) =
                (&mut self.followers[start], layering[self.baseline_edges.starts[start].0]);
            on_layer[from as usize] -= 1;
            on_layer[to as usize] += 1;
            *above += i32::from(to < level) - i32::from(from < level);
        }
        for start in bits(self.baseline_edges.roles[vertex][1]) {
            let (on_layer, above) = &mut self.followers[start];
            *above += (to - from).signum() * on_layer[from.min(to) as usize..from.max(to) as usize].iter().sum::<i32>();
        }
    }

    #[inline]
    pub fn sources_not_first(&self, layering: &Layering) -> f64 {
        if self.sums.turned + self.sums.wraps + self.sums.upward == 0 {
            return 0.0;
        }
        let beside = if self.sums.wraps > 0 { BESIDE_IN_COLUMNS } else { BESIDE };
        let share = |(&(start, weight), (on_layer, above)): (&(VertexId, f64), &(Vec<i32>, i32))| match *above {
            0 if on_layer[layering[start] as usize] == 0 => 0.0,
            0 => beside * weight,
            _ => weight,
        };
        self.baseline_edges.starts.iter().zip(&self.followers).map(share).sum()
    }

    fn add_follower(&mut self, vertex: VertexId, layer: Layer, layering: &Layering) {
        for start in bits(self.baseline_edges.roles[vertex][0]) {
            let (on_layer, above) = &mut self.followers[start];
            on_layer[layer as usize] += 1;
            *above += i32::from(layer < layering[self.baseline_edges.starts[start].0]);
        }
    }

    #[inline(always)]
    fn add_arc(&mut self, index: usize, span: Layer, times: i64) {
        let (wire, sums) = (&self.shapes.wires[index], &mut self.sums);
        let (length, course) = (i64::from(span.abs()), self.baseline_edges.signs[index]);
        sums.spans += times * length;
        // A chain along one layer of its cluster reads on in order.
        let is_excused = self.is_excused[index] || span == 0 && wire.cluster != ClusterId::ROOT;
        if span <= 0 {
            sums.reversed += times * i64::from(span < 0) * self.shapes.instance.arcs[index].count;
            // dot routes an edge badly if it is laid flat, too.
            sums.against += times * wire.against * i64::from(span < 0 || course != 0);
        }
        if self.is_wrap[index] {
            sums.wraps += times;
            return;
        }
        sums.weighted_spans += times * wire.pull * length;
        if wire.visible {
            sums.visible_spans += times * length;
            sums.upward += times * i64::from(span < 0);
            sums.turned += times * wire.against * i64::from(course > 0 && span <= 0 && !is_excused);
        }
        if let Some(class) = self.baseline_edges.classes[index].filter(|_| !self.is_excused[index]) {
            let scatter =
                |[count, sum, squares]: [i64; 3]| (VARIANCE_UNIT as i64) * (count * squares - sum * sum) / count.max(1);
            let (class, span) = (&mut self.classes[class], i64::from(span));
            sums.unequal_branches -= scatter(*class);
            *class = [class[0] + times, class[1] + times * span, class[2] + times * span * span];
            sums.unequal_branches += scatter(*class);
        }
    }
}

fn bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}
