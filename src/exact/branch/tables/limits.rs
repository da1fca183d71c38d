//! A region's limits as resources: the width of each layer, then the reversed arcs, then the length.

use crate::exact::region::Region;
use crate::layering::{Instance, UNLIMITED};

/// The largest multiplier is this; the others are rounded to whole numbers.
const RESOLUTION: f64 = 512.0;

pub struct Limits {
    /// For each resource; infinite where there is none.
    pub amounts: Vec<f64>,
    /// What a typical vertex or arc takes of each resource.
    pub units: Vec<f64>,
}

impl Limits {
    pub fn new(instance: &Instance, region: Region) -> Self {
        let layers = region.frame.layers as usize;
        let amounts = std::iter::repeat_n(region.frame.width, layers).chain([region.reversed, region.length]);
        let mean = |total: i64, count: usize| (total as f64 / count.max(1) as f64).max(1.0);
        let width = mean(instance.vertices.iter().map(|vertex| vertex.width).sum(), instance.vertices.len());
        let weight = mean(instance.total(|arc| arc.weight), instance.arcs.len());
        Self {
            amounts: amounts.map(|amount| if amount >= UNLIMITED { f64::INFINITY } else { amount as f64 }).collect(),
            units: std::iter::repeat_n(width, layers).chain([1.0, weight]).collect(),
        }
    }

    /// The limits, each times its multiplier.
    pub fn weighted_sum(&self, multipliers: &[f64]) -> f64 {
        multipliers
            .iter()
            .zip(&self.amounts)
            .filter(|(multiplier, _)| **multiplier > 0.0)
            .map(|(multiplier, amount)| multiplier * amount)
            .sum()
    }

    /// Whole multipliers in proportion to `weights` per unit.
    pub fn multipliers(&self, weights: &[f64]) -> Vec<f64> {
        let per_unit = || weights.iter().zip(&self.units).map(|(weight, unit)| weight.max(0.0) / unit);
        let largest = per_unit().fold(f64::MIN_POSITIVE, f64::max);
        per_unit().map(|multiplier| (multiplier / largest * RESOLUTION).round()).collect()
    }

    /// By how many units `used` exceeds each limit.
    pub fn excess(&self, used: Vec<f64>) -> Vec<f64> {
        let limits = self.amounts.iter().zip(&self.units);
        used.iter()
            .zip(limits)
            .map(|(used, (amount, unit))| if amount.is_finite() { (used - amount) / unit } else { 0.0 })
            .collect()
    }
}
