//! Makes sure that the next run finds the very same picture again.
//!
//! A picture does not show all that made it, such as the room that dot was given. Where that matters, the next run
//! would draw it a little differently. That run is made now.

use super::keep::{Keeper, Kept};
use super::movement::Movement;
use super::variants::variants;
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::examine::Examiner;
use crate::fit::plan::text;
use crate::fit::trial::Trial;
use crate::memory::{Source, Written};

const MOST_RUNS: usize = 3;
/// A run draws at least so many variants before it gives up the search for the same picture.
const SURELY_DRAWN: usize = 4;

pub fn settled(examiner: Examiner, earlier: &Earlier, patterns: &[Candidate], kept: Kept) -> Kept {
    let Some(mut trial) = kept.trial.clone().filter(|_| !kept.movement.is_none) else { return kept };
    for _ in 0..MOST_RUNS {
        let Some(next) = next_run(examiner, earlier, patterns, &trial) else { break };
        trial = next;
    }
    let (cost, movement) = (trial.judged.map(|judged| judged.cost), Movement::new(earlier, trial.picture()));
    cost.zip(movement).map_or(kept, |(cost, movement)| Kept { trial: Some(trial), cost, movement })
}

/// `None` if it would change nothing. It gets the trial in the form that this run got the earlier picture.
fn next_run(examiner: Examiner, earlier: &Earlier, patterns: &[Candidate], trial: &Trial) -> Option<Trial> {
    let Examiner { subject, levers, .. } = examiner;
    let source = match earlier.is_written {
        true => Source::Dot(Written::all(&trial.text).ok()?.pop()?),
        false => Source::Svg(trial.picture()?.clone()),
    };
    let own = Earlier::new(subject, &source, trial.drawing.as_deref());
    let variants = variants(subject, levers, &own, patterns);
    if variants.iter().take(SURELY_DRAWN).any(|variant| text(subject, levers, variant).as_ref() == Some(&trial.text)) {
        return None;
    }
    Keeper::new(examiner, &own).consider(|| variants).filter(|kept| !kept.movement.is_none)?.trial
}
