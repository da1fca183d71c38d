//! Lower bounds by counting. They hold for any sizes, weights and constraints.

use crate::layering::{Frame, Layer, SizeTerm, Task, VertexId};
use index_vec::index_vec;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub size: f64,
    pub reversed: i64,
    pub length: i64,
    layers: Layer,
    widest_vertex: i64,
    tallest_vertex: i64,
    /// The widths of all vertices, and of the dummies that `minlen` forces.
    total_width: i64,
    total_area: i64,
    /// The most that one vertex's arcs put on the two layers beside it.
    fan: i64,
}

impl Bounds {
    /// `layers` is a lower bound on the number of layers.
    pub fn new(task: &Task, layers: Layer) -> Self {
        let instance = &task.instance;
        let forced = instance.total(|arc| arc.thickness * i64::from((arc.minlen - 1).max(0)));
        let vertices = || instance.vertices.iter();
        // Per pair of neighbours: the thickness of their arcs, and the count in each direction.
        let mut pairs = HashMap::<(VertexId, VertexId), (i64, [i64; 2])>::new();
        for arc in instance.arcs.iter().filter(|arc| arc.minlen > 0) {
            let pair = pairs.entry((arc.tail.min(arc.head), arc.tail.max(arc.head))).or_default();
            pair.0 += arc.thickness;
            pair.1[usize::from(arc.tail < arc.head)] += arc.count;
        }
        let mut fans = index_vec![0; instance.vertices.len()];
        for (&(a, b), &(thickness, _)) in &pairs {
            fans[a] += thickness.min(instance.vertices[b].width);
            fans[b] += thickness.min(instance.vertices[a].width);
        }
        let mut bounds = Self {
            size: 0.0,
            reversed: pairs.values().map(|(_, counts)| counts[0].min(counts[1])).sum(),
            length: instance.total(|arc| arc.weight * i64::from(arc.minlen)),
            layers,
            widest_vertex: vertices().map(|vertex| vertex.width).max().unwrap_or(0),
            tallest_vertex: vertices().map(|vertex| vertex.height).max().unwrap_or(0),
            total_width: vertices().map(|vertex| vertex.width).sum::<i64>() + forced,
            total_area: vertices().map(|vertex| vertex.width * vertex.height).sum::<i64>() + forced * instance.gap,
            fan: fans.into_iter().max().unwrap_or(0),
        };
        bounds.size = bounds.least_size(task);
        bounds
    }

    /// False only if no layering fits the frame.
    pub fn may_fit(&self, frame: Frame) -> bool {
        let layers = i64::from(frame.layers);
        frame.layers >= self.layers
            && frame.width >= self.widest_vertex
            && frame.height >= self.tallest_vertex
            && frame.width.saturating_mul(layers) >= self.total_width
            && frame.width.saturating_mul(frame.height) >= self.total_area
            && frame.width * (layers - 1).min(2) >= self.fan
    }

    fn least_size(&self, task: &Task) -> f64 {
        if task.objective.term == SizeTerm::None {
            return 0.0;
        }
        let (mut too_small, mut enough) = (0.0, task.largest_size());
        while enough - too_small > 1e-3 {
            let middle = f64::midpoint(too_small, enough);
            *(if self.may_fit(task.frame(middle)) { &mut enough } else { &mut too_small }) = middle;
        }
        task.next_size(too_small)
    }
}
