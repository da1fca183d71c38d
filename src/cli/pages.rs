//! The outputs of `--split`: one PDF for all pages, or a file for each.

use super::flags::Flags;
use super::format::Format;
use super::input::Input;
use super::messages::Console;
use super::outputs::{Output, auto_name};
use super::render::{self, Deliver, Job, Stop};
use crate::error::Error;
use crate::page_size::{Medium, PageSize};
use crate::report::Report;
use crate::split::{href, pdf};
use crate::{Filtered, Options, Page, dot, parallel};
use memchr::memmem;
use std::path::{Path, PathBuf};

/// The pages that go to the same outputs: those of one input with `-O`, and otherwise all.
struct Document<'a> {
    /// As qlayer writes it, with the comments between the graphs.
    text: Vec<u8>,
    pages: Vec<&'a Page>,
    /// One for each page.
    reports: Vec<&'a Report>,
}

/// Delivers the outputs for the pages of each input.
pub fn render_all(
    flags: &Flags,
    inputs: &[Input],
    filtered: &[Filtered],
    options: &Options,
    console: &Console,
    deliver: Deliver,
) -> Result<(), Stop> {
    // The pages have the defaults of -G, -N and -E already.
    let options = &Options { presets: Vec::new(), ..options.clone() };
    let mut printer = Printer { options, console, quiet: console.quiet, files: Vec::new() };
    if flags.auto_names {
        for (input, filtered) in inputs.iter().zip(filtered) {
            let document = Document::new(std::slice::from_ref(filtered));
            for output in flags.outputs_named_after(input, 0) {
                let ending = output.format.map_or("dot", |format| format.0);
                match output.format.is_some_and(Format::is_pdf) {
                    true => printer.together(&document, output)?,
                    false => printer
                        .apart(&document, output.format, &|number| auto_name(input.path(), number - 1, ending))?,
                }
            }
        }
    } else {
        let document = Document::new(filtered);
        for output in flags.outputs() {
            match output.path.as_deref().and_then(Pattern::of) {
                Some(pattern) => printer.apart(&document, output.format, &|number| pattern.path(number))?,
                None => printer.together(&document, output)?,
            }
        }
    }
    let (outputs, contents): (Vec<_>, Vec<_>) = printer.files.into_iter().unzip();
    flags.check_destinations(inputs, &outputs)?;
    for (output, bytes) in outputs.iter().zip(contents) {
        deliver(output.path.as_deref(), bytes)?;
    }
    Ok(())
}

impl<'a> Document<'a> {
    fn new(filtered: &'a [Filtered]) -> Self {
        Self {
            text: render::joined(filtered),
            pages: filtered.iter().flat_map(|filtered| &filtered.pages).collect(),
            reports: filtered.iter().flat_map(|filtered| &filtered.reports).collect(),
        }
    }

    /// How many pages come before the first of this page's graph.
    fn offset(&self, index: usize) -> usize {
        index + 1 - self.pages[index].number
    }

    /// The paper of a page that has a background, with which dot fills even the margins.
    fn coloured_paper(&self, index: usize) -> Option<PageSize> {
        let paper = self.reports[index]
            .placed
            .map(|placed| placed.page)
            .filter(|page| matches!(page.medium, Medium::Sheet(_)))?;
        let text = &self.pages[index].dot;
        let file = dot::parse(text).ok()?;
        (!dot::resolve(text, &file).ok()?.first()?.attribute("bgcolor").is_empty()).then_some(paper)
    }
}

