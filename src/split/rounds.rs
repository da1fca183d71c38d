//! Fits the pages, and cuts again until each reaches the text size.

use super::cost::Prices;
use super::cut::{Cutter, Part};
use super::fitter::{Fitted, Fitter};
use super::label::Numbers;
use super::page::Writer;
use super::references::References;
use super::room::Room;
use super::survey::Survey;
use super::{overview, refusal};
use crate::error::Result;
use crate::settings::Settings;

const MOST_ROUNDS: usize = 12;
/// The load of a page that only just misses the text size. Taking off less would often miss again.
pub const LEAST_OVERLOAD: f64 = 1.12;

/// The pages without the overview, in their order.
pub struct Pages {
    pub parts: Vec<Part>,
    pub fitted: Vec<Fitted>,
    pub references: References,
    pub numbers: Numbers,
}

pub fn fit_pages(
    survey: &Survey,
    settings: &Settings,
    (cutter, fitter): (&Cutter, &mut Fitter),
    mut room: Room,
    mut parts: Vec<Part>,
) -> Result<Pages> {
    for round in 0..MOST_ROUNDS {
        // A side input of a late step may come early in the reading order, so a flow's pages go by their middles.
        parts.sort_by_key(|part| survey.places[part[if survey.is_flow { part.len() / 2 } else { 0 }]]);
        let references = References::new(survey, &parts);
        refusal::check_references(survey, &parts, &references, settings, room.page)?;
        let first = 1 + usize::from(overview::is_wanted(survey, &parts));
        let numbers = Numbers { first, count: first + parts.len() - 1, is_blank: false };
        let writer = Writer::new(survey, &parts, &references, room.axis);
        let fitted = fitter.fit_all(&Vec::from_iter((0..parts.len()).map(|part| writer.draft(part, numbers))))?;
        if fitted.iter().all(|page| settings.aim.is_met_by(page.text_size)) {
            return Ok(Pages { parts, fitted, references, numbers });
        }

        let (mut fitting, mut too_full) = (Vec::new(), Vec::new());
        for (part, page) in parts.into_iter().zip(fitted) {
            match part[..] {
                _ if settings.aim.is_met_by(page.text_size) => fitting.push(part),
                [node] => return Err(refusal::too_large(survey, node, page.text_size, settings, room.page)),
                _ => {
                    room.learn(&part, overload(page.text_size, settings, round));
                    too_full.extend(part);
                }
            }
        }
        fitter.options.tell("cutting full pages again");
        parts = cutter.cut_again(&Prices::new(survey, &room, &fitting), &survey.in_reading_order(too_full));
    }
    Err(refusal::no_cut(settings, room.page))
}

/// How full a page is whose text came out too small. Each round takes more off, so that the rounds end.
fn overload(text_size: f64, settings: &Settings, round: usize) -> f64 {
    (settings.aim.pixels / text_size).powf(1.5).min(3.0).max(LEAST_OVERLOAD + 0.04 * round as f64)
}
