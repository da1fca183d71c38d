//! The incremental geometry against a fresh one, and against what dot draws.

use super::extent::Extent;
use super::scene::Scene;
use super::tangle::Tangle;
use crate::dot::{Compress, Graph, Plan, parse, resolve, rewrite};
use crate::graphviz::{Program, Renderer};
use crate::search::{Fold, Groups, Mover, Starts, Topology};
use crate::translate::{Geometry, Translation};
use fastrand::Rng;

struct Bench<'a> {
    graph: &'a Graph<'a>,
    renderer: &'a Renderer<'a>,
    translation: &'a Translation,
    scene: &'a Scene<'a>,
    topology: &'a Topology,
    starts: Starts<'a>,
}

fn with_example(name: &str, test: impl FnOnce(Bench)) {
    let source = std::fs::read(format!("{}/fixtures/examples/{name}.gv", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let file = parse(&source).unwrap();
    let graph = &resolve(&source, &file).unwrap()[0];
    let renderer = &Renderer::new(graph, Some(Program("dot".into())), None, None);
    let translation = &Translation::new(graph, || None).unwrap();
    let scene = &Scene::new(graph, translation, &Geometry::measure(graph, translation, renderer, 1));
    let topology = &Topology::new(&translation.instance);
    test(Bench {
        graph,
        renderer,
        translation,
        scene,
        topology,
        starts: Starts::new(&translation.instance, topology, u64::MAX),
    });
}

#[test]
fn moves_keep_the_extent_and_the_tangle_true() {
    for name in ["services", "order-states", "modules"] {
        with_example(name, |Bench { scene, topology, starts, .. }| {
            let (rng, layers) = (&mut Rng::with_seed(1), starts.base_layers() + 3);
            let groups = Groups::subtrees(topology, rng);
            let mut mover = Mover::new(topology, &groups, starts.base.clone(), layers, 128);
            let mut extent = Extent::new(scene, topology, starts.base.clone(), layers);
            let mut tangle =
                Tangle::new(scene, topology, &starts.base, starts.base.iter().map(|_| rng.f32()).collect());
            for _ in 0..2000 {
                if !mover.propose(rng) {
                    continue;
                }
                mover.moved.iter().for_each(|&vertex| extent.place(vertex, mover.proposed[vertex]));
                tangle.lift(&mover.moved);
                assert!(tangle.lay(&mover.proposed, i64::MAX));
                tangle.settle(true);
                mover.accept();
                let mut fresh = Extent::new(scene, topology, mover.current.clone(), layers);
                assert_eq!(extent.tally, fresh.tally, "{name}");
                assert_eq!(extent.measure(), fresh.measure(), "{name}");
                assert_eq!(
                    tangle.crossings,
                    Tangle::new(scene, topology, &mover.current, tangle.across.clone()).crossings,
                    "{name}"
                );
            }
        });
    }
}

#[test]
fn the_extent_is_what_dot_draws_when_it_compresses() {
    for name in ["modules", "release"] {
        with_example(name, |Bench { graph, renderer, translation, scene, topology, starts }| {
            for layers in [5, 9, 14] {
                let mut layering = starts.resized(layers, Fold::Wrap, &mut Rng::with_seed(2)).unwrap();
                scene.instance.compact(&mut layering);
                let plan =
                    Plan { compress: Some(Compress { size: (0.5, 99.0), fence: None }), ..translation.plan(&layering) };
                let drawn = renderer.draw(&rewrite(graph, &plan).unwrap()).unwrap().size;
                let mut extent = Extent::new(scene, topology, layering, layers);
                let (widths, height) = extent.measure();
                let width = f64::from(widths.iter().max().unwrap() - scene.nodesep);
                assert!((width / drawn.width).ln().abs() < 0.1, "{name}: {width} for {drawn:?}");
                assert!((height as f64 / drawn.height).ln().abs() < 0.03, "{name}: {height} for {drawn:?}");
            }
        });
    }
}
