//! dot has the last word: it draws the shortlist, and the best drawing wins if it is worth the change.
//!
//! First all are *screened*, several in one run of dot. Then the best are *confirmed*: drawn from the very text to
//! be written, unless the screening was just that.

use super::arrangement::Candidate;
use super::fitting::Fitting;
use super::form::Form;
use super::measures::{Measures, turns_only_wraps};
use super::shortlist::{Shortlist, is_dear, is_drawn_alone};
use super::verdict::{Baseline, Judged};
use crate::dot::rewrite;
use crate::graphviz::{Draw, Drawing, Failure, Renderer};
use crate::parallel;

pub struct Chooser<'a> {
    fitting: &'a Fitting<'a>,
    renderer: &'a Renderer<'a>,
    plain: &'a Drawing,
    pub baseline: &'a Baseline,
    /// All that were put on a shortlist.
    pub shortlist: Vec<Candidate>,
    pub log: Log,
}

/// A place in the shortlist, and a way to write it.
pub type Entry = (usize, Form);

/// What the drawings have shown so far.
#[derive(Default)]
pub struct Log {
    /// Every sound drawing that misleads nobody.
    pub seen: Vec<(Entry, Judged)>,
    tried: Vec<Entry>,
    /// The entries that were drawn just as they will be for the user, and their drawings.
    confirmed: Vec<(Entry, Option<Judged>)>,
    /// The last thing that dot got wrong, and the last rule that a drawing broke.
    pub fault: Option<String>,
    pub breach: Option<&'static str>,
}

enum Flaw {
    Fault(String),
    Breach(&'static str),
}

/// Candidates are screened in this many runs of dot, however many threads there are.
const BATCHES: usize = 2;
/// So many hopefuls get their chance to be confirmed.
const MOST_CONFIRMED: usize = 4;
/// A hopeful has to promise this much more than the best confirmed drawing; and this much, if it is dear.
const WORTH_CONFIRMING: [f64; 2] = [0.03, 0.15];
/// The reserves are drawn if the candidates that failed promised this much more than any that did not.
const WORTH_ANOTHER_TRY: f64 = 0.1;

impl<'a> Chooser<'a> {
    pub fn new(
        fitting: &'a Fitting<'a>,
        renderer: &'a Renderer<'a>,
        plain: &'a Drawing,
        baseline: &'a Baseline,
    ) -> Self {
        Self { fitting, renderer, plain, baseline, shortlist: Vec::new(), log: Log::default() }
    }

    /// Screens those of the list that are new.
    pub fn consider(&mut self, Shortlist { candidates, reserves }: Shortlist) {
        let (mut entries, mut in_reserve) = (Vec::new(), Vec::new());
        for (place, candidate) in candidates.into_iter().enumerate() {
            let form = Form::first(self.fitting, &candidate);
            let known = self.shortlist.iter().position(|old| old.is_same(&candidate));
            let entry = (known.unwrap_or(self.shortlist.len()), form);
            self.shortlist.extend(known.is_none().then_some(candidate));
            if !self.log.tried.contains(&entry) {
                if place < reserves { &mut entries } else { &mut in_reserve }.push(entry);
            }
        }
        self.screen(&entries);
        self.try_again(&entries, in_reserve);
    }

    pub fn has_tried(&self, candidate: &Candidate) -> bool {
        self.log.tried.iter().any(|&(index, _)| self.shortlist[index].is_same(candidate))
    }

    /// The least estimated cost among the drawings that would do, with the size and the crossings that they have.
    pub fn reached(&self) -> f64 {
        let cost = |&((index, _), Judged { measures: drawn, .. }): &(Entry, Judged)| {
            let candidate = &self.shortlist[index];
            let sized = Measures { size: drawn.size, crossings: 0.0, ..candidate.measures };
            self.fitting.cost(&sized, candidate.points) + self.fitting.crossing_cost(drawn.crossings)
        };
        self.log.seen.iter().filter(|(_, judged)| self.baseline.accepts(judged)).map(cost).fold(f64::INFINITY, f64::min)
    }

