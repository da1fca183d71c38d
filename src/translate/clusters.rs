//! The tree of clusters, and the one that each node is drawn in.

use crate::dot::{Graph, NodeId, ScopeId};
use index_vec::{IndexVec, define_index_type, index_vec};

define_index_type! {
    /// The whole drawing or a cluster. A parent comes before its children.
    pub struct ClusterId = u32;
}

impl ClusterId {
    pub const ROOT: Self = Self::from_raw_unchecked(0);
}

#[derive(Clone)]
pub struct Clusters {
    pub scopes: IndexVec<ClusterId, ScopeId>,
    /// The root is its own parent.
    pub parents: IndexVec<ClusterId, ClusterId>,
    /// For each subgraph, the innermost cluster that it is or is in.
    pub of_scope: IndexVec<ScopeId, ClusterId>,
    pub of_node: IndexVec<NodeId, ClusterId>,
    /// A node that is named in two clusters of which neither holds the other.
    pub shared_node: Option<NodeId>,
}

impl Clusters {
    pub fn new(graph: &Graph) -> Self {
        let root = ClusterId::ROOT;
        let mut clusters = Self {
            scopes: index_vec![ScopeId::ROOT],
            parents: index_vec![root],
            of_scope: index_vec![root],
            of_node: index_vec![root; graph.node_count()],
            shared_node: None,
        };
        let drawn = graph.draws_clusters();
        for scope in graph.subgraphs() {
            let mut cluster = graph.parent(scope).map_or(root, |parent| clusters.of_scope[parent]);
            if drawn && graph.is_cluster(scope) {
                clusters.scopes.push(scope);
                cluster = clusters.parents.push(cluster);
            }
            clusters.of_scope.push(cluster);
        }
        for &(node, scope) in graph.sightings() {
            let (old, new) = (clusters.of_node[node], clusters.of_scope[scope]);
            match clusters.common(old, new) {
                common if common == old => clusters.of_node[node] = new,
                common if common == new => {}
                _ => clusters.shared_node = Some(node),
            }
        }
        clusters
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ClusterId> + use<> {
        self.scopes.indices()
    }

    /// The clusters that a node is in, from the innermost out, without the root.
    pub fn around(&self, node: NodeId) -> impl Iterator<Item = ClusterId> {
        let outward = std::iter::successors(Some(self.of_node[node]), |&cluster| Some(self.parents[cluster]));
        outward.take_while(|&cluster| cluster != ClusterId::ROOT)
    }

    /// The innermost cluster that holds both.
    pub fn common(&self, mut a: ClusterId, mut b: ClusterId) -> ClusterId {
        while a != b && a.min(b) != ClusterId::ROOT {
            (a, b) = (a.min(b), self.parents[a.max(b)]);
        }
        a.min(b)
    }
}
