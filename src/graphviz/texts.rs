//! The text in a drawing: its size, and where its lines lie.

use super::json::{Object, Operation};
use super::plane::{Point, Rectangle, Size};

const DEFAULT_SIZE: f64 = 14.0;
/// Letters reach this far above and below their baseline, per point of size.
const ASCENT: f64 = 0.8;
const DESCENT: f64 = 0.2;

/// One line of a label.
#[derive(Clone, Copy)]
pub struct Text {
    /// The same for all lines of one label.
    pub label: usize,
    /// The node whose label or `xlabel` it is.
    pub node: Option<usize>,
    pub bounds: Rectangle,
}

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

/// The lines of the nodes' labels, and then those of the others.
pub fn of<'a>(nodes: impl Iterator<Item = &'a Object<'a>>, others: impl Iterator<Item = &'a Object<'a>>) -> Vec<Text> {
    let objects = nodes.enumerate().map(|(node, object)| (Some(node), object)).chain(others.map(|other| (None, other)));
    let labels = objects
        .flat_map(|(node, object)| [&object.label].into_iter().chain(&object.end_labels).map(move |own| (node, own)));
    let texts = |(label, (node, operations)): (usize, (Option<usize>, &'a Vec<Operation>))| {
        lines(operations).map(move |line| Text { label, node, bounds: line.bounds })
    };
    labels.enumerate().flat_map(texts).collect()
}

/// The lines in a node of this size, which leaves out its `xlabel`.
pub fn inside(node: &Object, (x, y): Point, size: Size) -> Vec<Rectangle> {
    let is_inside = |[low, high]: &Rectangle| {
        (low.0 + high.0 - 2.0 * x).abs() < size.width && (low.1 + high.1 - 2.0 * y).abs() < size.height
    };
    lines(&node.label).map(|line| line.bounds).filter(is_inside).collect()
}

pub fn font_sizes(label: &[Operation]) -> Vec<f64> {
    lines(label).map(|line| line.size).collect()
}

/// What the lines of a label cover.
pub fn bounds(label: &[Operation]) -> Option<Rectangle> {
    lines(label).map(|line| line.bounds).reduce(around)
}

fn around([a, b]: Rectangle, [c, d]: Rectangle) -> Rectangle {
    [(a.0.min(c.0), a.1.min(c.1)), (b.0.max(d.0), b.1.max(d.1))]
}
