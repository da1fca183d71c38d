//! One graph in one look: what every strategy works from.

use super::arrangement::{Arrangement, layer_count};
use super::candidate::Candidate;
use super::cost::Prices;
use super::estimate::{Estimator, Shapes, structure};
use super::levers::{Canvas, Levers};
use super::look::Look;
use super::measures::Measures;
use super::page::Page;
use super::subject::Subject;
use crate::graphviz::Size;
use crate::layering::Layering;

pub struct Fitting<'a> {
    pub subject: &'a Subject<'a>,
    pub look: Look,
    /// Upright.
    pub page: Page,
    pub prices: Prices,
    pub estimator: Estimator<'a>,
    restyling: f64,
}

impl<'a> Fitting<'a> {
    pub fn new(subject: &'a Subject<'a>, levers: &Levers, look: Look) -> Self {
        let Subject { graph, translation, topology, wiring, courses, anchor, .. } = subject;
        let Canvas { geometry, least_room, restyling } = levers.canvas(subject, &look);
        let shapes = Shapes::new(graph, translation, wiring, &geometry, look.enclosed);
        let (prices, estimator) =
            (subject.prices(look.axis), Estimator::new(shapes, topology, courses, *anchor, least_room));
        Self { subject, look, page: prices.page, prices, estimator, restyling }
    }

    /// The measures that follow from the layers and the look. The others are as `given`.
    pub fn estimate(&self, arrangement: &Arrangement, given: Measures) -> Measures {
        self.estimator.estimate(arrangement, Measures { restyling: self.restyling, ..given })
    }

    pub fn size_of(&self, layering: &Layering) -> Size {
        self.estimate(&Arrangement::new(layering.clone()), Measures::default()).size
    }

    /// The arrangement in this look, with the crossings of dot's own drawing. `None` if it has too many layers.
    pub fn assess(&self, mut arrangement: Arrangement, is_annealed: bool) -> Option<Candidate> {
        let Subject { translation, reference, rules, max_layers, .. } = self.subject;
        translation.instance.compact(&mut arrangement.layering);
        if layer_count(&arrangement.layering) > *max_layers {
            return None;
        }
        let crossings = reference.crossings;
        let given = Measures { is_annealed, crossings, ..structure(&arrangement, translation, reference, rules) };
        let measures = self.estimate(&arrangement, given);
        Some(Candidate {
            reversed: translation.instance.total(|arc| arc.count * i64::from(arc.span(&arrangement.layering) < 0)),
            arrangement,
            // In its own layers, dot mostly finds its own order again.
            look: Look { held: self.look.held && measures.is_rearranged, ..self.look.clone() },
            measures,
            cost: self.prices.cost(&measures),
            strategy: "",
            retries: 0,
            handicap: 0.0,
        })
    }

    /// The candidate with measures that a strategy knows better.
    pub fn revised(&self, measures: Measures, candidate: Candidate) -> Candidate {
        Candidate { measures, cost: self.prices.cost(&measures), ..candidate }
    }

    /// The candidate with the crossings of a sketch.
    pub fn sketched(&self, candidate: Candidate, crossings: f64) -> Candidate {
        self.revised(Measures { crossings, ..candidate.measures }, candidate)
    }
}
