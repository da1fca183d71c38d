//! Runs the strategies: patterns in every look that the levers start from, and annealing in the most promising.

use super::arrangement::Arrangement;
use super::candidate::{Candidate, best};
use super::cost::FEW_CROSSINGS;
use super::fitting::Fitting;
use super::levers::Levers;
use super::measures::Measures;
use super::strategies::{self, PATTERNS, SCANS, SNAKES, Strategies, THOROUGH};
use super::subject::Subject;
use super::tune::Tuner;
use crate::layering::Layering;
use crate::parallel;

/// Finds any layering within limits so tight that no strategy does.
pub type LastResort<'a> = &'a dyn Fn() -> Option<Layering>;

pub struct Search<'a> {
    subject: &'a Subject<'a>,
    levers: &'a Levers<'a>,
    /// Each look that is searched, with what has been found in it.
    looks: Vec<(Fitting<'a>, Vec<Candidate>)>,
}

/// The share of the full work that the patterns get, and the scans.
const QUICK_EFFORT: f64 = 0.37;
/// The handicap of a pattern in the direction that is not searched.
const OTHER_DIRECTION: f64 = 0.2;

impl<'a> Search<'a> {
    pub fn new(subject: &'a Subject<'a>, levers: &'a Levers<'a>) -> Self {
        let looks = levers.starts(subject).into_iter().map(|look| (Fitting::new(subject, levers, look), Vec::new()));
        Self { subject, levers, looks: looks.collect() }
    }

    pub fn snakes(mut self) -> Vec<Candidate> {
        let found = (0..self.looks.len()).flat_map(|index| self.propose(SNAKES, index, QUICK_EFFORT)).collect();
        self.tuned(found)
    }

    /// The patterns, and a scan in the direction that they favour. All further search keeps to that direction: their
    /// estimates change little with an edit, while dot's luck would turn the picture back and forth.
    pub fn quick(&mut self) -> Vec<Candidate> {
        let count = self.looks.len();
        let patterns =
            (0..count).flat_map(|index| self.propose(PATTERNS, index, QUICK_EFFORT / count as f64)).collect();
        let mut found = self.tuned(patterns);
        if let Some(axis) = found.iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).map(|best| best.look.axis) {
            found.iter_mut().filter(|one| one.look.axis != axis).for_each(|one| one.handicap = OTHER_DIRECTION);
            self.looks.retain(|(fitting, _)| fitting.look.axis == axis);
        }
        self.sort_looks();
        let scanned = self.propose(SCANS, 0, QUICK_EFFORT);
        [found, self.tuned(scanned)].concat()
    }

    /// `effort` is a share of the full work.
    pub fn thorough(&mut self, effort: f64) -> Vec<Candidate> {
        self.sort_looks();
        let found = self.propose(THOROUGH, 0, effort);
        self.tuned(found)
    }

    /// Any candidates within the limits, if no strategy has found one.
    pub fn within_limits(&self, last_resort: LastResort) -> Vec<Candidate> {
        let (cap, fitting) = (self.subject.max_reversed, &self.looks[0].0);
        if self.looks.iter().flat_map(|(_, found)| found).any(|candidate| candidate.reversed <= cap) {
            return Vec::new();
        }
        let mut found = strategies::within_cap(fitting, &[], 1.0, cap);
        if found.is_empty() {
            found.extend(last_resort().and_then(|layering| fitting.assess(Arrangement::new(layering), true)));
        }
        self.tuned(found)
    }

    fn propose(&mut self, strategies: Strategies, look: usize, effort: f64) -> Vec<Candidate> {
        let (fitting, found) = &mut self.looks[look];
        let known = found.len();
        strategies::propose(strategies, fitting, effort, found);
        let size = best(found.iter().cloned(), 1).pop().map(|best| best.measures.size);
        let value = size.map(|size| self.subject.inverse_scale(size, fitting.look.axis));
        self.subject.settings.tell(value, Some(self.subject.bound()));
        found[known..].to_vec()
    }

    /// The one with the best candidate first.
    fn sort_looks(&mut self) {
        let least = |found: &[Candidate]| found.iter().map(|one| one.cost).fold(f64::INFINITY, f64::min);
        self.looks.sort_by(|a, b| least(&a.1).total_cmp(&least(&b.1)));
    }

    /// Those within the cap, each arrangement once for each direction.
    fn tuned(&self, mut found: Vec<Candidate>) -> Vec<Candidate> {
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut distinct: Vec<Candidate> = Vec::new();
        for new in found.into_iter().filter(|new| new.reversed <= self.subject.max_reversed) {
            let is_known =
                distinct.iter().any(|old| old.look.axis == new.look.axis && old.arrangement == new.arrangement);
            distinct.extend((!is_known).then_some(new));
        }
        let tune = |_, candidate: &Candidate| {
            let measures = Measures { crossings: expected_crossings(self.subject, candidate), ..candidate.measures };
            Tuner::new(self.subject, self.levers, &Candidate { measures, ..candidate.clone() }).tuned()
        };
        parallel::map(self.subject.settings.threads, &distinct, tune)
    }
}

/// dot finds an order of its own, so a sketch tells little. It crosses upward edges most, and tangled columns.
fn expected_crossings(subject: &Subject, Candidate { measures, arrangement, .. }: &Candidate) -> f64 {
    let own = subject.input.crossings + FEW_CROSSINGS;
    let sketched = ((measures.crossings + FEW_CROSSINGS) / own).ln();
    let upward = (measures.upward - subject.input.upward).max(0.0);
    let growth = 0.3 * sketched
        + 2.0 * upward
        + 0.1 * f64::from(measures.is_annealed)
        + 0.3 * f64::from(arrangement.columns.is_tangled);
    (own * growth.exp() - FEW_CROSSINGS).max(0.0) + measures.parted
}
