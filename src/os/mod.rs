//! All that depends on the operating system. `unix/` and `windows/` offer the same names, file by file.

mod leftovers;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;

pub use leftovers::leftovers;
pub use system::dot::{Group, KEEPS_DOT_OPEN, OutputFiles, exec, exit_status};
pub use system::files::{check_replaceable, copy_rights, duplicate, is_regular, open_stream, special, spelling};
pub use system::launcher::{LAUNCHER, is_launcher, launched_as, launcher_files, make_runnable};
pub use system::process::{DEFAULT_PATH, become_program, command, run_to_its_end};
pub use system::signals::{end_as, end_by_broken_pipe, run_main, take_over_signals};

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// The numbers by which `duplicate` knows these streams.
pub const STDIN: i32 = 0;
pub const STDOUT: i32 = 1;

/// A path that stands for something open, and not for a place in a folder.
pub enum Special {
    /// One that this process was given.
    #[cfg_attr(windows, expect(dead_code, reason = "Windows has no paths for them"))]
    Descriptor(i32),
    Stream,
}

/// The files that a path, or a name on this `PATH`, may mean, in order.
pub fn programs(name: &OsStr, path: &OsStr) -> Vec<PathBuf> {
    let here = std::env::current_dir().unwrap_or_default();
    let found: Vec<_> = which::which_in_all(name, Some(path), here).into_iter().flatten().collect();
    // Starting it then tells what is wrong with the path.
    if found.is_empty() && Path::new(name).components().count() > 1 { vec![name.into()] } else { found }
}

/// Whether the file begins with these bytes.
pub fn starts_with(path: &Path, header: &str) -> bool {
    use std::io::Read;
    let mut start = vec![0; header.len()];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == header.as_bytes()
}
