//! The loop, with drawings from a script in place of dot's.

use super::{Chooser, polished};
use crate::fit::arrangement::Arrangement;
use crate::fit::candidate::Candidate;
use crate::fit::examine::Examiner;
use crate::fit::fitting::Fitting;
use crate::fit::levers::Levers;
use crate::fit::look::Look;
use crate::fit::stay::Stay;
use crate::fit::tests::with_subject;
use crate::fit::trial::{Flaw, Trial};
use crate::graphviz::tests::placed;
use crate::graphviz::{Draw, Drawing, Failure};
use crate::options::Options;
use std::cell::Cell;

/// dot draws it about 1,800 points wide.
const FAN: &str = "node [shape=box, fixedsize=true, width=6, height=0.5]; edge [arrowsize=1]; r -> { a b c d }";
const PAIRS: [i32; 5] = [1, 2, 3, 3, 2];
const OTHER_PAIRS: [i32; 5] = [1, 3, 2, 2, 3];
const THREE_AND_ONE: [i32; 5] = [1, 2, 2, 3, 2];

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

/// Each candidate is given by its layers and by what it promises to gain. Returns the trials, and the place of the
/// winner among them.
fn choose(compressed: bool, promises: &[([i32; 5], f64)], script: &[&str]) -> (Vec<Trial>, Result<usize, Stay>) {
    let options = Options { ratio: "1:1".parse().ok(), no_compress: Some(!compressed), ..Options::default() };
    with_subject(&format!("digraph {{ {FAN} }}"), &options, |subject| {
        let levers = &Levers::new(subject);
        let fitting = Fitting::new(subject, levers, Look { compressed, ..Look::plain(subject.axis) });
        let candidate = |&(layers, gain): &([i32; 5], f64)| {
            let assessed = fitting.assess(Arrangement::new(layers.into_iter().collect()), false).unwrap();
            Candidate { cost: subject.input_cost() - gain, ..assessed }
        };
        let (plain, dot) = (subject.reference.drawing.unwrap(), &Script(script, Cell::new(0)));
        let mut chooser = Chooser::new(Examiner { subject, levers, plain, dot });
        chooser.consider(promises.iter().map(candidate).collect(), f64::INFINITY);
        let winner = chooser.trials.iter().position(|trial| chooser.winner().is_some_and(|won| won.text == trial.text));
        let winner = winner.ok_or_else(|| Stay::after(subject, &chooser.trials));
        (chooser.trials, winner)
    })
}

fn layers(trial: &Trial) -> &[i32] {
    trial.candidate.arrangement.layering.as_raw_slice()
}

const PAIRS_WIDE: &str = "r 0,200 a -420,100 d 420,100 b -230,0 c 230,0";
const PAIRS_NARROW: &str = "r 0,200 a -225,100 d 225,100 b -225,0 c 225,0";
const OTHER_PAIRS_NARROW: &str = "r 0,200 b 228,100 c -228,100 a 228,0 d -228,0";

#[test]
fn the_most_promising_are_drawn_first_and_a_small_gain_does_not_buy_another_order() {
    let promises = [(THREE_AND_ONE, -0.5), (OTHER_PAIRS, 0.6), (PAIRS, 0.7)];
    let (trials, winner) = choose(false, &promises, &[PAIRS_WIDE, OTHER_PAIRS_NARROW]);
    let [first, second] = [0, 1].map(|trial| trials[trial].judged.unwrap());
    assert!(second.cost < first.cost, "{first:?} {second:?}");
    // The second is far from dot's own order, and so is tried again with that held.
    assert_eq!(trials.iter().map(layers).collect::<Vec<_>>(), [PAIRS, OTHER_PAIRS, OTHER_PAIRS]);
    assert!(trials[2].candidate.look.held);
    assert!(second.measures.is_displaced() && !first.measures.is_displaced());
    assert_eq!(winner.ok(), Some(0));
}

#[test]
fn nothing_is_drawn_that_cannot_beat_the_input() {
    let (trials, winner) = choose(false, &[(PAIRS, -0.5)], &[PAIRS_NARROW]);
    assert!(trials.is_empty() && matches!(winner, Err(Stay::Unpromising)));
}

