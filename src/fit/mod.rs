//! Fitting a page: propose layerings in real geometry, have dot draw them, and keep the best.

mod anneal;
mod choose;
mod estimate;
mod outcome;
mod price;
mod propose;

pub use outcome::run;

use crate::dot::{Graph, Plan, rewrite};
use crate::error::Result;
use crate::graphviz::{Drawing, Renderer, Size};
use crate::layering::{Layer, Layering, Ratio};
use crate::report::Drawn;
use crate::search::{Starts, Topology};
use crate::settings::Settings;
use crate::translate::{Geometry, Translation};
use anneal::{Candidate, Estimator};
use choose::{Choice, Chooser, LEAST_GAIN};
use estimate::shapes::Shapes;
use index_vec::IndexVec;
use propose::{Proposer, places};

/// Unless it compresses, dot spreads rows to straighten edges, typically to this times their width.
const SPREAD: f64 = 1.5;

struct Fitted {
    /// `None` if the input stays as it is.
    text: Option<Vec<u8>>,
    layering: Layering,
    drawn: Drawn,
    /// The inverse scale of the drawing, and a lower bound on it from the area of the nodes.
    objective: f64,
    bound: f64,
    /// Why no candidate was safe.
    fault: Option<String>,
}

fn fit(
    graph: &Graph,
    translation: &Translation,
    renderer: &Renderer,
    page: Ratio,
    settings: &Settings,
    any_layering: &dyn Fn() -> Option<Layering>,
) -> Result<Fitted> {
    let instance = &translation.instance;
    let geometry = Geometry::measure(graph, translation, renderer, settings.threads);
    let shapes = Shapes::new(graph, translation, &geometry);
    let topology = Topology::new(instance);
    let starts = Starts::new(instance, &topology, Starts::BUDGET);
    let is_free = |key| graph.attribute(key).is_empty();
    let compress = renderer.plain().is_some() && settings.compress && is_free("ratio") && is_free("size");
    let ratio = if geometry.horizontal { page.turned() } else { page };
    let ratio = Ratio { width: ratio.width / if compress { 1.0 } else { SPREAD }, ..ratio };
    let fitter = Fitter {
        graph,
        translation,
        renderer,
        settings,
        estimator: Estimator::new(
            &shapes,
            &topology,
            &starts.base,
            ratio,
            settings.limits.reversal_limit(instance),
            settings.seed,
            renderer.plain().is_some(),
        ),
        own: renderer.plain().map_or_else(|| starts.base.clone(), |plain| translation.layering_of(plain)),
        starts,
        page,
        horizontal: geometry.horizontal,
        compress,
        bound: (geometry.node_area / (page.width * page.height)).sqrt(),
    };
    let candidates = fitter.candidates(any_layering)?;
    let chosen = match renderer.plain() {
        Some(plain) => fitter.by_dot(plain, &candidates),
        None => fitter.by_estimate(&candidates[0]),
    };
    Ok(fitter.describe(chosen))
}

struct Fitter<'a> {
    graph: &'a Graph<'a>,
    translation: &'a Translation,
    renderer: &'a Renderer<'a>,
    settings: &'a Settings,
    estimator: Estimator<'a>,
    starts: Starts<'a>,
    /// The layering that dot gives the input, or a guess at it.
    own: Layering,
    page: Ratio,
    horizontal: bool,
    compress: bool,
    bound: f64,
}

