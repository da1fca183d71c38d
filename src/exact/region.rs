//! A set of layerings given by integer limits, which a proof shows to be empty.

use crate::layering::{Frame, Instance, Layering, Metrics};

/// The layerings in a frame with at most so many reversed arcs and so much length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub frame: Frame,
    pub reversed: i64,
    pub length: i64,
}

impl Region {
    /// The smallest region that holds the layering.
    pub fn around(instance: &Instance, layering: &Layering) -> Self {
        let Metrics { width, height, reversed, length } = instance.measure(layering);
        Self { frame: Frame { width, height, layers: layering.iter().copied().max().unwrap_or(0) }, reversed, length }
    }

    /// The smallest region that contains both.
    pub fn hull(&self, other: &Self) -> Self {
        let (own, theirs) = (self.frame, other.frame);
        let (width, height) = (own.width.max(theirs.width), own.height.max(theirs.height));
        Self {
            frame: Frame { width, height, layers: own.layers.max(theirs.layers) },
            reversed: self.reversed.max(other.reversed),
            length: self.length.max(other.length),
        }
    }

    pub fn holds(&self, instance: &Instance, layering: &Layering) -> bool {
        instance.allows(layering) && self.contains(&Self::around(instance, layering))
    }

    pub fn contains(&self, other: &Self) -> bool {
        other.frame.width <= self.frame.width
            && other.frame.height <= self.frame.height
            && other.frame.layers <= self.frame.layers
            && other.reversed <= self.reversed
            && other.length <= self.length
    }
}
