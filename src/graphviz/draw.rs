//! A dot for the check: from texts to drawings and warnings.
//!
//! Starting dot takes longer than a small layout. Graphviz answers each graph as soon as it has read it, so
//! one process can draw for as long as it has nothing to complain of. That saves up to half the time of fitting a small graph.

use super::drawing::{Drawing, Warning};
use super::json::Object;
use super::links;
use super::picture::Picture;
use super::process::{Failure, Running};
use super::program::Program;
use crate::text::with_lf;
use memchr::memmem;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// What to read beyond the shapes. Both are in dot's SVG.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detail {
    /// With tooltips and layers.
    pub links: bool,
    pub picture: bool,
}

/// A dot that waits for more graphs.
pub struct Session {
    running: Running,
    /// Its first drawing is of `WARM_UP`, and has not been taken yet.
    is_warming: bool,
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub graphs: &'a [&'a [u8]],
    pub detail: Detail,
    pub patience: Duration,
    /// So long is dot given to answer while its input stays open. A port of dot or a script may wait for the end.
    pub keep_open: Duration,
}

pub struct Answer {
    /// Those that were finished. Each carries the warnings of all.
    pub drawings: Vec<Drawing>,
    pub failure: Option<Failure>,
    pub session: Option<Session>,
}

/// Makes dot load its fonts.
const WARM_UP: &[u8] = b"digraph { a }\n";
const JSON_END: &[u8] = b"\n}\n";
const SVG_END: &str = "\n</svg>\n";

impl Detail {
    fn needs_svg(self) -> bool {
        self.links || self.picture
    }

    /// SVG has to come first: JSON switches the layers off for what follows it.
    pub fn formats(self) -> &'static [&'static str] {
        if self.needs_svg() { &["-Tsvg", "-Tjson"] } else { &["-Tjson"] }
    }
}

impl Session {
    pub fn stop(&self) {
        self.running.stop();
    }

    fn draw(self, &Request { graphs, detail, patience, keep_open }: &Request) -> Result<Answer, Failure> {
        let (began, mut running, skipped) = (Instant::now(), self.running, usize::from(self.is_warming));
        running.send(&[&graphs.join(&b'\n')[..], b"\n"].concat())?;
        let is_whole = |output: &[u8]| {
            output.ends_with(JSON_END) && memmem::find_iter(output, JSON_END).count() >= skipped + graphs.len()
        };
        if !keep_open.is_zero()
            && let Some(output) = running.quiet_answer(keep_open.min(patience), is_whole)
        {
            let drawings = read(output, b"", detail, skipped, began.elapsed());
            if drawings.len() == graphs.len() {
                output.clear();
                return Ok(Answer { drawings, failure: None, session: Some(Self { running, is_warming: false }) });
            }
        }
        let done = running.finish(began, Some(patience))?;
        let drawings = read(&done.stdout, &done.stderr, detail, skipped, began.elapsed());
        Ok(Answer { drawings, failure: done.failure(), session: None })
    }
}

impl Answer {
    /// For a request of one graph.
    pub fn single(mut self) -> Result<Drawing, Failure> {
        let drawing = self.drawings.pop().ok_or_else(|| Failure::Failed("its output is not a drawing".into()));
        self.failure.map_or(drawing, Err)
    }
}

impl Program {
    /// Starts dot ahead of its work.
    pub fn warm_up(&self, detail: Detail) -> Option<Session> {
        let mut running = Running::start(self.candidates().first()?, detail.formats(), 0).ok()?;
        running.send_at_once(WARM_UP).ok()?;
        Some(Session { running, is_warming: true })
    }

    /// In the session, or else in a new one.
    pub fn draw(&self, request: &Request, session: Option<Session>) -> Answer {
        let answer = match session {
            Some(session) => session.draw(request),
            None => self.with_first_dot(|program| {
                Session { running: Running::start(program, request.detail.formats(), 0)?, is_warming: false }
                    .draw(request)
            }),
        };
        answer.unwrap_or_else(|failure| Answer { drawings: Vec::new(), failure: Some(failure), session: None })
    }
}

/// The whole drawings in dot's output, but for the first few.
fn read(stdout: &[u8], stderr: &[u8], detail: Detail, skipped: usize, took: Duration) -> Vec<Drawing> {
    let mut warnings = BTreeMap::new();
    for line in String::from_utf8_lossy(stderr).lines().map(str::trim).filter(|line| !line.is_empty()) {
        warnings.entry(gist(line)).or_insert_with(|| Warning { text: line.into(), count: 0 }).count += 1;
    }
    let output = String::from_utf8_lossy(&with_lf(stdout)).into_owned();
    let blanked = without_controls(&output);
    let mut at = 0;
    let next = || {
        let svg = if detail.needs_svg() { &output[at..at + output[at..].find(SVG_END)? + SVG_END.len()] } else { "" };
        let mut documents = serde_json::Deserializer::from_str(&blanked[at + svg.len()..]).into_iter::<Object>();
        let json = documents.next()?.ok()?;
        at += svg.len() + documents.byte_offset();
        let links = if detail.links { links::read(svg) } else { Vec::new() };
        let picture = detail.picture.then(|| Picture::read_all(svg).ok()?.pop()).flatten();
        Some(Drawing { picture, ..Drawing::read(&json, links, warnings.clone(), took)? })
    };
    std::iter::from_fn(next).skip(skipped).collect()
}

impl Drawing {
    /// `stdout` is what dot wrote for the formats of `detail`.
    pub fn from_output(stdout: &[u8], stderr: &[u8], detail: Detail, took: Duration) -> Option<Self> {
        read(stdout, stderr, detail, 0, took).pop()
    }
}

/// dot passes control characters into its JSON as they are.
fn without_controls(text: &str) -> String {
    let bytes = text.bytes().map(|byte| if byte.is_ascii_control() { b' ' } else { byte });
    String::from_utf8(bytes.collect()).unwrap_or_default()
}

/// A warning without what differs between runs that say the same: the process, the time, the file and the number
/// of a line, and which end of an edge is named first.
fn gist(line: &str) -> String {
    let line = line.strip_prefix('(').and_then(|rest| rest.split_once("): ")).map_or(line, |(_, message)| message);
    let in_no_file = line.rsplit_once(" splits into ").and_then(|(start, _)| start.split_once(" in line "));
    let line = in_no_file.map_or(line, |(message, _)| message);
    let mut words: Vec<_> = line.split(' ').map(|word| word.trim_end_matches(':')).collect();
    for at in 1..words.len() {
        let is_clock = words[at].len() > 8 && words[at].chars().all(|c| c.is_ascii_digit() || ":.".contains(c));
        if is_clock || words[at - 1] == "line" {
            words[at] = "";
        }
    }
    // A name may have spaces, so there is no telling where one begins.
    if words.iter().any(|word| ["->", "--"].contains(word)) {
        words.retain(|word| !["head", "tail"].contains(word));
        words.sort_unstable();
    }
    words.retain(|word| !word.is_empty());
    words.join(" ")
}
