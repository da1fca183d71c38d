//! What the caller asks for, and the spelling of each value.

use crate::dot::Preset;
use crate::error::{Error, Result};
use crate::graphviz::Program;
use crate::layering::{Problem, Ratio, Weights};
use crate::method::{HAS_HIGHS, Model, needs_highs};
use crate::page_size::{PageSize, TextSize, paper};
use crate::previous::PreviousFile;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

/// What to solve, and how. A field left at `None` takes the graph's own `qlayer_` attribute of that
/// name, or else its default.
///
/// A `ratio` or a `page` alone fits the drawing to a page. With neither of them and no `problem`, the problem is
/// [`Problem::Glp`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The shape of the page.
    pub ratio: Option<Ratio>,
    /// The size of the page. It wins over `ratio`.
    pub page: Option<PageSize>,
    /// How large the text has to be on the `page`. Where that cannot be had, the error is
    /// [`ErrorKind::NoLayering`](crate::ErrorKind::NoLayering).
    pub min_text: Option<TextSize>,
    /// Cut a graph whose text would be too small on the `page` into several: see [`Filtered::pages`](crate::Filtered::pages).
    pub split: Option<bool>,
    /// One of the paper's problems, instead of fitting a page.
    pub problem: Option<Problem>,
    /// The most layers to use.
    pub max_layers: Option<u32>,
    /// The most edges that may point upward.
    pub max_reversed: Option<Cap>,
    /// Draw upward edges dashed.
    pub mark_reversed: Option<bool>,
    /// Leave every edge's ends as written: an upward edge is freed with `constraint=false`, not turned.
    pub keep_ends: Option<bool>,
    /// What fitting a page aims for.
    pub prefer: Option<Prefer>,
    /// Whether fitting a page may change the direction of the layers.
    pub rankdir: Option<Rankdir>,
    /// How fitting a page folds a long flow.
    pub fold: Option<Fold>,
    /// When the picture of `--like` is given up for a fresh one.
    pub afresh: Option<Afresh>,
    /// Let fitting a page break long labels into lines.
    pub wrap: Option<bool>,
    /// Let fitting a page change all that is no word, colour, shape or font. It is the default for `wrap` and `rankdir`.
    pub restyle: Option<bool>,
    /// How long to search.
    pub effort: Option<Effort>,
    /// Another seed may give another layering, of about the same quality.
    pub seed: Option<u64>,
    /// The weights in the objective of one of the paper's problems.
    pub weights: Weights,
    /// Go on until the optimum is proven or `time_limit` is over.
    pub exact: Option<bool>,
    /// For the whole call, with `exact`. The default is 60 s.
    pub time_limit: Option<Duration>,
    /// The default is all cores. The result is the same for any number.
    pub threads: Option<usize>,
    /// The dot that measures and checks drawings. The default is `dot` on the `PATH`.
    pub dot: Option<PathBuf>,
    /// Never run dot, and estimate sizes from the label text.
    pub no_dot: bool,
    pub(crate) no_compress: Option<bool>,
    pub(crate) sizes: Option<Sizes>,
    pub(crate) model: Option<Model>,
    pub(crate) textbook: bool,
    pub(crate) write_model: Option<PathBuf>,
    pub(crate) dot_timeout: Option<Duration>,
    pub(crate) engine: Option<String>,
    pub(crate) presets: Vec<Preset>,
    /// Earlier pictures to stay close to.
    pub(crate) like: Option<Arc<PreviousFile>>,
    /// A host takes qlayer for dot. These options are then only defaults for a graph's own.
    pub(crate) stands_in: bool,
    /// The graph asks to be left as it is.
    pub(crate) skip: bool,
    /// Only bitmaps are drawn of the result.
    pub(crate) is_for_bitmaps: bool,
    /// The run only finds out how large the text would be, so small text is no error and gets no advice.
    pub(crate) is_trial: bool,
    pub(crate) progress: Arc<Progress>,
}

/// What is being done, in words.
pub(crate) type Progress = std::sync::Mutex<String>;

/// A limit on the edges that point upward. It parses from `3` or `10%`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cap {
    /// So many edges.
    Edges(u64),
    /// So many of each hundred edges, rounded down.
    Percent(f64),
}

/// What fitting a page aims for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Prefer {
    /// The picture that reads best
    #[default]
    Clarity,
    /// The largest picture that does not mislead
    Size,
}

/// Whether fitting a page may change the direction of the layers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Rankdir {
    /// The graph's own direction
    #[default]
    Keep,
    /// Exchange TB and LR, or BT and RL, where that reads better
    Auto,
}

/// How the columns of a folded flow run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Fold {
    /// Each column starts at the top
    #[default]
    Lines,
    /// Every second column of a plain chain runs back; other flows get lines
    Snake,
}

/// When an earlier picture is given up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Afresh {
    /// If a fresh fit is clearly better and its text no smaller, if few nodes match, or if the page has changed
    #[default]
    Auto,
    /// Only if it can no longer be drawn
    Never,
}

/// How much time to trade for quality.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Effort {
    /// About a quarter of the work
    Fast,
    /// Under a second on most graphs
    #[default]
    Normal,
    /// About six times the work
    High,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Sizes {
    /// Every node and dummy counts 1
    Unit,
    /// Node widths and heights in points
    Real,
}

