//! What is known about a task so far: the incumbent, and the bounds that no layering can beat.

use super::bounds::Bounds;
use super::branch::Attempt;
use super::region::Region;
use crate::layering::{Layering, Metrics, Task, UNLIMITED};

pub struct SolverState<'a> {
    pub task: &'a Task,
    pub bounds: Bounds,
    /// The best layering so far.
    incumbent: Option<(Layering, Metrics)>,
    /// Regions that are proven to hold no layering.
    empty: Vec<Region>,
    /// Regions that are known to hold one.
    pub(super) witnesses: Vec<Region>,
    /// Paused work on regions that are still open.
    pub(super) attempts: Vec<Attempt>,
    bound: f64,
    proven: bool,
    /// HiGHS finished a run whose values lay too close together for it.
    pub is_beyond_resolution: bool,
    /// Told the best value and the bound whenever either changes.
    observer: &'a (dyn Fn(Option<f64>, f64) + Sync),
}

impl<'a> SolverState<'a> {
    pub fn new(task: &'a Task, bounds: Bounds, observer: &'a (dyn Fn(Option<f64>, f64) + Sync)) -> Self {
        let bound = task.objective.size_cost(bounds.size) + task.objective.arc_cost(bounds.reversed, bounds.length);
        Self {
            task,
            bounds,
            incumbent: None,
            empty: Vec::new(),
            witnesses: Vec::new(),
            attempts: Vec::new(),
            bound,
            proven: false,
            is_beyond_resolution: false,
            observer,
        }
    }

    pub fn incumbent(&self) -> Option<&(Layering, Metrics)> {
        self.incumbent.as_ref()
    }

    /// Keeps the layering if it is feasible and the best so far, and says whether it did.
    pub fn offer(&mut self, mut layering: Layering) -> bool {
        self.task.instance.compact(&mut layering);
        let improves =
            |new: &Metrics| self.incumbent.as_ref().is_none_or(|(_, old)| self.task.objective.is_better(new, old));
        let Some(metrics) = self.task.check(&layering).filter(improves) else { return false };
        self.incumbent = Some((layering, metrics));
        self.tell(None, f64::NEG_INFINITY);
        true
    }

    /// Whether the incumbent is optimal or, if there is none, whether none exists.
    pub fn is_proven(&self) -> bool {
        self.proven
    }

    pub fn mark_proven(&mut self) {
        self.proven = true;
        self.tell(None, f64::NEG_INFINITY);
    }

    /// Proves the incumbent if it meets the counting bounds.
    pub fn check_bounds(&mut self) {
        let Bounds { size, reversed, length, .. } = self.bounds;
        self.proven |= match &self.incumbent {
            Some((_, best)) => !self.task.objective.would_beat(size, reversed, length, best),
            None => !self.bounds.may_fit(self.task.whole_frame()) || reversed > self.task.max_reversed,
        };
    }

    /// No layering has a lower objective value.
    pub fn bound(&self) -> f64 {
        match self.value() {
            Some(value) if self.proven => value,
            value => self.bound.min(value.unwrap_or(f64::INFINITY)),
        }
    }

    /// No layering is smaller.
    pub fn least_size(&self) -> f64 {
        let size = self.incumbent.as_ref().map(|(_, best)| self.task.objective.size(best));
        let below =
            |size| Region { frame: self.task.frame_below(size), reversed: self.task.max_reversed, length: UNLIMITED };
        size.filter(|&size| self.is_empty(&below(size))).unwrap_or(self.bounds.size)
    }

    pub fn value(&self) -> Option<f64> {
        self.incumbent.as_ref().map(|(_, metrics)| self.task.objective.value(metrics))
    }

    pub(super) fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
        self.tell(None, bound);
    }

    /// Passes on what a solver has reached while it still runs.
    pub(super) fn tell(&self, value: Option<f64>, bound: f64) {
        (self.observer)(self.value().into_iter().chain(value).reduce(f64::min), self.bound().max(bound));
    }

    pub(super) fn refute(&mut self, region: Region) {
        self.empty.push(region);
    }

    pub(super) fn is_empty(&self, region: &Region) -> bool {
        !self.bounds.may_fit(region.frame)
            || region.reversed < self.bounds.reversed
            || region.length < self.bounds.length
            || self.empty.iter().any(|empty| empty.contains(region))
    }
}
