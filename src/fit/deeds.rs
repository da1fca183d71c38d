//! What was done to a picture, in the words of someone who looks at it.

use super::candidate::Candidate;
use super::subject::Subject;
use std::collections::BTreeSet;

/// Never empty. Each is read off the picture and not off its strategy, since one strategy may polish another's work.
pub fn deeds(subject: &Subject, Candidate { arrangement, look, measures, .. }: &Candidate) -> Vec<String> {
    let (across, along) = if look.axis.is_horizontal() { ("columns", "rows") } else { ("rows", "columns") };
    let [before, after] =
        [&subject.reference.layering, &arrangement.layering].map(|layers| BTreeSet::from_iter(layers).len());
    let layers = match arrangement.columns.tops.len() {
        _ if !measures.is_rearranged => None,
        columns @ 2.. => Some(format!("folded into {columns} {along}")),
        _ if after > before => Some(format!("spread from {before} to {after} {across}")),
        _ if after < before => Some(format!("packed from {before} into {after} {across}")),
        _ => Some(format!("rearranged within its {after} {across}")),
    };
    let restyling = [
        (look.axis != subject.axis, format!("turned to rankdir={}", look.axis.rankdir())),
        (look.breaks.iter().any(|&steps| steps > 0), "labels wrapped".into()),
        (look.snug.contains(&true), "nodes shrunk to their text".into()),
        (look.gaps != [0; 2], "gaps narrowed".into()),
    ];
    let deeds: Vec<_> =
        layers.into_iter().chain(restyling.into_iter().filter(|deed| deed.0).map(|deed| deed.1)).collect();
    let otherwise = if look.compressed || look.enclosed { "drawn closer together" } else { "kept" };
    if deeds.is_empty() { vec![format!("{otherwise} in the same {across}")] } else { deeds }
}
