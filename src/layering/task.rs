//! One problem to solve: an instance, an objective and the limits on a layering.

use super::{Instance, Layer, Layering, Metrics, Objective, SizeTerm};

/// A limit that never binds, with room to add to it.
pub const UNLIMITED: i64 = i64::MAX / 4;

#[derive(Clone, Debug)]
pub struct Task {
    pub instance: Instance,
    pub objective: Objective,
    /// The paper's Y.
    pub max_layers: Layer,
    pub max_reversed: i64,
}

/// A box of W x H. Every size has one that holds just the layerings of at most that size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    pub width: i64,
    pub height: i64,
    pub layers: Layer,
}

/// Absorbs the rounding in size * r, which is a whole number on the side that sets the size.
const SLACK: f64 = 1e-7;

impl Task {
    /// The metrics of a layering, if it meets every constraint and limit.
    pub fn check(&self, layering: &Layering) -> Option<Metrics> {
        let placed =
            layering.iter().all(|layer| (1..=self.max_layers).contains(layer)) && self.instance.allows(layering);
        placed.then(|| self.instance.measure(layering)).filter(|metrics| metrics.reversed <= self.max_reversed)
    }

    /// The frame of all layerings.
    pub fn whole_frame(&self) -> Frame {
        Frame { width: UNLIMITED, height: UNLIMITED, layers: self.max_layers }
    }

    /// The frame of the layerings of at most this size.
    pub fn frame(&self, size: f64) -> Frame {
        self.frame_with(size, SLACK)
    }

    /// The frame of the layerings of less than this size.
    pub fn frame_below(&self, size: f64) -> Frame {
        self.frame_with(size, -SLACK)
    }

    fn frame_with(&self, size: f64, slack: f64) -> Frame {
        let side = |ratio: f64| (size * ratio + slack).floor() as i64;
        match self.objective.term {
            SizeTerm::None => self.whole_frame(),
            SizeTerm::Width => Frame { width: side(1.0), ..self.whole_frame() },
            SizeTerm::InverseScale(ratio) | SizeTerm::Scale(ratio) => {
                let height = side(ratio.height);
                let layers = (height / self.instance.gap).min(self.max_layers.into()) as Layer;
                Frame { width: side(ratio.width), height, layers }
            }
        }
    }

    /// The least size above `size` that a layering could have.
    pub fn next_size(&self, size: f64) -> f64 {
        let frame = self.frame(size);
        match self.objective.term {
            SizeTerm::None => f64::INFINITY,
            SizeTerm::Width => (frame.width + 1) as f64,
            SizeTerm::InverseScale(ratio) | SizeTerm::Scale(ratio) => {
                ((frame.width + 1) as f64 / ratio.width).min((frame.height + 1) as f64 / ratio.height)
            }
        }
    }

    /// No layering is larger than this.
    pub fn largest_size(&self) -> f64 {
        let tallest = self.instance.vertices.iter().map(|vertex| vertex.height).max().unwrap_or(0);
        let height = tallest * i64::from(self.max_layers);
        self.objective.size(&Metrics { width: self.instance.widest(), height, ..Metrics::default() })
    }

    /// The sizes that a layering could have, from `least` up.
    pub fn sizes_from(&self, least: f64) -> impl Iterator<Item = f64> {
        let largest = self.largest_size() + SLACK;
        std::iter::successors(Some(least), |&size| Some(self.next_size(size))).take_while(move |&size| size <= largest)
    }
}
