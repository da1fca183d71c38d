//! The measures and the cost that an arrangement promises in one style.

use super::Model;
use super::calibration::{Calibration, Rows};
use super::extent::Extent;
use super::shapes::Shapes;
use super::structure::structure;
use super::tally::{Tally, VARIANCE_UNIT};
use crate::fit::candidate::{Arrangement, Candidate, Measures, Style};
use crate::fit::input::{Input, Page};
use crate::fit::score::CostModel;
use crate::graphviz::Size;
use crate::layering::{Layer, Layering, VertexId, layer_count};
use crate::translate::Geometry;

pub struct Estimator<'a> {
    model: &'a Model<'a>,
    pub input: &'a Input<'a>,
    pub style: Style,
    /// Upright.
    pub page: Page,
    pub costs: CostModel,
    pub shapes: Shapes<'a>,
    least_room: f64,
    misplaced: f64,
    style_penalty: f64,
}

/// All that an estimate needs to know of a style.
pub struct Effect {
    pub geometry: Geometry,
    /// The narrowest that dot will be asked to draw, in points; infinite if it will not be asked.
    pub least_room: f64,
    /// The share of the nodes that it puts out of their order in a family.
    pub misplaced: f64,
    /// The price of its changes.
    pub style_penalty: f64,
}

/// One layering as the estimator sees it, while vertices move.
pub struct State<'a> {
    pub extent: Extent<'a>,
    pub tally: Tally<'a>,
}

/// dot spreads straight columns to about this times their width.
const COLUMN_SPREAD: f64 = 1.25;
/// Labels and clusters often make a drawing this much wider than its rows. Under `--min-text`, a picture that comes out
/// too wide is of no use, so that is allowed for.
const WIDTH_ERROR: f64 = 1.25;

/// New layers are expected to leave this share of the merged edges in dot's own drawing.
const MERGED_LEFT: f64 = 0.5;

impl Effect {
    pub fn none(input: &Input) -> Self {
        Self { geometry: input.geometry.clone(), least_room: f64::INFINITY, misplaced: 0.0, style_penalty: 0.0 }
    }
}

impl<'a> Estimator<'a> {
    pub fn new(
        model: &'a Model<'a>,
        style: Style,
        Effect { geometry, least_room, misplaced, style_penalty }: Effect,
    ) -> Self {
        let (input, costs) = (model.input, model.scorer.costs(style.axis));
        let shapes = Shapes::new(input, &geometry, style.enclosed);
        Self { model, input, style, page: costs.page, costs, shapes, least_room, misplaced, style_penalty }
    }

    /// The arrangement in this style, with the crossings of dot's own drawing. `None` if it has too many layers.
    pub fn assess(&self, mut arrangement: Arrangement, is_annealed: bool) -> Option<Candidate> {
        let Input { translation, baseline, rules, max_layers, .. } = self.input;
        translation.instance.compact(&mut arrangement.layering);
        if layer_count(&arrangement.layering) > *max_layers {
            return None;
        }
        let reversed = translation.instance.total(|arc| arc.count * i64::from(arc.span(&arrangement.layering) < 0));
        // In the layers of a pattern, dot keeps the branches of a forest in order by itself.
        arrangement.order.holds_branches = rules.wants_ordering && (reversed > 0 || is_annealed);
        let structure = structure(&arrangement, self.input);
        let merged = self.model.scorer.baseline.merged * if structure.is_rearranged { MERGED_LEFT } else { 1.0 };
        let measures =
            self.estimate(&arrangement, Measures { is_annealed, crossings: baseline.crossings, merged, ..structure });
        Some(Candidate {
            arrangement,
            style: self.style.clone(),
            measures,
            cost: self.costs.cost(&measures),
            reversed,
            strategy: "",
            retries: 0,
            distance: None,
            is_reserved: false,
        })
    }

    /// The candidate with measures that a strategy knows better.
    pub fn revised(&self, measures: Measures, candidate: Candidate) -> Candidate {
        Candidate { measures, cost: self.costs.cost(&measures), ..candidate }
    }

