//! What must not outlive an interrupt: running dots, and temporary files.

use super::Group;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct Leftovers {
    /// By the ids of their first processes. To remove one is to kill it.
    pub groups: BTreeMap<u32, Group>,
    pub files: BTreeSet<PathBuf>,
    /// Made by this process, and removed with all that is in them.
    pub folders: BTreeSet<PathBuf>,
}

static LEFTOVERS: Mutex<Leftovers> =
    Mutex::new(Leftovers { groups: BTreeMap::new(), files: BTreeSet::new(), folders: BTreeSet::new() });

/// No interrupt ends the command while this is held, so making a thing and listing it are one step.
pub fn leftovers() -> MutexGuard<'static, Leftovers> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Leftovers {
    pub(super) fn clean_up(&mut self) {
        // On Windows, a file cannot go while a dot has it open.
        self.groups.clear();
        self.files.iter().for_each(|file| _ = std::fs::remove_file(file));
        self.folders.iter().for_each(|folder| _ = std::fs::remove_dir_all(folder));
    }
}
