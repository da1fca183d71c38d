//! The incremental estimate against a fresh one, and against what dot draws.

use super::Estimator;
use crate::dot::{Compress, Plan, rewrite};
use crate::fit::candidate::{Arrangement, Style};
use crate::fit::style::Stylers;
use crate::fit::tests::{example, on_ratio, with_estimator, with_stylers};
use crate::graphviz::tests::draw;
use crate::layering::layer_count;
use crate::search::{Fold, Mover};
use fastrand::Rng;

/// Compressed, with the author's spacing.
fn in_style<'a>(stylers: &Stylers<'a>, enclosed: bool) -> Estimator<'a> {
    let styler = stylers.boldest();
    styler.estimator(Style { enclosed, compressed: true, ..Style::plain(styler.input.axis) })
}

#[test]
fn moves_keep_the_extent_and_the_tally_true() {
    for name in ["examples/services", "examples/order-states", "examples/modules", "reading/lanes"] {
        with_estimator(&example(name), "1:1", |estimator| {
            let space = &estimator.input.free;
            let (rng, layers) = (&mut Rng::with_seed(1), layer_count(&estimator.input.base_layers) + 3);
            let groups = space.groups(estimator.input.wiring.members.iter(), 0);
            let mut mover = Mover::new(&space.topology, &groups, estimator.input.base_layers.clone(), layers, 128);
            let own = Arrangement::new(estimator.input.base_layers.clone());
            let mut state = estimator.state(&own, layers);
            let mut most_buried: f64 = 0.0;
            for _ in 0..2000 {
                if !mover.propose_at(rng.usize(..mover.current.len()).into(), rng) {
                    continue;
                }
                mover.moved.iter().for_each(|&vertex| state.place(vertex, mover.proposed[vertex]));
                mover.accept();
                let moved = Arrangement::new(mover.current.clone());
                let mut fresh = estimator.state(&moved, layers);
                assert_eq!(state.tally.sums, fresh.tally.sums, "{name}");
                assert_eq!(
                    state.tally.sources_not_first(&mover.current),
                    fresh.tally.sources_not_first(&mover.current),
                    "{name}"
                );
                assert_eq!(state.extent.measure(), fresh.extent.measure(), "{name}");
                most_buried = most_buried.max(fresh.tally.sources_not_first(&mover.current));
            }
            assert!(most_buried > 0.0, "{name}");
        });
    }
}

#[test]
fn the_size_is_what_dot_draws_when_it_compresses_with_or_without_an_enclosure() {
    for name in ["examples/modules", "examples/release"] {
        with_stylers(&example(name), &on_ratio("1:1"), |stylers| {
            let (graph, translation) = (stylers.boldest().input.graph, stylers.boldest().input.translation);
            for (layers, enclose) in [5, 9, 14].into_iter().flat_map(|layers| [(layers, false), (layers, true)]) {
                let mut layering =
                    stylers.boldest().input.free.starts().resized(layers, Fold::Wrap, &mut Rng::with_seed(2)).unwrap();
                translation.instance.compact(&mut layering);
                let compress = Some(Compress { size: Some((0.5, 99.0)), fence: None });
                let plan = Plan { compress, enclose, ..translation.plan(&layering) };
                let drawn = draw(str::from_utf8(&rewrite(graph, &plan).unwrap()).unwrap()).size;
                let size = in_style(stylers, enclose).size_of(&layering);
                assert!((size.width / drawn.width).ln().abs() < 0.1, "{name}: {size:?} for {drawn:?}");
                assert!((size.height / drawn.height).ln().abs() < 0.03, "{name}: {size:?} for {drawn:?}");
            }
        });
    }
}

#[test]
fn clusters_that_overlap_in_turn_are_as_wide_as_all_of_them() {
    let body: String = ["a", "b", "c"].map(|name| format!("subgraph cluster_{name} {{ {name}1 -> {name}2 }}")).concat();
    with_stylers(&format!("digraph {{ {body} }}"), &on_ratio("1:1"), |stylers| {
        let width = |layers: [i32; 6]| in_style(stylers, false).size_of(&layers.into_iter().collect()).width;
        let side_by_side = width([1, 2, 1, 2, 1, 2]);
        assert_eq!(width([1, 2, 2, 3, 3, 4]), side_by_side);
        // A box is a node of 54 pt with a margin of 8 on each side, and 8 more lie between two.
        assert_eq!(width([1, 2, 3, 4, 2, 3]), side_by_side - 78.0);
    });
}
