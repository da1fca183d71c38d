//! The author's wishes that the result does not meet, each at its line and with the reason.

use crate::error::Warning;
use crate::fit::candidate::{Trial, can_tie};
use crate::fit::input::{Climbs, Input, Wish, WishKind};
use crate::translate::ClusterId;

const MOST_WARNINGS: usize = 20;

/// Without a `winner` the result is the input.
pub fn unmet(input: &Input, winner: Option<&Trial>) -> Vec<Warning> {
    let drawing = winner.map_or(input.baseline.drawing, |winner| winner.drawing.as_deref());
    let climbs = drawing.map(Climbs::new);
    let layering = winner.map_or(&input.baseline.layering, |winner| &winner.candidate.arrangement.layering);
    let holds = |wish: &Wish| match drawing.zip(climbs.as_ref()) {
        Some((drawing, climbs)) => wish.holds_in(drawing, climbs),
        None => {
            let [upper, lower] = wish.ends.map(|end| layering[input.translation.vertex_of[end]]);
            // Outside clusters, dot keeps the order by itself.
            lower <= upper && (wish.kind == WishKind::Cut || input.cluster(wish.ends[0]) == ClusterId::ROOT)
        }
    };
    let warning = |wish: &Wish| {
        let [first, second] = wish.ends.map(|end| input.graph.node_name(end));
        let message = match wish.kind {
            WishKind::Cut => format!("the flow is not folded from {first} to {second}: {}", why_uncut(input, wish)),
            WishKind::Order if drawing.is_none() => {
                format!("{first} may not be drawn before {second}: inside a cluster, that takes dot's check")
            }
            WishKind::Order => format!("{first} is not drawn before {second}: {}", why_unordered(input, wish)),
        };
        Warning::new(input.graph.source, input.graph.edge_offset(wish.edge), &message)
    };
    input.wishes.iter().filter(|wish| !holds(wish)).take(MOST_WARNINGS).map(warning).collect()
}

fn why_uncut(input: &Input, wish: &Wish) -> &'static str {
    let [upper, lower] = wish.ends.map(|end| input.translation.vertex_of[end]);
    let is_held = input.foldable.topology.links(upper).iter().any(|link| link.other == lower && !link.reversible);
    if input.base_layers[upper] == input.base_layers[lower] {
        "the edge lies within one layer"
    } else if is_held {
        "the edge has to point down, as it has no arrow, is invisible, or another attribute or a rank set says so"
    } else if input.begins_a_column(wish.ends[0]) {
        "the column before it would have only one layer"
    } else if input.max_reversed == 0 {
        "--max-reversed allows no upward edge"
    } else {
        "no drawing with that cut keeps the rules and the limits"
    }
}

fn why_unordered(input: &Input, &Wish { ends: [first, second], .. }: &Wish) -> &'static str {
    if input.cluster(first) != input.cluster(second) {
        "dot keeps no order between clusters"
    } else if !can_tie(input, [first, second]) {
        "dot keeps no order beside a record"
    } else {
        "dot kept that order in no drawing that keeps the rules and the other wishes"
    }
}