impl Fitter<'_> {
    /// The best first and a cautious one last; never none.
    fn candidates(&self, any_layering: &dyn Fn() -> Option<Layering>) -> Result<Vec<Candidate>> {
        let (estimator, settings, instance) = (&self.estimator, self.settings, &self.translation.instance);
        let origin = if instance.allows(&self.own) { &self.own } else { &self.starts.base };
        let proposer = Proposer {
            estimator,
            starts: &self.starts,
            origin: origin.clone(),
            across: places(self.translation, estimator.topology, self.renderer.plain()),
            max_layers: self.max_layers(),
            effort: settings.effort,
            seed: settings.seed,
            threads: settings.threads,
        };
        let mut candidates = proposer.candidates(|best| {
            settings.tell(Some(self.inverse_scale(best.size.turned_if(self.horizontal))), Some(self.bound))
        });
        let cautious =
            [origin, &self.starts.base].into_iter().find(|layering| self.is_within_limits(layering)).cloned();
        let cautious = cautious.or_else(|| candidates.is_empty().then(any_layering).flatten());
        candidates.extend(cautious.and_then(|layering| estimator.assess(layering, IndexVec::new())));
        if candidates.is_empty() {
            return Err(settings.limits.no_layering(instance, self.starts.fewest_layers() > self.max_layers(), false));
        }
        Ok(candidates)
    }

    fn by_dot(&self, plain: &Drawing, candidates: &[Candidate]) -> Choice {
        let chooser = Chooser {
            graph: self.graph,
            translation: self.translation,
            renderer: self.renderer,
            plain,
            own: &self.own,
            estimator: &self.estimator,
            page: self.page,
            compress: self.compress,
            mark_reversed: self.settings.mark_reversed,
            input_competes: self.input_competes(),
            effort: self.settings.effort,
            threads: self.settings.threads,
        };
        chooser.choose(candidates)
    }

    /// Without dot, the best candidate wins if it should be larger than dot's own layering.
    fn by_estimate(&self, best: &Candidate) -> Choice {
        let scale = |size: Size| self.estimator.ratio.inverse_scale(size.width, size.height).ln();
        if self.input_competes() && scale(best.size) > scale(self.estimator.size(&self.own).0) - LEAST_GAIN {
            return Choice::Unchanged(None);
        }
        match rewrite(
            self.graph,
            &Plan { mark_reversed: self.settings.mark_reversed, ..self.translation.plan(&best.layering) },
        ) {
            Some(text) => Choice::Changed {
                text,
                layering: best.layering.clone(),
                size: best.size.turned_if(self.horizontal),
                crossings: None,
            },
            None => Choice::Unchanged(Some("its text would be too large".into())),
        }
    }

    fn describe(&self, chosen: Choice) -> Fitted {
        let (plain, shapes) = (self.renderer.plain(), self.estimator.shapes);
        let size_before =
            plain.map_or_else(|| self.estimator.size(&self.own).0.turned_if(self.horizontal), |plain| plain.size);
        let crossings_before = plain.map(Drawing::crossings);
        let (text, layering, size_after, crossings_after, fault) = match chosen {
            Choice::Changed { text, layering, size, crossings } => (Some(text), layering, size, crossings, None),
            Choice::Unchanged(fault) => (None, self.own.clone(), size_before, crossings_before, fault),
        };
        let objective = self.inverse_scale(size_after);
        let drawn = Drawn {
            zoom: self.inverse_scale(size_before) / objective,
            size_before,
            size_after,
            upward_before: shapes.upward(&self.own).0,
            upward_after: shapes.upward(&layering).0,
            crossings_before,
            crossings_after,
            measured: plain.is_some(),
        };
        Fitted { text, layering, drawn, objective, bound: self.bound.min(objective), fault }
    }

    /// Whether the input, as dot draws it, is all that was asked for but the fit.
    fn input_competes(&self) -> bool {
        let shapes = self.estimator.shapes;
        let mut arcs = shapes.instance.arcs.iter().zip(&shapes.wires);
        arcs.all(|(arc, wire)| arc.reversible || !wire.visible || arc.span(&self.own) >= 0)
            && self.is_within_limits(&self.own)
            && !(self.settings.mark_reversed && shapes.upward(&self.own).0 > 0)
    }

    fn is_within_limits(&self, layering: &Layering) -> bool {
        let metrics = self.translation.instance.measure(layering);
        metrics.height <= self.max_layers().into() && metrics.reversed <= self.estimator.max_reversed
    }

    fn max_layers(&self) -> Layer {
        self.settings.limits.layer_limit(|| Layer::MAX)
    }

    fn inverse_scale(&self, size: Size) -> f64 {
        self.page.inverse_scale(size.width, size.height)
    }
}
