//! The labels that splitting adds: references and headings. A user's text stays text in them.

use super::names::{self, Name};
use super::survey::Survey;
use crate::dot::Value;
use std::fmt::Write;

/// Begins the address of a page, which its number ends.
const LINK: &str = "#qlayer-page-";
/// Greys survive any printer, and the dark tab is unlike a graph's own nodes.
pub const INK: &str = "#374151";
pub const PAPER: &str = "#f3f4f6";
/// It shows on a light and on a dark background.
pub const LINE: &str = "#808a99";
pub const FONT: &str = "Helvetica";

/// How pages are numbered in a text.
#[derive(Clone, Copy)]
pub struct Numbers {
    /// The number of the first part, which follows the overview.
    pub first: usize,
    pub count: usize,
    /// Each number is written as zeros, and nothing is linked. Such a page stays the same when others are cut again.
    pub is_blank: bool,
}

impl Numbers {
    pub fn shown(self, number: usize) -> String {
        if self.is_blank { "0".repeat(self.digits()) } else { number.to_string() }
    }

    /// No number has more. It seldom changes when pages are cut again.
    fn digits(self) -> usize {
        self.count.to_string().len().max(2)
    }

    /// The attributes of a table or a cell that lead to a part's page.
    pub fn link(self, part: usize) -> String {
        let number = self.first + part;
        if self.is_blank { String::new() } else { format!(r#" {} tooltip="page {number}""#, href(number)) }
    }
}

/// The attribute that links to a page, as it stands in a label.
pub fn href(number: usize) -> String {
    format!(r#"href="{LINK}{number}""#)
}

/// The number of the page that an address leads to.
pub fn linked_page(address: &[u8]) -> Option<usize> {
    str::from_utf8(address).ok()?.strip_prefix(LINK)?.parse().ok()
}

/// The attributes of a reference. Each row has a name and the part where that is.
pub fn reference(rows: &[(Name, usize)], numbers: Numbers, font_size: f64) -> String {
    // Wide enough for any number, so that dot's layout does not depend on it.
    let width = (font_size * (1.3 + 0.65 * numbers.digits() as f64) + 4.0).ceil();
    let mut table = format!(r#"<table border="1" color="{LINE}" cellborder="0" cellspacing="0" cellpadding="2">"#);
    for (name, part) in rows {
        let (link, number) = (numbers.link(*part), numbers.shown(numbers.first + part));
        let lines: Vec<_> = name.iter().map(|line| format!("<i>{}&#160;</i>", escaped(line))).collect();
        _ = write!(
            table,
            r#"<tr><td bgcolor="{PAPER}" align="left" balign="left"{link}>{}</td><td bgcolor="{INK}" width="{width}"{link}><font color="white">p. {number}</font></td></tr>"#,
            lines.join("<br/>"),
        );
    }
    format!(r#"shape=plain, fontname={FONT}, fontsize={font_size}, fontcolor="{INK}", label=<{table}</table>>"#)
}

/// The statement that labels a page with the graph's title and the page's number.
pub fn heading(survey: &Survey, number: usize, numbers: Numbers) -> Vec<u8> {
    let place = format!("page {} of {}", numbers.shown(number), numbers.shown(numbers.count));
    let own = survey.graph.attribute("label");
    let label = if own.bytes.trim_ascii().is_empty() {
        return default_heading(survey, &place);
    } else if own.html {
        let rows = [br#"<table border="0" cellspacing="0"><tr><td>"#, own.bytes.trim_ascii(), b"</td></tr><tr><td>"];
        Value { bytes: [&rows.concat(), place.as_bytes(), b"</td></tr></table>"].concat().into(), html: true }
    } else {
        let mut title = own.bytes.trim_ascii_end();
        while let Some(shorter) = title.strip_suffix(b"\\n").filter(|shorter| !shorter.ends_with(b"\\")) {
            title = shorter.trim_ascii_end();
        }
        let gap: &[u8] = if survey.graph.attribute("labelloc").bytes.starts_with(b"t") { b"\\n " } else { b"" };
        let has_line_end = title.ends_with(b"\\l") || title.ends_with(b"\\r");
        Value::plain([title, if has_line_end { b"" } else { b"\\n" }, place.as_bytes(), gap].concat())
    };
    [b"  label=", &label.spelled()[..], b";\n"].concat()
}

fn default_heading(survey: &Survey, place: &str) -> Vec<u8> {
    let title = names::shortened_to(&names::of_graph(survey), 2 * names::LONGEST);
    let title = if title.is_empty() { title } else { format!("<b>{}</b>&#160; &#183;&#160; ", escaped(&title)) };
    let colour = if survey.graph.attribute("bgcolor").is_empty() { INK } else { LINE };
    let size = (1.1 * survey.font_size).round();
    let text = format!(r#"<font face="{FONT}" point-size="{size}" color="{colour}">{title}{place}<br/>&#160;</font>"#);
    format!("  labelloc=t; label=<{text}>;\n").into_bytes()
}

/// As text of an HTML label, in any `charset`.
pub fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        // dot expands escapes such as \N even here.
        '\\' => r"\\".into(),
        '<' | '>' | '&' | '"' | '[' | ']' => format!("&#{};", u32::from(character)),
        ' '..='~' => character.into(),
        _ if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => "?".into(),
        _ => format!("&#{};", u32::from(character)),
    };
    text.chars().map(escape).collect()
}
