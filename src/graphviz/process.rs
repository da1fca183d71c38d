//! Starts dot without a shell, stops it if it hangs, and never leaves it running.

use super::program::{CALLED_AS_DOT, NOT_DOT, Program};
use crate::os::Process;
use std::ffi::OsStr;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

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
        let missing = |cause: String| Failure::Missing { program: self.0.to_string_lossy().into_owned(), cause };
        for program in self.candidates() {
            let running = Running::start(&program, arguments, files).map_err(|cause| missing(cause.to_string()))?;
            let finished = running.finish(input, patience)?;
            if !finished.is_from_qlayer() {
                return Ok(finished);
            }
        }
        Err(missing(self.absence().into()))
    }

    /// Starts dot for input that is still to come.
    pub(super) fn start(&self, arguments: &[&str]) -> Option<Running> {
        Running::start(self.candidates().first()?, arguments, 0).ok()
    }
}

impl Finished {
    pub(super) fn is_from_qlayer(&self) -> bool {
        String::from_utf8_lossy(&self.stderr).lines().any(|line| line == NOT_DOT)
    }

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

/// It is killed, with whatever it started, when this is dropped.
pub struct Running(pub(super) Process);

impl Running {
    fn start(program: &Path, arguments: &[impl AsRef<OsStr>], files: usize) -> io::Result<Self> {
        let mut command = Command::new(program);
        command.args(arguments).env(CALLED_AS_DOT, "1");
        Process::start(command, files).map(Self)
    }

    /// Goes on until `is_done`. It gives up at the deadline, or sooner if dot only waits for more input.
    pub(super) fn wait_for(&mut self, deadline: Instant, is_done: impl Fn(&[Vec<u8>]) -> bool) {
        const POLLING_TIME: Duration = Duration::from_millis(10);
        let mut was_asleep = false;
        while self.0.pipes.exchange(Some(deadline.min(Instant::now() + POLLING_TIME)), &is_done).is_ok_and(|done| !done)
        {
            let is_asleep = self.0.is_asleep();
            if Instant::now() >= deadline || is_asleep && was_asleep {
                return;
            }
            was_asleep = is_asleep;
        }
    }

    pub(super) fn finish(mut self, input: &[u8], patience: Option<Duration>) -> Result<Finished, Failure> {
        let failed = |cause: io::Error| Failure::Failed(cause.to_string());
        let deadline = patience.and_then(|patience| Instant::now().checked_add(patience));
        let hung = || Failure::Hung(patience.unwrap_or_default());

        self.0.pipes.send(input, true);
        if !self.0.pipes.exchange(deadline, |_| false).map_err(failed)? {
            return Err(hung());
        }
        let status = loop {
            match self.0.status().map_err(failed)? {
                Some(status) => break status,
                None if deadline.is_some_and(|deadline| Instant::now() > deadline) => return Err(hung()),
                None => std::thread::sleep(Duration::from_micros(50)),
            }
        };
        let mut files = std::mem::take(&mut self.0.pipes.received);
        let (stdout, stderr) = (files.remove(0), files.remove(0));
        Ok(Finished { status, stdout, stderr, files })
    }
}
