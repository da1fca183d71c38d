//! What was done to a picture, in the words of someone who looks at it.

use crate::fit::candidate::Candidate;
use crate::fit::input::Input;
use std::collections::BTreeSet;

/// Never empty. Each is read off the picture and not off its strategy, since one strategy may polish another's work.
pub fn deeds(input: &Input, Candidate { arrangement, style, measures, .. }: &Candidate) -> Vec<String> {
    let (across, along) = if style.axis.is_horizontal() { ("columns", "rows") } else { ("rows", "columns") };
    let [before, after] =
        [&input.baseline.layering, &arrangement.layering].map(|layers| BTreeSet::from_iter(layers).len());
    let layers = match arrangement.columns.count {
        _ if !measures.is_rearranged => None,
        columns @ 2.. => Some(format!("folded into {columns} {along}")),
        _ if after > before => Some(format!("spread from {before} to {after} {across}")),
        _ if after < before => Some(format!("packed from {before} into {after} {across}")),
        _ => Some(format!("rearranged within its {after} {across}")),
    };
    let restyling = [
        (style.axis != input.axis, format!("turned to rankdir={}", style.axis.rankdir())),
        (style.breaks.iter().any(|&steps| steps > 0), "labels wrapped".into()),
        (style.snug.contains(&true), "nodes shrunk to their text".into()),
        (style.gaps != [0; 2], "gaps narrowed".into()),
    ];
    let deeds: Vec<_> =
        layers.into_iter().chain(restyling.into_iter().filter(|deed| deed.0).map(|deed| deed.1)).collect();
    let otherwise = if style.compressed || style.enclosed { "drawn closer together" } else { "kept" };
    if deeds.is_empty() { vec![format!("{otherwise} in the same {across}")] } else { deeds }
}
