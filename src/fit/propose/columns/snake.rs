//! `--fold snake`: every second column runs back, so that no long edge returns.

use super::place::Folded;
use super::structure::Flow;
use crate::layering::Layer;

/// Whether the flow is a chain, at most with single nodes beside it. In any other, a reader would lose the direction.
pub fn suits(flow: &Flow) -> bool {
    let mut step = vec![None; flow.layers.len()];
    flow.trunk.iter().enumerate().for_each(|(number, &vertex)| step[vertex] = Some(number));
    let mut degrees = vec![0; step.len()];
    flow.edges().flat_map(|bond| bond.ends).for_each(|end| degrees[end] += 1);
    let is_plain = flow.edges().all(|bond| match bond.ends.map(|end| step[end]) {
        [Some(upper), Some(lower)] => lower == upper + 1,
        [None, None] => false,
        _ => bond.ends.iter().all(|&end| step[end].is_some() || degrees[end] == 1),
    });
    is_plain && degrees.iter().all(|&degree| degree > 0)
}

/// Each column goes on from the layer where the one before it ends, or from the next if the edge there cannot lie flat.
pub fn wound(flow: &Flow, columns: Vec<usize>, lies_flat: bool) -> Folded {
    let mut layers = flow.layers.clone();
    let sign = |vertex: usize| if columns[vertex].is_multiple_of(2) { 1 } else { -1 };
    let span = |[upper, lower]: [usize; 2]| flow.layers[lower] - flow.layers[upper];
    let mut is_step = vec![false; layers.len()];
    flow.trunk.iter().for_each(|&step| is_step[step] = true);
    for pair in flow.trunk.windows(2).map(|pair| [pair[0], pair[1]]) {
        let is_flat = columns[pair[0]] != columns[pair[1]] && lies_flat;
        layers[pair[1]] = layers[pair[0]] + if is_flat { 0 } else { sign(pair[1]) * span(pair) };
    }
    for ends @ [upper, lower] in flow.edges().map(|bond| bond.ends) {
        match [is_step[upper], is_step[lower]] {
            [true, false] => layers[lower] = layers[upper] + sign(upper) * span(ends),
            [false, true] => layers[upper] = layers[lower] - sign(lower) * span(ends),
            _ => {}
        }
    }
    let above: Layer = layers.iter().min().map_or(0, |top| top - 1);
    Folded { layers: layers.into_iter().map(|layer| layer - above).collect(), columns }
}
