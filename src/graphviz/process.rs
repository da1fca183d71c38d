//! Starts dot without a shell, stops it if it hangs, and never leaves it running.

use super::pipes::Pipes;
use super::program::{CALLED_AS_DOT, NOT_DOT, Program};
use crate::interrupt::{kill_group, leftovers};
use std::ffi::OsStr;
use std::fs;
use std::io::{self, PipeWriter};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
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

    /// Adds so many `-o` to the arguments. They lead to pipes, so nothing is left on a disk.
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

/// Kills the child, and whatever it started, when dropped.
pub struct Running {
    child: Child,
    /// Its outputs are standard output, standard error, and then the files.
    pub(super) pipes: Pipes,
}

impl Running {
    fn start(program: &Path, arguments: &[impl AsRef<OsStr>], files: usize) -> io::Result<Self> {
        let (files, writers): (Vec<_>, Vec<PipeWriter>) = (0..files).map(|_| io::pipe()).collect::<io::Result<_>>()?;
        let mut command = Command::new(program);
        command.args(arguments).args(writers.iter().map(|writer| format!("-o/dev/fd/{}", writer.as_raw_fd())));
        command.env(CALLED_AS_DOT, "1").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // Each dot leads a process group, because `--dot` may name a script that starts the real one.
        command.process_group(0);
        // SAFETY: these are plain system calls, which are allowed between fork and exec.
        unsafe {
            command.pre_exec(move || {
                writers.iter().for_each(|writer| _ = libc::fcntl(writer.as_raw_fd(), libc::F_SETFD, 0));
                // Covers even SIGKILL, which no handler sees.
                #[cfg(target_os = "linux")]
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            });
        }
        let mut leftovers = leftovers();
        let mut child = command.spawn()?;
        leftovers.groups.insert(child.id());
        let standard = [child.stdout.take().map(OwnedFd::from), child.stderr.take().map(OwnedFd::from)];
        let outputs = standard.into_iter().flatten().chain(files.into_iter().map(OwnedFd::from));
        let pipes = Pipes::new(child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?.into(), outputs.collect());
        Ok(Self { child, pipes })
    }

    /// Goes on until `is_done`. It gives up at the deadline, or sooner if dot only waits for more input.
    pub(super) fn wait_for(&mut self, deadline: Instant, is_done: impl Fn(&[Vec<u8>]) -> bool) {
        const POLLING_TIME: Duration = Duration::from_millis(10);
        let mut was_asleep = false;
        while self.pipes.exchange(Some(deadline.min(Instant::now() + POLLING_TIME)), &is_done).is_ok_and(|done| !done) {
            let is_asleep = self.is_asleep();
            if Instant::now() >= deadline || is_asleep && was_asleep {
                return;
            }
            was_asleep = is_asleep;
        }
    }

    /// Whether all of its threads sleep. Only Linux tells.
    fn is_asleep(&self) -> bool {
        let sleeps = |thread: fs::DirEntry| {
            fs::read_to_string(thread.path().join("stat")).is_ok_and(|stat| stat.contains(") S "))
        };
        fs::read_dir(format!("/proc/{}/task", self.child.id())).is_ok_and(|threads| threads.flatten().all(sleeps))
    }

    pub(super) fn stop(&self) {
        kill_group(self.child.id());
    }

    pub(super) fn finish(mut self, input: &[u8], patience: Option<Duration>) -> Result<Finished, Failure> {
        let failed = |cause: io::Error| Failure::Failed(cause.to_string());
        let deadline = patience.and_then(|patience| Instant::now().checked_add(patience));
        let hung = || Failure::Hung(patience.unwrap_or_default());

        self.pipes.send(input, true);
        if !self.pipes.exchange(deadline, |_| false).map_err(failed)? {
            return Err(hung());
        }
        let mut files = std::mem::take(&mut self.pipes.received);
        let (stdout, stderr) = (files.remove(0), files.remove(0));
        let status = loop {
            match self.child.try_wait() {
                Ok(Some(status)) => break status,
                Ok(None) if deadline.is_some_and(|deadline| Instant::now() > deadline) => return Err(hung()),
                Ok(None) => std::thread::sleep(Duration::from_micros(50)),
                // A host that ignores SIGCHLD gets no status, so dot's words have to tell.
                Err(cause) if cause.raw_os_error() == Some(libc::ECHILD) => {
                    break ExitStatus::from_raw(i32::from(String::from_utf8_lossy(&stderr).contains("Error:")) << 8);
                }
                Err(cause) => return Err(failed(cause)),
            }
        };
        Ok(Finished { status, stdout, stderr, files })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop();
        // After a signal this waits for the end, so that a dot killed by it is never taken for a failure.
        leftovers().groups.remove(&self.child.id());
        _ = self.child.wait();
    }
}
