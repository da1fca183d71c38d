//! What came of fitting one graph: its text and its report.

mod deeds;
mod hints;
mod wishes;

use super::candidate::Candidate;
use super::estimate::Model;
use super::input::Input;
use super::select::{Choice, Unchanged};
use crate::layering::Layering;
use crate::options::Fold;
use crate::report::{Drawn, LEFT_UNCHANGED, Layered, Outcome, Report, Status};
use deeds::deeds;
use hints::hints;

pub fn describe(model: &Model, Choice { winner: choice, like }: Choice, warning: Option<String>) -> Outcome {
    let (input @ Input { translation, baseline, .. }, before) = (model.input, &model.scorer.baseline);
    let winner = choice.as_ref().ok();
    let (candidate, score) = (winner.map(|winner| &winner.candidate), winner.and_then(|winner| winner.score.as_ref()));
    let layering = candidate.map_or(&baseline.layering, |candidate| &candidate.arrangement.layering);
    let axis = candidate.map_or(input.axis, |candidate| candidate.style.axis);
    let (after, zoom) = score.map_or((before, 1.0), |score| (&score.measures, score.zoom));
    let upward = |layering: &Layering| {
        let arcs = translation.instance.arcs.iter().zip(&input.wiring.routes);
        arcs.filter(|(arc, route)| route.visible && arc.span(layering) < 0).count()
    };
    let (page, measured) = (input.page(input.axis), baseline.drawing.is_some());
    let text_before = page.is_real.then(|| page.font_size * page.shown(before.size));
    let reason = choice.as_ref().err().map(|unchanged| unchanged.reason(input.settings));
    let hints = if matches!(choice, Err(Unchanged::Fits | Unchanged::Viewport)) {
        Vec::new()
    } else {
        hints(model, candidate, after.size)
    };
    let fallback = (input.settings.fold == Fold::Snake && after.is_folded && !after.is_snake).then(|| match candidate
        .is_some_and(Candidate::keeps_previous)
    {
        true => "it is folded in lines, as the earlier picture is".to_owned(),
        false => "it is folded in lines, since a snake does not suit it".to_owned(),
    });
    let note = reason.iter().cloned().chain(fallback.clone()).chain(hints).collect::<Vec<_>>().join("; ");
    let drawn = Drawn {
        text_before,
        text_after: text_before.map(|before| before * zoom),
        size_before: before.size.turned_if(input.axis.is_horizontal()),
        size_after: after.size.turned_if(axis.is_horizontal()),
        upward_before: upward(&baseline.layering),
        upward_after: upward(layering),
        crossings_before: measured.then_some(before.crossings as usize),
        crossings_after: measured.then_some(after.crossings as usize),
        measured,
        strategy: candidate.map(|candidate| candidate.strategy),
        rankdir: axis.rankdir(),
        deeds: candidate.map_or_else(Vec::new, |candidate| deeds(input, candidate)),
    };
    let status = if winner.is_some() { Status::Feasible } else { Status::Unchanged };
    let objective = input.inverse_scale(after.size, axis);
    let layered = Layered {
        objective: Some(objective),
        bound: Some(input.bound().min(objective)),
        zoom: Some(zoom),
        merit: Some(score.map_or(1.0, |score| score.merit)),
        note: (!note.is_empty()).then_some(note),
        ..Layered::new(status, &translation.instance, layering, translation.node_layers(layering))
    };
    let report = Report { drawn: Some(drawn), like, ..Report::new(None, layered) };
    let fault = reason
        .filter(|_| matches!(choice, Err(Unchanged::Unsafe(_))))
        .map(|reason| format!("{reason}{LEFT_UNCHANGED}"));
    let unmet = wishes::unmet(input, winner);
    Outcome { text: choice.ok().map(|winner| winner.text), report, warning: warning.or(fault).or(fallback), unmet }
}
