//! What came of fitting one graph: its text, its report, and why it stayed if it did.

use super::arrangement::Candidate;
use super::choose::Chooser;
use super::fitting::{Compression, Fitting};
use super::subject::Subject;
use super::verdict::{Baseline, CLEARLY_BETTER, Judged, LEAST_ZOOM_ON_A_PAGE};
use crate::graphviz::{Axis, Renderer, Size};
use crate::layering::Layering;
use crate::options::Prefer;
use crate::report::{Drawn, Layered, Outcome, Report, Status};
use crate::settings::Settings;

pub type Choice = Result<Winner, Stay>;

pub struct Winner {
    text: Vec<u8>,
    layering: Layering,
    axis: Axis,
    strategy: &'static str,
    enclosed: bool,
    pub judged: Judged,
}

/// Why the input stays as it is.
pub enum Stay {
    /// With the best that was drawn.
    Outdone {
        merit: f64,
        zoom: f64,
    },
    /// It is large enough on a real page.
    Fits,
    Misleading(&'static str),
    Unsafe(String),
    Packmode,
    /// Nothing was worth drawing.
    Unpromising,
    NoCandidate,
}

/// An attribute is in the way if the drawing could be narrower by this factor without it.
const IN_THE_WAY: f64 = 1.1;

impl Winner {
    /// There is no `text` if it would be too large.
    pub fn new(fitting: &Fitting, candidate: &Candidate, text: Option<Vec<u8>>, judged: Judged) -> Choice {
        let text = text.ok_or_else(|| Stay::Unsafe("its text would be too large".into()))?;
        let Candidate { strategy, enclosed, .. } = *candidate;
        Ok(Self {
            text,
            layering: candidate.arrangement.layering.clone(),
            axis: fitting.axis,
            strategy,
            enclosed,
            judged,
        })
    }
}

impl Stay {
    pub fn after(chooser: &Chooser) -> Self {
        let log = &chooser.log;
        let fault = log.fault.clone().map(Self::Unsafe);
        let losers = log.seen.iter().map(|&(_, judged)| judged).filter(|judged| !chooser.baseline.accepts(judged));
        let nothing = if chooser.baseline.competes { Self::Unpromising } else { Self::NoCandidate };
        match fault {
            Some(fault) if !chooser.has_drawn_soundly() => fault,
            _ => Self::outdone(losers).or(log.breach.map(Self::Misleading)).or(fault).unwrap_or(nothing),
        }
    }

    pub fn outdone(losers: impl Iterator<Item = Judged>) -> Option<Self> {
        losers.max_by(|a, b| a.gain.total_cmp(&b.gain)).map(|Judged { merit, zoom, .. }| Self::Outdone { merit, zoom })
    }

