//! From the input's bytes to the output's: undo earlier edits, read, layer each graph, and splice.

mod advice;
mod job;
mod legibility;
mod placing;

use crate::dot;
use crate::error::{Result, Warning};
use crate::graphviz::FirstDrawing;
use crate::options::Options;
use crate::report::{Layered, Report};
use std::time::Instant;

/// The result of [`filter`](crate::filter).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Filtered {
    /// The input's own bytes, with the layers written in.
    pub dot: Vec<u8>,
    /// What the command would say on standard error.
    pub warnings: Vec<Warning>,
    pub(crate) reports: Vec<Report>,
}

impl Filtered {
    /// The layering of each graph of the input.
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
    let (mut edits, mut reports, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    for (index, graph) in graphs.iter().enumerate() {
        let outcome = job::run(graph, options, began, (index, graphs.len()), first_drawing, &mut warnings)?;
        edits.extend(outcome.text.map(|text| dot::Edit { range: graph.range(), text }));
        reports.push(outcome.report);
    }
    Ok(Filtered { dot: dot::splice(&source, 0..source.len(), edits), warnings, reports })
}
