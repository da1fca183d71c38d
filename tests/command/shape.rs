//! `--ratio` gives a flow about the shape that was asked for.

use crate::picture::Picture;
use crate::run::{chain, qlayer};

/// For each length and ratio, by what factor the drawn shape is off.
fn misses(graph: impl Fn(usize) -> String) -> Vec<f64> {
    let ratios = [(2.0, 1.0), (3.0, 1.0), (1.0, 1.0), (1.0, 2.0)];
    let cases = [9, 12, 16, 20, 24, 27, 35, 60].into_iter().flat_map(|steps| ratios.map(|ratio| (steps, ratio)));
    let miss = |(steps, (across, down)): (usize, (f64, f64))| {
        let (width, height) =
            Picture::drawn(qlayer(&format!("--ratio {across}:{down}"), graph(steps)).ok().stdout).size();
        let factor = width / height / (across / down);
        factor.max(1.0 / factor)
    };
    cases.map(miss).collect()
}

/// Columns come in whole numbers, so a single case may be well off.
#[track_caller]
fn assert_near(misses: &[f64]) {
    let mean = misses.iter().sum::<f64>() / misses.len() as f64;
    assert!(mean < 1.15 && misses.iter().all(|&miss| miss < 1.5), "{misses:.2?}");
}

#[test]
fn a_chain_of_any_length_gets_the_shape() {
    assert_near(&misses(|steps| chain(steps, "")));
}

#[test]
fn so_does_one_that_runs_sideways() {
    assert_near(&misses(|steps| chain(steps, "rankdir=LR")));
}

#[test]
fn so_does_a_flow_with_forks() {
    let step = |at: usize| match at % 3 {
        1 => format!("s{at} -> {{ a{at} b{at} }} -> s{};", at + 1),
        _ => format!("s{at} -> s{};", at + 1),
    };
    assert_near(&misses(|steps| format!("digraph {{ node [shape=box] {} }}", String::from_iter((0..steps).map(step)))));
}
