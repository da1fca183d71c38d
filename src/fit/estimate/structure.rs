//! What an arrangement gives up of dot's structure. These measures take too long to keep up while vertices move.

use crate::dot::NodeId;
use crate::fit::candidate::{Arrangement, Measures, can_tie};
use crate::fit::input::{Input, WishKind};
use crate::graphviz::Drawing;
use crate::layering::{Arc, Layer, Layering, VertexId};
use crate::translate::ClusterId;
use index_vec::IndexVec;
use std::collections::HashSet;

/// Any twins may take this many layers.
const FEW_ROWS: usize = 3;

/// Those measures; all others are zero.
pub fn structure(of: &Arrangement, input: &Input) -> Measures {
    let (Input { translation, baseline, .. }, layering, columns) = (input, &of.layering, &of.columns);
    // A family stays whole by moving down with its parent.
    let siblings = baseline.groups.families.iter().map(|family| translation.vertex_of[family[0]]);
    let parents = siblings.flat_map(|sibling| input.topology.links(sibling).iter().map(|link| link.other));
    let (twins, parents): (HashSet<_>, HashSet<_>) = (baseline.twins.iter().flatten().collect(), parents.collect());
    let is_stretched = |(index, arc): (usize, &Arc)| {
        let (span, own) = (arc.span(layering), arc.span(&baseline.layering));
        arc.count > 0
            && (span.abs() > own.abs() || span * own < 0)
            && !twins.contains(&arc.tail)
            && !twins.contains(&arc.head)
            && !(parents.contains(&arc.head) && span * own > 0)
            && !columns.is_snake
            && columns.cut.binary_search(&index).is_err()
    };
    let arcs = columns.cut.iter().map(|&arc| &translation.instance.arcs[arc]);
    let climbing = arcs.filter(|arc| arc.span(layering) < 0 && arc.span(&baseline.layering) > 0).count();
    let upward_to_next_column = if columns.is_snake { 0 } else { climbing.saturating_sub(columns.wraps.len()) };
    Measures {
        is_stretched: translation.instance.arcs.iter().enumerate().any(is_stretched),
        is_rearranged: *layering != baseline.layering,
        is_folded: !columns.tops.is_empty(),
        upward_to_next_column: upward_to_next_column as f64 / baseline.edges.len().max(1) as f64,
        is_snake: columns.is_snake,
        extra_cut_edges: columns.extra_cut_edges,
        ragged: columns.ragged,
        ..order(of, input)
    }
}

/// The measures of the clusters and of the wishes; all others are zero.
pub fn order(Arrangement { layering, columns, .. }: &Arrangement, input: &Input) -> Measures {
    let (vertex, arcs) = (&input.translation.vertex_of, &input.translation.instance.arcs);
    let is_cut = |ends: &[NodeId; 2]| {
        let [upper, lower] = ends.map(|end| vertex[end]);
        let mut cut = columns.cut.iter().map(|&arc| [arcs[arc].tail, arcs[arc].head]);
        layering[lower] <= layering[upper] && cut.any(|ends| ends == [upper, lower] || ends == [lower, upper])
    };
    let (wished, met) = (input.wishes.of(WishKind::Cut).count(), input.wishes.of(WishKind::Cut).filter(is_cut).count());
    let is_lost = |&[a, b]: &[NodeId; 2]| {
        let is_swapped = |drawing: &Drawing| drawing.across(b.index()) < drawing.across(a.index());
        !can_tie(input, [a, b]) && input.baseline.drawing.is_some_and(is_swapped)
    };
    Measures {
        unmet_wishes: (wished - met + input.wishes.of(WishKind::Order).filter(is_lost).count()) as f64,
        unwished_cuts: if wished > 0 { columns.count.saturating_sub(1 + met) as f64 } else { 0.0 },
        ..boxes(input, layering)
    }
}

fn boxes(Input { wiring, baseline, translation, .. }: &Input, layering: &Layering) -> Measures {
    let layers = |members: &Vec<_>| {
        let mut layers: Vec<Layer> = members.iter().map(|&member| layering[member]).collect();
        layers.sort_unstable();
        layers
    };
    let layers: IndexVec<ClusterId, _> = wiring.members.iter().map(layers).collect();
    let ends = |&cluster: &ClusterId| Some([*layers[cluster].first()?, *layers[cluster].last()?]);
    let outline = |&cluster: &ClusterId| (layers[cluster].len(), wiring.depths[cluster]);
    let (mut hollow, mut adrift) = (0.0, 0);
    for (parent, children) in wiring.children.iter_enumerated() {
        let spans: Vec<_> = children.iter().filter_map(|child| Some((outline(child), ends(child)?))).collect();
        for &(own, [top, bottom]) in &spans {
            let is_stacked = spans.iter().any(|&(_, [_, end])| end + 1 == top);
            let is_beside = spans.iter().any(|&(_, [begin, end])| begin < top && top <= end);
            let is_unlike = spans.iter().any(|&(other, [begin, end])| other == own && end - begin < bottom - top);
            adrift += usize::from(is_beside && !is_stacked || is_unlike);
        }
        if let Some([top, bottom]) = ends(&parent) {
            let (count, rows) = (layers[parent].len(), layers[parent].chunk_by(|a, b| a == b));
            let needed = count.div_ceil(rows.map(<[_]>::len).max().unwrap_or(1)) as Layer;
            hollow += count as f64
                * (f64::from(bottom - top + 1) / f64::from(needed.max(wiring.depths[parent]))).ln().max(0.0);
        }
    }
    let scattered = |twins: &Vec<VertexId>| {
        let layers = twins.iter().map(|&twin| layering[twin]).collect::<HashSet<_>>().len();
        twins.len() as f64 * (layers as f64 / twins.len().isqrt().max(FEW_ROWS) as f64).ln().max(0.0)
    };
    let in_clusters = translation.clusters.of_node.iter().zip(&translation.vertex_of);
    let in_clusters: HashSet<_> =
        in_clusters.filter(|(cluster, _)| **cluster != ClusterId::ROOT).map(|(_, vertex)| vertex).collect();
    let boxed_twins = baseline.twins.iter().filter(|twins| twins.iter().all(|twin| in_clusters.contains(twin)));
    Measures {
        scattered: boxed_twins.map(scattered).sum::<f64>() / layering.len() as f64,
        hollow: hollow / layering.len() as f64,
        staircase: adrift as f64 / (layers.len() - 1).max(1) as f64,
        ..Measures::default()
    }
}
