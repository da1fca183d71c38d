//! What was done to one graph.

mod words;

pub(crate) use words::rounded;

use crate::graphviz::Size;
use crate::layering::{Instance, Layering, Problem};
use crate::page_size::PageSize;
use indexmap::IndexMap;
use serde::{Serialize, Serializer};

/// Follows the reason in a warning.
pub(crate) const LEFT_UNCHANGED: &str = "; the graph is left unchanged";

/// How good a layering is known to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Proven to be the best.
    Optimal,
    /// The best that was found.
    Feasible,
    /// The graph keeps the layers that dot gives it. At most it was scaled for its page.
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
    /// For DOT, the names of the nodes in that order.
    #[serde(skip)]
    pub names: Vec<String>,
    /// The value that was minimised. For a page, it is the inverse of the drawing's scale.
    pub objective: Option<f64>,
    /// No layering has a lower objective than this.
    pub bound: Option<f64>,
    /// The width and the height where nodes have sizes: in their unit, which for DOT is the point.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_size")]
    pub extent: Option<(f64, f64)>,
    /// For a page: how much better the picture reads than dot's own, as a factor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub merit: Option<f64>,
    /// For a page: how much larger the text is there than in dot's own picture, as a factor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zoom: Option<f64>,
    /// Why the graph is unchanged or its layering unproven, and what might help.
    pub note: Option<String>,
}

/// What either mode makes of one graph.
pub(crate) struct Outcome {
    /// `None` leaves the graph as it is.
    pub text: Option<Vec<u8>>,
    pub report: Report,
    /// Why the graph is left unchanged, or its layering unproven.
    pub warning: Option<String>,
    pub unmet: Vec<Unmet>,
}

/// A wish of the author's that the result does not meet.
#[derive(Clone)]
pub(crate) struct Unmet {
    /// The edge that states it.
    pub edge: crate::dot::EdgeId,
    pub message: String,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weights: Option<IndexMap<&'static str, f64>>,
    #[serde(flatten)]
    pub drawn: Option<Drawn>,
    #[serde(flatten)]
    pub like: Option<Likeness>,
    #[serde(flatten)]
    pub paging: Option<Paging>,
    pub seconds: f64,
    pub layers: IndexMap<String, u32>,
    /// Neither a page nor a problem was named.
    #[serde(skip)]
    pub is_aimless: bool,
    #[serde(skip)]
    pub placed: Option<Placed>,
}

/// The result on its real page. Sizes are those of the text in pixels, and `None` if it has none or they are unknown.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed {
    pub page: PageSize,
    pub is_measured: bool,
    /// Attributes were written for that.
    pub is_scaled: bool,
    pub text: Option<f64>,
    /// With the same drawing as large as the page and the graph's own `size` allow.
    pub if_enlarged: Option<f64>,
    /// The same, as large as the page alone allows.
    pub without_own_size: Option<f64>,
}

impl Placed {
    pub fn unknown(page: PageSize) -> Self {
        Self { page, is_measured: false, is_scaled: false, text: None, if_enlarged: None, without_own_size: None }
    }
}

/// Plain dot's drawing and the new one. Without dot, sizes are estimates and crossings unknown.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Drawn {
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
    /// What was done, in words.
    #[serde(skip)]
    pub deeds: Vec<String>,
}

/// Which page of a split graph this is.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Paging {
    /// From 1.
    pub page: usize,
    pub pages: usize,
    pub overview: bool,
    /// A few of the clusters or nodes on it.
    pub contents: String,
    /// Of the whole graph.
    #[serde(skip)]
    pub title: String,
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

fn problem_name<S: Serializer>(problem: &Option<Problem>, serializer: S) -> Result<S::Ok, S::Error> {
    match problem {
        Some(problem) => problem.serialize(serializer),
        None => serializer.serialize_str("fit"),
    }
}

fn as_size<S: Serializer>(extent: &Option<(f64, f64)>, serializer: S) -> Result<S::Ok, S::Error> {
    extent.map(|(width, height)| Size { width, height }).serialize(serializer)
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
        Self { status, width, height, reversed, length, layers: layers.into_iter().collect(), ..Self::unknown() }
    }

    /// For a graph whose layers are not known.
    pub(crate) fn unknown() -> Self {
        Self {
            status: Status::Unchanged,
            width: 0,
            height: 0,
            reversed: 0,
            length: 0,
            layers: Vec::new(),
            names: Vec::new(),
            objective: None,
            bound: None,
            extent: None,
            merit: None,
            zoom: None,
            note: None,
        }
    }
}

impl Report {
    pub fn note(&self) -> Option<&str> {
        self.layered.note.as_deref()
    }

    /// Whether the graph has a new text.
    pub fn is_changed(&self) -> bool {
        self.layered.status != Status::Unchanged || self.placed.is_some_and(|placed| placed.is_scaled)
    }

    pub fn new(problem: Option<Problem>, layered: Layered) -> Self {
        Self {
            graph: None,
            problem,
            layered,
            weights: None,
            drawn: None,
            like: None,
            paging: None,
            seconds: 0.0,
            layers: IndexMap::new(),
            is_aimless: false,
            placed: None,
        }
    }
}
