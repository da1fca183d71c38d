//! What the author asks of the picture in the file. A picture pays for each wish that it does not meet.

use super::{Climbs, Input};
use crate::dot::{EdgeId, NodeId};
use crate::graphviz::Drawing;
use crate::translate::CUT;

#[derive(Default)]
pub struct Wishes {
    pub open: Vec<Wish>,
    /// The cuts that no picture can have, each with the reason. The search does not know them, so they cost no fold.
    pub refused: Vec<(Wish, &'static str)>,
}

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

impl Wishes {
    pub fn new(input: &Input) -> Self {
        let mut all: Vec<_> = input.graph.edges().filter_map(|edge| Wish::at(input, edge)).collect();
        all.sort_by_key(|wish| input.baseline.layers[wish.ends[0]]);
        let (mut wishes, own) = (Self::default(), input.baseline.drawing.map(Climbs::new));
        for wish in all {
            match wishes.obstacle(input, own.as_ref(), &wish) {
                Some(reason) => wishes.refused.push((wish, reason)),
                None => wishes.open.push(wish),
            }
        }
        wishes
    }

    /// The ends of each open wish of a kind.
    pub fn of(&self, kind: WishKind) -> impl Iterator<Item = [NodeId; 2]> {
        self.open.iter().filter(move |wish| wish.kind == kind).map(|wish| wish.ends)
    }

    pub fn has_cuts(&self) -> bool {
        self.of(WishKind::Cut).next().is_some()
    }

    /// What rules out a cut, given those above it. `own` is dot's drawing of the input.
    fn obstacle(&self, input: &Input, own: Option<&Climbs>, wish: &Wish) -> Option<&'static str> {
        let [upper, lower] = wish.ends.map(|end| input.translation.vertex_of[end]);
        let is_met = upper != lower && own.is_some_and(|own| own.leads_on(wish.ends));
        let is_held = input.foldable.topology.links(upper).iter().any(|link| link.other == lower && !link.reversible);
        let foot = wish.ends[0];
        if wish.kind != WishKind::Cut || is_met {
            None
        } else if input.base_layers[upper] == input.base_layers[lower] {
            Some("the edge lies within one layer")
        } else if is_held {
            Some(
                "the edge has to point down, as it has no arrow, is invisible, or another attribute or a rank set says so",
            )
        } else if input.baseline.layers[foot] == 1 || self.of(WishKind::Cut).any(|[_, top]| top == foot) {
            Some("the column before it would have only one layer")
        } else {
            (input.max_reversed == 0).then_some("--max-reversed allows no upward edge")
        }
    }
}

impl Wish {
    fn at(Input { graph, translation, baseline, .. }: &Input, edge: EdgeId) -> Option<Self> {
        let ends = graph.ends(edge).into();
        if graph.edge_attribute(edge, CUT).boolean() == Some(true) {
            // An edge that has no say in the layers may climb already.
            let ends = baseline.downward(ends).filter(|_| graph.constrains(edge)).unwrap_or(ends);
            return Some(Self { kind: WishKind::Cut, edge, ends });
        }
        translation.asks_for_order(graph, edge).then_some(Self { kind: WishKind::Order, edge, ends })
    }

    pub fn holds_in(&self, drawing: &Drawing, climbs: &Climbs) -> bool {
        let [first, second] = self.ends.map(NodeId::index);
        match self.kind {
            WishKind::Cut => climbs.leads_on(self.ends),
            WishKind::Order => drawing.across(first) < drawing.across(second),
        }
    }
}
