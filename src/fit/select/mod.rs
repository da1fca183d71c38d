//! The one loop that has dot draw: the most promising candidates first, while any can still win what its drawing costs.

mod choice;
#[cfg(test)]
mod tests;
mod trace;
mod unchanged;
mod worth;

pub use choice::{Choice, by_estimate};
pub use unchanged::Unchanged;

use super::candidate::{Arrangement, Candidate, Flaw, Measures, Order, Reorder, Score, Trial};
use super::estimate::Model;
use super::score::weights::NEVER_AFRESH;
use super::score::{Target, broken_rule, observe, turns_only_wraps};
use super::style::Stylers;
use crate::dot::Note;
use crate::graphviz::{Draw, Drawing, Failure};
use crate::options::Afresh;
use std::sync::Arc;

pub struct Selector<'a> {
    model: &'a Model<'a>,
    stylers: &'a Stylers<'a>,
    baseline: &'a Drawing,
    dot: &'a dyn Draw,
    /// The picture of `--like`, and how far dot's own drawing is from it.
    target: Option<Target<'a>>,
    baseline_distance: f64,
    /// The winner of the milder styles.
    bar: Option<Score>,
    queue: Vec<Candidate>,
    trials: Vec<Trial>,
}

/// So many are drawn at once, however many threads there are, so that those never show in the result.
const BATCH: usize = 2;
/// No arrangement is drawn again more often than this in a row.
const MOST_RETRIES: usize = 3;
/// No other style brings a drawing with less merit past the verdict.
const HOPELESS_MERIT: f64 = 0.87;
/// A retry of the previous picture is expected to leave this share of a drawing's distance.
const DISTANCE_LEFT: f64 = 0.15;

impl<'a> Selector<'a> {
    pub fn new(stylers: &'a Stylers<'a>, baseline: &'a Drawing, dot: &'a dyn Draw, target: Option<Target<'a>>) -> Self {
        let (model, baseline_distance) = (stylers.boldest().model, distance(target, baseline));
        Self {
            model,
            stylers,
            baseline,
            dot,
            target,
            baseline_distance,
            bar: None,
            queue: Vec::new(),
            trials: Vec::new(),
        }
    }

    /// Adds the candidates to the queue, and draws while one is worth it. Each run has a budget of its own.
    pub fn run(&mut self, candidates: Vec<Candidate>) {
        self.queue.extend(candidates);
        let mut spent = 0.0;
        loop {
            let batch = self.next_batch(spent);
            if batch.is_empty() {
                return;
            }
            let texts: Vec<_> = batch.iter().map(|trial| trial.text.clone()).collect();
            for (mut trial, drawing) in
                batch.into_iter().zip(self.dot.draw_all(&texts, self.model.input.settings.threads))
            {
                self.inspect(&mut trial, drawing);
                spent += self.share_of_budget(&trial.candidate);
                self.queue.extend(self.retries(&trial));
                self.trials.push(trial);
            }
        }
    }

