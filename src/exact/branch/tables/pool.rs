//! A pool of Lagrangian bounds that are checked at once. Each slot has one vector of multipliers, and
//! holds how much of its allowance a branch has left; a branch with any slot below zero is cut off.

use super::buckets::Buckets;
use super::limits::Limits;

pub const SLOTS: usize = 32;
/// Sixteen bits a slot, so that the compiler checks eight or more in one instruction.
pub type Slack = [i16; SLOTS];
pub const ALLOWANCE: i16 = 32000;

pub struct Pool {
    /// For each cell of the buckets, what choosing it takes from each slot.
    costs: Vec<Slack>,
    pub multipliers: Vec<Vec<f64>>,
    /// How much each slot has cut off lately.
    merits: Vec<u32>,
}

impl Pool {
    pub fn new(cells: usize) -> Self {
        Self { costs: vec![[0; SLOTS]; cells], multipliers: Vec::new(), merits: Vec::new() }
    }

    /// Takes a free slot, or the least useful one. False if the multipliers refute the whole region.
    pub fn add(&mut self, buckets: &mut Buckets, limits: &Limits, multipliers: Vec<f64>) -> bool {
        let allowance = limits.weighted_sum(&multipliers) - buckets.minimize(&multipliers, &[]);
        if allowance < 0.0 {
            return false;
        }
        let slot = if self.multipliers.len() < SLOTS {
            self.multipliers.push(multipliers);
            self.merits.push(0);
            self.multipliers.len() - 1
        } else {
            let slot = (0..SLOTS).min_by_key(|&slot| self.merits[slot]).unwrap_or(0);
            self.merits.iter_mut().for_each(|merit| *merit -= *merit / 8);
            self.multipliers[slot] = multipliers;
            slot
        };
        self.merits[slot] = self.merits.iter().sum::<u32>() / SLOTS as u32 + 1;
        // Costs are rounded down, and whole sums stay below the extra half: no branch is cut wrongly.
        let factor = f64::from(ALLOWANCE) / (allowance + 0.5);
        buckets.regrets(|cell, regret| self.costs[cell][slot] = (regret * factor) as i16);
        true
    }

    pub fn subtract(&self, slack: &mut Slack, cell: usize) {
        slack.iter_mut().zip(&self.costs[cell]).for_each(|(left, cost)| *left = left.saturating_sub(*cost));
    }

    /// Rewards the slot that cut off a branch, most if no other did.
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
