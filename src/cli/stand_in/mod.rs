//! qlayer as dot, for programs that run dot themselves.
//!
//! The real dot does all drawing and all talking. It gets a fitted graph where there is one, and
//! in every other case, whatever went wrong, just what the host asked for.

mod command_line;
mod log;
mod recent;
mod script;

pub use script::{AS_DOT, make};

use super::destination::{Destination, Identity};
use super::flags::Flags;
use super::outputs::auto_name;
use super::render::{graphs, graphs_for_own_files};
use crate::graphviz::{Drawing, Finished, Program, is_taken_for_dot};
use crate::{Options, Status, dot, filter, interrupt, pipeline};
use clap::Parser;
use command_line::CommandLine;
use log::Log;
use recent::Recent;
use std::ffi::OsString;
use std::io::{IsTerminal, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

struct StandIn {
    line: CommandLine,
    options: Options,
    recent: Recent,
    /// With their paths, or none for standard input.
    inputs: Vec<(Option<PathBuf>, Vec<u8>)>,
}

/// The runs of dot that together answer the host, or why the call is dot's alone.
type Answer = Result<Vec<Finished>, String>;

/// A shell's code for a program that cannot be run.
const NOT_FOUND: i32 = 127;

/// `words` are those after `AS_DOT`. Returns dot's exit code.
pub fn run(words: &[OsString]) -> i32 {
    let split = words.iter().position(|word| word == "--").unwrap_or(words.len());
    let Some((real, own)) = words[..split].split_first() else { return NOT_FOUND };
    let arguments = words.get(split + 1..).unwrap_or_default();
    if is_taken_for_dot() {
        return become_dot(real, arguments);
    }
    let flags = Flags::try_parse_from([real].into_iter().chain(own));
    let log = &Log::new(flags.as_ref().ok().and_then(|flags| flags.log.clone()));
    let call = arguments.iter().fold("dot".into(), |call, word| format!("{call} {}", word.display()));
    let leave = |reason: &str| log.add(&call, &format!("left to dot: {reason}"));

    let flags = flags.map_err(|_| "the script has an option that qlayer does not know".to_owned());
    let stand_in = flags.and_then(|flags| StandIn::new(&flags, real, own, CommandLine::read(arguments)?));
    let stand_in = match stand_in {
        Ok(stand_in) => stand_in,
        Err(reason) => {
            leave(&reason);
            return become_dot(real, arguments);
        }
    };
    interrupt::take_over_signals();
    std::panic::set_hook(Box::new(|_| {}));
    let answer =
        catch_unwind(AssertUnwindSafe(|| stand_in.answer(log))).unwrap_or_else(|_| Err("qlayer failed".into()));
    match (answer, &stand_in.inputs[..]) {
        (Ok(runs), _) => pass_on(runs),
        (Err(reason), [(None, input)]) => {
            leave(&reason);
            match Program(real.clone()).run(arguments, input, None) {
                Ok(finished) => pass_on(vec![finished]),
                Err(_) => become_dot(real, arguments),
            }
        }
        (Err(reason), _) => {
            leave(&reason);
            become_dot(real, arguments)
        }
    }
}

/// Returns only if there is no dot.
fn become_dot(real: &OsString, arguments: &[OsString]) -> i32 {
    let cause = std::process::Command::new(real).args(arguments).exec();
    _ = writeln!(std::io::stderr(), "dot: cannot run {}: {cause}; run qlayer --make-dot again", real.display());
    NOT_FOUND
}

/// Says what dot said, and ends as it did.
fn pass_on(runs: Vec<Finished>) -> i32 {
    let mut code = 0;
    for Finished { status, stdout, stderr, .. } in runs {
        _ = std::io::stderr().write_all(&stderr);
        if let Err(cause) = std::io::stdout().write_all(&stdout).and_then(|()| std::io::stdout().flush()) {
            if cause.kind() == std::io::ErrorKind::BrokenPipe {
                _ = signal_hook::low_level::emulate_default_handler(libc::SIGPIPE);
            }
            _ = writeln!(std::io::stderr(), "dot: cannot write: {cause}");
            return 1;
        }
        status.signal().into_iter().for_each(|signal| _ = signal_hook::low_level::emulate_default_handler(signal));
        code = code.max(status.code().unwrap_or(1));
    }
    code
}

impl StandIn {
    /// Standard input is read only if this succeeds.
    fn new(flags: &Flags, real: &OsString, own: &[OsString], line: CommandLine) -> Result<Self, String> {
        let sources: Vec<_> = line.files.iter().map(|file| Identity::of(file)).collect();
        let read = |(file, source): (&PathBuf, &Option<Identity>)| {
            // What comes from a pipe could not be read again by dot.
            let is_file = source.is_some() && matches!(Destination::of(file), Destination::File(_));
            let text = is_file.then(|| std::fs::read(file).ok()).flatten();
            Ok((Some(file.clone()), text.ok_or_else(|| format!("{} is no file that can be read", file.display()))?))
        };
        let mut inputs = line.files.iter().zip(&sources).map(read).collect::<Result<Vec<_>, String>>()?;
        if line.outputs.iter().any(|output| Identity::of(output).is_some_and(|own| sources.contains(&Some(own)))) {
            return Err("an output is also an input".into());
        }
        if inputs.is_empty() {
            if std::io::stdin().is_terminal() {
                return Err("the input is a terminal".into());
            }
            let mut text = Vec::new();
            std::io::stdin().read_to_end(&mut text).map_err(|cause| format!("cannot read the input: {cause}"))?;
            inputs.push((None, text));
        }
        let options =
            Options { dot: Some(real.into()), presets: line.presets.clone(), stands_in: true, ..flags.options() };
        let recent = Recent::new(&[real].into_iter().chain(own).chain(&line.preset_flags).collect::<Vec<_>>());
        Ok(Self { line, options, recent, inputs })
    }

    fn answer(&self, log: &Log) -> Answer {
        for (path, text) in &self.inputs {
            let is_as_dot_reads_it = dot::decode(text).is_ok_and(|decoded| *decoded == **text);
            if !is_as_dot_reads_it || graphs(text).is_err() {
                return Err(format!("{} is not DOT as qlayer knows it", name(path)));
            }
        }
        if let [input] = &self.inputs[..]
            && self.recent.get(&input.1).is_none()
            && let Some(finished) = self.draw_if_it_fits(input)
        {
            log.add(&name(&input.0), "fit unchanged: it is large enough on the page");
            return Ok(vec![finished]);
        }
        let fitted: Vec<_> = self.inputs.iter().map(|(path, text)| self.fit(&name(path), text, log)).collect();
        if fitted.iter().all(Option::is_none) {
            return Err("no graph was changed".into());
        }
        let mut texts = Vec::new();
        for ((path, text), fitted) in self.inputs.iter().zip(fitted) {
            let given = || dot::with_presets(text.into(), &self.line.presets).map(Vec::from);
            texts.push((path, fitted.map_or_else(given, Ok).map_err(|error| error.message)?));
        }
        if !self.line.auto_names {
            let text: Vec<u8> = texts.iter().flat_map(|(path, text)| with_origin(path, text)).collect();
            return Ok(vec![self.draw(&text, &self.line.outputs)?]);
        }
        // Each graph has files of its own.
        let mut runs = Vec::new();
        for (path, text) in &texts {
            let graphs = graphs_for_own_files(text).map_err(|error| error.message)?;
            for (at, graph) in graphs.into_iter().enumerate() {
                runs.push(self.draw(&with_origin(path, graph), &self.outputs(path, at))?);
            }
        }
        Ok(runs)
    }

    /// The text has the presets in it.
    fn draw(&self, text: &[u8], outputs: &[PathBuf]) -> Result<Finished, String> {
        let finished = self.options.program().run(&self.line.flags(outputs), text, None);
        let finished = finished.and_then(|finished| finished.failure().map_or(Ok(finished), Err));
        finished.map_err(|failure| format!("on the fitted graph, {failure}"))
    }

    /// The new text, if any graph in it is changed.
    fn fit(&self, name: &str, text: &[u8], log: &Log) -> Option<Vec<u8>> {
        if dot::undo(text.into()).is_ok_and(|undone| *undone != *text) {
            log.add(name, "qlayer has layered it already");
            return None;
        }
        if let Some(fitted) = self.recent.get(text) {
            log.add(name, "as a moment ago");
            return Some(fitted).filter(|fitted| !fitted.is_empty());
        }
        let filtered =
            filter(text, &self.options).inspect_err(|error| log.add(name, &format!("error: {error}"))).ok()?;
        filtered.warnings.iter().for_each(|warning| log.add(name, &format!("warning: {}", warning.message)));
        filtered.reports.iter().for_each(|report| log.add(name, &report.to_string()));
        let is_changed = filtered.graphs().any(|graph| graph.status != Status::Unchanged);
        self.recent.put(text, if is_changed { &filtered.dot } else { b"" });
        is_changed.then_some(filtered.dot)
    }

    /// Most graphs fit. So dot draws what the host wants, and tells the size in the same run. If it is too
    /// large, the files are written again later.
    fn draw_if_it_fits(&self, (path, text): &(Option<PathBuf>, Vec<u8>)) -> Option<Finished> {
        let outputs = self.outputs(path, 0);
        if !outputs.iter().all(|path| matches!(Destination::of(path), Destination::File(_))) {
            return None;
        }
        let mut finished = None;
        let draw = || {
            let file = path.iter().map(OsString::from).collect();
            let arguments =
                [self.line.flags(&outputs), vec!["-Tjson".into()], self.line.preset_flags.clone(), file].concat();
            // The formats that the host gave no file for, and then the JSON.
            let files = self.line.formats.len() - outputs.len() + 1;
            let input = if path.is_some() { b"".as_slice() } else { text };
            let mut run = self.options.program().run_to_files(&arguments, files, input, None).ok()?;
            // A message may be about the JSON, which the host did not ask for.
            let json = run.files.pop().filter(|_| run.status.success() && run.stderr.is_empty())?;
            run.stdout.extend(run.files.concat());
            finished = Some(run);
            Drawing::from_json(&json)
        };
        pipeline::needs_no_change(text, &self.options, draw).then_some(finished).flatten()
    }

    /// The files for the graph at this place in an input.
    fn outputs(&self, input: &Option<PathBuf>, graph: usize) -> Vec<PathBuf> {
        match self.line.auto_names {
            true => self.line.formats.iter().map(|format| auto_name(input.as_deref(), graph, format)).collect(),
            false => self.line.outputs.clone(),
        }
    }
}

fn name(path: &Option<PathBuf>) -> String {
    path.as_deref().unwrap_or(Path::new("<stdin>")).display().to_string()
}

/// Under a line that makes dot's messages name the file.
fn with_origin(path: &Option<PathBuf>, text: &[u8]) -> Vec<u8> {
    let name = path.as_deref().and_then(Path::to_str).filter(|name| !name.contains(['"', '\n']));
    [name.map(|name| format!("# 1 \"{name}\"\n")).unwrap_or_default().as_bytes(), text, b"\n"].concat()
}
