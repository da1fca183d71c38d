//! Seeks the point of greatest entropy in QLA's linear relaxation, by sum-product message passing.
//!
//! That point is a distribution over the layers for each vertex (QLA's x) and over pairs of layers for each
//! arc (its p), which agree with each other and keep the limits on average. Each sweep makes the arcs of
//! one vertex after another agree on it, and then raises the prices of the limits that are exceeded.
//! If there is no such point the prices grow without end, and soon make a certificate.
//!
//! Nothing here needs to be exact. Costs are in bits: a cost of c makes a choice 2^c times less likely.

use super::domains::{Domains, extent};
use super::lanes::{each, least, most, reduce, rough_exp, rough_log};
use super::network::{EndId, Kind, Network, PerLimit};
use crate::layering::VertexId;
use index_vec::{IndexSlice, IndexVec, index_vec};

/// Messages stay within this many bits of 1, and an arc's odds within `MOST_ARC_COST`, so that no product
/// of them leaves the range of `f64`.
const MOST_BITS: f64 = 400.0;
const MOST_ARC_COST: f64 = 300.0;
/// For a typical use of a resource.
const HIGHEST_PRICE: f64 = 200.0;
/// What a price rises by when twice the limit is used. Larger steps make the sweeps swing.
const WIDTH_STEP: f64 = 0.55;
const REVERSED_STEP: f64 = 1.0;
const STRETCH_STEP: f64 = 0.5;
/// Added to the use and to the limit in that ratio, since either may be 0.
const CUSHION: f64 = 0.3;
/// Momentum moves a message by no more bits than this.
const LONGEST_LEAP: f64 = 20.0;

/// Where the iteration stands. A branch starts from that of its parent.
#[derive(Clone)]
pub struct Duals {
    /// For each end, and each of the `N` lanes: how much its vertex favours that layer for the arc.
    pub messages: Vec<f64>,
    pub prices: PerLimit<f64>,
}

type Table<const N: usize> = [[f64; N]; N];

pub struct Smooth<const N: usize> {
    /// For each kind of end, each layer of it and each of the other end: 2^-cost.
    odds: Vec<Table<N>>,
    /// The same: the products of the two ends' messages, summed over the arcs.
    pairs: Vec<Table<N>>,
    /// 1 on the layers of each domain, and else 0.
    masks: IndexVec<VertexId, [f64; N]>,
    /// For each end: how much its arc favours each layer for the vertex.
    pub replies: IndexVec<EndId, [f64; N]>,
    pub beliefs: IndexVec<VertexId, [f64; N]>,
    /// The logarithms of the messages, and the prices, before the last sweep's momentum.
    last_messages: IndexVec<EndId, [f64; N]>,
    last_prices: PerLimit<f64>,
    used: PerLimit<f64>,
    /// About the logarithm of the number of fractional layerings left.
    pub entropy: f64,
}

impl Duals {
    pub fn even(network: &Network, lanes: usize) -> Self {
        Self { messages: vec![1.0; 2 * network.arcs * lanes], prices: network.limits.map(|_| 0.0) }
    }

    /// Multiplies all costs by `factor`, or by what takes the highest price to `highest`.
    pub fn sharpen(&mut self, network: &Network, factor: f64, highest: f64) {
        let typical = self.prices.iter().zip(network.units.iter()).map(|(price, unit)| price * unit);
        let factor = factor.min(highest / typical.fold(f64::MIN_POSITIVE, f64::max));
        self.prices.iter_mut().for_each(|price| *price *= factor);
        for message in &mut self.messages {
            *message = rough_exp(within(factor * rough_log(*message), MOST_BITS));
        }
    }

    #[inline(always)]
    fn by_end<const N: usize>(&mut self) -> &mut IndexSlice<EndId, [[f64; N]]> {
        IndexSlice::new_mut(self.messages.as_chunks_mut().0)
    }
}

#[inline(always)]
fn within(value: f64, bound: f64) -> f64 {
    least(most(value, -bound), bound)
}

impl<const N: usize> Smooth<N> {
    pub fn new(network: &Network) -> Self {
        let for_vertices = index_vec![[0.0; N]; network.order.len()];
        let for_ends = index_vec![[0.0; N]; 2 * network.arcs];
        let (tables, zeros) = (vec![[[0.0; N]; N]; network.kinds.len()], network.limits.map(|_| 0.0));
        Self {
            odds: tables.clone(),
            pairs: tables,
            masks: for_vertices.clone(),
            beliefs: for_vertices,
            replies: for_ends.clone(),
            last_messages: for_ends,
            last_prices: zeros.clone(),
            used: zeros,
            entropy: 0.0,
        }
    }

