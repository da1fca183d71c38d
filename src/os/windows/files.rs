//! What paths lead to, and whose files are.

use crate::os::{STDIN, Special};
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsHandle;
use std::path::{Component, Path, Prefix};
use windows_sys::Win32::Storage::FileSystem::DELETE;

/// `NUL`, `CON` and named pipes are devices, in whatever folder they are named.
pub fn special(path: &Path, _folder: &Path) -> Option<Special> {
    let path = std::path::absolute(path).ok()?;
    let Component::Prefix(prefix) = path.components().next()? else { return None };
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
        .then_some(Special::Stream)
}

/// The same for all names that would make one file.
pub fn spelling(name: &OsStr) -> OsString {
    name.to_string_lossy().trim_end_matches(['.', ' ']).to_lowercase().into()
}

pub fn open_stream(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

/// Its metadata would call a pipe a file too.
pub fn is_regular(file: &File) -> bool {
    winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk())
}

/// Standard input or output, with its offset.
pub fn duplicate(descriptor: i32) -> io::Result<File> {
    let own = match descriptor {
        STDIN => io::stdin().as_handle().try_clone_to_owned(),
        _ => io::stdout().as_handle().try_clone_to_owned(),
    };
    own.map(File::from)
}

/// Fails if the file is read-only, or a viewer holds it.
pub fn check_replaceable(path: &Path) -> io::Result<()> {
    if fs::metadata(path)?.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    File::options().access_mode(DELETE).open(path).map(drop)
}

/// A new file has the rights of its folder.
pub fn copy_rights(_target: &Path, _new: &File) -> io::Result<()> {
    Ok(())
}
