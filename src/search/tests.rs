//! The fast paths of the search against the plain ones.

use super::metropolis::{Schedule, Score, Totals};
use super::{Fold, Groups, Mover, Starts, Topology, backward_arcs, gibbs};
use crate::layering::brute_force::{all, random_instance, random_task};
use crate::layering::{Frame, Instance, Layering, Task, UNLIMITED};
use fastrand::Rng;
use index_vec::index_vec;

fn plain_totals(instance: &Instance, frame: Frame, layering: &Layering) -> Totals {
    let top = layering.iter().min().unwrap();
    let metrics = instance.measure(&layering.iter().map(|layer| layer - top + 1).collect());
    Totals {
        reversed: metrics.reversed,
        length: metrics.length,
        too_wide: instance
            .widths(layering, frame.layers as usize)
            .iter()
            .map(|width| (width - frame.width).max(0))
            .sum(),
        too_tall: if instance.has_even_layers() { 0 } else { (metrics.height - frame.height).max(0) },
    }
}

#[test]
fn the_incremental_score_is_the_plain_one() {
    let mut moves = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let instance = random_instance(rng, 20, true, seed % 2 == 0);
        let topology = Topology::new(&instance);
        let frame = Frame { width: rng.i64(1..9), height: rng.i64(4..20), layers: rng.i32(3..10) };
        let Some(start) = Starts::new(&instance, &topology, u64::MAX).resized(frame.layers, Fold::Wrap, rng) else {
            continue;
        };
        let groups = Groups::subtrees(&topology, rng);
        let mut score = Score::new(&instance, &topology, frame, &start);
        let mut mover = Mover::new(&topology, &groups, start, frame.layers, 128);
        for _ in 0..300 {
            if mover.propose(rng) {
                assert!(instance.allows(&mover.proposed), "seed {seed}");
                let totals = score.evaluate(&mover);
                assert_eq!(totals, plain_totals(&instance, frame, &mover.proposed), "seed {seed}");
                score.finish_move(&mut mover, rng.bool().then_some(totals));
                moves += 1;
            }
        }
    }
    assert!(moves > 20_000);
}

#[test]
fn gibbs_sampling_reaches_the_optimum_of_a_frame() {
    let (mut tried, mut reached) = (0, 0);
    for seed in 0..600 {
        let task = Task { max_reversed: UNLIMITED, ..random_task(seed, 6) };
        let topology = Topology::new(&task.instance);
        let frame = Frame { width: task.instance.widest() / 2, ..task.whole_frame() };
        let cost = |metrics: &crate::layering::Metrics| task.objective.arc_cost(metrics.reversed, metrics.length);
        let best =
            all(&task).filter(|metrics| metrics.width <= frame.width).map(|metrics| cost(&metrics)).reduce(f64::min);
        assert!(gibbs::suits(&task, &topology, frame));
        let schedule =
            Schedule { steps: 30_000, length: 0.05, reversed: 0.2, heat: (2.0, 0.5), first_fit: false, deadline: None };
        let found = gibbs::anneal(
            &task,
            &topology,
            frame,
            &index_vec![1; task.instance.vertices.len()],
            schedule,
            &mut Rng::with_seed(seed),
        );
        let found = found.map(|layering| task.check(&layering).unwrap());
        assert!(found.is_none_or(|metrics| metrics.width <= frame.width), "seed {seed}");
        tried += u32::from(best.is_some());
        reached += u32::from(best.is_some() && found.map(|metrics| cost(&metrics)) == best);
    }
    assert!(tried > 200 && reached * 100 >= tried * 95, "{reached} of {tried}");
}

#[test]
fn the_flow_finds_the_shortest_layering_without_reversal() {
    for seed in 0..1600 {
        let instance = random_instance(&mut Rng::with_seed(seed), 5, false, true);
        let topology = Topology::new(&instance);
        let max_layers = [2, 3, 4, 9][seed as usize % 4];
        let shortest = Starts::new(&instance, &topology, u64::MAX).shortest_within(max_layers);
        let task = Task { max_layers, max_reversed: UNLIMITED, instance, ..random_task(0, 2) };
        let length = shortest.map(|layering| task.check(&layering).unwrap().length);
        assert_eq!(length, all(&task).map(|metrics| metrics.length).min(), "seed {seed}");
    }
}

#[test]
fn only_reversible_arcs_on_cycles_point_backward() {
    let mut turned = 0;
    for seed in 0..500 {
        let instance = random_instance(&mut Rng::with_seed(seed), 12, true, true);
        let components = instance.strong_components(|arc| arc.is_directed());
        for (arc, _) in
            instance.arcs.iter().zip(backward_arcs(&instance)).filter(|(arc, backward)| *backward && arc.is_directed())
        {
            assert!(arc.reversible && components[arc.tail] == components[arc.head], "seed {seed}");
            turned += 1;
        }
    }
    assert!(turned > 50);
}
