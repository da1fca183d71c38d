//! For whoever works on the pictures: with `QLAYER_TRACE=FOLDER`, each trial goes there as a file of DOT.

use super::trial::Trial;
use std::path::Path;

/// The first lines of each file say what was expected and what was drawn. A folder that cannot be written is ignored.
pub fn record(name: &str, trials: &[Trial]) {
    let Some(folder) = std::env::var_os("QLAYER_TRACE") else { return };
    for (number, Trial { candidate, text, judged, flaw, .. }) in trials.iter().enumerate() {
        let (strategy, expected, look) = (candidate.strategy, candidate.cost, &candidate.look);
        let drawn =
            judged.map(|judged| format!("{:.3}, merit {:.2}, zoom {:.2}", judged.cost, judged.merit, judged.zoom));
        let notes = format!(
            "// {strategy}: cost {expected:.3} expected, {} drawn; flaw {flaw:?}\n// {look:?}\n// {:.3?}\n// {:.3?}\n",
            drawn.as_deref().unwrap_or("none"),
            candidate.measures,
            judged.map(|judged| judged.measures),
        );
        let _ = std::fs::write(
            Path::new(&folder).join(format!("{name}-{number:02}.gv")),
            [notes.as_bytes(), text].concat(),
        );
    }
}
