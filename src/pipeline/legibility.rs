//! Text that is too small: an error under `--min-text`, and otherwise a warning if it cannot be read.

use super::advice::Adviser;
use crate::error::{Error, ErrorKind, Result};
use crate::report::{Placed, Report};
use crate::settings::LEGIBLE;

/// The warning, if there is one. Advice is also added to the report's note.
pub fn check(adviser: &Adviser, report: &mut Report) -> Result<Option<String>> {
    let (aim, Some(placed @ Placed { page, .. })) = (adviser.settings.aim, report.placed) else { return Ok(None) };
    let is_refusal = aim.is_limit && !adviser.settings.stands_in;
    let finding = match placed.text {
        _ if aim.is_limit && !placed.is_measured => {
            let cause = report.note().filter(|_| report.drawn.is_none()).unwrap_or("dot has not drawn the graph");
            format!("--min-text asks for {}, and the text cannot be measured: {cause}", page.spell_text(aim.pixels))
        }
        Some(text) if !aim.is_met_by(text) && (aim.is_limit || text < LEGIBLE) => {
            let advice = adviser.advice(&placed, text);
            let news = advice.iter().map(String::as_str).filter(|one| !report.note().unwrap_or("").contains(one));
            let note = report.note().into_iter().chain(news).collect::<Vec<_>>().join("; ");
            let about = if placed.is_measured { "" } else { "about " };
            let verdict = match aim.is_limit {
                true => format!("and --min-text asks for {}", page.spell_text(aim.pixels)),
                false => "which is too small to read".into(),
            };
            let text = if is_refusal { adviser.size_to_ask_for(page, text) } else { text };
            let finding = format!("the text has {about}{} on the page, {verdict}", page.spell_text_at_least(text));
            report.layered.note = (!note.is_empty()).then_some(note);
            report.note().map_or(finding.clone(), |note| format!("{finding}; {note}"))
        }
        _ => return Ok(None),
    };
    match is_refusal {
        true => Err(Error::new(ErrorKind::NoLayering, finding)),
        false => Ok(Some(finding)),
    }
}
