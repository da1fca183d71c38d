//! The end of the loop: the winner or why there is none, and what became of the previous picture.

use super::{Selector, Unchanged};
use crate::fit::candidate::{Candidate, Measures, Trial};
use crate::fit::score::Target;
use crate::fit::style::Stylers;
use crate::report::Likeness;

pub struct Choice {
    pub winner: Result<Trial, Unchanged>,
    pub like: Option<Likeness>,
}

const OUTDONE: &str = "a fresh fit is clearly better";
const UNSOUND: &str = "dot no longer draws the earlier picture soundly";

impl Selector<'_> {
    pub fn into_choice(self) -> Choice {
        let best = self.best();
        self.write_trace();
        let reason = || match Unchanged::at_once(self.model) {
            None if self.is_near(self.baseline_distance) => Unchanged::Familiar,
            reason => reason.unwrap_or_else(|| Unchanged::after(self.model.input, &self.trials)),
        };
        let like = self.target.map(|target| {
            let is_kept = best.map_or(self.is_near(self.baseline_distance), |best| {
                best.candidate.keeps_previous() || self.is_near(best.distance)
            });
            let could_be_kept = self.model.input.competes && self.is_near(self.baseline_distance)
                || self.trials.iter().any(|trial| trial.success().is_some() && self.is_near(trial.distance));
            let reason = (!is_kept).then_some(if could_be_kept { OUTDONE } else { UNSOUND });
            let picture = best.map_or(self.baseline.picture.as_ref(), Trial::picture);
            likeness(target, target.movement(picture).map(|movement| movement.moved), reason)
        });
        Choice { winner: best.cloned().ok_or_else(reason), like }
    }
}

/// Without dot the estimates have to do, and they know nothing of crossings. The layers of a previous picture are `kept`.
pub fn by_estimate(
    stylers: &Stylers,
    target: Option<Target>,
    kept: Vec<Candidate>,
    fresh: impl FnOnce() -> Vec<Candidate>,
) -> Choice {
    let model = stylers.boldest().model;
    let like = target.map(|target| likeness(target, None, kept.is_empty().then_some(UNSOUND)));
    let scored = |candidate: Candidate| {
        let measures = Measures { crossings: 0.0, ..candidate.measures };
        let score = model.scorer.score(candidate.style.axis, measures, measures.turned == 0.0);
        Trial { score: Some(score), ..Trial::undrawn(candidate, Vec::new()) }
    };
    let trials: Vec<_> = if kept.is_empty() { fresh() } else { kept }.into_iter().map(scored).collect();
    let rank = |Trial { candidate, .. }: &Trial| {
        (!candidate.measures.is_snake, candidate.cost + candidate.distance.unwrap_or(0.0))
    };
    let successes = trials.iter().filter(|trial| trial.success().is_some());
    let winner = match successes.min_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal)) {
        Some(best) => (stylers.of(&best.candidate.style).text(&best.candidate))
            .map(|text| Trial { text, ..best.clone() })
            .ok_or_else(|| Unchanged::Unsafe("its text would be too large".into())),
        None => Err(Unchanged::at_once(model).unwrap_or_else(|| Unchanged::after(model.input, &trials))),
    };
    Choice { winner, like }
}

fn likeness(target: Target, moved: Option<usize>, afresh: Option<&'static str>) -> Likeness {
    Likeness { matched: target.previous.known().count(), moved, afresh: target.obstacle.or(afresh) }
}
