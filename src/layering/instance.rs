//! A directed graph G = (V, A) with sizes and constraints, and its layerings.

use index_vec::{IndexVec, define_index_type, index_vec};
use indexmap::IndexMap;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::BTreeSet;

define_index_type! {
    /// One node, or several that must share a layer.
    pub struct VertexId = u32;
    // The search makes one in every step, and the limit on the input keeps them all in range.
    DISABLE_MAX_INDEX_CHECK = true;
}

/// A layer index, from 1.
pub type Layer = i32;
/// The paper's L: a layer for each vertex.
pub type Layering = IndexVec<VertexId, Layer>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Vertex {
    /// At least 1.
    pub width: i64,
    /// At least the instance's `gap`.
    pub height: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arc {
    pub tail: VertexId,
    pub head: VertexId,
    /// The least distance between its ends.
    pub minlen: Layer,
    /// What one layer of its span adds to the length.
    pub weight: i64,
    /// What it adds to the number of reversed arcs.
    pub count: i64,
    /// The width of each of its dummy vertices.
    pub thickness: i64,
    pub reversible: bool,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub vertices: IndexVec<VertexId, Vertex>,
    /// No arc is a loop, and the irreversible ones form no cycle.
    pub arcs: Vec<Arc>,
    /// The height of a layer without vertices.
    pub gap: i64,
}

/// The quantities that the paper's objectives are made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Metrics {
    pub width: i64,
    pub height: i64,
    pub reversed: i64,
    pub length: i64,
}

impl Vertex {
    pub const UNIT: Self = Self { width: 1, height: 1 };
}

impl Arc {
    /// An arc as the paper has it.
    pub fn plain(tail: VertexId, head: VertexId) -> Self {
        Self { tail, head, minlen: 1, weight: 1, count: 1, thickness: 1, reversible: true }
    }

    /// Keeps `head` at least `minlen` layers below `tail`, and costs nothing.
    pub fn order(tail: VertexId, head: VertexId, minlen: Layer) -> Self {
        Self { tail, head, minlen, weight: 0, count: 0, thickness: 0, reversible: false }
    }

    /// Whether it has a say in which of its ends is higher.
    pub fn is_directed(&self) -> bool {
        self.count > 0 || self.minlen > 0 || !self.reversible
    }

    /// `span` is the head's layer minus the tail's.
    pub fn allows(&self, span: Layer) -> bool {
        span >= self.minlen || self.reversible && -span >= self.minlen
    }

    pub fn span(&self, layering: &Layering) -> Layer {
        layering[self.head] - layering[self.tail]
    }
}

pub fn layer_count(layering: &Layering) -> Layer {
    layering.iter().copied().max().unwrap_or(1)
}

impl Instance {
    pub fn vertex_ids(&self) -> impl DoubleEndedIterator<Item = VertexId> + Clone + use<> {
        self.vertices.indices()
    }

    /// The one function that scores a layering. Every faster way is tested against it.
    pub fn measure(&self, layering: &Layering) -> Metrics {
        let layers = layering.iter().max().map_or(0, |&last| last as usize);
        let mut heights = vec![self.gap; layers];
        for (vertex, &layer) in self.vertices.iter().zip(layering) {
            heights[layer as usize - 1] = heights[layer as usize - 1].max(vertex.height);
        }
        Metrics {
            width: self.widths(layering, layers).into_iter().max().unwrap_or(0),
            height: heights.iter().sum(),
            reversed: self.arcs.iter().filter(|arc| arc.span(layering) < 0).map(|arc| arc.count).sum(),
            length: self.arcs.iter().map(|arc| arc.weight * i64::from(arc.span(layering).abs())).sum(),
        }
    }

    /// The width of the vertices and dummies on each layer, indexed by layer up to `layers + 1`.
    pub fn widths(&self, layering: &Layering, layers: usize) -> Vec<i64> {
        let mut widths = vec![0; layers + 2];
        for arc in self.arcs.iter().filter(|arc| arc.span(layering) != 0) {
            let (tail, head) = (layering[arc.tail] as usize, layering[arc.head] as usize);
            widths[tail.min(head) + 1] += arc.thickness;
            widths[tail.max(head)] -= arc.thickness;
        }
        for layer in 1..widths.len() {
            widths[layer] += widths[layer - 1];
        }
        for (vertex, &layer) in self.vertices.iter().zip(layering) {
            widths[layer as usize] += vertex.width;
        }
        widths
    }

