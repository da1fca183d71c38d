//! The weights that the user gave, and the unit that makes them whole numbers.
//!
//! Everything is solved in that unit, so a common factor on the weights cannot change the result.

/// The paper's weights ω. Each is 0, or from 1e-12 to 1e12; `None` takes the paper's own.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Weights {
    /// For each layer that an edge spans.
    pub len: Option<f64>,
    /// For each edge that points upward.
    pub rev: Option<f64>,
    /// For the width.
    pub wid: Option<f64>,
    /// For the inverse of the scale.
    pub scl: Option<f64>,
}

/// The smallest weight is split into at most so many units.
const MOST_PARTS: u32 = 1000;
/// Quotients are rounded to so many digits, which hides the error of reading decimal fractions.
const DIGITS: usize = 14;

/// The weights in the largest unit of which all are whole multiples, or else in the smallest of them; and that unit.
pub fn in_units<const N: usize>(weights: [Option<f64>; N]) -> ([Option<f64>; N], f64) {
    let least = weights.into_iter().flatten().filter(|&weight| weight > 0.0).reduce(f64::min).unwrap_or(1.0);
    let quotients = weights.map(|weight| weight.map(|weight| to_digits(weight / least, DIGITS)));
    let is_whole = |x: f64| (x - x.round()).abs() <= 1e-13 * x;
    match (1..=MOST_PARTS).map(f64::from).find(|parts| quotients.iter().flatten().all(|x| is_whole(x * parts))) {
        Some(parts) => (quotients.map(|quotient| quotient.map(|x| (x * parts).round())), least / parts),
        None => (quotients, least),
    }
}

pub fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
