//! Turns a file as people save it into bytes that dot can read.

use super::{MAX_BYTES, lexer};
use crate::error::{Error, ErrorKind, Result};
use encoding_rs::{Encoding, UTF_8};
use memchr::memchr;
use std::borrow::Cow;

const HAS_NUL: &str = "a NUL byte, which dot cannot read; if the input is UTF-32, or UTF-16 without a byte-order mark, \
                       save it as UTF-8";
const HAS_ONLY_CR: &str = "lines end in CR alone, where dot does not end a `//` or `#` comment; save the file with LF";

/// Drops a byte-order mark, and turns UTF-16 into UTF-8. Other bytes stay as they are, since dot also reads Latin-1.
pub fn decode(input: &[u8]) -> Result<Cow<'_, [u8]>> {
    if input.len() > MAX_BYTES {
        let message = format!("the input is larger than the limit of {} MiB", MAX_BYTES >> 20);
        return Err(Error::new(ErrorKind::Input, message));
    }
    let (encoding, mark) = Encoding::for_bom(input).unwrap_or((UTF_8, 0));
    let mut text = Cow::Borrowed(&input[mark..]);
    if encoding != UTF_8 {
        let (decoded, is_broken) = encoding.decode_without_bom_handling(&text);
        if is_broken {
            let at = decoded.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            return Err(Error::input(decoded.as_bytes(), at, "the input is UTF-16, but broken here"));
        }
        text = decoded.into_owned().into_bytes().into();
    }
    if let Some(at) = memchr(0, &text) {
        return Err(Error::input(&text, at, HAS_NUL));
    }
    // The first such comment would swallow the rest of the file without a word.
    let lines = text.trim_ascii_end();
    match memchr(b'\r', lines) {
        Some(at) if !lines.contains(&b'\n') && lexer::has_line_comment(lines) => {
            Err(Error::input(lines, at, HAS_ONLY_CR))
        }
        _ => Ok(text),
    }
}
