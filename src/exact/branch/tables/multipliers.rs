//! Looks for multipliers under which a branch cannot keep the limits.
//!
//! Such multipliers exist unless a mixture of the branch's layerings keeps all limits. So this seeks the
//! mixture that exceeds them least (by pairwise Frank-Wolfe steps), and tries its excess.

use super::buckets::Buckets;
use super::limits::Limits;

/// A mixture that exceeds the limits by less than this is taken to keep them.
const CLOSE_ENOUGH: f64 = 0.02;
const MIXING_STEPS: usize = 40;

/// Multipliers that refute the branch `placed`, if `tries` rounds starting from `multipliers` find any.
pub fn refuting(
    buckets: &mut Buckets,
    limits: &Limits,
    placed: &[u8],
    mut multipliers: Vec<f64>,
    tries: usize,
) -> Option<Vec<f64>> {
    let mut points: Vec<Vec<f64>> = Vec::new();
    let mut shares = Vec::new();
    let mut mixture = Vec::new();
    let mut best: Option<(f64, Vec<f64>)> = None;
    for _ in 0..tries {
        let margin = buckets.minimize(&multipliers, placed) - limits.weighted_sum(&multipliers);
        if margin == f64::INFINITY {
            return Some(multipliers);
        }
        let depth = margin
            / multipliers
                .iter()
                .zip(&limits.units)
                .map(|(multiplier, unit)| (multiplier * unit).powi(2))
                .sum::<f64>()
                .sqrt();
        if depth > best.as_ref().map_or(0.0, |best| best.0) {
            best = Some((depth, multipliers));
        }
        points.push(limits.excess(buckets.usage(placed)));
        shares.push(if shares.is_empty() { 1.0 } else { 0.0 });
        if mixture.is_empty() {
            mixture.clone_from(&points[0]);
        }
        mix(&points, &mut shares, &mut mixture);
        buckets.work += (MIXING_STEPS * points.len() * mixture.len()) as u64;
        let distance = mixture.iter().map(|excess| excess.max(0.0).powi(2)).sum::<f64>().sqrt();
        // Multipliers that refute by a wide margin also refute many other branches.
        if distance < CLOSE_ENOUGH || best.as_ref().is_some_and(|best| best.0 >= distance / 2.0) {
            break;
        }
        multipliers = limits.multipliers(&mixture);
    }
    best.map(|best| best.1)
}

fn mix(points: &[Vec<f64>], shares: &mut [f64], mixture: &mut [f64]) {
    for _ in 0..MIXING_STEPS {
        let (mut toward, mut away) = ((f64::INFINITY, 0), (f64::NEG_INFINITY, 0));
        for (index, point) in points.iter().enumerate() {
            let slope: f64 = point.iter().zip(&*mixture).map(|(own, excess)| own * excess.max(0.0)).sum();
            if slope < toward.0 {
                toward = (slope, index);
            }
            if slope > away.0 && shares[index] > 0.0 {
                away = (slope, index);
            }
        }
        if away.0 - toward.0 < 1e-7 {
            return;
        }
        let direction = || points[toward.1].iter().zip(&points[away.1]).map(|(to, from)| to - from);
        let step = ((away.0 - toward.0) / direction().map(|d| d * d).sum::<f64>()).min(shares[away.1]);
        shares[toward.1] += step;
        shares[away.1] -= step;
        mixture.iter_mut().zip(direction()).for_each(|(excess, d)| *excess += step * d);
    }
}
