//! What each cluster falls into, and the flow between those parts.

use crate::dot::NodeId;
use crate::fit::input::Input;
use crate::layering::{Arc, Instance, Layer, Vertex, VertexId};
use crate::translate::ClusterId;
use index_vec::index_vec;
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use std::collections::{BTreeMap, HashMap};

/// The parts directly inside one cluster, or inside the whole graph.
pub struct Contents {
    /// Each comes after all that lead to it, and else in the order written.
    pub parts: Vec<Part>,
    /// The places in `parts` of those that edges join. A component with most of the vertices comes first.
    pub components: Vec<Vec<usize>>,
}

pub struct Part {
    pub vertices: Vec<VertexId>,
    pub kind: Kind,
    /// The earlier parts that lead to it, each with the layers that it has to be below that one.
    pub after: Vec<(usize, Layer)>,
}

#[derive(PartialEq)]
pub enum Kind {
    Vertex,
    Cluster(ClusterId),
    /// Nodes along one layer, in the order of reading.
    Chain(Vec<NodeId>),
    /// Clusters that a rank set ties together. They keep dot's layers.
    Tied,
}

/// A longer chain would read as a flow of its own, across the graph's.
const LONGEST_CHAIN: usize = 5;

impl Contents {
    /// With `flat`, each short chain is one part.
    pub fn new(input: &Input, cluster: ClusterId, flat: bool) -> Self {
        let mut parts = parts(input, cluster);
        if flat {
            parts = with_chains(input, parts);
        }
        let parts = in_flow_order(input, parts);
        let mut components = components(parts.len(), links(input, &parts).map(|(ends, _)| ends));
        let size = |component: &[usize]| component.iter().map(|&part| parts[part].vertices.len()).sum::<usize>();
        let all: usize = components.iter().map(|component| size(component)).sum();
        components.sort_by_key(|component| 2 * size(component) <= all);
        Self { parts, components }
    }

    pub fn chains(&self) -> impl Iterator<Item = &[NodeId]> {
        self.parts.iter().filter_map(|part| if let Kind::Chain(nodes) = &part.kind { Some(&nodes[..]) } else { None })
    }
}

impl Part {
    pub fn is_boxed(&self) -> bool {
        matches!(self.kind, Kind::Cluster(_) | Kind::Tied)
    }
}

/// In the order written.
fn parts(Input { wiring, base_layers, .. }: &Input, cluster: ClusterId) -> Vec<Part> {
    let all: Vec<_> = base_layers.indices().collect();
    let vertices = if cluster == ClusterId::ROOT { &all } else { &wiring.members[cluster] };
    let children = || wiring.children[cluster].iter().copied().filter(|&child| !wiring.members[child].is_empty());
    let place = |vertex: &VertexId| vertices.partition_point(|other| other < vertex);
    let mates = children().flat_map(|child| wiring.members[child].windows(2));
    let sets = components(vertices.len(), mates.map(|pair| [place(&pair[0]), place(&pair[1])]));
    let part = |set: Vec<usize>| {
        let vertices: Vec<_> = set.into_iter().map(|place| vertices[place]).collect();
        let mut inside = children().filter(|&child| vertices.binary_search(&wiring.members[child][0]).is_ok());
        let kind = match (inside.next(), inside.next()) {
            (None, _) => Kind::Vertex,
            (Some(child), None) => Kind::Cluster(child),
            _ => Kind::Tied,
        };
        Part { vertices, kind, after: Vec::new() }
    };
    sets.into_iter().map(part).collect()
}