#[test]
fn a_drawing_with_other_layers_than_were_asked_for_cannot_win() {
    let (trials, winner) = choose(false, &[(PAIRS, 0.7), (OTHER_PAIRS, 0.6)], &[OTHER_PAIRS_NARROW]);
    assert!(matches!(trials[0].flaw, Some(Flaw::Fault(_))));
    assert_eq!(winner.ok(), Some(1));
}

#[test]
fn the_input_stays_if_dot_fails_on_all_and_no_text_is_drawn_twice() {
    let (trials, winner) = choose(false, &[(PAIRS, 0.7), (PAIRS, 0.7), (OTHER_PAIRS, 0.6)], &[""]);
    assert!(trials.len() == 2 && matches!(winner, Err(Stay::Unsafe(fault)) if fault.contains("crash")));
}

#[test]
fn a_drawing_that_overflows_is_tried_again_in_more_room() {
    let (trials, winner) = choose(true, &[(PAIRS, 0.7)], &[PAIRS_WIDE]);
    let winner = &trials[winner.ok().unwrap()].candidate;
    assert_eq!(trials[0].flaw, Some(Flaw::Overflow));
    assert!(winner.retries > 0 && winner.measures.size.width > 1.2 * trials[0].candidate.measures.size.width);
}

#[test]
fn a_good_drawing_gets_its_room_however_much_has_been_spent() {
    let all = (0..81).map(|code: i32| [1, 2 + code % 3, 2 + code / 3 % 3, 2 + code / 9 % 3, 2 + code / 27]);
    let others = all.filter(|&layers| layers != PAIRS).map(|layers| (layers, 3.0));
    // dot keeps only the layers of the first, so the others use up the budget for nothing.
    let (trials, winner) = choose(true, &Vec::from_iter([(PAIRS, 3.1)].into_iter().chain(others)), &[PAIRS_WIDE]);
    assert!(trials[0].flaw == Some(Flaw::Overflow) && trials.len() > 10, "{}", trials.len());
    assert_eq!(winner.ok().map(|winner| layers(&trials[winner])), Some(&PAIRS[..]));
}

#[test]
fn the_more_there_is_to_gain_the_longer_it_tries_but_not_for_ever() {
    let drawn = |gain: f64| {
        let all = (0..256).map(|code: i32| [1, 2 + code % 4, 2 + code / 4 % 4, 2 + code / 16 % 4, 2 + code / 64]);
        choose(false, &all.map(|layers| (layers, gain)).collect::<Vec<_>>(), &[""]).0.len()
    };
    let (little, much) = (drawn(0.1), drawn(2.0));
    assert!(2 < little && little < much && much < 100, "{little} and {much}");
}

/// The width of the picture that is left when every further drawing of a wide winner is placed like this.
fn polished_width(placing: &str) -> f64 {
    let options = Options { ratio: "1:1".parse().ok(), ..Options::default() };
    with_subject(&format!("digraph {{ {FAN} }}"), &options, |subject| {
        let (levers, plain) = (&Levers::new(subject), subject.reference.drawing.unwrap());
        let examiner = Examiner { subject, levers, plain, dot: &Script(&[PAIRS_WIDE, placing], Cell::new(0)) };
        let fitting = Fitting::new(subject, levers, Look::plain(subject.axis));
        let candidate = fitting.assess(Arrangement::new(PAIRS.into_iter().collect()), false).unwrap();
        let mut only = Some(candidate);
        let rough = examiner.examine(&[], |_| only.take()).remove(0);
        polished(examiner, rough).success().unwrap().measures.size.width
    })
}

#[test]
fn a_winner_takes_a_better_look_only_if_its_nodes_stay_where_they_are() {
    let as_it_was = polished_width("");
    assert!(polished_width(PAIRS_NARROW) < 0.8 * as_it_was);
    assert_eq!(polished_width("r 0,200 a 225,100 d -225,100 b 225,0 c -225,0"), as_it_was);
}
