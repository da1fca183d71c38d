//! What a dot needs beyond its standard streams: a way to kill it, and files to write to.

use crate::os::leftovers;
use std::ffi::OsString;
use std::io;
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle};
use std::os::windows::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use subprocess::windows::ExitStatusExt as _;
use subprocess::{Exec, ExecExt};
use tempfile::TempDir;
use win32job::{ExtendedLimitInfo, Job};
use windows_sys::Win32::Storage::FileSystem::GetShortPathNameW;
use windows_sys::Win32::System::Threading::{
    CREATE_NEW_PROCESS_GROUP, OpenProcess, PROCESS_SET_QUOTA, PROCESS_SYNCHRONIZE, PROCESS_TERMINATE,
    WaitForSingleObject,
};

/// Whether all that dot has said of a graph is known when its drawing has been read. These pipes keep no such order.
pub const KEEPS_DOT_OPEN: bool = false;
/// How long a process that was killed is waited for.
const MILLISECONDS: u32 = 2000;

pub fn exec(program: &Path, arguments: &[OsString]) -> io::Result<Exec> {
    let is_batch =
        program.extension().is_some_and(|own| own.eq_ignore_ascii_case("bat") || own.eq_ignore_ascii_case("cmd"));
    let is_command = |word: &&OsString| word.as_encoded_bytes().iter().any(|byte| b"&|<>^%\"\r\n".contains(byte));
    if let Some(word) = arguments.iter().find(is_command).filter(|_| is_batch) {
        return Err(io::Error::other(format!("a batch file would take {} for a command", word.display())));
    }
    // Ctrl-C is for qlayer alone, or a dot that it ends would be taken for a failure.
    Ok(Exec::cmd(program).args(arguments).creation_flags(CREATE_NEW_PROCESS_GROUP))
}

/// `seems_failed` counts only if the status is not known.
pub fn exit_status(status: subprocess::ExitStatus, seems_failed: bool) -> ExitStatus {
    ExitStatus::from_raw(status.into_raw().unwrap_or(seems_failed.into()))
}

/// A process and all that it starts. They are killed when this is dropped, or when qlayer ends in any way.
pub struct Group {
    job: Option<Job>,
    first: OwnedHandle,
}

impl Group {
    pub fn of(first: u32) -> io::Result<Self> {
        let rights = PROCESS_SET_QUOTA | PROCESS_TERMINATE | PROCESS_SYNCHRONIZE;
        // SAFETY: the call takes no pointers, and gives a new handle or null.
        let first = unsafe { HandleOrNull::from_raw_handle(OpenProcess(rights, 0, first)) };
        let first = OwnedHandle::try_from(first).map_err(|_| io::Error::last_os_error())?;
        let job = Job::create_with_limit_info(ExtendedLimitInfo::new().limit_kill_on_job_close())?;
        // It fails if the process has ended already, which is as good.
        _ = job.assign_process(first.as_raw_handle() as isize);
        Ok(Self { job: Some(job), first })
    }

    /// What is still running may outlive qlayer.
    pub(super) fn release(self) {
        self.job.iter().for_each(|job| _ = job.set_extended_limit_info(&ExtendedLimitInfo::new()));
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.job = None;
        // SAFETY: the handle is open.
        unsafe { WaitForSingleObject(self.first.as_raw_handle(), MILLISECONDS) };
    }
}

/// What dot writes for its `-o`. They lead to a temporary folder.
pub struct OutputFiles {
    paths: Vec<PathBuf>,
    folder: Option<TempDir>,
}

impl OutputFiles {
    pub fn add(exec: Exec, count: usize) -> io::Result<(Self, Exec)> {
        let mut leftovers = leftovers();
        let folder = (count > 0).then(|| tempfile::Builder::new().prefix("qlayer-").tempdir()).transpose()?;
        leftovers.folders.extend(folder.iter().map(|folder| folder.path().into()));
        let place = folder.as_ref().map(|folder| for_dot(folder.path())).unwrap_or_default();
        let paths: Vec<_> = (0..count).map(|number| place.join(number.to_string())).collect();
        let exec = exec.args(paths.iter().flat_map(|path| ["-o".as_ref(), path.as_os_str()]));
        Ok((Self { paths, folder }, exec))
    }

    /// dot has to have ended.
    pub fn read(self) -> Vec<Vec<u8>> {
        self.paths.iter().map(|path| std::fs::read(path).unwrap_or_default()).collect()
    }
}

impl Drop for OutputFiles {
    fn drop(&mut self) {
        let mut leftovers = leftovers();
        self.folder.take().into_iter().for_each(|folder| _ = leftovers.folders.remove(folder.path()));
    }
}

/// dot opens a file by its name in the system's code page, which may lack some letters. A short name has none such.
fn for_dot(path: &Path) -> PathBuf {
    if path.as_os_str().is_ascii() {
        return path.into();
    }
    let long: Vec<_> = path.as_os_str().encode_wide().chain([0]).collect();
    let mut short = vec![0; 4 * long.len()];
    // SAFETY: the one ends in a zero, and the other is as long as is said.
    let length = unsafe { GetShortPathNameW(long.as_ptr(), short.as_mut_ptr(), short.len() as u32) } as usize;
    short
        .get(..length)
        .filter(|short| !short.is_empty())
        .map_or_else(|| path.into(), |short| OsString::from_wide(short).into())
}
