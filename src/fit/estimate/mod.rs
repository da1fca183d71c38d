//! What dot will draw from an arrangement, told without running dot.

mod alike;
mod calibration;
mod estimator;
mod extent;
mod shapes;
mod structure;
mod tally;
#[cfg(test)]
mod tests;

pub use estimator::{Effect, Estimator, State};
pub use extent::CHUNK;
pub use shapes::Shapes;

use super::candidate::{Arrangement, Measures, Style};
use super::input::Input;
use super::score::{Scorer, observe};
use calibration::Calibration;
use tally::BaselineEdges;

/// What the estimates for one graph share, in any style.
pub struct Model<'a> {
    pub input: &'a Input<'a>,
    pub scorer: Scorer<'a>,
    edges: BaselineEdges,
    calibration: Calibration,
}

impl<'a> Model<'a> {
    /// Estimates dot's own layers with a guess, and then calibrates that against dot's drawing.
    pub fn new(input: &'a Input<'a>) -> Self {
        let Input { translation, topology, baseline, .. } = input;
        let guess = Self {
            input,
            scorer: Scorer::new(input, Measures::default()),
            edges: BaselineEdges::new(translation, topology, baseline),
            calibration: Calibration::guess(&Shapes::new(input, &input.geometry, false)),
        };
        let estimator = Estimator::new(&guess, Style::plain(input.axis), Effect::none(input));
        let own = Arrangement::new(baseline.layering.clone());
        let estimated = estimator.estimate(&own, structure::order(&own, input));
        let drawn = baseline.drawing.map(|drawing| observe(drawing, baseline, &input.wishes.open, estimated));
        let calibration = drawn.map_or(guess.calibration, |drawn| estimator.calibrate(&own, &drawn));
        Self { scorer: Scorer::new(input, drawn.unwrap_or(estimated)), calibration, ..guess }
    }
}
