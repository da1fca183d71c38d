//! How much drawing one run of the loop may do. Work is counted in nodes and dummies, never by a clock, so the result
//! is repeatable.

use crate::fit::candidate::Candidate;
use crate::fit::estimate::Model;

#[derive(Clone, Copy)]
pub struct Budget {
    /// For the trace.
    pub name: &'static str,
    /// In times the work for the input, with dot's start.
    work: f64,
    /// Nothing is drawn that cannot cost less than this.
    pub bar: f64,
}

/// What starting dot takes, and what any drawing does, in nodes placed.
const START_WORK: f64 = 300.0;
const DRAWING_WORK: f64 = 30.0;
/// Setting a line of text takes as long as placing so many nodes.
const LINE_WORK: f64 = 1.5;
/// At so many nodes and dummies, the part of dot's time that grows with their square is as large as the rest.
const QUADRATIC: f64 = 600.0;
/// By about so much a drawing differs from the cost that was thought reachable.
const REACHABLE_ERROR: f64 = 0.1;

impl Budget {
    pub const PREVIOUS: Self = Self { name: "previous", work: 5.0, bar: f64::INFINITY };
    pub const THOROUGH: Self = Self { name: "thorough", work: 3.0, bar: f64::INFINITY };
    pub const REFINE: Self = Self { name: "refine", work: 1.5, bar: f64::INFINITY };

    /// Only what may beat the thorough strategies is drawn before them, since that may spare them.
    pub fn quick(reachable: f64) -> Self {
        Self { name: "quick", work: 2.0, bar: reachable - REACHABLE_ERROR }
    }

    /// The share that one drawing takes.
    pub fn share(self, model: &Model, candidate: &Candidate) -> f64 {
        let input = model.input;
        let lines = input.baseline.drawing.map_or(0, |drawing| drawing.texts.len());
        let work = |size: f64| DRAWING_WORK + LINE_WORK * lines as f64 + size + size * size / QUADRATIC;
        // dot's order of clusters makes estimates less sure.
        let more = if input.wiring.has_clusters() { 2.0 } else { 1.0 };
        let whole = self.work * more * input.settings.effort * (START_WORK + work(model.scorer.baseline.layout_size));
        work(candidate.measures.layout_size) / whole
    }
}