    fn reason(&self, settings: &Settings) -> String {
        match self {
            Self::Fits => "it is large enough on the page".into(),
            Self::Outdone { zoom, .. } if settings.page.is_some() && *zoom < LEAST_ZOOM_ON_A_PAGE => {
                "the best new drawing has no larger text".into()
            }
            Self::Outdone { .. } if settings.prefer == Prefer::Size => {
                "no larger drawing is worth its upward edges and crossings".into()
            }
            Self::Outdone { merit, zoom } => {
                let hint = if *zoom > 1.05 { "; --prefer size takes any gain in size" } else { "" };
                let lack = if *merit < CLEARLY_BETTER {
                    format!("{CLEARLY_BETTER} is needed")
                } else {
                    "it gives up too much of the structure".into()
                };
                // Rounded down, so that what falls short does not look like enough.
                format!(
                    "the best new drawing has merit {:.2} at zoom {zoom:.2}, but {lack}{hint}",
                    (merit * 100.0).floor() / 100.0
                )
            }
            Self::Misleading(breach) => format!("in every new drawing, {breach}"),
            Self::Unsafe(fault) => format!("no new layering is safe to draw ({fault})"),
            Self::Packmode => {
                "the graph's own packmode is in the way: it places the components, which layers would undo".into()
            }
            Self::Unpromising => "no other layering promises a better picture".into(),
            Self::NoCandidate => "no other layering is within the limits".into(),
        }
    }
}

/// Whether the author has dot set the components in an array.
pub fn is_placed_by_packmode(subject: &Subject) -> bool {
    let instance = &subject.translation.instance;
    let mut components = petgraph::unionfind::UnionFind::new(instance.vertices.len());
    let joins = instance.arcs.iter().filter(|arc| components.union(arc.tail.index(), arc.head.index()));
    subject.graph.attribute("packmode").text().starts_with("array") && joins.count() + 1 < instance.vertices.len()
}

/// A warning if the winner of a search without the rules breaks one.
pub fn rule_broken(subject: &Subject, renderer: &Renderer, winner: &Winner) -> Option<String> {
    let breach = match subject.reference.drawing {
        Some(_) => subject.rules.breach(&renderer.draw(&winner.text).ok()?)?,
        None => {
            let is_held =
                subject.rules.arcs(subject.translation).iter().all(|arc| arc.allows(arc.span(&winner.layering)));
            (!is_held).then_some("an edge whose direction has a meaning is turned")?
        }
    };
    Some(format!("only a picture that may mislead meets the limits: {breach}"))
}

/// The paper's inverse scale of an upright size.
pub fn inverse_scale(fitting: &Fitting, size: Size) -> f64 {
    let Size { width, height } = size.turned_if(fitting.axis.is_horizontal());
    fitting.subject.ratio.inverse_scale(width, height)
}

/// `fitting` is in the input's own direction.
pub fn describe(
    fitting: &Fitting,
    baseline: &Baseline,
    choice: Choice,
    bound: f64,
    warning: Option<String>,
) -> Outcome {
    let Subject { translation, reference, ratio, .. } = fitting.subject;
    let winner = choice.as_ref().ok();
    let layering = winner.map_or(&reference.layering, |winner| &winner.layering);
    let (before, after) = (&baseline.measures, winner.map_or(&baseline.measures, |winner| &winner.judged.measures));
    let axis = winner.map_or(fitting.axis, |winner| winner.axis);
    let size_after = after.size.turned_if(axis.is_horizontal());
    let objective = ratio.inverse_scale(size_after.width, size_after.height);
    let (shapes, measured) = (&fitting.estimator(false).shapes, reference.drawing.is_some());
    let reason = choice.as_ref().err().map(|stay| stay.reason(fitting.settings));
    let obstacle = obstacle(fitting, after.size, layering)
        .filter(|_| !matches!(choice, Err(Stay::Fits)))
        .filter(|_| winner.is_none_or(|winner| !winner.enclosed && axis == fitting.axis));
    let (zoom, text_before) =
        (winner.map_or(1.0, |winner| winner.judged.zoom), fitting.page.is_real.then(|| baseline.text_size()));
    let drawn = Drawn {
        merit: winner.map_or(1.0, |winner| winner.judged.merit),
        zoom,
        text_before,
        text_after: text_before.map(|before| before * zoom),
        size_before: before.size.turned_if(fitting.axis.is_horizontal()),
        size_after,
        upward_before: shapes.upward(&reference.layering),
        upward_after: shapes.upward(layering),
        crossings_before: measured.then_some(before.crossings as usize),
        crossings_after: measured.then_some(after.crossings as usize),
        measured,
        strategy: winner.map(|winner| winner.strategy),
        rankdir: axis.rankdir(),
        note: Some(reason.iter().cloned().chain(obstacle).collect::<Vec<_>>().join("; "))
            .filter(|note| !note.is_empty()),
    };
    let status = if winner.is_some() { Status::Feasible } else { Status::Unchanged };
    let layered = Layered::new(status, &translation.instance, layering, translation.node_layers(layering));
    let report = Report {
        objective: Some(objective),
        bound: Some(bound.min(objective)),
        drawn: Some(drawn),
        ..Report::new(None, layered)
    };
    let fault = reason
        .filter(|_| matches!(choice, Err(Stay::Unsafe(_))))
        .map(|reason| format!("{reason}; the graph is left unchanged"));
    Outcome { text: choice.ok().map(|winner| winner.text), report, warning: warning.or(fault) }
}

/// The author's attribute that keeps a drawing of this size from being larger.
fn obstacle(fitting: &Fitting, size: Size, layering: &Layering) -> Option<String> {
    let ratio = fitting.subject.graph.attribute("ratio");
    let stretches = ratio.is("fill") || ratio.is("expand") || ratio.number().is_some();
    let could_be_narrower = fitting.is_too_wide(size) && size.width > IN_THE_WAY * fitting.size_of(layering).width;
    let key = match fitting.compression {
        Compression::Barred if stretches || could_be_narrower && !ratio.is_empty() => "ratio",
        Compression::ToOwnSize(_) if could_be_narrower => "size",
        _ => return None,
    };
    Some(format!("the graph's own {key} is in the way of a larger picture"))
}