    /// Confirms the best of all that were considered.
    pub fn choose(&mut self) -> Option<(Entry, Judged)> {
        let mut hopefuls = self.log.seen.clone();
        hopefuls.retain(|(_, judged)| self.baseline.accepts(judged));
        hopefuls.sort_by(|a, b| b.1.gain.total_cmp(&a.1.gain));
        for (place, &(entry, promise)) in hopefuls.iter().enumerate().take(MOST_CONFIRMED) {
            let margin = WORTH_CONFIRMING[usize::from(self.is_dear(entry.0))];
            if self.best().is_none_or(|(_, best)| promise.gain > best.gain + margin) {
                // Where rules get broken, another candidate is a safer fallback than another form.
                let next = hopefuls.get(place + 1).filter(|_| self.log.breach.is_some());
                self.confirm(entry, &promise, next.map_or(entry.0, |&((index, _), _)| index));
            }
        }
        self.best()
    }

    /// Whether dot has drawn anything soundly that could have been written.
    pub fn has_drawn_soundly(&self) -> bool {
        self.log.breach.is_some()
            || self.log.confirmed.iter().any(|(_, judged)| judged.is_some())
            || !self.log.seen.is_empty() && !self.log.seen.iter().any(|(_, judged)| self.baseline.accepts(judged))
    }

    fn screen(&mut self, entries: &[Entry]) {
        if is_drawn_alone(self.fitting) {
            return self.draw_alone(entries.iter().copied());
        }
        let runs = BATCHES.min(entries.len());
        let batches: Vec<Vec<_>> =
            (0..runs).map(|run| entries[run..].iter().copied().step_by(runs).collect()).collect();
        let judged = parallel::map(self.fitting.settings.threads, &batches, |_, batch| {
            let texts: Vec<_> = batch.iter().map_while(|&entry| self.text(entry)).collect();
            let mut drawings = self.renderer.draw_all(&texts, 1);
            drawings.resize_with(batch.len(), || Err(too_large()));
            let judge = |(&entry, drawing): (&Entry, Result<Drawing, Failure>)| {
                let is_final = drawing.is_ok();
                // There is no telling which text of a run a warning is about.
                (
                    entry,
                    is_final,
                    self.judge(entry, drawing.map(|drawing| Drawing { warnings: Default::default(), ..drawing })),
                )
            };
            batch.iter().zip(drawings).map(judge).collect::<Vec<_>>()
        });
        for (entry, is_final, result) in judged.into_iter().flatten() {
            self.log.confirmed.extend(is_final.then(|| (entry, result.as_ref().ok().copied())));
            self.note(entry, result);
        }
    }

    /// If the most promising entries gave no sound drawing, the reserves get their turn, and so do
    /// those entries without compression, which can be the cause.
    fn try_again(&mut self, entries: &[Entry], reserves: Vec<Entry>) {
        let cost = |&(index, _): &Entry| self.shortlist[index].cost;
        let sound = self.log.seen.iter().map(|(entry, _)| cost(entry)).fold(f64::INFINITY, f64::min);
        let lost = entries.iter().filter(|entry| cost(entry) < sound - WORTH_ANOTHER_TRY);
        let loosened: Vec<_> = lost.take(MOST_CONFIRMED).map(|&(index, _)| (index, Form::Loose)).collect();
        if loosened.is_empty() {
            return;
        }
        let reserves: Vec<_> = reserves.into_iter().filter(|entry| cost(entry) < sound).collect();
        // A hang or a crash can spoil a whole batch.
        if self.log.fault.is_some() {
            self.draw_alone(loosened);
        } else {
            self.draw_finally(&loosened);
        }
        if self.log.breach.is_some() {
            self.screen(&reserves);
        }
    }

