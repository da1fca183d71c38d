//! What the user could change to get larger text.

use crate::fit::candidate::{Arrangement, Candidate, Freedom, Measures, Style};
use crate::fit::estimate::Model;
use crate::fit::input::LEGIBLE;
use crate::fit::style::{Styler, Stylers};
use crate::graphviz::Size;

/// A change is worth a hint if it may enlarge the text by this factor.
const WORTH_A_HINT: f64 = 1.1;

/// `size` is that of the result, upright. Without a `winner` the result is the input.
pub fn hints(model: &Model, winner: Option<&Candidate>, size: Size) -> Vec<String> {
    let input = model.input;
    let own = Arrangement::new(input.baseline.layering.clone());
    let (arrangement, style) = match winner {
        Some(winner) => (&winner.arrangement, winner.style.clone()),
        None => (&own, Style::plain(input.axis)),
    };
    let page = input.page(style.axis);
    let wants_hint = match page.limit {
        // A refusal has tried the flag.
        Some(limit) => input.settings.stands_in && page.shown(size) < limit,
        None => page.font_size * page.shown(size) < LEGIBLE,
    };
    // On a real page, a warning tells that the text is too small.
    let words = match page.is_real {
        true => "--restyle may enlarge the text",
        false => "the text is too small to read, and --restyle may enlarge it",
    };
    let restyling = (wants_hint && restyling_may_help(model, arrangement)).then(|| words.into());
    obstacle(model, arrangement, style, size).into_iter().chain(restyling).collect()
}

/// Whether the style options of `--restyle` promise a larger scale for these layers, or for dot's, than the present ones do.
fn restyling_may_help(model: &Model, arrangement: &Arrangement) -> bool {
    let input = model.input;
    let own = Arrangement::new(input.base_layers.clone());
    let best_scale = |styler: &Styler| {
        let estimators = styler.starts().into_iter().map(|style| styler.estimator(style));
        let scales = estimators.flat_map(|estimator| {
            [arrangement, &own].map(|layers| estimator.page.scale(estimator.estimate(layers, Measures::default()).size))
        });
        scales.fold(0.0, f64::max)
    };
    !input.settings.restyle
        && input.may_tighten()
        && best_scale(&Styler::new(model, Freedom::Full, [true; 3]))
            > WORTH_A_HINT * best_scale(Stylers::new(model).boldest())
}

/// The author's attribute that keeps a drawing of this size from being larger.
fn obstacle(model: &Model, arrangement: &Arrangement, style: Style, size: Size) -> Option<String> {
    let input = model.input;
    let (ratio, has_size) = (input.graph.attribute("ratio"), input.graph.attribute("size").pair().is_some());
    if style.enclosed || style.axis != input.axis || ratio.is_empty() && !has_size {
        return None;
    }
    let tightest = Stylers::new(model).of(&style).estimator(Style { enclosed: true, ..style });
    let could_be_narrower = tightest.page.is_too_narrow_for(size)
        && size.width > WORTH_A_HINT * tightest.estimate(arrangement, Measures::default()).size.width;
    let stretches = ratio.is("fill") || ratio.is("expand") || ratio.number().is_some();
    let key = match ratio.is_empty() || ratio.is("compress") {
        true => (could_be_narrower && has_size).then_some("size")?,
        false => (could_be_narrower || stretches).then_some("ratio")?,
    };
    Some(format!("the graph's own {key} is in the way of a larger picture"))
}
