//! Every exact method against brute force, on small random tasks of all six problems.

use super::{Bounds, Proof, Prover, SolverState};
use crate::layering::brute_force::{all, optimum, random_task, same};
use crate::layering::{Frame, Task};
#[cfg(feature = "highs")]
use crate::method::Model;
use crate::method::{HAS_HIGHS, Method};
use crate::paper::solve::{Parameters, solve};
use std::sync::Mutex;
use std::time::{Duration, Instant};

const AMPLE: Duration = Duration::from_secs(600);

fn matches_brute_force(method: Method, seeds: u64, most_vertices: usize) {
    for seed in 0..seeds {
        let task = random_task(seed, most_vertices);
        let highest_bound = Mutex::new(f64::NEG_INFINITY);
        let observer = |_, bound: f64| {
            let mut highest = highest_bound.lock().unwrap();
            *highest = highest.max(bound);
        };
        let parameters = Parameters {
            method,
            deadline: Instant::now() + AMPLE,
            effort: 0.02,
            seed,
            threads: 1,
            observer: &observer,
        };
        let outcome = solve(&task, &parameters).unwrap();
        let found = outcome.best.as_ref().map(|(layering, _)| task.objective.value(&task.check(layering).unwrap()));
        let is_provable = method != Method::Search && (HAS_HIGHS || task.instance.has_even_layers());
        assert!(outcome.proven || !is_provable, "seed {seed} is unproven: {task:?}");
        match (found, optimum(&task)) {
            (Some(found), Some(best)) => {
                assert!(!outcome.proven || same(found, best), "seed {seed}: {found} for {best} in {task:?}");
                let bound = outcome.bound.max(*highest_bound.lock().unwrap());
                assert!(bound <= best + 1e-6 * (1.0 + best.abs()), "seed {seed}: bound {bound} for {best}");
            }
            (found, best) => assert!(found == best || !outcome.proven, "seed {seed}: {found:?} for {best:?}"),
        }
    }
}

#[test]
#[cfg(feature = "highs")]
fn textbook_qla() {
    matches_brute_force(Method::Textbook(Model::Qla), 240, 6);
}

#[test]
#[cfg(feature = "highs")]
fn textbook_cgl() {
    matches_brute_force(Method::Textbook(Model::Cgl), 240, 6);
}

#[test]
#[cfg(feature = "highs")]
fn exact_qla() {
    matches_brute_force(Method::Exact(Some(Model::Qla)), 240, 6);
}

#[test]
#[cfg(feature = "highs")]
fn exact_cgl() {
    matches_brute_force(Method::Exact(Some(Model::Cgl)), 240, 6);
}

#[test]
fn exact_with_every_method() {
    matches_brute_force(Method::Exact(None), 1200, 7);
}

#[test]
fn the_search_claims_only_what_is_true() {
    matches_brute_force(Method::Search, 1200, 7);
}

/// The search usually hands over the optimum, which would hide a reduction that cuts optima off.
fn from_the_worst_start(seeds: u64, improve: impl Fn(&mut SolverState) -> bool) {
    let mut finished = 0;
    for seed in 0..seeds {
        let task = random_task(seed, 6);
        let task = Task { instance: task.instance.merged(), ..task };
        let mut state = SolverState::new(&task, Bounds::new(&task, 1), &|_, _| {});
        if improve(&mut state) {
            finished += 1;
            assert!(state.is_proven(), "seed {seed} is unproven");
            let (found, best) = (state.value(), optimum(&task));
            assert!(
                found.zip(best).map_or(found == best, |(found, best)| same(found, best)),
                "seed {seed}: {found:?} for {best:?}"
            );
        }
    }
    assert!(finished > seeds / 2);
}

#[test]
#[cfg(feature = "highs")]
fn the_staged_models_need_no_search() {
    for model in [Model::Qla, Model::Cgl] {
        from_the_worst_start(240, |state| super::Solver::new(model, Instant::now() + AMPLE).improve(state).is_ok());
    }
}

#[test]
fn the_regions_cover_every_better_layering() {
    from_the_worst_start(3000, |state| {
        while (Prover { steps: 1 << 30, threads: 2, deadline: None }).prove(state) == Proof::Improved {}
        state.task.instance.has_even_layers()
    });
}

#[test]
fn counting_bounds_rule_out_no_layering() {
    for seed in 0..1500 {
        let task = random_task(seed, 6);
        let bounds = Bounds::new(&task, 1);
        for metrics in all(&task) {
            let frame = Frame { width: metrics.width, height: metrics.height, layers: task.max_layers };
            assert!(bounds.may_fit(frame) && bounds.may_fit(task.frame(task.objective.size(&metrics))), "seed {seed}");
            assert!(bounds.reversed <= metrics.reversed && bounds.length <= metrics.length, "seed {seed}");
            assert!(bounds.size <= task.objective.size(&metrics) + 1e-9, "seed {seed}");
        }
    }
}
