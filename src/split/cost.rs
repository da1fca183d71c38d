//! What makes one set of nodes a better page than another. A split costs the sum of its pages.
//!
//! The unit is one cut edge. The prices were chosen by looking at the pages of real files.

use super::cut::Part;
use super::room::{Estimate, Room};
use super::survey::Survey;
use crate::dot::NodeId;
use crate::translate::ClusterId;
use index_vec::IndexVec;
use petgraph::unionfind::UnionFind;

const PAGE: f64 = 5.0;
/// What a page saves that is known to fit. That keeps most pages when some have to be cut again.
const KNOWN: f64 = 2.0;
const REFERENCE: f64 = 0.5;
/// A page of this many nodes costs as much again.
const MANY_NODES: f64 = 50.0;
/// For each row that an edge passes. A page that is crammed with them fits, but cannot be followed.
const LANE: f64 = 0.1;
/// For each time that a flow leaves a page and comes back to it.
const DETOUR: f64 = 10.0;
/// For each node of a whole component on a page with references, so that the loose ends of a graph gather.
const GUEST: f64 = 0.2;
/// Times the square of the load, which fills pages evenly.
const CROWDING: f64 = 2.0;
/// For a page of one or two nodes that do not fill it.
const STRAY: f64 = 12.0;
const FILLED: f64 = 0.7;
/// For an empty page, and less up to the load `THIN`.
const EMPTY: f64 = 6.0;
const THIN: f64 = 0.4;
/// For each part of a page that has nothing to do with the rest of it.
const STRANGER: f64 = 4.0;
/// For each piece of a cluster that needs several pages, and of a cluster or a component that one page would hold.
const PIECE: f64 = 2.0;
const NEEDLESS_PIECE: f64 = 25.0;
/// For a page that does not fit, and for each further page's worth on it.
const OVERFULL: f64 = 500.0;
const IGNORED_BREAK: f64 = 1e6;

pub struct Prices<'a> {
    pub survey: &'a Survey<'a>,
    pub room: &'a Room<'a>,
    /// The pages that are known to fit, in the order of their first nodes.
    pub fitting: &'a [Part],
    clusters: IndexVec<ClusterId, Whole>,
    /// Each component goes by one of its nodes.
    component_of: IndexVec<NodeId, NodeId>,
    components: IndexVec<NodeId, Whole>,
}

/// A cluster or a component.
struct Whole {
    nodes: usize,
    piece: f64,
    is_break: bool,
}

impl<'a> Prices<'a> {
    pub fn new(survey: &'a Survey<'a>, room: &'a Room<'a>, fitting: &'a [Part]) -> Self {
        let whole = |nodes: &[NodeId], piece: f64, is_break: bool| {
            let fits = nodes.len() > 1 && room.load(nodes) <= 1.0;
            Whole { nodes: nodes.len(), piece: if fits { NEEDLESS_PIECE } else { piece }, is_break }
        };
        let mut joined = UnionFind::new(survey.links.len());
        for (node, links) in survey.links.iter_enumerated() {
            links.iter().for_each(|link| _ = joined.union(node.index(), link.other.index()));
        }
        let component_of: IndexVec<NodeId, NodeId> = joined.into_labeling().into_iter().map(NodeId::new).collect();
        let mut members: IndexVec<NodeId, Vec<NodeId>> = component_of.iter().map(|_| Vec::new()).collect();
        survey.nodes().iter().for_each(|&node| members[component_of[node]].push(node));
        let cluster = |(cluster, nodes): (ClusterId, &Vec<NodeId>)| whole(nodes, PIECE, survey.is_break(cluster));
        Self {
            survey,
            room,
            fitting,
            clusters: survey.members.iter_enumerated().map(cluster).collect(),
            components: members.iter().map(|nodes| whole(nodes, 0.0, false)).collect(),
            component_of,
        }
    }

    /// The nodes are in reading order. No nodes are no page.
    pub fn cost(&self, nodes: &[NodeId]) -> f64 {
        if nodes.is_empty() { 0.0 } else { self.cost_at(nodes, self.room.estimate(nodes)) }
    }

