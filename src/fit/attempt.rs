//! One try at a better picture, in one direction: quick strategies, thorough ones as far as they may pay, and dot.

use super::arrangement::{Arrangement, Candidate};
use super::choose::Chooser;
use super::fitting::Fitting;
use super::measures::Measures;
use super::outcome::{self, Choice, Stay, Winner};
use super::plan::plan;
use super::prospects::Prospects;
use super::shortlist::{is_drawn_alone, shortlist};
use super::strategies::{self, QUICK, THOROUGH};
use super::verdict::Baseline;
use crate::dot::rewrite;
use crate::graphviz::Renderer;
use crate::layering::Layering;

/// Finds any layering within limits so tight that no strategy does.
pub type LastResort<'a> = &'a dyn Fn() -> Option<Layering>;

pub struct Attempt<'a> {
    pub renderer: &'a Renderer<'a>,
    pub baseline: &'a Baseline,
    /// On the inverse scale, from the area of the nodes.
    pub bound: f64,
}

/// The shares of the full work: for the quick strategies, and for a second search after a disappointment.
const QUICK_EFFORT: f64 = 0.7;
const SECOND_EFFORT: f64 = 0.7;
/// The share of the budget for drawing without a thorough search, and what a full one adds. The more there is to
/// gain, the more dot's luck with a layering varies.
const LEAST_DRAWING: f64 = 0.55;
const MORE_DRAWING: f64 = 0.6;

impl Attempt<'_> {
    pub fn choose(&self, fitting: &Fitting, last_resort: LastResort) -> Choice {
        let Self { renderer, baseline, .. } = *self;
        if baseline.competes && outcome::is_placed_by_packmode(&fitting.subject) {
            return Err(Stay::Packmode);
        }
        let cap = fitting.settings.limits.reversal_limit(&fitting.subject.translation.instance);
        let mut candidates = Vec::new();
        strategies::propose(&QUICK, fitting, QUICK_EFFORT, &mut candidates, |found| self.tell(fitting, found));
        let Some(plain) = fitting.subject.reference.drawing else {
            self.search(fitting, 1.0, &mut candidates, cap, last_resort);
            return self.by_estimate(fitting, &candidates, cap);
        };
        let prospects = Prospects::new(fitting, cap, baseline.competes);
        let effort = prospects.effort(&candidates);
        if effort > 0.0 {
            self.search(fitting, effort, &mut candidates, cap, last_resort);
        }
        let mut chooser = Chooser::new(fitting, renderer, plain, baseline);
        let share = LEAST_DRAWING + MORE_DRAWING * effort;
        chooser.consider(shortlist(fitting, &candidates, cap, prospects.bar(), share));
        // A graph with clusters has had all of the work already.
        if !is_drawn_alone(fitting) && prospects.are_disappointed(&candidates, chooser.reached()) {
            if effort < SECOND_EFFORT / 2.0 {
                self.search(fitting, SECOND_EFFORT, &mut candidates, cap, last_resort);
            }
            candidates.retain(|candidate| !chooser.has_tried(candidate));
            chooser.consider(shortlist(fitting, &candidates, cap, prospects.bar(), 1.0));
        }
        match chooser.choose() {
            Some((entry, judged)) => Winner::new(fitting, &chooser.shortlist[entry.0], chooser.text(entry), judged),
            None => Err(Stay::after(&chooser)),
        }
    }

    /// Adds the thorough strategies' candidates, and any at all if none is within the cap.
    fn search(
        &self,
        fitting: &Fitting,
        effort: f64,
        candidates: &mut Vec<Candidate>,
        cap: i64,
        last_resort: LastResort,
    ) {
        strategies::propose(&THOROUGH, fitting, effort, candidates, |found| self.tell(fitting, found));
        let is_empty = |candidates: &[Candidate]| candidates.iter().all(|candidate| candidate.reversed > cap);
        if is_empty(candidates) && !self.baseline.competes {
            *candidates = strategies::within_cap(fitting, &[], 1.0, cap);
        }
        if is_empty(candidates) {
            candidates.extend(last_resort().and_then(|layering| fitting.assess(Arrangement::new(layering), true)));
        }
    }

    fn tell(&self, fitting: &Fitting, found: &[Candidate]) {
        let best = found.iter().min_by(|a, b| a.cost.total_cmp(&b.cost));
        let value = best.map(|best| outcome::inverse_scale(fitting, best.measures.size));
        fitting.settings.tell(value, Some(self.bound));
    }

    /// Without dot, the estimates have to do.
    fn by_estimate(&self, fitting: &Fitting, candidates: &[Candidate], cap: i64) -> Choice {
        let judged = candidates.iter().filter(|candidate| candidate.reversed <= cap).map(|candidate| {
            let measures = Measures { crossings: 0.0, ..candidate.measures };
            let is_clean =
                measures.turned + measures.irregular == 0.0 && candidate.arrangement.layering != fitting.origin;
            (candidate, self.baseline.judge(fitting, measures, is_clean))
        });
        let (winners, losers): (Vec<_>, Vec<_>) = judged.partition(|(_, judged)| self.baseline.accepts(judged));
        match winners.into_iter().min_by(|a, b| a.0.cost.total_cmp(&b.0.cost)) {
            Some((best, judged)) => {
                Winner::new(fitting, best, rewrite(fitting.subject.graph, &plan(fitting, best)), judged)
            }
            None => Err(Stay::outdone(losers.into_iter().map(|(_, judged)| judged)).unwrap_or(Stay::NoCandidate)),
        }
    }
}
