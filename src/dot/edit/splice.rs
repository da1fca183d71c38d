//! Replaces stretches of the source and copies everything between them.

use std::ops::Range;

pub struct Edit {
    pub range: Range<usize>,
    pub text: Vec<u8>,
}

impl Edit {
    pub fn insert(at: usize, text: Vec<u8>) -> Self {
        Self { range: at..at, text }
    }

    pub fn delete(range: Range<usize>) -> Self {
        Self { range, text: Vec::new() }
    }
}

/// `source[within]` with the edits made. An edit inside another one is dropped.
pub fn splice(source: &[u8], within: Range<usize>, mut edits: Vec<Edit>) -> Vec<u8> {
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    let mut out = Vec::with_capacity(within.len());
    let mut copied = within.start;
    for edit in edits {
        if edit.range.start >= copied {
            out.extend_from_slice(&source[copied..edit.range.start]);
            out.extend_from_slice(&edit.text);
            copied = edit.range.end;
        }
    }
    out.extend_from_slice(&source[copied..within.end]);
    out
}
