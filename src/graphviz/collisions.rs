//! What a tight drawing spoils: labels on each other or on a node, arrows without a shaft, and edges that graze nodes.

use super::drawing::{Drawing, Edge, Node};
use super::plane::{Point, Rectangle, distance};
use super::texts::Text;
use std::collections::{BTreeMap, HashSet};

/// Things that share less than this many points each way only touch.
const GRAZE: f64 = 1.0;
/// What dot adds around a drawing by default, in points.
const PADDING: f64 = 4.0;
/// An edge is crowded within this many points of a node's box.
const CLEARANCE: f64 = 10.0;
/// Edges are sampled about every so many points, but no piece of one more often than this.
const SAMPLE: f64 = 6.0;
const MOST_SAMPLES: f64 = 2000.0;
/// Two edges that pass through one square of this side, in points, look like one line. A picture shows only so many squares.
const LINE: f64 = 4.0;
const MOST_LINES: f64 = 600.0;
/// Two edges that only cross have about so many samples in common squares.
const CROSSING: usize = 4;
/// Edges in one line count for this share if they have an end in common, since a reader cannot take a wrong turn to that.
const MEETING: f64 = 0.3;
/// A shaft shorter than this share of its arrowhead does not read as a line.
const LEAST_SHAFT: f64 = 0.8;
/// A self-loop is open if it reaches as far from its node as with dot's default `nodesep`, in points.
pub const OPEN_LOOP: f64 = 18.0;

impl Drawing {
    /// The pairs of labels of which one is printed over the other.
    pub fn overprints(&self) -> usize {
        let mut texts = self.texts.clone();
        texts.sort_by(|a, b| a.bounds[0].1.total_cmp(&b.bounds[0].1));
        let mut pairs = HashSet::new();
        for (index, &Text { label, bounds: [low, high], .. }) in texts.iter().enumerate() {
            for other in texts[index + 1..].iter().take_while(|other| other.bounds[0].1 < high.1 - GRAZE) {
                let [from, to] = other.bounds;
                if other.label != label && high.0.min(to.0) - low.0.max(from.0) > GRAZE {
                    pairs.insert((label.min(other.label), label.max(other.label)));
                }
            }
        }
        pairs.len()
    }

    /// The labels that reach into the shape of a node that is not their own.
    pub fn labels_on_nodes(&self) -> usize {
        let nodes = Boxes::new(self);
        let hits = |text: &&Text| {
            let [(left, bottom), (right, top)] = text.bounds;
            let steps = ((right - left) / SAMPLE).clamp(1.0, MOST_SAMPLES).ceil();
            let along =
                (0..=steps as usize).map(|step| left + GRAZE + (right - left - 2.0 * GRAZE) * step as f64 / steps);
            let mut points = along.flat_map(|x| [(x, bottom + GRAZE), (x, top - GRAZE)]);
            let near: Vec<_> =
                nodes.near(text.bounds[0], text.bounds[1], 0.0).filter(|&node| Some(node) != text.node).collect();
            !near.is_empty() && points.any(|point| near.iter().any(|&node| contains(&self.nodes[node].outline, point)))
        };
        self.texts.iter().filter(hits).map(|text| text.label).collect::<HashSet<_>>().len()
    }

    /// The labels that reach beyond the picture and the padding around it.
    pub fn clipped_labels(&self) -> usize {
        let is_outside = |&&Text { bounds: [low, high], .. }: &&Text| {
            low.0.min(low.1) < -PADDING || (high.0 - self.size.width).max(high.1 - self.size.height) > PADDING
        };
        self.texts.iter().filter(is_outside).map(|text| text.label).collect::<HashSet<_>>().len()
    }

