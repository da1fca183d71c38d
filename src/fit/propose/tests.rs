//! What every strategy has to keep, whatever it builds.

use super::{PATTERNS, SCANS, THOROUGH};
use crate::fit::candidate::Candidate;
use crate::fit::tests::{example, with_estimator};
use crate::layering::{Arc, layer_count};
use std::collections::HashSet;

#[test]
fn every_strategy_proposes_only_what_the_wishes_and_the_rules_allow() {
    let names = ["examples/services", "examples/order-states", "examples/release", "traps/author-constraints"];
    let more =
        ["traps/components", "reading/arrowless", "reading/branch-order", "reading/pipeline", "reading/end-labels"];
    let mut proposers = HashSet::new();
    for (name, ratio) in names.into_iter().chain(more).flat_map(|name| [(name, "4:1"), (name, "1:3")]) {
        with_estimator(&example(name), ratio, |estimator| {
            let translation = estimator.input.translation;
            let mut known = Vec::new();
            for (strategy, propose) in [PATTERNS, SCANS, THOROUGH].concat() {
                for candidate in propose(estimator, &known, 0.5) {
                    let (arrangement, place) = (&candidate.arrangement, format!("{strategy} on {name} at {ratio}"));
                    let (layering, layers) = (&arrangement.layering, translation.node_layers(&arrangement.layering));
                    let is_laid_flat = |arc: &Arc| strategy == "blocks" && arc.reversible && arc.minlen == 1;
                    let mut arcs = translation.instance.arcs.iter();
                    assert!(arcs.all(|arc| arc.allows(arc.span(layering)) || is_laid_flat(arc)), "{place}");
                    let held = estimator.input.rules.arcs(translation, candidate.measures.is_folded);
                    assert!(held.iter().all(|arc| arc.allows(arc.span(layering))), "{place}");
                    assert!(
                        layering.iter().min() == Some(&1) && layer_count(layering) <= estimator.input.max_layers,
                        "{place}"
                    );
                    assert!(
                        arrangement.order.required.iter().all(|&[left, right]| layers[left] == layers[right]),
                        "{place}"
                    );
                    assert!(
                        arrangement.order.aligned.iter().all(|&[upper, lower]| layers[upper] < layers[lower]),
                        "{place}"
                    );
                    assert_eq!(candidate.reversed, translation.instance.measure(layering).reversed, "{place}");
                    let may_turn = ["columns", "blocks", "free", "twins"].contains(&strategy);
                    assert!(
                        may_turn
                            || candidate.reversed
                                <= translation.instance.measure(&estimator.input.base_layers).reversed,
                        "{place}"
                    );
                    proposers.insert(strategy);
                    known.push(Candidate { strategy, ..candidate });
                }
            }
        });
    }
    let idle = [PATTERNS, THOROUGH].concat().into_iter().find(|(strategy, _)| !proposers.contains(strategy));
    assert!(idle.is_none(), "no graph here suits {:?}", idle.map(|(strategy, _)| strategy));
}

#[test]
fn a_cut_leaves_a_short_branch_whole() {
    // Between layers, every cut that could halve the long branch would also part the other.
    let source =
        "digraph { s -> l1 -> l2 -> l3 -> l4 -> l5 -> l6 -> l7 -> l8 -> l9; l2 -> k3 -> k4; k4 -> { k5 m5 } -> k6 }";
    with_estimator(source, "3:1", |estimator| {
        let found = super::columns::propose(estimator, &[], 1.0);
        assert!(found.iter().any(|candidate| candidate.reversed == 1
            && candidate.measures.extra_cut_edges == 0.0
            && layer_count(&candidate.arrangement.layering) <= 7));
    });
}
