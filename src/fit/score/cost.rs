//! Why a picture wins: it costs least. `weights.rs` has the reason for each term.

use super::weights as w;
use crate::fit::candidate::Measures;
use crate::fit::input::{Input, LEGIBLE, NATURAL_SCALE, Page};
use crate::graphviz::Axis;
use crate::layering::layer_count;
use crate::options::{Afresh, Prefer};

/// What the cost depends on besides the picture.
#[derive(Clone, Copy, Debug)]
pub struct CostModel {
    pub page: Page,
    prefer: Prefer,
    /// The weights of an empty page, of lost structure, and of stretched edges.
    shape: f64,
    structure: f64,
    stretched: f64,
    has_clusters: bool,
    /// What an unmet wish or limit costs besides its price, so that it still comes before `--afresh never`.
    precedence: f64,
    baseline_emptiness: f64,
    /// Beyond so many nodes and dummies, dot would take far longer than on the input.
    most_layout_size: f64,
}

impl CostModel {
    /// For drawings in the direction `axis`. `baseline` holds the measures of dot's own drawing.
    pub fn new(input: &Input, baseline: &Measures, axis: Axis) -> Self {
        let (page, settings) = (input.page(input.axis), input.settings);
        let text = page.font_size * page.scale(baseline.size);
        let is_sequence = 2 * layer_count(&input.baseline.layering) as usize >= input.graph.node_count();
        let by_text = ramp(w::STRUCTURE_BY_TEXT, text).max(when(is_sequence, w::STRUCTURE_OF_A_SEQUENCE));
        let is_tidy =
            text >= w::TIDY_TEXT && baseline.crossings <= w::TIDY_CROSSINGS * input.baseline.edges.len() as f64;
        let folded_scale = page.scale(page.shape_for(baseline.size.width * baseline.size.height));
        let growth = if input.baseline.drawing.is_some() { w::LAYOUT_GROWTH } else { w::LAYOUT_GROWTH_BY_GUESS };
        Self {
            page: input.page(axis),
            prefer: settings.prefer,
            shape: when(input.is_flow && !input.wishes.has_cuts(), ramp(w::SHAPE, folded_scale)),
            structure: by_text * ramp(w::STRUCTURE_BY_DENSITY, input.baseline.density()),
            stretched: when(is_tidy, w::STRETCHED),
            precedence: when(settings.like.is_some() && settings.afresh == Afresh::Never, w::NEVER_AFRESH),
            has_clusters: input.wiring.has_clusters(),
            baseline_emptiness: page.emptiness(baseline.size),
            most_layout_size: (growth * baseline.layout_size).max(w::QUICK_LAYOUT_SIZE),
        }
    }

    #[inline]
    pub fn cost(&self, of: &Measures) -> f64 {
        let mut sum = 0.0;
        self.list_terms(of, &mut |_, term| sum += term);
        sum
    }

    /// The report's merit of a picture is the baseline's demerit over its own.
    pub fn demerit(&self, of: &Measures) -> f64 {
        let mut sum = 0.0;
        self.merit_terms(of, NATURAL_SCALE, &mut |_, term| sum += term);
        f64::exp(sum)
    }

    /// What `demerit` would be multiplied by if it saw order.
    pub fn disorder(&self, of: &Measures) -> f64 {
        let mut sum = 0.0;
        self.order_terms(of, &mut |_, term| sum += term);
        f64::exp(sum)
    }

