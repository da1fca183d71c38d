//! One call of a host: which graphs are fitted, and which runs of dot draw them.

use super::command_line::CommandLine;
use super::first_run;
use super::log::Log;
use super::read_back::ReadBack;
use crate::cli::destination::{Destination, Identity};
use crate::cli::flags::Flags;
use crate::cli::format::Format;
use crate::cli::outputs::auto_name;
use crate::cli::pieces;
use crate::graphviz::{Failure, Finished, FirstDrawing};
use crate::report::Report;
use crate::{Options, dot, pipeline};
use std::cell::LazyCell;
use std::ffi::OsString;
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// A text with its path, or with none for standard input.
type Input = (Option<PathBuf>, Vec<u8>);

pub struct Call {
    line: CommandLine,
    options: Options,
    pub inputs: Vec<Input>,
}

/// The runs of dot that together answer the host, or why the call is dot's alone.
type Answer = Result<Vec<Finished>, String>;

impl Call {
    /// Standard input is read only if this succeeds.
    pub fn new(flags: &Flags, real: &OsString, line: CommandLine) -> Result<Self, String> {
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
        let options = Options {
            dot: Some(real.into()),
            presets: line.presets.clone(),
            stands_in: true,
            is_for_bitmaps: Format::are_bitmaps(&line.formats),
            ..flags.options()
        };
        Ok(Self { line, options, inputs })
    }

    pub fn answer(&self, log: &Log) -> Answer {
        for (path, text) in &self.inputs {
            let is_as_dot_reads_it = dot::decode(text).is_ok_and(|decoded| *decoded == **text);
            if !is_as_dot_reads_it || dot::parse(text).is_err() {
                let name = path.as_deref().unwrap_or(Path::new("the input")).display();
                return Err(format!("{name} is not DOT as qlayer knows it"));
            }
        }
        let first_answer = OnceLock::new();
        let fitted: Vec<_> = self.inputs.iter().map(|input| self.fit(input, &first_answer, log)).collect();
        if fitted.iter().all(Option::is_none) {
            return first_answer.into_inner().map(|finished| vec![finished]).ok_or("no graph was changed".into());
        }
        let reads_on = LazyCell::new(|| pieces::reads_on(&self.options.program()));
        // Each graph as it was given and as it is to be drawn, and its files.
        let mut graphs = Vec::new();
        for ((path, text), fitted) in self.inputs.iter().zip(fitted) {
            let given = dot::with_presets(text.into(), &self.line.presets).map_err(|error| error.message)?;
            let cut = |written| pieces::pieces(path.as_deref(), text, written).map_err(|error| error.message);
            let pairs = cut(&given)?.into_iter().zip(cut(fitted.as_deref().unwrap_or(&given))?);
            for (at, (given, fitted)) in pairs.enumerate().take_while(|(at, _)| *at == 0 || *reads_on) {
                // dot closes the files of `-o` after the first graph, and sends the others to standard output.
                let outputs =
                    if graphs.is_empty() || self.line.auto_names { self.outputs(path, at) } else { Vec::new() };
                graphs.push((given, fitted, outputs));
            }
        }
        let is_read_back = self.line.formats.iter().any(|format| ReadBack::of(format).is_some());
        if !is_read_back && !self.line.auto_names {
            let fitted: Vec<_> = graphs.iter().map(|(_, fitted, _)| fitted.clone()).collect();
            if let [all] = &pieces::runs(&fitted, || *reads_on)[..] {
                return Ok(vec![self.draw(&self.line.flags(&self.line.outputs), all)?]);
            }
        }
        let mut runs = Vec::new();
        for (given, fitted, outputs) in &graphs {
            match is_read_back && given.text != fitted.text {
                true => runs.extend(self.draw_to_be_read([&given.text, &fitted.text], outputs)?),
                false => runs.push(self.draw(&self.line.flags(outputs), &fitted.text)?),
            }
        }
        Ok(runs)
    }

    /// The text has the presets in it.
    fn run_dot(&self, flags: &[OsString], text: &[u8]) -> Result<Finished, Failure> {
        let finished = self.options.program().run(flags, text, None)?;
        finished.failure().map_or(Ok(finished), Err)
    }

    fn draw(&self, flags: &[OsString], text: &[u8]) -> Result<Finished, String> {
        self.run_dot(flags, text).map_err(|failure| format!("on the fitted graph, {failure}"))
    }

    /// One format after the other. Only the first says what dot has to say of the graph.
    fn draw_to_be_read(&self, texts @ [_, fitted]: [&[u8]; 2], outputs: &[PathBuf]) -> Answer {
        let mut runs = Vec::new();
        for (at, format) in self.line.formats.iter().enumerate() {
            let flags = |format: &str| self.line.flags_for(&[format], outputs.get(at..=at).unwrap_or_default());
            let mut run = match ReadBack::of(format) {
                None => self.draw(&flags(format), fitted)?,
                Some(way) => {
                    let quiet = self.line.is_quiet().then(|| "-q".into());
                    let lay_out =
                        |format, text: &[u8]| self.run_dot(&Vec::from_iter(quiet.into_iter().chain([format])), text);
                    let (text, stderr) = way.lay_out(texts, lay_out)?;
                    Finished { stderr, ..self.draw(&flags(way.printed_as), &text)? }
                }
            };
            if at > 0 {
                run.stderr.clear();
            }
            runs.push(run);
        }
        Ok(runs)
    }

    /// The new text, if any graph in it is changed. `first_answer` may get dot's answer to the host's own call.
    fn fit(&self, (path, text): &Input, first_answer: &OnceLock<Finished>, log: &Log) -> Option<Vec<u8>> {
        let name = &log.name(path.as_deref(), text);
        if dot::undo(text.into()).is_ok_and(|undone| *undone != **text) {
            log.add(name, "left unchanged: qlayer has layered it already");
            return None;
        }
        let first_drawing = |detail| {
            let (program, outputs) = (self.options.program(), self.outputs(path, 0));
            let (drawing, answer) = first_run::run(&program, &self.line, (path.as_deref(), text), &outputs, detail)?;
            answer.into_iter().for_each(|answer| _ = first_answer.set(answer));
            Some(drawing)
        };
        let first_drawing = (self.inputs.len() == 1).then_some(&first_drawing as FirstDrawing);
        let filtered = pipeline::run(text, &self.options, first_drawing);
        let filtered = filtered.inspect_err(|error| log.add(name, &format!("error: {error}"))).ok()?;
        filtered.warnings.iter().for_each(|warning| log.warn(name, &warning.message));
        filtered.reports.iter().for_each(|report| log.add(name, &report.to_string()));
        let is_changed = filtered.reports.iter().any(Report::is_changed);
        is_changed.then_some(filtered.dot)
    }

    /// The files for the graph at this place in an input.
    fn outputs(&self, input: &Option<PathBuf>, graph: usize) -> Vec<PathBuf> {
        match self.line.auto_names {
            true => self.line.formats.iter().map(|format| auto_name(input.as_deref(), graph, format)).collect(),
            false => self.line.outputs.clone(),
        }
    }
}
