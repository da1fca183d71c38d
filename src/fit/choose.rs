//! How a picture is chosen: the steps in their order.

use super::estimate::Model;
use super::input::Previous;
use super::propose::{self, LastResort, Proposer};
use super::score::Target;
use super::select::{self, Choice, Selector, Unchanged};
use super::style::Stylers;
use crate::graphviz::Draw;
use crate::options::Fold;

pub fn choose(model: &Model, previous: Option<&Previous>, dot: &dyn Draw, last_resort: LastResort) -> Choice {
    let (input, stylers) = (model.input, &Stylers::new(model));
    let target = previous.map(|previous| Target::new(input, previous, stylers.can_run(previous.axis)));
    let like_previous =
        target.and_then(Target::usable).map_or_else(Vec::new, |previous| propose::like(stylers, previous));
    // There is a round of proposals for each styler, unless the input is known to stay.
    let rounds = if Unchanged::at_once(model).is_none() { stylers.all() } else { &[] };
    let Some(baseline) = input.baseline.drawing else {
        let fresh = || rounds.iter().flat_map(|styler| Proposer::new(styler).everything(last_resort)).collect();
        return select::by_estimate(stylers, target, like_previous, fresh);
    };

    let mut select = Selector::new(stylers, baseline, dot, target);
    select.run(like_previous);
    // The mildest styles come first. Bolder ones must not do worse, and are not tried once the text is large enough.
    for styler in rounds {
        let mut proposer = Proposer::new(styler);
        if input.settings.fold == Fold::Snake {
            select.run(proposer.snakes());
        }
        if !select.best().is_some_and(|best| best.candidate.measures.is_snake) {
            let quick = proposer.quick();
            let thorough = proposer.thorough(select.fresh_cost_to_beat() - propose::reachable_cost(model, &quick));
            select.run([quick, thorough, proposer.within_limits(last_resort)].concat());
        }
        if select.is_large_enough() {
            break;
        }
        select.raise_bar();
    }
    select.into_choice()
}
