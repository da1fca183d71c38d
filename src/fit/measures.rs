//! What is measured of a picture, and the one function that prices it.
//!
//! To add a measure, give it a field, a row in `cost`, and a value in `estimated`, `arranged` or `drawn`.

use super::arrangement::Arrangement;
use super::estimate::Estimate;
use super::page::{NATURAL_SCALE, Page};
use super::reference::Reference;
use super::subject::Subject;
use crate::dot::NodeId;
use crate::graphviz::{Drawing, Point, Size};
use crate::layering::{Arc, VertexId};
use crate::translate::ClusterId;
use std::collections::HashSet;

#[derive(Clone, Copy, Debug, Default)]
pub struct Measures {
    /// Upright: its width lies along a layer.
    pub size: Size,
    /// The share of the edges that point upward, apart from the wraps.
    pub upward: f64,
    /// The share of the starts that no longer come first.
    pub buried: f64,
    /// The mean length of an edge in points, apart from the wraps.
    pub ink: f64,
    /// That length over the straight distance.
    pub detour: f64,
    pub crossings: f64,
    /// The edges that lead on to the top of a later column.
    pub wraps: f64,
    /// The share of the edges that point upward at all, with one that loops around its node as three.
    pub against: f64,
    /// The edges that run otherwise than dot drew them, apart from the wraps: their number and their share.
    pub turned: f64,
    pub turned_share: f64,
    /// The share of the forks whose branches ended on one layer, and no longer do.
    pub skewed: f64,
    /// By what factor twins take more layers than a few, or than a square block of them would, as a mean logarithm over all nodes:
    /// of those in the open, and of those in a cluster, whose box shows its shape at any size.
    pub strewn: f64,
    pub strewn_in_clusters: f64,
    /// Whether an edge spans other layers than in dot's drawing, apart from the wraps and the edges of twins.
    pub is_stretched: bool,
    /// The edges beyond one at each cut between columns: each parts a fork from its join.
    pub parted: f64,
    /// The part of `buried` that is only for standing beside the tops of later columns, which readers do not mind.
    pub headed: f64,
    /// How much shorter the shortest column is than the longest, as a share of that.
    pub ragged: f64,
    /// How much the spans of the edges in branches that are alike differ, as a mean square.
    pub unlike: f64,
    /// The legends that have something on every side.
    pub sunken_legends: f64,
    /// The mean span of an edge in layers, times its `weight`.
    pub span: f64,
    /// 1 if the layers come from annealing, and so follow no pattern.
    pub irregular: f64,
    /// The edits that have to earn their keep: the layers, and then compressing or enclosing.
    pub edits: f64,
}

/// A column of the table in `Measures::cost`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weights {
    /// Fitted to 1,528 model-labelled verdicts on pairs of drawings. It is what the report gives.
    Merit,
    /// Merit, and what the raters of blind comparisons objected to that it does not see.
    Clarity,
    Size,
    /// Edges take long ways round the boxes, so upward edges and crossings weigh more.
    SizeAmongClusters,
}

/// Text of this many pixels can be read, and from there on size counts for this share only.
const LEGIBLE: f64 = 8.0;
const ONCE_LEGIBLE: f64 = 0.3;
/// Any twins may take this many layers.
const FEW_ROWS: usize = 3;
/// Added to the crossings, so that the first few are not priced as a doubling.
pub const FEW_CROSSINGS: f64 = 5.0;
pub const CROSSING_WEIGHTS: [f64; 4] = [0.2, 0.2, 0.115, 0.8];

