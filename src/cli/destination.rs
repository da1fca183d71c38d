//! Where a path leads: to a file that can be replaced, or to something that can only be written to.

use crate::os::{self, FileId, Special};
use std::fs;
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
    Existing(FileId),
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
        match (os::file_id(path), Destination::of(path)) {
            (Ok(file), _) => file.map(Self::Existing),
            (Err(_), Destination::File(path)) => {
                let folder = folder_of(&path);
                Some(Self::New(
                    fs::canonicalize(folder).unwrap_or_else(|_| folder.into()).join(os::spelling(path.file_name()?)),
                ))
            }
            (Err(_), _) => None,
        }
    }

    pub fn of_descriptor(descriptor: i32) -> Option<Self> {
        os::stream_id(descriptor).map(Self::Existing)
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}
