//! Has pages fitted as any other graph is, and each only once.

use super::Fit;
use super::page::Draft;
use crate::dot;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::options::{Options, Rankdir};
use crate::page_size::{PageSize, TextSize};
use crate::parallel;
use crate::report::{Report, Unmet};
use crate::settings::Settings;
use memchr::memmem;
use std::collections::HashMap;
use std::sync::Arc;

pub struct Fitter<'a> {
    fit: Fit<'a>,
    /// Of the whole graph.
    pub options: &'a Options,
    for_pages: Options,
    /// By the text of the draft.
    known: HashMap<Vec<u8>, Fitted>,
}

#[derive(Clone)]
pub struct Fitted {
    pub text: Vec<u8>,
    pub report: Report,
    pub warnings: Vec<Warning>,
    pub unmet: Vec<Unmet>,
    /// Of the text on the page, in pixels.
    pub text_size: f64,
}

impl<'a> Fitter<'a> {
    pub fn new(fit: Fit<'a>, options: &'a Options, settings: &Settings, page: PageSize) -> Self {
        let for_pages = Options {
            page: Some(page),
            min_text: Some(TextSize { pixels: settings.aim.pixels }),
            is_trial: true,
            // All pages run the same way.
            rankdir: Some(Rankdir::Keep),
            progress: Arc::default(),
            ..options.clone()
        };
        Self { fit, options, for_pages, known: HashMap::new() }
    }

    /// Each with its page numbers filled in, and its unmet wishes at the whole graph's edges.
    pub fn fit_all(&mut self, drafts: &[Draft]) -> Result<Vec<Fitted>> {
        let new: Vec<_> = drafts.iter().filter(|draft| !self.known.contains_key(&draft.text)).collect();
        let threads = self.options.thread_count();
        let for_pages = Options { threads: Some(threads.div_ceil(new.len().max(1))), ..self.for_pages.clone() };
        let fitted = parallel::map(threads, &new, |index, draft| {
            self.options.tell(&format!("fitting page {} of {}", drafts.len() - new.len() + index + 1, drafts.len()));
            fit_one(self.fit, &draft.text, &for_pages)
        });
        for (draft, fitted) in new.into_iter().zip(fitted) {
            self.known.insert(draft.text.clone(), fitted?);
        }
        drafts.iter().map(|draft| numbered(self.known[&draft.text].clone(), draft)).collect()
    }
}

fn fit_one(fit: Fit, text: &[u8], options: &Options) -> Result<Fitted> {
    // A place in a page's text would mean nothing to the user.
    let on_page = |error: Error| Error::new(error.kind, format!("on one of the pages, {}", error.message));
    let file = dot::parse(text).map_err(on_page)?;
    let graphs = dot::resolve(text, &file).map_err(on_page)?;
    let mut warnings = Vec::new();
    let outcome = fit(&graphs[0], options, &mut warnings).map_err(on_page)?;
    let report = outcome.report;
    let Some(placed) = report.placed.filter(|placed| placed.is_measured && report.drawn.is_some()) else {
        let cause = warnings.first().map_or("dot has not drawn it", |warning| &warning.message);
        return Err(on_page(Error::new(ErrorKind::NoLayering, format!("the text cannot be measured: {cause}"))));
    };
    // A page without text has none that is too small.
    let text_size = placed.text.or(options.min_text.map(|size| size.pixels)).unwrap_or_default();
    Ok(Fitted { text: outcome.text.unwrap_or_else(|| text.into()), report, warnings, unmet: outcome.unmet, text_size })
}

/// Fitting keeps the bytes of all statements but edges.
fn numbered(mut fitted: Fitted, draft: &Draft) -> Result<Fitted> {
    let start = memmem::rfind(&fitted.text, &draft.blank)
        .ok_or_else(|| Error::new(ErrorKind::Io, "cannot number the pages: fitting has changed their references"))?;
    fitted.text.splice(start..start + draft.blank.len(), draft.numbered.iter().copied());
    fitted.unmet.iter_mut().for_each(|wish| wish.edge = draft.edges[wish.edge]);
    Ok(fitted)
}
