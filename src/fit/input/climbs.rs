//! What an edge means to a reader if dot drew it downward and it now climbs.

use crate::dot::NodeId;
use crate::graphviz::Drawing;

pub struct Climbs<'a> {
    drawing: &'a Drawing,
    top: f64,
    height: f64,
}

/// An edge that climbs less than this share of the picture does not read as leading on.
pub const LEAST_CLIMB: f64 = 0.25;

/// Each method takes the ends of an edge in the order in which dot's own drawing has them, the upper one first.
impl<'a> Climbs<'a> {
    pub fn new(drawing: &'a Drawing) -> Self {
        let visible = (0..drawing.nodes.len()).filter(|&node| drawing.nodes[node].visible);
        let depths = visible.map(|node| drawing.depth(node));
        let (top, bottom) = depths.fold((f64::MAX, f64::MIN), |(top, bottom), at| (top.min(at), bottom.max(at)));
        Self { drawing, top, height: bottom - top }
    }

    pub fn climbs(&self, ends: [NodeId; 2]) -> bool {
        self.climb(ends) > 1.0
    }

    /// It no longer comes down, and it ends in a later column.
    pub fn leads_on(&self, ends: [NodeId; 2]) -> bool {
        self.climb(ends) > -1.0 && self.drawing.across(ends[1].index()) > self.drawing.across(ends[0].index())
    }

    /// It climbs half the picture or more, to the top of a later column.
    pub fn is_wrap(&self, ends: [NodeId; 2]) -> bool {
        self.leads_on(ends)
            && self.drawing.depth(ends[1].index()) <= self.top + 1.0
            && self.climb(ends) >= (self.height / 2.0).max(2.0)
    }

    /// It climbs only a little, or not towards a later column, and so looks like a loop.
    pub fn is_astray(&self, ends: [NodeId; 2]) -> bool {
        self.climbs(ends) && !(self.leads_on(ends) && self.climb(ends) >= LEAST_CLIMB * self.height)
    }

    fn climb(&self, [from, to]: [NodeId; 2]) -> f64 {
        self.drawing.depth(from.index()) - self.drawing.depth(to.index())
    }
}
