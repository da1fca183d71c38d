//! Splits DOT into tokens, by the rules of Graphviz's scanner.

use super::syntax::{Kind, Span, Spelling};
use crate::text::UTF8_BOM;

/// How an undo comment begins. Released files carry it, so it must not change.
pub const COMMENT_START: &str = "/*qlayer-undo ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Atom(Spelling),
    Strict,
    Digraph,
    Subgraph,
    /// `graph`, `node` or `edge`.
    Keyword(Kind),
    Arrow,
    Dashes,
    /// Any other single byte; the parser decides whether it belongs.
    Byte(u8),
    Unclosed(Opening),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    Comment,
    Quote,
    Html,
}

pub struct Lexer<'a> {
    source: &'a [u8],
    at: usize,
    saw_line_comment: bool,
    pub mark_comments: Vec<Span>,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a [u8]) -> Self {
        Self { source, at: 0, saw_line_comment: false, mark_comments: Vec::new() }
    }

    pub fn next_token(&mut self) -> (Token, Span) {
        self.skip_trivia();
        let rest = &self.source[self.at..];
        let string = |length: Option<usize>, spelling, opening| match length {
            Some(length) => (Token::Atom(spelling), length),
            None => (Token::Unclosed(opening), rest.len()),
        };
        let (token, length) = match rest {
            [] => (Token::End, 0),
            [b'/', b'*', ..] => (Token::Unclosed(Opening::Comment), rest.len()),
            [b'-', b'>', ..] => (Token::Arrow, 2),
            [b'-', b'-', ..] => (Token::Dashes, 2),
            [b'"', ..] => string(quoted_length(rest), Spelling::Quoted, Opening::Quote),
            [b'<', ..] => string(html_length(rest), Spelling::Html, Opening::Html),
            &[first, ..] if is_letter(first) => {
                let length = run(rest, is_word_byte);
                (word(&rest[..length]), length)
            }
            &[first, ..] => match number_length(rest) {
                0 => (Token::Byte(first), 1),
                length => (Token::Atom(Spelling::Bare), length),
            },
        };
        self.at += length;
        (token, Span::new(self.at - length, self.at))
    }

    fn skip_trivia(&mut self) {
        loop {
            let rest = &self.source[self.at..];
            self.at += match rest {
                [b' ' | b'\t' | b'\r' | b'\n', ..] => 1,
                [b'#', ..] | [b'/', b'/', ..] => {
                    self.saw_line_comment = true;
                    run(rest, |byte| byte != b'\n')
                }
                [b'/', b'*', body @ ..] => {
                    let Some(end) = body.windows(2).position(|pair| pair == b"*/") else { return };
                    if rest.starts_with(COMMENT_START.as_bytes()) {
                        self.mark_comments.push(Span::new(self.at, self.at + end + 4));
                    }
                    end + 4
                }
                // A mark that touches a word is part of that word.
                [0xEF, ..] if &rest[..run(rest, is_word_byte)] == UTF8_BOM => UTF8_BOM.len(),
                _ => return,
            };
        }
    }
}

pub fn has_line_comment(source: &[u8]) -> bool {
    let mut lexer = Lexer::new(source);
    while lexer.next_token().0 != Token::End {}
    lexer.saw_line_comment
}

/// Whether `text` is read as this one identifier without quotes.
pub fn is_bare(text: &[u8]) -> bool {
    Lexer::new(text).next_token() == (Token::Atom(Spelling::Bare), Span::new(0, text.len()))
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_' || byte >= 0x80
}

fn is_word_byte(byte: u8) -> bool {
    is_letter(byte) || byte.is_ascii_digit()
}

fn run(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !belongs(byte)).unwrap_or(bytes.len())
}

fn word(text: &[u8]) -> Token {
    const KEYWORDS: [(&[u8], Token); 6] = [
        (b"node", Token::Keyword(Kind::Node)),
        (b"edge", Token::Keyword(Kind::Edge)),
        (b"graph", Token::Keyword(Kind::Graph)),
        (b"digraph", Token::Digraph),
        (b"strict", Token::Strict),
        (b"subgraph", Token::Subgraph),
    ];
    let keyword = KEYWORDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    keyword.map_or(Token::Atom(Spelling::Bare), |&(_, token)| token)
}

/// A number ends where its digits do, so `1a` is two tokens.
fn number_length(bytes: &[u8]) -> usize {
    let digits = |from: usize| run(&bytes[from..], |byte| byte.is_ascii_digit());
    let sign = usize::from(bytes[0] == b'-');
    let whole = digits(sign);
    let point = usize::from(bytes.get(sign + whole) == Some(&b'.'));
    let fraction = digits(sign + whole + point);
    if whole + fraction == 0 { 0 } else { sign + whole + point + fraction }
}

fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// An HTML string only counts angle brackets, whatever they are inside of.
fn html_length(bytes: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let closes = |&byte: &u8| {
        depth += i32::from(byte == b'<') - i32::from(byte == b'>');
        depth == 0
    };
    bytes.iter().position(closes).map(|at| at + 1)
}
