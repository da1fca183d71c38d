//! The incremental estimate against a fresh one, and against what dot draws.

use super::Sketch;
use crate::dot::{Compress, Plan, rewrite};
use crate::fit::arrangement::{Arrangement, layer_count};
use crate::fit::fitting::Fitting;
use crate::fit::levers::Levers;
use crate::fit::look::Look;
use crate::fit::tests::{example, with_fitting};
use crate::search::{Fold, Mover};
use fastrand::Rng;

/// Compressed, with the author's spacing.
fn in_look<'a>(Fitting { subject, .. }: &Fitting<'a>, enclosed: bool) -> Fitting<'a> {
    Fitting::new(subject, &Levers::new(subject), Look { enclosed, compressed: true, ..Look::plain(subject.axis) })
}

#[test]
fn moves_keep_the_extent_the_tally_and_the_sketch_true() {
    for name in ["examples/services", "examples/order-states", "examples/modules", "reading/lanes"] {
        with_fitting(&example(name), "1:1", |fitting| {
            let (estimator, space) = (&fitting.estimator, &fitting.subject.free);
            let (rng, layers) = (&mut Rng::with_seed(1), layer_count(&fitting.subject.origin) + 3);
            let groups = space.groups(fitting.subject.wiring.members.iter(), &fitting.subject.dice, 0);
            let mut mover = Mover::new(&space.topology, &groups, fitting.subject.origin.clone(), layers, 128);
            let own = Arrangement::new(fitting.subject.origin.clone());
            let mut state = estimator.state(&own, layers);
            let across = fitting.subject.origin.iter().map(|_| rng.f32()).collect();
            let sketch_of = |layering: &_| Sketch::new(&estimator.shapes, estimator.topology, layering, &across);
            let mut sketch = sketch_of(&fitting.subject.origin);
            let mut most_buried: f64 = 0.0;
            for _ in 0..2000 {
                if !mover.propose_at(rng.usize(..mover.current.len()).into(), rng) {
                    continue;
                }
                mover.moved.iter().for_each(|&vertex| state.place(vertex, mover.proposed[vertex]));
                sketch.lift(&mover.moved);
                assert!(sketch.lay(&mover.proposed, i64::MAX));
                sketch.finish(true);
                mover.accept();
                let moved = Arrangement::new(mover.current.clone());
                let mut fresh = estimator.state(&moved, layers);
                assert_eq!(state.tally.sums, fresh.tally.sums, "{name}");
                assert_eq!(state.tally.buried(&mover.current), fresh.tally.buried(&mover.current), "{name}");
                assert_eq!(state.extent.measure(), fresh.extent.measure(), "{name}");
                assert_eq!(sketch.crossings, sketch_of(&mover.current).crossings, "{name}");
                most_buried = most_buried.max(fresh.tally.buried(&mover.current));
            }
            assert!(most_buried > 0.0, "{name}");
        });
    }
}

#[test]
fn the_size_is_what_dot_draws_when_it_compresses_with_or_without_an_enclosure() {
    for name in ["examples/modules", "examples/release"] {
        with_fitting(&example(name), "1:1", |fitting| {
            let (graph, translation) = (fitting.subject.graph, fitting.subject.translation);
            for (layers, enclose) in [5, 9, 14].into_iter().flat_map(|layers| [(layers, false), (layers, true)]) {
                let mut layering =
                    fitting.subject.free.starts().resized(layers, Fold::Wrap, &mut Rng::with_seed(2)).unwrap();
                translation.instance.compact(&mut layering);
                let compress = Some(Compress { size: Some((0.5, 99.0)), fence: None });
                let plan = Plan { compress, enclose, ..translation.plan(&layering) };
                let drawn = fitting.subject.renderer.draw(&rewrite(graph, &plan).unwrap()).unwrap().size;
                let size = in_look(fitting, enclose).size_of(&layering);
                assert!((size.width / drawn.width).ln().abs() < 0.1, "{name}: {size:?} for {drawn:?}");
                assert!((size.height / drawn.height).ln().abs() < 0.03, "{name}: {size:?} for {drawn:?}");
            }
        });
    }
}

#[test]
fn clusters_that_overlap_in_turn_are_as_wide_as_all_of_them() {
    let body: String = ["a", "b", "c"].map(|name| format!("subgraph cluster_{name} {{ {name}1 -> {name}2 }}")).concat();
    with_fitting(&format!("digraph {{ {body} }}"), "1:1", |fitting| {
        let width = |layers: [i32; 6]| in_look(fitting, false).size_of(&layers.into_iter().collect()).width;
        let side_by_side = width([1, 2, 1, 2, 1, 2]);
        assert_eq!(width([1, 2, 2, 3, 3, 4]), side_by_side);
        // A box is a node of 54 pt with a margin of 8 on each side, and 8 more lie between two.
        assert_eq!(width([1, 2, 3, 4, 2, 3]), side_by_side - 78.0);
    });
}