pub(crate) const MOST_LAYERS: u32 = 1_000_000;
pub(crate) const MOST_THREADS: usize = 256;
const MOST_WEIGHT: f64 = 1e12;
const MOST_SECONDS: f64 = 1e9;

impl Options {
    pub(crate) fn program(&self) -> Program {
        Program(self.dot.clone().map_or_else(|| "dot".into(), Into::into))
    }

    /// Sets the line of progress.
    pub(crate) fn tell(&self, doing: &str) {
        if let Ok(mut progress) = self.progress.lock() {
            *progress = doing.into();
        }
    }

    pub(crate) fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.unwrap_or_else(cores).clamp(1, MOST_THREADS)
    }

    /// Whether they name neither a page nor a problem.
    pub(crate) fn is_aimless(&self) -> bool {
        self.ratio.is_none() && self.page.is_none() && self.problem.is_none()
    }

    /// Fails if they ask for what this build lacks.
    pub(crate) fn check_build(&self) -> Result<()> {
        let asked = [
            ("--textbook", self.textbook),
            ("--write-model", self.write_model.is_some()),
            ("--model", self.model.is_some()),
        ];
        asked
            .into_iter()
            .find(|&(_, is_asked)| is_asked && !HAS_HIGHS)
            .map_or(Ok(()), |(flag, _)| Err(needs_highs(flag)))
    }

    pub(crate) fn time_allowed(&self) -> Duration {
        self.time_limit.unwrap_or(Duration::from_secs(60)).min(Duration::from_secs_f64(MOST_SECONDS))
    }
}

impl Cap {
    pub(crate) fn of(self, edges: i64) -> i64 {
        match self {
            Self::Edges(count) => count.min(edges as u64) as i64,
            Self::Percent(percent) => (edges as f64 * percent.clamp(0.0, 100.0) / 100.0 + 1e-9) as i64,
        }
    }
}

impl FromStr for Cap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let cap = match text.strip_suffix('%') {
            Some(percent) => {
                percent.trim().parse().ok().filter(|percent| (0.0..=100.0).contains(percent)).map(Self::Percent)
            }
            None => text.parse().ok().map(Self::Edges),
        };
        cap.ok_or_else(|| Error::usage("expected a number of edges such as 3, or a share from 0% to 100%"))
    }
}

impl Ratio {
    pub(crate) const MOST: f64 = 1000.0;

    /// Fails unless both sides are positive, and neither is more than 1000 times the other.
    pub fn new(width: f64, height: f64) -> Result<Self> {
        let shorter = width.min(height);
        let ratio = Self { width: width / shorter, height: height / shorter };
        if shorter > 0.0 && ratio.width <= Self::MOST && ratio.height <= Self::MOST {
            return Ok(ratio);
        }
        Err(Error::usage(format!("both sides must be positive, and neither more than {} times the other", Self::MOST)))
    }
}

/// Parses `2:1`, `16x9`, `2/1`, `16,9`, `1.6`, or a paper such as `a4` or `letter-landscape`.
impl FromStr for Ratio {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        if let Some(((width, height), _)) = paper(&text) {
            return Self::new(width, height);
        }
        let (width, height) = text.split_once([':', 'x', '/', ',']).unwrap_or((&text, "1"));
        match (width.trim().parse(), height.trim().parse()) {
            (Ok(width), Ok(height)) => Self::new(width, height),
            _ => Err(Error::usage(
                "expected width:height such as 2:1, 16x9 or 1.6, or a paper such as a4, letter or a4-landscape",
            )),
        }
    }
}

pub(crate) fn parse_weight(text: &str) -> Result<f64> {
    check_weight(text.parse().unwrap_or(f64::NAN))
}

pub(crate) fn check_weight(weight: f64) -> Result<f64> {
    match weight == 0.0 || (1.0 / MOST_WEIGHT..=MOST_WEIGHT).contains(&weight) {
        true => Ok(weight.abs()),
        false => Err(Error::usage(format!("expected 0, or a number from {:e} to {MOST_WEIGHT:e}", 1.0 / MOST_WEIGHT))),
    }
}

pub(crate) fn parse_seconds(text: &str) -> Result<Duration> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=MOST_SECONDS).contains(seconds));
    seconds
        .map(|seconds: f64| Duration::from_secs_f64(seconds.abs()))
        .ok_or_else(|| Error::usage(format!("expected seconds, from 0 to {MOST_SECONDS:e}")))
}

pub(crate) fn parse_layers(text: &str) -> Result<u32> {
    let layers = text.parse().ok().filter(|layers| (1..=MOST_LAYERS).contains(layers));
    layers.ok_or_else(|| Error::usage(format!("expected a whole number from 1 to {MOST_LAYERS}")))
}

pub(crate) fn parse_threads(text: &str) -> Result<usize> {
    let threads = text.parse().ok().filter(|threads| (1..=MOST_THREADS).contains(threads));
    threads.ok_or_else(|| Error::usage(format!("expected a whole number from 1 to {MOST_THREADS}")))
}
