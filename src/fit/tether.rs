//! What holds annealing near dot's own drawing.
//!
//! Many layerings cost about the same, and which of them a run finds is luck. Of those, this favours the one that
//! looks like dot's drawing in other proportions, which a small edit seldom changes.

use super::arrangement::{Arrangement, layer_count};
use super::fitting::Fitting;
use crate::layering::{Layer, VertexId};
use index_vec::IndexVec;

/// dot's drawing is cut into so many strips that run across the layers.
const STRIPS: usize = 5;
/// The weights of an uneven spread and of a change in depth, set by sweeps on edits of real graphs.
const UNEVEN: f64 = 0.5;
const SUNK: f64 = 5.0;

pub struct Tether {
    homes: IndexVec<VertexId, Home>,
    /// For each layer and strip, its share of the width of all nodes.
    loads: Vec<[f64; STRIPS]>,
    /// The sum of their squares. It is least if each strip is spread evenly over the layers, so that no node has to
    /// leave its strip for lack of room.
    unevenness: f64,
    /// The sum of the squared changes in depth.
    sinking: f64,
}

/// Where a vertex is in dot's own drawing.
#[derive(Clone, Copy)]
struct Home {
    /// From 0 to 1.
    depth: f64,
    /// It lies between this strip and the next, and puts these loads on the two.
    strip: usize,
    loads: [f64; 2],
}

impl Tether {
    /// For a run in so many layers. `None` where nodes are meant to leave their places.
    pub fn new(fitting: &Fitting, start: &Arrangement, layers: Layer) -> Option<Self> {
        if !fitting.subject.stays_near_dot() || !start.columns.tops.is_empty() {
            return None;
        }
        let (reference, pieces) = (&fitting.subject.reference, &fitting.estimator.shapes.pieces);
        let width = |vertex: VertexId| pieces[vertex].iter().map(|(_, piece)| f64::from(piece.width)).sum::<f64>();
        let (total, own_layers) = (pieces.indices().map(width).sum::<f64>(), layer_count(&reference.layering));
        let home = |vertex: VertexId| {
            let at = f64::from(reference.across[vertex]).min(0.9999) * (STRIPS - 1) as f64;
            let loads = [1.0 - at.fract(), at.fract()].map(|share| share * width(vertex) / total.max(1.0));
            Home { depth: depth(reference.layering[vertex], own_layers as usize), strip: at as usize, loads }
        };
        let (homes, loads) = (pieces.indices().map(home).collect(), vec![[0.0; STRIPS]; layers as usize]);
        let mut tether = Self { homes, loads, unevenness: 0.0, sinking: 0.0 };
        start.layering.iter_enumerated().for_each(|(vertex, &layer)| tether.add(vertex, layer, 1.0));
        Some(tether)
    }

    #[inline]
    pub fn shift(&mut self, vertex: VertexId, from: Layer, to: Layer) {
        self.add(vertex, from, -1.0);
        self.add(vertex, to, 1.0);
    }

    /// Only its changes within one run mean something.
    #[inline]
    pub fn cost(&self) -> f64 {
        UNEVEN * f64::from((self.unevenness.max(1e-12) as f32).ln()) + SUNK * self.sinking / self.homes.len() as f64
    }

    #[inline]
    fn add(&mut self, vertex: VertexId, layer: Layer, times: f64) {
        let home = self.homes[vertex];
        self.sinking += times * (depth(layer, self.loads.len()) - home.depth).powi(2);
        for (load, own) in self.loads[layer as usize - 1][home.strip..].iter_mut().zip(home.loads) {
            self.unevenness -= *load * *load;
            *load += times * own;
            self.unevenness += *load * *load;
        }
    }
}

fn depth(layer: Layer, layers: usize) -> f64 {
    (f64::from(layer) - 0.5) / layers as f64
}

#[cfg(test)]
mod tests {
    use super::{Arrangement, Tether, VertexId};
    use crate::fit::tests::with_fitting;

    const FAN: &str = "digraph { r -> { a b c d e f } }";

    #[test]
    fn rows_that_take_turns_cost_less_than_a_row_for_each_half_and_a_sunken_root_costs_most() {
        with_fitting(FAN, "1:1", |fitting| {
            let cost = |layers: [_; 7]| {
                Tether::new(fitting, &Arrangement::new(layers.into_iter().collect()), 3).unwrap().cost()
            };
            let costs = [[1, 2, 3, 2, 3, 2, 3], [1, 2, 2, 2, 3, 3, 3], [3, 1, 2, 1, 2, 1, 2]].map(cost);
            assert!(costs[0] < costs[1] && costs[1] < costs[2], "{costs:?}");
        });
    }

    #[test]
    fn a_shift_costs_what_the_new_layers_do() {
        with_fitting(FAN, "1:1", |fitting| {
            let mut arrangement = Arrangement::new(fitting.subject.origin.clone());
            let mut tether = Tether::new(fitting, &arrangement, 4).unwrap();
            for (vertex, to) in [(1, 4), (6, 3), (1, 3), (0, 2)].map(|(vertex, to)| (VertexId::new(vertex), to)) {
                tether.shift(vertex, std::mem::replace(&mut arrangement.layering[vertex], to), to);
                assert!((tether.cost() - Tether::new(fitting, &arrangement, 4).unwrap().cost()).abs() < 1e-6);
            }
        });
    }
}
