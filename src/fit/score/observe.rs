//! Takes the measures that a drawing shows.

use crate::dot::NodeId;
use crate::fit::candidate::Measures;
use crate::fit::input::{Baseline, Climbs, Start, Wish};
use crate::graphviz::{Drawing, Edge, Point, around, distance};
use std::collections::HashSet;

/// The `expected` measures, with all that the drawing shows taken from it.
pub fn observe(drawing: &Drawing, baseline: &Baseline, wishes: &[Wish], expected: Measures) -> Measures {
    let (wraps, climbs) = (wraps(drawing, baseline), Climbs::new(drawing));
    let is_wrap = |[a, b]: [NodeId; 2]| wraps.contains(&[a.min(b), a.max(b)]);
    let depth = |node: NodeId| drawing.depth(node.index());
    let upward =
        baseline.edges.iter().filter(|&&[tail, head]| depth(head) < depth(tail) - 1.0 && !is_wrap([tail, head]));
    let edges =
        drawing.edges.iter().filter(|edge| edge.ends[0] != edge.ends[1] && !is_wrap(edge.ends.map(NodeId::new)));
    let lines: Vec<_> = edges.filter_map(|edge| edge.polylines().next()).collect();
    let edge_length = lines.iter().flat_map(|line| line.windows(2)).map(|pair| distance(pair[0], pair[1])).sum::<f64>();
    let straight = lines.iter().map(|line| distance(line[0], line[line.len() - 1])).sum::<f64>();
    let size = drawing.size.turned_if(drawing.axis.is_horizontal());
    Measures {
        size,
        widest_gap: if expected.is_folded { widest_gap(drawing) / size.width } else { 0.0 },
        upward: upward.count() as f64 / baseline.edges.len().max(1) as f64,
        sources_not_first: sources_not_first(drawing, baseline),
        edge_length: edge_length.max(1.0) / lines.len().max(1) as f64,
        detour: edge_length.max(1.0) / straight.max(1.0),
        crossings: drawing.crossings() as f64,
        crowding: drawing.crowding(),
        wraps: wraps.len() as f64,
        merged: drawing.merging(),
        misplaced: misplaced(drawing, baseline) as f64 / drawing.nodes.len() as f64,
        is_aside_first: is_aside_first(drawing, baseline),
        roundabouts: if expected.is_folded { roundabouts(drawing, baseline, &climbs) as f64 } else { 0.0 },
        unmet_wishes: wishes.iter().filter(|wish| !wish.holds_in(drawing, &climbs)).count() as f64,
        ..expected
    }
}

/// Whether every edge runs as dot drew it, unless it leads on to the next column.
pub fn turns_only_wraps(drawing: &Drawing, baseline: &Baseline) -> bool {
    let wraps = wraps(drawing, baseline);
    baseline.flow().all(|[a, b]| {
        drawing.depth(b.index()) >= drawing.depth(a.index()) - 0.01 || wraps.contains(&[a.min(b), a.max(b)])
    })
}

/// The ends, the lesser first, of each edge that climbs half the drawing or more to the top of a later column.
fn wraps(drawing: &Drawing, baseline: &Baseline) -> HashSet<[NodeId; 2]> {
    let climbs = Climbs::new(drawing);
    baseline.flow().filter(|&ends| climbs.is_wrap(ends)).map(|[a, b]| [a.min(b), a.max(b)]).collect()
}

fn roundabouts(drawing: &Drawing, baseline: &Baseline, climbs: &Climbs) -> usize {
    let is_roundabout = |edge: &&Edge| {
        let ends = baseline.downward(edge.ends.map(NodeId::new));
        ends.filter(|&ends| climbs.climbs(ends) && climbs.leads_on(ends)).is_some_and(|[_, head]| {
            let width = drawing.nodes[head.index()].size.turned_if(drawing.axis.is_horizontal()).width;
            let far_side = drawing.across(head.index()) + width / 2.0;
            edge.polylines().flatten().any(|point| drawing.axis.upright(point).0 > far_side)
        })
    };
    drawing.edges.iter().filter(is_roundabout).count()
}

fn place(drawing: &Drawing, node: NodeId) -> Point {
    drawing.axis.upright(drawing.nodes[node.index()].centre)
}

/// It is further left, and no lower.
fn is_before(drawing: &Drawing, one: NodeId, other: NodeId) -> bool {
    let [one, other] = [one, other].map(|node| place(drawing, node));
    one.0 < other.0 && one.1 < other.1 + 1.0
}

fn is_aside_first(drawing: &Drawing, baseline: &Baseline) -> bool {
    let mut asides = baseline.groups.asides.iter().filter(|aside| drawing.nodes[aside.index()].visible);
    baseline.main_start().is_some_and(|start| asides.any(|&aside| is_before(drawing, aside, start)))
}

/// Counts the siblings that come before an earlier one, and the strangers among them.
fn misplaced(drawing: &Drawing, Baseline { groups, .. }: &Baseline) -> usize {
    let in_family = |family: &Vec<NodeId>| {
        let [low, high] = around(family.iter().map(|&node| place(drawing, node))).unwrap_or_default();
        let is_among = |(x, y): Point| low.0 < x && x < high.0 && low.1 - 1.0 < y && y < high.1 + 1.0;
        let others = (0..drawing.nodes.len()).map(NodeId::new).filter(|node| family.binary_search(node).is_err());
        let strangers = others.filter(|&node| is_among(place(drawing, node))).count();
        (strangers + family.windows(2).filter(|pair| is_before(drawing, pair[1], pair[0])).count()).min(family.len())
    };
    groups.families.iter().map(in_family).sum()
}

fn widest_gap(drawing: &Drawing) -> f64 {
    let extent = |node: usize| {
        let half = drawing.nodes[node].size.turned_if(drawing.axis.is_horizontal()).width / 2.0;
        (drawing.across(node) - half, drawing.across(node) + half)
    };
    let mut extents: Vec<_> = (0..drawing.nodes.len()).map(extent).collect();
    extents.extend(drawing.texts.iter().map(|text| {
        let [a, b] = text.bounds.map(|corner| drawing.axis.upright(corner).0);
        (a.min(b), a.max(b))
    }));
    extents.sort_by(|a, b| a.0.total_cmp(&b.0));
    let start = (0.0, extents.first().map_or(0.0, |first| first.1));
    extents.iter().fold(start, |(gap, end): (f64, f64), &(from, to)| (gap.max(from - end), end.max(to))).0
}

/// A start counts in full if one of its followers is read before it, and half if one only stands beside it.
fn sources_not_first(drawing: &Drawing, baseline: &Baseline) -> f64 {
    let share = |start: &Start| {
        let (depth, across) = (drawing.depth(start.node.index()), drawing.across(start.node.index()));
        let early = start.followers.iter().map(|node| node.index()).filter(|&node| drawing.depth(node) <= depth + 1.0);
        let is_before = |node| drawing.depth(node) < depth - 1.0 || drawing.across(node) < across;
        start.weight * early.map(|node| if is_before(node) { 1.0 } else { 0.5 }).fold(0.0, f64::max)
    };
    baseline.starts.iter().map(share).sum()
}
