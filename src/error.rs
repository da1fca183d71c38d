//! Errors and warnings, each with its place in the input where it has one.

use crate::text::to_text;
use std::fmt;
use unicode_width::UnicodeWidthStr;

/// What went wrong, in the terms a caller can act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is not DOT, or is beyond a limit.
    Input,
    /// An option has a bad value, or two options contradict each other.
    Usage,
    /// No layering meets the given limits, or none was found in time.
    NoLayering,
    /// A file could not be written, or dot could not be run.
    Io,
}

/// Why no graph was produced.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}{message}", place.as_ref().map(|p| format!("{}:{}: ", p.line, p.column)).unwrap_or_default())]
#[non_exhaustive]
pub struct Error {
    /// The class of failure.
    pub kind: ErrorKind,
    /// The cause, without the place.
    pub message: String,
    /// Where in the input it happened.
    pub place: Option<Place>,
}

/// Something the user should know although a graph was produced.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Warning {
    /// The cause, without the place.
    pub message: String,
    /// Where in the input it happened.
    pub place: Option<Place>,
}

/// A position in the input. It displays as the line with a caret under it.
#[derive(Clone, Debug)]
pub struct Place {
    /// Counted from 1.
    pub line: usize,
    /// Counted in characters, from 1.
    pub column: usize,
    before: String,
    after: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: printable(&message.into()), place: None }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn input(source: &[u8], offset: usize, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message).or_at(source, offset)
    }

    /// Gives the error a place, unless it has a more exact one already.
    pub(crate) fn or_at(mut self, source: &[u8], offset: usize) -> Self {
        self.place.get_or_insert_with(|| Place::new(source, offset));
        self
    }
}

impl Warning {
    pub(crate) fn new(source: &[u8], offset: usize, message: &str) -> Self {
        Self { message: printable(message), place: Some(Place::new(source, offset)) }
    }
}

impl Place {
    /// Characters of a long line shown on each side of the caret.
    const CONTEXT: usize = 60;

    fn new(source: &[u8], offset: usize) -> Self {
        let (head, tail) = source.split_at(offset.min(source.len()));
        let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let newline = if source.contains(&b'\n') { b'\n' } else { b'\r' };
        let start = head.iter().rposition(|&byte| byte == newline).map_or(0, |i| i + 1);
        let before = to_text(&head[start..]);
        let rest = &tail[..tail.iter().position(ends_line).unwrap_or(tail.len())];
        let skipped = before.chars().count();
        let clip = |text: &str, from: usize| -> String {
            printable(&text.chars().skip(from).take(Self::CONTEXT).collect::<String>())
        };
        Self {
            line: 1 + head.iter().filter(|&&byte| byte == newline).count(),
            column: skipped + 1,
            before: clip(&before, skipped.saturating_sub(Self::CONTEXT)),
            after: clip(&to_text(rest), 0),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let indent = self.before.width();
        write!(f, "  {}{}\n  {:indent$}^", self.before, self.after, "")
    }
}

/// Text from the input must not steer the terminal or start a new message line.
fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        c if c.is_control() => '\u{fffd}',
        c => c,
    };
    text.chars().map(replace).collect()
}
