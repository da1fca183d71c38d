//! Under `--restyle`, a short opening or closing chain laid along one layer, as a heading or a last line.

use crate::dot::NodeId;
use crate::fit::candidate::{Arrangement, Candidate, Measures, best};
use crate::fit::estimate::Estimator;
use crate::fit::input::Input;
use crate::layering::{Layer, Layering, layer_count};

const LONGEST_CHAIN: usize = 4;

pub fn propose(estimator: &Estimator, known: &[Candidate], _: f64) -> Vec<Candidate> {
    let input = estimator.input;
    let is_plain = |one: &&Candidate| !one.measures.is_folded;
    let mut found = Vec::new();
    for base in best(known.iter().filter(is_plain).cloned(), 2) {
        let (layering, last) = (&base.arrangement.layering, layer_count(&base.arrangement.layering));
        let (opening, closing) = (chain(input, layering, 1..last), chain(input, layering, (2..=last).rev()));
        let is_apart = opening.len() + closing.len() < last as usize;
        for chains in [vec![&opening], vec![&closing], if is_apart { vec![&opening, &closing] } else { Vec::new() }] {
            if !chains.is_empty() && chains.iter().all(|chain| chain.len() > 1) {
                let arrangement =
                    chains.into_iter().fold(base.arrangement.clone(), |one, chain| lay(input, one, chain));
                // These flat edges read on in order, so they do not count as turned.
                let Measures { turned, turned_share, is_annealed, .. } = base.measures;
                let laid = estimator.assess(arrangement, is_annealed);
                found.extend(
                    laid.map(|laid| estimator.revised(Measures { turned, turned_share, ..laid.measures }, laid)),
                );
            }
        }
    }
    best(found, 2)
}

/// The nodes that are alone on the first of these layers, as long as each has edges only to its neighbours there.
fn chain(input: &Input, layering: &Layering, layers: impl Iterator<Item = Layer>) -> Vec<NodeId> {
    let Input { graph, translation, topology, .. } = input;
    let (vertex, cluster) = (&translation.vertex_of, &translation.clusters.of_node);
    let mut chain: Vec<NodeId> = Vec::new();
    for layer in layers.take(LONGEST_CHAIN) {
        let nodes: Vec<_> = graph.nodes().filter(|&node| layering[vertex[node]] == layer).collect();
        // dot loses a flat edge at a record, and ignores one between clusters.
        let [node] = nodes[..] else { break };
        let follows = |&last: &NodeId| {
            let links = topology.links(vertex[last]);
            let is_free = links.iter().all(|link| translation.instance.arcs[link.arc as usize].reversible);
            let leads_on = links.iter().any(|link| link.other == vertex[node]);
            cluster[last] == cluster[node] && is_free && leads_on && links.len() == chain.len().min(2)
        };
        if graph.is_record(node) || !chain.last().is_none_or(follows) {
            break;
        }
        chain.push(node);
    }
    chain
}

/// Moves the chain to the layer of its innermost node, in reading order.
fn lay(input: &Input, mut arrangement: Arrangement, chain: &[NodeId]) -> Arrangement {
    let (vertex, layering) = (&input.translation.vertex_of, &mut arrangement.layering);
    let layer = chain.last().map_or(1, |&innermost| layering[vertex[innermost]]);
    let mut chain = chain.to_vec();
    chain.sort_by_key(|&node| layering[vertex[node]]);
    chain.iter().for_each(|&node| layering[vertex[node]] = layer);
    arrangement.order.required.extend(chain.windows(2).map(|pair| [pair[0], pair[1]]));
    arrangement
}