    /// The edges that are little more than their arrowheads.
    pub fn stubs(&self) -> usize {
        let is_stub = |edge: &&Edge| {
            let shaft =
                edge.polylines().map(|line| line.windows(2).map(|pair| distance(pair[0], pair[1])).sum::<f64>());
            shaft.sum::<f64>() < LEAST_SHAFT * edge.arrows.into_iter().fold(0.0, f64::max)
        };
        self.edges.iter().filter(|edge| edge.has_arrow && edge.ends[0] != edge.ends[1]).filter(is_stub).count()
    }

    /// The self-loops that reach out too little to be seen as loops.
    pub fn closed_loops(&self) -> usize {
        let is_closed = |edge: &&Edge| {
            let gaps = edge.polylines().flatten().map(|point| self.nodes[edge.ends[0]].gap_to(point));
            gaps.fold(0.0, f64::max) < OPEN_LOOP - GRAZE
        };
        self.edges.iter().filter(|edge| edge.ends[0] == edge.ends[1]).filter(is_closed).count()
    }

    /// The share of the edges' length that squeezes past the box of a node other than their ends.
    pub fn crowding(&self) -> f64 {
        let (nodes, mut close, mut total) = (Boxes::new(self), 0.0, 0.0);
        let mut near = Vec::new();
        for edge in self.edges.iter().filter(|edge| edge.ends[0] != edge.ends[1]) {
            for pair in edge.polylines().next().unwrap_or_default().windows(2) {
                let (from, to, length) = (pair[0], pair[1], distance(pair[0], pair[1]));
                near.clear();
                near.extend(nodes.near(from, to, CLEARANCE).filter(|node| !edge.ends.contains(node)));
                if !near.is_empty() {
                    let points = samples(from, to, SAMPLE);
                    let steps = points.len() as f64;
                    let crowded =
                        points.filter(|&point| near.iter().any(|&node| self.nodes[node].gap_to(point) < CLEARANCE));
                    close += crowded.count() as f64 * length / steps;
                }
                total += length;
            }
        }
        close / f64::max(total, 1.0)
    }

    /// The share of the edges' length that runs in one line with another edge, away from its own ends.
    pub fn merging(&self) -> f64 {
        let (mut cells, mut total) = (Vec::new(), 0);
        // On a large drawing, lines that are farther apart look like one.
        let side = LINE.max(self.size.width.max(self.size.height) / MOST_LINES);
        for (index, edge) in self.edges.iter().enumerate() {
            for pair in edge.polylines().next().unwrap_or_default().windows(2) {
                let points = samples(pair[0], pair[1], side);
                total += points.len();
                let away = points.filter(|&point| edge.ends.iter().all(|&end| self.nodes[end].gap_to(point) > LINE));
                cells.extend(away.map(|(x, y)| ([(x / side) as i32, (y / side) as i32], index)));
            }
        }
        cells.sort_unstable();
        let mut shared = BTreeMap::<[usize; 2], usize>::new();
        for cell in cells.chunk_by(|a, b| a.0 == b.0).filter(|cell| cell[0].1 != cell[cell.len() - 1].1) {
            *shared.entry([cell[0].1, cell[cell.len() - 1].1]).or_default() += cell.len();
        }
        let weighed = shared.into_iter().map(|(pair, samples)| {
            let [one, other] = pair.map(|index| &self.edges[index]);
            let meet = (0..2).any(|end| (one.ends[end], &one.ports[end]) == (other.ends[end], &other.ports[end]));
            samples.saturating_sub(CROSSING) as f64 * if meet { MEETING } else { 1.0 }
        });
        weighed.sum::<f64>() / total.max(1) as f64
    }
}

/// Even points along a line, about `step` apart.
fn samples(from: Point, to: Point, step: f64) -> impl ExactSizeIterator<Item = Point> {
    let steps = (distance(from, to) / step).round().clamp(1.0, MOST_SAMPLES);
    let shares = (0..steps as usize).map(move |step| (step as f64 + 0.5) / steps);
    shares.map(move |share| (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)))
}

