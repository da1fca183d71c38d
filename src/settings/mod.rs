//! The options and a graph's own attributes, resolved once into what the two modes obey.

mod aim;
mod attributes;
mod limits;

pub use aim::{Aim, FIGURE_SIDE, LEGIBLE};
pub use attributes::{PAGE_BREAK, with_attributes};
pub use limits::Limits;

use crate::error::{Error, Result};
use crate::graphviz::Program;
use crate::layering::{Problem, Ratio, Weights};
use crate::method::Method;
use crate::options::{Afresh, Effort, Fold, Options, Prefer, Progress, Rankdir, Sizes};
use crate::page_size::PageSize;
use crate::previous::PreviousFile;
use crate::report::rounded;
use clap::ValueEnum;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub enum Mode {
    Fit,
    Paper(Problem),
}

/// An `Option` here means that the thing is switched off, or that its default depends on the graph.
#[derive(Clone, Debug)]
pub struct Settings {
    pub mode: Mode,
    /// The flag that makes a problem of the paper out of a page, where no problem is named.
    pub instead_of_fitting: Option<&'static str>,
    /// Square, unless `ratio_is_given`.
    pub ratio: Ratio,
    pub ratio_is_given: bool,
    pub page: Option<PageSize>,
    /// It counts only on a `page`.
    pub aim: Aim,
    /// Only bitmaps are drawn of the result, so a `dpi` is their resolution and no more.
    pub is_for_bitmaps: bool,
    pub limits: Limits,
    pub mark_reversed: bool,
    pub keep_ends: bool,
    /// A host takes qlayer for dot: nothing unchecked is written, and dot may not repeat a warning more often.
    pub stands_in: bool,
    pub prefer: Prefer,
    pub rankdir: Rankdir,
    pub fold: Fold,
    pub afresh: Afresh,
    pub wrap: bool,
    pub like: Option<Arc<PreviousFile>>,
    /// Whether fitting may overrule the author's spacing, lay short chains flat and straighten the main path.
    pub restyle: bool,
    /// Whether fitting may choose the spacing, and squeeze the drawing by `ratio=compress` or by an enclosure.
    pub compress: bool,
    /// A factor on every budget.
    pub effort: f64,
    pub seed: u64,
    pub threads: usize,
    pub sizes: Sizes,
    pub weights: Weights,
    pub method: Method,
    /// Binds the exact methods only.
    pub time_limit: Duration,
    #[cfg(feature = "highs")]
    pub write_model: Option<(crate::method::Model, std::path::PathBuf)>,
    pub dot: Option<Program>,
    /// For a graph that names no `layout` itself.
    pub engine: String,
    pub dot_timeout: Option<Duration>,
    progress: Arc<Progress>,
}

impl Settings {
    /// Fails if the problem needs a ratio and has none.
    pub fn new(options: &Options) -> Result<Self> {
        options.check_build()?;
        let Weights { len, rev, wid, scl } = options.weights;
        for weight in [len, rev, wid, scl].into_iter().flatten() {
            crate::options::check_weight(weight)
                .map_err(|cause| Error::usage(format!("invalid weight {weight}: {}", cause.message)))?;
        }
        if options.min_text.is_some() && options.page.is_none() && !options.stands_in {
            return Err(Error::usage("--min-text needs the size of the page: add --page, such as --page 800px"));
        }
        if options.min_text.is_some() && options.no_dot {
            return Err(Error::usage("--min-text needs dot to measure the text: leave out --no-dot"));
        }
        let ratio = options.page.map(PageSize::ratio).or(options.ratio);
        let restyle = options.restyle.unwrap_or(false);
        Ok(Self {
            mode: mode(options, ratio)?,
            instead_of_fitting: paper_flag(options).filter(|_| ratio.is_some() && options.problem.is_none()),
            ratio: ratio.unwrap_or(Ratio::SQUARE),
            ratio_is_given: ratio.is_some(),
            page: options.page,
            aim: Aim::new(options.page, options.min_text),
            is_for_bitmaps: options.is_for_bitmaps,
            keep_ends: options.stands_in || options.keep_ends.unwrap_or(false),
            stands_in: options.stands_in,
            limits: Limits::new(options),
            mark_reversed: options.mark_reversed.unwrap_or(false),
            prefer: options.prefer.unwrap_or_default(),
            rankdir: options.rankdir.unwrap_or(if restyle { Rankdir::Auto } else { Rankdir::Keep }),
            fold: options.fold.unwrap_or_default(),
            afresh: options.afresh.unwrap_or_default(),
            wrap: options.wrap.unwrap_or(restyle),
            restyle,
            like: options.like.clone(),
            compress: !options.no_compress.unwrap_or(false),
            effort: match options.effort.unwrap_or_default() {
                Effort::Fast => 0.25,
                Effort::Normal => 1.0,
                Effort::High => 6.0,
            },
            seed: options.seed.unwrap_or(0),
            threads: options.thread_count(),
            sizes: options.sizes.unwrap_or(Sizes::Unit),
            weights: options.weights,
            method: method(options),
            time_limit: options.time_allowed(),
            #[cfg(feature = "highs")]
            write_model: options.write_model.clone().map(|path| (options.model.unwrap_or_default(), path)),
            dot: (!options.no_dot).then(|| options.program()),
            engine: options.engine.clone().unwrap_or_else(|| "dot".into()),
            dot_timeout: options.dot_timeout,
            progress: Arc::clone(&options.progress),
        })
    }

