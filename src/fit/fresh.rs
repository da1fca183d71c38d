//! A fit that knows no earlier picture: a quick search, dot's drawings of its best, and a thorough one if that may pay.

use super::candidate::Candidate;
use super::choose::{Chooser, polished};
use super::core::{self, Trimmed};
use super::cost::crossing_cost;
use super::examine::Examiner;
use super::levers::Levers;
use super::measures::Measures;
use super::search::{LastResort, Search};
use super::stay::Stay;
use super::subject::Subject;
use super::trial::Trial;
use super::{plan, trace, verdict};
use crate::options::{Fold, Rankdir};
use crate::settings::Settings;
use std::cell::OnceCell;

/// The new picture, or why the input stays.
pub type Choice = Result<Trial, Stay>;

pub struct Fresh<'a> {
    subject: &'a Subject<'a>,
    levers: &'a Levers<'a>,
    last_resort: LastResort<'a>,
    /// For the trace.
    name: &'static str,
    /// The search after its quick part, and what that found.
    quick: OnceCell<(Search<'a>, Vec<Candidate>)>,
}

/// By about so much a drawing differs from the hope, either way.
pub const HOPE_ERROR: f64 = 0.1;
/// The thorough strategies leave about this share of the crossings in dot's own drawing.
const UNTANGLED: f64 = 0.8;
/// So much to gain is worth their full work. The share grows with the square of the gain.
const WORTH_FULL_WORK: f64 = 0.23;

impl<'a> Fresh<'a> {
    pub fn new(subject: &'a Subject<'a>, levers: &'a Levers<'a>, last_resort: LastResort<'a>) -> Self {
        Self { subject, levers, last_resort, name: "fresh", quick: OnceCell::new() }
    }

    pub fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub fn choose(self) -> Choice {
        let Self { subject, levers, .. } = self;
        let polished = |winner: Trial| match subject.reference.drawing {
            Some(plain) => polished(Examiner { subject, levers, plain, dot: subject.renderer }, winner),
            None => winner,
        };
        let trimmed = Stay::at_once(subject).is_none().then(|| core::fit(subject, levers, &self));
        match trimmed.flatten() {
            None => self.choose_as_a_whole().map(polished),
            Some(Trimmed { trial, is_strained: false, .. }) => Ok(trial),
            Some(Trimmed { trial, cost, .. }) => {
                let is_better = |whole: &Trial| whole.judged.is_some_and(|own| cost - own.cost > core::CLEARLY_BETTER);
                Ok(self.choose_as_a_whole().ok().filter(is_better).map_or(trial, polished))
            }
        }
    }

    /// With no regard for the graph's core, and not yet polished.
    pub fn choose_as_a_whole(self) -> Choice {
        let Self { subject, last_resort, .. } = self;
        if let Some(stay) = Stay::at_once(subject) {
            return Err(stay);
        }
        let Settings { wrap, restyle, rankdir, .. } = subject.settings;
        match self.search() {
            // The bold looks promise most and so take the budget, but they also break the rules most often.
            Err(Stay::Misleading(_)) if *wrap || *restyle || *rankdir == Rankdir::Auto => {
                Fresh::new(subject, &Levers::mild(subject), last_resort).search()
            }
            choice => choice,
        }
    }

    /// What the quick search finds.
    pub fn patterns(&self) -> &[Candidate] {
        let search = || {
            let mut search = Search::new(self.subject, self.levers);
            let found = if Stay::at_once(self.subject).is_none() { search.quick() } else { Vec::new() };
            (search, found)
        };
        &self.quick.get_or_init(search).1
    }

    pub fn best_pattern(&self) -> Option<&Candidate> {
        self.patterns().iter().min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// The cost that the thorough strategies can be hoped to reach.
    pub fn hope(&self) -> f64 {
        let untangled = crossing_cost(UNTANGLED * self.subject.reference.crossings);
        let costs = self.patterns().iter().map(|one| one.cost - crossing_cost(one.measures.crossings) + untangled);
        costs.fold(self.subject.cost_to_beat(), f64::min) + 0.035
    }

    fn search(self) -> Choice {
        let Self { subject, levers, last_resort, .. } = self;
        if let Some(snake) = (subject.settings.fold == Fold::Snake).then(|| best_snake(subject, levers)).flatten() {
            return Ok(snake);
        }
        let hope = self.hope();
        let (mut search, quick) = self.quick.into_inner().ok_or(Stay::NoCandidate)?;
        let Some(plain) = subject.reference.drawing else {
            let found = [quick, search.thorough(1.0), search.within_limits(last_resort)].concat();
            return by_estimate(subject, levers, found);
        };
        // Whatever may beat the hope is drawn first, and may spare the thorough strategies.
        let mut chooser = Chooser::new(Examiner { subject, levers, plain, dot: subject.renderer });
        chooser.consider(quick, hope - HOPE_ERROR);
        let gain = if subject.settings.effort > 1.0 || hope.is_infinite() {
            WORTH_FULL_WORK
        } else {
            chooser.cost_to_beat() - hope
        };
        let thorough = (gain > 0.0).then(|| search.thorough(0.5 * (gain / WORTH_FULL_WORK).powi(2).clamp(0.2, 1.0)));
        chooser.consider([thorough.unwrap_or_default(), search.within_limits(last_resort)].concat(), f64::INFINITY);
        trace::record(self.name, &chooser.trials);
        chooser.winner().cloned().ok_or_else(|| Stay::after(subject, &chooser.trials))
    }
}

fn best_snake(subject: &Subject, levers: &Levers) -> Option<Trial> {
    let snakes = Search::new(subject, levers).snakes();
    let Some(plain) = subject.reference.drawing else { return by_estimate(subject, levers, snakes).ok() };
    let mut chooser = Chooser::new(Examiner { subject, levers, plain, dot: subject.renderer });
    chooser.consider(snakes, f64::INFINITY);
    trace::record("fresh", &chooser.trials);
    chooser.winner().cloned()
}

/// Without dot, the estimates have to do, and they know nothing of the input's crossings.
pub fn by_estimate(subject: &Subject, levers: &Levers, found: Vec<Candidate>) -> Choice {
    let judged = found.into_iter().map(|candidate| {
        let measures = Measures { crossings: 0.0, ..candidate.measures };
        let judged = verdict::judge(subject, candidate.look.axis, measures, measures.turned == 0.0);
        Trial { candidate, text: Vec::new(), judged: Some(judged), flaw: None, drawing: None }
    });
    let trials: Vec<_> = judged.collect();
    let successes = trials.iter().filter(|trial| trial.success().is_some());
    let best = successes.min_by(|a, b| a.candidate.cost.total_cmp(&b.candidate.cost));
    let best = best.ok_or_else(|| Stay::after(subject, &trials))?;
    let text = plan::text(subject, levers, &best.candidate);
    Ok(Trial { text: text.ok_or_else(|| Stay::Unsafe("its text would be too large".into()))?, ..best.clone() })
}
