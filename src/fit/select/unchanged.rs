//! Why the input stays as it is.

use crate::fit::candidate::{Flaw, Trial};
use crate::fit::estimate::Model;
use crate::fit::input::Input;
use crate::fit::score::weights::LEAST_ZOOM_ON_A_PAGE;
use crate::options::Prefer;
use crate::settings::Settings;
use crate::translate::Frame;

pub enum Unchanged {
    /// With the best that was drawn.
    Outdone {
        zoom: f64,
    },
    /// It is large enough on a real page.
    Fits,
    Misleading(&'static str),
    Unsafe(String),
    Packmode,
    Viewport,
    /// It is the nearest to a previous picture.
    Familiar,
    /// Nothing was worth drawing.
    Unpromising,
    NoCandidate,
}

impl Unchanged {
    /// A reason that needs no search.
    pub fn at_once(Model { input, scorer, .. }: &Model) -> Option<Self> {
        match input.competes {
            true if Frame::of(input.graph).is_window() => Some(Self::Viewport),
            true if scorer.baseline.unmet_wishes == 0.0
                && input.page(input.axis).is_enough_for(scorer.baseline.size) =>
            {
                Some(Self::Fits)
            }
            true if is_placed_by_packmode(input) => Some(Self::Packmode),
            _ => None,
        }
    }

    /// The reason when none of the trials is a success.
    pub fn after(input: &Input, trials: &[Trial]) -> Self {
        let sound = trials.iter().filter(|trial| matches!(trial.flaw, None | Some(Flaw::Overflow)));
        let losers = sound.filter_map(|trial| trial.score).filter(|score| !score.is_better);
        let outdone = losers.min_by(|a, b| a.cost.total_cmp(&b.cost));
        let flaws = || trials.iter().filter_map(|trial| trial.flaw.clone());
        let breach = flaws().find_map(|flaw| match flaw {
            Flaw::Misleading(rule) | Flaw::Cramped(rule) => Some(Self::Misleading(rule)),
            _ => None,
        });
        let fault =
            flaws().find_map(|flaw| if let Flaw::Fault(fault) = flaw { Some(Self::Unsafe(fault)) } else { None });
        (outdone.map(|score| Self::Outdone { zoom: score.zoom }).or(breach).or(fault)).unwrap_or(if input.competes {
            Self::Unpromising
        } else {
            Self::NoCandidate
        })
    }

    pub fn reason(&self, settings: &Settings) -> String {
        match self {
            Self::Fits => "it is large enough on the page".into(),
            Self::Outdone { zoom } if settings.page.is_some() && *zoom < LEAST_ZOOM_ON_A_PAGE => {
                "the best new drawing has no larger text".into()
            }
            Self::Outdone { .. } if settings.prefer == Prefer::Size => {
                "no larger drawing is worth its upward edges and crossings".into()
            }
            Self::Outdone { zoom } if *zoom > LEAST_ZOOM_ON_A_PAGE => format!(
                "the best new drawing is {zoom:.2} times as large, but harder to follow; --prefer size takes any gain in size"
            ),
            Self::Outdone { .. } => "the best new drawing is hardly larger on the page".into(),
            Self::Misleading(breach) => format!("no new drawing keeps the rules: in the most promising, {breach}"),
            Self::Unsafe(fault) => format!("no new layering is safe to draw ({fault})"),
            Self::Packmode => {
                "the graph's own packmode is in the way: it places the components, which layers would undo".into()
            }
            Self::Viewport => {
                "the graph's own viewport shows a part of the drawing, and new layers would put another there".into()
            }
            Self::Familiar => "it is the nearest to the earlier picture".into(),
            Self::Unpromising => "no other arrangement promises a better picture".into(),
            Self::NoCandidate => "no other arrangement is within --max-layers and --max-reversed".into(),
        }
    }
}

/// Whether the author has dot set the components in an array.
fn is_placed_by_packmode(input: &Input) -> bool {
    let instance = &input.translation.instance;
    let mut components = petgraph::unionfind::UnionFind::new(instance.vertices.len());
    let joins = instance.arcs.iter().filter(|arc| components.union(arc.tail.index(), arc.head.index()));
    input.graph.attribute("packmode").text().starts_with("array") && joins.count() + 1 < instance.vertices.len()
}
