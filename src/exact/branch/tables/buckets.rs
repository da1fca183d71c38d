//! The bound of the branch and bound: a Lagrangian relaxation, solved by dynamic programming.
//!
//! The limits of a region are resources: the width of each layer, the reversed arcs and the length.
//! Given a multiplier for each, the cheapest layering is a sum of costs of single vertices and arcs,
//! which bucket elimination minimises. If even that layering costs more than the weighted sum of the
//! limits, none keeps them. A bucket whose table would be too large is split into mini-buckets (Dechter
//! and Rish), which only lowers the bound.
//!
//! Layers count from 0 here. Multipliers are whole numbers, so sums in `f64` are exact.

use crate::layering::{Arc, Instance, Layer, VertexId};
use index_vec::index_vec;
use std::ops::Range;

/// A place in the branching order.
pub type Depth = usize;

/// One table: a row for each placement of `context`, a cell for each layer of the vertex at `depth`.
pub struct Bucket {
    pub depth: Depth,
    context: Vec<Depth>,
    /// The first bucket of a vertex pays for the vertex's own width.
    width: i64,
    inputs: Vec<Input>,
    pub rows: usize,
    pub first_cell: usize,
    /// Where its row minima are in `values`.
    output: usize,
}

struct Input {
    source: Source,
    start: usize,
    /// For each row of the bucket, where its cells begin in the input.
    offsets: Vec<u32>,
}

#[derive(Clone, Copy)]
enum Source {
    /// An arc, and whether its tail comes first in the order.
    Arc(Arc, bool),
    Bucket(usize),
}

pub struct Buckets {
    layers: usize,
    /// Deepest first.
    pub buckets: Vec<Bucket>,
    pub at_depth: Vec<Range<usize>>,
    /// The table of each kind of arc.
    arcs: Vec<(Arc, bool, usize)>,
    values: Vec<f64>,
    multipliers: Vec<f64>,
    pub cells: usize,
    /// Cells computed so far, times their inputs.
    pub work: u64,
}

impl Bucket {
    /// The rows that agree with the vertices placed so far. The context is sorted, so they are adjacent.
    pub fn rows_for(&self, placed: &[u8], layers: usize) -> Range<usize> {
        let (mut first, mut count) = (0, 1);
        for &depth in &self.context {
            first *= layers;
            match placed.get(depth) {
                Some(&layer) => first += usize::from(layer),
                None => count *= layers,
            }
        }
        first..first + count
    }
}

type Pending = Vec<Vec<(Vec<Depth>, Source)>>;

impl Buckets {
    /// Uses the largest contexts that keep all tables within `most_cells`; `None` if none does, or
    /// if they need more than `most_splits` buckets beyond one for each vertex.
    pub fn new(
        instance: &Instance,
        order: &[VertexId],
        layers: usize,
        most_cells: usize,
        most_splits: usize,
    ) -> Option<Self> {
        let cells = |plan: &Vec<Planned>| {
            plan.iter().map(|bucket| (layers as f64).powi(bucket.context.len() as i32 + 1)).sum::<f64>()
        };
        let plans = (1..=8).rev().map(|most_context| plan(instance, order, most_context));
        let mut plans = plans.take_while(|plan| plan.len() <= order.len() + most_splits);
        let plan = plans.find(|plan| cells(plan) <= most_cells as f64)?;
        let mut all = Self {
            layers,
            buckets: Vec::new(),
            at_depth: vec![0..0; order.len()],
            arcs: Vec::new(),
            values: Vec::new(),
            multipliers: Vec::new(),
            cells: 0,
            work: 0,
        };
        for Planned { depth, context, inputs } in plan {
            let index = all.buckets.len();
            let is_first = all.at_depth[depth].is_empty();
            all.at_depth[depth] = if is_first { index } else { all.at_depth[depth].start }..index + 1;
            let inputs = inputs.into_iter().map(|(scope, source)| all.input(&context, &scope, source)).collect();
            let rows = layers.pow(context.len() as u32);
            let width = if is_first { instance.vertices[order[depth]].width } else { 0 };
            let output = all.reserve(rows);
            all.buckets.push(Bucket { depth, context, width, inputs, rows, first_cell: all.cells, output });
            all.cells += rows * layers;
        }
        all.work = all.cells as u64;
        Some(all)
    }

    /// The work so far, in nodes of the tree that would take as long.
    pub fn steps(&self) -> u64 {
        self.work / 200
    }

    fn reserve(&mut self, count: usize) -> usize {
        self.values.resize(self.values.len() + count, 0.0);
        self.values.len() - count
    }

