//! How the command starts and ends.

use crate::os::leftovers;
use std::process::ExitStatus;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::core::BOOL;

/// As on Linux. Windows gives the first thread an eighth of it, too little for deeply nested subgraphs.
const STACK: usize = 8 << 20;
/// Rust's exit code for a panic.
const PANICKED: i32 = 101;

/// A program is running that gets Ctrl-C from the console too, and decides what comes of it.
static IS_WAITING: AtomicBool = AtomicBool::new(false);

/// `main` has to flush what it writes.
pub fn run_main(main: fn() -> i32) -> ! {
    let thread = std::thread::Builder::new().stack_size(STACK).spawn(main);
    std::process::exit(thread.map_or_else(|_| main(), |thread| thread.join().unwrap_or(PANICKED)))
}

/// The exit code of a program that ended so.
pub fn end_as(status: ExitStatus) -> i32 {
    status.code().unwrap_or(1)
}

/// Here the write just fails.
pub fn end_by_broken_pipe() {}

/// For the command only: a library must leave its host's console alone.
pub fn take_over_signals() {
    // SAFETY: the handler is a function that lives as long as the program.
    unsafe { SetConsoleCtrlHandler(Some(handle), 1) };
}

pub(super) fn leave_keys_to_child() {
    IS_WAITING.store(true, Relaxed);
}

/// Windows calls this on a thread of its own.
extern "system" fn handle(event: u32) -> BOOL {
    if IS_WAITING.load(Relaxed) && [CTRL_C_EVENT, CTRL_BREAK_EVENT].contains(&event) {
        return 1;
    }
    let mut leftovers = leftovers();
    leftovers.clean_up();
    std::process::exit(STATUS_CONTROL_C_EXIT)
}
