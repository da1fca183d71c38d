//! What was done to one graph.

use crate::graphviz::Size;
use crate::layering::{Instance, Layering, Problem, to_digits};
use indexmap::IndexMap;
use serde::{Serialize, Serializer};
use std::fmt;

/// How good a layering is known to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Proven to be the best.
    Optimal,
    /// The best that was found.
    Feasible,
    /// The graph was written as it came.
    Unchanged,
}

/// A layering, with the paper's measures of it. Every node and dummy counts 1.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Layered {
    /// How good it is known to be.
    pub status: Status,
    /// The most nodes, and edges passing through, on one layer.
    pub width: u64,
    /// The number of layers.
    pub height: u64,
    /// The edges that point upward.
    pub reversed: u64,
    /// The sum of the edges' spans, each times its weight.
    pub length: u64,
    /// The layer of each node, from 1. For DOT, nodes are in the order of their first mention.
    #[serde(skip)]
    pub layers: Vec<u32>,
}

/// What either mode makes of one graph.
pub(crate) struct Outcome {
    /// `None` leaves the graph as it is.
    pub text: Option<Vec<u8>>,
    pub report: Report,
    /// Why the graph is left unchanged, or its layering unproven.
    pub warning: Option<String>,
}

/// One line of `--report`, which is this type as JSON.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Report {
    pub graph: Option<String>,
    /// `None` for fitting a page.
    #[serde(serialize_with = "problem_name")]
    pub problem: Option<Problem>,
    #[serde(flatten)]
    pub layered: Layered,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weights: Option<IndexMap<&'static str, f64>>,
    /// W and H in points, with `--sizes real`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extent: Option<Size>,
    #[serde(flatten)]
    pub drawn: Option<Drawn>,
    #[serde(flatten)]
    pub like: Option<Likeness>,
    pub seconds: f64,
    pub layers: IndexMap<String, u32>,
    /// Neither a page nor a problem was named.
    #[serde(skip)]
    pub is_aimless: bool,
}

/// Plain dot's drawing and the new one. Without dot, sizes are estimates and crossings unknown.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Drawn {
    pub merit: f64,
    pub zoom: f64,
    /// In pixels, on a real page.
    pub text_before: Option<f64>,
    pub text_after: Option<f64>,
    pub size_before: Size,
    pub size_after: Size,
    pub upward_before: usize,
    pub upward_after: usize,
    pub crossings_before: Option<usize>,
    pub crossings_after: Option<usize>,
    pub measured: bool,
    /// What proposed the new picture.
    pub strategy: Option<&'static str>,
    pub rankdir: &'static str,
    /// Why the input stayed, and which of its attributes is in the way.
    pub note: Option<String>,
}

/// What became of the earlier picture of `--like`.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Likeness {
    /// The nodes that are in both pictures.
    pub matched: usize,
    /// Those of them that a reader has to look for again. Unknown without dot.
    pub moved: Option<usize>,
    /// Why the earlier picture was given up.
    pub afresh: Option<&'static str>,
}

impl fmt::Display for Likeness {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.afresh {
            Some(reason) => write!(f, "started afresh, since {reason}")?,
            None => write!(f, "like the earlier picture")?,
        }
        self.moved.map_or(Ok(()), |moved| write!(f, ": {moved} of {} nodes moved", self.matched))
    }
}

fn problem_name<S: Serializer>(problem: &Option<Problem>, serializer: S) -> Result<S::Ok, S::Error> {
    match problem {
        Some(problem) => problem.serialize(serializer),
        None => serializer.serialize_str("fit"),
    }
}

impl Layered {
    /// `instance` has unit sizes. `layers` are those of `layering`, node by node.
    pub(crate) fn new(
        status: Status,
        instance: &Instance,
        layering: &Layering,
        layers: impl IntoIterator<Item = u32>,
    ) -> Self {
        let metrics = instance.measure(layering);
        let [width, height, reversed, length] =
            [metrics.width, metrics.height, metrics.reversed, metrics.length].map(i64::unsigned_abs);
        Self { status, width, height, reversed, length, layers: layers.into_iter().collect() }
    }

    /// For a graph whose layers are not known.
    pub(crate) fn unknown() -> Self {
        Self { status: Status::Unchanged, width: 0, height: 0, reversed: 0, length: 0, layers: Vec::new() }
    }
}

impl Report {
    pub fn note(&self) -> Option<&str> {
        self.drawn.as_ref()?.note.as_deref()
    }

    pub fn new(problem: Option<Problem>, layered: Layered) -> Self {
        Self {
            graph: None,
            problem,
            layered,
            objective: None,
            bound: None,
            weights: None,
            extent: None,
            drawn: None,
            like: None,
            seconds: 0.0,
            layers: IndexMap::new(),
            is_aimless: false,
        }
    }
}

/// The line of `-v`.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let json = serde_json::to_value(self).map_err(|_| fmt::Error)?;
        let word = |key: &str| json[key].as_str().unwrap_or_default().to_owned();
        let Layered { width, height, reversed, length, .. } = self.layered;
        write!(
            f,
            "{} {}: width {width}, height {height}, reversed {reversed}, length {length}",
            word("problem"),
            word("status")
        )?;
        if let Some((objective, bound)) = self.objective.zip(self.bound) {
            write!(f, ", objective {}, bound {}", rounded(objective), rounded(bound))?;
        }
        if let Some(Drawn { merit, zoom, size_before: before, size_after: after, measured, .. }) = self.drawn {
            let estimated = if measured { "" } else { ", estimated" };
            write!(
                f,
                ", zoom {zoom:.2} ({:.0}x{:.0} pt to {:.0}x{:.0} pt{estimated}), merit {merit:.2}",
                before.width, before.height, after.width, after.height
            )?;
        }
        if let Some((before, after)) = self.drawn.as_ref().and_then(|drawn| drawn.text_before.zip(drawn.text_after)) {
            write!(f, ", text {before:.1} px to {after:.1} px")?;
        }
        write!(f, ", {:.2} s", self.seconds)?;
        self.like.iter().try_for_each(|like| write!(f, "; {like}"))?;
        self.note().map_or(Ok(()), |note| write!(f, "; {note}"))
    }
}

pub(crate) fn rounded(value: f64) -> f64 {
    if value.abs() < 1.0 { to_digits(value, 3) } else { (value * 1000.0).round() / 1000.0 }
}
