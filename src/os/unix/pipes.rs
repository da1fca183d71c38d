//! Writes to one pipe while it reads from several, on one thread and never past a deadline.

use crate::os::MOST_OUTPUT;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::time::{Duration, Instant};

pub struct Pipes {
    input: Option<File>,
    unsent: Vec<u8>,
    sent: usize,
    /// The input is closed once all is sent.
    is_last: bool,
    /// Each until its end.
    outputs: Vec<Option<File>>,
    pub received: Vec<Vec<u8>>,
}

impl Pipes {
    pub fn new(input: OwnedFd, outputs: Vec<OwnedFd>) -> Self {
        let file = |pipe: OwnedFd| {
            // SAFETY: the descriptor is open, and `fcntl` takes no pointers here.
            unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) };
            Some(File::from(pipe))
        };
        let received = vec![Vec::new(); outputs.len()];
        Self {
            input: file(input),
            unsent: Vec::new(),
            sent: 0,
            is_last: false,
            outputs: outputs.into_iter().map(file).collect(),
            received,
        }
    }

    pub fn send(&mut self, bytes: &[u8], is_last: bool) {
        self.unsent.extend(bytes);
        self.is_last = is_last;
        self.write();
    }

    /// Goes on until `is_done` or the end of all outputs. False if the deadline comes first.
    pub fn exchange(&mut self, deadline: Option<Instant>, is_done: impl Fn(&[Vec<u8>]) -> bool) -> io::Result<bool> {
        loop {
            self.write();
            self.read();
            if is_done(&self.received) || self.outputs.iter().all(Option::is_none) {
                return Ok(true);
            }
            let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            if left == Some(Duration::ZERO) {
                return Ok(false);
            }
            self.wait(left)?;
        }
    }

    fn write(&mut self) {
        while let Some(input) = self.input.as_mut().filter(|_| self.sent < self.unsent.len()) {
            match input.write(&self.unsent[self.sent..]) {
                Ok(count) => self.sent += count,
                Err(cause) if matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => return,
                // The reader has gone, and its status will say why.
                Err(_) => self.input = None,
            }
        }
        self.input.take_if(|_| self.is_last);
    }

    /// In order, so that a later pipe has given all that was written to it before what an earlier one gave.
    fn read(&mut self) {
        for (output, bytes) in self.outputs.iter_mut().zip(&mut self.received) {
            // A failed read shows as output that is cut short.
            output.take_if(|pipe| {
                let read = pipe.take(MOST_OUTPUT - bytes.len() as u64).read_to_end(bytes);
                !read.is_err_and(|cause| cause.kind() == ErrorKind::WouldBlock)
            });
        }
    }

    fn wait(&self, left: Option<Duration>) -> io::Result<()> {
        let watch = |pipe: &File, events| libc::pollfd { fd: pipe.as_raw_fd(), events, revents: 0 };
        let input = self.input.iter().filter(|_| self.sent < self.unsent.len()).map(|pipe| watch(pipe, libc::POLLOUT));
        let mut watched: Vec<_> =
            self.outputs.iter().flatten().map(|pipe| watch(pipe, libc::POLLIN)).chain(input).collect();
        let milliseconds = left.map_or(-1, |left| i32::try_from(left.as_millis() + 1).unwrap_or(i32::MAX));
        // SAFETY: the pointer and the length are those of a live vector.
        if unsafe { libc::poll(watched.as_mut_ptr(), watched.len() as libc::nfds_t, milliseconds) } >= 0 {
            return Ok(());
        }
        Some(io::Error::last_os_error()).filter(|cause| cause.kind() != ErrorKind::Interrupted).map_or(Ok(()), Err)
    }
}
