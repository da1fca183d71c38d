//! What a picture does not show of how it was drawn.
//!
//! dot copies the `comment` of a node or an edge into its SVG, even of an invisible one. So `--like` can read it there.

use super::marks;
use std::collections::BTreeMap;
use std::fmt;

/// The attributes that qlayer gave to the whole graph, and the keys below. No value has a space.
#[derive(Clone, Debug, Default)]
pub struct Note(BTreeMap<String, String>);

impl Note {
    /// The name of the page that the graph was fitted to.
    pub const PAGE: &str = "page";
    /// Their widths in points.
    pub const GUTTER: &str = "gutter";
    pub const FENCE: &str = "fence";

    /// Of `key=value` words.
    pub fn new(words: &str) -> Self {
        let pairs = words.split(' ').filter_map(|word| word.split_once('='));
        Self(pairs.map(|(key, value)| (key.into(), value.into())).collect())
    }

    /// `None` for any other comment.
    pub fn read(comment: &str) -> Option<Self> {
        comment.strip_prefix(marks::NOTE).map(Self::new)
    }

    pub fn set(&mut self, key: &str, value: Option<impl ToString>) {
        self.0.extend(value.map(|value| (key.into(), value.to_string())));
    }

    /// Groups that differ only in their numbers count as one.
    pub fn add_group(&mut self, name: &str) {
        self.set(name.trim_end_matches(|c: char| c.is_ascii_digit()), name.starts_with("qlayer_").then_some(true));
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

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let words: Vec<_> = self.0.iter().map(|(key, value)| format!("{key}={value}")).collect();
        write!(out, "{}{}", marks::NOTE, words.join(" "))
    }
}
