//! dot has the last word: it draws the shortlist, and the best drawing wins if it is worth the change.
//!
//! First all are *screened*, several in one run of dot. Then the best are *confirmed* one by one:
//! drawn alone, from the very text to be written.

use super::arrangement::Candidate;
use super::fitting::Fitting;
use super::form::Form;
use super::measures::turns_only_wraps;
use super::shortlist::{is_dear, is_drawn_alone};
use super::verdict::{Baseline, Judged};
use crate::dot::rewrite;
use crate::graphviz::{self, Drawing, Failure, Renderer};
use crate::parallel;

pub struct Chooser<'a> {
    pub fitting: &'a Fitting<'a>,
    pub renderer: &'a Renderer<'a>,
    pub plain: &'a Drawing,
    pub baseline: &'a Baseline,
    pub shortlist: &'a [Candidate],
    pub log: Log,
}

/// A place in the shortlist, and a way to write it.
pub type Entry = (usize, Form);

/// What the drawings have shown so far.
#[derive(Default)]
pub struct Log {
    /// Every sound drawing that misleads nobody.
    pub seen: Vec<(Entry, Judged)>,
    /// The entries that had a run of dot to themselves, as they will have for the user, and their drawings.
    alone: Vec<(Entry, Option<Judged>)>,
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
/// So many hopefuls get their chance to be confirmed; of dear ones, only one.
const MOST_CONFIRMED: usize = 4;
/// A hopeful has to promise this much more than the best confirmed drawing.
const WORTH_CONFIRMING: f64 = 0.01;

/// The reserves are drawn if the candidates that failed promised this much more than any that did not.
const WORTH_ANOTHER_TRY: f64 = 0.1;

impl Chooser<'_> {
    /// The shortlist's `reserves` begin at this place.
    pub fn choose(&mut self, reserves: usize) -> Option<(Entry, Judged)> {
        let first = |index: usize| (index, Form::first(self.fitting, &self.shortlist[index]));
        let mut entries: Vec<Entry> = (0..self.shortlist.len()).map(first).collect();
        let reserves = entries.split_off(reserves);
        self.screen(&entries);
        self.try_again(&entries, reserves);
        let mut hopefuls = self.log.seen.clone();
        hopefuls.retain(|(_, judged)| self.baseline.accepts(judged));
        hopefuls.sort_by(|a, b| b.1.gain.total_cmp(&a.1.gain));
        let count =
            if hopefuls.first().is_some_and(|&((first, _), _)| self.is_dear(first)) { 1 } else { MOST_CONFIRMED };
        for (entry, promise) in hopefuls.into_iter().take(count) {
            if self.best().is_none_or(|(_, best)| promise.gain > best.gain + WORTH_CONFIRMING) {
                self.confirm(entry, &promise);
            }
        }
        self.best()
    }

    /// Whether dot has drawn anything soundly that could have been written.
    pub fn has_drawn_soundly(&self) -> bool {
        self.log.breach.is_some()
            || self.log.alone.iter().any(|(_, judged)| judged.is_some())
            || !self.log.seen.is_empty() && !self.log.seen.iter().any(|(_, judged)| self.baseline.accepts(judged))
    }

    fn screen(&mut self, entries: &[Entry]) {
        let runs = if is_drawn_alone(self.fitting) { entries.len() } else { BATCHES.min(entries.len()) };
        let batches: Vec<_> = (0..runs).map(|run| entries[run..].iter().copied().step_by(runs).collect()).collect();
        self.draw(&batches);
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
        // A hang or a crash can spoil a whole batch, so these are drawn alone.
        self.draw_alone(loosened);
        if self.log.breach.is_some() {
            self.screen(&reserves);
        }
    }

    /// Goes through ever plainer forms of a hopeful, until one holds its drawing.
    fn confirm(&mut self, (index, form): Entry, promise: &Judged) {
        let size = promise.measures.size;
        let fitted = if form.holds(self.fitting, size) { form } else { Form::around(self.fitting, size) };
        let first = match () {
            () if form.is_idle(size) => Form::Loose,
            () if self.is_dear(index) && !form.holds(self.fitting, size) => fitted.fenced(self.fitting, size),
            () => fitted,
        };
        self.draw_alone([(index, first)]);
        let drawn = self.drawn_alone((index, first));
        if drawn.is_some_and(|drawn| {
            first.holds(self.fitting, drawn.measures.size) && drawn.gain > promise.gain - 3.0 * WORTH_CONFIRMING
        }) {
            return;
        }
        let overflow = drawn.map(|drawn| drawn.measures.size).filter(|&size| !first.holds(self.fitting, size));
        let second = overflow.map_or(fitted, |size| fitted.fenced(self.fitting, size));
        self.draw_alone([(index, second), (index, Form::Loose)]);
    }

    fn best(&self) -> Option<(Entry, Judged)> {
        let sound = self.log.alone.iter().filter_map(|&(entry, judged)| Some((entry, judged?)));
        let winners = sound.filter(|((_, form), judged)| {
            form.holds(self.fitting, judged.measures.size) && self.baseline.accepts(judged)
        });
        winners.min_by(|a, b| b.1.gain.total_cmp(&a.1.gain))
    }

    fn is_dear(&self, index: usize) -> bool {
        is_dear(self.fitting, &self.shortlist[index])
    }

    fn drawn_alone(&self, entry: Entry) -> Option<Judged> {
        self.log.alone.iter().find(|(known, _)| *known == entry)?.1
    }

    /// Gives each entry a run of its own, unless it has had one.
    fn draw_alone(&mut self, entries: impl IntoIterator<Item = Entry>) {
        let new = entries.into_iter().filter(|entry| self.log.alone.iter().all(|(known, _)| known != entry));
        let mut batches: Vec<_> = new.map(|entry| vec![entry]).collect();
        batches.dedup();
        self.draw(&batches);
    }

    fn draw(&mut self, batches: &[Vec<Entry>]) {
        let drawn = parallel::map(self.fitting.settings.threads, batches, |_, batch| {
            let texts: Vec<_> = batch.iter().map_while(|&entry| self.text(entry)).collect();
            let mut drawings = self.renderer.draw_all(&texts);
            drawings.resize_with(batch.len(), || Err(Failure::Failed("the text would be too large".into())));
            batch.iter().zip(drawings).map(|(&entry, drawing)| self.judge(entry, drawing)).collect::<Vec<_>>()
        });
        for (batch, results) in batches.iter().zip(drawn) {
            for (&entry, result) in batch.iter().zip(results) {
                self.log.alone.extend((batch.len() == 1).then(|| (entry, result.as_ref().ok().copied())));
                match result {
                    Ok(judged) => self.log.seen.push((entry, judged)),
                    Err(Flaw::Fault(fault)) => self.log.fault = Some(fault),
                    Err(Flaw::Breach(breach)) => self.log.breach = Some(breach),
                }
            }
        }
    }

    pub fn text(&self, (index, form): Entry) -> Option<Vec<u8>> {
        rewrite(self.fitting.subject.graph, &form.plan(self.fitting, &self.shortlist[index]))
    }

    fn judge(&self, (index, form): Entry, drawing: Result<Drawing, Failure>) -> Result<Judged, Flaw> {
        let (subject, candidate) = (&self.fitting.subject, &self.shortlist[index]);
        let drawing = drawing.map_err(|failure| Flaw::Fault(failure.to_string()))?;
        let layers = subject.translation.node_layers(&candidate.arrangement.layering);
        if let Some(fault) = graphviz::fault(self.plain, &drawing, &layers) {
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
