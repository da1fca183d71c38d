//! Finds the style for an arrangement by estimates: the one that costs least, with its spare room given back.

use super::Styler;
use crate::fit::candidate::{Candidate, Measures, Style};

pub struct Tuner<'a> {
    styler: &'a Styler<'a>,
    candidate: &'a Candidate,
    /// The estimate for its present style. Its own measures may come from a drawing, and others are shifted alike.
    estimate: Measures,
}

/// A setting is turned back if the text keeps this share of its size.
const KEPT_SIZE: f64 = 0.99;

impl<'a> Tuner<'a> {
    pub fn new(styler: &'a Styler<'a>, candidate: &'a Candidate) -> Self {
        let estimate = styler.estimator(candidate.style.clone()).estimate(&candidate.arrangement, candidate.measures);
        Self { styler, candidate, estimate }
    }

    pub fn tuned(&self) -> Candidate {
        let settings = self.styler.settings(&self.candidate.arrangement);
        let mut best = self.in_style(self.candidate.style.clone());
        for setting in &settings {
            let styles = setting.styles(&best.style).into_iter();
            let tried = styles.map(|style| if style == best.style { best.clone() } else { self.in_style(style) });
            best = tried.min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or(best);
        }
        let page = self.styler.input.page(best.style.axis);
        // A fold that was given only a shape keeps it, however large its text is.
        let enough = if best.measures.is_folded && !page.is_real { f64::INFINITY } else { page.enough };
        let needed = (KEPT_SIZE * page.scale(best.measures.size)).min(enough / KEPT_SIZE);
        for setting in &settings {
            let milder = setting.styles(&best.style).into_iter().take_while(|style| *style != best.style);
            let kept = milder.map(|style| self.in_style(style)).find(|one| page.scale(one.measures.size) >= needed);
            best = kept.unwrap_or(best);
        }
        best
    }

    /// The styles that are one step of one setting away: any milder one, and a tighter one if it enlarges the text.
    pub fn neighbours(&self) -> Vec<Candidate> {
        let Candidate { style, measures, arrangement, .. } = self.candidate;
        let page = self.styler.input.page(style.axis);
        let needed = page.scale(measures.size) / KEPT_SIZE;
        let mut neighbours = Vec::new();
        for styles in self.styler.settings(arrangement).iter().map(|setting| setting.styles(style)) {
            let Some(step) = styles.iter().position(|other| other == style) else { continue };
            let tighter = styles.get(step + 1).map(|tighter| self.in_style(tighter.clone()));
            neighbours.extend(tighter.filter(|tighter| page.scale(tighter.measures.size).min(page.enough) >= needed));
            neighbours.extend(step.checked_sub(1).map(|milder| self.in_style(styles[milder].clone())));
        }
        neighbours
    }

    pub fn in_style(&self, style: Style) -> Candidate {
        let estimator = self.styler.estimator(style);
        let estimate = estimator.estimate(&self.candidate.arrangement, self.estimate);
        let measures = self.candidate.measures.shifted(&self.estimate, &estimate);
        Candidate { cost: estimator.costs.cost(&measures), style: estimator.style, measures, ..self.candidate.clone() }
    }
}