    pub fn allows(&self, layering: &Layering) -> bool {
        self.arcs.iter().all(|arc| arc.allows(arc.span(layering)))
    }

    /// Drops the empty layers that no `minlen` may need. No metric gets worse by it.
    pub fn compact(&self, layering: &mut Layering) {
        let mut needs = vec![0; layering.iter().max().map_or(0, |&last| last as usize) + 2];
        let points = layering.iter().map(|&layer| (layer, layer));
        let long = self.arcs.iter().filter(|arc| arc.minlen > 1).map(|arc| (layering[arc.tail], layering[arc.head]));
        for (a, b) in points.chain(long) {
            needs[a.min(b) as usize] += 1;
            needs[a.max(b) as usize + 1] -= 1;
        }
        let (mut open, mut kept) = (0, 0);
        for need in &mut needs {
            open += *need;
            kept += Layer::from(open > 0);
            *need = kept;
        }
        layering.iter_mut().for_each(|layer| *layer = needs[*layer as usize]);
    }

    /// The same problem with each set of parallel arcs merged into one.
    pub fn merged(&self) -> Self {
        let mut arcs = IndexMap::<_, Arc>::new();
        for arc in &self.arcs {
            let merge = |other: &mut Arc| {
                other.minlen = other.minlen.max(arc.minlen);
                other.weight += arc.weight;
                other.count += arc.count;
                other.thickness += arc.thickness;
                other.reversible &= arc.reversible;
            };
            arcs.entry((arc.tail, arc.head)).and_modify(merge).or_insert(*arc);
        }
        Self { vertices: self.vertices.clone(), arcs: arcs.into_values().collect(), gap: self.gap }
    }

    /// Whether height is just the number of layers times `gap`.
    pub fn has_even_layers(&self) -> bool {
        self.vertices.iter().all(|vertex| vertex.height == self.gap)
    }

    pub fn total(&self, field: impl Fn(&Arc) -> i64) -> i64 {
        self.arcs.iter().map(field).sum()
    }

    /// For each vertex, those that share an arc with it.
    pub fn neighbours(&self) -> IndexVec<VertexId, BTreeSet<VertexId>> {
        let mut neighbours = index_vec![BTreeSet::new(); self.vertices.len()];
        for arc in &self.arcs {
            neighbours[arc.tail].insert(arc.head);
            neighbours[arc.head].insert(arc.tail);
        }
        neighbours
    }

    /// No layering is wider than this.
    pub fn widest(&self) -> i64 {
        self.vertices.iter().map(|vertex| vertex.width).sum::<i64>() + self.total(|arc| arc.thickness)
    }

    /// The strongly connected component of each vertex, over the arcs that `keep` selects.
    /// Components are numbered in topological order.
    pub fn strong_components(&self, keep: impl Fn(&Arc) -> bool) -> IndexVec<VertexId, usize> {
        let mut graph = DiGraph::<(), ()>::new();
        self.vertices.iter().for_each(|_| _ = graph.add_node(()));
        for arc in self.arcs.iter().filter(|arc| keep(arc)) {
            graph.add_edge(NodeIndex::new(arc.tail.index()), NodeIndex::new(arc.head.index()), ());
        }
        let mut components = index_vec![0; self.vertices.len()];
        for (number, members) in petgraph::algo::kosaraju_scc(&graph).iter().rev().enumerate() {
            members.iter().for_each(|member| components[member.index()] = number);
        }
        components
    }

    /// The vertices of one directed cycle, in order.
    pub fn cycle(&self) -> Option<Vec<VertexId>> {
        let components = self.strong_components(Arc::is_directed);
        let mut next = index_vec![None; self.vertices.len()];
        for arc in self.arcs.iter().filter(|arc| arc.is_directed() && components[arc.tail] == components[arc.head]) {
            next[arc.tail].get_or_insert(arc.head);
        }
        let mut path = indexmap::IndexSet::new();
        let mut vertex = self.vertex_ids().find(|&vertex| next[vertex].is_some())?;
        while path.insert(vertex) {
            vertex = next[vertex]?;
        }
        Some(path.iter().copied().skip_while(|&visited| visited != vertex).collect())
    }
}
