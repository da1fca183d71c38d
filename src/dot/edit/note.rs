//! What a picture does not show of how it was drawn.
//!
//! The note ends the graph's `comment`, which dot copies into its SVG. So `--like` can read it there.

use super::marks;
use crate::dot::read::value::Value;
use memchr::memmem;
use std::collections::BTreeMap;
use std::fmt;

/// The attributes that qlayer gave to the whole graph, and the keys below. No value has a space.
#[derive(Clone, Debug, Default)]
pub struct Note(BTreeMap<String, String>);

impl Note {
    /// The name of the page that the graph was fitted to.
    pub const PAGE: &str = "page";
    /// How many of the invisible nodes, from the first on, are column anchors.
    pub const ANCHORS: &str = "anchors";
    /// Their widths in points.
    pub const GUTTER: &str = "gutter";
    pub const FENCE: &str = "fence";

    /// Of `key=value` words.
    pub fn new(words: &str) -> Self {
        let pairs = words.split(' ').filter_map(|word| word.split_once('='));
        Self(pairs.map(|(key, value)| (key.into(), value.into())).collect())
    }

    /// The note at the end of a comment, if it has one.
    pub fn read(comment: &str) -> Option<Self> {
        Some(Self::new(&comment[start(comment.as_bytes())? + marks::NOTE.len()..]))
    }

    /// The text of a fitted graph up to its note, which has all that dot draws.
    pub fn before(text: &[u8]) -> &[u8] {
        &text[..memmem::rfind(text, marks::NOTE.as_bytes()).unwrap_or(text.len())]
    }

    pub fn set(&mut self, key: &str, value: Option<impl ToString>) {
        self.0.extend(value.map(|value| (key.into(), value.to_string())));
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// In points. The file is a user's, so one that dot could not draw counts as none.
    pub fn width(&self, key: &str) -> Option<f64> {
        self.get(key)?.parse().ok().filter(|width| (0.0..1e5).contains(width))
    }
}

/// Where the note begins in a comment.
fn start(comment: &[u8]) -> Option<usize> {
    memmem::rfind(comment, marks::NOTE.as_bytes()).filter(|&at| at == 0 || comment[at - 1].is_ascii_whitespace())
}

/// The author's comment with the note after it.
pub fn appended<'a>(comment: &Value, note: &Note) -> Value<'a> {
    let gap: &[u8] = if comment.is_empty() { b"" } else { b" " };
    Value { bytes: [&comment.bytes, gap, note.to_string().as_bytes()].concat().into(), html: comment.html }
}

/// The author's part of a comment, with any words that were added after the note. `None` if it has no note.
pub fn removed<'a>(comment: &Value) -> Option<Value<'a>> {
    Note::read(&comment.text()).filter(|note| note.has(Note::PAGE))?;
    let at = start(&comment.bytes)?;
    let words = comment.bytes[at + marks::NOTE.len()..].split(|&byte| byte == b' ');
    let parts = [&comment.bytes[..at.saturating_sub(1)]].into_iter().chain(words.filter(|word| !word.contains(&b'=')));
    let parts: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
    Some(Value { bytes: parts.join(&b' ').into(), html: comment.html })
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let words: Vec<_> = self.0.iter().map(|(key, value)| format!("{key}={value}")).collect();
        write!(out, "{}{}", marks::NOTE, words.join(" "))
    }
}
