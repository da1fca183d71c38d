//! What came of fitting one graph: its text and its report.

use super::deeds::deeds;
use super::hints::hints;
use super::stay::Stay;
use super::subject::Subject;
use super::trial::Trial;
use crate::layering::Layering;
use crate::options::Fold;
use crate::report::{Drawn, LEFT_UNCHANGED, Layered, Likeness, Outcome, Report, Status};

pub fn describe(
    subject: &Subject,
    choice: Result<Trial, Stay>,
    like: Option<Likeness>,
    warning: Option<String>,
) -> Outcome {
    let Subject { translation, reference, input: before, .. } = subject;
    let winner = choice.as_ref().ok();
    let (candidate, judged) =
        (winner.map(|winner| &winner.candidate), winner.and_then(|winner| winner.judged.as_ref()));
    let layering = candidate.map_or(&reference.layering, |candidate| &candidate.arrangement.layering);
    let axis = candidate.map_or(subject.axis, |candidate| candidate.look.axis);
    let (after, zoom) = judged.map_or((before, 1.0), |judged| (&judged.measures, judged.zoom));
    let upward = |layering: &Layering| {
        let arcs = translation.instance.arcs.iter().zip(&subject.wiring.routes);
        arcs.filter(|(arc, route)| route.visible && arc.span(layering) < 0).count()
    };
    let (page, measured) = (subject.prices(subject.axis).page, reference.drawing.is_some());
    let text_before = page.is_real.then(|| page.font_size * page.shown(before.size));
    let reason = choice.as_ref().err().map(|stay| stay.reason(subject.settings));
    let hints = if matches!(choice, Err(Stay::Fits | Stay::Viewport)) {
        Vec::new()
    } else {
        hints(subject, candidate, after.size)
    };
    let fallback = (subject.settings.fold == Fold::Snake && after.is_folded && !after.is_snake)
        .then(|| "it is folded in lines, since a snake does not suit it".to_owned());
    let note = reason.iter().cloned().chain(fallback.clone()).chain(hints).collect::<Vec<_>>().join("; ");
    let drawn = Drawn {
        text_before,
        text_after: text_before.map(|before| before * zoom),
        size_before: before.size.turned_if(subject.axis.is_horizontal()),
        size_after: after.size.turned_if(axis.is_horizontal()),
        upward_before: upward(&reference.layering),
        upward_after: upward(layering),
        crossings_before: measured.then_some(before.crossings as usize),
        crossings_after: measured.then_some(after.crossings as usize),
        measured,
        strategy: candidate.map(|candidate| candidate.strategy),
        rankdir: axis.rankdir(),
        deeds: candidate.map_or_else(Vec::new, |candidate| deeds(subject, candidate)),
    };
    let status = if winner.is_some() { Status::Feasible } else { Status::Unchanged };
    let objective = subject.inverse_scale(after.size, axis);
    let layered = Layered {
        objective: Some(objective),
        bound: Some(subject.bound().min(objective)),
        zoom: Some(zoom),
        merit: Some(judged.map_or(1.0, |judged| judged.merit)),
        note: (!note.is_empty()).then_some(note),
        ..Layered::new(status, &translation.instance, layering, translation.node_layers(layering))
    };
    let report = Report { drawn: Some(drawn), like, ..Report::new(None, layered) };
    let fault =
        reason.filter(|_| matches!(choice, Err(Stay::Unsafe(_)))).map(|reason| format!("{reason}{LEFT_UNCHANGED}"));
    Outcome { text: choice.ok().map(|winner| winner.text), report, warning: warning.or(fault).or(fallback) }
}
