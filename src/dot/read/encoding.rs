//! Turns a file as people save it into bytes that dot can read.

use super::{MAX_BYTES, lexer};
use crate::error::{Error, ErrorKind, Result};
use crate::text::UTF8_BOM;
use std::borrow::Cow;

/// Drops a byte-order mark, turns UTF-16 into UTF-8, and leaves every other encoding alone.
pub fn decode(input: &[u8]) -> Result<Cow<'_, [u8]>> {
    if input.len() > MAX_BYTES {
        let message = format!("the input is larger than the limit of {} MiB", MAX_BYTES >> 20);
        return Err(Error::new(ErrorKind::Input, message));
    }
    let mut text: Cow<[u8]> = match input {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(Error::input(b"", 0, "the input is UTF-32; save it as UTF-8"));
        }
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?.into(),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?.into(),
        [1..=127, 0, 1..=255, 0, ..] => utf16(input, u16::from_le_bytes)?.into(),
        [0, 1..=127, 0, 1..=255, ..] => utf16(input, u16::from_be_bytes)?.into(),
        _ => input.strip_prefix(UTF8_BOM).unwrap_or(input).into(),
    };
    // dot cuts a line short at a NUL, so only padding after the text is harmless.
    if let Some(at) = text.iter().position(|&byte| byte == 0) {
        if text[at..].iter().any(|&byte| byte != 0 && !byte.is_ascii_whitespace()) {
            return Err(Error::input(&text, at, "a NUL byte, which dot cannot read; is the input a binary file?"));
        }
        text.to_mut().truncate(at);
    }
    // dot ends a line comment at LF only, so in a CR file the first one swallows the graph.
    let lines = text.trim_ascii_end();
    if lines.contains(&b'\r') && !lines.contains(&b'\n') && lexer::has_line_comment(&text) {
        text.to_mut().iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let broken = |text: &str| Error::input(text.as_bytes(), text.len(), "the input is UTF-16, but broken here");
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| broken(&text))?);
    }
    if odd.is_empty() { Ok(text.into_bytes()) } else { Err(broken(&text)) }
}
