//! Orders of the nodes in which a run of neighbours makes a good page.

use super::survey::Link;
use crate::dot::NodeId;
use crate::translate::{ClusterId, Clusters};
use index_vec::{IndexVec, index_vec};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

type Links = IndexVec<NodeId, Vec<Link>>;
type Successors = IndexVec<NodeId, Vec<NodeId>>;

/// A topological order that finishes each branch or loop before it goes on. For a tree it is the preorder.
/// Unless `forward`, every edge counts as turned, which suits a tree whose edges point to its root.
pub fn flow(links: &Links, forward: bool) -> Vec<NodeId> {
    let (successors, heights) = acyclic(links, forward);
    let mut predecessors: Successors = index_vec![Vec::new(); links.len()];
    for (node, successors) in successors.iter_enumerated() {
        successors.iter().for_each(|&successor| predecessors[successor].push(node));
    }
    let mut waiting: IndexVec<NodeId, usize> = predecessors.iter().map(Vec::len).collect();
    let mut is_done = index_vec![false; links.len()];
    let (mut order, mut ready, mut blocked) = (Vec::new(), Vec::new(), BinaryHeap::new());
    for start in links.indices() {
        blocked.push((heights[start], Reverse(start)));
        while let Some(&(_, Reverse(first))) = blocked.peek() {
            if is_done[first] {
                blocked.pop();
                continue;
            }
            // A side input comes just before the node that waits for it.
            let open = |&node: &NodeId| predecessors[node].iter().copied().find(|&before| !is_done[before]);
            ready.extend(std::iter::successors(Some(first), open).last());
            while let Some(node) = ready.pop() {
                is_done[node] = true;
                order.push(node);
                let mut next = successors[node].clone();
                next.sort_by_key(|&successor| Reverse((heights[successor], successor)));
                for successor in next {
                    waiting[successor] -= 1;
                    match waiting[successor] {
                        0 => ready.push(successor),
                        _ => blocked.push((heights[successor], Reverse(successor))),
                    }
                }
            }
        }
    }
    order
}

/// Whether the graph is long and narrow, so that it is read from its start to its end.
pub fn is_flow(links: &Links) -> bool {
    let depth = acyclic(links, true).1.into_iter().max().unwrap_or(0);
    depth * depth >= 4 * links.len()
}

/// The edges that close no cycle in a search from the sources, and the longest path from each node along them.
fn acyclic(links: &Links, forward: bool) -> (Successors, IndexVec<NodeId, usize>) {
    let is_source = |&node: &NodeId| links[node].iter().all(|link| link.is_outgoing == forward);
    let mut successors: Successors = index_vec![Vec::new(); links.len()];
    let mut heights = index_vec![0; links.len()];
    let (mut is_seen, mut is_open) = (index_vec![false; links.len()], index_vec![false; links.len()]);
    for start in links.indices().filter(is_source).chain(links.indices()) {
        let mut path = Vec::from_iter((!is_seen[start]).then(|| (start, links[start].iter())));
        while let Some((node, rest)) = path.last_mut() {
            let node = *node;
            (is_seen[node], is_open[node]) = (true, true);
            match rest.find(|link| link.is_outgoing == forward && !is_open[link.other]) {
                Some(link) => {
                    successors[node].push(link.other);
                    if !is_seen[link.other] {
                        path.push((link.other, links[link.other].iter()));
                    }
                }
                None => {
                    heights[node] = successors[node].iter().map(|&next| heights[next] + 1).max().unwrap_or(0);
                    is_open[node] = false;
                    path.pop();
                }
            }
        }
    }
    (successors, heights)
}