impl Edge {
    pub fn distance_to(&self, point: Point) -> f64 {
        let to_piece = |pair: &[Point]| {
            let (from, along) = (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
            let ahead = (point.0 - from.0) * along.0 + (point.1 - from.1) * along.1;
            let share = (ahead / (along.0 * along.0 + along.1 * along.1).max(f64::EPSILON)).clamp(0.0, 1.0);
            distance(point, (from.0 + share * along.0, from.1 + share * along.1))
        };
        let nearest = |line: Vec<Point>| line.windows(2).map(to_piece).fold(f64::INFINITY, f64::min);
        self.polylines().map(nearest).fold(f64::INFINITY, f64::min)
    }

    /// The room that dot leaves between the marks and the nodes that they point at.
    pub fn tip_gaps(&self) -> f64 {
        let bases =
            [self.splines.first().and_then(|line| line.first()), self.splines.last().and_then(|line| line.last())];
        let gap = |end: usize| Some(distance(self.tips[end]?, *bases[end]?) - self.arrows[end]);
        gap(0).unwrap_or(0.0) + gap(1).unwrap_or(0.0)
    }
}

impl Node {
    /// From its box; negative inside it.
    pub fn gap_to(&self, (x, y): Point) -> f64 {
        ((x - self.centre.0).abs() - self.size.width / 2.0).max((y - self.centre.1).abs() - self.size.height / 2.0)
    }
}

/// Whether a line of text lies within an outline.
pub fn encloses(outline: &[Point], [(left, bottom), (right, top)]: Rectangle) -> bool {
    let corners = [left + GRAZE, right - GRAZE].map(|x| [(x, bottom + GRAZE), (x, top - GRAZE)]);
    corners.into_iter().flatten().all(|corner| contains(outline, corner))
}

/// By the number of the outline's sides that a ray from the point crosses.
fn contains(outline: &[Point], (x, y): Point) -> bool {
    let sides = outline.iter().zip(outline.iter().cycle().skip(1));
    let crosses = |(a, b): &(&Point, &Point)| (a.1 > y) != (b.1 > y) && x < a.0 + (y - a.1) * (b.0 - a.0) / (b.1 - a.1);
    sides.filter(crosses).count() % 2 == 1
}

/// The visible nodes in the order of their depth, so that those near a place are found quickly.
struct Boxes<'a> {
    drawing: &'a Drawing,
    by_depth: Vec<(f64, usize)>,
    /// Half the depth of the deepest.
    reach: f64,
}

impl<'a> Boxes<'a> {
    fn new(drawing: &'a Drawing) -> Self {
        let visible = (0..drawing.nodes.len()).filter(|&node| drawing.nodes[node].visible);
        let mut by_depth: Vec<_> = visible.map(|node| (drawing.depth(node), node)).collect();
        by_depth.sort_by(|a, b| a.0.total_cmp(&b.0));
        let depths = drawing.nodes.iter().map(|node| node.size.turned_if(drawing.axis.is_horizontal()).height);
        Self { drawing, by_depth, reach: depths.fold(0.0, f64::max) / 2.0 }
    }

    /// Those whose box comes within `gap` of the box that has these corners.
    fn near(&self, a: Point, b: Point, gap: f64) -> impl Iterator<Item = usize> {
        let [one, other] = [a, b].map(|corner| self.drawing.axis.upright(corner).1);
        let (top, bottom) = (one.min(other) - self.reach - gap, one.max(other) + self.reach + gap);
        let band = &self.by_depth[self.by_depth.partition_point(|entry| entry.0 < top)..];
        band.iter().take_while(move |entry| entry.0 <= bottom).map(|entry| entry.1).filter(move |&node| {
            let node = &self.drawing.nodes[node];
            let nearest = |centre: f64, a: f64, b: f64| centre.max(a.min(b)).min(a.max(b));
            node.gap_to((nearest(node.centre.0, a.0, b.0), nearest(node.centre.1, a.1, b.1))) < gap
        })
    }
}