    fn input(&mut self, context: &[Depth], scope: &[Depth], source: Source) -> Input {
        let start = match source {
            Source::Bucket(index) => self.buckets[index].output,
            Source::Arc(arc, tail_first) => {
                let kind = Arc { tail: VertexId::new(0), head: VertexId::new(0), ..arc };
                let known =
                    self.arcs.iter().find(|known| (known.0, known.1) == (kind, tail_first)).map(|known| known.2);
                known.unwrap_or_else(|| {
                    let start = self.reserve(self.layers * self.layers);
                    self.arcs.push((kind, tail_first, start));
                    start
                })
            }
        };
        let mut offsets = vec![0];
        for depth in context {
            let stride =
                scope.iter().position(|own| own == depth).map_or(0, |at| self.layers.pow((scope.len() - at) as u32))
                    as u32;
            offsets = offsets
                .iter()
                .flat_map(|offset| (0..self.layers as u32).map(move |layer| offset + layer * stride))
                .collect();
        }
        Input { source, start, offsets }
    }

    /// The least weighted use of resources by any layering that begins with `placed`.
    pub fn minimize(&mut self, multipliers: &[f64], placed: &[u8]) -> f64 {
        self.multipliers = multipliers.to_vec();
        self.fill_arc_tables();
        let mut row = vec![0.0; self.layers];
        let mut total = 0.0;
        for bucket in &self.buckets {
            let rows = bucket.rows_for(placed, self.layers);
            self.work += (rows.len() * (self.layers + 4) * (bucket.inputs.len() + 1)) as u64;
            for index in rows {
                self.fill_row(bucket, index, &mut row);
                let least = || row.iter().fold(f64::INFINITY, |least, &cost| if cost < least { cost } else { least });
                self.values[bucket.output + index] =
                    placed.get(bucket.depth).map_or_else(least, |&layer| row[usize::from(layer)]);
            }
            if bucket.context.is_empty() {
                total += self.values[bucket.output];
            }
        }
        total
    }

    /// After `minimize` with nothing placed: what each cell costs above the least of its row. Along
    /// a branch, these add up to the rise of the bound.
    pub fn regrets(&mut self, mut each: impl FnMut(usize, f64)) {
        let mut row = vec![0.0; self.layers];
        for bucket in &self.buckets {
            for index in 0..bucket.rows {
                self.fill_row(bucket, index, &mut row);
                let least = self.values[bucket.output + index];
                for (layer, &cost) in row.iter().enumerate() {
                    each(
                        bucket.first_cell + index * self.layers + layer,
                        if least.is_finite() { cost - least } else { least },
                    );
                }
            }
        }
        self.work += 12 * self.cells as u64;
    }

    /// After a finite `minimize`: what its cheapest layering uses of each resource.
    pub fn usage(&self, placed: &[u8]) -> Vec<f64> {
        let mut used = vec![0.0; self.layers + 2];
        let mut row = vec![0.0; self.layers];
        let mut stack: Vec<_> =
            self.buckets.iter().filter(|bucket| bucket.context.is_empty()).map(|bucket| (bucket, 0)).collect();
        while let Some((bucket, index)) = stack.pop() {
            let layer = placed.get(bucket.depth).map_or_else(
                || {
                    self.fill_row(bucket, index, &mut row);
                    row.iter().position(|&cost| cost == self.values[bucket.output + index]).unwrap_or(0)
                },
                |&layer| usize::from(layer),
            );
            used[layer] += bucket.width as f64;
            for input in &bucket.inputs {
                let cell = input.offsets[index] as usize + layer;
                match input.source {
                    Source::Bucket(child) => stack.push((&self.buckets[child], cell)),
                    Source::Arc(arc, tail_first) => {
                        let (earlier, later) = (cell / self.layers, layer);
                        let between = used.iter_mut().take(earlier.max(later)).skip(earlier.min(later) + 1);
                        between.for_each(|width| *width += arc.thickness as f64);
                        let span = span(earlier, later, tail_first);
                        used[self.layers] += if span < 0 { arc.count as f64 } else { 0.0 };
                        used[self.layers + 1] += arc.weight as f64 * f64::from(span.abs());
                    }
                }
            }
        }
        used
    }

    fn fill_row(&self, bucket: &Bucket, index: usize, row: &mut [f64]) {
        row.iter_mut().zip(&self.multipliers).for_each(|(cost, multiplier)| *cost = bucket.width as f64 * multiplier);
        for input in &bucket.inputs {
            let cells = &self.values[input.start + input.offsets[index] as usize..][..row.len()];
            row.iter_mut().zip(cells).for_each(|(cost, cell)| *cost += cell);
        }
    }