/// Draws the nodes of each cluster together, at their mean place.
pub fn by_cluster(clusters: &Clusters, order: Vec<NodeId>) -> Vec<NodeId> {
    let mut sums: IndexVec<ClusterId, (usize, usize)> = index_vec![(0, 0); clusters.scopes.len()];
    for (place, &node) in order.iter().enumerate() {
        clusters.around(node).for_each(|cluster| sums[cluster] = (sums[cluster].0 + place, sums[cluster].1 + 1));
    }
    let mut placed = Vec::from_iter(order.into_iter().enumerate());
    placed.sort_by_cached_key(|&(place, node)| {
        let outward = clusters.around(node).map(|cluster| (sums[cluster].0 / sums[cluster].1, cluster));
        let mut path = Vec::from_iter([(place, ClusterId::ROOT)].into_iter().chain(outward));
        path.reverse();
        path
    });
    placed.into_iter().map(|(_, node)| node).collect()
}

/// Nested groups of nodes with many edges inside, and an order in which each is a run.
pub struct Communities {
    pub order: Vec<NodeId>,
    pub groups: Vec<Vec<NodeId>>,
}

/// No page holds a larger group.
const LARGEST_GROUP: usize = 300;

/// The hierarchy of Bonald et al., "Hierarchical graph clustering using node pair sampling": merge two groups that are
/// each other's nearest, by the weight between them over the product of their degrees.
pub fn communities(links: &Links, reading: &[NodeId], places: &IndexVec<NodeId, usize>) -> Communities {
    // A group goes by the name of one of its nodes.
    let mut members: IndexVec<NodeId, Vec<NodeId>> = links.indices().map(|node| vec![node]).collect();
    let mut between: IndexVec<NodeId, BTreeMap<NodeId, f64>> = index_vec![BTreeMap::new(); links.len()];
    for (node, links) in links.iter_enumerated() {
        links.iter().for_each(|link| *between[node].entry(link.other).or_default() += link.weight);
    }
    // A node of few edges would otherwise look near to anything.
    let mut degrees: IndexVec<NodeId, f64> = between.iter().map(|own| 1.0 + own.values().sum::<f64>()).collect();
    let mut found = Communities { order: Vec::new(), groups: Vec::new() };
    for &start in reading {
        let mut chain = Vec::from_iter((!members[start].is_empty()).then_some(start));
        while let Some(&last) = chain.last() {
            let before = chain.len().checked_sub(2).map(|index| chain[index]);
            let nearness = |(&other, weight): (&NodeId, &f64)| (weight / degrees[other], Some(other) == before, other);
            let nearest = between[last].iter().map(nearness).max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let Some((_, _, nearest)) = nearest else {
                found.order.append(&mut members[last]);
                break;
            };
            // Rounding can close a longer circle than a pair.
            let Some(kept) = before.filter(|_| chain.contains(&nearest)) else {
                chain.push(nearest);
                continue;
            };
            chain.truncate((chain.len() - 2).max(1));
            for (other, weight) in std::mem::take(&mut between[last]) {
                between[other].remove(&last);
                if other != kept {
                    *between[kept].entry(other).or_default() += weight;
                    *between[other].entry(kept).or_default() += weight;
                }
            }
            degrees[kept] += degrees[last];
            let mut pair = [kept, last].map(|group| std::mem::take(&mut members[group]));
            pair.sort_by_key(|group| group.iter().map(|&node| places[node]).sum::<usize>() / group.len());
            members[kept] = pair.concat();
            if members[kept].len() <= LARGEST_GROUP {
                found.groups.push(members[kept].clone());
            }
        }
    }
    found
}

/// For each node that has some: itself with all that hang on it, where a node hangs on its last neighbour before it.
pub fn subtrees(links: &Links, order: &[NodeId]) -> Vec<Vec<NodeId>> {
    let mut places = index_vec![0; links.len()];
    order.iter().enumerate().for_each(|(place, &node)| places[node] = place);
    let mut below: IndexVec<NodeId, Vec<NodeId>> = links.indices().map(|node| vec![node]).collect();
    for &node in order.iter().rev() {
        let earlier = links[node].iter().map(|link| link.other).filter(|&other| places[other] < places[node]);
        if let Some(parent) = earlier.max_by_key(|&other| places[other]) {
            let own = below[node].clone();
            below[parent].extend(own.into_iter().take(LARGEST_GROUP));
        }
    }
    below.into_iter().filter(|group| (2..=LARGEST_GROUP).contains(&group.len())).collect()
}
