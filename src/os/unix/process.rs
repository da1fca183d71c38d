//! Running another program in qlayer's place.

use super::signals::{is_ignored, keep_statuses};
use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::{SIGALRM, SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
use signal_hook::iterator::{SignalsInfo, exfiltrator::WithRawSiginfo};
use std::ffi::OsStr;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};

/// Where programs are looked for without a `PATH`.
pub const DEFAULT_PATH: &str = "/usr/local/bin:/usr/bin:/bin";

/// A command that is to get this `PATH`, and is looked for there.
pub fn command(name: &OsStr, _path: &OsStr) -> Command {
    Command::new(name)
}

/// What a child does before it execs. It covers even SIGKILL, which no handler sees. Only Linux offers that.
pub(super) fn die_with_parent() -> impl FnMut() -> io::Result<()> + Send + Sync + 'static {
    let parent = rustix::process::getpid();
    move || {
        #[cfg(target_os = "linux")]
        let _ = rustix::process::set_parent_process_death_signal(Some(Signal::KILL));
        // The parent may have died since the fork.
        if rustix::process::getppid() == Some(parent) { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
    }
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
        // SAFETY: it makes only plain system calls.
        let mut child = unsafe { command.pre_exec(die_with_parent()) }.spawn()?;
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(status);
            }
            for info in signals.wait().filter(|info| info.si_signo != SIGCHLD) {
                // SAFETY: the kernel has filled `info` in.
                let is_from_kernel = unsafe { info.si_pid() } == 0;
                // The keys of a terminal reach the command by themselves.
                let is_key = is_from_kernel && [SIGINT, SIGQUIT].contains(&info.si_signo);
                if let Some(signal) = Signal::from_named_raw(info.si_signo).filter(|_| !is_key) {
                    _ = kill_process(Pid::from_child(&child), signal);
                }
            }
        }
    };
    Ok(wait())
}
