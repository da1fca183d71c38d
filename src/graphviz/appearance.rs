//! How an item looks, wherever it lies: its shapes, colours and texts, as dot renders them.

use super::json::{Object, Operation};
use std::hash::{DefaultHasher, Hash, Hasher};

/// A digest. An item that is not shown has one too, unlike that of any that is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Appearance(u64);

/// The same whichever way round the edge is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct EdgeAppearance {
    /// The ends, ascending.
    pub nodes: [usize; 2],
    /// The labels, and which is at which end.
    pub texts: Appearance,
    /// The colours from end to end, and which mark is at which.
    pub line: Appearance,
    /// Whether it would look different with its ends exchanged.
    pub is_oriented: bool,
}

impl Appearance {
    /// Of a node, a cluster or the graph's title.
    pub fn of(object: &Object) -> Self {
        Self::digest((Self::drawn(&object.shape), Self::drawn(&object.label)))
    }

    /// Styles are left out, since `--mark-reversed` sets them, and so are the places where lines break.
    pub fn drawn(operations: &[Operation]) -> Self {
        let (mut hasher, mut font, mut pen) = (DefaultHasher::new(), Self(0), Self(0));
        for Operation { op, color, stops, points, text, face, size, .. } in operations {
            let paint = || Self::digest((color, stops.iter().map(|stop| &stop.color).collect::<Vec<_>>()));
            match &**op {
                "S" => {}
                "F" => font = Self::digest((face, size.to_bits())),
                "c" => pen = paint(),
                "T" => text.chars().filter(|c| !c.is_whitespace()).for_each(|c| (c, font, pen).hash(&mut hasher)),
                _ => (op, pen, paint(), points.len()).hash(&mut hasher),
            }
        }
        Self(hasher.finish())
    }

    fn digest(parts: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        parts.hash(&mut hasher);
        Self(hasher.finish())
    }
}

impl EdgeAppearance {
    /// `marked` says which ends have an arrow. Operations for any other come from the input, which may be xdot.
    pub fn new(edge: &Object, mut nodes: [usize; 2], marked: [bool; 2]) -> Self {
        // Some marks, such as `normal` and `inv`, differ only in where their points lie.
        let name = |end: usize| Some(edge.get(["arrowtail", "arrowhead"][end])).filter(|&name| name != "normal");
        let mut marks =
            [0, 1].map(|end| marked[end].then(|| (Appearance::drawn(&edge.marks[end]), name(end).unwrap_or(""))));
        let is_labelled = |end: usize| !edge.get(["taillabel", "headlabel"][end]).is_empty();
        let mut labels = [0, 1].map(|end| is_labelled(end).then(|| Appearance::drawn(&edge.end_labels[end])));
        let mut colours = colours(&edge.shape);
        if nodes[0] > nodes[1] {
            nodes.reverse();
            marks.reverse();
            labels.reverse();
            colours.reverse();
        }
        Self {
            nodes,
            texts: Appearance::digest((Appearance::drawn(&edge.label), labels)),
            line: Appearance::digest((&colours, marks)),
            is_oriented: marks[0] != marks[1] || labels[0] != labels[1] || !colours.iter().eq(colours.iter().rev()),
        }
    }
}

/// Those of a line, from its tail. A tapered one is a filled polygon.
fn colours<'a>(operations: &'a [Operation]) -> Vec<&'a str> {
    let (mut pen, mut fill, mut colours) = ("", "", Vec::new());
    for operation in operations {
        match &*operation.op {
            "c" => pen = &operation.color,
            "C" => fill = &operation.color,
            "P" => colours.push(fill),
            "b" | "B" | "L" => colours.push(pen),
            _ => {}
        }
    }
    colours.dedup();
    colours
}
