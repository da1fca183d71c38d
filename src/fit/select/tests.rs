//! The loop, with drawings from a script in place of dot's.

use super::{Choice, Selector, Unchanged};
use crate::fit::candidate::{Arrangement, Candidate, Flaw, Style, Trial};
use crate::fit::input::Previous;
use crate::fit::propose;
use crate::fit::score::Target;
use crate::fit::style::Stylers;
use crate::fit::tests::{on_ratio, with_stylers};
use crate::graphviz::tests::placed;
use crate::graphviz::{Draw, Drawing, Failure};
use crate::options::Options;
use crate::previous::Source;
use std::cell::Cell;

/// dot draws it about 1,800 points wide.
const FAN: &str = "node [shape=box, fixedsize=true, width=6, height=0.5]; edge [arrowsize=1]; r -> { a b c d }";
const PAIRS: [i32; 5] = [1, 2, 3, 3, 2];
const OTHER_PAIRS: [i32; 5] = [1, 3, 2, 2, 3];
const THREE_AND_ONE: [i32; 5] = [1, 2, 2, 3, 2];

const PAIRS_WIDE: &str = "r 0,200 a -420,100 d 420,100 b -230,0 c 230,0";
const PAIRS_NARROW: &str = "r 0,200 a -225,100 d 225,100 b -225,0 c 225,0";
const PAIRS_SHIFTED: &str = "r 9,200 a -225,100 d 225,100 b -225,0 c 225,0";
const PAIRS_SWAPPED: &str = "r 0,200 a 225,100 d -225,100 b 225,0 c -225,0";
const OTHER_PAIRS_NARROW: &str = "r 0,200 b -228,100 c 228,100 a -228,0 d 228,0";

/// The placings of the drawings in turn, the last one for all further ones. An empty one is a crash.
struct Script<'a>(&'a [&'a str], Cell<usize>);

impl Draw for Script<'_> {
    fn draw_all(&self, texts: &[Vec<u8>], _: usize) -> Vec<Result<Drawing, Failure>> {
        let next = |_| match self.0[self.1.replace(self.1.get() + 1).min(self.0.len() - 1)] {
            "" => Err(Failure::Failed("crash".into())),
            placing => Ok(placed(FAN, placing)),
        };
        texts.iter().map(next).collect()
    }
}

/// Runs the `steps` on a selector, which may have a `previous` placing to stay near.
fn scripted(
    compress: bool,
    previous: Option<&str>,
    script: &[&str],
    steps: impl FnOnce(&mut Selector, &Stylers),
) -> (Vec<Trial>, Choice) {
    let options = Options { no_compress: Some(!compress), ..on_ratio("1:1") };
    with_stylers(&format!("digraph {{ {FAN} }}"), &options, |stylers| {
        let (input, dot) = (stylers.boldest().input, &Script(script, Cell::new(0)));
        let source = previous.map(|placing| Source::Svg(placed(FAN, placing).picture.unwrap()));
        let previous = source.as_ref().map(|source| Previous::new(input, source, None));
        let target = previous.as_ref().map(|previous| Target::new(input, previous, true));
        let mut select = Selector::new(stylers, input.baseline.drawing.unwrap(), dot, target);
        previous.iter().for_each(|previous| select.run(propose::like(stylers, previous)));
        steps(&mut select, stylers);
        (select.trials.clone(), select.into_choice())
    })
}

/// Each candidate is given by its layers and by what it promises to gain over the input.
fn promising(stylers: &Stylers, promises: &[([i32; 5], f64)]) -> Vec<Candidate> {
    let styler = stylers.boldest();
    let estimator =
        styler.estimator(Style { compressed: styler.input.may_tighten(), ..Style::plain(styler.input.axis) });
    let candidate = |&(layers, gain): &([i32; 5], f64)| {
        let assessed = estimator.assess(Arrangement::new(layers.into_iter().collect()), false).unwrap();
        Candidate { cost: styler.model.scorer.baseline_cost() - gain, ..assessed }
    };
    promises.iter().map(candidate).collect()
}

fn fresh(compress: bool, promises: &[([i32; 5], f64)], script: &[&str]) -> (Vec<Trial>, Result<Trial, Unchanged>) {
    let (trials, choice) = scripted(compress, None, script, |select, stylers| select.run(promising(stylers, promises)));
    (trials, choice.winner)
}

fn layers(trial: &Trial) -> &[i32] {
    trial.candidate.arrangement.layering.as_raw_slice()
}

#[test]
fn the_most_promising_are_drawn_first_and_the_best_drawing_wins() {
    let promises = [(THREE_AND_ONE, -0.5), (OTHER_PAIRS, 0.6), (PAIRS, 0.7)];
    let (trials, winner) = fresh(false, &promises, &[PAIRS_WIDE, OTHER_PAIRS_NARROW]);
    assert_eq!(trials.iter().map(layers).collect::<Vec<_>>(), [PAIRS, OTHER_PAIRS]);
    assert_eq!(layers(&winner.ok().unwrap()), OTHER_PAIRS);
}

#[test]
fn nothing_is_drawn_that_cannot_beat_the_input() {
    let (trials, winner) = fresh(false, &[(PAIRS, -0.5)], &[PAIRS_NARROW]);
    assert!(trials.is_empty() && matches!(winner, Err(Unchanged::Unpromising)));
}

