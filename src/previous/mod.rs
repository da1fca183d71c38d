//! The file of `--like`: earlier pictures, as SVG or as qlayer's DOT.

mod written;

pub use written::Written;

use crate::dot::{self, Graph, Note};
use crate::error::{Error, ErrorKind, Result};
use crate::graphviz::{Picture, readable};
use crate::text::to_text;
use flate2::read::MultiGzDecoder;
use std::borrow::Cow;
use std::io::Read;

/// One for each graph in the file.
#[derive(Debug, Default)]
pub struct PreviousFile(Vec<Source>);

#[derive(Debug)]
pub enum Source {
    Svg(Picture),
    Dot(Written),
}

impl PreviousFile {
    /// Errors have their place in these bytes.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let explained = |error: Error| Error {
            message: format!("--like needs an SVG that Graphviz drew, or DOT: {}", error.message),
            ..error
        };
        Self::sources(bytes).map(Self).map_err(explained)
    }

    fn sources(bytes: &[u8]) -> Result<Vec<Source>> {
        let bytes = &unzipped(bytes)?;
        let source = dot::decode(bytes)?;
        if source.trim_ascii_start().starts_with(b"<") {
            let svg = to_text(&source);
            let pictures = Picture::read_all(&svg).map_err(|(at, cause)| Error::input(svg.as_bytes(), at, cause))?;
            return Ok(pictures.into_iter().map(Source::Svg).collect());
        }
        Ok(Written::all(&source)?.into_iter().map(Source::Dot).collect())
    }

    /// The one that has most of the graph's nodes; of several, the nearest to the graph's own place in its file.
    pub fn nearest(&self, graph: &Graph, place: usize) -> Option<&Source> {
        let names: Vec<_> = graph.nodes().map(|node| readable(&graph.node_name(node))).collect();
        let matches = |source: &Source| names.iter().filter(|name| source.has(name)).count();
        let rank = |(at, source): &(usize, &Source)| (std::cmp::Reverse(matches(source)), at.abs_diff(place));
        self.0.iter().enumerate().min_by_key(rank).map(|(_, source)| source)
    }
}

/// The SVG in a file of `-Tsvgz`, or else the bytes themselves.
fn unzipped(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    let (decoder, mut svg) = (MultiGzDecoder::new(bytes), Vec::new());
    if decoder.header().is_none() {
        return Ok(bytes.into());
    }
    let read = decoder.take(dot::MAX_BYTES as u64 + 1).read_to_end(&mut svg);
    read.map_err(|cause| Error::new(ErrorKind::Input, format!("it cannot be unpacked: {cause}")))?;
    Ok(svg.into())
}

impl Source {
    /// Empty unless qlayer has fitted it.
    pub fn note(&self) -> Note {
        let note = match self {
            Self::Svg(picture) => picture.comments.iter().find_map(|comment| Note::read(comment)),
            Self::Dot(written) => written.note.clone(),
        };
        note.unwrap_or_default()
    }

    fn has(&self, node: &str) -> bool {
        match self {
            Self::Svg(picture) => picture.nodes.contains_key(node),
            Self::Dot(written) => written.nodes.contains_key(node),
        }
    }
}
