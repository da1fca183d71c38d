//! The best annealed layerings, with their twins sorted into arches.
//!
//! To annealing it is all one which twin goes into which row. But dot keeps twins in the order written,
//! so their edges run straight only if the outer ones are nearest to where the edges lead.

use crate::fit::arrangement::Arrangement;
use crate::fit::candidate::{Candidate, best};
use crate::fit::fitting::Fitting;
use crate::layering::{Layer, VertexId};
use std::collections::BTreeMap;

const DRAWN: usize = 2;

pub fn propose(fitting: &Fitting, earlier: &[Candidate], _: f64) -> Vec<Candidate> {
    let annealed =
        earlier.iter().filter(|candidate| candidate.measures.is_annealed && candidate.arrangement.order.is_empty());
    let sorted = |candidate: Candidate| {
        let mut layering = candidate.arrangement.layering.clone();
        for twins in &fitting.subject.reference.twins {
            // Twins change places only within one cluster, and if they are about as high.
            let mut peers = BTreeMap::<_, Vec<VertexId>>::new();
            for &twin in twins {
                let (cluster, piece) = fitting.estimator.shapes.pieces[twin][0];
                peers.entry((cluster, piece.height.max(1).ilog2())).or_default().push(twin);
            }
            for peers in peers.values() {
                let links = fitting.subject.topology.links(peers[0]).iter().filter(|link| link.thickness > 0);
                let reach =
                    |layer: Layer| links.clone().map(|link| (layering[link.other] - layer).abs()).sum::<Layer>();
                let mut layers: Vec<_> = peers.iter().map(|&peer| layering[peer]).collect();
                layers.sort_by_key(|&layer| (reach(layer), layer));
                let mut outside_in: Vec<_> = (0..peers.len()).collect();
                outside_in.sort_by_key(|&index| index.min(peers.len() - 1 - index));
                outside_in.into_iter().zip(layers).for_each(|(index, layer)| layering[peers[index]] = layer);
            }
        }
        let arrangement = fitting.subject.free.instance.allows(&layering).then(|| Arrangement::new(layering))?;
        Some(fitting.sketched(fitting.assess(arrangement, true)?, candidate.measures.crossings))
    };
    best(annealed.cloned(), DRAWN).into_iter().filter_map(sorted).collect()
}
