//! All that depends on the operating system. `unix/` and `windows/` offer the same names, file by file.

mod leftovers;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;

pub use leftovers::leftovers;
pub use system::files::{
    check_replaceable, copy_rights, duplicate, file_id, open_stream, special, spelling, stream_id,
};
pub use system::launcher::{LAUNCHER, is_launcher, launched_as, launcher_files, make_runnable};
pub use system::process::{DEFAULT_PATH, KEEPS_DOT_OPEN, Process, become_program, command, programs, run_to_its_end};
pub use system::signals::{end_as, end_by_broken_pipe, run_main, take_over_signals};

/// The numbers by which `duplicate` and `stream_id` know these streams.
pub const STDIN: i32 = 0;
pub const STDOUT: i32 = 1;

/// The same for every path to one regular file: its device, and its number there.
pub type FileId = (u64, u64);

/// A path that stands for something open, and not for a place in a folder.
pub enum Special {
    /// One that this process was given.
    #[cfg_attr(windows, expect(dead_code, reason = "Windows has no paths for them"))]
    Descriptor(i32),
    Stream,
}

/// A dot that writes more than this has run away.
const MOST_OUTPUT: u64 = 1 << 31;

/// Whether the file begins with these bytes.
pub fn starts_with(path: &std::path::Path, header: &str) -> bool {
    use std::io::Read;
    let mut start = vec![0; header.len()];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == header.as_bytes()
}
