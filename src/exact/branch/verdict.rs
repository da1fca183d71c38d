//! What exploring a region comes to.

use crate::layering::Layering;

/// In a region that either method explores.
pub const MOST_LAYERS: usize = 64;

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Found(Layering),
    Empty,
    /// The budget ran out.
    Unknown,
}

/// What a search did. Beside the budget, it lets a test show which parts of a method it has reached.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// A step takes about as long as a node of `tables`.
    pub steps: u64,
    pub split_buckets: u64,
    pub learned_multipliers: u64,
    pub memo_hits: u64,
    pub certificates: u64,
}

impl std::ops::Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            steps: self.steps + other.steps,
            split_buckets: self.split_buckets + other.split_buckets,
            learned_multipliers: self.learned_multipliers + other.learned_multipliers,
            memo_hits: self.memo_hits + other.memo_hits,
            certificates: self.certificates + other.certificates,
        }
    }
}
