//! The file that hosts run as dot: a shell script.
//!
//! Scripts written by released versions have to go on working, so the arguments that they give must not change.

use crate::os::starts_with;
use crate::text::shell_quote;
use std::ffi::{CString, OsStr, OsString};
use std::fs;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

pub const LAUNCHER: &str = "dot";
const HEADER: &str =
    "#!/bin/sh\n# qlayer stands in for dot here. To change its options, run qlayer --make-dot again.\n";

/// The paths and contents of a launcher that calls `own` with `flag`, `real`, `options`, `--` and its own arguments.
pub fn launcher_files(
    launcher: &Path,
    [own, real]: [&Path; 2],
    flag: &str,
    options: &[OsString],
) -> io::Result<Vec<(PathBuf, Vec<u8>)>> {
    let quoted = |word: &OsStr| shell_quote(word.as_bytes());
    let options: Vec<_> = options.iter().flat_map(|word| [b" ".to_vec(), quoted(word)]).flatten().collect();
    let script: &[&[u8]] = &[
        HEADER.as_bytes(),
        b"dot=",
        &quoted(real.as_os_str()),
        b"\nqlayer=",
        &quoted(own.as_os_str()),
        b"\n[ -x \"$qlayer\" ] || exec \"$dot\" \"$@\"\nexec \"$qlayer\" ",
        flag.as_bytes(),
        b" \"$dot\"",
        &options,
        b" -- \"$@\"\n",
    ];
    Ok(vec![(launcher.into(), script.concat())])
}

pub fn is_launcher(path: &Path) -> bool {
    starts_with(path, HEADER)
}

/// The arguments to put before those given, if this program is itself a launcher. Here it never is.
pub fn launched_as() -> Option<io::Result<Vec<OsString>>> {
    None
}

/// Whoever may read it may also run it. A file system may forbid that, and a host would then go on to the next dot.
pub fn make_runnable(path: &Path) -> io::Result<()> {
    let mode = fs::metadata(path)?.mode();
    fs::set_permissions(path, fs::Permissions::from_mode(mode | (mode & 0o444) >> 2))?;
    let path = CString::new(path.as_os_str().as_bytes())?;
    // SAFETY: the path is a live string.
    match unsafe { libc::access(path.as_ptr(), libc::X_OK) } {
        0 => Ok(()),
        _ => Err(io::Error::other("programs cannot be run from that folder")),
    }
}
