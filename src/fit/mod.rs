//! Fitting a page: strategies propose arrangements, dot draws them, and merit picks among the drawings.
//!
//! `docs/architecture.md` has a map of this folder.

mod anneal;
mod arrangement;
mod choose;
mod direction;
mod estimate;
mod fitting;
mod form;
mod measures;
mod outcome;
mod plan;
mod reference;
mod rules;
mod shortlist;
mod space;
mod strategies;
mod subject;
#[cfg(test)]
mod tests;
mod verdict;

use crate::dot::{Graph, rewrite};
use crate::error::Result;
use crate::graphviz::{Axis, Renderer};
use crate::layering::{Layering, Ratio};
use crate::report::Outcome;
use crate::search::{Starts, Topology};
use crate::settings::Settings;
use crate::translate::{Geometry, Translation};
use arrangement::{Arrangement, Candidate, layer_count};
use choose::{Chooser, Log};
use estimate::Flow;
use fitting::Fitting;
use outcome::{Choice, Stay, Winner};
use reference::Reference;
use rules::Rules;
use shortlist::Shortlist;
use subject::Subject;
use verdict::Baseline;

/// Finds any layering within limits so tight that no strategy does.
type LastResort<'a> = &'a dyn Fn() -> Option<Layering>;

/// `ratio` is that of the page as dot's drawing lies on it.
pub fn run(
    graph: &Graph,
    translation: &Translation,
    renderer: &Renderer,
    ratio: Ratio,
    settings: &Settings,
    last_resort: LastResort,
) -> Result<Outcome> {
    let instance = &translation.instance;
    let geometry = Geometry::measure(graph, translation, renderer, settings.threads);
    let topology = &Topology::new(instance);
    let starts = || Starts::new(instance, topology, Starts::BUDGET);
    let reference = &Reference::new(graph, translation, topology, renderer.plain(), || starts().base);
    let (flow, rules) = (&Flow::new(translation, topology, reference), &Rules::new(graph, reference));
    let subject = Subject { graph, translation, topology, settings, reference, flow, rules, ratio };
    let fitting = Fitting::new(subject, &geometry, Axis::from_rankdir(&graph.attribute("rankdir").text()));
    let baseline = Baseline::new(&fitting, input_competes(&subject));
    let bound = (geometry.node_area / (ratio.width * ratio.height)).sqrt();
    let attempt = Attempt { renderer, baseline: &baseline, bound };

    let mut choice = attempt.choose(&fitting, &|| None);
    if let Some(axis) = direction::other(&fitting) {
        let turned = Fitting::new(subject, &geometry.turned(graph, translation), axis);
        choice = direction::better(choice, attempt.choose(&turned, &|| None));
    }
    let mut warning = None;
    if !baseline.competes && choice.is_err() {
        // A limit is no gain: it was asked for, and so it comes before the rules.
        let rules = &Rules::default();
        let unruled = Fitting::new(Subject { rules, ..subject }, &geometry, fitting.axis);
        choice = attempt.choose(&unruled, last_resort);
        warning = choice.as_ref().ok().and_then(|winner| outcome::rule_broken(&subject, renderer, winner));
    }
    if !baseline.competes && !matches!(choice, Ok(_) | Err(Stay::Unsafe(_))) {
        return Err(settings.limits.no_layering(instance, starts().fewest_layers() > fitting.max_layers, false));
    }
    Ok(outcome::describe(&fitting, &baseline, choice, bound, warning))
}

struct Attempt<'a> {
    renderer: &'a Renderer<'a>,
    baseline: &'a Baseline,
    /// On the inverse scale, from the area of the nodes.
    bound: f64,
}

impl Attempt<'_> {
    fn choose(&self, fitting: &Fitting, last_resort: LastResort) -> Choice {
        if self.baseline.competes && outcome::is_placed_by_packmode(&fitting.subject) {
            return Err(Stay::Packmode);
        }
        let cap = fitting.settings.limits.reversal_limit(&fitting.subject.translation.instance);
        let candidates = self.candidates(fitting, cap, last_resort);
        let Some(plain) = fitting.subject.reference.drawing else { return self.by_estimate(fitting, &candidates, cap) };
        let Shortlist { candidates: ref shortlist, reserves } = shortlist::shortlist(fitting, candidates, cap);
        let (renderer, baseline) = (self.renderer, self.baseline);
        let mut chooser = Chooser { fitting, renderer, plain, baseline, shortlist, log: Log::default() };
        match chooser.choose(reserves) {
            Some((entry, judged)) => Winner::new(fitting, &shortlist[entry.0], chooser.text(entry), judged),
            None => Err(Stay::after(&chooser)),
        }
    }

    fn candidates(&self, fitting: &Fitting, cap: i64, last_resort: LastResort) -> Vec<Candidate> {
        let tell = |found: &[Candidate]| {
            let best = found.iter().min_by(|a, b| a.cost.total_cmp(&b.cost));
            let value = best.map(|best| outcome::inverse_scale(fitting, best.measures.size));
            fitting.settings.tell(value, Some(self.bound));
        };
        let mut candidates = strategies::candidates(fitting, tell);
        let is_empty = |candidates: &[Candidate]| candidates.iter().all(|candidate| candidate.reversed > cap);
        if is_empty(&candidates) && !self.baseline.competes {
            candidates = strategies::within_cap(fitting, &[], cap);
        }
        if is_empty(&candidates) {
            candidates.extend(last_resort().and_then(|layering| fitting.assess(Arrangement::new(layering), true)));
        }
        candidates
    }

    /// Without dot, the estimates have to do.
    fn by_estimate(&self, fitting: &Fitting, candidates: &[Candidate], cap: i64) -> Choice {
        let judged = candidates.iter().filter(|candidate| candidate.reversed <= cap).map(|candidate| {
            let measures = measures::Measures { crossings: 0.0, ..candidate.measures };
            let is_clean =
                measures.turned + measures.irregular == 0.0 && candidate.arrangement.layering != fitting.origin;
            (candidate, self.baseline.judge(fitting, measures, is_clean))
        });
        let (winners, losers): (Vec<_>, Vec<_>) = judged.partition(|(_, judged)| self.baseline.accepts(judged));
        match winners.into_iter().min_by(|a, b| a.0.cost.total_cmp(&b.0.cost)) {
            Some((best, judged)) => {
                Winner::new(fitting, best, rewrite(fitting.subject.graph, &plan::plan(fitting, best)), judged)
            }
            None => Err(Stay::outdone(losers.into_iter().map(|(_, judged)| judged)).unwrap_or(Stay::NoCandidate)),
        }
    }
}

/// Whether the input, as dot draws it, is all that was asked for but the fit.
fn input_competes(subject: &Subject) -> bool {
    let Subject { graph, translation, settings, reference, .. } = subject;
    let (instance, own) = (&translation.instance, &reference.layering);
    let mut upward = instance
        .arcs
        .iter()
        .zip(&translation.edges)
        .filter(|&(arc, &edge)| arc.span(own) < 0 && !graph.is_invisible(edge));
    upward.all(|(arc, _)| arc.reversible && !settings.mark_reversed)
        && layer_count(own) <= settings.limits.layer_limit(|| i32::MAX)
        && instance.measure(own).reversed <= settings.limits.reversal_limit(instance)
}
