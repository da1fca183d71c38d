//! `--make-dot`: writes the launcher that hosts run as dot.
//!
//! Scripts written by released versions have to go on working, so `AS_DOT` and what follows it must not change.

use crate::cli::pending::Pending;
use crate::error::{Error, ErrorKind, Result};
use crate::graphviz::Program;
use crate::os::{self, is_launcher};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// qlayer's first argument when it stands in. Then come the real dot, qlayer's options, `--`, and dot's arguments.
pub const AS_DOT: &str = "--as-dot";
const PATIENCE: Duration = Duration::from_secs(30);

/// Writes it into the folder with these options, and returns its path.
pub fn make(folder: &Path, program: &Program, options: &[OsString]) -> Result<PathBuf> {
    let failed = |what: &str, cause: std::io::Error| Error::new(ErrorKind::Io, format!("cannot {what}: {cause}"));
    let path = folder.join(os::LAUNCHER);
    if path.symlink_metadata().is_ok() && !is_launcher(&path) {
        return Err(Error::usage(format!(
            "{} exists, and qlayer did not write it; choose another folder",
            path.display()
        )));
    }
    let is_dot = |candidate: &PathBuf| {
        let version = || Program(candidate.into()).run(&["-V"], b"", Some(PATIENCE));
        !is_launcher(candidate) && version().is_ok_and(|finished| finished.status.success())
    };
    let missing =
        format!("`{}` is no working dot to stand in for; install Graphviz, or give --dot", program.0.display());
    let real = program.candidates().into_iter().find(is_dot).ok_or_else(|| Error::new(ErrorKind::Io, missing))?;
    // Links stay as they are, since dot takes its engine from the name that it is called by.
    let real = std::path::absolute(real).map_err(|cause| failed("find the working folder", cause))?;
    let own = std::env::current_exe().map_err(|cause| failed("find qlayer's own file", cause))?;
    let files = os::launcher_files(&path, [&own, &real], AS_DOT, options);
    let files = files.map_err(|cause| failed(&format!("write {}", path.display()), cause))?;
    std::fs::create_dir_all(folder).map_err(|cause| failed(&format!("make {}", folder.display()), cause))?;
    let ready = files.into_iter().map(|(path, bytes)| Pending::new(&path, bytes)?.executable());
    Pending::commit_all(ready.collect::<Result<_>>()?)?;
    Ok(path)
}
