//! What paths lead to, and whose files are.

use crate::os::Special;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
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

pub fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|file| file.is_file())
}

/// It shares the descriptor's offset. Fails unless this process was given it.
pub fn duplicate(descriptor: i32) -> io::Result<File> {
    // SAFETY: nothing in qlayer closes what it was given, and for any other number the next call fails.
    let descriptor = unsafe { BorrowedFd::borrow_raw(descriptor) };
    // What qlayer opens itself closes on exec, and so has flags.
    if !rustix::io::fcntl_getfd(descriptor)?.is_empty() {
        return Err(rustix::io::Errno::BADF.into());
    }
    descriptor.try_clone_to_owned().map(File::from)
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
