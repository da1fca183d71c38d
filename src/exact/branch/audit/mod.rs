//! Holds the verdicts of both methods against HiGHS, on graphs too large for brute force.
//!
//!     cargo test --release --lib audit -- --ignored --nocapture
//!
//! A wrong cut shows only where few layerings are left. So for each graph the least width is sought, then
//! the fewest reversed arcs, then the least length, and the regions on both sides of each step are judged.

mod graphs;

use super::{Attempt, MOST_CELLS, Tally, Verdict, messages, tables};
use crate::exact::models::oracle;
use crate::exact::region::Region;
use crate::layering::{Frame, Instance, Metrics, UNLIMITED};
use crate::parallel;
use indexmap::IndexMap;

const GRAPHS: u64 = 240;
const STEPS: u64 = 3_000_000;

/// How many regions each remark applies to.
type Counts = IndexMap<String, u64>;

#[test]
fn a_sample_agrees_with_highs() {
    let small = (0..).filter(|&seed| graphs::sample(seed).instance.vertices.len() <= 14);
    audit(&Vec::from_iter(small.take(24)), 300);
}

/// Some faults of the memo and of sliding show only on graphs that are too large for HiGHS in a quick test.
#[test]
fn the_methods_agree_with_each_other() {
    let seeds = (0..GRAPHS).filter(|&seed| !graphs::sample(seed).has_real_sizes);
    let with_memo_hits = seeds.flat_map(agreed_regions).filter(|(.., tally)| tally.memo_hits > 0).count();
    assert!(with_memo_hits > 200, "{with_memo_hits}");
}

#[test]
#[ignore = "takes minutes"]
fn hundreds_of_graphs_agree_with_highs() {
    audit(&Vec::from_iter(0..GRAPHS), 5000);
}

/// HiGHS gets so many nodes for a region: unlike a time limit, that gives the same counts on every machine.
fn audit(seeds: &[u64], most_nodes: i32) {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let mut counts = Counts::new();
    for remark in parallel::map(threads, seeds, |_, &seed| judge(seed, most_nodes)).concat() {
        *counts.entry(remark).or_default() += 1;
    }
    counts.sort_keys();
    println!("\n| regions of {} graphs | |\n|---|---|", seeds.len());
    counts.iter().for_each(|(remark, count)| println!("| {remark} | {count} |"));
    let parts = ["certificates", "learned multipliers", "memo hits", "real sizes", "split buckets", "wishes"];
    for reached in parts.map(|part| format!("empty, and HiGHS agrees: with {part}")) {
        assert!(counts.contains_key(&reached), "no region is {reached}");
    }
}

/// Panics at a wrong verdict. Returns the remarks on the graph's regions.
fn judge(seed: u64, most_nodes: i32) -> Vec<String> {
    let sample = graphs::sample(seed);
    let mut remarks = Vec::new();
    for (region, has_layering, tally) in agreed_regions(seed) {
        // A layering that has been measured needs no second opinion.
        let outcome = if has_layering {
            "with a layering, found again"
        } else {
            let opinion = oracle::has_layering(&sample.instance, region, most_nodes);
            assert_ne!(opinion, Some(true), "seed {seed}: HiGHS finds a layering in {region:?}");
            if opinion.is_some() { "empty, and HiGHS agrees" } else { "empty, and HiGHS cannot tell" }
        };
        let parts = [
            (tally.certificates > 0, "certificates"),
            (tally.learned_multipliers > 0, "learned multipliers"),
            (tally.memo_hits > 0, "memo hits"),
            (tally.split_buckets > 0, "split buckets"),
            (sample.has_real_sizes, "real sizes"),
            (sample.has_wishes, "wishes"),
        ];
        remarks.push(outcome.to_owned());
        remarks.extend(parts.iter().filter(|part| part.0).map(|(_, part)| format!("{outcome}: with {part}")));
    }
    remarks
}

/// The graph's `borders`, each with what the methods spent on it. Panics if one of them disagrees.
fn agreed_regions(seed: u64) -> Vec<(Region, bool, Tally)> {
    let sample = graphs::sample(seed);
    let instance = &sample.instance.merged();
    let agreed = |(region, has_layering): (Region, bool)| {
        let by_messages = messages::Tree::new(instance, region).search(instance, STEPS, &|| false);
        let within = |cells: usize| tables::search(instance, region, STEPS, cells, &|| false);
        // The smallest tables that will do have the most split buckets.
        let by_tables = (8..18).find_map(|bits| within(1 << bits)).into_iter().chain(within(MOST_CELLS as usize));
        let mut tally = Tally::default();
        for (verdict, spent) in by_tables.chain([by_messages]).filter(|(verdict, _)| *verdict != Verdict::Unknown) {
            let is_found = matches!(&verdict, Verdict::Found(layering) if region.holds(&sample.instance, layering));
            assert!(
                is_found == has_layering && is_found != (verdict == Verdict::Empty),
                "seed {seed}: {verdict:?} in {region:?}"
            );
            tally = tally + spent;
        }
        (region, has_layering, tally)
    };
    let frame = Frame { width: UNLIMITED, height: UNLIMITED, layers: sample.layers };
    borders(instance, Region { frame, reversed: UNLIMITED, length: UNLIMITED }).into_iter().map(agreed).collect()
}

/// The regions just inside and just outside each optimum, and whether they hold a layering. They are found as
/// the prover would: in short spells of work, each going on from the attempts before it.
fn borders(instance: &Instance, mut region: Region) -> Vec<(Region, bool)> {
    let limits: [fn(Region, &Metrics, i64) -> Region; 3] = [
        |region, best, less| Region { frame: Frame { width: best.width - less, ..region.frame }, ..region },
        |region, best, less| Region { reversed: best.reversed - less, ..region },
        |region, best, less| Region { length: best.length - less, ..region },
    ];
    let mut attempts = Vec::new();
    let mut explore = |region| {
        for steps in std::iter::successors(Some(2_000), |steps| Some(4 * steps)).take_while(|&steps| steps < STEPS) {
            let mut attempt = Attempt::new(instance, region, &attempts);
            let verdict = attempt.explore(instance, steps, &|| false).0;
            attempts.push(attempt);
            match verdict {
                Verdict::Found(layering) => return Some(Some(instance.measure(&layering))),
                Verdict::Empty => return Some(None),
                Verdict::Unknown => {}
            }
        }
        None
    };
    let mut best = match explore(region) {
        Some(Some(best)) => best,
        first => return Vec::from_iter(first.map(|_| (region, false))),
    };
    let mut borders = Vec::new();
    for limit in limits {
        loop {
            match explore(limit(region, &best, 1)) {
                Some(Some(better)) => best = better,
                Some(None) => break borders.push((limit(region, &best, 1), false)),
                None => break,
            }
        }
        region = limit(region, &best, 0);
        borders.push((region, true));
    }
    borders
}
