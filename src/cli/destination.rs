//! Where a path leads: to a file that can be replaced, or to something that can only be written to.

use crate::os::{self, Special};
use same_file::Handle;
use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

pub enum Destination {
    /// Past all links, so that a link stays a link. It may not exist yet.
    File(PathBuf),
    /// One that this process was given, such as standard output. Opened anew, it would have an offset of its own.
    Descriptor(i32),
    /// A device, a pipe, or another process's descriptor.
    Stream(PathBuf),
}

/// The same for every path to one regular file.
#[derive(Clone, PartialEq)]
pub enum Identity {
    /// The hash of its handle. To keep the handles of many files open would exceed the limit on open files.
    Existing(u64),
    New(PathBuf),
}

const MOST_LINKS: usize = 40;

impl Destination {
    pub fn of(path: &Path) -> Self {
        let mut path = path.to_path_buf();
        for _ in 0..MOST_LINKS {
            match os::special(&path, folder_of(&path)) {
                Some(Special::Descriptor(number)) => return Self::Descriptor(number),
                Some(Special::Stream) => return Self::Stream(path),
                None => {}
            }
            let Ok(target) = fs::read_link(&path) else { break };
            path = folder_of(&path).join(target);
        }
        if path.is_symlink() || path.exists() && !path.is_file() { Self::Stream(path) } else { Self::File(path) }
    }
}

impl Identity {
    /// `None` for what cannot be overwritten, such as a pipe.
    pub fn of(path: &Path) -> Option<Self> {
        let existing = |path: &Path| Self::of_open(File::open(path).ok()?);
        match Destination::of(path) {
            Destination::Descriptor(number) => Self::of_descriptor(number),
            // Another process's descriptor may lead to a file. On Windows, even a look at a pipe would use it up.
            Destination::Stream(path) => (cfg!(unix) && path.is_file()).then(|| existing(&path))?,
            Destination::File(path) => existing(&path).or_else(|| {
                let folder = folder_of(&path);
                let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.into());
                Some(Self::New(folder.join(os::spelling(path.file_name()?))))
            }),
        }
    }

    pub fn of_descriptor(descriptor: i32) -> Option<Self> {
        Self::of_open(os::duplicate(descriptor).ok()?)
    }

    fn of_open(file: File) -> Option<Self> {
        let handle = os::is_regular(&file).then(|| Handle::from_file(file).ok())??;
        Some(Self::Existing(BuildHasherDefault::<DefaultHasher>::new().hash_one(handle)))
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}
