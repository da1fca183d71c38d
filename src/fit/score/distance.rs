//! How far a new picture is from the previous one, and what that costs.

use super::{weights as w, when};
use crate::dot::{NodeId, Note};
use crate::fit::input::{Input, Previous};
use crate::graphviz::{Figure, Picture, Point, Size, middle};
use crate::options::Afresh;

/// The picture to stay near.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub previous: &'a Previous<'a>,
    /// Why it is of no use, if that is known before anything is drawn.
    pub obstacle: Option<&'static str>,
    /// What the greatest distance costs.
    pub most_penalty: f64,
}

pub struct Movement {
    /// The nodes that a reader has to look for again.
    pub moved: usize,
    /// Neighbours in a layer that have changed places, in their previous order.
    pub swapped: Vec<[NodeId; 2]>,
    /// In units of cost. It is 0 only if every line is where it was.
    pub distance: f64,
}

/// A node has moved if it is farther from its place than this share of the picture's width or height.
const FAR: f64 = 0.2;

impl<'a> Target<'a> {
    /// `keeps_direction` says whether a style is allowed that runs as the previous picture does.
    pub fn new(input: &Input, previous: &'a Previous<'a>, keeps_direction: bool) -> Self {
        let is_shown = |node: &NodeId| input.baseline.drawing.is_none_or(|drawing| drawing.nodes[node.index()].visible);
        let insists = input.settings.afresh == Afresh::Never;
        let least_known = if insists { 1 } else { input.graph.nodes().filter(is_shown).count().div_ceil(2).max(1) };
        let obstacle = if previous.known().count() < least_known {
            Some("few of the nodes are in the earlier picture")
        } else if !insists && previous.note.get(Note::PAGE).is_some_and(|page| page != input.settings.page_name()) {
            Some("the page has changed")
        } else {
            (!keeps_direction).then_some("the direction has changed")
        };
        let price = if insists { w::NEVER_AFRESH } else { w::STARTING_AFRESH };
        Self { previous, obstacle, most_penalty: price + 1.0 / input.baseline.edges.len().max(4) as f64 }
    }

    pub fn usable(self) -> Option<&'a Previous<'a>> {
        self.obstacle.is_none().then_some(self.previous)
    }

    /// `None` unless dot has drawn both pictures.
    pub fn movement(&self, now: Option<&Picture>) -> Option<Movement> {
        let (previous, before, now) = (self.previous, self.previous.picture?, now?);
        let (was, is) = (self.places(before), self.places(now));
        let both = was.iter().zip(&is).filter_map(|(was, is)| was.zip(*is));
        let shifts: Vec<_> = both.map(|(a, b)| (a.0 - b.0).abs().max((a.1 - b.1).abs())).collect();
        let moved = shifts.iter().filter(|&&shift| shift > FAR).count();

        let across = |node: NodeId| is[node.index()].map(|at| previous.axis.upright(at).0);
        let is_swapped = |&[a, b]: &[NodeId; 2]| across(a).zip(across(b)).is_some_and(|(a, b)| b < a);
        let layers = previous.layers();
        let neighbours = layers.iter().flat_map(|row| row.windows(2)).map(|pair| [pair[0].0, pair[1].0]);
        let swapped: Vec<_> = neighbours.filter(is_swapped).collect();

        let is_resized = |(name, one): &(&String, &Figure)| {
            let other = now.nodes.get(*name).filter(|other| other.lines == one.lines);
            let sizes = one.shape().map(Size::of).zip(other.and_then(Figure::shape).map(Size::of));
            sizes.is_some_and(|(a, b)| (a.width - b.width).abs().max((a.height - b.height).abs()) > 0.5)
        };
        // One node may have been edited.
        let resized = before.nodes.iter().filter(is_resized).count().saturating_sub(1);

        let count = shifts.len().max(1) as f64;
        let movement = (moved + swapped.len()) as f64 + shifts.iter().sum::<f64>();
        let is_lost = moved as f64 > w::LOST_SHARE * count;
        let distance = (w::MOVED * movement + w::RESIZED * resized as f64) / count + when(is_lost, self.most_penalty);
        Some(Movement { moved, swapped, distance: when(!before.looks_like(now), distance.max(f64::EPSILON)) })
    }

    /// For each node of the graph, in shares of the picture's width and height.
    fn places(&self, picture: &Picture) -> Vec<Option<Point>> {
        let bounds = picture.bounds();
        let ([(left, bottom), _], Size { width, height }) = (bounds, Size::of(bounds));
        let centres = self.previous.names.iter().map(|name| picture.nodes.get(name)?.bounds().map(middle));
        centres.map(|at| at.map(|(x, y)| ((x - left) / width.max(1.0), (y - bottom) / height.max(1.0)))).collect()
    }
}
