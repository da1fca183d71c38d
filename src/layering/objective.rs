//! The six problems and their objective functions.

use super::weights::{Weights, in_units, to_digits};
use super::{Instance, Layer, Metrics};

/// A layering problem of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Problem {
    /// Least length, with every edge downward
    Dlp,
    /// Least width, then length, with every edge downward
    DlpW,
    /// Fewest upward edges, then least length
    Glp,
    /// Least width, then as glp
    GlpW,
    /// Largest scale on the page, then as glp
    GlpMs,
    /// Least inverse scale on the page, then as glp
    GlpMsStar,
}

/// The shape of a page, as width to height.
///
/// ```
/// use qlayer::Ratio;
/// assert_eq!("16x9".parse::<Ratio>()?, Ratio::new(16.0, 9.0)?);
/// # Ok::<(), qlayer::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ratio {
    /// The paper's r_W and r_H, divided by the smaller of the two.
    pub(crate) width: f64,
    pub(crate) height: f64,
}

/// How the size of a layering enters the objective.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SizeTerm {
    None,
    /// Plus W.
    Width,
    /// Plus max(W / r_W, H / r_H).
    InverseScale(Ratio),
    /// Minus min(r_W / W, r_H / H).
    Scale(Ratio),
}

/// Weights and values are in multiples of `unit`.
#[derive(Clone, Copy, Debug)]
pub struct Objective {
    pub unit: f64,
    pub w_len: f64,
    pub w_rev: f64,
    pub w_size: f64,
    pub term: SizeTerm,
    /// The smaller size wins whatever it costs. `w_size` is large enough to say the same, but
    /// comparing in order needs no precision.
    pub size_first: bool,
}

/// Floating-point sums that differ by less than this share of their terms are equal.
const TOLERANCE: f64 = 1e-12;

impl Problem {
    pub(crate) fn reverses(self) -> bool {
        !matches!(self, Self::Dlp | Self::DlpW)
    }

    pub(crate) fn scales(self) -> bool {
        matches!(self, Self::GlpMs | Self::GlpMsStar)
    }

    pub(crate) fn narrows(self) -> bool {
        matches!(self, Self::DlpW | Self::GlpW)
    }
}

impl Ratio {
    pub(crate) const SQUARE: Self = Self { width: 1.0, height: 1.0 };

    pub(crate) fn turned(self) -> Self {
        Self { width: self.height, height: self.width }
    }

    /// The paper's inverse scale of a drawing on this page.
    pub(crate) fn inverse_scale(self, width: f64, height: f64) -> f64 {
        (width / self.width).max(height / self.height)
    }
}

impl Objective {
    /// A weight left out gets the paper's value, which outweighs all the terms below it.
    pub fn new(problem: Problem, ratio: Ratio, weights: Weights, instance: &Instance, max_layers: Layer) -> Self {
        let size = if problem.scales() { weights.scl } else { weights.wid.filter(|_| problem.narrows()) };
        let ([len, rev, size], unit) =
            in_units([weights.len.or(Some(1.0)), weights.rev.filter(|_| problem.reverses()), size]);
        let w_len = len.unwrap_or(1.0);
        let longest = w_len * f64::from(max_layers) * instance.total(|arc| arc.weight) as f64;
        let w_rev = if problem.reverses() { rev.unwrap_or(if longest > 0.0 { longest } else { 1.0 }) } else { 0.0 };
        let above_all = w_rev * instance.total(|arc| arc.count) as f64 + longest + 1.0;
        let tallest = instance.vertices.iter().map(|vertex| vertex.height).max().unwrap_or(1) * i64::from(max_layers);
        let largest = ratio.inverse_scale(instance.widest() as f64, tallest as f64);
        let (term, given, least_step) = match problem {
            Problem::Dlp | Problem::Glp => (SizeTerm::None, Some(0.0), 1.0),
            Problem::DlpW | Problem::GlpW => (SizeTerm::Width, size, 1.0),
            Problem::GlpMsStar => (SizeTerm::InverseScale(ratio), size, least_step(ratio, largest)),
            Problem::GlpMs => (SizeTerm::Scale(ratio), size, least_step(ratio, largest) / largest.max(1.0).powi(2)),
        };
        let w_size = given.unwrap_or((above_all / least_step).round());
        Self {
            unit,
            w_len,
            w_rev,
            w_size,
            term: if w_size > 0.0 { term } else { SizeTerm::None },
            size_first: given.is_none(),
        }
    }

    /// A weight or a value as the user counts it.
    pub fn reported(&self, value: f64) -> f64 {
        if self.unit == 1.0 { value } else { to_digits(value * self.unit, f64::DIGITS as usize) }
    }

    /// W or the inverse scale: what grows as the size term gets worse.
    pub fn size(&self, metrics: &Metrics) -> f64 {
        match self.term {
            SizeTerm::None => 0.0,
            SizeTerm::Width => metrics.width as f64,
            SizeTerm::InverseScale(ratio) | SizeTerm::Scale(ratio) => {
                ratio.inverse_scale(metrics.width as f64, metrics.height as f64)
            }
        }
    }

    pub fn size_cost(&self, size: f64) -> f64 {
        if matches!(self.term, SizeTerm::Scale(_)) { -self.w_size / size } else { self.w_size * size }
    }

    /// The objective of GLP: all but the size term.
    pub fn arc_cost(&self, reversed: i64, length: i64) -> f64 {
        self.w_len * length as f64 + self.w_rev * reversed as f64
    }

    pub fn value(&self, metrics: &Metrics) -> f64 {
        self.arc_cost(metrics.reversed, metrics.length) + self.size_cost(self.size(metrics))
    }

    pub fn is_better(&self, new: &Metrics, old: &Metrics) -> bool {
        self.would_beat(self.size(new), new.reversed, new.length, old)
    }

    pub fn would_beat(&self, size: f64, reversed: i64, length: i64, old: &Metrics) -> bool {
        let old_size = self.size(old);
        let same_size = (size - old_size).abs() <= TOLERANCE * old_size;
        if self.size_first && !same_size {
            return size < old_size;
        }
        let changes = [
            if same_size { 0.0 } else { self.size_cost(size) - self.size_cost(old_size) },
            self.w_rev * (reversed - old.reversed) as f64,
            self.w_len * (length - old.length) as f64,
        ];
        changes.iter().sum::<f64>() < -TOLERANCE * changes.iter().map(|change| change.abs()).sum::<f64>()
    }

    /// Whether one reversed arc outweighs any length that `max_layers` allow.
    pub fn reversal_first(&self, instance: &Instance, max_layers: Layer) -> bool {
        self.w_rev > 0.0
            && self.w_rev >= self.w_len * f64::from(max_layers - 1) * instance.total(|arc| arc.weight) as f64
    }
}

/// The least difference between two inverse scales up to `largest`. One side of the ratio is 1, so
/// they are the integers and the integers divided by the other side.
fn least_step(ratio: Ratio, largest: f64) -> f64 {
    let side = ratio.width.max(ratio.height);
    let distances = (1..=largest.min(1e6) as u32).map(|whole| f64::from(whole) * side).map(|x| (x - x.round()).abs());
    distances.filter(|&distance| distance > 1e-7).fold(1.0, f64::min) / side
}