/// Each arc between two of the parts, with the places of its tail and its head.
pub fn links<'a>(input: &'a Input, parts: &[Part]) -> impl Iterator<Item = ([usize; 2], &'a Arc)> + use<'a> {
    let places = parts.iter().enumerate().flat_map(|(place, part)| part.vertices.iter().map(move |&one| (one, place)));
    let places: HashMap<_, _> = places.collect();
    let arcs = input.translation.instance.arcs.iter();
    arcs.filter_map(move |arc| Some(([*places.get(&arc.tail)?, *places.get(&arc.head)?], arc)))
        .filter(|([tail, head], _)| tail != head)
}

fn components(count: usize, pairs: impl Iterator<Item = [usize; 2]>) -> Vec<Vec<usize>> {
    let mut joined = UnionFind::new(count);
    pairs.for_each(|[a, b]| _ = joined.union(a, b));
    let mut components = IndexMap::<usize, Vec<usize>>::new();
    (0..count).for_each(|place| components.entry(joined.find_mut(place)).or_default().push(place));
    components.into_values().collect()
}

/// Joins each component that is a short path into one part.
fn with_chains(input: &Input, parts: Vec<Part>) -> Vec<Part> {
    let links: Vec<_> = links(input, &parts).collect();
    let mut chains = HashMap::new();
    for component in components(parts.len(), links.iter().map(|(ends, _)| *ends)) {
        let is_plain = component.iter().all(|&place| parts[place].kind == Kind::Vertex);
        if is_plain && (2..=LONGEST_CHAIN).contains(&component.len()) {
            let arcs = links.iter().filter(|([tail, _], _)| component.contains(tail)).map(|(_, arc)| *arc);
            let chain = chain(input, &arcs.collect::<Vec<_>>());
            chains.extend(chain.iter().flatten().map(|&node| (input.translation.vertex_of[node], chain.clone())));
        }
    }
    let part = |part: Part| match chains.get(&part.vertices[0]).cloned().flatten() {
        None => Some(part),
        Some(nodes) => {
            let vertices: Vec<_> = nodes.iter().map(|&node| input.translation.vertex_of[node]).collect();
            let is_first = vertices.iter().min() == part.vertices.first();
            is_first.then_some(Part { vertices, kind: Kind::Chain(nodes), after: Vec::new() })
        }
    };
    parts.into_iter().filter_map(part).collect()
}

/// The nodes along these connected arcs, if those are a path that may lie in a layer. Most of them point forward.
fn chain(input: &Input, arcs: &[&Arc]) -> Option<Vec<NodeId>> {
    let neighbours = |vertex: VertexId| {
        let ends = arcs.iter().flat_map(|arc| [[arc.tail, arc.head], [arc.head, arc.tail]]);
        Vec::from_iter(ends.filter(|ends| ends[0] == vertex).map(|ends| ends[1]))
    };
    let ends = arcs.iter().flat_map(|arc| [arc.tail, arc.head]).filter(|&end| neighbours(end).len() == 1);
    let mut path = vec![ends.min()?];
    while let Some(next) = neighbours(path[path.len() - 1]).into_iter().find(|next| !path.contains(next)) {
        path.push(next);
    }
    let place = |vertex| path.iter().position(|&other| other == vertex);
    let may_lie_flat = |arc: &&Arc| {
        let mut held = input.free.topology.links(arc.tail).iter().filter(|link| link.other == arc.head);
        held.all(|link| link.reversible && link.minlen <= 1)
    };
    // The branches of a fork are a family, which stays below it.
    let forks = |arc: &&Arc| arcs.iter().filter(|other| other.tail == arc.tail).count() > 1;
    if path.len() != arcs.len() + 1 || arcs.iter().any(forks) || !arcs.iter().all(may_lie_flat) {
        return None;
    }
    if 2 * arcs.iter().filter(|arc| place(arc.tail) < place(arc.head)).count() < arcs.len() {
        path.reverse();
    }
    // dot loses a flat edge at a record.
    let node = |vertex: VertexId| {
        let node = input.translation.vertex_of.position(|&other| other == vertex)?;
        (input.translation.instance.vertices[vertex].width == 1 && !input.graph.is_record(node)).then_some(node)
    };
    path.into_iter().map(node).collect()
}

/// A cycle begins at the part that is written first.
fn in_flow_order(input: &Input, parts: Vec<Part>) -> Vec<Part> {
    // For each two parts: the layers that the arcs from the one to the other need.
    let mut flow = BTreeMap::<[usize; 2], Layer>::new();
    for ([tail, head], arc) in links(input, &parts).filter(|(_, arc)| arc.is_directed()) {
        // Between two nodes, an edge runs as dot drew it.
        let is_turned = !parts[tail].is_boxed() && !parts[head].is_boxed() && arc.span(&input.base_layers) < 0;
        let minlen = flow.entry(if is_turned { [head, tail] } else { [tail, head] }).or_default();
        *minlen = arc.minlen.max(*minlen);
    }
    let arcs = flow.keys().map(|&[tail, head]| Arc::plain(VertexId::new(tail), VertexId::new(head))).collect();
    let cycles = Instance { vertices: index_vec![Vertex::UNIT; parts.len()], arcs, gap: 1 }.strong_components(|_| true);
    let mut order = Vec::new();
    let mut places = vec![None; parts.len()];
    while order.len() < parts.len() {
        let mut waits = vec![false; parts.len()];
        flow.keys().filter(|&&[tail, _]| places[tail].is_none()).for_each(|&[_, head]| waits[head] = true);
        let rank = |&part: &usize| waits[part].then_some(cycles[part]);
        let Some(next) = (0..parts.len()).filter(|&part| places[part].is_none()).min_by_key(rank) else { break };
        places[next] = Some(order.len());
        order.push(next);
    }
    let mut parts: Vec<_> = parts.into_iter().zip(places.iter().flatten().copied()).collect();
    for (ends, minlen) in flow {
        let [earlier, later] = if parts[ends[0]].1 < parts[ends[1]].1 { ends } else { [ends[1], ends[0]] };
        let earlier = parts[earlier].1;
        parts[later].0.after.push((earlier, minlen));
    }
    parts.sort_by_key(|(_, place)| *place);
    parts.into_iter().map(|(part, _)| part).collect()
}
