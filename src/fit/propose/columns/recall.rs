//! Finds the columns again in the layers of an earlier picture.

use super::arrange::{Folding, arrange};
use super::cuts::Sequence;
use super::place::Folded;
use super::structure::{Flow, flows};
use crate::fit::candidate::Arrangement;
use crate::fit::input::Input;
use crate::layering::{Layer, Layering, VertexId};

/// `across` says where in its layer a vertex was. `None` unless the layering is that of a fold.
pub fn recall(input: &Input, layering: &Layering, across: impl Fn(VertexId) -> Option<f64>) -> Option<Arrangement> {
    let flows = flows(input, true);
    let layers = |flow: &Flow| -> Vec<_> { flow.vertices.iter().map(|&vertex| layering[vertex]).collect() };
    let winds = |flow: &Flow| {
        let layers = layers(flow);
        flow.trunk.windows(3).any(|steps| layers[steps[0]] > layers[steps[1]] && layers[steps[1]] > layers[steps[2]])
    };
    let is_snake = input.settings.fold == crate::options::Fold::Snake && flows.iter().any(winds);
    let fold = |flow: &Flow| {
        let layers = layers(flow);
        Folded { columns: columns(flow, &layers, is_snake, |at| across(flow.vertices[at])), layers }
    };
    let folded: Vec<_> = flows.iter().map(fold).collect();
    let later = folded.iter().flat_map(|flow| flow.columns.iter().zip(&flow.layers)).filter(|(column, _)| **column > 0);
    let indent = if is_snake { 0 } else { later.map(|(_, layer)| layer - 1).min()? };
    let narrow_cuts: Vec<_> = flows.iter().map(|flow| Sequence::new(flow, flow.height()).narrow_cut()).collect();
    (indent <= 1).then(|| arrange(input, &flows, &narrow_cuts, &Folding { flows: folded, indent, is_snake }))?
}

/// A column ends where the trunk turns. Every other vertex goes with the neighbour that it was nearest to.
fn columns(flow: &Flow, layers: &[Layer], is_snake: bool, across: impl Fn(usize) -> Option<f64>) -> Vec<usize> {
    let (mut columns, mut column) = (vec![None; layers.len()], 0_usize);
    for (number, &step) in flow.trunk.iter().enumerate() {
        let before = flow.trunk[number.saturating_sub(1)];
        let way = if is_snake && !column.is_multiple_of(2) { -1 } else { 1 };
        let fall = way * (layers[step] - layers[before]);
        column += usize::from(fall < 0 || is_snake && fall == 0 && flow.layers[before] < flow.layers[step]);
        columns[step] = Some(column);
    }
    // Edges that climb come last, since they lead from one column to another.
    let mut bonds: Vec<_> = flow.bonds.iter().map(|bond| bond.ends).collect();
    let rank = |&[upper, lower]: &[usize; 2]| {
        let distance = across(upper).zip(across(lower)).map_or(0.0, |(a, b)| (a - b).abs());
        (!is_snake && layers[lower] < layers[upper], distance as i64)
    };
    bonds.sort_by_cached_key(rank);
    while let Some(&[a, b]) = bonds.iter().find(|&&[a, b]| columns[a].is_some() != columns[b].is_some()) {
        (columns[a], columns[b]) = (columns[a].or(columns[b]), columns[a].or(columns[b]));
    }
    columns.into_iter().map(Option::unwrap_or_default).collect()
}
