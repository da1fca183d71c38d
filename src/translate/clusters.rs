//! The tree of clusters, and the one that each node is drawn in.

use crate::dot::{Graph, NodeId, ScopeId};
use crate::index::{Id, index_type};

index_type!(
    /// The whole drawing or a cluster. A parent comes before its children.
    ClusterId
);

impl ClusterId {
    pub const ROOT: Self = Self::new(0);
}

pub struct Clusters {
    pub scopes: Vec<ScopeId>,
    /// The root is its own parent.
    pub parents: Vec<ClusterId>,
    /// For each subgraph, the innermost cluster that it is or is in.
    pub of_scope: Vec<ClusterId>,
    pub of_node: Vec<ClusterId>,
    /// A node that is named in two clusters of which neither holds the other.
    pub shared_node: Option<NodeId>,
}

impl Clusters {
    pub fn new(graph: &Graph) -> Self {
        let root = ClusterId::ROOT;
        let mut clusters = Self {
            scopes: vec![ScopeId::ROOT],
            parents: vec![root],
            of_scope: vec![root],
            of_node: vec![root; graph.node_count()],
            shared_node: None,
        };
        let drawn = graph.draws_clusters();
        for scope in graph.subgraphs() {
            let mut cluster = graph.parent(scope).map_or(root, |parent| clusters.of_scope[parent]);
            if drawn && graph.is_cluster(scope) {
                clusters.scopes.push(scope);
                clusters.parents.push(cluster);
                cluster = ClusterId::new(clusters.parents.len() - 1);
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
        ClusterId::all(self.scopes.len())
    }

    /// The innermost cluster that holds both.
    pub fn common(&self, mut a: ClusterId, mut b: ClusterId) -> ClusterId {
        while a != b && a.min(b) != ClusterId::ROOT {
            (a, b) = (a.min(b), self.parents[a.max(b)]);
        }
        a.min(b)
    }
}
