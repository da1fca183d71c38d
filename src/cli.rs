//! The command: flags to options, files in and out, and errors to exit codes.

mod destination;
mod edge_names;
mod flags;
mod format;
mod input;
#[cfg(test)]
mod man_page;
mod messages;
mod outputs;
mod pages;
mod pending;
mod pieces;
mod render;
mod stand_in;

use crate::error::{Error, ErrorKind, Result};
use crate::graphviz::{NOT_DOT, is_taken_for_dot};
use crate::settings::Settings;
use crate::{Filtered, Options, compare, dot, filter, os};
use clap::CommandFactory;
use flags::Flags;
use input::Input;
use messages::Console;
use pending::{Pending, Scratch};
use render::Stop;
use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;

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

/// Runs the command, and ends the process.
pub fn main() -> ! {
    os::run_main(|| {
        let code = run();
        _ = std::io::stdout().flush();
        code
    })
}

/// Runs the command, and returns its exit code.
pub fn run() -> i32 {
    let words: Vec<_> = match os::launched_as().unwrap_or(Ok(Vec::new())) {
        Ok(first) => first.into_iter().chain(std::env::args_os().skip(1)).collect(),
        Err(cause) if !is_taken_for_dot() => {
            Console::new(false, false)
                .say(&format!("dot: cannot read its options: {cause}; run qlayer --make-dot again"));
            return Exit::BadInput as i32;
        }
        Err(_) => Vec::new(),
    };
    if words.first().is_some_and(|first| first == stand_in::AS_DOT) {
        return stand_in::run(&words[1..]);
    }
    if is_taken_for_dot() {
        Console::new(false, false).say(NOT_DOT);
        return Exit::BadUsage as i32;
    }
    let flags = match Flags::read() {
        Ok(flags) => flags,
        Err(message) => {
            _ = message.print();
            return if message.use_stderr() { Exit::BadUsage } else { Exit::Written } as i32;
        }
    };
    let mut console = Console::new(flags.quiet, flags.verbose);
    if flags.files.is_empty()
        && flags.completions.is_none()
        && flags.make_dot.is_none()
        && flags.run.is_empty()
        && std::io::stdin().is_terminal()
    {
        console.error(&Error::usage(NO_INPUT));
        console.say(&format!("\n{}\n\nSee qlayer -h for the options.", flags::EXAMPLES));
        return Exit::BadUsage as i32;
    }
    try_run(&flags, &mut console).unwrap_or_else(|error| {
        console.error(&error);
        Exit::from(error.kind) as i32
    })
}

