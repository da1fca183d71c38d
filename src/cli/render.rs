//! Hands the finished graphs to dot, for `-T`. Every format names the ends of an edge as its author did.

use super::edge_names;
use super::flags::Flags;
use super::format::Format;
use super::input::Input;
use super::outputs::{Output, too_many_graphs};
use super::pieces::{self, Piece};
use super::stand_in::ReadBack;
use crate::error::{Error, ErrorKind, Result};
use crate::graphviz::{Failure, Finished};
use crate::text::with_lf;
use crate::{Filtered, Options, dot};
use flate2::{Compression, read::GzEncoder};
use indexmap::{IndexMap, IndexSet};
use std::io::{Read, Write};
use std::path::Path;

/// Graphs that go to the same outputs.
pub struct Job<'a> {
    /// As qlayer writes them.
    pub text: Vec<u8>,
    /// Empty without `-T`.
    pub graphs: Vec<Graph>,
    pub outputs: Vec<Output<'a>>,
}

#[derive(Clone)]
pub struct Graph {
    given: Piece,
    layered: Piece,
}

pub enum Stop {
    /// dot has said what is wrong, and has ended with this code.
    Dot(i32),
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// Takes the bytes for a file, or with `None` for standard output.
pub type Deliver<'a> = &'a mut dyn FnMut(Option<&Path>, Vec<u8>) -> Result<()>;

/// Delivers the outputs for what was made of each input.
pub fn render_all(
    flags: &Flags,
    inputs: &[Input],
    sources: &[Vec<u8>],
    all: &[Filtered],
    options: &Options,
    deliver: Deliver,
) -> std::result::Result<(), Stop> {
    let (mut jobs, mut in_common) = (Vec::new(), Vec::new());
    for ((input, source), filtered) in inputs.iter().zip(sources).zip(all) {
        let graphs = match flags.formats.is_empty() {
            true => Vec::new(),
            false => graphs(input.path(), source, &filtered.dot, options)?,
        };
        if flags.auto_names {
            for (at, text) in graphs_for_own_files(&filtered.dot)?.into_iter().enumerate() {
                let graphs = Vec::from_iter(graphs.get(at).cloned());
                jobs.push(Job { text: text.to_vec(), graphs, outputs: flags.outputs_named_after(input, at) });
            }
        } else {
            in_common.extend(graphs);
        }
    }
    if !flags.auto_names {
        jobs.push(Job { text: joined(all), graphs: in_common, outputs: flags.outputs() });
    }
    for job in jobs {
        for (output, bytes) in job.outputs.iter().zip(render(&job, options, flags.quiet)?) {
            deliver(output.path.as_deref(), bytes)?;
        }
    }
    Ok(())
}

/// The texts one after the other.
pub fn joined(all: &[Filtered]) -> Vec<u8> {
    let mut text = Vec::new();
    for filtered in all {
        // A file may end in a line comment without a line end.
        if text.last().is_some_and(|&last| last != b'\n') {
            text.push(b'\n');
        }
        text.extend(&filtered.dot);
    }
    text
}

/// `layered` is what qlayer made of `source`, the bytes of the file at `path`.
pub fn graphs(path: Option<&Path>, source: &[u8], layered: &[u8], options: &Options) -> Result<Vec<Graph>> {
    let source = dot::decode(source)?;
    let given = dot::with_presets(dot::undo(source.clone())?, &options.presets)?;
    let pairs = pieces::pieces(path, &source, &given)?.into_iter().zip(pieces::pieces(path, &source, layered)?);
    Ok(pairs.map(|(given, layered)| Graph { given, layered }).collect())
}

/// The bytes of each output.
pub fn render(job: &Job, options: &Options, quiet: bool) -> std::result::Result<Vec<Vec<u8>>, Stop> {
    let dot = Dot { options, quiet };
    let formats: IndexSet<_> = job.outputs.iter().filter_map(|output| output.format).map(asked_of_dot).collect();
    let (listings, others): (Vec<_>, Vec<_>) = formats.into_iter().partition(|format| format.is_listing());
    let mut drawn: IndexMap<_, _> = others.iter().copied().zip(dot.draw(&job.graphs, &others)?).collect();
    for format in listings {
        // dot's warnings about a graph are shown once.
        let dot = Dot { quiet: quiet || !drawn.is_empty(), ..dot };
        let lists = job.graphs.iter().map(|graph| dot.list(graph, format));
        drawn.insert(format, lists.collect::<std::result::Result<Vec<_>, _>>()?.concat());
    }
    let bytes = |output: &Output| {
        let Some(format) = output.format else { return Ok(job.text.clone()) };
        let bytes = &drawn[&asked_of_dot(format)];
        // Some versions of dot end the document after each graph, and no version goes on with that of another run.
        if format.is_postscript() && job.graphs.len() > 1 && memchr::memmem::find_iter(bytes, "\n%%EOF").count() > 1 {
            return Err(too_many_graphs(format, job.graphs.len()));
        }
        if format.uncompressed().is_some() && !bytes.is_empty() { gzip(bytes) } else { Ok(bytes.clone()) }
    };
    Ok(job.outputs.iter().map(bytes).collect::<Result<_>>()?)
}

/// Names cannot be put right in compressed text, so qlayer does the compressing.
fn asked_of_dot(format: Format) -> Format {
    format.uncompressed().map_or(format, Format)
}

#[derive(Clone, Copy)]
struct Dot<'a> {
    options: &'a Options,
    quiet: bool,
}

