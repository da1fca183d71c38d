//! A picture that could be drawn, what is expected of it, and what came of drawing it.

mod arrangement;
mod measures;
mod order;
mod reorder;
mod style;
mod trial;

pub use arrangement::{Arrangement, Columns};
pub use measures::Measures;
pub use order::{Order, can_tie};
pub use reorder::Reorder;
pub use style::{Freedom, Style};
pub use trial::{Flaw, Score, Trial};

#[derive(Clone, Debug)]
pub struct Candidate {
    pub arrangement: Arrangement,
    pub style: Style,
    /// These two are estimates.
    pub measures: Measures,
    pub cost: f64,
    /// As `--max-reversed` counts them.
    pub reversed: i64,
    pub strategy: &'static str,
    /// How many drawings of this arrangement its measures have been corrected by.
    pub retries: usize,
    /// How far it is expected to be from the picture of `--like`. `None` unless it was made from that picture.
    pub distance: Option<f64>,
    /// It is drawn if it promises any gain, however much of the budget has been spent.
    pub is_reserved: bool,
}

impl Candidate {
    pub fn is_same(&self, other: &Self) -> bool {
        self.style == other.style && self.arrangement == other.arrangement
    }

    pub fn keeps_previous(&self) -> bool {
        self.distance.is_some()
    }

    /// From 0 to 1: how much the drawing of one tells of the other's.
    pub fn likeness(&self, other: &Self) -> f64 {
        let layers = self.arrangement.layering.iter().zip(&other.arrangement.layering);
        let shared = layers.clone().filter(|(a, b)| a == b).count() as f64 / layers.count() as f64;
        let alike = |is_alike: bool| if is_alike { 1.0 } else { 0.5 };
        (1.0 + shared.powi(4)) / 2.0
            * alike(self.strategy == other.strategy)
            * alike(self.style.axis == other.style.axis)
            * alike(self.style.enclosed == other.style.enclosed)
    }
}

/// The `count` candidates that cost least, the best first, and no two with the same layers.
pub fn best(candidates: impl IntoIterator<Item = Candidate>, count: usize) -> Vec<Candidate> {
    let mut candidates: Vec<_> = candidates.into_iter().collect();
    candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut seen = std::collections::HashSet::new();
    candidates.retain(|candidate| seen.len() < count && seen.insert(candidate.arrangement.layering.clone()));
    candidates
}

/// Of candidates that come best first, each that reverses fewer arcs than all before it.
pub fn front(candidates: &[Candidate]) -> Vec<Candidate> {
    let mut front: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        if front.last().is_none_or(|last| candidate.reversed < last.reversed) {
            front.push(candidate.clone());
        }
    }
    front
}
