//! Many bounds at once. Each lane is one set of prices, and holds how much of its allowance a branch
//! has left; a branch with any lane below zero is cut off.

use super::buckets::Buckets;
use super::prices::Limits;

pub const LANES: usize = 32;
/// Sixteen bits a lane, so that the compiler checks eight or more in one instruction.
pub type Slack = [i16; LANES];
pub const ALLOWANCE: i16 = 32000;

pub struct Lanes {
    /// For each cell of the buckets, what choosing it takes from each lane.
    costs: Vec<Slack>,
    pub prices: Vec<Vec<f64>>,
    /// How much each lane has cut off lately.
    merits: Vec<u32>,
}

impl Lanes {
    pub fn new(cells: usize) -> Self {
        Self { costs: vec![[0; LANES]; cells], prices: Vec::new(), merits: Vec::new() }
    }

    /// Takes a free lane, or the least useful one. False if the prices refute the whole region.
    pub fn add(&mut self, buckets: &mut Buckets, limits: &Limits, prices: Vec<f64>) -> bool {
        let allowance = limits.worth(&prices) - buckets.minimize(&prices, &[]);
        if allowance < 0.0 {
            return false;
        }
        let lane = if self.prices.len() < LANES {
            self.prices.push(prices);
            self.merits.push(0);
            self.prices.len() - 1
        } else {
            let lane = (0..LANES).min_by_key(|&lane| self.merits[lane]).unwrap_or(0);
            self.merits.iter_mut().for_each(|merit| *merit -= *merit / 8);
            self.prices[lane] = prices;
            lane
        };
        self.merits[lane] = self.merits.iter().sum::<u32>() / LANES as u32 + 1;
        // Costs are rounded down, and whole sums stay below the extra half: no branch is cut wrongly.
        let scale = f64::from(ALLOWANCE) / (allowance + 0.5);
        buckets.regrets(|cell, regret| self.costs[cell][lane] = (regret * scale) as i16);
        true
    }

    pub fn pay(&self, slack: &mut Slack, cell: usize) {
        slack.iter_mut().zip(&self.costs[cell]).for_each(|(left, cost)| *left = left.saturating_sub(*cost));
    }

    /// Rewards the lane that cut off a branch, most if no other did.
    pub fn credit(&mut self, slack: &Slack) {
        let cutting = slack.iter().filter(|&&left| left < 0).count();
        for (merit, _) in self.merits.iter_mut().zip(slack).filter(|(_, left)| **left < 0) {
            *merit = (*merit + 8 / cutting as u32).min(1 << 24);
        }
    }
}

pub fn least(slack: &Slack) -> i16 {
    slack.iter().copied().fold(i16::MAX, i16::min)
}
