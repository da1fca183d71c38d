//! Hands the finished graph to dot, for `-T`.

use super::outputs::Output;
use super::pieces::{self, Piece};
use crate::error::{Error, ErrorKind, Result};
use crate::{Options, dot};
use indexmap::IndexSet;
use std::io::Write;

/// The bytes of each output, or dot's exit code.
pub type Rendered = std::result::Result<Vec<Vec<u8>>, i32>;

/// All formats of one graph come from one run of dot, so that a picture and its map agree.
pub fn render(text: &[u8], pieces: &[Piece], outputs: &[Output], options: &Options, quiet: bool) -> Result<Rendered> {
    let formats: IndexSet<_> = outputs.iter().filter_map(|output| output.format).collect();
    let mut arguments: Vec<_> = formats.iter().map(|format| format!("-T{format}")).collect();
    arguments.extend(options.engine.iter().map(|engine| format!("-K{engine}")).chain(quiet.then(|| "-q".into())));
    // dot closes a file after its first graph, and sends the others to standard output.
    let (runs, files) = match formats.len() {
        0 => (Vec::new(), 0),
        1 => (pieces::runs(pieces, || pieces::reads_on(&options.program())), 0),
        several => (pieces.iter().map(|piece| piece.text.clone()).collect(), several),
    };
    let mut pictures = vec![Vec::new(); formats.len()];
    for run in runs {
        let finished = (options.program().run_to_files(&arguments, files, &run, options.dot_timeout))
            .map_err(|failure| Error::new(ErrorKind::Io, failure.to_string()))?;
        _ = std::io::stderr().write_all(&finished.stderr);
        match finished.status.code() {
            Some(0) => {}
            Some(code) => return Ok(Err(code)),
            None => return Err(Error::new(ErrorKind::Io, format!("dot failed: {}", finished.status))),
        }
        let drawn = if files == 0 { vec![finished.stdout] } else { finished.files };
        pictures.iter_mut().zip(drawn).for_each(|(picture, more)| picture.extend(more));
    }
    let picture = |output: &Output| Some(pictures[formats.get_index_of(output.format?)?].clone());
    Ok(Ok(outputs.iter().map(|output| picture(output).unwrap_or_else(|| text.into())).collect()))
}

/// The text of each graph for `-O`. A single graph keeps the comments around it.
pub fn graphs_for_own_files(text: &[u8]) -> Result<Vec<&[u8]>> {
    let graphs: Vec<_> = dot::parse(text)?.graphs.iter().map(|graph| &text[graph.block.span.range()]).collect();
    Ok(if graphs.len() == 1 { vec![text] } else { graphs })
}
