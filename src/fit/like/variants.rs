//! The candidates that may look like the earlier picture, the likeliest first.

use super::layers::{Known, agrees, known, layerings};
use super::order::Order;
use crate::fit::arrangement::Arrangement;
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::fitting::Fitting;
use crate::fit::levers::Levers;
use crate::fit::strategies;
use crate::fit::subject::Subject;
use crate::fit::tune::Tuner;
use crate::layering::Layering;
use index_vec::index_vec;

pub const STRATEGY: &str = "earlier";

/// Of the share of the vertices that change their layers.
const SHIFT_COST: f64 = 0.3;

/// `patterns` are fresh candidates. One with the earlier layers knows what else belongs to them.
pub fn variants(subject: &Subject, levers: &Levers, earlier: &Earlier, patterns: &[Candidate]) -> Vec<Candidate> {
    let (looks, known) = (levers.recall(subject, earlier), known(subject, earlier));
    let Some(look) = looks.first() else { return Vec::new() };
    let fitting = Fitting::new(subject, levers, look.clone());
    let mut across = index_vec![None; known.len()];
    earlier.known().for_each(|(node, _)| across[subject.translation.vertex_of[node]] = earlier.across(node));

    let alike = patterns.iter().map(|pattern| &pattern.arrangement).filter(|one| agrees(&known, &one.layering));
    let kept = layerings(&fitting, earlier, &known).into_iter().flat_map(|layering| {
        let folded = strategies::recall_columns(subject, &layering, |vertex| across[vertex]);
        folded.into_iter().chain([Arrangement::new(layering)])
    });
    let mut candidates: Vec<Candidate> = Vec::new();
    for arrangement in alike.cloned().chain(kept) {
        let Some(new) = fitting.assess(Order::new(subject, earlier, &arrangement).recalled(look), false) else {
            continue;
        };
        if new.reversed <= subject.max_reversed && !candidates.iter().any(|old| old.is_same(&new)) {
            candidates.push(Candidate { strategy: STRATEGY, ..new });
        }
    }
    let rank = |one: &Candidate| one.cost + SHIFT_COST * shifted(&known, &one.arrangement.layering);
    candidates.sort_by(|a, b| rank(a).total_cmp(&rank(b)));

    let mut ranked = Vec::new();
    for (number, candidate) in candidates.iter().enumerate() {
        let tuner = Tuner::new(subject, levers, candidate);
        let in_looks = looks.iter().enumerate().take(looks.len() / (number + 1) + 1);
        ranked.extend(in_looks.map(|(step, look)| ((number + 1) * (step + 1), tuner.in_look(look.clone()))));
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, candidate)| candidate).collect()
}

/// The share of the known vertices that do not go with the most of them.
fn shifted(known: &Known, layering: &Layering) -> f64 {
    let mut shifts: Vec<_> = known.iter().zip(layering).filter_map(|(was, is)| Some(is - (*was)?)).collect();
    shifts.sort_unstable();
    let most = shifts.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
    1.0 - most as f64 / shifts.len().max(1) as f64
}
