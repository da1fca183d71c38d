//! Writes to one pipe while it reads from several, never past a deadline. These pipes block, so each has a thread.

use crate::os::MOST_OUTPUT;
use std::io::{self, Read, Write};
use std::process::ChildStdin;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::Builder;
use std::time::{Duration, Instant};

pub struct Pipes {
    input: Option<Sender<Vec<u8>>>,
    /// Each output comes whole, with its place.
    outputs: Receiver<(usize, Vec<u8>)>,
    pub received: Vec<Vec<u8>>,
}

impl Pipes {
    pub fn new(mut stdin: ChildStdin, pipes: [Box<dyn Read + Send>; 2]) -> io::Result<Self> {
        let (input, unsent) = mpsc::channel::<Vec<u8>>();
        // If the reader has gone, its status will say why.
        Builder::new().spawn(move || unsent.iter().try_for_each(|bytes| stdin.write_all(&bytes)))?;
        let (hand_over, outputs) = mpsc::channel();
        let received = vec![Vec::new(); pipes.len()];
        for (place, pipe) in pipes.into_iter().enumerate() {
            let hand_over = hand_over.clone();
            Builder::new().spawn(move || {
                let mut bytes = Vec::new();
                // A failed read shows as output that is cut short.
                _ = pipe.take(MOST_OUTPUT).read_to_end(&mut bytes);
                _ = hand_over.send((place, bytes));
            })?;
        }
        Ok(Self { input: Some(input), outputs, received })
    }

    pub fn send(&mut self, bytes: &[u8], is_last: bool) {
        self.input.iter().for_each(|input| _ = input.send(bytes.into()));
        self.input.take_if(|_| is_last);
    }

    /// Goes on until `is_done` or the end of all outputs. False if the deadline comes first.
    pub fn exchange(&mut self, deadline: Option<Instant>, is_done: impl Fn(&[Vec<u8>]) -> bool) -> io::Result<bool> {
        while !is_done(&self.received) {
            let left = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
            match self.outputs.recv_timeout(left) {
                Ok((place, bytes)) => self.received[place] = bytes,
                Err(cause) => return Ok(cause == RecvTimeoutError::Disconnected),
            }
        }
        Ok(true)
    }
}
