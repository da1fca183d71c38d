//! A fresh fit by way of the graph's core, which is the graph without its trimmings.
//!
//! The core is fitted, and the trimmings are added to that picture as `--like` would. So the versions of a graph that
//! share a core share a picture too, with no memory of each other.

use super::choose::polished;
use super::earlier::Earlier;
use super::examine::Examiner;
use super::fresh::{Fresh, HOPE_ERROR};
use super::levers::Levers;
use super::like::{Keeper, variants};
use super::subject::Subject;
use super::trial::Trial;
use super::trimmings::Trimmings;
use super::{trace, with_lengths};
use crate::dot;
use crate::memory::{Source, Written};
use crate::translate::Translation;

/// The whole graph in the picture of its core.
pub struct Trimmed {
    pub trial: Trial,
    pub cost: f64,
    /// A fit of the whole graph may be clearly better: the trimmings have cost that much, or a pattern promises it.
    pub is_strained: bool,
}

/// By so much, in units of cost, a fit of the whole graph has to be better.
pub const CLEARLY_BETTER: f64 = 0.2;
/// What adding the trimmings may take, after the core has had a budget of its own.
const SHARE_OF_BUDGET: f64 = 0.4;

/// `None` unless the graph has trimmings, its core gets a new picture, and that is a gain for the whole graph too.
pub fn fit(subject: &Subject, levers: &Levers, fresh: &Fresh) -> Option<Trimmed> {
    let Subject { graph, reference, renderer, settings, .. } = subject;
    // No aid holds the order of clusters well enough.
    let suits = subject.stays_near_dot() && subject.input_competes && !subject.wiring.has_clusters();
    let plain = reference.drawing.filter(|_| suits)?;
    let Trimmings { edges, leaves } = Some(Trimmings::new(graph, reference)).filter(|found| !found.edges.is_empty())?;
    // Where a flow is best cut depends on every node and edge.
    if fresh.best_pattern().is_some_and(|best| best.measures.is_folded) {
        return None;
    }
    let text = dot::pruned(graph, &edges, &leaves)?;
    let file = dot::parse(&text).ok()?;
    let core = dot::resolve(&text, &file).ok()?.pop()?;
    let renderer = renderer.for_part(&core);
    if settings.threads > 1 {
        renderer.warm_up();
    }
    let translation = with_lengths(Translation::new(&core, || renderer.plain()).ok()?, settings);
    let core = Subject::new(&core, &translation, &renderer, settings);
    let designed = Fresh::new(&core, &Levers::new(&core), &|| None).named("core").choose_as_a_whole().ok()?;

    let source = Source::Dot(Written::all(&designed.text).ok()?.pop()?);
    let earlier = Earlier::new(subject, &source, Some(designed.drawing.as_deref()?));
    let examiner = Examiner { subject, levers, plain, dot: &renderer };
    let mut keeper = Keeper::new(examiner, &earlier).within(SHARE_OF_BUDGET);
    let kept = keeper.consider(|| variants(subject, levers, &earlier, fresh.patterns()));
    trace::record("trimmed", &keeper.trials);
    // Even if the trimmings have moved many nodes, they mostly do so alike in all versions of the graph.
    let mut trial = polished(examiner, kept?.trial?);
    trial.candidate.strategy = designed.candidate.strategy;
    let cost = trial.success()?.cost;
    let promised = designed.judged?.cost.min(fresh.hope() + HOPE_ERROR);
    Some(Trimmed { trial, cost, is_strained: cost - promised > CLEARLY_BETTER })
}
