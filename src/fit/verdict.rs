//! Whether a new picture is worth giving up dot's own.

use super::fitting::Fitting;
use super::measures::{Measures, Weights};
use super::page::Page;

/// Of drawings with less merit than this, readers preferred only half to dot's own.
pub const CLEARLY_BETTER: f64 = 1.1;
/// So much of that has to remain when what merit does not see is counted too.
pub const LEAST_GAIN: f64 = 0.04;
/// To stretch the edges of a tidy drawing, this much has to: below it, raters nearly always kept dot's.
const LEAST_GAIN_IF_TIDY: f64 = 0.23;
/// A drawing is tidy if its text has this many pixels, and it has at most so many crossings for each edge.
const TIDY_TEXT: f64 = 4.4;
const TIDY_CROSSINGS: f64 = 0.1;
/// Whoever gives a ratio asks for that shape, so a clean fold with this zoom is taken whatever its merit.
const FOLD_ZOOM: f64 = 1.5;
/// On a real page only legibility is a reason for a change, so the text has to grow.
pub const LEAST_ZOOM_ON_A_PAGE: f64 = 1.05;

/// The input's picture.
pub struct Baseline {
    pub measures: Measures,
    page: Page,
    weights: Weights,
    is_tidy: bool,
    /// In a tree with forks, depth has a meaning, so stretching it is no fold.
    has_forks: bool,
    /// The input is itself an answer within the limits, so a candidate has to beat it.
    pub competes: bool,
}

/// A picture beside the input's.
#[derive(Clone, Copy, Debug)]
pub struct Judged {
    pub measures: Measures,
    pub merit: f64,
    pub zoom: f64,
    /// How much less it costs under the user's preference.
    pub gain: f64,
    /// No crossing is added, and no edge is turned but to lead on to the next column.
    pub is_clean: bool,
}

impl Baseline {
    /// `fitting` is in the input's own direction.
    pub fn new(fitting: &Fitting, competes: bool) -> Self {
        let (measures, page, subject) = (fitting.input_measures(), fitting.page, &fitting.subject);
        let is_tidy = page.font_size * page.scale(measures.size) >= TIDY_TEXT
            && measures.crossings <= TIDY_CROSSINGS * subject.reference.edges.len() as f64;
        let has_forks = subject.rules.branches().next().is_some();
        Self { measures, page, weights: fitting.weights, is_tidy, has_forks, competes }
    }

    pub fn judge(&self, fitting: &Fitting, measures: Measures, turns_only_wraps: bool) -> Judged {
        let gain = |weights| self.measures.cost(&self.page, weights) - measures.cost(&fitting.page, weights);
        Judged {
            measures,
            merit: gain(Weights::Merit).exp(),
            zoom: fitting.page.shown(measures.size) / self.page.shown(self.measures.size),
            gain: gain(self.weights),
            is_clean: turns_only_wraps && measures.crossings <= self.measures.crossings,
        }
    }

    /// In pixels.
    pub fn text_size(&self) -> f64 {
        self.page.font_size * self.page.shown(self.measures.size)
    }

    pub fn accepts(&self, judged: &Judged) -> bool {
        !self.competes || self.is_beaten_by(judged)
    }

    fn is_beaten_by(&self, judged: &Judged) -> bool {
        match self.weights {
            _ if self.page.is_real && judged.zoom < LEAST_ZOOM_ON_A_PAGE => false,
            Weights::Size | Weights::SizeAmongClusters => judged.gain > 0.0 && judged.zoom >= 1.0,
            Weights::Merit | Weights::Clarity => {
                let is_stretched = judged.measures.is_stretched;
                let least_gain = if self.is_tidy && is_stretched { LEAST_GAIN_IF_TIDY } else { LEAST_GAIN };
                judged.merit >= CLEARLY_BETTER && judged.gain >= least_gain
                    || judged.is_clean && judged.zoom >= FOLD_ZOOM && !(self.has_forks && is_stretched)
            }
        }
    }
}
