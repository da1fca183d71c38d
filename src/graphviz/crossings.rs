//! Counts the pairs of drawn edges that cross.

use super::drawing::{Drawing, Edge};
use super::plane::Point;
use std::collections::HashSet;

struct Segment {
    edge: usize,
    from: Point,
    to: Point,
}

/// Each cubic piece of a spline is taken as this many straight segments.
const SEGMENTS: usize = 4;

impl Drawing {
    /// Edges that share a node and its port do not count: where they meet, the eye follows either.
    pub fn crossings(&self) -> usize {
        // A sweep along the drawing's longer side keeps few segments open at a time.
        let turn = |(x, y): Point| if self.size.width >= self.size.height { (x, y) } else { (y, x) };
        let mut segments = Vec::new();
        for (edge, line) in
            self.edges.iter().enumerate().flat_map(|(index, edge)| edge.polylines().map(move |line| (index, line)))
        {
            for pair in line.windows(2) {
                let (a, b) = (turn(pair[0]), turn(pair[1]));
                segments.push(if a.0 <= b.0 {
                    Segment { edge, from: a, to: b }
                } else {
                    Segment { edge, from: b, to: a }
                });
            }
        }
        segments.sort_by(|a, b| a.from.0.total_cmp(&b.from.0));
        let mut pairs = HashSet::new();
        for (index, one) in segments.iter().enumerate() {
            for other in segments[index + 1..].iter().take_while(|other| other.from.0 <= one.to.0) {
                if one.separates(other) && other.separates(one) && !self.edges[one.edge].meets(&self.edges[other.edge])
                {
                    pairs.insert((one.edge.min(other.edge), one.edge.max(other.edge)));
                }
            }
        }
        pairs.len()
    }
}

impl Segment {
    fn separates(&self, other: &Self) -> bool {
        let is_left = |(x, y): Point| {
            (self.to.0 - self.from.0) * (y - self.from.1) > (self.to.1 - self.from.1) * (x - self.from.0)
        };
        is_left(other.from) != is_left(other.to)
    }
}

impl Edge {
    fn meets(&self, other: &Self) -> bool {
        let meet = |a: usize, b: usize| self.ends[a] == other.ends[b] && self.ports[a] == other.ports[b];
        meet(0, 0) || meet(0, 1) || meet(1, 0) || meet(1, 1)
    }

    /// Each of its splines as a row of points.
    pub fn polylines(&self) -> impl Iterator<Item = Vec<Point>> {
        self.splines.iter().map(|spline| {
            let pieces = spline.windows(4).step_by(3);
            let points =
                pieces.flat_map(|piece| (1..=SEGMENTS).map(|step| bezier(piece, step as f64 / SEGMENTS as f64)));
            [spline[0]].into_iter().chain(points).collect()
        })
    }
}

fn bezier(control: &[Point], t: f64) -> Point {
    let s = 1.0 - t;
    let weights = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
    control
        .iter()
        .zip(weights)
        .fold((0.0, 0.0), |sum, (point, weight)| (sum.0 + weight * point.0, sum.1 + weight * point.1))
}
