//! The command: flags to options, files in and out, and errors to exit codes.

mod files;
mod flags;
#[cfg(test)]
mod man_page;
mod messages;

use crate::error::{Error, ErrorKind, Result};
use crate::graphviz::stop_children_on_signal;
use crate::{Filtered, Options, compare, filter};
use clap::{CommandFactory, Parser};
use files::{Input, Pending};
use flags::Flags;
use messages::Console;
use std::io::{IsTerminal, Write};

#[derive(Clone, Copy)]
enum Exit {
    Written = 0,
    BadInput = 1,
    BadUsage = 2,
    NoLayering = 3,
}

impl From<ErrorKind> for Exit {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::Input | ErrorKind::Io => Self::BadInput,
            ErrorKind::Usage => Self::BadUsage,
            ErrorKind::NoLayering => Self::NoLayering,
        }
    }
}

const NO_INPUT: &str = "no graph to read: name a file, or pipe one in";

/// Runs the command, and returns its exit code.
pub fn run() -> i32 {
    let flags = match Flags::try_parse() {
        Ok(flags) => flags,
        Err(message) => {
            _ = message.print();
            return if message.use_stderr() { Exit::BadUsage } else { Exit::Written } as i32;
        }
    };
    let mut console = Console::new(flags.quiet, flags.verbose);
    if flags.files.is_empty() && flags.completions.is_none() && std::io::stdin().is_terminal() {
        console.error(&Error::usage(NO_INPUT));
        console.say(&format!("\n{}\n\nSee qlayer -h for the options.", flags::EXAMPLES));
        return Exit::BadUsage as i32;
    }
    stop_children_on_signal();
    try_run(&flags, &mut console).unwrap_or_else(|error| {
        console.error(&error);
        Exit::from(error.kind) as i32
    })
}

/// No file is replaced until all of them are ready.
fn try_run(flags: &Flags, console: &mut Console) -> Result<i32> {
    if let Some(shell) = flags.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Flags::command(), "qlayer", &mut script);
        return files::write_stdout(&script).map(|()| Exit::Written as i32);
    }
    flags.check_destinations()?;
    let mut options = flags.options();
    let model = flags.write_model.as_deref().map(Pending::new).transpose()?;
    options.write_model = model.as_ref().map(Pending::scratch_path);

    let inputs = Input::all(&flags.files);
    let (mut graph, mut report, mut page) = (Vec::new(), Vec::new(), compare::Page::default());
    let (began, mut count) = (std::time::Instant::now(), 0);
    for (index, input) in inputs.iter().enumerate() {
        console.name = input.name();
        let source = input.read()?;
        if inputs.len() > 1 && index > 0 {
            options.time_limit = Some(flags.options().time_allowed().saturating_sub(began.elapsed()));
        }
        let filtered = console.with_progress(&options, || filter(&source, &options))?;
        console.tell(&filtered);
        count += filtered.reports.len();
        report.extend(json_lines(&filtered)?);
        if flags.compare.is_some() {
            console.with_progress(&options, || page.add(&source, &flags.command_line(input.path()), &options))?;
        }
        // A file may end in a line comment without a line end.
        graph.extend(graph.last().is_some_and(|&last| last != b'\n').then_some(b'\n'));
        graph.extend(filtered.dot);
    }
    if model.is_some() && count != 1 {
        return Err(Error::usage(format!("--write-model takes one graph, and the input has {count}")));
    }
    let output = match &flags.format {
        None => graph,
        Some(format) => match draw(graph, format, &options, console)? {
            Ok(picture) => picture,
            Err(code) => return Ok(code),
        },
    };

    let page = flags.compare.as_ref().map(|_| page.finish().into_bytes()).unwrap_or_default();
    let files = [(flags.report.as_deref(), &report), (flags.compare.as_deref(), &page), (flags.output_file(), &output)];
    let ready =
        files.into_iter().filter_map(|(path, bytes)| Some(Pending::with(path?, bytes))).collect::<Result<Vec<_>>>()?;
    if flags.output_file().is_none() {
        files::write_stdout(&output)?;
    }
    model.map(Pending::check_model).transpose()?.into_iter().chain(ready).try_for_each(Pending::commit)?;
    Ok(Exit::Written as i32)
}

fn json_lines(filtered: &Filtered) -> Result<Vec<u8>> {
    let mut lines = Vec::new();
    for report in &filtered.reports {
        serde_json::to_writer(&mut lines, report)
            .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot write the report: {cause}")))?;
        lines.push(b'\n');
    }
    Ok(lines)
}

/// Hands the graph to dot. Returns the picture, or dot's exit code.
fn draw(
    graph: Vec<u8>,
    format: &str,
    options: &Options,
    console: &Console,
) -> Result<std::result::Result<Vec<u8>, i32>> {
    let format = format!("-T{format}");
    let arguments: Vec<&str> = [format.as_str()].into_iter().chain(console.quiet.then_some("-q")).collect();
    let finished = options
        .program()
        .run(&arguments, graph, options.dot_timeout)
        .map_err(|failure| Error::new(ErrorKind::Io, failure.to_string()))?;
    _ = std::io::stderr().write_all(&finished.stderr);
    match finished.status.code() {
        Some(0) => Ok(Ok(finished.stdout)),
        Some(code) => Ok(Err(code)),
        None => Err(Error::new(ErrorKind::Io, format!("dot failed: {}", finished.status))),
    }
}