    pub fn cost_at(&self, nodes: &[NodeId], Estimate { load, lanes }: Estimate) -> f64 {
        let emptiness = (1.0 - load / THIN).max(0.0);
        let filling = match nodes.len() {
            // Nothing can be done for it here.
            1 if load > 1.0 => CROWDING,
            _ if load > 1.0 => OVERFULL * load,
            1 | 2 if load < FILLED => STRAY,
            _ => CROWDING * load * load + EMPTY * emptiness,
        };
        let place = |part: &[NodeId]| self.survey.places[part[0]];
        let known = self.fitting.binary_search_by_key(&place(nodes), |part| place(part));
        let saving = if known.is_ok_and(|index| self.fitting[index] == nodes) { KNOWN } else { 0.0 };
        let page = PAGE * (1.0 + (nodes.len() as f64 / MANY_NODES).powi(2));
        page - saving + filling + LANE * lanes as f64 + self.edges(nodes) + self.pieces(nodes)
    }

    /// Half of each cut edge, the references, and the parts that neither an edge, a reference nor a cluster joins.
    fn edges(&self, nodes: &[NodeId]) -> f64 {
        let (mut cost, mut parts) = (0.0, UnionFind::new(nodes.len()));
        let (mut far, mut skips) = (Vec::new(), [0_u32; 2]);
        let places = &self.survey.places;
        for (index, &node) in nodes.iter().enumerate() {
            for link in &self.survey.links[node] {
                match self.survey.find(nodes, link.other) {
                    Some(_) if link.is_break => cost += IGNORED_BREAK,
                    Some(other) => _ = parts.union(index, other),
                    None => {
                        cost += link.weight / 2.0;
                        far.push((link.other, index));
                        let is_between =
                            (places[nodes[0]]..places[nodes[nodes.len() - 1]]).contains(&places[link.other]);
                        let is_forward = link.is_outgoing == (places[node] < places[link.other]);
                        skips[usize::from(link.is_outgoing)] += u32::from(is_between && is_forward);
                    }
                }
            }
            // In reading order, the nodes of a cluster follow each other.
            let [a, b] = [nodes[index.saturating_sub(1)], node].map(|node| self.survey.clusters.of_node[node]);
            if self.survey.clusters.common(a, b) != ClusterId::ROOT {
                parts.union(index.saturating_sub(1), index);
            }
        }
        far.sort_unstable();
        for same in far.chunk_by(|a, b| a.0 == b.0) {
            cost += REFERENCE;
            same.iter().for_each(|&(_, index)| _ = parts.union(same[0].1, index));
        }
        let mut open: Vec<usize> = far.iter().map(|&(_, index)| parts.find(index)).collect();
        open.sort_unstable();
        open.dedup();
        if !open.is_empty() {
            let guests = (0..nodes.len()).filter(|&index| open.binary_search(&parts.find(index)).is_err());
            cost += GUEST * guests.count() as f64;
        }
        if self.survey.is_flow {
            cost += DETOUR * f64::from(skips[0].min(skips[1]));
        }
        cost + STRANGER * open.len().saturating_sub(1) as f64
    }

    /// For the clusters and components of which the page has only some nodes.
    fn pieces(&self, nodes: &[NodeId]) -> f64 {
        let price = |whole: &Whole, here: usize| {
            let piece = if here < whole.nodes { whole.piece } else { 0.0 };
            if whole.is_break && here < nodes.len() { piece + IGNORED_BREAK } else { piece }
        };
        let mut clusters: Vec<_> = nodes.iter().flat_map(|&node| self.survey.clusters.around(node)).collect();
        let mut components: Vec<_> = nodes.iter().map(|&node| self.component_of[node]).collect();
        clusters.sort_unstable();
        components.sort_unstable();
        let clusters = clusters.chunk_by(|a, b| a == b).map(|same| price(&self.clusters[same[0]], same.len()));
        let components = components.chunk_by(|a, b| a == b).map(|same| price(&self.components[same[0]], same.len()));
        clusters.chain(components).sum()
    }
}
