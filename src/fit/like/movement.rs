//! How far a new picture is from the earlier one.

use crate::dot::NodeId;
use crate::fit::earlier::Earlier;
use crate::graphviz::{Figure, Picture, Point, Size, middle};

#[derive(Clone, Debug, Default)]
pub struct Movement {
    /// The nodes that a reader has to look for again.
    pub moved: usize,
    /// Of the nodes in both pictures.
    moved_share: f64,
    /// The mean distance, in sides of the picture.
    shift: f64,
    /// Neighbours in a layer that have changed places, in their earlier order.
    pub swapped: Vec<[NodeId; 2]>,
    swapped_share: f64,
    /// The share of the nodes that have another size, beyond one that may have been edited.
    resized_share: f64,
    /// Nothing shows that the graph has been edited.
    pub looks_unedited: bool,
    /// Every line is where it was.
    pub is_none: bool,
}

/// A node has moved if it is farther from its place than this share of the picture's width or height.
const FAR: f64 = 0.2;
/// A picture is lost if a larger share of its nodes has moved. That costs so much, besides each of these nodes.
const LOST: f64 = 0.25;
const LOSS: f64 = 0.2;
/// What it costs if all nodes have another size.
const RESIZING: f64 = 0.2;

impl Movement {
    /// `None` unless dot has drawn both.
    pub fn new(earlier: &Earlier, now: Option<&Picture>) -> Option<Self> {
        let (before, now) = (earlier.picture?, now?);
        let places = |picture: &Picture| -> Vec<Option<Point>> {
            let bounds = picture.bounds();
            let ([(left, bottom), _], Size { width, height }) = (bounds, Size::of(bounds));
            let centres = earlier.names.iter().map(|name| picture.nodes.get(name)?.bounds().map(middle));
            centres.map(|at| at.map(|(x, y)| ((x - left) / width.max(1.0), (y - bottom) / height.max(1.0)))).collect()
        };
        let (was, is) = (places(before), places(now));
        let both = was.iter().zip(&is).filter_map(|(was, is)| was.zip(*is));
        let distances: Vec<_> = both.map(|(a, b)| (a.0 - b.0).abs().max((a.1 - b.1).abs())).collect();
        let across = |node: NodeId| is[node.index()].map(|at| earlier.axis.upright(at).0);
        let rows = earlier.rows();
        let neighbours = rows.iter().flat_map(|row| row.windows(2)).map(|pair| [pair[0].0, pair[1].0]);
        let swapped: Vec<_> =
            neighbours.filter(|&[a, b]| across(a).zip(across(b)).is_some_and(|(a, b)| b < a)).collect();
        let (count, moved) = (distances.len().max(1) as f64, distances.iter().filter(|&&far| far > FAR).count());
        let is_resized = |(name, one): &(&String, &Figure)| {
            let other = now.nodes.get(*name).filter(|other| other.lines == one.lines);
            let sizes = one.shape().map(Size::of).zip(other.and_then(Figure::shape).map(Size::of));
            sizes.is_some_and(|(a, b)| (a.width - b.width).abs().max((a.height - b.height).abs()) > 0.5)
        };
        let resized = before.nodes.iter().filter(is_resized).count();
        Some(Self {
            resized_share: resized.saturating_sub(1) as f64 / count,
            looks_unedited: resized != 1 && before.says_the_same(now),
            moved,
            moved_share: moved as f64 / count,
            shift: distances.iter().sum::<f64>() / count,
            swapped_share: swapped.len() as f64 / count,
            swapped,
            is_none: before == now,
        })
    }

    /// Whether a reader has to learn the picture anew.
    pub fn is_lost(&self) -> bool {
        self.moved_share > LOST
    }

    /// In the units of a picture's cost.
    pub fn cost(&self) -> f64 {
        let far = self.moved_share + self.shift + self.swapped_share + RESIZING * self.resized_share;
        if self.is_none { f64::NEG_INFINITY } else { far + LOSS * f64::from(self.is_lost()) }
    }
}