    /// The same for each way to spell the page.
    pub fn page_name(&self) -> String {
        match self.page.map(PageSize::outside) {
            Some((width, f64::INFINITY)) => format!("{width:.0}px"),
            Some((width, height)) => format!("{width:.0}x{height:.0}px"),
            None => format!("{:.2}:{:.2}", self.ratio.width, self.ratio.height),
        }
    }

    /// Sets the line of progress. Only a problem of the paper has an objective that means something to the user.
    pub fn tell(&self, value: Option<f64>, bound: Option<f64>) {
        let mut doing = match self.mode {
            Mode::Fit => "fitting the page".into(),
            Mode::Paper(problem) => format!("solving {}", name_of(problem)),
        };
        if let (Mode::Paper(_), Some(value)) = (self.mode, value) {
            doing += &format!(": best objective {}", rounded(value));
            doing.extend(
                bound.filter(|bound| bound.is_finite()).map(|bound| format!(", lower bound {}", rounded(bound))),
            );
        }
        if let Ok(mut progress) = self.progress.lock() {
            *progress = doing;
        }
    }
}

fn name_of(problem: Problem) -> String {
    problem.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// The first of the given flags that only the paper's problems have.
fn paper_flag(options: &Options) -> Option<&'static str> {
    let Weights { len, rev, wid, scl } = options.weights;
    let flags = [
        ("--textbook", options.textbook),
        ("--model", options.model.is_some()),
        ("--write-model", options.write_model.is_some()),
        ("--exact", options.exact == Some(true)),
        ("--w-len", len.is_some()),
        ("--w-rev", rev.is_some()),
        ("--w-wid", wid.is_some()),
        ("--w-scl", scl.is_some()),
        ("--sizes unit", options.sizes == Some(Sizes::Unit)),
    ];
    flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
}

fn method(options: &Options) -> Method {
    match (options.textbook, options.model) {
        (true, model) => Method::Textbook(model.unwrap_or_default()),
        (false, None) if options.exact != Some(true) => Method::Search,
        (false, model) => Method::Exact(model),
    }
}

fn mode(options: &Options, ratio: Option<Ratio>) -> Result<Mode> {
    let mode = match (options.problem, ratio) {
        (Some(problem), None) if problem.scales() => {
            return Err(Error::usage("glp-ms and glp-ms-star need the shape of the page: add --ratio W:H"));
        }
        (Some(problem), _) => Mode::Paper(problem),
        (None, None) => Mode::Paper(Problem::Glp),
        (None, Some(_)) if paper_flag(options).is_some() => Mode::Paper(Problem::GlpMsStar),
        (None, Some(_)) => Mode::Fit,
    };
    if matches!(mode, Mode::Paper(problem) if problem.scales()) && options.page.is_some_and(PageSize::is_column) {
        return Err(Error::usage(
            "glp-ms and glp-ms-star need the shape of the page, and a column has none: give its height",
        ));
    }
    Ok(mode)
}
