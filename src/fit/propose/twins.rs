//! The best annealed layerings, with their twins sorted into arches.
//!
//! To annealing it is all one which twin goes into which row. But dot keeps twins in the order written,
//! so their edges run straight only if the outer ones are nearest to where the edges lead.

use crate::fit::candidate::{Arrangement, Candidate, best};
use crate::fit::estimate::Estimator;
use crate::layering::{Layer, VertexId};
use std::collections::BTreeMap;

const DRAWN: usize = 2;

pub fn propose(estimator: &Estimator, known: &[Candidate], _: f64) -> Vec<Candidate> {
    let annealed = known
        .iter()
        .filter(|candidate| candidate.measures.is_annealed && candidate.arrangement.order.required.is_empty());
    let sorted = |candidate: Candidate| {
        let mut layering = candidate.arrangement.layering.clone();
        for twins in &estimator.input.baseline.twins {
            // Twins change places only within one cluster, and if they are about as high.
            let mut peers = BTreeMap::<_, Vec<VertexId>>::new();
            for &twin in twins {
                let (cluster, piece) = estimator.shapes.pieces[twin][0];
                peers.entry((cluster, piece.height.max(1).ilog2())).or_default().push(twin);
            }
            for peers in peers.values() {
                let links = estimator.input.topology.links(peers[0]).iter().filter(|link| link.thickness > 0);
                let reach =
                    |layer: Layer| links.clone().map(|link| (layering[link.other] - layer).abs()).sum::<Layer>();
                let mut layers: Vec<_> = peers.iter().map(|&peer| layering[peer]).collect();
                layers.sort_by_key(|&layer| (reach(layer), layer));
                let mut outside_in: Vec<_> = (0..peers.len()).collect();
                outside_in.sort_by_key(|&index| index.min(peers.len() - 1 - index));
                outside_in.into_iter().zip(layers).for_each(|(index, layer)| layering[peers[index]] = layer);
            }
        }
        let arrangement = estimator.input.free.instance.allows(&layering).then(|| Arrangement::new(layering))?;
        estimator.assess(arrangement, true)
    };
    best(annealed.cloned(), DRAWN).into_iter().filter_map(sorted).collect()
}
