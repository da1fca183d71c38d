//! Whether a new picture is worth giving up dot's own.

use super::measures::Measures;
use super::page::NATURAL_SCALE;
use super::subject::Subject;
use super::trial::Judged;
use crate::graphviz::Axis;
use crate::options::Prefer;

/// Of drawings with less merit than this, readers preferred only half to dot's own.
const CLEARLY_BETTER: f64 = 1.1;
/// Whoever gives a ratio asks for that shape, so a clean fold with this zoom is taken whatever its merit.
const FOLD_ZOOM: f64 = 1.5;
/// On a real page only legibility is a reason for a change, so the text has to grow.
pub const LEAST_ZOOM_ON_A_PAGE: f64 = 1.05;

/// `turns_only_wraps` says that no edge is turned but to lead on to the next column.
pub fn judge(subject: &Subject, axis: Axis, measures: Measures, turns_only_wraps: bool) -> Judged {
    let (before, after, input) = (subject.prices(subject.axis), subject.prices(axis), &subject.input);
    let cost = after.cost(&measures);
    let merit = before.score(input) / after.score(&measures);
    let zoom = after.page.shown(measures.size) / before.page.shown(input.size);
    let is_cheaper = cost < subject.cost_to_beat();
    let is_clean = turns_only_wraps && measures.crossings <= input.crossings;
    let is_better = match subject.settings.prefer {
        _ if !subject.input_competes => true,
        _ if after.page.is_real && zoom < LEAST_ZOOM_ON_A_PAGE => false,
        _ if measures.is_snake => is_cheaper && (after.page.is_real || zoom >= FOLD_ZOOM),
        Prefer::Size => is_cheaper && zoom >= 1.0,
        Prefer::Clarity => {
            // A picture that keeps dot's structure risks little, and on a real page legible text is worth any other.
            let is_safe = is_clean && !measures.is_stretched && zoom >= CLEARLY_BETTER || after.page.is_real;
            // Shorter edges alone are no reason to change a picture whose text has its natural size.
            let is_small = before.page.scale(input.size) < NATURAL_SCALE;
            is_cheaper && is_small && zoom >= 1.0 && merit >= if is_safe { 1.0 } else { CLEARLY_BETTER }
                || is_clean && measures.is_folded && zoom >= FOLD_ZOOM
        }
    };
    Judged { measures, cost, merit, zoom, is_better }
}