    /// Turns to a branch.
    #[inline(always)]
    pub fn begin(&mut self, network: &Network, domains: &Domains, duals: &mut Duals) {
        self.last_prices.clone_from(&duals.prices);
        let messages = duals.by_end::<N>();
        for (mask, domain) in self.masks.iter_mut().zip(domains) {
            *mask = each(|k| (domain >> k & 1) as f64);
        }
        for (vertex, ends) in network.ends.iter_enumerated() {
            for end in ends.iter().filter(|end| end.leads) {
                let sides = [(end.id, &self.masks[vertex]), (end.id.opposite(), &self.masks[end.other])];
                // Only the product of an arc's two messages counts. Left alone, one drifts up and one down.
                let tops = sides.map(|(id, mask)| rough_log(reduce::<_, N>(each(|k| messages[id][k] * mask[k]), most)));
                for ((id, mask), top) in sides.into_iter().zip(tops) {
                    let raise = (tops[0] + tops[1]) / 2.0 - top;
                    let logs: [f64; N] = each(|k| within(rough_log(messages[id][k]) + raise, MOST_BITS));
                    (messages[id], self.last_messages[id]) = (each(|k| rough_exp(logs[k]) * mask[k]), logs);
                }
            }
        }
    }

    /// Updates every vertex and then the prices. Returns how far the limits were from being met.
    #[inline(always)]
    pub fn sweep(&mut self, network: &Network, domains: &Domains, duals: &mut Duals) -> f64 {
        for (kind, tables) in network.kinds.iter().step_by(2).zip(self.odds.as_chunks_mut().0) {
            fill_odds(tables, kind, &duals.prices);
        }
        self.pairs.as_flattened_mut().as_flattened_mut().fill(0.0);
        self.entropy = network.allowance(&duals.prices);
        let prices: [f64; N] = each(|k| duals.prices.widths.get(k).copied().unwrap_or(0.0));
        let mut widths = [0.0; N];
        for &vertex in &network.order {
            let width = network.widths[vertex] as f64;
            self.update(network, domains, vertex, each(|k| -prices[k] * width), duals.by_end());
            widths = each(|k| widths[k] + width * self.beliefs[vertex][k]);
        }
        self.count_use(network, &widths);
        self.adjust_prices(network, &mut duals.prices)
    }

    /// Makes the vertex's arcs agree on its distribution. `logs` begins as its own liking for each layer.
    #[inline(always)]
    fn update(
        &mut self,
        network: &Network,
        domains: &Domains,
        vertex: VertexId,
        mut logs: [f64; N],
        messages: &mut IndexSlice<EndId, [[f64; N]]>,
    ) {
        let (ends, mask) = (&network.ends[vertex], self.masks[vertex]);
        for end in ends {
            let from = extent(domains[end.other]);
            let mut reply = [f64::MIN_POSITIVE; N];
            for (message, odds) in messages[end.id.opposite()][from.clone()].iter().zip(&self.odds[end.kind ^ 1][from])
            {
                reply = each(|k| reply[k] + message * odds[k]);
            }
            self.replies[end.id] = reply;
        }
        // In one loop with the above, the compiler would shuffle the lanes about.
        for end in ends {
            let reply = &self.replies[end.id];
            logs = each(|k| logs[k] + rough_log(reply[k]));
        }
        // The root of the replies' product. With the full degree each step would be exact but slow; half of
        // it keeps the entropy concave, and the half more keeps the momentum stable.
        let root = ((ends.len() + 1) as f64 / 2.0).max(1.0);
        let logs: [f64; N] = each(|k| (logs[k] + (mask[k] - 1.0) * 1e12) * root.recip());
        let top = reduce(logs, most);
        let weights: [f64; N] = each(|k| rough_exp(most(logs[k] - top, -MOST_BITS)) * mask[k]);
        let sum = reduce(weights, |a, b| a + b);
        let belief: [f64; N] = each(|k| weights[k] * sum.recip());
        self.entropy += root * (top + rough_log(sum));
        self.beliefs[vertex] = belief;
        let (low, high) = (rough_exp(-MOST_BITS), rough_exp(MOST_BITS));
        for end in ends {
            let own: [f64; N] = each(|k| least(most(belief[k] / self.replies[end.id][k], low), high) * mask[k]);
            messages[end.id] = own;
            if !end.leads {
                let from = extent(domains[end.other]);
                let theirs = &messages[end.id.opposite()][from.clone()];
                for (message, pairs) in theirs.iter().zip(&mut self.pairs[end.kind ^ 1][from]) {
                    *pairs = each(|k| pairs[k] + message * own[k]);
                }
            }
        }
    }

