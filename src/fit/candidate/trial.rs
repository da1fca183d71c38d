//! What came of having dot draw one candidate.

use super::{Candidate, Measures};
use crate::graphviz::{Drawing, Picture};
use std::sync::Arc;

#[derive(Clone)]
pub struct Trial {
    pub candidate: Candidate,
    pub text: Vec<u8>,
    /// `None` if dot failed, or drew another graph.
    pub score: Option<Score>,
    /// Why it cannot win, whatever it costs.
    pub flaw: Option<Flaw>,
    /// `None` if dot failed.
    pub drawing: Option<Arc<Drawing>>,
    /// From the picture of `--like`: 0 for that very picture, and infinite if there is none.
    pub distance: f64,
}

/// A picture beside the input's.
#[derive(Clone, Copy, Debug)]
pub struct Score {
    pub measures: Measures,
    pub cost: f64,
    pub merit: f64,
    pub zoom: f64,
    /// It is worth giving up dot's own picture for.
    pub is_better: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Flaw {
    /// dot failed, or drew another graph.
    Fault(String),
    /// It breaks a rule about what the picture says.
    Misleading(&'static str),
    /// It breaks a rule about room for labels and arrows.
    Cramped(&'static str),
    /// It does not fit the `size` that it was compressed to, so dot would shrink it.
    Overflow,
}

impl Trial {
    pub fn undrawn(candidate: Candidate, text: Vec<u8>) -> Self {
        Self { candidate, text, score: None, flaw: None, drawing: None, distance: f64::INFINITY }
    }

    /// Its candidate with the measures of its drawing, as the start of another try.
    pub fn corrected(&self) -> Candidate {
        let candidate = self.candidate.clone();
        let (measures, cost) =
            self.score.map_or((candidate.measures, candidate.cost), |score| (score.measures, score.cost));
        Candidate { measures, cost, retries: candidate.retries + 1, is_reserved: false, ..candidate }
    }

    pub fn picture(&self) -> Option<&Picture> {
        self.drawing.as_ref()?.picture.as_ref()
    }

    /// Its score, if it may be written. A picture that the reader knows need not be better than dot's own.
    pub fn success(&self) -> Option<&Score> {
        self.score.as_ref().filter(|score| (score.is_better || self.candidate.keeps_previous()) && self.flaw.is_none())
    }
}