/// No file is replaced until all of them are ready.
fn try_run(flags: &Flags, console: &mut Console) -> Result<i32> {
    if let Some(command) = flags.run.split_first() {
        return stand_in::run_with_stand_in(
            command,
            &stand_in_options(flags, console)?.program(),
            &flags.for_stand_in()?,
            console,
        );
    }
    os::take_over_signals();
    if let Some(shell) = flags.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Flags::command(), "qlayer", &mut script);
        return Pending::commit_all(vec![Pending::standard_output(script)?]).map(|()| Exit::Written as i32);
    }
    if let Some(folder) = &flags.make_dot {
        stand_in::make(folder, &stand_in_options(flags, console)?.program(), &flags.for_stand_in()?)?;
        return Ok(Exit::Written as i32);
    }
    if flags.log.is_some() {
        return Err(Error::usage("--log is for --make-dot and --run; here, -v and --report tell what was done"));
    }
    let inputs = Input::all(&flags.files);
    let common = if flags.auto_names { Vec::new() } else { flags.outputs() };
    flags.check_destinations(&inputs, &common)?;
    common.iter().filter_map(|output| output.surprise()).for_each(|message| console.warn(&message));
    let mut options = flags.options();
    Options { write_model: flags.write_model.clone(), ..options.clone() }.check_build()?;
    let sources = inputs.iter().map(Input::read).collect::<Result<Vec<_>>>()?;
    let count = check_graphs(flags, &inputs, &sources, console)?;
    options.like = flags.like.as_deref().map(|path| input::previous_file(path, console)).transpose()?.map(Arc::new);
    let model =
        flags.write_model.as_deref().map(|path| Scratch::for_model(path).map(|made| (made, path))).transpose()?;
    options.write_model = model.as_ref().map(|(scratch, _)| scratch.path());

    let (mut all, mut report, mut page) = (Vec::new(), Vec::new(), compare::Page::default());
    let began = std::time::Instant::now();
    for (index, (input, source)) in inputs.iter().zip(&sources).enumerate() {
        console.name = input.name();
        if index > 0 {
            options.time_limit = Some(flags.options().time_allowed().saturating_sub(began.elapsed()));
        }
        let filtered = console.with_progress(&options, || filter(source, &options))?;
        console.tell(&filtered);
        report.extend(json_lines(&filtered)?);
        if flags.compare.is_some() {
            let options = Options { split: Some(false), ..options.clone() };
            console.with_progress(&options, || page.add(source, &flags.command_line(input.path()), &options))?;
        }
        all.push(filtered);
    }

    let mut ready = Vec::new();
    let mut deliver = |path: Option<&Path>, bytes| {
        match path {
            // That is all that a failed producer leaves in a pipe.
            Some(path) if count == 0 => {
                console.warn(&format!("the input has no graph, so {} is not written", path.display()))
            }
            Some(path) => ready.push(Pending::new(path, bytes)?),
            None => ready.push(Pending::standard_output(bytes)?),
        }
        Ok(())
    };
    let rendered = match all.iter().any(|filtered| filtered.may_be_split) {
        true => pages::render_all(flags, &inputs, &all, &options, console, &mut deliver),
        false => render::render_all(flags, &inputs, &sources, &all, &options, &mut deliver),
    };
    match rendered {
        Ok(()) => {}
        Err(Stop::Dot(code)) => return Ok(code),
        Err(Stop::Error(error)) => return Err(error),
    }
    ready.extend(model.map(|(scratch, path)| scratch.into_model(path)).transpose()?);
    ready.extend(flags.report.as_deref().map(|path| Pending::new(path, report)).transpose()?);
    ready.extend(
        flags
            .compare
            .as_deref()
            .filter(|_| count > 0)
            .map(|path| Pending::new(path, page.finish().into_bytes()))
            .transpose()?,
    );
    Pending::commit_all(ready)?;
    Ok(Exit::Written as i32)
}

/// Makes sure, before any work is done, that each graph has a place to go. Returns their number.
fn check_graphs(flags: &Flags, inputs: &[Input], sources: &[Vec<u8>], console: &mut Console) -> Result<usize> {
    let (mut count, mut named) = (0, Vec::new());
    for (input, source) in inputs.iter().zip(sources) {
        console.name = input.name();
        let graphs = dot::parse(&dot::decode(source)?)?.graphs.len();
        named.extend((0..graphs).flat_map(|at| flags.outputs_named_after(input, at)));
        count += graphs;
    }
    if flags.write_model.is_some() && count != 1 {
        return Err(Error::usage(format!("--write-model takes one graph, and the input has {count}")));
    }
    match flags.auto_names {
        true => flags.check_destinations(inputs, &named)?,
        // The number of pages is not known yet.
        false if flags.split => {}
        false => flags.outputs().iter().try_for_each(|output| output.check_room_for(count))?,
    }
    Ok(count)
}

fn stand_in_options(flags: &Flags, console: &Console) -> Result<Options> {
    let options = flags.options();
    // Later, nobody would be told that the options contradict each other.
    Settings::new(&options)?;
    if options.is_aimless() {
        console.warn("without --page, the stand-in fits only graphs that set qlayer_page or qlayer_ratio");
    }
    Ok(options)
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
