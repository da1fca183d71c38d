//! Turns smooth messages into the shifts of a certificate, by a few passes of min-sum message passing
//! (Kolmogorov's sequential tree-reweighted scheme). Its sums are only estimates: `certificate` decides.

use super::certificate::{Certificate, MOST_PRICE};
use super::domains::{Domains, layers};
use super::lanes::{each, least, reduce, rough_log};
use super::network::{End, EndId, Kind, Network, PerLimit};
use index_vec::{IndexVec, index_vec};

const MOST_PASSES: usize = 10;
/// The passes end once this many more like the last would not lift the bound over the allowance.
const PATIENCE: f64 = 3.0;
/// A bound must exceed the allowance by this many bits to be worth the exact check.
pub const CLEAR_MARGIN: f64 = 0.05;
/// One bit in the whole numbers of a certificate.
const BIT: f64 = 65536.0;
/// The cost of what is not allowed.
const NEVER: f32 = 20_000.0;

pub struct Shifts<const N: usize> {
    /// For each kind of end, each layer of it and each of the other end.
    costs: Vec<[[f32; N]; N]>,
    shifts: IndexVec<EndId, [f32; N]>,
    /// Made so far, for the budget.
    pub passes: u64,
}

impl<const N: usize> Shifts<N> {
    pub fn new(network: &Network) -> Self {
        let costs = vec![[[NEVER; N]; N]; network.kinds.len()];
        Self { costs, shifts: index_vec![[0.0; N]; 2 * network.arcs], passes: 0 }
    }

    /// Starts from the arcs' smooth replies. Returns by how much the bound exceeds the allowance.
    #[inline(always)]
    pub fn seek(
        &mut self,
        network: &Network,
        domains: &Domains,
        prices: &PerLimit<f64>,
        replies: &IndexVec<EndId, [f64; N]>,
    ) -> f64 {
        for (kind, tables) in network.kinds.iter().step_by(2).zip(self.costs.as_chunks_mut().0) {
            fill_costs(tables, kind, prices);
        }
        for (shift, reply) in self.shifts.iter_mut().zip(replies) {
            *shift = each(|k| -rough_log(reply[k]) as f32);
        }
        let allowance = network.allowance(prices);
        let prices: [f32; N] = each(|k| prices.widths.get(k).map_or(0.0, |&price| price as f32));
        let mut margin = f64::NEG_INFINITY;
        for pass in 0..MOST_PASSES {
            let last = std::mem::replace(&mut margin, self.pass(network, domains, &prices, pass % 2 == 1) - allowance);
            if margin > CLEAR_MARGIN || margin + PATIENCE * (margin - last) < 0.0 {
                break;
            }
        }
        margin
    }

    /// Each vertex keeps its least cost, and hands what its other layers cost beyond that to the arcs ahead.
    #[inline(always)]
    fn pass(&mut self, network: &Network, domains: &Domains, prices: &[f32; N], forward: bool) -> f64 {
        self.passes += 1;
        let count = network.order.len();
        let mut bound = 0.0;
        for place in 0..count {
            let vertex = network.order[if forward { place } else { count - 1 - place }];
            let (ends, domain, width) = (&network.ends[vertex], domains[vertex], network.widths[vertex] as f32);
            let mut costs: [f32; N] = each(|k| prices[k] * width);
            for end in ends {
                costs = each(|k| costs[k] + self.shifts[end.id][k]);
            }
            let lowest = reduce::<_, N>(each(|k| if domain >> k & 1 == 1 { costs[k] } else { f32::MAX }), least);
            bound += f64::from(lowest);
            let is_ahead = |end: &&End| end.leads == forward;
            let ahead = ends.iter().filter(is_ahead).count();
            let share = (ahead.max(ends.len() - ahead).max(1) as f32).recip();
            for end in ends.iter().filter(is_ahead) {
                let own: [f32; N] = each(|k| self.shifts[end.id][k] - (costs[k] - lowest) * share);
                let mut theirs = [NEVER; N];
                for k in layers(domain) {
                    let (row, own) = (&self.costs[end.kind][k], own[k]);
                    theirs = each(|l| least(row[l] - own, theirs[l]));
                }
                (self.shifts[end.id], self.shifts[end.id.opposite()]) = (own, theirs);
            }
        }
        bound
    }

    /// The prices and the last shifts, in whole numbers.
    #[inline(always)]
    pub fn certificate(&self, prices: &PerLimit<f64>) -> Certificate {
        let whole = |shifts: &[f32; N]| shifts.iter().map(|shift| (shift * BIT as f32) as i32).collect();
        Certificate {
            prices: prices.map(|price| ((price * BIT).round() as i64).min(MOST_PRICE)),
            shifts: self.shifts.iter().map(whole).collect(),
        }
    }
}

/// Fills the tables of a tail's kind and of its head's.
#[inline(always)]
fn fill_costs<const N: usize>([by_tail, by_head]: &mut [[[f32; N]; N]; 2], kind: &Kind, prices: &PerLimit<f64>) {
    let turning = if kind.reversible { prices.reversed * kind.count as f64 } else { f64::from(NEVER) };
    for upper in 0..prices.widths.len() {
        let mut cost = 0.0;
        for (lower, price) in prices.widths.iter().enumerate().skip(upper) {
            if lower - upper >= kind.minlen as usize {
                (by_tail[lower][upper], by_head[upper][lower]) = ((cost + turning) as f32, (cost + turning) as f32);
                (by_tail[upper][lower], by_head[lower][upper]) = (cost as f32, cost as f32);
                cost += prices.stretch * kind.weight as f64;
            }
            cost += if lower > upper { price * kind.thickness as f64 } else { 0.0 };
        }
    }
}
