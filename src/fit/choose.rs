//! How a picture is chosen: the steps in their order.

use super::estimate::Model;
use super::input::Previous;
use super::propose::{self, LastResort, Proposer};
use super::score::Target;
use super::select::{self, Budget, Choice, Selector, Unchanged};
use super::style::Stylers;
use crate::graphviz::Draw;
use crate::options::Fold;

pub fn choose(model: &Model, previous: Option<&Previous>, dot: &dyn Draw, last_resort: LastResort) -> Choice {
    let (input, stylers) = (model.input, &Stylers::new(model));
    let target = previous.map(|previous| Target::new(input, previous, stylers.can_run(previous.axis)));
    let kept = target.as_ref().and_then(Target::to_keep).map_or_else(Vec::new, |kept| propose::like(stylers, kept));
    let searched = if Unchanged::at_once(model).is_none() { stylers.all() } else { &[] };
    let Some(baseline) = input.baseline.drawing else {
        let fresh = || searched.iter().flat_map(|styler| Proposer::new(styler).everything(last_resort)).collect();
        return select::by_estimate(stylers, target, kept, fresh);
    };

    let mut select = Selector::new(stylers, baseline, dot, target);
    select.run(kept, Budget::PREVIOUS);
    // The mildest styles come first, and bolder ones have to beat their best picture.
    for styler in searched {
        let mut proposer = Proposer::new(styler);
        if input.settings.fold == Fold::Snake {
            select.run(proposer.snakes(), Budget::THOROUGH);
            if select.best().is_some_and(|best| best.candidate.measures.is_snake) {
                continue;
            }
        }
        let quick = proposer.quick();
        let reachable = propose::reachable_cost(model, &quick);
        select.run(quick, Budget::quick(reachable));
        let thorough = proposer.thorough(select.cost_to_beat() - reachable);
        select.run([thorough, proposer.within_limits(last_resort)].concat(), Budget::THOROUGH);
        if let Some(best) = select.best().filter(|best| !best.candidate.keeps_previous()) {
            select.run(stylers.of(&best.candidate.style).refinements(best), Budget::REFINE);
        }
    }
    select.into_choice()
}
