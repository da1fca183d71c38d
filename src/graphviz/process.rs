//! Starts dot without a shell, stops it if it hangs, and never leaves it running.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

#[derive(Clone, Debug)]
pub struct Program(pub OsString);

pub struct Finished {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Failure {
    #[error("cannot run `{program}`: {cause}")]
    Missing { program: String, cause: String },
    #[error("dot was stopped after {:.1} s", .0.as_secs_f64())]
    Hung(Duration),
    #[error("dot failed: {0}")]
    Failed(String),
}

/// A dot that writes more than this has run away.
const MOST_OUTPUT: u64 = 1 << 31;

impl Program {
    pub fn run(&self, arguments: &[&str], input: Vec<u8>, patience: Option<Duration>) -> Result<Finished, Failure> {
        let mut command = Command::new(&self.0);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let missing = |cause: io::Error| Failure::Missing {
            program: self.0.to_string_lossy().into_owned(),
            cause: cause.to_string(),
        };
        let mut running = Running::start(command).map_err(missing)?;
        let failed = |cause: io::Error| Failure::Failed(cause.to_string());
        let deadline = patience.and_then(|patience| Instant::now().checked_add(patience));
        let hung = || Failure::Hung(patience.unwrap_or_default());

        // The threads are not joined: something that dot started could hold a pipe open for ever.
        let stdin = running.child.stdin.take();
        std::thread::Builder::new().spawn(move || stdin.map(|mut stdin| stdin.write_all(&input))).map_err(failed)?;
        let streams = [
            collect(running.child.stdout.take()).map_err(failed)?,
            collect(running.child.stderr.take()).map_err(failed)?,
        ];
        let [stdout, stderr] = streams.map(|stream| match deadline {
            Some(deadline) => stream.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok(),
            None => stream.recv().ok(),
        });
        let (stdout, stderr) = stdout.zip(stderr).ok_or_else(hung)?;
        loop {
            match running.child.try_wait().map_err(failed)? {
                Some(status) => return Ok(Finished { status, stdout, stderr }),
                None if deadline.is_some_and(|deadline| Instant::now() > deadline) => return Err(hung()),
                None => std::thread::sleep(Duration::from_micros(200)),
            }
        }
    }
}

impl Finished {
    pub fn failure(&self) -> Option<Failure> {
        let said = String::from_utf8_lossy(&self.stderr);
        let first = said
            .lines()
            .find(|line| line.starts_with("Error"))
            .or_else(|| said.lines().find(|line| !line.trim().is_empty()));
        (!self.status.success()).then(|| {
            Failure::Failed(first.map_or_else(|| self.status.to_string(), |line| line.chars().take(200).collect()))
        })
    }
}

fn collect(stream: Option<impl Read + Send + 'static>) -> io::Result<mpsc::Receiver<Vec<u8>>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        // A failed read shows as output that is cut short.
        _ = stream.map(|stream| stream.take(MOST_OUTPUT).read_to_end(&mut bytes));
        sender.send(bytes)
    })?;
    Ok(receiver)
}

/// Kills the child, and whatever it started, when dropped.
struct Running {
    child: Child,
}

impl Running {
    fn start(mut command: Command) -> io::Result<Self> {
        group::isolate(&mut command);
        let child = command.spawn()?;
        group::register(child.id());
        Ok(Self { child })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        group::kill(self.child.id());
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub use group::stop_children_on_signal;

/// Each dot leads a process group, because `--dot` may name a script that starts the real one.
#[cfg(unix)]
mod group {
    use std::os::unix::process::CommandExt;
    use std::process::Command;
    use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

    /// The running groups, in a form that a signal handler may read.
    static GROUPS: [AtomicU32; 256] = [const { AtomicU32::new(0) }; 256];

    pub fn isolate(command: &mut Command) {
        command.process_group(0);
        // Covers even SIGKILL, which no handler sees.
        #[cfg(target_os = "linux")]
        // SAFETY: `prctl` is a plain system call, which is allowed between fork and exec.
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            });
        }
    }

    pub fn register(leader: u32) {
        GROUPS.iter().any(|slot| slot.compare_exchange(0, leader, SeqCst, SeqCst).is_ok());
    }

    pub fn kill(leader: u32) {
        // SAFETY: `kill` takes no pointers, and `leader` is a child's id, never 0.
        unsafe { libc::kill(-(leader as libc::pid_t), libc::SIGKILL) };
        GROUPS.iter().any(|slot| slot.compare_exchange(leader, 0, SeqCst, SeqCst).is_ok());
    }

    /// For the command only: a library must leave its host's signals alone.
    pub fn stop_children_on_signal() {
        extern "C" fn handle(signal: libc::c_int) {
            GROUPS.iter().map(|slot| slot.load(SeqCst)).filter(|&leader| leader != 0).for_each(kill);
            // SAFETY: both calls are allowed in a signal handler.
            unsafe {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT] {
            // SAFETY: the handler uses only atomics and calls that are allowed in one.
            unsafe {
                if libc::signal(signal, handle as *const () as libc::sighandler_t) == libc::SIG_IGN {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
        }
    }
}

#[cfg(not(unix))]
mod group {
    pub fn isolate(_: &mut std::process::Command) {}
    pub fn register(_: u32) {}
    pub fn kill(_: u32) {}
    pub fn stop_children_on_signal() {}
}
