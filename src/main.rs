//! The `qlayer` command.

use std::io::Write;

fn main() {
    let code = qlayer::cli::run();
    _ = std::io::stdout().flush();
    // HiGHS may still be running past its time limit, and must not meet C++'s exit handlers.
    // SAFETY: all output is flushed, and nothing else needs to be torn down.
    unsafe { libc::_exit(code) }
}
