//! Starts dot without a shell, stops it if it hangs, and never leaves it running.

use super::program::{CALLED_AS_DOT, NOT_DOT, Program};
use crate::os::{self, OutputFiles, leftovers};
use std::ffi::{OsStr, OsString};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::time::{Duration, Instant};
use subprocess::{Communicator, InputData, Job, Redirection};

/// A dot that writes more than this has run away.
const MOST_OUTPUT: usize = 1 << 31;
/// No limit in effect, and still within what a clock can count.
const FOR_EVER: Duration = Duration::from_secs(u32::MAX as u64);

pub struct Finished {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// What it wrote for each `-o`.
    pub files: Vec<Vec<u8>>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Failure {
    #[error("cannot run `{program}`: {cause}")]
    Missing { program: String, cause: String },
    #[error("dot was stopped after {:.1} s", .0.as_secs_f64())]
    Hung(Duration),
    #[error("dot failed: {0}")]
    Failed(String),
}

impl Failure {
    pub(super) fn missing(program: &Path, cause: impl Display) -> Self {
        Self::Missing { program: program.display().to_string(), cause: cause.to_string() }
    }
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        Self::Failed(cause.to_string())
    }
}

impl Program {
    pub fn run(
        &self,
        arguments: &[impl AsRef<OsStr>],
        input: &[u8],
        patience: Option<Duration>,
    ) -> Result<Finished, Failure> {
        self.run_to_files(arguments, 0, input, patience)
    }

    /// Adds so many `-o` to the arguments. Nothing of them is left on a disk.
    pub fn run_to_files(
        &self,
        arguments: &[impl AsRef<OsStr>],
        files: usize,
        input: &[u8],
        patience: Option<Duration>,
    ) -> Result<Finished, Failure> {
        self.with_first_dot(|program| {
            let mut running = Running::start(program, arguments, files)?;
            running.send(input)?;
            running.finish(Instant::now(), patience)
        })
    }
}

impl Finished {
    pub fn failure(&self) -> Option<Failure> {
        let said = String::from_utf8_lossy(&self.stderr);
        let first = said
            .lines()
            .find(|line| line.starts_with("Error"))
            .or_else(|| said.lines().find(|line| !line.trim().is_empty()));
        (!self.status.success()).then(|| {
            Failure::Failed(first.map_or_else(|| self.status.to_string(), |line| line.chars().take(200).collect()))
        })
    }
}

/// A dot whose input is still open. It is killed, with whatever it started, when this is dropped.
pub struct Running {
    program: PathBuf,
    job: Job,
    /// Writes what was last sent, while it reads both outputs.
    exchange: Option<Communicator>,
    stdout: Vec<u8>,
    stderr: Vec<u8>,
    files: Option<OutputFiles>,
}

impl Running {
    pub(super) fn start(program: &Path, arguments: &[impl AsRef<OsStr>], files: usize) -> Result<Self, Failure> {
        let start = || {
            let arguments: Vec<OsString> = arguments.iter().map(OsString::from).collect();
            let exec = os::exec(program, &arguments)?.env(CALLED_AS_DOT, "1");
            let exec = exec.stdin(Redirection::Pipe).stdout(Redirection::Pipe).stderr(Redirection::Pipe);
            let (files, exec) = OutputFiles::add(exec, files)?;
            let mut leftovers = leftovers();
            let job = exec.start()?;
            leftovers.groups.insert(job.pid(), os::Group::of(job.pid())?);
            io::Result::Ok((job, Some(files)))
        };
        let (job, files) = start().map_err(|cause| Failure::missing(program, cause))?;
        Ok(Self { program: program.into(), job, exchange: None, stdout: Vec::new(), stderr: Vec::new(), files })
    }

    /// For a few bytes, which a pipe takes without a reader.
    pub(super) fn send_at_once(&mut self, input: &[u8]) -> io::Result<()> {
        self.job.stdin.iter_mut().try_for_each(|stdin| stdin.write_all(input))
    }

    /// The input is written while the answer is waited for.
    pub(super) fn send(&mut self, input: &[u8]) -> io::Result<()> {
        // A communicator closes its pipes when it is done, so copies keep them open.
        let copy = |pipe: &Option<File>| pipe.as_ref().map(File::try_clone).transpose();
        let pipes = (copy(&self.job.stdin)?, copy(&self.job.stdout)?, copy(&self.job.stderr)?);
        self.job.stdin_data = InputData::from_bytes(input.to_vec());
        self.exchange = Some(self.job.communicate()?.limit_size(MOST_OUTPUT));
        (self.job.stdin, self.job.stdout, self.job.stderr) = pipes;
        Ok(())
    }

    /// Its output so far, if that gets whole in time and dot complains of nothing.
    pub(super) fn quiet_answer(&mut self, time: Duration, is_whole: impl Fn(&[u8]) -> bool) -> Option<&mut Vec<u8>> {
        let mut exchange = self.exchange.take()?.limit_time(time.min(FOR_EVER));
        _ = exchange.read_to(Until(&mut self.stdout, &is_whole), Until(&mut self.stderr, &|_| true));
        // dot has written any warning before the end of its drawing.
        let exchange = self.exchange.insert(exchange.limit_time(Duration::ZERO));
        _ = exchange.read_to(&mut self.stdout, &mut self.stderr);
        (is_whole(&self.stdout) && self.stderr.is_empty()).then_some(&mut self.stdout)
    }

    /// Closes the input, and waits for the end.
    pub(super) fn finish(mut self, began: Instant, patience: Option<Duration>) -> Result<Finished, Failure> {
        let patience = patience.unwrap_or(FOR_EVER).min(FOR_EVER);
        let left = || patience.saturating_sub(began.elapsed());
        (self.job.stdin, self.job.stdout, self.job.stderr) = (None, None, None);
        if let Some(exchange) = self.exchange.take() {
            match exchange.limit_time(left()).read_to(&mut self.stdout, &mut self.stderr) {
                Err(cause) if cause.kind() == ErrorKind::TimedOut => return Err(Failure::Hung(patience)),
                read => read?,
            }
        }
        let status = self.job.wait_timeout(left())?.ok_or(Failure::Hung(patience))?;
        let said = String::from_utf8_lossy(&self.stderr);
        if said.lines().any(|line| line == NOT_DOT) {
            return Err(Failure::missing(&self.program, "it is qlayer itself, and not Graphviz's dot"));
        }
        // A host that ignores SIGCHLD gets no status, so dot's words have to tell.
        let status = os::exit_status(status, said.contains("Error:"));
        self.stop();
        let files = self.files.take().map(OutputFiles::read).unwrap_or_default();
        Ok(Finished {
            status,
            stdout: std::mem::take(&mut self.stdout),
            stderr: std::mem::take(&mut self.stderr),
            files,
        })
    }

    /// After a signal this waits for qlayer's end, so that a dot killed by it is never taken for a failure.
    pub(super) fn stop(&self) {
        leftovers().groups.remove(&self.job.pid());
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Collects bytes, and breaks the reading off once they are enough.
struct Until<'a>(&'a mut Vec<u8>, &'a dyn Fn(&[u8]) -> bool);

impl Write for Until<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend(bytes);
        if self.1(self.0) { Err(ErrorKind::Other.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
