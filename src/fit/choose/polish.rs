//! The winner in other looks, as long as its nodes stay about where they are.
//!
//! More drawings would give the choice more ways to tip over at an edit. These leave it the same picture, but for
//! a main path that is straightened.

use super::share_of_budget;
use crate::fit::examine::Examiner;
use crate::fit::trace;
use crate::fit::trial::{Flaw, Trial};
use crate::graphviz::{Drawing, Point};

/// The same picture has at most this share of its nodes farther away than `NEAR`, a share of its width or height.
const STRAYS: f64 = 0.15;
const NEAR: f64 = 0.12;
/// Less is not worth another look.
const LEAST_GAIN: f64 = 0.003;
/// Line breaks change each row in its own way, so a look may cost this much less than expected.
const LUCK_OF_WRAPPING: f64 = 0.06;
/// Each look also comes in several widths of line, so there are more to draw.
const BUDGET_WITH_WRAPPING: f64 = 2.0;

pub fn polished(examiner: Examiner, rough: Trial) -> Trial {
    let Some(mut anchor) = rough.drawing.clone() else { return rough };
    let cost = |trial: &Trial| trial.judged.map_or(f64::INFINITY, |judged| judged.cost);
    let (luck, budget) =
        if examiner.subject.settings.wrap { (LUCK_OF_WRAPPING, BUDGET_WITH_WRAPPING) } else { (0.0, 1.0) };
    let mut queue = examiner.finishes(&rough);
    let (mut best, mut trials, mut spent) = (rough.clone(), vec![rough], 0.0);
    while spent < budget {
        queue.retain(|candidate| candidate.cost < cost(&best) + luck);
        queue.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        let batch = examiner.examine(&trials, |_| queue.pop());
        if batch.is_empty() {
            break;
        }
        for trial in batch {
            spent += share_of_budget(examiner.subject, &trial.candidate);
            // A path is straightened on purpose, however far that moves it.
            let straightens = trial.candidate.look.straight && !best.candidate.look.straight;
            let drawing = trial.drawing.clone().filter(|drawing| straightens || is_same_picture(&anchor, drawing));
            if let Some(drawing) = drawing.filter(|_| cost(&best) - cost(&trial) > LEAST_GAIN) {
                if trial.success().is_some() {
                    anchor = if straightens { drawing } else { anchor };
                    queue.extend(examiner.finishes(&trial));
                    best = trial.clone();
                } else if trial.flaw == Some(Flaw::Overflow) {
                    queue.extend(examiner.retries(&trial));
                }
            }
            trials.push(trial);
        }
    }
    trace::record("polished", &trials[1..]);
    best
}

fn is_same_picture(a: &Drawing, b: &Drawing) -> bool {
    let place = |(x, y): Point, of: &Drawing| (x / of.size.width, y / of.size.height);
    let places = a.nodes.iter().zip(&b.nodes).map(|(one, other)| (place(one.centre, a), place(other.centre, b)));
    let strays = places.filter(|(was, is)| (was.0 - is.0).abs().max((was.1 - is.1).abs()) > NEAR).count();
    strays as f64 <= STRAYS * a.nodes.len() as f64
}
