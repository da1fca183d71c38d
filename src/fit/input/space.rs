//! The layerings that a search may move among.

use crate::layering::{Arc, Instance, Layer, Layering, VertexId};
use crate::search::{Groups, Starts, Topology, fix_arcs, seeded};
use fastrand::Rng;

pub struct Space {
    pub instance: Instance,
    pub topology: Topology,
}

/// A cluster is moved as a whole this many times as often as a subtree.
const CLUSTER_MOVES: usize = 8;

impl Space {
    /// The author's wishes, and then each set of further arcs as far as it contradicts nothing before it.
    pub fn new(mut instance: Instance, further: [Vec<Arc>; 2]) -> Self {
        for arcs in further {
            let added = (instance.arcs.len()..instance.arcs.len() + arcs.len()).collect();
            instance.arcs.extend(arcs.into_iter().map(|arc| Arc { reversible: true, ..arc }));
            fix_arcs(&mut instance, added).into_iter().for_each(|arc| instance.arcs[arc].minlen = 0);
        }
        Self::of(instance)
    }

    /// The part of it in which every edge runs as in `guide`; or as in `otherwise`, where `guide` lays it flat.
    pub fn keeping(&self, guide: &Layering, otherwise: &Layering) -> Self {
        self.directed(|arc| if arc.allows(arc.span(guide)) { arc.span(guide) } else { arc.span(otherwise) })
    }

    /// The same with these edges free to lie in a layer.
    pub fn flat_where(&self, is_flat: impl Fn(&Arc) -> bool) -> Self {
        let mut instance = self.instance.clone();
        instance.arcs.iter_mut().filter(|arc| arc.reversible && is_flat(arc)).for_each(|arc| arc.minlen = 0);
        Self::of(instance)
    }

    /// The part of it in which every edge runs as one of this span does.
    pub fn directed(&self, span: impl Fn(&Arc) -> Layer) -> Self {
        let mut instance = self.instance.clone();
        let mut wanted = Vec::new();
        for (index, arc) in instance.arcs.iter_mut().enumerate().filter(|(_, arc)| arc.reversible) {
            let span = span(arc);
            // An edge that has no say in the layers may still come down.
            if arc.minlen > 0 || span > 0 && arc.thickness > 0 {
                if span < 0 {
                    (arc.tail, arc.head) = (arc.head, arc.tail);
                }
                wanted.push(index);
            }
        }
        fix_arcs(&mut instance, wanted);
        Self::of(instance)
    }

    pub fn starts(&self) -> Starts<'_> {
        Starts::new(&self.instance, &self.topology, Starts::BUDGET)
    }

    /// `wanted` if it is in the space, and else with vertices pushed down until it is.
    pub fn nearest(&self, wanted: Layering, rng: &mut Rng) -> Option<Layering> {
        if self.instance.allows(&wanted) {
            return Some(wanted);
        }
        let starts = Starts::new(&self.instance, &self.topology, 0);
        let layers: Layer = wanted.iter().copied().fold(starts.fewest_layers(), Layer::max);
        starts.near(wanted, layers, rng)
    }

    /// The sets of vertices that are worth moving as one.
    pub fn groups<'a>(&self, clusters: impl Iterator<Item = &'a Vec<VertexId>>, seed: u64) -> Groups {
        let mut groups = Groups::subtrees(&self.topology, &mut seeded(seed, 0));
        clusters.filter(|members| members.len() > 1).for_each(|members| groups.add(members, CLUSTER_MOVES));
        groups
    }

    fn of(instance: Instance) -> Self {
        let instance = instance.merged();
        Self { topology: Topology::new(&instance), instance }
    }
}
