//! Turns a design into an arrangement.

use super::parts::{Contents, Kind, Part};
use super::shelves::{Block, Shelves};
use super::{Design, Setting, Shape, columns};
use crate::dot::NodeId;
use crate::fit::candidate::Arrangement;
use crate::fit::input::Input;
use crate::layering::{Arc, VertexId};
use crate::translate::ClusterId;
use index_vec::IndexVec;
use indexmap::IndexMap;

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

    pub fn has_chains(&self, cluster: ClusterId) -> bool {
        self.contents[cluster][1].chains().next().is_some()
    }

    /// The parts of a cluster, each in its shape.
    pub fn shelves(&self, cluster: ClusterId, shapes: &Shapes) -> Shelves<'_> {
        let (contents, Input { translation, base_layers, .. }) = (self.contents(cluster, shapes), self.input);
        let block = |Part { vertices, kind, .. }: &Part| {
            if let &Kind::Cluster(inner) = kind {
                let Shape { width, .. } = shapes[self.class_of[inner]];
                return self.shelves(inner, shapes).in_bands(width, width).boxed();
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
            Setting::Bands(width) => Arrangement::new(shelves.in_bands(usize::MAX, width).layering(self.input)),
            Setting::Wrapped(width) => Arrangement::new(shelves.in_bands(width, width).layering(self.input)),
            Setting::Columns(height) => columns::arrange(self.input, &shelves, height)?,
        };
        let chains = self.class_of.indices().flat_map(|cluster| self.contents(cluster, shapes).chains());
        arrangement.order.chains = chains.map(Vec::from).collect();
        self.allows(&arrangement).then_some(arrangement)
    }

    fn contents(&self, cluster: ClusterId, shapes: &Shapes) -> &Contents {
        &self.contents[cluster][usize::from(shapes[self.class_of[cluster]].flat)]
    }

    fn allows(&self, Arrangement { layering, columns, .. }: &Arrangement) -> bool {
        let is_record = |vertex: VertexId| self.input.graph.is_record(self.node_of[vertex]);
        let may_lie_flat =
            |arc: &Arc| arc.reversible && arc.minlen == 1 && !is_record(arc.tail) && !is_record(arc.head);
        let space = if columns.tops.is_empty() { &self.input.free } else { &self.input.foldable };
        space.instance.arcs.iter().all(|arc| arc.allows(arc.span(layering)) || may_lie_flat(arc))
    }
}
