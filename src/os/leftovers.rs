//! What must not outlive an interrupt: running dots, and temporary files.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct Leftovers {
    /// The leaders of process groups. Windows ends the dots by itself.
    #[cfg(unix)]
    pub(super) groups: BTreeSet<u32>,
    pub files: BTreeSet<PathBuf>,
    /// Made by this process, and removed with all that is in them.
    pub folders: BTreeSet<PathBuf>,
}

static LEFTOVERS: Mutex<Leftovers> = Mutex::new(Leftovers {
    #[cfg(unix)]
    groups: BTreeSet::new(),
    files: BTreeSet::new(),
    folders: BTreeSet::new(),
});

/// No interrupt ends the command while this is held, so making a thing and listing it are one step.
pub fn leftovers() -> MutexGuard<'static, Leftovers> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Leftovers {
    pub(super) fn remove_from_disk(&self) {
        self.files.iter().for_each(|file| _ = std::fs::remove_file(file));
        self.folders.iter().for_each(|folder| _ = std::fs::remove_dir_all(folder));
    }
}