impl Measures {
    /// Lower is better, and 0.01 is worth about one percent of the size of text that is too small.
    #[inline]
    pub fn cost(&self, page: &Page, weights: Weights) -> f64 {
        let ln = |value: f64| f64::from((value as f32).ln());
        let scale = ln(page.scale(self.size).min(if weights == Weights::Merit { NATURAL_SCALE } else { page.enough }));
        let text = scale + ln(page.font_size / LEGIBLE);
        let terms = [
            // measure, and its weight in: merit, clarity, size, size among clusters
            (-text.min(ONCE_LEGIBLE * text), [1.0, 1.0, 0.0, 0.0]),
            (-scale, [0.0, 0.0, 1.0, 1.0]),
            (self.upward, [1.45, 1.45, 0.0, 0.0]),
            (self.buried, [0.38, 0.38, 0.0, 0.0]),
            (ln(self.ink), [0.23, 0.23, 0.0, 0.0]),
            (ln(self.detour), [1.05, 1.05, 0.0, 0.0]),
            (ln(self.crossings + FEW_CROSSINGS), CROSSING_WEIGHTS),
            (self.wraps, [0.03, 0.03, 0.0, 0.0]),
            (self.against, [0.0, 0.0, 1.18, 1.8]),
            (page.stake * ln(1.0 + self.turned), [0.0, 0.1, 0.0, 0.0]),
            (page.stake * self.turned_share, [0.0, 1.0, 0.0, 0.0]),
            (page.stake * self.skewed, [0.0, 0.5, 0.0, 0.0]),
            (page.stake * self.strewn, [0.0, 0.2, 0.0, 0.0]),
            (self.strewn_in_clusters, [0.0, 0.6, 0.0, 0.0]),
            (self.headed, [0.0, -0.38, 0.0, 0.0]),
            (self.parted, [0.0, 0.02, 0.0, 0.0]),
            (self.ragged, [0.0, 0.15, 0.0, 0.0]),
            (self.unlike, [0.0, 0.5, 0.0, 0.0]),
            (self.sunken_legends, [0.0, 0.15, 0.0, 0.0]),
            (self.span, [0.0, 0.015, 0.015, 0.015]),
            (page.stake * self.irregular, [0.0, 0.04, 0.0, 0.0]),
            (self.edits, [0.0, 0.01, 0.015, 0.015]),
        ];
        terms.iter().map(|(value, row)| value * row[weights as usize]).sum()
    }

    /// What a layering promises. Its crossings are not known from it, and are left at 0.
    #[inline]
    pub fn estimated(estimate: &Estimate) -> Self {
        let Estimate { size, sums, edges, .. } = *estimate;
        let per_edge = |sum: i64| sum as f64 / edges.max(1.0);
        Self {
            size,
            upward: per_edge(sums.upward),
            buried: estimate.buried,
            ink: estimate.straight * estimate.detour,
            detour: estimate.detour,
            wraps: sums.wraps as f64,
            against: per_edge(sums.against),
            turned: sums.turned as f64,
            turned_share: per_edge(sums.turned),
            unlike: sums.unlike as f64 / super::estimate::UNLIKE_UNIT / edges.max(1.0),
            span: per_edge(sums.weighted_spans),
            ..Self::default()
        }
    }

    /// These measures, with those that are too dear to keep up while vertices move.
    pub fn arranged(self, arrangement: &Arrangement, subject: &Subject) -> Self {
        let (layering, columns, reference) = (&arrangement.layering, &arrangement.columns, subject.reference);
        let layer = |node: NodeId| layering[subject.translation.vertex_of[node]];
        let level: Vec<_> =
            subject.rules.branches().filter(|&[a, b]| reference.layers[a] == reference.layers[b]).collect();
        let strewn = |twins: &Vec<VertexId>| {
            let layers = twins.iter().map(|&twin| layering[twin]).collect::<HashSet<_>>().len();
            twins.len() as f64 * (layers as f64 / twins.len().isqrt().max(FEW_ROWS) as f64).ln().max(0.0)
        };
        let translation = subject.translation;
        let in_clusters = translation.clusters.of_node.iter().zip(&translation.vertex_of);
        let in_clusters: HashSet<_> =
            in_clusters.filter(|(cluster, _)| **cluster != ClusterId::ROOT).map(|(_, vertex)| vertex).collect();
        let strewn_where = |inside: bool| {
            let sets =
                reference.twins.iter().filter(|twins| twins.iter().all(|twin| in_clusters.contains(twin)) == inside);
            sets.map(strewn).sum::<f64>() / layering.len() as f64
        };
        let (arcs, twins): (_, HashSet<_>) = (&translation.instance.arcs, reference.twins.iter().flatten().collect());
        let is_stretched = |arc: &Arc| {
            arc.count > 0
                && arc.span(layering) != arc.span(&reference.layering)
                && !twins.contains(&arc.tail)
                && !twins.contains(&arc.head)
        };
        Self {
            skewed: level.iter().filter(|&&[a, b]| layer(a) != layer(b)).count() as f64 / level.len().max(1) as f64,
            strewn: strewn_where(false),
            strewn_in_clusters: strewn_where(true),
            is_stretched: arcs
                .iter()
                .enumerate()
                .any(|(index, arc)| is_stretched(arc) && !columns.wraps.contains(&index)),
            headed: if columns.tops.is_empty() { 0.0 } else { self.buried.min(0.5) },
            parted: columns.parted,
            ragged: columns.ragged,
            ..self
        }
    }

