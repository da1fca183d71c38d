//! What came of having dot draw one candidate.

use super::candidate::Candidate;
use super::measures::Measures;
use crate::graphviz::{Drawing, Picture};
use std::sync::Arc;

#[derive(Clone)]
pub struct Trial {
    pub candidate: Candidate,
    pub text: Vec<u8>,
    /// `None` if dot made no sound drawing.
    pub judged: Option<Judged>,
    /// Why it cannot win, whatever it costs.
    pub flaw: Option<Flaw>,
    /// `None` if dot failed.
    pub drawing: Option<Arc<Drawing>>,
}

/// A picture beside the input's.
#[derive(Clone, Copy, Debug)]
pub struct Judged {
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
    pub fn picture(&self) -> Option<&Picture> {
        self.drawing.as_ref()?.picture.as_ref()
    }

    /// Its drawing, if that may be written.
    pub fn success(&self) -> Option<&Judged> {
        self.judged.as_ref().filter(|judged| judged.is_better && self.flaw.is_none())
    }
}
