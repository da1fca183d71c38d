//! The layers that each vertex may still take, and the rules that take more of them away.
//!
//! A layering that breaks one of these rules may well lie in the region, but then so does one that keeps
//! them all: see "Symmetry and dominance" in `../README.md`.

use super::network::{End, Network};
use crate::exact::region::Region;
use crate::exact::twins;
use crate::layering::{Instance, UNLIMITED, VertexId};
use index_vec::{IndexVec, index_vec};
use std::ops::Range;

/// A set of layers, which count from 0: a bit for each.
pub type Domain = u64;
pub type Domains = IndexVec<VertexId, Domain>;

/// From the domain's first layer to its last.
pub fn extent(domain: Domain) -> Range<usize> {
    domain.trailing_zeros() as usize..(Domain::BITS - domain.leading_zeros()) as usize
}

pub fn layers(domain: Domain) -> impl Iterator<Item = usize> + Clone {
    extent(domain).filter(move |layer| domain >> layer & 1 == 1)
}

/// The layers from 0 to `last`.
pub fn up_to(last: usize) -> Domain {
    Domain::MAX >> (Domain::BITS as usize - 1 - last)
}

/// The layers that lie `distance` or more below some layer of the domain.
fn below(domain: Domain, distance: u32) -> Domain {
    Domain::MAX.unbounded_shl(domain.trailing_zeros().saturating_add(distance))
}

/// The layers that lie `distance` or more above some layer of the domain.
fn above(domain: Domain, distance: u32) -> Domain {
    Domain::MAX.unbounded_shr(domain.leading_zeros().saturating_add(distance))
}

#[derive(Clone, PartialEq)]
pub struct Rules {
    /// Pairs of twins, of which the second need not lie above the first.
    twins: Vec<(VertexId, VertexId)>,
    /// A vertex that need not lie in the lower half.
    upper_half: Option<VertexId>,
    /// The vertices that are just as wide as a dummy, and whose arcs are alike.
    sliding: Vec<VertexId>,
}

impl Rules {
    pub fn new(instance: &Instance, region: Region, network: &Network) -> Self {
        let classes = twins::classes(instance, region.reversed < UNLIMITED);
        let twins: Vec<_> = classes.iter().flat_map(|class| class.windows(2)).map(|pair| (pair[0], pair[1])).collect();
        let follows_no_twin = |vertex: &VertexId| twins.iter().all(|pair| pair.1 != *vertex);
        let hub = network.order.iter().copied().find(follows_no_twin);
        let slides = |&vertex: &VertexId| {
            let mut kinds = network.ends[vertex].iter().map(|end| network.kinds[end.kind]).peekable();
            let weight = kinds.peek().map(|kind| kind.weight);
            kinds.all(|kind| (kind.minlen, kind.thickness, Some(kind.weight)) == (1, network.widths[vertex], weight))
        };
        Self {
            upper_half: hub.filter(|_| twins::is_mirrored(instance, &region)),
            twins,
            sliding: instance.vertex_ids().filter(|&vertex| !network.ends[vertex].is_empty()).filter(slides).collect(),
        }
    }

    pub fn first_domains(&self, network: &Network) -> Domains {
        let mut domains = index_vec![up_to(network.layers - 1); network.order.len()];
        if let Some(vertex) = self.upper_half {
            domains[vertex] = up_to((network.layers - 1) / 2);
        }
        domains
    }

    /// Applies the rules until none takes a layer away. False if a vertex has none left.
    pub fn narrow(&self, network: &Network, domains: &mut Domains) -> bool {
        loop {
            let before = domains.clone();
            for &vertex in &network.order {
                for end in &network.ends[vertex] {
                    domains[end.other] &= allowed_by_arc(network, end, domains[vertex]);
                }
            }
            for &(upper, lower) in &self.twins {
                domains[lower] &= below(domains[upper], 0);
                domains[upper] &= above(domains[lower], 0);
            }
            for &vertex in &self.sliding {
                let ends = &network.ends[vertex];
                domains[vertex] &= !slid_from(ends, domains);
                if let [only] = ends[..] {
                    domains[only.other] &= beside(domains[vertex]);
                    domains[vertex] &= beside(domains[only.other]);
                }
            }
            if domains.iter().any(|&domain| domain == 0) {
                return false;
            }
            if *domains == before {
                return true;
            }
        }
    }
}

/// Where the other end may lie, by `minlen` and a fixed direction.
fn allowed_by_arc(network: &Network, end: &End, own: Domain) -> Domain {
    let kind = network.kinds[end.kind];
    let (down, up) = (below(own, kind.minlen as u32), above(own, kind.minlen as u32));
    match (kind.reversible, kind.sign > 0) {
        (true, _) => down | up,
        (false, true) => down,
        (false, false) => up,
    }
}

fn beside(domain: Domain) -> Domain {
    domain << 1 | domain >> 1
}

/// The layers from which a vertex can slide on at no cost, wherever its neighbours lie: the next layer
/// holds none of them, some lie beyond it, and at most one lies behind.
fn slid_from(ends: &[End], domains: &Domains) -> Domain {
    let neighbours = || ends.iter().map(|end| domains[end.other]);
    let taken = neighbours().fold(0, |taken, domain| taken | domain);
    let with_at_most = |most: usize, side: fn(Domain, u32) -> Domain| {
        let (mut one, mut two) = (0, 0);
        for layers in neighbours().map(|domain| side(domain, 1)) {
            (one, two) = (one | layers, two | one & layers);
        }
        if most == 0 { !one } else { !two }
    };
    // Between two neighbours it slides only up, or it could go back and forth for ever.
    let upward = with_at_most(usize::from(ends.len() > 1), above) & !(taken << 1);
    let downward = with_at_most(usize::from(ends.len() > 2), below) & !(taken >> 1);
    upward | downward
}
