//! What paths lead to, and whose files are.

use crate::os::{FileId, Special};
use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::BorrowedFd;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

/// `folder` is the one that the path names.
pub fn special(path: &Path, folder: &Path) -> Option<Special> {
    let number = path.file_name()?.to_str()?.parse::<u16>().ok()?;
    let folder = fs::canonicalize(folder).ok()?;
    let is_own =
        ["/dev/fd", "/proc/thread-self/fd"].iter().any(|own| fs::canonicalize(own).is_ok_and(|own| own == folder));
    if is_own {
        Some(Special::Descriptor(number.into()))
    } else {
        folder.starts_with("/proc").then_some(Special::Stream)
    }
}

/// The same for all names that would make one file. macOS ignores case, unless it is set up otherwise.
pub fn spelling(name: &OsStr) -> OsString {
    if cfg!(target_os = "macos") { name.to_string_lossy().to_lowercase().into() } else { name.into() }
}

pub fn open_stream(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

/// An error if nothing is there, and `None` if that is no regular file.
pub fn file_id(path: &Path) -> io::Result<Option<FileId>> {
    fs::metadata(path).map(id)
}

pub fn stream_id(descriptor: i32) -> Option<FileId> {
    id(duplicate(descriptor).ok()?.metadata().ok()?)
}

fn id(file: Metadata) -> Option<FileId> {
    file.is_file().then(|| (file.dev(), file.ino()))
}

/// It shares the descriptor's offset. Fails unless this process was given it.
pub fn duplicate(descriptor: i32) -> io::Result<File> {
    // SAFETY: `fcntl` takes no pointers here. What qlayer opens itself closes on exec, and so has flags.
    if unsafe { libc::fcntl(descriptor, libc::F_GETFD) } != 0 {
        return Err(io::Error::from_raw_os_error(libc::EBADF));
    }
    // SAFETY: it is open, and nothing in qlayer closes what it was given.
    unsafe { BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned().map(File::from)
}

/// Fails if this user may not write to the file.
pub fn check_replaceable(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?)
}

/// Gives the new file the owner and the mode of the one at `target`, if there is one.
pub fn copy_rights(target: &Path, new: &File) -> io::Result<()> {
    let Ok(old) = fs::metadata(target) else { return Ok(()) };
    // Only root may give a file away, but its owner may still choose among their groups.
    _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    new.set_permissions(old.permissions())
}
