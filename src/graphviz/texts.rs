//! The text in a drawing: its size, and which labels are printed over each other.

use super::drawing::{Drawing, Rectangle};
use super::json::{Object, Operation};
use std::collections::HashSet;

const DEFAULT_SIZE: f64 = 14.0;
/// Letters reach this far above and below their baseline, per point of size.
const ASCENT: f64 = 0.8;
const DESCENT: f64 = 0.2;
/// Boxes that share less than this many points each way only touch.
const GRAZE: f64 = 1.0;

struct Line {
    size: f64,
    bounds: Rectangle,
}

/// The lines that are not blank in one of dot's lists of drawing operations.
fn lines(operations: &[Operation]) -> impl Iterator<Item = Line> {
    let mut size = DEFAULT_SIZE;
    operations.iter().filter_map(move |operation| {
        if operation.op == "F" {
            size = operation.size;
        }
        let Operation { pt: [x, y], width, .. } = *operation;
        let left = match &*operation.align {
            "l" => x,
            "r" => x - width,
            _ => x - width / 2.0,
        };
        let bounds = [(left, y - DESCENT * size), (left + width, y + ASCENT * size)];
        (!operation.text.trim().is_empty()).then_some(Line { size, bounds })
    })
}

pub fn median_size(nodes: &[Object]) -> f64 {
    let mut sizes: Vec<f64> = nodes.iter().flat_map(|node| lines(&node.label)).map(|line| line.size).collect();
    sizes.sort_by(f64::total_cmp);
    if sizes.is_empty() {
        DEFAULT_SIZE
    } else {
        ((sizes[(sizes.len() - 1) / 2] + sizes[sizes.len() / 2]) / 2.0).max(0.1)
    }
}

pub fn boxes<'a>(objects: impl Iterator<Item = &'a Object<'a>>) -> Vec<(usize, Rectangle)> {
    let labels = objects.flat_map(|object| [&object.label].into_iter().chain(&object.end_labels));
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
