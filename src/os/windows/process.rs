//! Running another program in qlayer's place.

use super::signals::{leave_keys_to_child, take_over_signals};
use crate::os::{Group, leftovers, programs};
use std::ffi::OsStr;
use std::io;
use std::process::{Command, ExitStatus};

/// Where programs are looked for without a `PATH`.
pub const DEFAULT_PATH: &str = r"C:\Windows\System32";

/// A command that is to get this `PATH`, and is looked for there. Left to itself, Windows would find no `make.bat`.
pub fn command(name: &OsStr, path: &OsStr) -> Command {
    Command::new(programs(name, path).first().map_or(name, |file| file.as_os_str()))
}

/// The nearest to handing this process over to the command: it has the streams, and ends with this one.
pub fn become_program(command: Command) -> io::Result<ExitStatus> {
    run_to_its_end(|| Ok(command)).unwrap_or_else(Err)
}

/// Runs the command that `prepare` makes, with this process's streams and console.
pub fn run_to_its_end<E>(prepare: impl FnOnce() -> Result<Command, E>) -> Result<io::Result<ExitStatus>, E> {
    take_over_signals();
    let mut command = prepare()?;
    leave_keys_to_child();
    Ok(command.spawn().and_then(|mut child| {
        leftovers().groups.insert(child.id(), Group::of(child.id())?);
        let status = child.wait()?;
        leftovers().groups.remove(&child.id()).into_iter().for_each(Group::release);
        Ok(status)
    }))
}
