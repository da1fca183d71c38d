//! The file that hosts run as dot: a shell script.
//!
//! Scripts written by released versions have to go on working, so the arguments that they give must not change.

use crate::os::starts_with;
use rustix::fs::{Access, access};
use std::ffi::{OsStr, OsString};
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
    let quoted =
        |words: Vec<&OsStr>| shlex::bytes::try_join(words.into_iter().map(OsStr::as_bytes)).map_err(io::Error::other);
    let script: &[&[u8]] = &[
        HEADER.as_bytes(),
        b"dot=",
        &quoted(vec![real.as_os_str()])?,
        b"\nqlayer=",
        &quoted(vec![own.as_os_str()])?,
        b"\n[ -x \"$qlayer\" ] || exec \"$dot\" \"$@\"\nexec \"$qlayer\" ",
        flag.as_bytes(),
        b" \"$dot\" ",
        &quoted(options.iter().map(OsString::as_os_str).chain(["--".as_ref()]).collect())?,
        b" \"$@\"\n",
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
    access(path, Access::EXEC_OK).map_err(|_| io::Error::other("programs cannot be run from that folder"))
}