    pub fn size_of(&self, layering: &Layering) -> Size {
        self.estimate(&Arrangement::new(layering.clone()), Measures::default()).size
    }

    /// The measures that follow from the layers and the style. The others are as `given`.
    pub fn estimate(&self, arrangement: &Arrangement, given: Measures) -> Measures {
        let mut state = self.state(arrangement, layer_count(&arrangement.layering));
        let (widths, height) = state.extent.measure();
        let widest = widths.iter().copied().max().unwrap_or(0);
        let mut size = self.size(widest, height);
        if !arrangement.columns.tops.is_empty() {
            // Straight columns do not drift as dot's own drawing may. Boxes are counted at their full width already.
            let spread = if self.shapes.boxes.len() > 1 { 1.0 } else { COLUMN_SPREAD };
            size.width = size.width.min(spread * (f64::from(widest) + self.shapes.border));
        }
        self.estimate_at(
            &state,
            size,
            Measures { misplaced: self.misplaced, style_penalty: self.style_penalty, ..given },
        )
    }

    /// With room for vertices to move in so many layers.
    pub fn state<'s>(&'s self, arrangement: &'s Arrangement, layers: Layer) -> State<'s> {
        State {
            extent: Extent::new(&self.shapes, &self.input.topology, arrangement, layers),
            tally: Tally::new(&self.shapes, &self.input.topology, &self.model.edges, arrangement, layers),
        }
    }

    /// The drawing's size, from its widest row and its height as the extent has them.
    pub fn size(&self, widest: i32, height: i64) -> Size {
        let shapes = &self.shapes;
        let tight = f64::from((widest - shapes.nodesep).max(shapes.boxes[0].least_width).max(1)) + shapes.border;
        let spread = if self.edge_count() > 0.0 { self.model.calibration.spread } else { 1.0 };
        let caution = if self.page.limit.is_some() { WIDTH_ERROR } else { 1.0 };
        Size {
            width: caution * self.least_room.clamp(tight, spread * tight),
            height: height.max(1) as f64 + shapes.border,
        }
    }

    #[inline]
    pub fn estimate_at(&self, state: &State, size: Size, given: Measures) -> Measures {
        let (sums, shapes) = (state.tally.sums, &self.shapes);
        let [straight, detour, crowding] = self.model.calibration.routes(shapes, &self.rows(state, size));
        let per_edge = |sum: i64| sum as f64 / self.edge_count().max(1.0);
        Measures {
            size,
            upward: per_edge(sums.upward),
            sources_not_first: state.tally.sources_not_first(&state.extent.layering),
            edge_length: if self.edge_count() > 0.0 { straight * detour } else { 1.0 },
            detour,
            crowding,
            wraps: sums.wraps as f64,
            against: per_edge(sums.against),
            turned: sums.turned as f64,
            turned_share: per_edge(sums.turned),
            unequal_branches: per_edge(sums.unequal_branches) / VARIANCE_UNIT,
            span: per_edge(sums.weighted_spans),
            layout_size: shapes.layout_size(sums.spans),
            ..given
        }
    }

    /// For the author's style, dot's `own` layers, and the measures of its drawing.
    pub(super) fn calibrate(&self, own: &Arrangement, drawn: &Measures) -> Calibration {
        let mut state = self.state(own, layer_count(&own.layering));
        let tight = state.extent.measure().0.iter().copied().fold(0, i32::max) - self.shapes.nodesep;
        Calibration::new(&self.shapes, &self.rows(&state, drawn.size), drawn, f64::from(tight.max(1)))
    }

    #[inline]
    fn rows(&self, state: &State, size: Size) -> Rows {
        let sums = state.tally.sums;
        let span = sums.visible_spans as f64 / (self.edge_count() - sums.wraps as f64).max(1.0);
        Rows { size, layers: state.extent.layers_in_use(), span }
    }

    #[inline]
    fn edge_count(&self) -> f64 {
        self.input.baseline.edges.len() as f64
    }
}

impl State<'_> {
    pub fn place(&mut self, vertex: VertexId, to: Layer) {
        self.tally.place(vertex, to, &self.extent.layering);
        self.extent.place(vertex, to);
    }
}
