//! How an arrangement is drawn: everything about a picture but its layers and their order.

use crate::graphviz::{Axis, Size};

/// Each field belongs to one file in `levers/`. Zero, `false` and empty mean "as the author has it".
#[derive(Clone, Debug, PartialEq)]
pub struct Look {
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
    /// The `size` that an earlier picture was compressed to: upright, in points.
    pub room: Option<Size>,
    /// Whether branches are held in order by `ordering=out`, where an earlier picture decides that.
    pub ordered: Option<bool>,
    /// The width of the fences that hold edges and labels inside a compressed drawing.
    pub fence: Option<f64>,
    /// The layers are held in the order of dot's own drawing.
    pub held: bool,
    /// dot is to leave the inside of each cluster in the order that the aids give it.
    pub firm: bool,
    /// The main path is drawn as one straight line.
    pub straight: bool,
    /// The trunks of columns are not held straight.
    pub drifting: bool,
    /// The room that is added between two columns, in points.
    pub gutter: Option<f64>,
}

impl Look {
    pub fn plain(axis: Axis) -> Self {
        Self {
            axis,
            gaps: [0; 2],
            snug: [false; 2],
            breaks: Vec::new(),
            enclosed: false,
            compressed: false,
            room: None,
            ordered: None,
            fence: None,
            held: false,
            firm: false,
            straight: false,
            drifting: false,
            gutter: None,
        }
    }

    /// Inside a cluster, dot orders layers that run sideways from the bottom up.
    pub fn mirrors(&self, in_cluster: bool) -> bool {
        (in_cluster || self.enclosed) && self.axis.is_horizontal()
    }

    /// From 0 to 1: how likely one is to leave too little room if the other does.
    pub fn likeness(&self, other: &Self) -> f64 {
        let steps = [0, 1].map(|i| self.gaps[i].abs_diff(other.gaps[i]) + usize::from(self.snug[i] != other.snug[i]));
        let breaks = self.breaks.iter().zip(&other.breaks).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>();
        let others = usize::from(self.compressed != other.compressed)
            + 2 * usize::from((self.held, self.firm) != (other.held, other.firm))
            + 4 * usize::from(self.axis != other.axis || self.gutter != other.gutter);
        0.6_f64.powf((steps[0] + steps[1] + others) as f64 + breaks / self.breaks.len().max(1) as f64)
    }
}
