//! The arcs at each vertex, laid out for the inner loops of the search.

use crate::layering::{Instance, Layer, VertexId};
use index_vec::IndexVec;

/// An arc as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub other: VertexId,
    /// The arc's place in the instance.
    pub arc: u32,
    /// 1 at the tail and -1 at the head: the direction in which the other end should lie.
    pub sign: Layer,
    pub minlen: Layer,
    pub reversible: bool,
    pub weight: i64,
    pub count: i64,
    pub thickness: i64,
}

pub struct Topology {
    /// Where the links of each vertex begin, and at last where they all end.
    starts: IndexVec<VertexId, usize>,
    links: Vec<Link>,
}

impl Link {
    pub fn allows(&self, own: Layer, other: Layer) -> bool {
        let span = (other - own) * self.sign;
        span >= self.minlen || self.reversible && -span >= self.minlen
    }

    pub fn is_reversed(&self, own: Layer, other: Layer) -> bool {
        (other - own) * self.sign < 0
    }
}

impl Topology {
    pub fn new(instance: &Instance) -> Self {
        let mut ends = Vec::with_capacity(2 * instance.arcs.len());
        for (index, arc) in instance.arcs.iter().enumerate() {
            let link = |other, sign| Link {
                other,
                arc: index as u32,
                sign,
                minlen: arc.minlen,
                reversible: arc.reversible,
                weight: arc.weight,
                count: arc.count,
                thickness: arc.thickness,
            };
            ends.extend([(arc.tail, link(arc.head, 1)), (arc.head, link(arc.tail, -1))]);
        }
        ends.sort_by_key(|&(vertex, _)| vertex);
        let starts =
            (0..=instance.vertices.len()).map(|index| ends.partition_point(|(vertex, _)| vertex.index() < index));
        Self { starts: starts.collect(), links: ends.into_iter().map(|(_, link)| link).collect() }
    }

    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn vertex_ids(&self) -> impl Iterator<Item = VertexId> + use<> {
        (0..self.vertex_count()).map(VertexId::new)
    }

    pub fn links(&self, vertex: VertexId) -> &[Link] {
        &self.links[self.starts[vertex]..self.starts[vertex + 1]]
    }
}
