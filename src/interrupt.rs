//! What must not outlive a signal that ends the command: running dots, and temporary files.

use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct Leftovers {
    /// The leaders of process groups.
    pub groups: BTreeSet<u32>,
    pub files: BTreeSet<PathBuf>,
}

static LEFTOVERS: Mutex<Leftovers> = Mutex::new(Leftovers { groups: BTreeSet::new(), files: BTreeSet::new() });

/// No signal ends the command while this is held, so making a thing and listing it are one step.
pub fn leftovers() -> MutexGuard<'static, Leftovers> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn kill_group(leader: u32) {
    // SAFETY: `kill` takes no pointers, and `leader` is a child's id, never 0.
    unsafe { libc::kill(-(leader as libc::pid_t), libc::SIGKILL) };
}

/// For the command only: a library must leave its host's signals alone.
pub fn take_over_signals() {
    // SAFETY: the default action needs no handler. An ignored SIGCHLD is inherited, and would discard dot's status.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGXCPU, SIGXFSZ];
    let (hand_over, handed) = std::sync::mpsc::channel::<signal_hook::iterator::Signals>();
    let watch = move || {
        let Some(signal) = handed.recv().ok().and_then(|mut signals| signals.forever().next()) else { return };
        let leftovers = leftovers();
        leftovers.groups.iter().copied().for_each(kill_group);
        leftovers.files.iter().for_each(|file| _ = std::fs::remove_file(file));
        _ = signal_hook::low_level::emulate_default_handler(signal);
    };
    // Without the thread, the signals keep their default action.
    if std::thread::Builder::new().spawn(watch).is_ok() {
        let signals = signal_hook::iterator::Signals::new(fatal.into_iter().filter(|&signal| !is_ignored(signal)));
        _ = signals.map(|signals| hand_over.send(signals));
    }
}

/// As under `nohup`, where it has to stay so.
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only reads the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
