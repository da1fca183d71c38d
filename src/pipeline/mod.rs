//! From the input's bytes to the output's: undo earlier edits, read, layer each graph, and splice.

mod advice;
mod job;
mod legibility;
mod placing;

use crate::dot::{self, Graph};
use crate::error::{Result, Warning};
use crate::graphviz::FirstDrawing;
use crate::options::Options;
use crate::report::{Layered, Outcome, Report, Unmet};
use crate::settings::{Settings, with_attributes};
use crate::split;
use std::time::Instant;

/// The result of [`filter`](crate::filter).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Filtered {
    /// The input's own bytes, with the layers written in.
    pub dot: Vec<u8>,
    /// What the command would say on standard error.
    pub warnings: Vec<Warning>,
    /// Each graph of `dot` by itself. With [`Options::split`], a graph of the input may have become several.
    pub pages: Vec<Page>,
    pub(crate) reports: Vec<Report>,
    /// A graph would have been split if it had been too large.
    pub(crate) may_be_split: bool,
}

/// One graph of the output.
///
/// ```
/// let mut options = qlayer::Options::default();
/// options.page = Some("a4".parse()?);
/// options.split = Some(true);
/// let filtered = qlayer::filter(b"digraph { a -> b; b -> c [qlayer_page_break=true]; c -> d }", &options)?;
/// let [first, second] = &filtered.pages[..] else { panic!("not two pages") };
/// assert!(String::from_utf8_lossy(&first.dot).contains("qlayer_ref=c"));
/// assert_eq!((second.number, second.count), (2, 2));
/// # Ok::<(), qlayer::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    /// A whole graph, which dot draws as it is.
    pub dot: Vec<u8>,
    /// Among the pages of one graph of the input, from 1.
    pub number: usize,
    /// How many pages that graph has.
    pub count: usize,
    /// It shows what is on the other pages, and none of the graph's nodes.
    pub is_overview: bool,
    /// The graph's title, and this page's line in an outline.
    pub(crate) title: String,
    pub(crate) heading: String,
}

impl Page {
    fn new(graph: &Graph, Outcome { text, report, .. }: &Outcome) -> Self {
        let dot = text.clone().unwrap_or_else(|| graph.source[graph.range()].into());
        let Some(paging) = &report.paging else {
            let title = report.graph.clone().unwrap_or_else(|| "Graph".into());
            return Self { dot, number: 1, count: 1, is_overview: false, heading: title.clone(), title };
        };
        let (title, heading) = (paging.title.clone(), format!("{}. {}", paging.page, paging.contents));
        Self { dot, number: paging.page, count: paging.pages, is_overview: paging.overview, title, heading }
    }
}

impl Filtered {
    /// The layering of each graph of the output.
    pub fn graphs(&self) -> impl Iterator<Item = &Layered> {
        self.reports.iter().map(|report| &report.layered)
    }
}

/// `first_drawing` stands for dot's run on the input, if that is one graph on a real page: most of those need no other.
pub fn run(input: &[u8], options: &Options, first_drawing: Option<FirstDrawing>) -> Result<Filtered> {
    let began = Instant::now();
    let source = dot::with_presets(dot::undo(dot::decode(input)?)?, &options.presets)?;
    let file = dot::parse(&source)?;
    let graphs = dot::resolve(&source, &file)?;
    let (mut edits, mut pages, mut reports, mut warnings) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut may_be_split = false;
    for (index, graph) in graphs.iter().enumerate() {
        let asks_for_split = options.split.unwrap_or_else(|| graph.attribute("qlayer_split").boolean() == Some(true));
        let outcomes = if asks_for_split && !options.stands_in {
            may_be_split = true;
            pages_of(graph, options, &mut warnings)?
        } else {
            vec![job::run(graph, options, began, (index, graphs.len()), first_drawing, &mut warnings)?]
        };
        warnings.extend(unmet_wishes(graph, &outcomes));
        let own: Vec<_> = outcomes.iter().map(|outcome| Page::new(graph, outcome)).collect();
        let texts: Vec<_> = own.iter().map(|page| page.dot.as_slice()).collect();
        edits.push(dot::Edit { range: graph.range(), text: texts.join(b"\n".as_slice()) });
        pages.extend(own);
        reports.extend(outcomes.into_iter().map(|outcome| outcome.report));
    }
    Ok(Filtered { dot: dot::splice(&source, 0..source.len(), edits), warnings, pages, reports, may_be_split })
}

/// A warning at the line of each, and one for all that are too many to read.
fn unmet_wishes(graph: &Graph, outcomes: &[Outcome]) -> Vec<Warning> {
    const MOST_LISTED: usize = 20;
    let mut unmet: Vec<_> = outcomes.iter().flat_map(|outcome| &outcome.unmet).collect();
    unmet.sort_by_key(|wish| wish.edge);
    let warning = |(place, Unmet { edge, message }): (usize, &&Unmet)| {
        let more = unmet.len() - 1 - place;
        let more = if place + 1 == MOST_LISTED && more > 0 {
            format!("; nor are {more} later wishes met")
        } else {
            String::new()
        };
        Warning::new(graph.source, graph.edge_offset(*edge), &format!("{message}{more}"))
    };
    unmet.iter().take(MOST_LISTED).enumerate().map(warning).collect()
}

/// An outcome for each page, or the one of the whole graph.
fn pages_of(graph: &Graph, given: &Options, warnings: &mut Vec<Warning>) -> Result<Vec<Outcome>> {
    let fit = |graph: &Graph, options: &Options, warnings: &mut _| {
        job::run(graph, options, Instant::now(), (0, 1), None, warnings)
    };
    let mut about_attributes = Vec::new();
    let options = with_attributes(graph, given, &mut about_attributes)?;
    let settings = Settings::new(&options)?;
    if job::reason_to_leave(graph, &options, &settings).is_some() {
        return Ok(vec![fit(graph, given, warnings)?]);
    }
    let outcomes = split::run(graph, &options, &settings, &fit, warnings)
        .map_err(|error| error.or_at(graph.source, graph.range().start))?;
    // The fitting of a graph that stays whole has said these itself.
    if outcomes.iter().all(|outcome| outcome.report.paging.is_some()) {
        warnings.append(&mut about_attributes);
    }
    Ok(outcomes)
}
