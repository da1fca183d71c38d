//! Finding programs, and starting them.

use super::job::Job;
use super::pipes::Pipes;
use super::signals::{leave_keys_to_child, take_over_signals};
use crate::os::leftovers;
use std::ffi::{OsStr, OsString};
use std::io;
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use tempfile::TempDir;
use windows_sys::Win32::Storage::FileSystem::GetShortPathNameW;
use windows_sys::Win32::System::Threading::CREATE_NEW_PROCESS_GROUP;

/// Whether all that dot has said of a graph is known when its drawing has been read. Threads keep no such order.
pub const KEEPS_DOT_OPEN: bool = false;

/// Where programs are looked for without a `PATH`.
pub const DEFAULT_PATH: &str = r"C:\Windows\System32";

/// A command that is to get this `PATH`, and is looked for there. Left to itself, Windows would find no `make.bat`.
pub fn command(name: &OsStr, path: &OsStr) -> Command {
    Command::new(programs(name, Some(path)).first().map_or(name, |file| file.as_os_str()))
}

/// The files that a path, or a name on this `PATH`, may mean, in order. It may lack an ending of `PATHEXT`.
pub fn programs(name: &OsStr, path: Option<&OsStr>) -> Vec<PathBuf> {
    let here = std::env::current_dir().unwrap_or_default();
    let found: Vec<_> = which::which_in_all(name, path, here).into_iter().flatten().collect();
    // Starting it then tells what is wrong with the path.
    if found.is_empty() && Path::new(name).components().count() > 1 { vec![name.into()] } else { found }
}

/// A dot. It is killed, with whatever it started, when this is dropped.
pub struct Process {
    child: Child,
    job: Arc<Job>,
    /// Its outputs are standard output and standard error. The files follow them once it has ended.
    pub pipes: Pipes,
    files: Vec<PathBuf>,
    folder: Option<TempDir>,
}

impl Process {
    /// Adds so many `-o` to the arguments. They lead to a temporary folder.
    pub fn start(mut command: Command, files: usize) -> io::Result<Self> {
        let mut leftovers = leftovers();
        let folder = (files > 0).then(|| tempfile::Builder::new().prefix("qlayer-").tempdir()).transpose()?;
        leftovers.folders.extend(folder.iter().map(|folder| folder.path().into()));
        let place = folder.as_ref().map(|folder| for_dot(folder.path())).unwrap_or_default();
        let files: Vec<_> = (0..files).map(|number| place.join(number.to_string())).collect();
        command.args(files.iter().flat_map(|file| ["-o".as_ref(), file.as_os_str()]));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // Ctrl-C is for qlayer alone, or a dot that it ends would be taken for a failure.
        let (mut child, job) = Job::start(command.creation_flags(CREATE_NEW_PROCESS_GROUP))?;
        let (Some(stdin), Some(stdout), Some(stderr)) = (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        Ok(Self { child, job, pipes: Pipes::new(stdin, [Box::new(stdout), Box::new(stderr)])?, files, folder })
    }

    /// Only Linux tells.
    pub fn is_asleep(&self) -> bool {
        false
    }

    pub fn stop(&self) {
        self.job.end();
    }

    /// `None` while it runs.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        let status = self.child.try_wait()?;
        if status.is_some() {
            self.pipes.received.extend(self.files.drain(..).map(|file| std::fs::read(file).unwrap_or_default()));
        }
        Ok(status)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
        // After an interrupt this waits for the end, so that a dot killed by it is never taken for a failure.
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

/// The nearest to handing this process over to the command: it has the streams, and ends with this one.
pub fn become_program(command: Command) -> io::Result<ExitStatus> {
    run_to_its_end(|| Ok(command)).unwrap_or_else(Err)
}

/// Runs the command that `prepare` makes, with this process's streams and console.
pub fn run_to_its_end<E>(prepare: impl FnOnce() -> Result<Command, E>) -> Result<io::Result<ExitStatus>, E> {
    take_over_signals();
    let mut command = prepare()?;
    leave_keys_to_child();
    Ok(Job::start(&mut command).and_then(|(mut child, job)| child.wait().inspect(|_| job.release())))
}
