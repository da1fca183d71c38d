//! Why a picture wins: it costs least. 0.01 is worth about one percent of the size of text that is too small.

use super::arrangement::layer_count;
use super::measures::Measures;
use super::page::{LEGIBLE, NATURAL_SCALE, Page};
use super::reference::Reference;
use crate::graphviz::Axis;
use crate::options::Prefer;

/// What the cost depends on besides the picture.
#[derive(Clone, Copy, Debug)]
pub struct Prices {
    pub page: Page,
    pub is_flow: bool,
    /// The weight of filling the page. Whoever gives a ratio asks for that shape, even of a flow so short that
    /// the size of its text is no reason to fold it.
    shape: f64,
    own_emptiness: f64,
    prefer: Prefer,
    /// The weight of dot's own structure: low where its drawing is too small to show that, or too dense to have much.
    structure: f64,
    /// dot's drawing can be read and has few crossings, so readers do not want its edges stretched.
    is_tidy: bool,
    /// Beyond so many nodes and dummies, dot would take far longer than on the input.
    most_layout_size: f64,
}

/// From legible text on, size counts for this share only.
const ONCE_LEGIBLE: f64 = 0.3;
/// Added to the crossings, so that the first few are not priced as a doubling.
pub const FEW_CROSSINGS: f64 = 5.0;
pub const CROSSING_WEIGHT: f64 = 0.2;
/// dot places this many nodes and dummies in good time, whatever the graph.
const QUICK_LAYOUT_SIZE: f64 = 2500.0;

impl Prices {
    /// `input` holds the measures of dot's own drawing, and `page` is as that drawing lies on it.
    pub fn new(page: Page, prefer: Prefer, reference: &Reference, axis: Axis, input: &Measures) -> Self {
        let text = page.font_size * page.upright(axis).scale(input.size);
        // In blind comparisons, raters mostly forgave turned edges where dot's text had about 2 px or the graph was
        // dense, and seldom from 6 px on. A sequence they wanted in order however small it was.
        let is_sequence = 2 * layer_count(&reference.layering) as usize >= reference.layers.len();
        let by_text = ramp((1.95, 0.15), (6.3, 1.6), text).max(if is_sequence { 0.7 } else { 0.0 });
        let growth = if reference.drawing.is_some() { 1.15 } else { 1.5 };
        let upright = page.upright(axis);
        let (is_flow, folded_scale) =
            (reference.is_flow(), upright.scale(upright.shape_for(input.size.width * input.size.height)));
        Self {
            page,
            is_flow,
            shape: if is_flow && !page.is_real { ramp((0.65, 0.0), (1.0, 0.9), folded_scale) } else { 0.0 },
            own_emptiness: upright.emptiness(input.size),
            prefer,
            structure: by_text * ramp((1.6, 1.0), (2.3, 0.3), reference.density()),
            is_tidy: text >= 4.4 && input.crossings <= 0.1 * reference.edges.len() as f64,
            most_layout_size: (growth * input.layout_size).max(QUICK_LAYOUT_SIZE),
        }
    }

    /// For measures of a drawing in this direction.
    pub fn upright(self, axis: Axis) -> Self {
        Self { page: self.page.upright(axis), ..self }
    }

    #[inline]
    pub fn cost(&self, of: &Measures) -> f64 {
        // Whoever asks for a snake does not mind its upward edges.
        if of.is_snake {
            return self.cost(&Measures { upward: 0.0, against: 0.0, buried: 0.0, is_snake: false, ..*of });
        }
        let reading = match self.prefer {
            Prefer::Clarity => self.demerit(of, self.page.enough) + self.objections(of) + self.page_cost(of),
            Prefer::Size => {
                -ln(self.page.scale(of.size).min(self.page.enough)) + 1.18 * of.against + crossing_cost(of.crossings)
            }
        };
        let delay = (of.layout_size / self.most_layout_size - 1.0).max(0.0);
        reading + 0.015 * of.span + 2.0 * delay + of.restyling
    }

    /// The report's merit of a picture is the input's score over its own.
    pub fn score(&self, of: &Measures) -> f64 {
        self.demerit(of, NATURAL_SCALE).exp()
    }

    /// The weights are fitted to model-labelled verdicts on pairs of drawings.
    #[inline]
    fn demerit(&self, of: &Measures, most_scale: f64) -> f64 {
        let text = ln(self.page.scale(of.size).min(most_scale) * self.page.font_size / LEGIBLE);
        -text.min(ONCE_LEGIBLE * text)
            + 1.45 * of.upward
            + 0.38 * of.buried
            + 0.23 * ln(of.ink)
            + 1.05 * ln(of.detour)
            + crossing_cost(of.crossings)
            + 1.4 * of.crowding
            + 0.03 * of.wraps
    }

    /// What the raters of blind comparisons minded, or liked, that merit does not see.
    #[inline]
    fn objections(&self, of: &Measures) -> f64 {
        let lost_structure = 0.1 * ln(1.0 + of.turned)
            + of.turned_share
            + 0.5 * of.skewed
            + 0.2 * of.scattered
            + 0.04 * f64::from(of.is_annealed);
        self.structure * lost_structure
            + 0.1 * f64::from(self.is_tidy && of.is_stretched)
            + 0.03 * f64::from(of.is_rearranged)
            + 0.2 * of.crowding
            + 0.6 * of.scattered_in_clusters
            + 0.5 * of.unlike
            + 0.15 * of.sunken_legends
            + 0.03 * of.parted
            + 0.15 * of.ragged
            - 0.8 * of.leading
            + 2.0 * (of.hole * self.page.filled(of.size).width - 0.15).max(0.0)
            - 0.15 * f64::from(of.is_folded) / (1.0 + 0.5 * of.parted)
    }

    /// What the kind of page adds to the worth of size.
    #[inline]
    fn page_cost(&self, of: &Measures) -> f64 {
        let scale = self.page.scale(of.size);
        if self.page.is_real {
            // Text that can be read comes first. Below half of that size none is read anyway.
            return 2.0 * ln((self.page.enough / scale).clamp(1.0, 2.0))
                + 0.1 * ln(self.page.length_to_scroll(of.size));
        }
        // Only a fold earns anything by filling the page, or a drawing would gain by sprawling.
        let emptiness =
            if of.is_folded { self.page.emptiness(of.size).min(self.own_emptiness) } else { self.own_emptiness };
        // The page may be smaller than it is taken to be, so text that is just legible has more to gain.
        self.shape * emptiness - 0.2 * ln((scale.min(NATURAL_SCALE) * self.page.font_size / LEGIBLE).max(1.0))
    }
}

#[inline]
pub fn crossing_cost(crossings: f64) -> f64 {
    CROSSING_WEIGHT * ln(crossings + FEW_CROSSINGS)
}

/// Annealing spends much of its time here, and single precision is enough.
#[inline]
fn ln(value: f64) -> f64 {
    f64::from((value as f32).ln())
}

/// The value at `x` of a ramp that is flat before its first point and after its second.
fn ramp((x0, y0): (f64, f64), (x1, y1): (f64, f64), x: f64) -> f64 {
    y0 + (y1 - y0) * ((x - x0) / (x1 - x0)).clamp(0.0, 1.0)
}