#[test]
fn a_drawing_with_other_layers_than_were_asked_for_cannot_win() {
    let (trials, winner) = fresh(false, &[(PAIRS, 0.7), (OTHER_PAIRS, 0.6)], &[OTHER_PAIRS_NARROW]);
    assert!(matches!(trials[0].flaw, Some(Flaw::Fault(_))));
    assert_eq!(layers(&winner.ok().unwrap()), OTHER_PAIRS);
}

#[test]
fn the_input_stays_if_dot_fails_on_all_and_no_text_is_drawn_twice() {
    let (trials, winner) = fresh(false, &[(PAIRS, 0.7), (PAIRS, 0.7), (OTHER_PAIRS, 0.6)], &[""]);
    assert!(trials.len() == 2 && matches!(winner, Err(Unchanged::Unsafe(fault)) if fault.contains("crash")));
}

#[test]
fn a_drawing_that_overflows_gets_its_room_however_much_has_been_spent() {
    let all = (0..81).map(|code: i32| [1, 2 + code % 3, 2 + code / 3 % 3, 2 + code / 9 % 3, 2 + code / 27]);
    let others = all.filter(|&layers| layers != PAIRS).map(|layers| (layers, 3.0));
    // dot keeps only the layers of the first, so the others use up the budget for nothing.
    let (trials, winner) = fresh(true, &Vec::from_iter([(PAIRS, 3.1)].into_iter().chain(others)), &[PAIRS_WIDE]);
    assert!(trials[0].flaw == Some(Flaw::Overflow) && trials.len() > 10, "{}", trials.len());
    assert_eq!(layers(&winner.ok().unwrap()), PAIRS);
}

#[test]
fn the_more_there_is_to_gain_the_longer_it_tries_but_not_for_ever() {
    let drawn = |gain: f64| {
        let all = (0..256).map(|code: i32| [1, 2 + code % 4, 2 + code / 4 % 4, 2 + code / 16 % 4, 2 + code / 64]);
        fresh(false, &all.map(|layers| (layers, gain)).collect::<Vec<_>>(), &[""]).0.len()
    };
    let (little, much) = (drawn(0.1), drawn(2.0));
    assert!(2 < little && little < much && much < 100, "{little} and {much}");
}

#[test]
fn a_winner_takes_another_style_only_if_that_is_drawn_better() {
    let width = |further: &str| {
        let (_, choice) = scripted(true, None, &[PAIRS_WIDE, further], |select, stylers| {
            let mut candidates = promising(stylers, &[(PAIRS, 0.7)]);
            candidates[0].style.compressed = false;
            select.run(candidates);
        });
        choice.winner.ok().unwrap().score.unwrap().measures.size.width
    };
    assert!(width(PAIRS_NARROW) < 0.8 * width(""));
    assert_eq!(width("r 0,200 a -620,100 d 620,100 b -230,0 c 230,0"), width(""));
}

#[test]
fn a_previous_order_that_dot_swaps_is_drawn_again_with_ties() {
    let (trials, choice) = scripted(false, Some(PAIRS_NARROW), &[PAIRS_SWAPPED, PAIRS_SHIFTED], |_, _| {});
    let (winner, like) = (choice.winner.ok().unwrap(), choice.like.unwrap());
    assert!(trials[0].candidate.arrangement.order.ties.is_empty() && trials[0].distance > 0.5);
    assert_eq!((layers(&winner), winner.candidate.arrangement.order.ties.len()), (&PAIRS[..], 2));
    assert_eq!((like.moved, like.afresh), (Some(0), None));
}

#[test]
fn a_fresh_picture_replaces_the_previous_one_only_for_a_clear_gain() {
    let afresh = |previous: &str| {
        let steps = |select: &mut Selector, stylers: &Stylers| select.run(promising(stylers, &[(OTHER_PAIRS, 2.0)]));
        let (trials, choice) = scripted(false, Some(previous), &[previous, OTHER_PAIRS_NARROW], steps);
        assert!(trials[0].distance == 0.0 && trials[1].score.unwrap().cost < trials[0].score.unwrap().cost);
        choice.like.unwrap().afresh
    };
    assert_eq!(afresh("r 0,200 a -260,100 d 260,100 b -230,0 c 230,0"), None);
    assert_eq!(afresh("r 0,200 a -1500,100 d 1500,100 b -230,0 c 230,0"), Some("a fresh fit is clearly better"));
}

#[test]
fn a_fresh_picture_with_smaller_text_never_replaces_the_previous_one() {
    let (_, choice) = scripted(false, Some(PAIRS_NARROW), &[PAIRS_NARROW, OTHER_PAIRS_NARROW], |select, stylers| {
        select.run(promising(stylers, &[(OTHER_PAIRS, 2.0)]));
        select.trials[1].score.as_mut().unwrap().cost -= 5.0;
    });
    assert_eq!((layers(&choice.winner.ok().unwrap()), choice.like.unwrap().afresh), (&PAIRS[..], None));
}

#[test]
fn after_the_bar_is_raised_a_picture_with_less_merit_cannot_win() {
    let (trials, choice) =
        scripted(false, None, &[PAIRS_NARROW, "r 0,200 b -420,100 c 420,100 a -420,0 d 420,0"], |select, stylers| {
            select.run(promising(stylers, &[(PAIRS, 0.7)]));
            select.raise_bar();
            select.run(promising(stylers, &[(OTHER_PAIRS, 2.0)]));
        });
    let [first, second] = [0, 1].map(|trial| trials[trial].score.unwrap());
    assert!(second.merit > 1.1 && second.merit < first.merit && !second.is_better);
    assert_eq!(layers(&choice.winner.ok().unwrap()), PAIRS);
}
