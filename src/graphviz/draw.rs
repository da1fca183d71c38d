//! One run of dot for the check: from texts to drawings and warnings.

use super::drawing::Drawing;
use super::json::Object;
use super::links;
use super::process::Failure;
use super::program::Program;
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// What to have dot write.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Shapes,
    /// Links, tooltips and layers too.
    Links,
}

impl Program {
    pub fn draw(&self, graph: Vec<u8>, detail: Detail, patience: Duration) -> Result<Drawing, Failure> {
        let (mut drawings, failure) = self.draw_all(graph, detail, patience);
        failure.map_or_else(|| drawings.pop().ok_or_else(|| Failure::Failed("its output is not a drawing".into())), Err)
    }

    /// Draws several graphs in one run, since starting dot takes longer than a small layout. Returns
    /// those that were finished; each carries the warnings of all.
    pub fn draw_all(&self, graphs: Vec<u8>, detail: Detail, patience: Duration) -> (Vec<Drawing>, Option<Failure>) {
        let began = Instant::now();
        // SVG has to come first: JSON switches the layers off for what follows it.
        let formats: &[&str] = if detail == Detail::Links { &["-Tsvg", "-Tjson"] } else { &["-Tjson"] };
        let finished = match self.run(formats, graphs, Some(patience)) {
            Ok(finished) => finished,
            Err(failure) => return (Vec::new(), Some(failure)),
        };
        let warnings: BTreeSet<_> =
            String::from_utf8_lossy(&finished.stderr).lines().map(gist).filter(|line| !line.is_empty()).collect();
        let output = String::from_utf8_lossy(&finished.stdout);
        // dot passes control characters into its JSON as they are.
        let blanked = output.replace(|c: char| c.is_ascii_control(), " ");
        let mut at = 0;
        let next = || {
            let svg = if detail == Detail::Links {
                &output[at..at + output[at..].find(SVG_END)? + SVG_END.len()]
            } else {
                ""
            };
            let mut documents = serde_json::Deserializer::from_str(&blanked[at + svg.len()..]).into_iter::<Object>();
            let json = documents.next()?.ok()?;
            at += svg.len() + documents.byte_offset();
            Drawing::read(&json, links::read(svg), warnings.clone(), began.elapsed())
        };
        (std::iter::from_fn(next).collect(), finished.failure())
    }
}

const SVG_END: &str = "\n</svg>\n";

/// A warning without what differs between runs that say the same: the process, the time, the number
/// of a line, and which end of an edge is named first.
fn gist(line: &str) -> String {
    let line = line.trim();
    let line = line.strip_prefix('(').and_then(|rest| rest.split_once("): ")).map_or(line, |(_, message)| message);
    let mut words: Vec<_> = line.split(' ').collect();
    for at in 1..words.len() {
        let is_clock = words[at].len() > 8 && words[at].chars().all(|c| c.is_ascii_digit() || ":.".contains(c));
        if is_clock || words[at - 1] == "line" {
            words[at] = "";
        } else if ["->", "--"].contains(&words[at]) && words.get(at + 1).is_some_and(|&head| head < words[at - 1]) {
            words.swap(at - 1, at + 1);
        }
    }
    words.retain(|word| !word.is_empty());
    words.join(" ")
}
