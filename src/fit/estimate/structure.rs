//! What an arrangement gives up of dot's structure. These measures take too long to keep up while vertices move.

use crate::fit::candidate::{Arrangement, Measures};
use crate::fit::input::Baseline;
use crate::layering::{Arc, VertexId};
use crate::translate::{ClusterId, Translation};
use std::collections::HashSet;

/// Any twins may take this many layers.
const FEW_ROWS: usize = 3;

/// Those measures; all others are zero.
pub fn structure(of: &Arrangement, translation: &Translation, baseline: &Baseline) -> Measures {
    let (layering, columns) = (&of.layering, &of.columns);
    let scattered = |twins: &Vec<VertexId>| {
        let layers = twins.iter().map(|&twin| layering[twin]).collect::<HashSet<_>>().len();
        twins.len() as f64 * (layers as f64 / twins.len().isqrt().max(FEW_ROWS) as f64).ln().max(0.0)
    };
    let in_clusters = translation.clusters.of_node.iter().zip(&translation.vertex_of);
    let in_clusters: HashSet<_> =
        in_clusters.filter(|(cluster, _)| **cluster != ClusterId::ROOT).map(|(_, vertex)| vertex).collect();
    let boxed_twins = baseline.twins.iter().filter(|twins| twins.iter().all(|twin| in_clusters.contains(twin)));
    let twins: HashSet<_> = baseline.twins.iter().flatten().collect();
    let is_stretched = |(index, arc): (usize, &Arc)| {
        let (span, own) = (arc.span(layering), arc.span(&baseline.layering));
        arc.count > 0
            && (span.abs() > own.abs() || span * own < 0)
            && !twins.contains(&arc.tail)
            && !twins.contains(&arc.head)
            && !columns.is_snake
            && columns.cut.binary_search(&index).is_err()
    };
    let arcs = columns.cut.iter().map(|&arc| &translation.instance.arcs[arc]);
    let climbing = arcs.filter(|arc| arc.span(layering) < 0 && arc.span(&baseline.layering) > 0).count();
    let upward_to_next_column = if columns.is_snake { 0 } else { climbing.saturating_sub(columns.wraps.len()) };
    Measures {
        scattered: boxed_twins.map(scattered).sum::<f64>() / layering.len() as f64,
        is_stretched: translation.instance.arcs.iter().enumerate().any(is_stretched),
        is_rearranged: *layering != baseline.layering,
        is_folded: !columns.tops.is_empty(),
        upward_to_next_column: upward_to_next_column as f64 / baseline.edges.len().max(1) as f64,
        is_snake: columns.is_snake,
        extra_cut_edges: columns.extra_cut_edges,
        ragged: columns.ragged,
        ..Measures::default()
    }
}
