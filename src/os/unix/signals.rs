//! How the command starts and ends.

use crate::os::leftovers;
use rustix::process::{Resource, Rlimit, setrlimit};
use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::low_level::emulate_default_handler;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

/// `main` has to flush what it writes.
pub fn run_main(main: fn() -> i32) -> ! {
    let code = main();
    // HiGHS may still be running past its time limit, and must not meet C++'s exit handlers.
    signal_hook::low_level::exit(code)
}

/// The exit code of a program that ended so. If a signal ended it, the same ends this one.
pub fn end_as(status: ExitStatus) -> i32 {
    let Some(signal) = status.signal() else { return status.code().unwrap_or(1) };
    // A core of this process would replace that of the one which crashed.
    _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    _ = emulate_default_handler(signal);
    128 + signal
}

/// As a program in C does when its reader has gone.
pub fn end_by_broken_pipe() {
    _ = emulate_default_handler(SIGPIPE);
}

/// An ignored SIGCHLD is inherited, and would discard the status of a child.
pub(super) fn keep_statuses() {
    // SAFETY: the default action needs no handler.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
}

/// For the command only: a library must leave its host's signals alone.
pub fn take_over_signals() {
    keep_statuses();
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGXCPU, SIGXFSZ];
    let (hand_over, handed) = std::sync::mpsc::channel::<signal_hook::iterator::Signals>();
    let watch = move || {
        let Some(signal) = handed.recv().ok().and_then(|mut signals| signals.forever().next()) else { return };
        let mut leftovers = leftovers();
        leftovers.clean_up();
        _ = emulate_default_handler(signal);
    };
    // Without the thread, the signals keep their default action.
    if std::thread::Builder::new().spawn(watch).is_ok() {
        let signals = signal_hook::iterator::Signals::new(fatal.into_iter().filter(|&signal| !is_ignored(signal)));
        _ = signals.map(|signals| hand_over.send(signals));
    }
}

/// As under `nohup`, where it has to stay so.
pub(super) fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only reads the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
