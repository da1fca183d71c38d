//! The incremental geometry against a fresh one, and against what dot draws.

use super::extent::Extent;
use super::shapes::Shapes;
use super::sketch::Sketch;
use crate::dot::{Compress, Graph, Plan, parse, resolve, rewrite};
use crate::graphviz::{Program, Renderer};
use crate::search::{Fold, Groups, Mover, Starts, Topology};
use crate::translate::{Geometry, Translation};
use fastrand::Rng;

struct Bench<'a> {
    graph: &'a Graph<'a>,
    renderer: &'a Renderer<'a>,
    translation: &'a Translation,
    shapes: &'a Shapes<'a>,
    topology: &'a Topology,
    starts: Starts<'a>,
}

fn with_example(name: &str, test: impl FnOnce(Bench)) {
    let source = std::fs::read(format!("{}/fixtures/examples/{name}.gv", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let file = parse(&source).unwrap();
    let graph = &resolve(&source, &file).unwrap()[0];
    let renderer = &Renderer::new(graph, Some(Program("dot".into())), None, None);
    let translation = &Translation::new(graph, || None).unwrap();
    let shapes = &Shapes::new(graph, translation, &Geometry::measure(graph, translation, renderer, 1));
    let topology = &Topology::new(&translation.instance);
    test(Bench {
        graph,
        renderer,
        translation,
        shapes,
        topology,
        starts: Starts::new(&translation.instance, topology, u64::MAX),
    });
}

#[test]
fn moves_keep_the_extent_and_the_sketch_true() {
    for name in ["services", "order-states", "modules"] {
        with_example(name, |Bench { shapes, topology, starts, .. }| {
            let (rng, layers) = (&mut Rng::with_seed(1), starts.base_layers() + 3);
            let groups = Groups::subtrees(topology, rng);
            let mut mover = Mover::new(topology, &groups, starts.base.clone(), layers, 128);
            let mut extent = Extent::new(shapes, topology, starts.base.clone(), layers);
            let mut sketch =
                Sketch::new(shapes, topology, &starts.base, starts.base.iter().map(|_| rng.f32()).collect());
            for _ in 0..2000 {
                if !mover.propose(rng) {
                    continue;
                }
                mover.moved.iter().for_each(|&vertex| extent.place(vertex, mover.proposed[vertex]));
                sketch.lift(&mover.moved);
                assert!(sketch.lay(&mover.proposed, i64::MAX));
                sketch.finish(true);
                mover.accept();
                let mut fresh = Extent::new(shapes, topology, mover.current.clone(), layers);
                assert_eq!(extent.tally, fresh.tally, "{name}");
                assert_eq!(extent.measure(), fresh.measure(), "{name}");
                assert_eq!(
                    sketch.crossings,
                    Sketch::new(shapes, topology, &mover.current, sketch.across.clone()).crossings,
                    "{name}"
                );
            }
        });
    }
}

#[test]
fn the_extent_is_what_dot_draws_when_it_compresses() {
    for name in ["modules", "release"] {
        with_example(name, |Bench { graph, renderer, translation, shapes, topology, starts }| {
            for layers in [5, 9, 14] {
                let mut layering = starts.resized(layers, Fold::Wrap, &mut Rng::with_seed(2)).unwrap();
                shapes.instance.compact(&mut layering);
                let plan =
                    Plan { compress: Some(Compress { size: (0.5, 99.0), fence: None }), ..translation.plan(&layering) };
                let drawn = renderer.draw(&rewrite(graph, &plan).unwrap()).unwrap().size;
                let mut extent = Extent::new(shapes, topology, layering, layers);
                let (widths, height) = extent.measure();
                let width = f64::from(widths.iter().max().unwrap() - shapes.nodesep);
                assert!((width / drawn.width).ln().abs() < 0.1, "{name}: {width} for {drawn:?}");
                assert!((height as f64 / drawn.height).ln().abs() < 0.03, "{name}: {height} for {drawn:?}");
            }
        });
    }
}
