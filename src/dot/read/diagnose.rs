//! Names the likely cause when the input is not DOT.

use super::lexer::{Lexer, Opening, Token};
use super::syntax::Kind;
use crate::text::to_text;

const ESCAPE: u8 = 0x1B;
const COLOUR_CODES: &str = "the input has terminal colour codes; turn colour off in the program that writes it";

pub fn unexpected(token: Token, text: &[u8], wanted: &str) -> String {
    match token {
        Token::Unclosed(Opening::Comment) => "this comment is never closed: `*/` is missing".into(),
        Token::Unclosed(Opening::Quote) => "this string is never closed: a `\"` is missing".into(),
        Token::Unclosed(Opening::Html) => "this HTML string is never closed: a `>` is missing".into(),
        Token::Byte(ESCAPE) => COLOUR_CODES.into(),
        Token::Byte(byte) if byte.is_ascii_control() => {
            format!("expected {wanted}, found the control byte {byte:#04x}")
        }
        Token::Strict | Token::Digraph | Token::Subgraph | Token::Keyword(_) => {
            format!("expected {wanted}, found the keyword `{}`; quote it to use it as a name", to_text(text))
        }
        Token::End => format!("expected {wanted}, found the end of the input"),
        _ => format!("expected {wanted}, found `{}`", to_text(text).chars().take(40).collect::<String>()),
    }
}

/// What stands at `offset`, where a graph should begin.
pub fn not_a_graph(source: &[u8], offset: usize, first: bool) -> Option<&'static str> {
    let rest = &source[offset..];
    let mut lines = rest.split(|byte| matches!(byte, b'\n' | b'\r')).map(<[u8]>::trim_ascii);
    let line = lines.next()?;
    let is_fence = |line: &[u8]| line.starts_with(b"```") || line.starts_with(b"~~~");
    Some(if line.contains(&ESCAPE) {
        COLOUR_CODES
    } else if is_fence(line) || lines.clone().any(is_fence) {
        "the input is Markdown with a code fence; pass only the lines inside the fence"
    } else if is_mermaid(line) || line == b"---" && lines.clone().any(is_mermaid) {
        "the input is a Mermaid diagram, not DOT"
    } else if line.starts_with(b"@start") {
        "the input is a PlantUML diagram, not DOT"
    } else if line.starts_with(b"@") && !first {
        "an `@` after the graph, where dot would stop reading; remove it and what follows"
    } else if opens_graph(line) {
        return None;
    } else if lines.any(opens_graph) {
        "text before the graph, perhaps a log line; send logs to standard error, or remove it"
    } else if is_json(rest) {
        "the input is JSON, not DOT"
    } else if rest.starts_with(b"<?xml") || rest.starts_with(b"<svg") {
        "the input is XML or SVG, not DOT; qlayer goes before dot in a pipeline"
    } else if line.starts_with(b"}") {
        "this `}` closes nothing"
    } else if !first {
        "text after the graph, perhaps a log line; send logs to standard error, or remove it"
    } else {
        return None;
    })
}

fn opens_graph(line: &[u8]) -> bool {
    matches!(Lexer::new(line).next_token().0, Token::Strict | Token::Digraph | Token::Keyword(Kind::Graph))
}

fn is_mermaid(line: &[u8]) -> bool {
    let line = to_text(line);
    let mut words = line.split([' ', '\t', ';']).filter(|word| !word.is_empty());
    match words.next() {
        Some("graph") => matches!(words.next(), Some("TD" | "TB" | "BT" | "LR" | "RL")),
        Some("flowchart" | "gantt" | "mindmap" | "gitGraph") => true,
        Some(word) => word.starts_with("%%") || word.trim_end_matches("-v2").ends_with("Diagram"),
        None => false,
    }
}

fn is_json(text: &[u8]) -> bool {
    matches!(text.first(), Some(b'{' | b'['))
        && serde_json::Deserializer::from_slice(text)
            .into_iter::<serde::de::IgnoredAny>()
            .next()
            .is_some_and(|v| v.is_ok())
}
