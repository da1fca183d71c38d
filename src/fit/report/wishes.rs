//! The author's wishes that the result does not meet, each with the reason.

use crate::fit::candidate::{Trial, can_tie};
use crate::fit::input::{Climbs, Input, Wish, WishKind};
use crate::report::Unmet;
use crate::translate::ClusterId;

/// Without a `winner` the result is the input.
pub fn unmet(input: &Input, winner: Option<&Trial>) -> Vec<Unmet> {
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
    let reason = |wish: &Wish| match wish.kind {
        WishKind::Cut => "no drawing with that cut keeps the rules and the limits",
        WishKind::Order if drawing.is_none() => "inside a cluster, that takes dot's check",
        WishKind::Order => why_unordered(input, wish),
    };
    let unmet = |(wish, reason): (&Wish, &str)| {
        let [first, second] = wish.ends.map(|end| input.graph.node_name(end));
        let message = match wish.kind {
            WishKind::Cut => format!("the flow is not folded from {first} to {second}: {reason}"),
            WishKind::Order if drawing.is_none() => format!("{first} may not be drawn before {second}: {reason}"),
            WishKind::Order => format!("{first} is not drawn before {second}: {reason}"),
        };
        Unmet { edge: wish.edge, message }
    };
    let missed = input.wishes.open.iter().filter(|wish| !holds(wish)).map(|wish| (wish, reason(wish)));
    input.wishes.refused.iter().map(|(wish, reason)| (wish, *reason)).chain(missed).map(unmet).collect()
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
