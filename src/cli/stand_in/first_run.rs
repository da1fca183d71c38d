//! The host's own call, which also draws the input for qlayer.
//!
//! Most graphs fit their page, and then this is dot's only run. If the graph is changed, the files are written again.

use super::command_line::CommandLine;
use crate::cli::destination::Destination;
use crate::graphviz::{Detail, Drawing, Finished, Program};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// dot says these once, however many formats it writes. Anything else may be about those that the host did not ask for.
const SAID_ONCE: [&str; 9] = [
    "syntax ambiguity",
    "for unknown shape",
    "size too small for label",
    "unrecognized",
    "Arrow type",
    "is not a known color",
    "No or improper image",
    "Pango",
    "Fontconfig",
];

/// The drawing, and the answer for the host if the graph stays, unless that might differ from a run of its own.
pub fn run(
    program: &Program,
    line: &CommandLine,
    (path, text): (Option<&Path>, &[u8]),
    outputs: &[PathBuf],
    detail: Detail,
) -> Option<(Drawing, Option<Finished>)> {
    // `-y` turns the drawing over.
    if line.has_flag("-y") || !outputs.iter().all(|path| matches!(Destination::of(path), Destination::File(_))) {
        return None;
    }
    let own = detail.formats();
    let (began, unnamed) = (Instant::now(), line.formats.len() - outputs.len());
    let formats = own.iter().map(OsString::from).collect();
    // The check needs the warnings that `-q` would hide.
    let is_quiet = |at: usize| line.others.get(at).is_some_and(|flag| flag.as_encoded_bytes().starts_with(b"-q"));
    let flags =
        line.flags(outputs).into_iter().enumerate().filter(|(at, _)| !is_quiet(*at)).map(|(_, flag)| flag).collect();
    let arguments = [flags, formats, line.preset_flags.clone(), path.iter().map(OsString::from).collect()];
    let input = if path.is_some() { b"" } else { text };
    let mut run = program.run_to_files(&arguments.concat(), unnamed + own.len(), input, None).ok()?;
    if !run.status.success() {
        return None;
    }
    let drawing = Drawing::from_output(&run.files.split_off(unnamed).concat(), &run.stderr, detail, began.elapsed());
    run.stdout.extend(run.files.concat());
    let said = String::from_utf8_lossy(&run.stderr);
    let is_said_once = |line: &str| line.trim().is_empty() || SAID_ONCE.iter().any(|words| line.contains(words));
    let is_exact = if line.is_quiet() { said.is_empty() } else { said.lines().all(is_said_once) };
    Some((drawing?, is_exact.then_some(run)))
}
