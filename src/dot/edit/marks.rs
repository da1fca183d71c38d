//! The marks that qlayer leaves so that it can undo its edits. `docs/output.md` is the format.
//!
//! Files written by released versions carry these marks: names and meanings must not change.

use super::splice::Edit;
use crate::dot::read::lexer::COMMENT_START;
use crate::dot::read::syntax::Span;
use crate::dot::read::value::Value;
use crate::error::{Error, Result};
use memchr::memmem;
use std::ops::Range;

/// On a layer's subgraph: its number.
pub const RANK: &str = "qlayer_rank";
/// On an edge that is written the other way round.
pub const REVERSED: &str = "qlayer_reversed";
/// On an upward edge that got `constraint=false` instead.
pub const LOOSE: &str = "qlayer_loose";
/// On an edge that was made dashed: the style it had, after a prefix that keeps the mark from being empty.
pub const STYLE: &str = "qlayer_style";
pub const OLD_VALUE: &[u8] = b"was:";
/// On an edge whose weight was set to 0: the weight it had, after the same prefix.
pub const WEIGHT: &str = "qlayer_weight";
/// On an invisible edge or node that holds layers apart, or nodes in their places.
pub const TIE: &str = "qlayer_tie";
/// On the graph: the `key=value` attributes added to it, separated by spaces.
pub const ADDED: &str = "qlayer_added";
/// On a node, an edge or a cluster: the same for the attributes appended to it. A node may have more such lists,
/// each with `_` and its one key after this name.
pub const SET: &str = "qlayer_set";
/// On the graph: the same for the defaults given to all nodes, and to all edges.
pub const ALL_NODES: &str = "qlayer_all_nodes";
pub const ALL_EDGES: &str = "qlayer_all_edges";
/// Before a key whose value was replaced where it stood: the fingerprint of the new one.
pub const NEW: &str = "qlayer_new_";
/// Beside `ADDED`, `SET` or `NEW`, before one of its keys: the author's value, which that overrides.
pub const WAS: &str = "qlayer_was_";
/// On the graph: the fingerprint of the author's `comment`, which is repeated before the note.
pub const COMMENT: &str = "qlayer_comment";
/// On the graph: the `key=value` attributes that scale it for its page.
pub const FRAME: &str = "qlayer_frame";
/// Beside `FRAME`, before one of its keys: the value that this overrides.
pub const UNFRAMED: &str = "qlayer_unframed_";
/// On the invisible cluster around everything.
pub const ENCLOSURE: &str = "qlayer_enclosure";

/// On a reference of a split: the name of the node on another page that it stands for.
pub const REF: &str = "qlayer_ref";
/// On a node that sums up edges which other pages show in full.
pub const MORE: &str = "qlayer_more";
/// On the graph that gives an overview of the pages.
pub const OVERVIEW: &str = "qlayer_overview";

/// Begins a `Note`, at the end of the graph's `comment`. Stored files may have it on an invisible edge or node.
pub const NOTE: &str = "qlayer_note ";
/// Begins the `comment` of an order node's edge: the place in the row that it asks for, from 1.
pub const PLACE: &str = "qlayer_place ";

/// Begins a comment in stored files that names their page.
const PAGE: &str = "/*qlayer-page ";

const VERSION: &str = "1";
/// Older Graphviz scanners give up on a comment line of 16 KiB, and a byte may take three.
const COMMENT_LINE: usize = 5000;

pub fn is_mark(key: &str) -> bool {
    [RANK, REVERSED, LOOSE, STYLE, WEIGHT, TIE, ALL_NODES, ALL_EDGES, COMMENT, ENCLOSURE].contains(&key)
        || is_list(key)
        || key == FRAME
        || key.starts_with(UNFRAMED)
        || key.starts_with(NEW)
        || [REF, MORE, OVERVIEW].contains(&key)
        || key.starts_with(WAS)
}

/// Whether the mark lists attributes that were appended beside it.
pub fn is_list(key: &str) -> bool {
    key == ADDED || key.strip_prefix(SET).is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
}

/// The keys in a list, each with its value or the fingerprint of that.
pub fn entries(list: &Value) -> Vec<(String, String)> {
    let pair = |word: &str| word.split_once('=').map(|(key, value)| (key.into(), value.into()));
    list.text().split(' ').filter_map(pair).collect()
}

/// Tells whether a value was edited: a number as it is, and a checksum for anything else.
pub fn fingerprint(value: &[u8]) -> String {
    match value.iter().all(|byte| byte.is_ascii_digit() || b".,".contains(byte)) {
        true => String::from_utf8_lossy(value).into(),
        false => format!("#{:08x}", checksum(value, b"")),
    }
}

