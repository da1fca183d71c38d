//! Finding programs, and starting them.

use super::pipes::Pipes;
use super::signals::{is_ignored, keep_statuses, kill_group};
use crate::os::leftovers;
use signal_hook::consts::{SIGALRM, SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
use signal_hook::iterator::{SignalsInfo, exfiltrator::WithRawSiginfo};
use std::ffi::OsStr;
use std::fs;
use std::io::{self, PipeWriter};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};

/// Whether all that dot has said of a graph is known when its drawing has been read.
pub const KEEPS_DOT_OPEN: bool = true;

/// Where programs are looked for without a `PATH`.
pub const DEFAULT_PATH: &str = "/usr/local/bin:/usr/bin:/bin";

/// A command that is to get this `PATH`, and is looked for there.
pub fn command(name: &OsStr, _path: &OsStr) -> Command {
    Command::new(name)
}

/// The files that a path, or a name on this `PATH`, may mean, in order.
pub fn programs(name: &OsStr, path: Option<&OsStr>) -> Vec<PathBuf> {
    if name.as_encoded_bytes().contains(&b'/') {
        return vec![name.into()];
    }
    let is_program = |file: &PathBuf| file.metadata().is_ok_and(|file| file.is_file() && file.mode() & 0o111 != 0);
    // An empty entry is the working folder.
    let folders = std::env::split_paths(path.unwrap_or(DEFAULT_PATH.as_ref()));
    folders.map(|folder| Path::new(".").join(folder).join(name)).filter(is_program).collect()
}

/// A dot. It is killed, with whatever it started, when this is dropped.
pub struct Process {
    child: Child,
    /// Its outputs are standard output, standard error, and then the files.
    pub pipes: Pipes,
}

impl Process {
    /// Adds so many `-o` to the arguments. They lead to pipes, so nothing is left on a disk.
    pub fn start(mut command: Command, files: usize) -> io::Result<Self> {
        let (files, writers): (Vec<_>, Vec<PipeWriter>) = (0..files).map(|_| io::pipe()).collect::<io::Result<_>>()?;
        command.args(writers.iter().map(|writer| format!("-o/dev/fd/{}", writer.as_raw_fd())));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // Each dot leads a process group, because `--dot` may name a script that starts the real one.
        command.process_group(0);
        // SAFETY: these are plain system calls, which are allowed between fork and exec.
        unsafe {
            command.pre_exec(move || {
                writers.iter().for_each(|writer| _ = libc::fcntl(writer.as_raw_fd(), libc::F_SETFD, 0));
                die_with_parent()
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

    /// Whether all of its threads sleep. Only Linux tells.
    pub fn is_asleep(&self) -> bool {
        let sleeps = |thread: fs::DirEntry| {
            fs::read_to_string(thread.path().join("stat")).is_ok_and(|stat| stat.contains(") S "))
        };
        fs::read_dir(format!("/proc/{}/task", self.child.id())).is_ok_and(|threads| threads.flatten().all(sleeps))
    }

    pub fn stop(&self) {
        kill_group(self.child.id());
    }

    /// `None` while it runs.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        match self.child.try_wait() {
            // A host that ignores SIGCHLD gets no status, so dot's words have to tell.
            Err(cause) if cause.raw_os_error() == Some(libc::ECHILD) => {
                let has_failed = String::from_utf8_lossy(&self.pipes.received[1]).contains("Error:");
                Ok(Some(ExitStatus::from_raw(i32::from(has_failed) << 8)))
            }
            status => status,
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
        // After a signal this waits for the end, so that a dot killed by it is never taken for a failure.
        leftovers().groups.remove(&self.child.id());
        _ = self.child.wait();
    }
}

/// Covers even SIGKILL, which no handler sees. Only Linux offers it.
fn die_with_parent() -> io::Result<()> {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes no pointers here.
    unsafe {
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL)
    };
    Ok(())
}

/// Hands this process over to the command. It returns only if that cannot be started.
pub fn become_program(mut command: Command) -> io::Result<ExitStatus> {
    Err(command.exec())
}

/// Runs the command that `prepare` makes, with this process's streams, and passes on the signals that are meant for it.
/// None ends this process from before `prepare` on, so the caller can always clean up.
pub fn run_to_its_end<E>(prepare: impl FnOnce() -> Result<Command, E>) -> Result<io::Result<ExitStatus>, E> {
    keep_statuses();
    let passed_on = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2].into_iter();
    let signals = SignalsInfo::<WithRawSiginfo>::new(passed_on.filter(|&signal| !is_ignored(signal)).chain([SIGCHLD]));
    let mut command = prepare()?;
    let wait = move || {
        let mut signals = signals?;
        let early: Vec<_> = signals.pending().map(|info| info.si_signo).filter(|&signal| signal != SIGCHLD).collect();
        if let Some(&signal) = early.first() {
            return Ok(ExitStatus::from_raw(signal));
        }
        // SAFETY: it makes one plain system call.
        let mut child = unsafe { command.pre_exec(die_with_parent) }.spawn()?;
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(status);
            }
            for info in signals.wait().filter(|info| info.si_signo != SIGCHLD) {
                // SAFETY: the kernel has filled `info` in, and the child is not yet waited for, so its id is its own.
                unsafe {
                    // The keys of a terminal reach the command by themselves.
                    if info.si_pid() != 0 || ![SIGINT, SIGQUIT].contains(&info.si_signo) {
                        libc::kill(child.id() as libc::pid_t, info.si_signo);
                    }
                }
            }
        }
    };
    Ok(wait())
}
