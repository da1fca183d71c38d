//! What a dot needs beyond its standard streams: a way to kill it, and files to write to.

use super::process::die_with_parent;
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::process::{Pid, Signal, kill_process_group};
use std::ffi::OsString;
use std::io::{self, Read};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;
use std::thread::{Builder, JoinHandle};
use subprocess::unix::ExitStatusExt as _;
use subprocess::{Exec, ExecExt};

/// Whether all that dot has said of a graph is known when its drawing has been read.
pub const KEEPS_DOT_OPEN: bool = true;

/// Each dot leads a process group, because `--dot` may name a script that starts the real one.
pub fn exec(program: &Path, arguments: &[OsString]) -> io::Result<Exec> {
    // SAFETY: it makes only plain system calls, which are allowed between fork and exec.
    Ok(unsafe { Exec::cmd(program).args(arguments).setpgid().pre_exec(die_with_parent()) })
}

/// `seems_failed` counts only if the status is not known.
pub fn exit_status(status: subprocess::ExitStatus, seems_failed: bool) -> ExitStatus {
    ExitStatus::from_raw(status.into_raw().unwrap_or(i32::from(seems_failed) << 8))
}

/// A process and all that it starts. They are killed when this is dropped.
pub struct Group(Pid);

impl Group {
    pub fn of(leader: u32) -> io::Result<Self> {
        Pid::from_raw(leader.cast_signed()).map(Self).ok_or(io::ErrorKind::InvalidInput.into())
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        _ = kill_process_group(self.0, Signal::KILL);
    }
}

/// What dot writes for its `-o`. They lead to pipes, so nothing is left on a disk.
pub struct OutputFiles(Vec<JoinHandle<Vec<u8>>>);

impl OutputFiles {
    pub fn add(mut exec: Exec, count: usize) -> io::Result<(Self, Exec)> {
        let mut readers = Vec::new();
        for _ in 0..count {
            let (mut reader, writer) = io::pipe()?;
            exec = exec.arg(format!("-o/dev/fd/{}", writer.as_raw_fd()));
            // SAFETY: it makes one plain system call, which is allowed between fork and exec.
            exec = unsafe { exec.pre_exec(move || Ok(fcntl_setfd(&writer, FdFlags::empty())?)) };
            readers.push(Builder::new().spawn(move || {
                let mut bytes = Vec::new();
                _ = reader.read_to_end(&mut bytes);
                bytes
            })?);
        }
        Ok((Self(readers), exec))
    }

    /// dot has to have ended.
    pub fn read(self) -> Vec<Vec<u8>> {
        self.0.into_iter().map(|reader| reader.join().unwrap_or_default()).collect()
    }
}
