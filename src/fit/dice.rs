//! Random numbers that follow the names of the nodes, so that an edit leaves those of all other nodes as they were.

use crate::dot::{Graph, marks};
use crate::layering::VertexId;
use crate::translate::Translation;
use fastrand::Rng;
use index_vec::{IndexVec, index_vec};

/// One for each vertex.
pub struct Dice(IndexVec<VertexId, u64>);

impl Dice {
    pub fn new(graph: &Graph, translation: &Translation) -> Self {
        let mut keys = index_vec![u64::MAX; translation.instance.vertices.len()];
        for (node, &vertex) in translation.vertex_of.iter_enumerated() {
            let key = Rng::with_seed(marks::checksum(graph.node_name(node).as_bytes(), b"").into()).u64(..);
            keys[vertex] = key.min(keys[vertex]);
        }
        Self(keys)
    }

    /// `throw` is a random number that all vertices share.
    #[inline]
    pub fn of(&self, vertex: VertexId, throw: u64) -> Rng {
        Rng::with_seed(self.0[vertex] ^ throw)
    }
}
