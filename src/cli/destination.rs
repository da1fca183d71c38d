//! Where a path leads: to a file that can be replaced, or to something that can only be written to.

use std::fs::{self, File, Metadata};
use std::os::fd::{BorrowedFd, RawFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

pub enum Destination {
    /// Past all links, so that a link stays a link. It may not exist yet.
    File(PathBuf),
    /// One that this process was given, such as standard output. Opened anew, it would have an offset of its own.
    Descriptor(RawFd),
    /// A device, a pipe, or another process's descriptor.
    Stream(PathBuf),
}

/// The same for every path to one regular file.
#[derive(Clone, PartialEq)]
pub enum Identity {
    Existing { device: u64, inode: u64 },
    New(PathBuf),
}

const MOST_LINKS: usize = 40;

impl Destination {
    pub fn of(path: &Path) -> Self {
        let own_descriptors = ["/dev/fd", "/proc/thread-self/fd"].map(|folder| fs::canonicalize(folder).ok());
        let mut path = path.to_path_buf();
        for _ in 0..MOST_LINKS {
            let folder = fs::canonicalize(folder_of(&path)).ok();
            let number = path.file_name().and_then(|name| name.to_str()?.parse::<u16>().ok());
            match (number, &folder) {
                (Some(number), Some(_)) if own_descriptors.contains(&folder) => return Self::Descriptor(number.into()),
                (Some(_), Some(folder)) if folder.starts_with("/proc") => return Self::Stream(path),
                _ => {}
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
        match (fs::metadata(path), Destination::of(path)) {
            (Ok(file), _) => Self::existing(&file),
            (Err(_), Destination::File(path)) => {
                let folder = folder_of(&path);
                Some(Self::New(fs::canonicalize(folder).unwrap_or_else(|_| folder.into()).join(path.file_name()?)))
            }
            (Err(_), _) => None,
        }
    }

    pub fn of_descriptor(descriptor: RawFd) -> Option<Self> {
        Self::existing(&duplicate(descriptor).ok()?.metadata().ok()?)
    }

    fn existing(file: &Metadata) -> Option<Self> {
        file.is_file().then(|| Self::Existing { device: file.dev(), inode: file.ino() })
    }
}

/// It shares the descriptor's offset. Fails unless this process was given it.
pub fn duplicate(descriptor: RawFd) -> std::io::Result<File> {
    // SAFETY: `fcntl` takes no pointers here. What qlayer opens itself closes on exec, and so has flags.
    if unsafe { libc::fcntl(descriptor, libc::F_GETFD) } != 0 {
        return Err(std::io::Error::from_raw_os_error(libc::EBADF));
    }
    // SAFETY: it is open, and nothing in qlayer closes what it was given.
    unsafe { BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned().map(File::from)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}
