//! How dot sizes a node around its text.

use crate::dot::{Graph, NodeId};
use crate::graphviz::Size;
use std::f64::consts::{PI, SQRT_2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outline {
    /// With so many fields side by side and above each other, each of which has its own margin.
    Box([usize; 2]),
    Ellipse,
    /// It lies around the ellipse, and has this many sides.
    Polygon(u8),
    Circle,
}

/// The room around a text, in points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Room {
    /// On each side.
    pub margin: Size,
    /// Of the whole node.
    pub least: Size,
}

impl Outline {
    /// `None` if the node's size does not follow its text, or not in a known way.
    pub fn of(graph: &Graph, node: NodeId, fields: [usize; 2]) -> Option<Self> {
        let attribute = |key| graph.node_attribute(node, key);
        let is_fixed = attribute("fixedsize").boolean() == Some(true) || attribute("fixedsize").is("shape");
        if is_fixed || attribute("regular").boolean() == Some(true) || !attribute("image").is_empty() {
            return None;
        }
        Some(match &*attribute("shape").text() {
            "box" | "rect" | "rectangle" | "none" | "plaintext" | "underline" | "note" | "tab" | "folder" | "box3d"
            | "component" | "cylinder" => Self::Box([1, 1]),
            "record" | "Mrecord" => Self::Box(fields),
            "" | "ellipse" | "oval" => Self::Ellipse,
            "circle" | "doublecircle" => Self::Circle,
            "triangle" | "invtriangle" => Self::Polygon(3),
            "diamond" | "trapezium" | "invtrapezium" | "parallelogram" => Self::Polygon(4),
            "house" | "invhouse" | "pentagon" => Self::Polygon(5),
            "hexagon" => Self::Polygon(6),
            "octagon" | "doubleoctagon" | "tripleoctagon" => Self::Polygon(8),
            _ => return None,
        })
    }

    pub fn size(self, text: Size, Room { margin, least }: Room) -> Size {
        let [across, down] = if let Self::Box(fields) = self { fields } else { [1, 1] };
        let width = text.width + 2.0 * margin.width * across as f64;
        let height = text.height + 2.0 * margin.height * down as f64;
        // An ellipse that is higher than its text needs can be narrower.
        let round = match least.height > SQRT_2 * height {
            true => (width / (1.0 - (height / least.height).powi(2)).sqrt(), height),
            false => (SQRT_2 * width, SQRT_2 * height),
        };
        let (width, height) = match self {
            Self::Box(_) => (width, height),
            Self::Ellipse => round,
            Self::Polygon(sides) => {
                let growth = 1.0 / (PI / f64::from(sides)).cos();
                (growth * round.0, growth * round.1)
            }
            Self::Circle => {
                let diameter = round.0.max(round.1).max(least.height);
                return Size { width: diameter, height: diameter };
            }
        };
        Size { width: width.max(least.width), height: height.max(least.height) }
    }
}