impl Dot<'_> {
    /// All formats of one graph come from one run of dot, so that a picture and its map agree.
    fn draw(&self, graphs: &[Graph], formats: &[Format]) -> std::result::Result<Vec<Vec<u8>>, Stop> {
        let pieces: Vec<_> =
            graphs.iter().map(|graph| with_turned_edges_named(&graph.layered)).collect::<Result<_>>()?;
        // dot closes a file after its first graph, and sends the others to standard output.
        let (runs, files) = match formats.len() {
            0 => (Vec::new(), 0),
            1 => (pieces::runs(&pieces, || pieces::reads_on(&self.options.program())), 0),
            several => (pieces.into_iter().map(|piece| piece.text).collect(), several),
        };
        let mut pictures = vec![Vec::new(); formats.len()];
        for run in runs {
            let finished = self.run(formats, files, &run)?;
            let drawn = if files == 0 { vec![finished.stdout] } else { finished.files };
            pictures.iter_mut().zip(drawn).for_each(|(picture, more)| picture.extend(edge_names::restore(&more)));
        }
        Ok(pictures)
    }

    /// The graph as it was written, with the places of the layered one.
    fn list(&self, Graph { given, layered }: &Graph, format: Format) -> std::result::Result<Vec<u8>, Stop> {
        let Some(way) = ReadBack::of(format.0).filter(|_| given.text != layered.text) else {
            return Ok(self.run(&[format], 0, &layered.text)?.stdout);
        };
        let lay_out = |flag, text: &[u8]| {
            let arguments: Vec<_> = [flag].into_iter().chain(self.quiet.then(|| "-q".into())).collect();
            let finished = self.options.program().run(&arguments, text, self.options.dot_timeout)?;
            if let Some(failure) = finished.failure() {
                return Err(failure);
            }
            let stdout = with_routes_turned_back(&with_lf(&finished.stdout));
            Ok(Finished { stdout: stdout.ok_or(Failure::Failed("its output is not a layout".into()))?, ..finished })
        };
        let (text, warnings) = way
            .lay_out([&given.text, &layered.text], lay_out)
            .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot write -T{}: {cause}", format.0)))?;
        _ = std::io::stderr().write_all(&warnings);
        Ok(Self { quiet: true, ..*self }.run(&[Format(way.printed_as)], 0, &text)?.stdout)
    }

    fn run(&self, formats: &[Format], files: usize, text: &[u8]) -> std::result::Result<Finished, Stop> {
        let mut arguments: Vec<_> = formats.iter().map(|format| format!("-T{}", format.0)).collect();
        arguments.extend(self.options.engine.iter().map(|engine| format!("-K{engine}")));
        arguments.extend(self.quiet.then(|| "-q".into()));
        let finished = (self.options.program().run_to_files(&arguments, files, text, self.options.dot_timeout))
            .map_err(|failure| Error::new(ErrorKind::Io, failure.to_string()))?;
        _ = std::io::stderr().write_all(&finished.stderr);
        match finished.status.code() {
            Some(0) => Ok(finished),
            Some(code) => Err(Stop::Dot(code)),
            None => Err(Error::new(ErrorKind::Io, format!("dot failed: {}", finished.status)).into()),
        }
    }
}

fn with_turned_edges_named(piece: &Piece) -> Result<Piece> {
    let file = dot::parse(&piece.text)?;
    let text = dot::resolve(&piece.text, &file)?.first().and_then(dot::with_turned_edges_named);
    let mut named = piece.clone();
    named.text = text.ok_or_else(|| Error::new(ErrorKind::Io, "the layered graph is too large to be drawn"))?;
    Ok(named)
}

fn with_routes_turned_back(layout: &[u8]) -> Option<Vec<u8>> {
    dot::with_routes_turned_back(dot::resolve(layout, &dot::parse(layout).ok()?).ok()?.first()?)
}

fn gzip(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut compressed = Vec::new();
    let read = GzEncoder::new(bytes, Compression::default()).read_to_end(&mut compressed);
    read.map(|_| compressed).map_err(|cause| Error::new(ErrorKind::Io, format!("cannot compress the picture: {cause}")))
}

/// The text of each graph for `-O`. A single graph keeps the comments around it.
fn graphs_for_own_files(text: &[u8]) -> Result<Vec<&[u8]>> {
    let graphs: Vec<_> = dot::parse(text)?.graphs.iter().map(|graph| &text[graph.block.span.range()]).collect();
    Ok(if graphs.len() == 1 { vec![text] } else { graphs })
}
