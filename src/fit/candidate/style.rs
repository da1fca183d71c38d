//! How an arrangement is drawn: everything about a picture but its layers and their order.

use crate::graphviz::{Axis, Size};

/// Each field but `freedom` belongs to one file in `style/`. Zero, `false` and empty mean "as the author has it".
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Style {
    pub freedom: Freedom,
    pub axis: Axis,
    /// How many steps tighter `nodesep` and `ranksep` are.
    pub gaps: [usize; 2],
    /// Whether nodes are shrunk to their text, in width and in height.
    pub snug: [bool; 2],
    /// How many steps narrower each label is that can be broken.
    pub breaks: Vec<u8>,
    /// It is drawn in an invisible cluster, where edges take less room.
    pub enclosed: bool,
    /// dot is asked for `ratio=compress`.
    pub compressed: bool,
    /// The `size` that a previous picture was compressed to: upright, in points.
    pub room: Option<Size>,
    /// The width of the fences that hold edges and labels inside a compressed drawing.
    pub fence: Option<f64>,
    /// The main path is drawn as one straight line.
    pub straight: bool,
    /// The trunks of columns are not held straight.
    pub drifting: bool,
    /// The room that is added between two columns, in points.
    pub gutter: Option<f64>,
}

/// Which of the changes that the user allows a style may make.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Freedom {
    /// Those that need no flag.
    #[default]
    Mild,
    /// Those, in the other direction.
    Turned,
    /// All of them.
    Full,
}

impl Freedom {
    /// As a picture's note has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mild => "mild",
            Self::Turned => "turned",
            Self::Full => "full",
        }
    }
}

impl Style {
    pub fn plain(axis: Axis) -> Self {
        Self { axis, ..Self::default() }
    }

    /// From 0 to 1: how likely one is to leave too little room if the other does.
    pub fn likeness(&self, other: &Self) -> f64 {
        let steps = [0, 1].map(|i| self.gaps[i].abs_diff(other.gaps[i]) + usize::from(self.snug[i] != other.snug[i]));
        let breaks = self.breaks.iter().zip(&other.breaks).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>();
        let others = usize::from((self.compressed, self.gutter) != (other.compressed, other.gutter))
            + 4 * usize::from((self.axis, self.freedom) != (other.axis, other.freedom));
        0.6_f64.powf((steps[0] + steps[1] + others) as f64 + breaks / self.breaks.len().max(1) as f64)
    }
}
