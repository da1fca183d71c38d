//! Sizes guessed from label text, for when dot cannot measure them.

use crate::dot::{Graph, NodeId, Value};
use crate::graphviz::Size;
use unicode_width::UnicodeWidthChar;

/// Per point of font size.
const LETTER_WIDTH: f64 = 0.55;
pub const LINE_HEIGHT: f64 = 1.1;

/// A number from an attribute, kept within what a page could show.
pub fn length(value: &Value, default: f64, least: f64) -> f64 {
    value.number().unwrap_or(default).clamp(least, 1e4)
}

pub fn label(label: &Value, fontsize: &Value) -> Size {
    let lines = if label.html { html_lines(&label.text()) } else { plain_lines(&label.text()) };
    text_size(&lines, fontsize)
}

pub fn node(graph: &Graph, node: NodeId, horizontal: bool) -> Size {
    let attribute = |key| graph.node_attribute(node, key);
    let shape = attribute("shape");
    let is_point = shape.is("point");
    let least = |key, default| 72.0 * length(&attribute(key), if is_point { 0.05 } else { default }, 0.01);
    let least = Size { width: least("width", 0.75), height: least("height", 0.5) };
    if is_point || attribute("fixedsize").boolean() == Some(true) {
        return least;
    }
    let text = text(graph, node, horizontal);
    let (width, height) = (text.width + 16.0, text.height + 8.0);
    let (width, height) = match &*shape.bytes {
        b"" | b"ellipse" | b"oval" | b"egg" | b"hexagon" | b"octagon" => (1.3 * width, 1.4 * height),
        b"circle" | b"doublecircle" | b"Mcircle" => (width.hypot(height), width.hypot(height)),
        b"diamond" | b"Mdiamond" | b"triangle" | b"invtriangle" => (1.8 * width, 2.0 * height),
        _ => (width, height),
    };
    Size { width: width.max(least.width), height: height.max(least.height) }
}

/// What the node's label covers.
pub fn text(graph: &Graph, node: NodeId, horizontal: bool) -> Size {
    let own = graph.node_attribute(node, "label");
    let text = if own.is_empty() { graph.node_name(node) } else { own.text().replace("\\N", &graph.node_name(node)) };
    let is_record = graph.is_record(node);
    // The fields of a record are stacked where its label opens with a brace, or the layers run sideways.
    let stacked = is_record && text.trim_start().starts_with('{') != horizontal;
    let lines =
        if own.html { html_lines(&text) } else { plain_lines(&if stacked { text.replace('|', "\n") } else { text }) };
    text_size(&lines, &graph.node_attribute(node, "fontsize"))
}

fn text_size(lines: &[usize], fontsize: &Value) -> Size {
    let fontsize = length(fontsize, 14.0, 1.0);
    let widest = lines.iter().copied().max().unwrap_or(0);
    Size { width: widest as f64 * fontsize * LETTER_WIDTH, height: lines.len() as f64 * fontsize * LINE_HEIGHT }
}

/// The length of each line.
fn plain_lines(text: &str) -> Vec<usize> {
    let mut lines = vec![0];
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let escaped = if character == '\\' { characters.next() } else { None };
        add(&mut lines, if matches!(escaped, Some('n' | 'l' | 'r')) { '\n' } else { escaped.unwrap_or(character) });
    }
    lines.pop_if(|last| *last == 0);
    lines
}

fn html_lines(text: &str) -> Vec<usize> {
    let mut lines = vec![0];
    for piece in text.split('<') {
        let (tag, shown) = piece.split_once('>').unwrap_or(("", piece));
        let tag = tag.to_ascii_lowercase();
        if tag.starts_with("br") || tag.starts_with("/tr") {
            lines.push(0);
        }
        shown.trim().chars().for_each(|character| add(&mut lines, if character == '\n' { ' ' } else { character }));
    }
    lines.pop_if(|last| *last == 0);
    lines
}

fn add(lines: &mut Vec<usize>, character: char) {
    match lines.last_mut() {
        Some(last) if character != '\n' => *last += character.width().unwrap_or(0),
        _ => lines.push(0),
    }
}
