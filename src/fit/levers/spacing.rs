//! Which gaps and which padding an earlier picture has, told from the sizes of its nodes and the room between them.

use super::Canvas;
use crate::dot::{NodeId, Value};
use crate::fit::earlier::Earlier;
use crate::fit::look::Look;
use crate::fit::subject::Subject;
use crate::graphviz::{Axis, Point, Size};
use crate::translate::Geometry;
use index_vec::IndexVec;
use std::collections::{BTreeMap, HashSet};

/// In points: dot rounds places, and a model gives the sizes.
const TOLERANCE: f64 = 1.2;
/// No gap counts for more, in points: it may be wider than it has to be.
const MOST_ERROR: f64 = 4.0;
/// The points that count as much as a node whose size is off by the factor e.
const SIZE_WEIGHT: f64 = 30.0;
/// Of looks with the same padding, so many are worth a drawing if they explain the picture about as well as the best.
const MOST_GAPS: usize = 3;

/// The likeliest first. `canvas` tells what a look does.
pub fn likeliest(
    subject: &Subject,
    earlier: &Earlier,
    looks: Vec<Look>,
    canvas: impl Fn(&Look) -> Canvas,
) -> Vec<Look> {
    let rows = earlier.rows().into_iter();
    let rows: Vec<Row> = rows.map(|row| row.into_iter().map(|(node, place)| (node, place.centre)).collect()).collect();
    let own_excess = excess(subject);
    let misfit = |Canvas { geometry, restyling, .. }: Canvas| {
        let error = |a: f64, b: f64| (a - b).abs().min(MOST_ERROR);
        let errors = earlier.known().filter_map(|(node, place)| {
            let (size, expected) = (place.size?, geometry.nodes[node]);
            Some(
                (size.width / expected.width).ln().abs().min(0.5) + (size.height / expected.height).ln().abs().min(0.5),
            )
        });
        let sizes = SIZE_WEIGHT * errors.sum::<f64>();
        let (gaps, own) = ([geometry.nodesep, geometry.ranksep], [subject.geometry.nodesep, subject.geometry.ranksep]);
        let size = |node: NodeId| earlier.places[node].and_then(|place| place.size).unwrap_or(geometry.nodes[node]);
        let least = least_gaps(&rows, earlier.axis, size);
        // dot's own drawing tells nothing of the room that labels take in the other direction.
        let is_turned = earlier.axis.is_horizontal() != subject.axis.is_horizontal();
        let excess = [own_excess[0], if is_turned { label_room(subject, earlier, &geometry) } else { own_excess[1] }];
        let gap = |key: usize| match &earlier.note {
            Some(note) => {
                let added = note.get(["nodesep", "ranksep"][key]);
                let inches = added.and_then(|inches| Value::plain(inches.as_bytes()).number());
                if (inches.map_or(own[key], |inches| 72.0 * inches) - gaps[key]).abs() < 0.5 {
                    0.0
                } else {
                    2.0 * MOST_ERROR
                }
            }
            None if least[key] < gaps[key] - TOLERANCE => MOST_ERROR + gaps[key] - least[key],
            None => error(least[key], gaps[key]).min(0.5 + error(least[key], gaps[key] + excess[key])),
        };
        sizes + gap(0) + gap(1) + restyling
    };
    let mut rated: Vec<_> = looks.into_iter().map(|look| (misfit(canvas(&look)), look)).collect();
    rated.sort_by(|a, b| a.0.total_cmp(&b.0));
    let limit = rated.first().map_or(0.0, |best| best.0) + MOST_ERROR;
    let (mut kept, mut paddings) = (Vec::new(), HashSet::new());
    for (number, (misfit, look)) in rated.into_iter().enumerate() {
        let is_new = paddings.insert(look.snug);
        kept.extend((is_new || number < MOST_GAPS && misfit <= limit).then_some(look));
    }
    kept
}

/// The nodes of a layer in the order of reading, with their centres.
type Row = Vec<(NodeId, Point)>;

/// Between two nodes of a layer, and between two layers.
fn least_gaps(rows: &[Row], axis: Axis, size: impl Fn(NodeId) -> Size) -> [f64; 2] {
    let side = |&(node, centre): &(NodeId, Point), side: f64| {
        let ((across, depth), size) = (axis.upright(centre), size(node).turned_if(axis.is_horizontal()));
        (across + side * size.width / 2.0, depth + side * size.height / 2.0)
    };
    let along = rows.iter().flat_map(|row| row.windows(2)).map(|pair| side(&pair[1], -1.0).0 - side(&pair[0], 1.0).0);
    let edge = |row: &Row, way: f64| row.iter().map(|node| way * side(node, way).1).fold(f64::MIN, f64::max);
    let between = rows.windows(2).map(|pair| -edge(&pair[1], -1.0) - edge(&pair[0], 1.0));
    [along.fold(f64::INFINITY, f64::min), between.fold(f64::INFINITY, f64::min)]
}

/// The least that the labels of edges take between two layers of the earlier picture.
fn label_room(Subject { graph, .. }: &Subject, earlier: &Earlier, geometry: &Geometry) -> f64 {
    let mut rooms = BTreeMap::new();
    for (edge, label) in geometry.edge_labels.iter_enumerated() {
        let [Some(a), Some(b)] = <[_; 2]>::from(graph.ends(edge)).map(|end| earlier.places[end]) else { continue };
        if a.layer.abs_diff(b.layer) == 1 {
            let room: &mut f64 = rooms.entry(a.layer.min(b.layer)).or_default();
            *room = room.max(label.unwrap_or_default().turned_if(earlier.axis.is_horizontal()).height);
        }
    }
    rooms.into_values().reduce(f64::min).unwrap_or_default()
}

/// What labels and the borders of clusters add to the least gaps in dot's own drawing.
fn excess(Subject { reference, geometry, .. }: &Subject) -> [f64; 2] {
    let Some(plain) = reference.drawing else { return [0.0; 2] };
    let mut nodes: Vec<_> = reference.layers.indices().collect();
    let across: IndexVec<NodeId, _> = nodes.iter().map(|node| plain.across(node.index())).collect();
    nodes.sort_by(|&a, &b| reference.layers[a].cmp(&reference.layers[b]).then(across[a].total_cmp(&across[b])));
    let rows = nodes.chunk_by(|&a, &b| reference.layers[a] == reference.layers[b]);
    let rows: Vec<Row> =
        rows.map(|row| row.iter().map(|&node| (node, plain.nodes[node.index()].centre)).collect()).collect();
    let [along, between] = least_gaps(&rows, plain.axis, |node| geometry.nodes[node]);
    [along - geometry.nodesep, between - geometry.ranksep].map(|excess| if excess.is_finite() { excess } else { 0.0 })
}