    fn fill_arc_tables(&mut self) {
        let layers = self.layers;
        let mut above = vec![0.0; layers + 1];
        (0..layers).for_each(|layer| above[layer + 1] = above[layer] + self.multipliers[layer]);
        for &(arc, tail_first, start) in &self.arcs {
            for (earlier, costs) in self.values[start..][..layers * layers].chunks_mut(layers).enumerate() {
                for (later, cost) in costs.iter_mut().enumerate() {
                    let span = span(earlier, later, tail_first);
                    let between =
                        if span == 0 { 0.0 } else { above[earlier.max(later)] - above[earlier.min(later) + 1] };
                    let reversal = if span < 0 { self.multipliers[layers] * arc.count as f64 } else { 0.0 };
                    let length = self.multipliers[layers + 1] * arc.weight as f64 * f64::from(span.abs());
                    *cost = if arc.allows(span) {
                        arc.thickness as f64 * between + reversal + length
                    } else {
                        f64::INFINITY
                    };
                }
            }
        }
        self.work += (4 * self.arcs.len() * layers * layers) as u64;
    }
}

fn span(earlier: usize, later: usize, tail_first: bool) -> Layer {
    (later as Layer - earlier as Layer) * if tail_first { 1 } else { -1 }
}

struct Planned {
    depth: Depth,
    context: Vec<Depth>,
    /// Each with the earlier vertices that it depends on.
    inputs: Vec<(Vec<Depth>, Source)>,
}

/// From the last vertex to the first, packs what depends on it into as few buckets as fit.
fn plan(instance: &Instance, order: &[VertexId], most_context: usize) -> Vec<Planned> {
    let mut depths = index_vec![0; order.len()];
    order.iter().enumerate().for_each(|(depth, &vertex)| depths[vertex] = depth);
    let mut pending: Pending = vec![Vec::new(); order.len()];
    for arc in &instance.arcs {
        let (tail, head) = (depths[arc.tail], depths[arc.head]);
        pending[tail.max(head)].push((vec![tail.min(head)], Source::Arc(*arc, tail < head)));
    }
    let mut plan: Vec<Planned> = Vec::new();
    for depth in (0..order.len()).rev() {
        let first = plan.len();
        plan.push(Planned { depth, context: Vec::new(), inputs: Vec::new() });
        let mut inputs = std::mem::take(&mut pending[depth]);
        inputs.sort_by_key(|(scope, _)| std::cmp::Reverse((scope.len(), scope.last().copied())));
        for (scope, source) in inputs {
            let added = |bucket: &Planned| scope.iter().filter(|depth| !bucket.context.contains(depth)).count();
            let fitting =
                (first..plan.len()).filter(|&index| plan[index].context.len() + added(&plan[index]) <= most_context);
            let index = fitting.min_by_key(|&index| added(&plan[index])).unwrap_or(plan.len());
            if index == plan.len() {
                plan.push(Planned { depth, context: Vec::new(), inputs: Vec::new() });
            }
            let bucket = &mut plan[index];
            bucket.context.extend(&scope);
            bucket.context.sort_unstable();
            bucket.context.dedup();
            bucket.inputs.push((scope, source));
        }
        for (index, bucket) in plan.iter().enumerate().skip(first) {
            if let Some((&last, earlier)) = bucket.context.split_last() {
                pending[last].push((earlier.to_vec(), Source::Bucket(index)));
            }
        }
    }
    plan
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layering::Vertex;

    #[test]
    fn the_example_of_the_readme_has_these_regrets() {
        let [a, b, c] = [0, 1, 2].map(VertexId::new);
        let vertices = index_vec![Vertex { width: 1, height: 1 }; 3];
        let instance = Instance { vertices, arcs: vec![Arc::plain(a, b), Arc::plain(a, c)], gap: 1 };
        let mut buckets = Buckets::new(&instance, &[a, b, c], 3, 100, 0).unwrap();
        assert_eq!(buckets.minimize(&[1.0, 3.0, 2.0, 4.0, 0.0], &[]), 7.0);
        let mut regrets = vec![f64::NAN; buckets.cells];
        buckets.regrets(|cell, regret| regrets[cell] = regret);
        let never = f64::INFINITY;
        let leaf = [never, 0.0, 2.0, 3.0, never, 0.0, 1.0, 0.0, never];
        assert_eq!(regrets, [&leaf[..], &leaf, &[0.0, 0.0, 9.0]].concat());
    }
}
