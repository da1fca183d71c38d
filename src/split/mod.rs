//! `--split`: a graph that is too large for one page becomes a graph for each of several, which are fitted as any other.
//!
//! `docs/architecture.md` has a map of this folder.

mod cost;
mod cut;
mod direction;
mod document;
mod fitter;
mod label;
mod names;
mod order;
mod overview;
mod page;
pub mod pdf;
mod references;
mod refusal;
mod room;
mod rounds;
mod survey;

pub use label::href;

use crate::dot::Graph;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::options::Options;
use crate::page_size::PageSize;
use crate::report::Outcome;
use crate::settings::{Mode, Settings};
use cut::Cutter;
use fitter::Fitter;
use room::Room;
use survey::Survey;

/// Fits one graph to the page of the options.
pub type Fit<'a> = &'a (dyn Fn(&Graph, &Options, &mut Vec<Warning>) -> Result<Outcome> + Sync);

/// An outcome for each page, or the one of the whole graph. The options have the graph's own attributes in them.
pub fn run(
    graph: &Graph,
    options: &Options,
    settings: &Settings,
    fit: Fit,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Outcome>> {
    let page = page_for(settings)?;
    options.tell("measuring the nodes");
    let survey = Survey::new(graph, settings)?;
    let mut rooms = direction::rooms(&survey, settings, page);
    if !survey.has_breaks() && !rooms.iter().all(Room::is_hopeless) {
        let mut said = Vec::new();
        match fit(graph, &Options { is_trial: true, ..options.clone() }, &mut said) {
            Ok(whole) => {
                let text_size = whole.report.placed.and_then(|placed| placed.text);
                if text_size.is_none_or(|size| settings.aim.is_met_by(size)) {
                    warnings.append(&mut said);
                    return Ok(vec![whole]);
                }
                // A page is fitted with the aim as a limit, and without the graph's `size`, which may be all it takes.
                if settings.aim.is_limit && graph.attribute("size").is_empty() {
                    let same = rooms.iter_mut().filter(|room| room.page == page);
                    same.for_each(|room| room.learn(survey.nodes(), rounds::LEAST_OVERLOAD));
                }
            }
            // Each page may meet a limit that the whole graph cannot.
            Err(error) if error.kind == ErrorKind::NoLayering => {}
            Err(error) => return Err(error),
        }
    }
    options.tell("looking for places to cut");
    let cutter = Cutter::new(&survey);
    let (room, parts) = direction::best(&survey, &cutter, rooms, settings)?;
    let mut fitter = Fitter::new(fit, options, settings, room.page);
    let pages = rounds::fit_pages(&survey, settings, (&cutter, &mut fitter), room, parts)?;
    document::finish(&survey, settings, &mut fitter, pages, warnings)
}

/// The page of a split, or why the options allow none.
fn page_for(settings: &Settings) -> Result<PageSize> {
    let message = match settings.page.filter(|page| !page.is_column()) {
        None => "--split needs a page with a width and a height, such as --page a4 or --page 1280x720px",
        _ if !matches!(settings.mode, Mode::Fit) => {
            "--split fits pages, so it cannot solve one of the paper's problems"
        }
        _ if settings.like.is_some() => "--like cannot keep the pages of --split; leave out one of the two",
        _ if settings.dot.is_none() => "--split needs dot to measure the pages: leave out --no-dot",
        Some(page) => return Ok(page),
    };
    Err(Error::usage(message))
}
