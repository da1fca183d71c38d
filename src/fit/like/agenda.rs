//! What is left to draw in the search for the earlier picture.

use crate::fit::candidate::Candidate;
use std::collections::VecDeque;

#[derive(Default)]
pub struct Agenda {
    /// The likeliest first.
    pub variants: VecDeque<Candidate>,
    repairs: Vec<Repair>,
}

struct Repair {
    /// What the drawing cost that it is to mend. The cheapest is mended first.
    cost: f64,
    mends: Mends,
    candidate: Candidate,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mends {
    Order,
    Flaw,
}

impl Agenda {
    /// Of repairs with the same cost, the last one added is drawn first.
    pub fn add(&mut self, cost: f64, mends: Mends, repairs: impl IntoIterator<Item = Candidate>) {
        self.repairs.extend(repairs.into_iter().map(|candidate| Repair { cost, mends, candidate }));
    }

    /// Of the other kind if none of the wanted one is left.
    pub fn next(&mut self, wants_variant: bool) -> Option<Candidate> {
        self.repairs.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        let variant = wants_variant.then(|| self.variants.pop_front()).flatten();
        variant.or_else(|| Some(self.repairs.pop()?.candidate)).or_else(|| self.variants.pop_front())
    }

    pub fn has_repair_below(&self, cost: f64) -> bool {
        self.repairs.iter().any(|repair| repair.cost < cost)
    }

    pub fn keep_only_rescues(&mut self) {
        self.variants.clear();
        self.repairs.retain(|repair| repair.mends == Mends::Flaw);
    }
}
