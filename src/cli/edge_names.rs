//! Gives turned edges their own names back in a picture: in the titles of an SVG, and in the comments of any format.
//!
//! dot writes two comments before a turned edge, the second of which `with_turned_edges_named` has asked for:
//!
//! ```text
//! <!-- b&#45;&gt;a -->
//! <!-- [qlayer_turned]b[qlayer_turned]the author's comment -->
//! <g id="edge1" class="edge">
//! <title>b:port&#45;&gt;a</title>
//! ```

use crate::dot::{Edit, TURNED, splice};
use memchr::memmem::{self, find, rfind};
use std::ops::Range;

/// As they are spelled in XML, and elsewhere.
const OPERATORS: [&str; 4] = ["&#45;&gt;", "&#45;&#45;", "->", "--"];

pub fn restore(picture: &[u8]) -> Vec<u8> {
    let mut edits: Vec<Edit> = Vec::new();
    for mark in memmem::find_iter(picture, TURNED) {
        if edits.last().is_none_or(|edit| edit.range.end <= mark) {
            edits.extend(edits_at(picture, mark).into_iter().flatten());
        }
    }
    splice(picture, 0..picture.len(), edits)
}

/// `None` if the mark is only a part of the author's text.
fn edits_at(picture: &[u8], mark: usize) -> Option<Vec<Edit>> {
    let line = rfind(&picture[..mark], b"\n")? + 1;
    let opening = &picture[line..mark];
    let line_end = if picture[..line].ends_with(b"\r\n") { "\r\n" } else { "\n" };
    let closing = format!("{}{line_end}", if opening.ends_with(b"<!-- ") { " -->" } else { "" });
    let tail = &picture[mark + TURNED.len()..];
    let tail = &tail[..find(tail, TURNED.as_bytes())?];

    let before = picture[..line].strip_suffix(closing.as_bytes())?;
    let name = rfind(before, &[b"\n", opening, tail].concat())? + 1 + opening.len()..before.len();
    let rest = &picture[name.start + tail.len()..name.end];
    let operator = OPERATORS.into_iter().find(|operator| rest.starts_with(operator.as_bytes()))?;
    let swapped = |range: Range<usize>| {
        let text = &picture[range.clone()];
        // In a title, a port may follow each name.
        let at = tail.len() + find(text.strip_prefix(tail)?, rest)?;
        Some(Edit { range, text: [&text[at + operator.len()..], operator.as_bytes(), &text[..at]].concat() })
    };

    let comment = mark + 2 * TURNED.len() + tail.len();
    let next_line = comment + find(&picture[comment..], closing.as_bytes())? + closing.len();
    let has_own_comment = comment + closing.len() < next_line;
    let mut edits = vec![swapped(name)?, Edit::delete(if has_own_comment { mark..comment } else { line..next_line })];
    edits.extend(title_of_group(picture, next_line).and_then(swapped));
    Some(edits)
}

/// An invisible edge has no group.
fn title_of_group(picture: &[u8], group: usize) -> Option<Range<usize>> {
    let rest = Some(&picture[group..]).filter(|rest| rest.starts_with(b"<g "))?;
    Some(group + find(rest, b"<title>")? + "<title>".len()..group + find(rest, b"</title>")?)
}
