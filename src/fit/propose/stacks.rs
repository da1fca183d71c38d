//! Components and clusters stacked on shelves, and isolated nodes in a grid in the order written.
//!
//! A cluster that no edge leaves is arranged inside in the same way, so one that is a long row wraps.

use super::siblings::{Block, Pattern, narrowing, stagger};
use crate::dot::NodeId;
use crate::fit::candidate::{Arrangement, Candidate, Order, best};
use crate::fit::estimate::Estimator;
use crate::layering::{Layer, VertexId};
use crate::translate::ClusterId;
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use std::cmp::Reverse;
use std::collections::HashSet;

/// What a cluster, or the whole graph, falls into.
struct Contents {
    cluster: ClusterId,
    parts: Vec<Part>,
    isolated: Vec<NodeId>,
}

enum Part {
    Connected(Vec<VertexId>),
    Cluster(Contents),
}

pub fn propose(estimator: &Estimator, _: &[Candidate], _: f64) -> Vec<Candidate> {
    let all: Vec<_> = estimator.input.base_layers.indices().collect();
    let contents = contents(estimator, ClusterId::ROOT, &all);
    if matches!(contents.parts[..], [Part::Connected(_)]) && contents.isolated.is_empty() {
        return Vec::new();
    }
    let arrange = |width, tallest_first| {
        let mut shelving = Shelving { estimator, tallest_first, aligned: Vec::new() };
        let layering = shelving.stack(&contents, width).layering();
        vec![Arrangement {
            order: Order { aligned: shelving.aligned, ..Order::default() },
            ..Arrangement::new(layering)
        }]
    };
    let found =
        [false, true].into_iter().flat_map(|tallest_first| narrowing(estimator, |width| arrange(width, tallest_first)));
    best(found, 2)
}

/// `vertices` are those in the cluster, and no edge joins them to others.
fn contents(estimator: &Estimator, cluster: ClusterId, vertices: &[VertexId]) -> Contents {
    let (translation, boxes) = (estimator.input.translation, &estimator.shapes.boxes);
    let place: IndexMap<VertexId, usize> = vertices.iter().copied().zip(0..).collect();
    let mut joined = UnionFind::new(vertices.len());
    let mut join = |a: VertexId, b: VertexId| place.get(&a).zip(place.get(&b)).map(|(&a, &b)| joined.union(a, b));
    for &vertex in vertices {
        let edges = estimator.input.topology.links(vertex).iter().filter(|link| link.thickness > 0);
        edges.for_each(|link| _ = join(vertex, link.other));
    }
    let inner: Vec<_> = boxes.indices().skip(1).filter(|&inner| boxes[inner].parent == cluster).collect();
    inner
        .iter()
        .flat_map(|&inner| estimator.input.wiring.members[inner].windows(2))
        .for_each(|pair| _ = join(pair[0], pair[1]));
    let mut parts = IndexMap::<usize, Vec<VertexId>>::new();
    place.iter().for_each(|(&vertex, &index)| parts.entry(joined.find_mut(index)).or_default().push(vertex));
    // A legend comes after the graph, even if it is written first.
    let asides: HashSet<_> =
        estimator.input.baseline.groups.asides.iter().map(|&node| translation.vertex_of[node]).collect();
    parts.sort_by_key(|_, part| asides.contains(&part[0]));
    let isolated = estimator.input.isolated[cluster].clone();
    for &node in &isolated {
        place.get(&translation.vertex_of[node]).map(|&index| parts.insert(joined.find(index), Vec::new()));
    }
    let part = |vertices: Vec<VertexId>| match inner
        .iter()
        .find(|&&inner| estimator.input.wiring.members[inner] == vertices)
    {
        Some(&inner) => Part::Cluster(contents(estimator, inner, &vertices)),
        None => Part::Connected(vertices),
    };
    Contents { cluster, parts: parts.into_values().filter(|part| !part.is_empty()).map(part).collect(), isolated }
}

struct Shelving<'a> {
    estimator: &'a Estimator<'a>,
    /// Otherwise the parts come in the order written.
    tallest_first: bool,
    aligned: Vec<[NodeId; 2]>,
}

