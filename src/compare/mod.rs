//! `--compare`: one self-contained page with plain dot's picture beside qlayer's.

mod svg;
mod variants;

use crate::error::{Error, ErrorKind, Result};
use crate::report::{Drawn, Report};
use crate::settings::with_attributes;
use crate::{Options, PageSize, Ratio, Status, dot, filter};
use std::time::Duration;
use svg::escape;
use variants::Variant;

const RATIOS: [&str; 3] = ["16:9", "1:1", "a4"];
const DRAWING_TIME: Duration = Duration::from_secs(120);

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width">
<title>qlayer comparison</title>
<style>
body { margin: 1.5rem; font: 15px/1.4 system-ui, sans-serif; color: #1c2430; background: #f3f5f8; }
h2 { margin: 1.5rem 0 .5rem; font-size: 1.1rem; }
.row { display: grid; grid-template-columns: repeat(auto-fit, minmax(max(17rem, 30%), 1fr)); gap: 1rem; }
figure { margin: 0; min-width: 0; }
.frame { position: relative; background: white; outline: 1px solid #aab3c0; }
.frame > * { position: absolute; box-sizing: border-box; width: 100%; height: 100%; margin: 0; object-fit: contain; }
.frame > p { padding: 1rem; }
figcaption { margin-top: .4rem; }
code { display: block; font-size: 13px; overflow-wrap: anywhere; user-select: all; }
code > span { display: inline-block; max-width: 100%; }
</style>
</head>
<body>
<p>Each row is one page shape. Merit is how much better than plain dot's a drawing reads on it, and zoom how much larger it can be shown.</p>
"#;

#[derive(Default)]
pub struct Page {
    body: String,
    pictures: usize,
}

/// One graph to compare, and the arguments that the user would add to each command.
struct Subject<'a> {
    source: &'a [u8],
    arguments: &'a [String],
    options: Options,
}

/// One page to fit.
struct Row {
    name: String,
    /// The shape of its frames.
    ratio: Ratio,
    page: Option<PageSize>,
}

impl Row {
    fn shaped(name: String, ratio: Ratio) -> Self {
        Self { name, ratio, page: None }
    }
}

impl Page {
    /// Adds every graph of an input. `arguments` end in the input's name.
    pub fn add(&mut self, input: &[u8], arguments: &[String], options: &Options) -> Result<()> {
        let source = dot::with_presets(dot::undo(dot::decode(input)?)?, &options.presets)?;
        let file = dot::parse(&source)?;
        for graph in dot::resolve(&source, &file)? {
            let own = with_attributes(&graph, options, &mut Vec::new())?;
            let name = arguments
                .last()
                .into_iter()
                .filter(|name| *name != "-")
                .cloned()
                .chain(graph.scope_name(dot::ScopeId::ROOT));
            self.body += &format!("<h1>{}</h1>\n", escape(&name.collect::<Vec<_>>().join(": ")));
            let fitting = Options {
                problem: None,
                page: None,
                exact: None,
                sizes: None,
                model: None,
                textbook: false,
                write_model: None,
                like: None,
                weights: Default::default(),
                ..options.clone()
            };
            let subject = Subject { source: &source[graph.range()], arguments, options: fitting };
            let mut rows: Vec<_> =
                RATIOS.iter().map(|&name| Ok(Row::shaped(name.into(), name.parse()?))).collect::<Result<_>>()?;
            if let Some(page) = own.page {
                rows.insert(
                    0,
                    Row {
                        name: page.argument(),
                        ratio: if page.is_column() { Ratio::SQUARE } else { page.ratio() },
                        page: Some(page),
                    },
                );
            } else if let Some(asked) = own.ratio {
                let known = rows.iter().position(|row| row.ratio == asked).map(|index| rows.remove(index));
                rows.insert(
                    0,
                    known.unwrap_or_else(|| Row::shaped(format!("{}:{}", asked.width, asked.height), asked)),
                );
            }
            let variants = Variant::all(&own);
            let plain = draw(subject.source, &subject.options)?;
            rows.iter().try_for_each(|row| self.row(&subject, &plain, row, &variants))?;
        }
        Ok(())
    }

    pub fn finish(self) -> String {
        format!("{HEAD}{}</body>\n</html>\n", self.body)
    }

    fn row(
        &mut self,
        subject: &Subject,
        plain: &[u8],
        &Row { ref name, ratio, page }: &Row,
        variants: &[(String, Variant)],
    ) -> Result<()> {
        let mut figures = String::new();
        let (mut before, mut first) = (None, None);
        for (title, variant) in variants {
            let mut words =
                vec!["qlayer".into(), if page.is_some() { "--page" } else { "--ratio" }.into(), name.clone()];
            let min_text = subject.options.min_text.filter(|_| page.is_some());
            words.extend(min_text.iter().flat_map(|size| ["--min-text".into(), size.to_string()]));
            words.extend(variant.flags());
            words.extend(["-Tsvg".into()].into_iter().chain(subject.arguments.iter().cloned()));
            let (picture, facts) = match filter(
                subject.source,
                &Options { ratio: Some(ratio), page, min_text, ..variant.applied(subject.options.clone()) },
            ) {
                Ok(filtered) if variant.is_rare && first.as_ref() == Some(&filtered.dot) => continue,
                Err(error) if variant.is_rare && error.kind == ErrorKind::NoLayering => continue,
                Ok(filtered) => {
                    first.get_or_insert_with(|| filtered.dot.clone());
                    before = before.or(filtered.reports.first().and_then(|report| report.drawn.clone()));
                    (
                        self.picture(&draw(&filtered.dot, &subject.options)?),
                        filtered.reports.first().map(facts_after).unwrap_or_default(),
                    )
                }
                Err(error) if error.kind == ErrorKind::NoLayering => {
                    (format!("<p>{}</p>", escape(&error.message)), "no layering".into())
                }
                Err(error) => return Err(error),
            };
            figures += &figure(ratio, &picture, title, &facts, &words);
        }
        let facts =
            before.map(|drawn: Drawn| facts(1.0, 1.0, drawn.upward_before, drawn.crossings_before)).unwrap_or_default();
        let is_for_dot = |word: &&String| ["-G", "-N", "-E"].iter().any(|flag| word.starts_with(flag));
        let input = subject.arguments.last().filter(|name| *name != "-");
        let words: Vec<String> = ["dot".into(), "-Tsvg".into()]
            .into_iter()
            .chain(subject.arguments.iter().filter(is_for_dot).chain(input).cloned())
            .collect();
        let plain = figure(ratio, &self.picture(plain), "plain dot", &facts, &words);
        self.body += &format!("<h2>Page {}</h2>\n<div class=\"row\">\n{plain}{figures}</div>\n", escape(name));
        Ok(())
    }

    fn picture(&mut self, svg: &[u8]) -> String {
        self.pictures += 1;
        svg::embed(svg, self.pictures)
    }
}

fn draw(graph: &[u8], options: &Options) -> Result<Vec<u8>> {
    let finished = options.program().run(&["-Tsvg"], graph, Some(options.dot_timeout.unwrap_or(DRAWING_TIME)));
    let svg = finished.and_then(|finished| finished.failure().map_or(Ok(finished.stdout), Err));
    svg.map_err(|failure| Error::new(ErrorKind::Io, format!("--compare needs dot's pictures: {failure}")))
}

fn facts_after(report: &Report) -> String {
    let unchanged = if report.layered.status == Status::Unchanged { " (unchanged)" } else { "" };
    (report.drawn.as_ref().zip(report.layered.merit.zip(report.layered.zoom)))
        .map(|(drawn, (merit, zoom))| facts(merit, zoom, drawn.upward_after, drawn.crossings_after))
        .unwrap_or_default()
        + unchanged
}

fn facts(merit: f64, zoom: f64, upward: usize, crossings: Option<usize>) -> String {
    format!(
        "merit {merit:.2}, zoom {zoom:.2}, upward edges {upward}, crossings {}",
        crossings.map_or_else(|| "unknown".into(), |count| count.to_string())
    )
}

fn figure(ratio: Ratio, picture: &str, title: &str, facts: &str, command: &[String]) -> String {
    // A browser would break a line after any hyphen.
    let words =
        command.iter().map(|word| format!("<span>{}</span>", escape(&shlex::try_quote(word).unwrap_or_default())));
    let command = words.collect::<Vec<_>>().join(" ");
    let frame =
        format!("<div class=\"frame\" style=\"aspect-ratio: {} / {}\">{picture}</div>", ratio.width, ratio.height);
    format!("<figure>{frame}\n<figcaption><b>{title}</b><br>{facts}<code>{command}</code></figcaption></figure>\n")
}
