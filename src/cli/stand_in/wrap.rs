//! `--run`: a command with a stand-in first on its `PATH`, for as long as it runs.

use super::NOT_FOUND;
use super::make::make;
use crate::cli::messages::Console;
use crate::error::{Error, ErrorKind, Result};
use crate::graphviz::Program;
use crate::os;
use std::ffi::OsString;
use std::io;
use std::process::Command;

/// A shell's code for a file that is there, but cannot be run.
const NOT_RUNNABLE: i32 = 126;

/// `options` are those of the stand-in. Returns the command's exit code.
pub fn run_with_stand_in(
    (name, arguments): (&OsString, &[OsString]),
    dot: &Program,
    options: &[OsString],
    console: &Console,
) -> Result<i32> {
    let failed =
        |what: &str, cause: &dyn std::fmt::Display| Error::new(ErrorKind::Io, format!("cannot {what}: {cause}"));
    let mut folder = None;
    let status = os::run_to_its_end(|| {
        let mut leftovers = os::leftovers();
        let temporary = std::path::absolute(std::env::temp_dir());
        let made = temporary.and_then(|temporary| tempfile::Builder::new().prefix("qlayer-run-").tempdir_in(temporary));
        let place = folder.insert(made.map_err(|cause| failed("make a temporary folder", &cause))?).path();
        leftovers.folders.insert(place.into());
        drop(leftovers);

        make(place, dot, options)?;
        let others = std::env::var_os("PATH").unwrap_or_else(|| os::DEFAULT_PATH.into());
        let path = std::env::join_paths([place.into()].into_iter().chain(std::env::split_paths(&others)));
        let path = path.map_err(|cause| failed(&format!("put {} on the PATH", place.display()), &cause))?;
        let mut command = os::command(name, &path);
        command.args(arguments).env("PATH", path);
        Ok::<Command, Error>(command)
    })?;
    drop(folder);
    Ok(status.map(os::end_as).unwrap_or_else(|cause| {
        console.error(&failed(&format!("run {}", name.display()), &cause));
        if cause.kind() == io::ErrorKind::NotFound { NOT_FOUND } else { NOT_RUNNABLE }
    }))
}