    /// What the distributions use of each resource, on average.
    #[inline(always)]
    fn count_use(&mut self, network: &Network, vertex_widths: &[f64; N]) {
        let PerLimit { widths, reversed, stretch } = &mut self.used;
        widths.copy_from_slice(&vertex_widths[..network.layers]);
        (*reversed, *stretch) = (0.0, 0.0);
        for (index, kind) in network.kinds.iter().enumerate().step_by(2) {
            let (odds, by_tail, by_head) = (&self.odds[index], &self.pairs[index], &self.pairs[index + 1]);
            let share = |tail: usize, head: usize| (by_tail[tail][head] + by_head[head][tail]) * odds[tail][head];
            for upper in 0..network.layers.min(N) {
                let mut passing = 0.0;
                for lower in (upper + 1..network.layers.min(N)).rev() {
                    widths[lower] += passing * kind.thickness as f64;
                    passing += share(upper, lower) + share(lower, upper);
                    *reversed += share(lower, upper) * kind.count as f64;
                    if lower - upper > kind.minlen as usize {
                        *stretch += passing * kind.weight as f64;
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn adjust_prices(&self, network: &Network, prices: &mut PerLimit<f64>) -> f64 {
        let steps = std::iter::repeat_n(WIDTH_STEP, network.layers).chain([REVERSED_STEP, STRETCH_STEP]);
        let limits = network.limits.iter().zip(network.units.iter()).zip(steps);
        let mut distance = 0.0;
        for ((price, used), ((limit, unit), step)) in prices.iter_mut().zip(self.used.iter()).zip(limits) {
            let Some(limit) = limit else { continue };
            let (used, limit) = (used / unit, (*limit).max(0) as f64 / unit);
            if used > limit || *price > 0.0 {
                distance += (used - limit).powi(2) / (limit + 1.0);
                *price += step / unit * ((used + CUSHION) / (limit + CUSHION)).log2();
                *price = price.clamp(0.0, HIGHEST_PRICE / unit);
            }
        }
        distance
    }

    /// Goes on in the direction of the last sweep, by this share of its length.
    #[inline(always)]
    pub fn add_momentum(&mut self, share: f64, duals: &mut Duals) {
        for (price, last) in duals.prices.iter_mut().zip(self.last_prices.iter_mut()) {
            (*price, *last) = ((*price + share * (*price - *last)).max(0.0), *price);
        }
        for (message, last) in duals.messages.iter_mut().zip(self.last_messages.raw.as_flattened_mut()) {
            let log = rough_log(*message);
            let moved = rough_exp(within(log + within(share * (log - *last), LONGEST_LEAP), MOST_BITS));
            (*message, *last) = (if *message > 0.0 { moved } else { 0.0 }, log);
        }
    }
}

/// Fills the tables of a tail's kind and of its head's.
#[inline(always)]
fn fill_odds<const N: usize>([by_tail, by_head]: &mut [Table<N>; 2], kind: &Kind, prices: &PerLimit<f64>) {
    let odds_of = |price: f64, amount: i64| (-least(price * amount as f64, MOST_ARC_COST)).exp2();
    let layers = prices.widths.len().min(N);
    let passing: [f64; N] = each(|k| if k < layers { odds_of(prices.widths[k], kind.thickness) } else { 0.0 });
    let stretching = odds_of(prices.stretch, kind.weight);
    let turning = if kind.reversible { odds_of(prices.reversed, kind.count) } else { 0.0 };
    for upper in 0..layers {
        let mut odds = 1.0;
        for lower in upper..layers {
            if lower - upper >= kind.minlen as usize {
                (by_tail[lower][upper], by_head[upper][lower]) = (odds * turning, odds * turning);
                (by_tail[upper][lower], by_head[lower][upper]) = (odds, odds);
                odds *= stretching;
            }
            odds = most(if lower > upper { odds * passing[lower] } else { odds }, rough_exp(-MOST_ARC_COST));
        }
    }
}
