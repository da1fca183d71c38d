//! Has candidates drawn, and says what is wrong with each drawing and what else to try.

use super::candidate::Candidate;
use super::displacement::displacement;
use super::folds;
use super::levers::Levers;
use super::look::Look;
use super::observe::{observe, turns_only_wraps};
use super::plan::text;
use super::subject::Subject;
use super::trial::{Flaw, Trial};
use super::tune::Tuner;
use super::verdict::judge;
use crate::graphviz::{Draw, Drawing, Failure};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct Examiner<'a> {
    pub subject: &'a Subject<'a>,
    pub levers: &'a Levers<'a>,
    pub plain: &'a Drawing,
    pub dot: &'a dyn Draw,
}

/// So many are drawn at once, however many threads there are.
pub const BATCH: usize = 2;
/// No arrangement is drawn again more often than this in a row.
const MOST_RETRIES: usize = 3;

impl Examiner<'_> {
    /// Draws a batch of what `next` gives, which sees the batch so far. No text is drawn that one of the `known` has.
    /// Empty if nothing is left to draw.
    pub fn examine(&self, known: &[Trial], mut next: impl FnMut(&[Trial]) -> Option<Candidate>) -> Vec<Trial> {
        let mut batch = Vec::new();
        while batch.len() < BATCH {
            let Some(candidate) = next(&batch) else { break };
            let text = text(self.subject, self.levers, &candidate).unwrap_or_default();
            if known.iter().chain(&batch).all(|trial| trial.text != text) {
                batch.push(Trial { candidate, text, judged: None, flaw: None, drawing: None });
            }
        }
        if batch.is_empty() { batch } else { self.drawn(batch) }
    }

    fn drawn(&self, mut batch: Vec<Trial>) -> Vec<Trial> {
        let texts: Vec<_> = batch.iter().map(|trial| trial.text.clone()).filter(|text| !text.is_empty()).collect();
        let mut drawings = self.dot.draw_all(&texts, self.subject.settings.threads).into_iter();
        for trial in &mut batch {
            let drawing = if trial.text.is_empty() { None } else { drawings.next() };
            let drawing = drawing.unwrap_or_else(|| Err(Failure::Failed("the text would be too large".into())));
            trial.flaw = match &drawing {
                Ok(drawing) => self.inspect(trial, drawing),
                Err(failure) => Some(Flaw::Fault(failure.to_string())),
            };
            trial.drawing = drawing.ok().map(Arc::new);
        }
        batch
    }

    /// Judges a sound drawing, and returns its flaw.
    fn inspect(&self, Trial { candidate, judged, .. }: &mut Trial, drawing: &Drawing) -> Option<Flaw> {
        let Subject { translation, renderer, reference, rules, .. } = self.subject;
        let layers = translation.node_layers(&candidate.arrangement.layering);
        if let Some(fault) = renderer.fault_against(self.plain, drawing, &layers) {
            return Some(Flaw::Fault(fault));
        }
        let mut measures = observe(drawing, reference, candidate.measures);
        // A fold moves its nodes on purpose.
        if self.subject.stays_near_dot() && !measures.is_folded {
            measures.displaced = displacement(self.subject, candidate, self.plain, drawing);
        }
        *judged = Some(judge(self.subject, candidate.look.axis, measures, turns_only_wraps(drawing, reference)));
        let misleading = rules.misleading(drawing).or_else(|| folds::disorder(self.subject, candidate, drawing));
        let cramped = || rules.cramped(drawing).or_else(|| folds::stray_label(self.subject, candidate, drawing));
        (misleading.map(Flaw::Misleading))
            .or_else(|| cramped().map(Flaw::Cramped))
            .or_else(|| (!self.levers.hold(candidate, &measures)).then_some(Flaw::Overflow))
    }

    /// The same arrangement in other looks, with estimates that the drawing has corrected.
    pub fn retries(&self, trial: &Trial) -> Vec<Candidate> {
        if trial.candidate.retries >= MOST_RETRIES {
            return Vec::new();
        }
        self.in_other_looks(trial, self.levers.retries(trial))
    }

    /// The same for a winner, however often it has been retried, with the looks that only a winner gets.
    pub fn finishes(&self, winner: &Trial) -> Vec<Candidate> {
        let mut trial = winner.clone();
        (trial.candidate.retries, trial.candidate.look.room) = (0, None);
        self.in_other_looks(&trial, [self.levers.retries(&trial), self.levers.finishes(&trial)].concat())
    }

    /// These, and for a sound drawing also those that a turn of the knobs leads to.
    fn in_other_looks(&self, Trial { candidate, judged, flaw, .. }: &Trial, looks: Vec<Look>) -> Vec<Candidate> {
        let measures = judged.map_or(candidate.measures, |judged| judged.measures);
        let corrected = Candidate { measures, retries: candidate.retries + 1, ..candidate.clone() };
        let tuner = Tuner::new(self.subject, self.levers, &corrected);
        let in_look = |look: Look| match candidate.look.held && !look.held {
            // The drawing tells nothing of how dot will route the edges in an order of its own.
            true => {
                let released = Candidate { measures: measures.released(&candidate.measures), ..corrected.clone() };
                Tuner::new(self.subject, self.levers, &released).in_look(look)
            }
            false => tuner.in_look(look),
        };
        let mut retries: Vec<_> = looks.into_iter().map(in_look).collect();
        if flaw.is_none() {
            retries.extend(Some(tuner.tuned()).filter(|tuned| tuned.look != candidate.look));
            retries.extend(tuner.neighbours());
        }
        retries
    }
}
