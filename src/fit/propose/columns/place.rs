//! Sets the columns of a flow side by side, each from the top down.

use super::structure::{Bond, Flow};
use crate::fit::input::LEAST_CLIMB;
use crate::layering::Layer;

/// One flow, folded.
#[derive(Clone, PartialEq)]
pub struct Folded {
    /// Of each vertex, from 0.
    pub columns: Vec<usize>,
    /// From 1.
    pub layers: Vec<Layer>,
}

impl Folded {
    pub fn whole(flow: &Flow) -> Self {
        Self { columns: vec![0; flow.layers.len()], layers: flow.layers.clone() }
    }

    /// Each column as dot has it, and all but the first `indent` layers lower.
    pub fn in_lines(flow: &Flow, columns: Vec<usize>, indent: Layer) -> Self {
        let mut tops = vec![Layer::MAX; columns.iter().max().map_or(1, |last| last + 1)];
        columns.iter().zip(&flow.layers).for_each(|(&column, &layer)| tops[column] = tops[column].min(layer));
        let moved =
            |(&column, &layer): (&usize, &Layer)| layer - tops[column] + 1 + if column > 0 { indent } else { 0 };
        let layers = columns.iter().zip(&flow.layers).map(moved).collect();
        Self { columns, layers }.settled(flow)
    }

    /// Each vertex as high in its column as it can be, but a side input just above what it leads to.
    pub fn raised(flow: &Flow, columns: Vec<usize>) -> Self {
        let mut layers = vec![1; columns.len()];
        let mut is_entered = vec![false; columns.len()];
        flow.edges().for_each(|bond| is_entered[bond.ends[1]] = true);
        let inner = || flow.bonds.iter().filter(|bond| columns[bond.ends[0]] == columns[bond.ends[1]]);
        for &Bond { ends: [upper, lower], minlen, .. } in inner() {
            layers[lower] = layers[lower].max(layers[upper] + minlen);
        }
        let mut lowest = vec![Layer::MAX; columns.len()];
        for bond in inner().filter(|bond| !is_entered[bond.ends[0]] && flow.layers[bond.ends[0]] > 1) {
            lowest[bond.ends[0]] = lowest[bond.ends[0]].min(layers[bond.ends[1]] - bond.minlen);
        }
        layers.iter_mut().zip(lowest).filter(|(_, low)| *low < Layer::MAX).for_each(|(layer, low)| *layer = low.max(1));
        Self { columns, layers }.settled(flow)
    }

    pub fn count(&self) -> usize {
        self.columns.iter().max().map_or(1, |last| last + 1)
    }

    pub fn passes(&self, bond: &Bond) -> u64 {
        self.columns[bond.ends[0]].abs_diff(self.columns[bond.ends[1]]) as u64
    }

    /// Puts a shared input first and a shared exit last, and lowers whatever an edge would climb to only a little.
    fn settled(mut self, flow: &Flow) -> Self {
        let mut is_shared = vec![false; self.layers.len()];
        flow.edges()
            .filter(|bond| self.passes(bond) > 0)
            .flat_map(|bond| bond.ends)
            .for_each(|end| is_shared[end] = true);
        flow.inputs.iter().filter(|&&input| is_shared[input]).for_each(|&input| self.layers[input] = 1);
        let mut is_last = vec![false; self.layers.len()];
        let (is_fan, last_layer) = (flow.exits.len() > self.count(), flow.height());
        for &exit in &flow.exits {
            is_last[exit] = is_shared[exit] || is_fan && flow.layers[exit] == last_layer;
        }
        flow.edges().for_each(|bond| is_last[bond.ends[1]] |= is_last[bond.ends[0]]);
        let height = self.layers.iter().copied().max().unwrap_or(1);
        // With some to spare, since layers differ in height.
        let least_climb = (1.15 * LEAST_CLIMB * f64::from(height - 1)).ceil() as Layer;
        for bond in flow.edges() {
            let [upper, lower] = bond.ends;
            let climb = self.layers[upper] - self.layers[lower];
            if self.passes(bond) == 0 || !bond.is_wished && (is_last[lower] || climb < least_climb) {
                self.layers[lower] = self.layers[lower].max(self.layers[upper] + bond.minlen);
            }
        }
        let others = self.layers.iter().zip(&is_last).filter(|(_, is_last)| !**is_last);
        let below = others.map(|(layer, _)| layer + 1).max().unwrap_or(1);
        let mut is_end = is_last;
        flow.edges().for_each(|bond| is_end[bond.ends[0]] = false);
        for exit in (0..is_end.len()).filter(|&exit| is_end[exit]) {
            self.layers[exit] = self.layers[exit].max(below);
        }
        self
    }
}
