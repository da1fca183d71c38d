//! Everything said on standard error, in the form that editors can jump to.

use crate::error::{Error, ErrorKind, Place};
use crate::{Filtered, Options, Status};
use std::io::{IsTerminal, Write};
use std::sync::mpsc;
use std::time::{Duration, Instant};

pub struct Console {
    pub quiet: bool,
    verbose: bool,
    /// The input being worked on.
    pub name: String,
    has_hinted: bool,
}

const NO_PAGE: &str =
    "without --ratio or --page no page is fitted, and the picture is much like dot's; try --ratio 16:9";
const CLEAR_LINE: &str = "\r\x1b[K";

impl Console {
    pub fn new(quiet: bool, verbose: bool) -> Self {
        Self { quiet, verbose, name: String::new(), has_hinted: false }
    }

    /// With standard error closed there is nobody to tell.
    pub fn say(&self, line: &str) {
        _ = std::io::stderr().write_all(format!("{line}\n").as_bytes());
    }

    pub fn error(&self, error: &Error) {
        let about_input = error.kind == ErrorKind::Input;
        match &error.place {
            None if about_input => self.say(&format!("{}:1:1: error: {}", self.name, error.message)),
            place => self.message("error", &error.message, place.as_ref()),
        }
        if let Some(place) = error.place.as_ref().filter(|_| about_input) {
            self.say(&place.to_string());
        }
    }

    pub fn warn(&self, message: &str) {
        if !self.quiet {
            self.message("warning", &Error::usage(message).message, None);
        }
    }

    pub fn tell(&mut self, filtered: &Filtered) {
        if !self.has_hinted && self.is_watched() && filtered.reports.iter().any(|report| report.is_aimless) {
            self.message("note", NO_PAGE, None);
            self.has_hinted = true;
        }
        for warning in filtered.warnings.iter().filter(|_| !self.quiet) {
            self.message("warning", &warning.message, warning.place.as_ref());
        }
        for report in &filtered.reports {
            // A warning has said it already if the graph stays for a fault.
            let is_news = |note: &&str| !filtered.warnings.iter().any(|warning| warning.message.contains(note));
            if self.verbose {
                self.say(&format!("{}: {report}", self.name));
            } else if let Some(note) = report.note().filter(is_news).filter(|_| self.is_watched()) {
                let unchanged = if report.layered.status == Status::Unchanged { "left unchanged: " } else { "" };
                self.say(&format!("{}: note: {unchanged}{note}", self.name));
            }
        }
    }

    /// Whether somebody is there to read what a script would not want.
    fn is_watched(&self) -> bool {
        !self.quiet && std::io::stderr().is_terminal()
    }

    fn message(&self, severity: &str, message: &str, place: Option<&Place>) {
        match place {
            Some(Place { line, column, .. }) => {
                self.say(&format!("{}:{line}:{column}: {severity}: {message}", self.name))
            }
            None => self.say(&format!("qlayer: {severity}: {message}")),
        }
    }

    /// On a terminal, work that takes over a second shows a line of progress until it ends.
    pub fn with_progress<T>(&self, options: &Options, work: impl FnOnce() -> T) -> T {
        if !self.is_watched() {
            return work();
        }
        let (running, finished) = mpsc::channel::<()>();
        let began = Instant::now();
        let show = move || {
            let mut wait = Duration::from_secs(1);
            let mut clear = "";
            while finished.recv_timeout(wait) == Err(mpsc::RecvTimeoutError::Timeout) {
                let doing = options.progress.lock().map(|doing| doing.clone()).unwrap_or_default();
                let doing = if doing.is_empty() { "reading" } else { &doing };
                _ = write!(std::io::stderr(), "{CLEAR_LINE}qlayer: {doing}, {:.1} s", began.elapsed().as_secs_f64());
                (wait, clear) = (Duration::from_millis(200), CLEAR_LINE);
            }
            _ = write!(std::io::stderr(), "{clear}");
        };
        std::thread::scope(|scope| {
            let _running = running;
            _ = std::thread::Builder::new().spawn_scoped(scope, show);
            work()
        })
    }
}
