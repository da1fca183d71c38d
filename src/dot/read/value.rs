//! The text of an identifier, and how Graphviz reads numbers and booleans from it.

use super::lexer::{self, Lexer, Token};
use super::syntax::{Atom, Spelling};
use crate::text::to_text;
use std::borrow::Cow;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value<'a> {
    pub bytes: Cow<'a, [u8]>,
    pub html: bool,
}

impl Atom {
    pub fn bytes(self, source: &[u8]) -> Cow<'_, [u8]> {
        let raw = &source[self.span.range()];
        match self.spelling {
            Spelling::Bare => raw.into(),
            Spelling::Html => raw[1..raw.len() - 1].into(),
            Spelling::Quoted => unescape(&raw[1..raw.len() - 1]),
            Spelling::Joined => join(raw).into(),
        }
    }

    pub fn value(self, source: &[u8]) -> Value<'_> {
        Value { bytes: self.bytes(source), html: self.spelling == Spelling::Html }
    }
}

fn join(raw: &[u8]) -> Vec<u8> {
    let mut lexer = Lexer::new(raw);
    let mut text = Vec::new();
    loop {
        match lexer.next_token() {
            (Token::Atom(spelling), span) => text.extend_from_slice(&Atom { span, spelling }.bytes(raw)),
            (Token::End, _) => return text,
            _ => {}
        }
    }
}

/// `\"` becomes a quote and a backslash before a newline vanishes; `\\` stays two bytes.
fn unescape(raw: &[u8]) -> Cow<'_, [u8]> {
    if !raw.contains(&b'\\') {
        return raw.into();
    }
    let replace = |escaped: u8| match escaped {
        b'"' => Some(b"\"".to_vec()),
        b'\n' => Some(Vec::new()),
        _ => None,
    };
    replace_escapes(raw, replace).into()
}

/// Replaces each backslash and the byte after it, where `replace` has something for that byte.
pub fn replace_escapes(text: &[u8], replace: impl Fn(u8) -> Option<Vec<u8>>) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        match (byte == b'\\').then(|| bytes.next()).flatten() {
            Some(escaped) => out.extend(replace(escaped).unwrap_or_else(|| vec![b'\\', escaped])),
            None => out.push(byte),
        }
    }
    out
}

/// Spells `text` as one DOT identifier.
pub fn quote(text: &[u8]) -> Vec<u8> {
    if lexer::is_bare(text) {
        return text.to_vec();
    }
    let mut out = vec![b'"'];
    let mut escaping = false;
    for &byte in text {
        // DOT cannot spell a lone backslash before a quote, a newline or the end: it is doubled.
        if escaping && matches!(byte, b'"' | b'\n') {
            out.push(b'\\');
        }
        if byte == b'"' {
            out.push(b'\\');
        }
        escaping = byte == b'\\' && !escaping;
        out.push(byte);
    }
    out.extend_from_slice(if escaping { b"\\\"" } else { b"\"" });
    out
}

/// Whether `quote` gives exactly this text back.
pub fn can_quote(text: &[u8]) -> bool {
    let quoted = quote(text);
    !text.contains(&b'\\') || unescape(&quoted[1..quoted.len() - 1]) == text
}

impl<'a> Value<'a> {
    pub fn plain(bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { bytes: bytes.into(), html: false }
    }

    pub fn is(&self, text: &str) -> bool {
        *self.bytes == *text.as_bytes()
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn text(&self) -> Cow<'_, str> {
        to_text(&self.bytes)
    }

    /// The value as DOT source.
    pub fn spelled(&self) -> Vec<u8> {
        if self.html { [b"<", &*self.bytes, b">"].concat() } else { quote(&self.bytes) }
    }

    /// `None` for an empty value, which means the default. An unknown word is false, as in dot.
    pub fn boolean(&self) -> Option<bool> {
        let yes = |word: &[u8]| self.bytes.eq_ignore_ascii_case(word);
        let nonzero = || self.bytes[0].is_ascii_digit() && self.integer() != Some(0);
        (!self.is_empty()).then(|| yes(b"true") || yes(b"yes") || nonzero())
    }

    /// Whether a `style` has this word, as a whole.
    pub fn has_style(&self, word: &str) -> bool {
        self.bytes.split(|byte| b",()".contains(byte)).any(|part| part.trim_ascii_start() == word.as_bytes())
    }

    /// Whether a `style` keeps the line or the outline from being drawn.
    pub fn hides_lines(&self) -> bool {
        self.has_style("invis") || self.has_style("invisible")
    }

    /// The leading integer, as C's `strtol` reads it: `2.9` is 2.
    pub fn integer(&self) -> Option<i64> {
        self.prefix(|byte| byte.is_ascii_digit()).map(|number| number as i64)
    }

    /// The leading number, if it is finite.
    pub fn number(&self) -> Option<f64> {
        let whole = self.text().trim().parse().ok();
        whole.or_else(|| self.prefix(|byte| byte.is_ascii_digit() || byte == b'.')).filter(|x| x.is_finite())
    }

    /// Two numbers with a comma between them, or one that stands for both.
    pub fn pair(&self) -> Option<(f64, f64)> {
        let mut sides = self.bytes.split(|&byte| byte == b',').map(|side| Value::plain(side).number());
        let first = sides.next()??;
        Some((first, sides.next().flatten().unwrap_or(first)))
    }

    fn prefix(&self, belongs: impl Fn(u8) -> bool) -> Option<f64> {
        let bytes = self.bytes.trim_ascii_start();
        let sign = usize::from(matches!(bytes.first(), Some(b'-' | b'+')));
        let digits = bytes[sign..].iter().take_while(|&&byte| belongs(byte)).count();
        str::from_utf8(&bytes[..sign + digits]).ok()?.parse().ok()
    }
}