struct Printer<'a, 'p> {
    options: &'p Options,
    console: &'p Console,
    /// dot's warnings about a page are shown once.
    quiet: bool,
    files: Vec<(Output<'a>, Vec<u8>)>,
}

impl<'a> Printer<'a, '_> {
    fn together(&mut self, document: &Document, output: Output<'a>) -> Result<(), Stop> {
        let pages = &document.pages;
        let bytes = match output.format {
            Some(format) if format.is_pdf() && pages.len() > 1 => {
                let pdfs = self.draw(Some(format), &Vec::from_iter(pages.iter().map(|page| page.dot.clone())))?;
                let sheet = |index: usize| pdf::Sheet {
                    pdf: &pdfs[index],
                    heading: pages[index].heading.clone(),
                    offset: document.offset(index),
                    clip: document.coloured_paper(index),
                };
                pdf::bind(&pages[0].title, &Vec::from_iter((0..pages.len()).map(sheet)))?
            }
            Some(Format(format)) if output.check_room_for(pages.len()).is_err() => {
                let ending = format.split(':').next().unwrap_or_default();
                return Err(Error::usage(format!(
                    "one output of -T{format} cannot hold these {} pages; use -o 'page-%d.{ending}' or -O to write a file \
                     for each, or -Tpdf",
                    pages.len(),
                ))
                .into());
            }
            format => self.draw(format, std::slice::from_ref(&document.text))?.remove(0),
        };
        self.files.push((output, bytes));
        Ok(())
    }

    /// `path` names the file of a page, from 1.
    fn apart(
        &mut self,
        document: &Document,
        format: Option<Format<'a>>,
        path: &dyn Fn(usize) -> PathBuf,
    ) -> Result<(), Stop> {
        let text = |(index, page): (usize, &&Page)| match format.is_some_and(Format::has_links) {
            true => with_links(page, |number| path(document.offset(index) + number)),
            false => [&page.dot[..], b"\n"].concat(),
        };
        let drawn = self.draw(format, &Vec::from_iter(document.pages.iter().enumerate().map(text)))?;
        self.files.extend((1..).zip(drawn).map(|(number, bytes)| (Output { format, path: Some(path(number)) }, bytes)));

        let left_over = (document.pages.len() + 1..).map(path).take_while(|path| path.exists());
        let left_over: Vec<_> = left_over.map(|path| path.display().to_string()).collect();
        if !left_over.is_empty() {
            self.console
                .warn(&format!("left over from a run with more pages, and not deleted: {}", left_over.join(", ")));
        }
        Ok(())
    }

    fn draw(&mut self, format: Option<Format>, texts: &[Vec<u8>]) -> Result<Vec<Vec<u8>>, Stop> {
        let (options, quiet) = (self.options, self.quiet);
        self.quiet |= format.is_some();
        let draw = |_, text: &Vec<u8>| {
            let graphs = if format.is_some() { render::graphs(None, text, text, options)? } else { Vec::new() };
            let job = Job { text: text.clone(), graphs, outputs: vec![Output { format, path: None }] };
            Ok(render::render(&job, options, quiet)?.remove(0))
        };
        parallel::map(options.thread_count(), texts, draw).into_iter().collect()
    }
}

/// The page with its references leading to the files beside it.
fn with_links(page: &Page, path: impl Fn(usize) -> PathBuf) -> Vec<u8> {
    let mut edits = Vec::new();
    for number in 1..=page.count {
        let (old, name) = (href(number), path(number));
        let name = name.file_name().unwrap_or_default().as_encoded_bytes();
        let text = format!(r#"href="{}""#, percent_encoded(name)).into_bytes();
        let edit = |start| dot::Edit { range: start..start + old.len(), text: text.clone() };
        edits.extend(memmem::find_iter(&page.dot, &old).map(edit));
    }
    edits.sort_by_key(|edit| edit.range.start);
    dot::splice(&page.dot, 0..page.dot.len(), edits)
}

fn percent_encoded(name: &[u8]) -> String {
    let encode = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    name.iter().map(encode).collect()
}

/// A file name with `%d` in it, or with `%02d` for a number of at least two digits.
struct Pattern {
    path: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Pattern {
    fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.match_indices('%').find_map(|(at, _)| {
            let (digits, after) = match name.as_bytes()[at + 1..] {
                [b'd', ..] => (1, at + 2),
                [b'0', digits @ b'1'..=b'9', b'd', ..] => (usize::from(digits - b'0'), at + 4),
                _ => return None,
            };
            Some(Self { path: path.into(), before: name[..at].into(), digits, after: name[after..].into() })
        })
    }

    fn path(&self, number: usize) -> PathBuf {
        let Self { path, before, digits, after } = self;
        path.with_file_name(format!("{before}{number:0digits$}{after}"))
    }
}
