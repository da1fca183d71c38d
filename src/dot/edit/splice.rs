//! Replaces stretches of the source and copies everything between them.

use crate::dot::read::lexer::{Lexer, Token};
use crate::dot::read::syntax::Span;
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

/// Deletes a statement or an attribute with the separator after it, and its line if that empties.
pub fn delete(source: &[u8], span: Span) -> Edit {
    let (next, separator) = Lexer::new(&source[span.end()..]).next_token();
    let end = span.end() + if matches!(next, Token::Byte(b';' | b',')) { separator.end() } else { 0 };
    let start = span.start() - source[..span.start()].iter().rev().take_while(|byte| b" \t".contains(byte)).count();
    let line_end = [b"\r\n".as_slice(), b"\n"].into_iter().find(|line_end| source[end..].starts_with(line_end));
    match line_end {
        Some(line_end) if source[..start].ends_with(b"\n") => Edit::delete(start..end + line_end.len()),
        _ => Edit { range: span.start()..end, text: b" ".to_vec() },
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
