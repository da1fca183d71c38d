//! The text in a drawing: its size, and which labels are printed over each other.

use super::drawing::{Drawing, Rectangle, list, text};
use serde_json::Value;
use std::collections::HashSet;

const DEFAULT_SIZE: f64 = 14.0;
/// Letters reach this far above and below their baseline, per point of size.
const ASCENT: f64 = 0.8;
const DESCENT: f64 = 0.2;
/// Boxes that share less than this many points each way only touch.
const GRAZE: f64 = 1.0;

pub struct Line<'a> {
    pub text: &'a str,
    size: f64,
    bounds: Rectangle,
}

/// The lines that are not blank in one of dot's lists of drawing operations.
pub fn lines(operations: &[Value]) -> impl Iterator<Item = Line<'_>> {
    let mut size = DEFAULT_SIZE;
    operations.iter().filter_map(move |operation| {
        if text(operation, "op") == "F" {
            size = operation["size"].as_f64()?;
        }
        let shown = operation["text"].as_str().filter(|shown| !shown.trim().is_empty())?;
        let (x, y, width) = (operation["pt"][0].as_f64()?, operation["pt"][1].as_f64()?, operation["width"].as_f64()?);
        let left = match text(operation, "align") {
            "l" => x,
            "r" => x - width,
            _ => x - width / 2.0,
        };
        Some(Line { text: shown, size, bounds: [(left, y - DESCENT * size), (left + width, y + ASCENT * size)] })
    })
}

pub fn median_size(nodes: &[Value]) -> f64 {
    let mut sizes: Vec<f64> =
        nodes.iter().flat_map(|node| lines(list(node, "_ldraw_"))).map(|line| line.size).collect();
    sizes.sort_by(f64::total_cmp);
    if sizes.is_empty() {
        DEFAULT_SIZE
    } else {
        ((sizes[(sizes.len() - 1) / 2] + sizes[sizes.len() / 2]) / 2.0).max(0.1)
    }
}

pub fn boxes<'a>(objects: impl Iterator<Item = &'a Value>) -> Vec<(usize, Rectangle)> {
    let labels = objects.flat_map(|object| ["_ldraw_", "_hldraw_", "_tldraw_"].map(|key| list(object, key)));
    labels.enumerate().flat_map(|(label, operations)| lines(operations).map(move |line| (label, line.bounds))).collect()
}

impl Drawing {
    /// The pairs of labels of which one is printed over the other.
    pub fn overprints(&self) -> usize {
        let mut texts = self.texts.clone();
        texts.sort_by(|a, b| a.1[0].1.total_cmp(&b.1[0].1));
        let mut pairs = HashSet::new();
        for (index, &(label, [low, high])) in texts.iter().enumerate() {
            for &(other, [from, to]) in texts[index + 1..].iter().take_while(|other| other.1[0].1 < high.1 - GRAZE) {
                if other != label && high.0.min(to.0) - low.0.max(from.0) > GRAZE {
                    pairs.insert((label.min(other), label.max(other)));
                }
            }
        }
        pairs.len()
    }
}
