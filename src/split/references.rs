//! How each page shows its cut edges: in full, to a reference, or in a sum if the far page has them in full.

use super::cut::Part;
use super::survey::Survey;
use crate::dot::{EdgeId, NodeId};
use index_vec::{IndexVec, index_vec};
use std::collections::{BTreeMap, BTreeSet};

/// A smaller sum saves nothing, and loses the edges' labels and arrowheads.
pub const SMALLEST_SUM: usize = 3;

pub struct References {
    /// The index of each node's part.
    pub part_of: IndexVec<NodeId, usize>,
    /// For each part, the far nodes that get a reference of their own.
    pub singles: Vec<BTreeSet<NodeId>>,
    pub sums: Vec<Vec<Sum>>,
}

/// Stands for far nodes that have the same neighbours on a page.
pub struct Sum {
    pub far: Vec<NodeId>,
    /// Each neighbour, and whether the edges leave it.
    pub near: Vec<(NodeId, bool)>,
    pub edges: Vec<EdgeId>,
}

impl References {
    pub fn new(survey: &Survey, parts: &[Part]) -> Self {
        let mut part_of = index_vec![0; survey.links.len()];
        for (index, part) in parts.iter().enumerate() {
            part.iter().for_each(|&node| part_of[node] = index);
        }
        let links_into = |far: NodeId, part: usize| {
            let part_of = &part_of;
            survey.links[far].iter().filter(move |link| link.is_visible && part_of[link.other] == part)
        };
        let mut singles = vec![BTreeSet::new(); parts.len()];
        for (node, links) in survey.links.iter_enumerated() {
            let cut = links.iter().filter(|link| link.is_visible && part_of[link.other] != part_of[node]);
            singles[part_of[node]].extend(cut.map(|link| link.other));
        }
        let mut alike = BTreeMap::<(usize, BTreeSet<(NodeId, bool)>), Vec<NodeId>>::new();
        for (part, far) in singles.iter().enumerate().flat_map(|(part, all)| all.iter().map(move |&far| (part, far))) {
            let near = links_into(far, part).map(|link| (link.other, !link.is_outgoing)).collect();
            alike.entry((part, near)).or_default().push(far);
        }
        // An edge may be in a sum on only one of its pages, and the larger sum gets it.
        let mut alike = Vec::from_iter(alike);
        alike.sort_by_key(|(_, far)| std::cmp::Reverse(far.len()));
        let mut is_summed = index_vec![false; survey.graph.edge_count()];
        let mut sums: Vec<Vec<Sum>> = parts.iter().map(|_| Vec::new()).collect();
        for ((part, near), mut far) in alike {
            far.retain(|&far| links_into(far, part).all(|link| !is_summed[link.edge]));
            if far.len() >= SMALLEST_SUM {
                let edges: Vec<_> = far.iter().flat_map(|&far| links_into(far, part)).map(|link| link.edge).collect();
                edges.iter().for_each(|&edge| is_summed[edge] = true);
                far.iter().for_each(|far| _ = singles[part].remove(far));
                far.sort_by_key(|&far| (part_of[far], survey.places[far]));
                sums[part].push(Sum { far, near: near.into_iter().collect(), edges });
            }
        }
        Self { part_of, singles, sums }
    }

    pub fn count(&self) -> usize {
        self.singles.iter().map(BTreeSet::len).chain(self.sums.iter().map(Vec::len)).sum()
    }
}
