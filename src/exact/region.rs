//! A set of layerings given by integer limits, which a proof shows to be empty.

use crate::layering::Frame;

/// The layerings in a frame with at most so many reversed arcs and so much length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub frame: Frame,
    pub reversed: i64,
    pub length: i64,
}

impl Region {
    pub fn contains(&self, other: &Self) -> bool {
        other.frame.width <= self.frame.width
            && other.frame.height <= self.frame.height
            && other.frame.layers <= self.frame.layers
            && other.reversed <= self.reversed
            && other.length <= self.length
    }
}
