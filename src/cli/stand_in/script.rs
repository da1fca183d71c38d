//! `--make-dot`: writes the script that hosts run as dot.
//!
//! Scripts written by released versions have to go on working, so `AS_DOT` and what follows it must not change.

use crate::cli::pending::Pending;
use crate::error::{Error, ErrorKind, Result};
use crate::graphviz::Program;
use crate::text::shell_quote;
use std::ffi::OsString;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// qlayer's first argument when it stands in. Then come the real dot, qlayer's options, `--`, and dot's arguments.
pub const AS_DOT: &str = "--as-dot";
const HEADER: &str =
    "#!/bin/sh\n# qlayer stands in for dot here. To change its options, run qlayer --make-dot again.\n";
const PATIENCE: Duration = Duration::from_secs(30);

/// Writes `folder/dot` with these options, and returns its path.
pub fn make(folder: &Path, program: &Program, options: &[OsString]) -> Result<PathBuf> {
    let failed = |what: &str, cause: std::io::Error| Error::new(ErrorKind::Io, format!("cannot {what}: {cause}"));
    let path = folder.join("dot");
    if path.symlink_metadata().is_ok() && !is_stand_in(&path) {
        return Err(Error::usage(format!(
            "{} exists, and qlayer did not write it; choose another folder",
            path.display()
        )));
    }
    let is_dot = |candidate: &PathBuf| {
        let version = || Program(candidate.into()).run(&["-V"], b"", Some(PATIENCE));
        !is_stand_in(candidate) && version().is_ok_and(|finished| finished.status.success())
    };
    let missing =
        format!("`{}` is no working dot to stand in for; install Graphviz, or give --dot", program.0.display());
    let real = program.candidates().into_iter().find(is_dot).ok_or_else(|| Error::new(ErrorKind::Io, missing))?;
    // Links stay as they are, since dot takes its engine from the name that it is called by.
    let real = std::path::absolute(real).map_err(|cause| failed("find the working folder", cause))?;
    let own = std::env::current_exe().map_err(|cause| failed("find qlayer's own file", cause))?;
    let [real, own] = [real, own].map(|path| shell_quote(path.as_os_str().as_bytes()));
    let options = options.iter().flat_map(|word| [b" ".to_vec(), shell_quote(word.as_bytes())]).flatten();
    let script: &[&[u8]] = &[
        HEADER.as_bytes(),
        b"dot=",
        &real,
        b"\nqlayer=",
        &own,
        b"\n[ -x \"$qlayer\" ] || exec \"$dot\" \"$@\"\nexec \"$qlayer\" ",
        AS_DOT.as_bytes(),
        b" \"$dot\"",
        &options.collect::<Vec<_>>(),
        b" -- \"$@\"\n",
    ];
    std::fs::create_dir_all(folder).map_err(|cause| failed(&format!("make {}", folder.display()), cause))?;
    Pending::commit_all(vec![Pending::new(&path, script.concat())?.executable()?])?;
    Ok(path)
}

fn is_stand_in(path: &Path) -> bool {
    starts_with(path, HEADER)
}

pub fn starts_with(path: &Path, header: &str) -> bool {
    let mut start = vec![0; header.len()];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == header.as_bytes()
}
