//! The strategy of `--like`: the previous picture, with room made for what is new.

mod layers;

use super::{blocks, columns};
use crate::fit::candidate::{Arrangement, Candidate, Reorder};
use crate::fit::input::Previous;
use crate::fit::style::{BLOCKS, FOLDED, Stylers, Tuner};
use crate::layering::Layering;
use index_vec::index_vec;
use layers::{Known, known, layerings};

/// The distance that is expected if all vertices change their layers.
const SHIFT: f64 = 0.3;

pub fn like(stylers: &Stylers, previous: &Previous) -> Vec<Candidate> {
    let recalled = stylers.recall(previous);
    let style = recalled.clone().unwrap_or_else(|| stylers.boldest().plain(previous.axis));
    let styler = stylers.of(&style);
    let (input, estimator) = (styler.input, styler.estimator(style.clone()));
    let (known, mut across) = (known(input, previous), index_vec![None; input.base_layers.len()]);
    previous.known().for_each(|(node, _)| across[input.translation.vertex_of[node]] = previous.across(node));

    let mut candidates = Vec::new();
    for layering in layerings(&estimator, previous, &known) {
        let folded = match previous.note.get(FOLDED) {
            Some(BLOCKS) => blocks::recall(input, &layering),
            None if recalled.is_some() => None,
            _ => columns::recall(input, &layering, |vertex| across[vertex]),
        };
        // The columns may not be found again, or not as they were.
        for arrangement in folded.into_iter().chain([Arrangement::new(layering)]) {
            let Some(mut new) = estimator.assess(arrangement, false) else { continue };
            let order = Reorder { input, previous, arrangement: &new.arrangement, style: &style }.recalled();
            new.arrangement.order = order;
            new.distance = Some(SHIFT * shifted(&known, &new.arrangement.layering));
            new.strategy = "earlier";
            // A picture without a note may be dot's own, or have any style.
            if recalled.is_none() {
                let tight = styler.starts().into_iter().find(|start| start.axis == style.axis).unwrap_or(style.clone());
                candidates.push(Tuner::new(styler, &Tuner::new(styler, &new).in_style(tight)).tuned());
            }
            candidates.push(new);
        }
    }
    candidates.retain(|candidate| candidate.reversed <= input.max_reversed);
    candidates
}

/// The share of the known vertices that do not go with the most of them.
fn shifted(known: &Known, layering: &Layering) -> f64 {
    let mut shifts: Vec<_> = known.iter().zip(layering).filter_map(|(was, is)| Some(is - (*was)?)).collect();
    shifts.sort_unstable();
    let most = shifts.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
    1.0 - most as f64 / shifts.len().max(1) as f64
}
