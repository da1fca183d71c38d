//! Cuts a text into its graphs, so that dot draws each as it did for the check, and its messages name the user's lines.

use crate::dot;
use crate::error::Result;
use crate::graphviz::{Program, can_share_dot};
use std::path::Path;
use std::time::Duration;

#[derive(Clone)]
pub struct Piece {
    /// One graph, under a line that tells dot where in which file it began.
    pub text: Vec<u8>,
    can_share_dot: bool,
}

/// `written` has the same graphs as `given`, which is the text of the file at `path`.
pub fn pieces(path: Option<&Path>, given: &[u8], written: &[u8]) -> Result<Vec<Piece>> {
    let name = path.and_then(Path::to_str).filter(|name| !name.contains(['"', '\n']));
    let name = name.map(|name| format!(" \"{name}\"")).unwrap_or_default();
    let file = dot::parse(written)?;
    let (mut line, mut given_from, mut from, mut pieces) = (1, 0, 0, Vec::new());
    for (graph, own) in dot::resolve(written, &file)?.iter().zip(dot::parse(given)?.graphs) {
        let (given_to, to) = (own.block.span.end(), graph.range().end);
        let text = [format!("# {line}{name}\n").as_bytes(), &written[from..to], b"\n"].concat();
        pieces.push(Piece { text, can_share_dot: can_share_dot(graph) });
        line += memchr::memchr_iter(b'\n', &given[given_from..given_to]).count();
        (given_from, from) = (given_to, to);
    }
    Ok(pieces)
}

/// The input for each run of dot: all graphs together if that draws them as they are drawn alone.
pub fn runs(pieces: &[Piece], reads_on: impl FnOnce() -> bool) -> Vec<Vec<u8>> {
    let texts = pieces.iter().map(|piece| piece.text.clone());
    match pieces.len() < 2 || pieces.iter().all(|piece| piece.can_share_dot) && reads_on() {
        true => vec![texts.flatten().collect()],
        false => texts.collect(),
    }
}

/// Whether dot goes on after the first graph of an input. Some versions do not.
pub fn reads_on(program: &Program) -> bool {
    let probe = program.run(&["-Tcanon"], b"graph first {}\ngraph second {}\n", Some(Duration::from_secs(30)));
    probe.is_ok_and(|finished| memchr::memmem::find(&finished.stdout, b"second").is_some())
}