/// The shelf being filled: blocks stand on it side by side, or in piles no higher than it is.
#[derive(Default)]
struct Shelf {
    top: Layer,
    height: Layer,
    /// Without the last pile.
    width: i32,
    pile_width: i32,
    pile_height: Layer,
}

impl Shelving<'_> {
    fn stack(&mut self, contents: &Contents, width: i32) -> Block {
        let frame = &self.estimator.shapes.boxes[contents.cluster];
        let width = width - frame.beside;
        let mut blocks: Vec<Block> = (contents.parts.iter())
            .map(|part| match part {
                Part::Connected(vertices) => stagger(self.estimator, vertices, width, Pattern::Bricks),
                Part::Cluster(inner) => self.stack(inner, width),
            })
            .collect();
        if self.tallest_first {
            blocks.sort_by_key(|block| Reverse(block.height));
        }
        let (mut whole, mut shelf) = (Block { rows: Vec::new(), width: 0, height: 0 }, Shelf::default());
        blocks.into_iter().for_each(|block| shelf.put(block, width, &mut whole));
        if !contents.isolated.is_empty() {
            let beside = self.columns(&contents.isolated, width - shelf.width - shelf.pile_width);
            let fits_beside =
                beside.filter(|&columns| contents.isolated.len().div_ceil(columns) <= shelf.height as usize);
            let columns = fits_beside.or_else(|| self.columns(&contents.isolated, width)).unwrap_or(1);
            let grid = self.grid(&contents.isolated, columns);
            shelf.put(grid, width, &mut whole);
        }
        Block { width: (whole.width + frame.beside).max(frame.least_width), ..whole }
    }

    /// The columns of the most even grid that has the fewest rows within this width.
    fn columns(&self, nodes: &[NodeId], width: i32) -> Option<usize> {
        let narrowest = nodes.iter().map(|&node| self.width_of(node)).min()?.max(1);
        let most = nodes.len().min((width / narrowest).max(0) as usize);
        let even = (1..=most).rev().filter(|&columns| nodes.len().div_ceil(nodes.len().div_ceil(columns)) == columns);
        even.into_iter().find(|&columns| self.grid_width(nodes, columns) <= width)
    }

    fn grid(&mut self, nodes: &[NodeId], columns: usize) -> Block {
        let vertex_of = &self.estimator.input.translation.vertex_of;
        self.aligned.extend(nodes.iter().zip(&nodes[columns..]).map(|(&upper, &lower)| [upper, lower]));
        Block {
            rows: nodes
                .iter()
                .enumerate()
                .map(|(index, &node)| (vertex_of[node], (index / columns) as Layer + 1))
                .collect(),
            width: self.grid_width(nodes, columns),
            height: nodes.len().div_ceil(columns) as Layer,
        }
    }

    fn grid_width(&self, nodes: &[NodeId], columns: usize) -> i32 {
        (0..columns)
            .filter_map(|first| nodes[first..].iter().step_by(columns).map(|&node| self.width_of(node)).max())
            .sum()
    }

    fn width_of(&self, node: NodeId) -> i32 {
        self.estimator.shapes.pieces[self.estimator.input.translation.vertex_of[node]][0].1.width
    }
}

impl Shelf {
    /// Puts the block on the last pile, or beside it, or else on a new shelf below.
    fn put(&mut self, block: Block, width: i32, whole: &mut Block) {
        if self.pile_height + block.height > self.height || self.width + block.width > width {
            (self.width, self.pile_width, self.pile_height) = (self.width + self.pile_width, 0, 0);
        }
        if self.width > 0 && self.width + block.width > width {
            *self = Self { top: self.top + self.height, ..Self::default() };
        }
        whole.rows.extend(block.rows.into_iter().map(|(vertex, row)| (vertex, self.top + self.pile_height + row)));
        (self.pile_width, self.pile_height) = (self.pile_width.max(block.width), self.pile_height + block.height);
        self.height = self.height.max(self.pile_height);
        (whole.width, whole.height) = (whole.width.max(self.width + self.pile_width), self.top + self.height);
    }
}
