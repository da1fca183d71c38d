//! What the author asks of the picture in the file. A picture pays for each wish that it does not meet.

use super::{Baseline, Climbs};
use crate::dot::{EdgeId, Graph, NodeId};
use crate::graphviz::Drawing;
use crate::translate::{CUT, Translation};

pub struct Wish {
    pub kind: WishKind,
    pub edge: EdgeId,
    /// In the order of reading.
    pub ends: [NodeId; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub enum WishKind {
    /// `qlayer_cut=true`: the edge leads on to the next column.
    Cut,
    /// An invisible edge within a rank set: its tail is read before its head.
    Order,
}

impl Wish {
    pub fn all(graph: &Graph, translation: &Translation, baseline: &Baseline) -> Vec<Self> {
        let wish = |edge: EdgeId| {
            let ends @ [tail, head] = graph.ends(edge).into();
            if graph.edge_attribute(edge, CUT).boolean() == Some(true) {
                // An edge that has no say in the layers may climb already.
                let ends = baseline.downward(ends).filter(|_| graph.constrains(edge)).unwrap_or(ends);
                return Some(Self { kind: WishKind::Cut, edge, ends });
            }
            let is_flat = tail != head && translation.vertex_of[tail] == translation.vertex_of[head];
            (is_flat && graph.is_invisible(edge)).then_some(Self { kind: WishKind::Order, edge, ends })
        };
        graph.edges().filter_map(wish).collect()
    }

    pub fn holds_in(&self, drawing: &Drawing, climbs: &Climbs) -> bool {
        let [first, second] = self.ends.map(NodeId::index);
        match self.kind {
            WishKind::Cut => climbs.leads_on(self.ends),
            WishKind::Order => drawing.across(first) < drawing.across(second),
        }
    }
}
