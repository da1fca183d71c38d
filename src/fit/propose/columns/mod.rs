//! A long flow cut into even columns that are read like a newspaper's.
//!
//! As in ELK Layered's wrapping, there is a set of cuts for each limit on a column's height. ELK cuts between layers;
//! here the cuts lie between the pieces along a trunk, so that a branch stays with its fork.

mod arrange;
mod cuts;
mod place;
mod recall;
mod shift;
mod snake;
mod structure;

pub use recall::recall;

use super::rounds::Rounds;
use crate::fit::candidate::{Candidate, best, front};
use crate::fit::estimate::Estimator;
use crate::fit::propose::anneal::Annealer;
use crate::layering::{Layer, UNLIMITED, layer_count};
use crate::parallel;
use arrange::{Folding, arrange};
use cuts::Sequence;
use place::Folded;
use structure::Flow;

/// The limits to try, times the vertices.
const BUDGET: usize = 4_000;
const DRAWN: usize = 4;
const REFINING_SHARE: f64 = 0.1;

pub fn propose(estimator: &Estimator, _: &[Candidate], effort: f64) -> Vec<Candidate> {
    let (input, limits) = (estimator.input, limits(estimator));
    let flows = if limits.is_empty() { Vec::new() } else { structure::flows(input, true) };
    let aligned = ranked(estimator, &flows, &limits, |limit| in_lines(&flows, limit, 0));
    // Beside the best, one for each smaller number of upward edges, which a cap may need.
    let mut found: Vec<_> = aligned.iter().take(DRAWN).cloned().chain(front(&aligned)).collect();
    if let Some(first) = found.first() {
        let space = input.foldable.keeping(&first.arrangement.layering, &input.base_layers);
        let annealer = Annealer::new(estimator, &space, UNLIMITED);
        found.extend(Rounds { annealer: &annealer, share: effort * REFINING_SHARE, stream: 4 }.refine(first));
    }
    let (flows, indent) = match input.wishes.has_cuts() {
        // Only dot can tell whether a wished cut keeps the rules, and one that does not is not to cost the fold.
        true => (structure::flows(input, false), 0),
        // The start stays alone at the top, or a fan there has the whole width.
        false => (flows, 1),
    };
    found.extend(
        ranked(estimator, &flows, &limits, |limit| in_lines(&flows, limit, indent)).into_iter().take(DRAWN - 1),
    );
    found
}

/// Nothing unless all that has to be folded suits a snake.
pub fn snakes(estimator: &Estimator, _: &[Candidate], _: f64) -> Vec<Candidate> {
    let (input, flows) = (estimator.input, structure::flows(estimator.input, true));
    let records = input.graph.nodes().filter(|&node| input.graph.is_record(node));
    let records: std::collections::HashSet<_> = records.map(|node| input.translation.vertex_of[node]).collect();
    let wind = |flow: &Flow, limit: Layer| {
        // dot may lose a flat edge at a record.
        let lies_flat = flow.vertices.iter().all(|vertex| !records.contains(vertex));
        let columns =
            snake::suits(flow).then(|| Sequence::new(flow, limit).columns(limit, Layer::from(!lies_flat)))??;
        Some(snake::wound(flow, columns, lies_flat))
    };
    let fold = |limit: Layer| {
        let folded =
            flows.iter().map(|flow| if flow.is_cut_at(limit) { wind(flow, limit) } else { Some(Folded::whole(flow)) });
        Vec::from_iter(folded.collect::<Option<_>>().map(|flows| Folding { flows, indent: 0, is_snake: true }))
    };
    ranked(estimator, &flows, &limits(estimator), fold).into_iter().take(DRAWN).collect()
}

/// The folds for all limits, the best first.
fn ranked(
    estimator: &Estimator,
    flows: &[Flow],
    limits: &[Layer],
    folds: impl Fn(Layer) -> Vec<Folding> + Sync,
) -> Vec<Candidate> {
    let mut distinct: Vec<Folding> = Vec::new();
    let threads = estimator.input.settings.threads;
    for fold in parallel::map(threads, limits, |_, &limit| folds(limit)).into_iter().flatten() {
        let is_new = fold.flows.iter().any(|flow| flow.count() > 1) && !distinct.contains(&fold);
        distinct.extend(is_new.then_some(fold));
    }
    let narrow_cuts: Vec<_> = flows.iter().map(|flow| Sequence::new(flow, flow.height()).narrow_cut()).collect();
    let assessed = distinct
        .iter()
        .filter_map(|fold| estimator.assess(arrange(estimator.input, flows, &narrow_cuts, fold)?, false));
    best(assessed, usize::MAX)
}

/// With branches whole, with long ones cut like the trunk, with all cuts between layers, and with those shifted.
fn in_lines(flows: &[Flow], limit: Layer, indent: Layer) -> Vec<Folding> {
    let ways = |flow: &Flow| -> [Folded; 4] {
        let cut = |reach| flow.is_cut_at(limit).then(|| Sequence::new(flow, reach).columns(limit, indent)).flatten();
        let [whole, short, level] = [limit, limit / 3, 0].map(cut);
        let shifted = level.as_ref().filter(|_| indent == 0).and_then(|level| shift::shifted(flow, level, limit));
        let placed = |columns: Option<_>| columns.map(|columns| Folded::in_lines(flow, columns, indent));
        let level = placed(level).unwrap_or_else(|| Folded::whole(flow));
        let others = [placed(whole), placed(short), shifted.map(|columns| Folded::raised(flow, columns))];
        let [whole, short, shifted] = others.map(|other| other.unwrap_or_else(|| level.clone()));
        [whole, short, level, shifted]
    };
    let ways: Vec<_> = flows.iter().map(ways).collect();
    let fold =
        |way: usize| Folding { flows: ways.iter().map(|all| all[way].clone()).collect(), indent, is_snake: false };
    (0..4).map(fold).collect()
}

/// Heights of a column to try: first those of even columns, and first those that would fill the page.
fn limits(estimator: &Estimator) -> Vec<Layer> {
    let (base_layers, most) = (&estimator.input.base_layers, estimator.input.max_layers);
    let (size, tallest) = (estimator.size_of(base_layers), layer_count(base_layers));
    // With no limit, only the author's cuts are made.
    let unlimited = estimator.input.wishes.has_cuts().then_some(tallest);
    if estimator.page.filled(size).height < 1.0 && tallest <= most {
        return Vec::from_iter(unlimited);
    }
    let columns = (estimator.page.shape_for(size.width * size.height).width / size.width).max(1.0);
    let even = (2..=tallest).take(3 * columns as usize + 2).map(|columns| (tallest + columns - 1) / columns);
    let near =
        even.flat_map(|height| [0, 1, 2, height / 8, height / 4, height / 3, height / 2].map(|more| height + more));
    let mut limits: Vec<_> = near.map(|limit| limit.min(most)).filter(|limit| (2..tallest).contains(limit)).collect();
    let distance = |limit: Layer| (f64::from(limit) * columns / f64::from(tallest)).ln().abs();
    limits.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)).then(a.cmp(&b)));
    limits.dedup();
    limits.truncate((BUDGET / base_layers.len()).max(if base_layers.len() > BUDGET { 2 } else { 8 }));
    limits.extend(unlimited);
    limits
}