    /// Gives `add` each term of the cost, with its name.
    #[inline(always)]
    pub fn list_terms(&self, of: &Measures, add: &mut impl FnMut(&'static str, f64)) {
        // Whoever asks for a snake does not mind its upward edges.
        let of = &if of.is_snake { Measures { upward: 0.0, against: 0.0, sources_not_first: 0.0, ..*of } } else { *of };
        match self.prefer {
            Prefer::Clarity => {
                self.merit_terms(of, self.page.enough, add);
                self.structure_terms(of, add);
                self.order_terms(of, add);
                self.page_terms(of, add);
            }
            Prefer::Size => {
                add("text", -ln(self.page.scale(of.size).min(self.page.enough)));
                add("upward", w::UPWARD_FOR_SIZE * of.against);
                add("crossings", crossing_cost(of.crossings));
            }
        }
        if self.page.is_real && !self.page.is_enough_for(of.size) {
            let lack = self.page.limit.map(|limit| ln(limit / self.page.scale(of.size)));
            add(
                "misses_aim",
                lack.map_or(w::MISSES_AIM, |lack| self.precedence + w::MISSES_LIMIT * (1.0 + lack.max(0.0))),
            );
        }
        add(
            "wishes",
            (self.precedence + w::UNMET_WISH) * of.unmet_wishes + when(of.unwished_cuts > 0.0, w::UNWISHED_CUTS),
        );
        add("span", w::SPAN * of.span);
        add("slow_layout", w::SLOW_LAYOUT * (of.layout_size / self.most_layout_size - 1.0).max(0.0));
        add("style", of.style_penalty);
    }

    #[inline(always)]
    fn merit_terms(&self, of: &Measures, most_scale: f64, add: &mut impl FnMut(&'static str, f64)) {
        let text = ln(self.page.scale(of.size).min(most_scale) * self.page.font_size / LEGIBLE);
        add("text", -text.min(w::ONCE_LEGIBLE * text));
        add("upward", w::UPWARD * of.upward);
        add("sources_not_first", w::SOURCES_NOT_FIRST * of.sources_not_first);
        add("edge_length", w::EDGE_LENGTH * ln(of.edge_length));
        add("detour", w::DETOUR * ln(of.detour));
        add("crossings", crossing_cost(of.crossings));
        add("crowding", w::CROWDING * of.crowding);
        add("wraps", w::WRAP * of.wraps);
    }

    #[inline(always)]
    fn structure_terms(&self, of: &Measures, add: &mut impl FnMut(&'static str, f64)) {
        add("turned", self.structure * (w::TURNED * ln(1.0 + of.turned) + w::TURNED_SHARE * of.turned_share));
        add("annealed", when(of.is_annealed, self.structure * w::ANNEALED));
        add("stretched", when(of.is_stretched, self.stretched));
        add("rearranged", when(of.is_rearranged, w::REARRANGED));
        add("unequal_branches", w::UNEQUAL_BRANCHES * of.unequal_branches);
        let extra_cut_edges = of.extra_cut_edges + w::ROUNDABOUT * of.roundabouts;
        add("fold", when(of.is_folded, w::FOLD / (1.0 + w::FOLD_SPOILED * extra_cut_edges)));
        add("extra_cut_edges", w::EXTRA_CUT_EDGE * extra_cut_edges);
        add("ragged", w::RAGGED * of.ragged);
        add("upward_to_next_column", w::UPWARD_TO_NEXT_COLUMN * of.upward_to_next_column);
        add("gap", w::GAP * (of.widest_gap * self.page.filled(of.size).width - w::WIDE_GAP).max(0.0));
    }

    #[inline(always)]
    fn order_terms(&self, of: &Measures, add: &mut impl FnMut(&'static str, f64)) {
        add("merged", self.structure * w::MERGED * of.merged);
        add("misplaced", w::MISPLACED * of.misplaced);
        // In bands, only a chain that lies along its layer can be beside a start, and that reads on from it.
        let in_chains = when(of.is_in_blocks && !of.is_folded && of.turned == 0.0, of.sources_not_first);
        add("chain_at_start", -w::SOURCES_NOT_FIRST * in_chains);
        add("aside_first", when(of.is_aside_first, w::ASIDE_FIRST));
        add("blocks", when(of.is_in_blocks, self.structure.min(1.0) * w::BLOCKS));
        add("hollow", w::HOLLOW * of.hollow);
        add("scattered", w::SCATTERED * of.scattered);
        add("staircase", w::STAIRCASE * of.staircase);
    }

    #[inline(always)]
    fn page_terms(&self, of: &Measures, add: &mut impl FnMut(&'static str, f64)) {
        let (page, scale) = (&self.page, self.page.scale(of.size));
        if page.is_real {
            add("too_small", w::TOO_SMALL * ln((page.enough / scale).clamp(1.0, 2.0)));
            add("scrolling", w::SCROLLING * ln(page.length_to_scroll(of.size)));
        } else {
            // Only folds and blocks earn anything by filling the page, or a drawing would gain by sprawling.
            let emptiness = if of.is_folded || of.is_in_blocks { page.emptiness(of.size) } else { f64::INFINITY };
            add("shape", self.shape * emptiness.min(self.baseline_emptiness));
            let beyond = (scale.min(NATURAL_SCALE) * page.font_size / LEGIBLE).max(1.0);
            add("boxed_text", when(self.has_clusters, -w::BOXED_TEXT * ln(scale.min(page.enough))));
            add("beyond_legible", -w::BEYOND_LEGIBLE * ln(beyond));
        }
    }
}

#[inline]
pub fn crossing_cost(crossings: f64) -> f64 {
    w::CROSSINGS * ln(crossings + w::FEW_CROSSINGS)
}

#[inline]
pub fn when(holds: bool, price: f64) -> f64 {
    if holds { price } else { 0.0 }
}

/// Annealing spends much of its time here, and single precision is enough.
#[inline]
fn ln(value: f64) -> f64 {
    f64::from((value as f32).ln())
}

/// The value at `x` of a ramp that is flat before its first point and after its second.
fn ramp([(x0, y0), (x1, y1)]: [(f64, f64); 2], x: f64) -> f64 {
    y0 + (y1 - y0) * ((x - x0) / (x1 - x0)).clamp(0.0, 1.0)
}