    /// Goes through ever plainer forms of a hopeful, until one holds its drawing. A dear one has a `fallback` instead.
    fn confirm(&mut self, (index, form): Entry, promise: &Judged, fallback: usize) {
        let size = promise.measures.size;
        let fitted = if form.holds(self.fitting, size) { form } else { Form::around(self.fitting, size) };
        if self.is_dear(index) && !form.holds(self.fitting, size) {
            // There is time for one round only.
            return self.draw_finally(&[(index, fitted.fenced(self.fitting, size)), (fallback, Form::Loose)]);
        }
        let first = if form.is_idle(size) { Form::Loose } else { fitted };
        self.draw_finally(&[(index, first)]);
        let drawn = self.confirmed((index, first));
        if drawn.is_some_and(|drawn| {
            first.holds(self.fitting, drawn.measures.size) && drawn.gain > promise.gain - WORTH_CONFIRMING[0]
        }) {
            return;
        }
        let overflow = drawn.map(|drawn| drawn.measures.size).filter(|&size| !first.holds(self.fitting, size));
        let second = overflow.map_or(fitted, |size| fitted.fenced(self.fitting, size));
        self.draw_finally(&[(index, second), (index, Form::Loose)]);
    }

    fn best(&self) -> Option<(Entry, Judged)> {
        let sound = self.log.confirmed.iter().filter_map(|&(entry, judged)| Some((entry, judged?)));
        let winners = sound.filter(|((_, form), judged)| {
            form.holds(self.fitting, judged.measures.size) && self.baseline.accepts(judged)
        });
        winners.min_by(|a, b| b.1.gain.total_cmp(&a.1.gain))
    }

    fn is_dear(&self, index: usize) -> bool {
        is_dear(self.fitting, &self.shortlist[index])
    }

    fn confirmed(&self, entry: Entry) -> Option<Judged> {
        self.log.confirmed.iter().find(|(known, _)| *known == entry)?.1
    }

    /// In a dot that is running already, if that tells enough.
    fn draw_finally(&mut self, entries: &[Entry]) {
        {
            let mut new: Vec<_> = entries.iter().copied().filter(|entry| !self.log.tried.contains(entry)).collect();
            new.dedup();
            self.screen(&new);
        }
        self.draw_alone(entries.iter().copied());
    }

    /// Gives each entry a run of its own, unless it is confirmed.
    fn draw_alone(&mut self, entries: impl IntoIterator<Item = Entry>) {
        let new = entries.into_iter().filter(|entry| self.log.confirmed.iter().all(|(known, _)| known != entry));
        let mut new: Vec<_> = new.collect();
        new.dedup();
        let judged = parallel::map(self.fitting.settings.threads, &new, |_, &entry| {
            self.judge(entry, self.text(entry).ok_or_else(too_large).and_then(|text| self.renderer.draw(&text)))
        });
        for (entry, result) in new.into_iter().zip(judged) {
            self.log.confirmed.push((entry, result.as_ref().ok().copied()));
            self.note(entry, result);
        }
    }

    fn note(&mut self, entry: Entry, result: Result<Judged, Flaw>) {
        self.log.tried.push(entry);
        match result {
            Ok(judged) => self.log.seen.push((entry, judged)),
            Err(Flaw::Fault(fault)) => self.log.fault = Some(fault),
            Err(Flaw::Breach(breach)) => self.log.breach = Some(breach),
        }
    }

    pub fn text(&self, (index, form): Entry) -> Option<Vec<u8>> {
        rewrite(self.fitting.subject.graph, &form.plan(self.fitting, &self.shortlist[index]))
    }

    fn judge(&self, (index, form): Entry, drawing: Result<Drawing, Failure>) -> Result<Judged, Flaw> {
        let (subject, candidate) = (&self.fitting.subject, &self.shortlist[index]);
        let drawing = drawing.map_err(|failure| Flaw::Fault(failure.to_string()))?;
        let layers = subject.translation.node_layers(&candidate.arrangement.layering);
        if let Some(fault) = self.renderer.fault_against(self.plain, &drawing, &layers) {
            return Err(Flaw::Fault(fault));
        }
        let is_out_of_order = || (!candidate.arrangement.is_kept_in(&drawing)).then_some("columns are out of order");
        if let Some(breach) = subject.rules.breach(&drawing).or_else(is_out_of_order) {
            return Err(Flaw::Breach(breach));
        }
        let mut measures = candidate.measures.drawn(&drawing, subject.reference);
        measures.edits += f64::from(form != Form::Loose);
        Ok(self.baseline.judge(self.fitting, measures, turns_only_wraps(&drawing, subject.reference)))
    }
}

fn too_large() -> Failure {
    Failure::Failed("the text would be too large".into())
}
