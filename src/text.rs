//! Bytes of the input as text.

use std::borrow::Cow;

pub const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";

/// Reads bytes as UTF-8 or, failing that, as Latin-1, as dot does.
pub fn to_text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| latin1(bytes).into(), Cow::Borrowed)
}

pub fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The line end that `text` uses, for the lines added to it.
pub fn line_end(text: &[u8]) -> &'static str {
    match text.iter().position(|byte| matches!(byte, b'\n' | b'\r')).map(|at| &text[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// What dot meant to write: on Windows it turns each LF into CRLF.
pub fn with_lf(output: &[u8]) -> Cow<'_, [u8]> {
    if line_end(output) != "\r\n" {
        return output.into();
    }
    let is_added = |at: usize| output[at..].starts_with(b"\r\n");
    (0..output.len()).filter(|&at| !is_added(at)).map(|at| output[at]).collect()
}