    /// The trial that wins so far. `None` if the input does.
    pub fn best(&self) -> Option<&Trial> {
        let ranked = self.trials.iter().filter_map(|trial| Some((trial, self.rank(trial)?)));
        ranked
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|&(_, rank)| rank < self.baseline_rank())
            .map(|(trial, _)| trial)
    }

    /// Whether the page is real, and the winner's text has the size that is aimed at.
    pub fn is_large_enough(&self) -> bool {
        let best = self.best().and_then(|best| Some((self.model.input.page(best.candidate.style.axis), best.score?)));
        best.is_some_and(|(page, score)| page.is_enough_for(score.measures.size))
    }

    /// From now on, a picture that is worse than the winner so far cannot win by costing less.
    pub fn raise_bar(&mut self) {
        self.bar = self.best().filter(|best| !best.candidate.keeps_previous()).and_then(|best| best.score);
    }

    /// What a fresh picture has to cost less than.
    pub fn fresh_cost_to_beat(&self) -> f64 {
        self.rank_to_beat() - self.penalty(f64::INFINITY)
    }

    fn rank_to_beat(&self) -> f64 {
        self.best().and_then(|best| self.rank(best)).unwrap_or_else(|| self.baseline_rank())
    }

    /// What drawings are chosen by. `None` for one that may not be written.
    fn rank(&self, trial: &Trial) -> Option<f64> {
        let score = trial.success()?;
        (!self.shrinks_afresh(trial.distance, score)).then(|| score.cost + self.penalty(trial.distance))
    }

    fn baseline_rank(&self) -> f64 {
        let scorer = &self.model.scorer;
        let own = scorer.score(self.model.input.axis, scorer.baseline, true);
        match self.shrinks_afresh(self.baseline_distance, &own) {
            true => f64::INFINITY,
            false => scorer.cost_to_beat() + self.penalty(self.baseline_distance),
        }
    }

    /// Whether a picture at this distance gives up the previous one for smaller text, and for no wish of the author's.
    fn shrinks_afresh(&self, distance: f64, fresh: &Score) -> bool {
        let kept = self.trials.iter().filter(|trial| self.is_near(trial.distance)).filter_map(Trial::success);
        let mut kept = kept.filter(|kept| kept.measures.unmet_wishes <= fresh.measures.unmet_wishes);
        !self.is_near(distance) && kept.any(|kept| fresh.zoom < kept.zoom)
    }

    /// Whether a picture at this distance still is the previous one to its reader.
    fn is_near(&self, distance: f64) -> bool {
        self.penalty(distance) < self.penalty(f64::INFINITY)
    }

    /// The price of a distance from the target. Once that very picture is found, any other pays in full, so that a
    /// rebuild leaves no diff.
    fn penalty(&self, distance: f64) -> f64 {
        let Some(target) = self.target.filter(|target| target.obstacle.is_none() && distance > 0.0) else { return 0.0 };
        let is_found = self.baseline_distance == 0.0 && self.model.input.competes
            || self.trials.iter().any(|trial| trial.distance == 0.0 && trial.flaw.is_none());
        if is_found { target.most_penalty } else { distance.min(target.most_penalty) }
    }

    /// Takes the candidates that are worth most from the queue. No text is drawn twice, even with another note.
    fn next_batch(&mut self, spent: f64) -> Vec<Trial> {
        let mut batch: Vec<Trial> = Vec::new();
        while batch.len() < BATCH {
            let Some(index) = self.most_worth(&batch, spent) else { break };
            let candidate = self.queue.remove(index);
            let Some(text) = self.stylers.of(&candidate.style).text(&candidate) else { continue };
            if self.trials.iter().chain(&batch).all(|trial| Note::before(&trial.text) != Note::before(&text)) {
                batch.push(Trial::undrawn(candidate, text));
            }
        }
        batch
    }

    /// Gives the trial its drawing, with the score and the flaw of that.
    fn inspect(&self, trial: &mut Trial, drawing: Result<Drawing, Failure>) {
        let (input, candidate) = (self.model.input, &trial.candidate);
        let layers = input.translation.node_layers(&candidate.arrangement.layering);
        let checked = drawing.map_err(|failure| failure.to_string());
        let drawing = match checked
            .and_then(|drawing| self.dot.fault_against(self.baseline, &drawing, &layers).map_or(Ok(drawing), Err))
        {
            Ok(drawing) => drawing,
            Err(fault) => return trial.flaw = Some(Flaw::Fault(fault)),
        };
        let measures = observe(&drawing, &input.baseline, &input.wishes.open, candidate.measures);
        let overflow = || self.stylers.of(&candidate.style).overflows(candidate, &measures).then_some(Flaw::Overflow);
        let mut score =
            self.model.scorer.score(candidate.style.axis, measures, turns_only_wraps(&drawing, &input.baseline));
        score.is_better &= self.bar.is_none_or(|bar| self.model.scorer.is_no_worse(&score, &bar));
        trial.score = Some(score);
        trial.flaw = broken_rule(input, candidate, &drawing).or_else(overflow);
        trial.distance = distance(self.target, &drawing);
        if candidate.keeps_previous() && input.settings.afresh == Afresh::Never {
            // However far its nodes moved, these are the layers that the user insists on.
            trial.distance = trial.distance.min(NEVER_AFRESH / 2.0);
        }
        trial.drawing = Some(Arc::new(drawing));
    }

    /// The same layers in other styles and orders, with estimates that the drawing has corrected.
    fn retries(&self, trial: &Trial) -> Vec<Candidate> {
        let (candidate, styler) = (&trial.candidate, self.stylers.of(&trial.candidate.style));
        if candidate.retries >= MOST_RETRIES {
            return Vec::new();
        }
        let mut retries = match trial.flaw {
            Some(_) => styler.repairs(trial),
            None if candidate.keeps_previous() => Vec::new(),
            None if trial.score.is_some_and(|score| !score.is_better && score.merit < HOPELESS_MERIT) => Vec::new(),
            None => styler.refinements(trial),
        };
        // A drawing that only needs more room has shown what it is worth. Any other order needs that room too.
        let mut base = trial.corrected();
        // A retry that is compressed again is given the room that this drawing took.
        let is_roomier =
            |retry: &&mut Candidate| retry.style.compressed && retry.style.enclosed == candidate.style.enclosed;
        if let Some(roomier) = retries.iter_mut().find(is_roomier).filter(|_| trial.flaw == Some(Flaw::Overflow)) {
            base = roomier.clone();
            roomier.is_reserved = true;
        }
        retries.extend(self.in_other_orders(trial, &base));
        if candidate.keeps_previous() && trial.drawing.is_some() {
            let distance = DISTANCE_LEFT * self.penalty(trial.distance);
            retries.iter_mut().for_each(|retry| retry.distance = Some(distance));
        }
        retries
    }

    /// `base` with more constraints if the drawing is out of order, and with fewer if they may have spoiled it.
    fn in_other_orders(&self, trial: &Trial, base: &Candidate) -> Vec<Candidate> {
        let (input, Candidate { arrangement, style, .. }) = (self.model.input, &trial.candidate);
        let with =
            |order: Order| Candidate { arrangement: Arrangement { order, ..arrangement.clone() }, ..base.clone() };
        let mut candidates = Vec::new();
        let has_lost_a_wish = trial.score.is_some_and(|score| score.measures.unmet_wishes > 0.0);
        if matches!(trial.flaw, Some(Flaw::Misleading(_))) || has_lost_a_wish {
            let hoped = Measures { unmet_wishes: trial.candidate.measures.unmet_wishes, ..base.measures };
            let cost = self.model.scorer.costs(style.axis).cost(&hoped);
            candidates.extend(arrangement.order.firmer(input, style).map(|order| Candidate { cost, ..with(order) }));
        }
        if base.measures.is_aside_first && !arrangement.order.is_start_first && !base.keeps_previous() {
            let cost = self.model.scorer.costs(style.axis).cost(&Measures { is_aside_first: false, ..base.measures });
            let order = Order { is_start_first: true, ..arrangement.order.clone() };
            candidates.push(Candidate { cost, is_reserved: trial.flaw.is_none(), ..with(order) });
        }
        let Some(target) = self.target.filter(|_| base.keeps_previous()) else { return candidates };
        let reorder = Reorder { input, previous: target.previous, arrangement, style };
        if let Some(movement) = target.movement(trial.picture()).filter(|movement| !movement.swapped.is_empty()) {
            candidates.extend(reorder.stronger(&movement.swapped).into_iter().map(with));
        }
        if trial.candidate.retries == 0 && !arrangement.order.ties.is_empty() {
            let unspoiled = |order| Candidate { cost: trial.candidate.cost.min(base.cost), ..with(order) };
            candidates.extend(reorder.weaker().map(unspoiled));
        }
        candidates
    }
}

fn distance(target: Option<Target>, drawing: &Drawing) -> f64 {
    target
        .and_then(|target| target.movement(drawing.picture.as_ref()))
        .map_or(f64::INFINITY, |movement| movement.distance)
}