    /// These measures, with all that a drawing shows taken from it.
    pub fn drawn(self, drawing: &Drawing, reference: &Reference) -> Self {
        let wraps = wraps(drawing, reference);
        let is_wrap = |[a, b]: [NodeId; 2]| wraps.contains(&[a.min(b), a.max(b)]);
        let depth = |node: NodeId| drawing.depth(node.index());
        let upward =
            reference.edges.iter().filter(|&&[tail, head]| depth(head) < depth(tail) - 1.0 && !is_wrap([tail, head]));
        let edges =
            drawing.edges.iter().filter(|edge| edge.ends[0] != edge.ends[1] && !is_wrap(edge.ends.map(NodeId::new)));
        let lines: Vec<_> = edges.filter_map(|edge| edge.polylines().next()).collect();
        let distance = |a: Point, b: Point| (a.0 - b.0).hypot(a.1 - b.1);
        let ink = lines.iter().flat_map(|line| line.windows(2)).map(|pair| distance(pair[0], pair[1])).sum::<f64>();
        let straight = lines.iter().map(|line| distance(line[0], line[line.len() - 1])).sum::<f64>();
        Self {
            size: drawing.size.turned_if(drawing.axis.is_horizontal()),
            upward: upward.count() as f64 / reference.edges.len().max(1) as f64,
            buried: buried(drawing, reference),
            ink: ink.max(1.0) / lines.len().max(1) as f64,
            detour: ink.max(1.0) / straight.max(1.0),
            crossings: drawing.crossings() as f64,
            wraps: wraps.len() as f64,
            sunken_legends: reference.legends.iter().filter(|legend| is_sunken(legend, drawing)).count() as f64,
            ..self
        }
    }
}

/// Whether every edge runs as dot drew it, unless it leads on to the next column.
pub fn turns_only_wraps(drawing: &Drawing, reference: &Reference) -> bool {
    let wraps = wraps(drawing, reference);
    let mut flow = reference.edges.iter().filter_map(|&ends| reference.downward(ends));
    flow.all(|[a, b]| {
        drawing.depth(b.index()) >= drawing.depth(a.index()) - 0.01 || wraps.contains(&[a.min(b), a.max(b)])
    })
}

/// The ends, the lesser first, of each edge that climbs half the drawing or more to the top of a later column.
fn wraps(drawing: &Drawing, reference: &Reference) -> HashSet<[NodeId; 2]> {
    let depths = (0..drawing.nodes.len()).filter(|&node| drawing.nodes[node].visible).map(|node| drawing.depth(node));
    let (top, bottom) = depths.fold((f64::MAX, f64::MIN), |(top, bottom), depth| (top.min(depth), bottom.max(depth)));
    let leads_on = |[from, to]: [usize; 2]| {
        drawing.depth(to) <= top + 1.0
            && drawing.depth(from) - drawing.depth(to) >= ((bottom - top) / 2.0).max(2.0)
            && drawing.across(to) > drawing.across(from)
    };
    let flow = reference.edges.iter().filter_map(|&ends| reference.downward(ends));
    flow.filter(|ends| leads_on(ends.map(NodeId::index))).map(|[a, b]| [a.min(b), a.max(b)]).collect()
}

/// A start counts in full if one of its followers is read before it, and half if one only stands beside it.
fn buried(drawing: &Drawing, reference: &Reference) -> f64 {
    let share = |start: &super::reference::Start| {
        let (depth, across) = (drawing.depth(start.node.index()), drawing.across(start.node.index()));
        let early = start.followers.iter().map(|node| node.index()).filter(|&node| drawing.depth(node) <= depth + 1.0);
        let is_before = |node| drawing.depth(node) < depth - 1.0 || drawing.across(node) < across;
        start.weight * early.map(|node| if is_before(node) { 1.0 } else { 0.5 }).fold(0.0, f64::max)
    };
    reference.starts.iter().map(share).sum()
}

/// Whether other nodes lie beyond these on all four sides.
fn is_sunken(legend: &[NodeId], drawing: &Drawing) -> bool {
    let reach = |node: usize, axis: usize, side: f64| {
        let node = &drawing.nodes[node];
        side * [node.centre.0, node.centre.1][axis] + [node.size.width, node.size.height][axis] / 2.0
    };
    let edge = |axis, side| legend.iter().map(|node| reach(node.index(), axis, side)).fold(f64::MIN, f64::max);
    [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0)].into_iter().all(|(axis, side)| {
        let (limit, ends) = (edge(axis, side), [-1.0, 1.0].map(|end| (end, edge(1 - axis, end))));
        (0..drawing.nodes.len()).filter(|&node| drawing.nodes[node].visible).any(|node| {
            -reach(node, axis, -side) >= limit && ends.iter().all(|&(end, limit)| -reach(node, 1 - axis, -end) < limit)
        })
    })
}
