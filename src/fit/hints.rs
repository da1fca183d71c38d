//! What the user could change to get larger text.

use super::arrangement::Arrangement;
use super::candidate::Candidate;
use super::fitting::Fitting;
use super::levers::Levers;
use super::look::Look;
use super::measures::Measures;
use super::page::LEGIBLE;
use super::subject::Subject;
use crate::graphviz::Size;

/// A change is worth a hint if it may enlarge the text by this factor.
const WORTH_A_HINT: f64 = 1.1;

/// `size` is that of the result, upright. Without a `winner` the result is the input.
pub fn hints(subject: &Subject, winner: Option<&Candidate>, size: Size) -> Vec<String> {
    let own = Arrangement::new(subject.reference.layering.clone());
    let (arrangement, look) = match winner {
        Some(winner) => (&winner.arrangement, winner.look.clone()),
        None => (&own, Look::plain(subject.axis)),
    };
    let page = subject.prices(look.axis).page;
    let is_illegible = page.font_size * page.shown(size) < LEGIBLE;
    let restyling = (is_illegible && restyling_may_help(subject, arrangement))
        .then(|| "the text is too small to read, and --restyle may enlarge it".into());
    obstacle(subject, arrangement, look, size).into_iter().chain(restyling).collect()
}

/// Whether the levers of `--restyle` promise a larger scale for these layers, or for dot's, than the present ones do.
fn restyling_may_help(subject: &Subject, arrangement: &Arrangement) -> bool {
    let own = Arrangement::new(subject.origin.clone());
    let best_scale = |levers: &Levers| {
        let fittings = levers.starts(subject).into_iter().map(|look| Fitting::new(subject, levers, look));
        let scales = fittings.flat_map(|fitting| {
            [arrangement, &own].map(|layers| fitting.page.scale(fitting.estimate(layers, Measures::default()).size))
        });
        scales.fold(0.0, f64::max)
    };
    !subject.settings.restyle
        && subject.may_tighten()
        && best_scale(&Levers::of_restyle(subject)) > WORTH_A_HINT * best_scale(&Levers::new(subject))
}

/// The author's attribute that keeps a drawing of this size from being larger.
fn obstacle(subject: &Subject, arrangement: &Arrangement, look: Look, size: Size) -> Option<String> {
    let (ratio, has_size) = (subject.graph.attribute("ratio"), subject.graph.attribute("size").pair().is_some());
    if look.enclosed || look.axis != subject.axis || ratio.is_empty() && !has_size {
        return None;
    }
    let tightest = Fitting::new(subject, &Levers::new(subject), Look { enclosed: true, ..look });
    let could_be_narrower = tightest.page.is_too_narrow_for(size)
        && size.width > WORTH_A_HINT * tightest.estimate(arrangement, Measures::default()).size.width;
    let stretches = ratio.is("fill") || ratio.is("expand") || ratio.number().is_some();
    let key = match ratio.is_empty() || ratio.is("compress") {
        true => (could_be_narrower && has_size).then_some("size")?,
        false => (could_be_narrower || stretches).then_some("ratio")?,
    };
    Some(format!("the graph's own {key} is in the way of a larger picture"))
}