/// The `PAGE` comments that stand alone on their lines.
pub fn page_comments(source: &[u8], within: Range<usize>) -> impl Iterator<Item = Span> {
    let start = within.start;
    memmem::find_iter(&source[within], PAGE).filter_map(move |at| {
        let line = source[start + at..].split(|&byte| byte == b'\n').next()?.trim_ascii_end();
        let is_alone = source[..start + at].rsplit(|&byte| byte == b'\n').next()?.trim_ascii().is_empty();
        (is_alone && memmem::find(line, b"*/")? + 2 == line.len())
            .then(|| Span::new(start + at, start + at + line.len()))
    })
}

/// Appends to the edit's text the comment that undoes it. That has the line ends which the text lacks, so that dot's
/// messages keep their line numbers.
pub fn with_undo_comment(source: &[u8], mut edit: Edit, line_end: &str) -> Edit {
    let original = &source[edit.range.clone()];
    let header = format!("{COMMENT_START}{VERSION} {} {:08x} ", edit.text.len(), checksum(&edit.text, original));
    let lines = |text: &[u8]| memchr::memchr_iter(b'\n', text).count();
    let mut lacking = lines(original).saturating_sub(lines(&edit.text));
    edit.text.extend(header.bytes());
    let mut column = 0;
    for &byte in original {
        // Only before ASCII, so that no UTF-8 character is cut in two.
        if column >= COMMENT_LINE && !(0x80..0xC0).contains(&byte) {
            edit.text.extend(line_end.bytes());
            (column, lacking) = (0, lacking.saturating_sub(1));
        }
        column += 1;
        match byte {
            b'%' | b'*' | b'\n' | b'\r' => edit.text.extend(format!("%{byte:02X}").bytes()),
            _ => edit.text.push(byte),
        }
        if byte == b'\n' && lacking > 0 {
            edit.text.extend(line_end.bytes());
            (column, lacking) = (0, lacking - 1);
        }
    }
    edit.text.extend(b"*/");
    edit
}

/// What an undo comment says.
pub struct Undo {
    pub comment: Span,
    pub is_insertion: bool,
    /// Takes back what the comment follows. `None` if that text has been changed since.
    pub edit: Option<Edit>,
}

/// `None` if the comment only begins like one.
pub fn read_undo_comment(source: &[u8], comment: Span) -> Result<Option<Undo>> {
    let body = &source[comment.start() + COMMENT_START.len()..comment.end() - 2];
    let fields: Vec<_> = body.splitn(4, |&byte| byte == b' ').collect();
    let number = |field: &[u8], radix| u32::from_str_radix(str::from_utf8(field).ok()?, radix).ok();
    let [version, length, sum, escaped] = fields[..] else { return Ok(None) };
    let (Some(_), Some(length), Some(sum)) = (number(version, 10), number(length, 10), number(sum, 16)) else {
        return Ok(None);
    };
    if version != VERSION.as_bytes() {
        return Err(Error::input(
            source,
            comment.start(),
            "this file was written by a newer qlayer; upgrade to undo its edits",
        ));
    }
    let edit = || {
        let (start, original) = (comment.start().checked_sub(length as usize)?, unescape(escaped)?);
        let written = &source[start..comment.start()];
        if checksum(written, &original) == sum {
            return Some(Edit { range: start..comment.end(), text: original });
        }
        // Indenting a line anew changes the space that the text may begin with.
        let (first, rest) = written.split_first()?;
        (first.is_ascii_whitespace() && checksum(&[b" ", rest].concat(), &original) == sum)
            .then_some(Edit { range: start + 1..comment.end(), text: original })
    };
    Ok(Some(Undo { comment, is_insertion: escaped.is_empty(), edit: edit() }))
}

fn unescape(escaped: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = escaped.iter().copied().filter(|byte| !matches!(byte, b'\n' | b'\r'));
    let mut original = Vec::new();
    while let Some(byte) = bytes.next() {
        let mut digit = || char::from(bytes.next()?).to_digit(16);
        original.push(if byte == b'%' { (16 * digit()? + digit()?) as u8 } else { byte });
    }
    Some(original)
}

/// 32-bit FNV-1a, written out because the format fixes it for good.
pub fn checksum(replacement: &[u8], original: &[u8]) -> u32 {
    replacement
        .iter()
        .chain(original)
        .fold(0x811C_9DC5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
