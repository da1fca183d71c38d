//! Finds the look for an arrangement by estimates: the one that costs least, with its spare room given back.

use super::candidate::Candidate;
use super::fitting::Fitting;
use super::levers::Levers;
use super::look::Look;
use super::measures::Measures;
use super::subject::Subject;

pub struct Tuner<'a> {
    subject: &'a Subject<'a>,
    levers: &'a Levers<'a>,
    candidate: &'a Candidate,
    /// The estimate for its present look. Its own measures may come from a drawing, and others are shifted alike.
    estimate: Measures,
}

/// A look with what is expected of it.
#[derive(Clone)]
struct Priced {
    look: Look,
    measures: Measures,
    cost: f64,
}

/// A knob is turned back if the text keeps this share of its size.
const KEPT_SIZE: f64 = 0.99;

impl<'a> Tuner<'a> {
    pub fn new(subject: &'a Subject<'a>, levers: &'a Levers<'a>, candidate: &'a Candidate) -> Self {
        let fitting = Fitting::new(subject, levers, candidate.look.clone());
        Self { subject, levers, candidate, estimate: fitting.estimate(&candidate.arrangement, candidate.measures) }
    }

    pub fn tuned(&self) -> Candidate {
        let knobs = self.levers.knobs(&self.candidate.arrangement);
        let mut best = self.priced(self.candidate.look.clone());
        for knob in &knobs {
            let mut looks: Vec<_> = (0..knob.steps).map(|step| knob.at(&best.look, step)).collect();
            looks.dedup();
            let priced = looks.into_iter().map(|look| if look == best.look { best.clone() } else { self.priced(look) });
            best = priced.min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or(best);
        }
        let page = self.subject.prices(best.look.axis).page;
        // A fold that was given only a shape keeps it, however large its text is.
        let enough = if best.measures.is_folded && !page.is_real { f64::INFINITY } else { page.enough };
        let needed = (KEPT_SIZE * page.scale(best.measures.size)).min(enough / KEPT_SIZE);
        for knob in &knobs {
            let mut milder: Vec<_> =
                (0..knob.steps).map(|step| knob.at(&best.look, step)).take_while(|look| *look != best.look).collect();
            milder.dedup();
            let mut milder = milder.into_iter().map(|look| self.priced(look));
            best = milder.find(|milder| page.scale(milder.measures.size) >= needed).unwrap_or(best);
        }
        self.candidate(best)
    }

    /// The looks that are one step of one knob away: any milder one, and a tighter one if it enlarges the text.
    pub fn neighbours(&self) -> Vec<Candidate> {
        let Candidate { look, measures, arrangement, .. } = self.candidate;
        let page = self.subject.prices(look.axis).page;
        let needed = page.scale(measures.size) / KEPT_SIZE;
        let mut neighbours = Vec::new();
        for knob in self.levers.knobs(arrangement) {
            let mut looks: Vec<_> = (0..knob.steps).map(|step| knob.at(look, step)).collect();
            looks.dedup();
            let Some(step) = looks.iter().position(|other| other == look) else { continue };
            let tighter = looks.get(step + 1).map(|tighter| self.in_look(tighter.clone()));
            neighbours.extend(tighter.filter(|tighter| page.scale(tighter.measures.size).min(page.enough) >= needed));
            neighbours.extend(step.checked_sub(1).map(|milder| self.in_look(looks[milder].clone())));
        }
        neighbours
    }

    pub fn in_look(&self, look: Look) -> Candidate {
        self.candidate(self.priced(look))
    }

    fn priced(&self, look: Look) -> Priced {
        let fitting = Fitting::new(self.subject, self.levers, look);
        let estimate = fitting.estimate(&self.candidate.arrangement, self.estimate);
        let measures = self.candidate.measures.shifted(&self.estimate, &estimate);
        Priced { cost: fitting.prices.cost(&measures), look: fitting.look, measures }
    }

    fn candidate(&self, Priced { look, measures, cost }: Priced) -> Candidate {
        Candidate { look, measures, cost, ..self.candidate.clone() }
    }
}
