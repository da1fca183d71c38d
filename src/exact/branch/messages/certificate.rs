//! The only step of this method that a proof rests on: a check in whole numbers that a branch is empty.
//!
//! Under any prices of at least 0, a layering of the region costs no more than the priced limits. Its cost
//! is a sum over vertices and arcs. Shifts move cost from each arc to its ends and leave that sum as it is.
//! So if the cheapest layers of each vertex and each arc, taken on their own, add up to more than the
//! priced limits, there is no such layering. Bad prices or shifts can only make the check fail.

use super::domains::{Domains, layers};
use super::network::{EndId, Kind, Network, PerLimit};
use index_vec::IndexVec;

/// Sizes and weights add up to less than 2^32, over at most 2^6 layers, so a cost stays below 2^62.
pub const MOST_PRICE: i64 = 1 << 24;

pub struct Certificate {
    /// From 0 to `MOST_PRICE`.
    pub prices: PerLimit<i64>,
    /// For each end and each layer of its vertex: what the vertex pays there in place of the arc.
    pub shifts: IndexVec<EndId, Vec<i32>>,
}

impl Certificate {
    /// Whether no layering within the domains keeps the limits.
    pub fn refutes(&self, network: &Network, domains: &Domains) -> bool {
        let mut allowance = 0;
        for (&price, limit) in self.prices.iter().zip(network.limits.iter()) {
            match limit {
                Some(limit) if (0..=MOST_PRICE).contains(&price) => allowance += i128::from(price) * i128::from(*limit),
                _ if price == 0 => {}
                _ => return false,
            }
        }
        self.least_cost(network, domains).is_none_or(|least| i128::from(least) > allowance)
    }

    /// `None` if a vertex or an arc has no layers left at all.
    fn least_cost(&self, network: &Network, domains: &Domains) -> Option<i64> {
        let costs: Vec<_> = network.kinds.iter().map(|kind| self.arc_costs(kind, network.layers)).collect();
        let shift = |end: EndId, layer: usize| i64::from(self.shifts[end][layer]);
        let mut total = 0;
        for (vertex, ends) in network.ends.iter_enumerated() {
            let own = |k: usize| self.prices.widths[k] * network.widths[vertex];
            total +=
                layers(domains[vertex]).map(|k| own(k) + ends.iter().map(|end| shift(end.id, k)).sum::<i64>()).min()?;
            for end in ends.iter().filter(|end| end.leads) {
                let with_own_end_on = |k: usize| {
                    let row = &costs[end.kind][k];
                    let rest = layers(domains[end.other]).filter_map(|l| Some(row[l]? - shift(end.id.opposite(), l)));
                    Some(rest.min()? - shift(end.id, k))
                };
                total += layers(domains[vertex]).filter_map(with_own_end_on).min()?;
            }
        }
        Some(total)
    }

    /// For each layer of this end and each of the other: the price of the arc's dummies, reversal and stretch.
    fn arc_costs(&self, kind: &Kind, layers: usize) -> Vec<Vec<Option<i64>>> {
        let PerLimit { widths, reversed, stretch } = &self.prices;
        let cost = |k: usize, l: usize| {
            let passed: i64 = widths.iter().take(k.max(l)).skip(k.min(l) + 1).sum();
            passed * kind.thickness
                + reversed * kind.count * i64::from(kind.is_reversed(k, l))
                + stretch * kind.weight * (k.abs_diff(l) as i64 - i64::from(kind.minlen))
        };
        (0..layers).map(|k| (0..layers).map(|l| kind.allows(k, l).then(|| cost(k, l))).collect()).collect()
    }
}
