//! The ways to change how an arrangement is drawn.
//!
//! To add one, give it a field in `Style`, write its file, name it in `Styler::new`, and put its price in `weights.rs`.

mod breaks;
mod compression;
mod direction;
mod enclosure;
mod gaps;
mod gutters;
mod lines;
mod main_path;
mod outline;
mod padding;
mod plan;
#[cfg(test)]
mod tests;
mod trunks;
mod tune;

pub use plan::{BLOCKS, FOLDED, SHORTENED};
pub use tune::Tuner;

use super::candidate::{Arrangement, Candidate, Freedom, Measures, Style, Trial};
use super::estimate::{Effect, Estimator, Model};
use super::input::{Input, Previous};
use crate::dot::{Plan, rewrite};
use crate::graphviz::Axis;
use crate::options::Rankdir;

trait StyleOption: Sync {
    /// The styles that a search starts in, in place of this one.
    fn starts(&self, style: Style) -> Vec<Style> {
        vec![style]
    }

    /// What the tuner may set for this arrangement.
    fn settings(&self, _: &Arrangement) -> Vec<Setting<'_>> {
        Vec::new()
    }

    /// Tells the estimate what the style does to the sizes, and what that costs.
    fn apply(&self, _: &Style, _: &mut Effect) {}

    /// Adds its edits, and puts into `plan.note` what `recall` needs. The graph's own `plan.attributes` get there by themselves.
    fn write(&self, candidate: &Candidate, plan: &mut Plan);

    /// Sets its part of the style as the note of a previous picture has it.
    fn recall(&self, previous: &Previous, style: &mut Style);

    /// Whether dot would have to shrink a drawing with these measures.
    fn overflows(&self, _: &Candidate, _drawn: &Measures) -> bool {
        false
    }

    /// Other styles that may mend the flaw of a drawing.
    fn repairs(&self, _: &Trial) -> Vec<Style> {
        Vec::new()
    }

    /// Other styles that a sound drawing is tried in whenever it may win.
    fn alternatives(&self, _: &Candidate) -> Vec<Style> {
        Vec::new()
    }
}

/// One choice within a style. Its first step is the mildest.
struct Setting<'a> {
    steps: usize,
    set: Box<Setter<'a>>,
}

type Setter<'a> = dyn Fn(&mut Style, usize) + 'a;

/// The options of one degree of freedom.
pub struct Styler<'a> {
    pub model: &'a Model<'a>,
    pub input: &'a Input<'a>,
    freedom: Freedom,
    pub may_restyle: bool,
    /// In the order in which they apply, and in which the tuner gives spare room back.
    options: Vec<Box<dyn StyleOption + 'a>>,
}

/// One for each degree of freedom that the user gives, the mildest first.
pub struct Stylers<'a>(Vec<Styler<'a>>);

/// The key in the note that names the freedom. A note without it does not have the whole style.
const FREEDOM: &str = "style";

impl<'a> Setting<'a> {
    fn new(steps: usize, set: impl Fn(&mut Style, usize) + 'a) -> Self {
        Self { steps, set: Box::new(set) }
    }

    /// The style at each step, without repetitions.
    fn styles(&self, style: &Style) -> Vec<Style> {
        let mut styles = vec![style.clone(); self.steps];
        styles.iter_mut().enumerate().for_each(|(step, style)| (self.set)(style, step));
        styles.dedup();
        styles
    }
}

impl<'a> Styler<'a> {
    /// With the options of `--rankdir auto`, of `--wrap` and of `--restyle`, as far as they are allowed.
    pub fn new(model: &'a Model<'a>, freedom: Freedom, [turn, wrap, restyle]: [bool; 3]) -> Self {
        fn boxed<'a>(
            is_allowed: bool,
            new: impl FnOnce() -> Option<Box<dyn StyleOption + 'a>>,
        ) -> Option<Box<dyn StyleOption + 'a>> {
            if is_allowed { new() } else { None }
        }
        let (input, tighten) = (model.input, model.input.may_tighten());
        let options = [
            boxed(turn, || Some(Box::new(direction::Direction::new(input)?))),
            boxed(wrap, || Some(Box::new(breaks::Breaks::new(input)?))),
            boxed(tighten, || Some(Box::new(enclosure::Enclosure::new(input)?))),
            boxed(tighten, || Some(Box::new(gaps::Gaps::new(input, restyle)?))),
            boxed(true, || Some(Box::new(padding::Padding::new(input, restyle)))),
            boxed(tighten, || Some(Box::new(compression::Compression::new(input)?))),
            boxed(tighten, || Some(Box::new(gutters::Gutters { input }))),
            boxed(true, || Some(Box::new(trunks::Trunks::new(input)?))),
            boxed(tighten && restyle, || Some(Box::new(main_path::MainPath::new(input)?))),
        ];
        Self { model, input, freedom, may_restyle: restyle, options: options.into_iter().flatten().collect() }
    }

    pub fn plain(&self, axis: Axis) -> Style {
        Style { freedom: self.freedom, ..Style::plain(axis) }
    }

    pub fn starts(&self) -> Vec<Style> {
        let plain = vec![self.plain(self.input.axis)];
        self.options
            .iter()
            .fold(plain, |styles, option| styles.into_iter().flat_map(|one| option.starts(one)).collect())
    }

    pub fn estimator(&self, style: Style) -> Estimator<'a> {
        let mut effect = Effect::none(self.input);
        self.options.iter().for_each(|option| option.apply(&style, &mut effect));
        Estimator::new(self.model, style, effect)
    }

    /// The graph with the candidate written in. `None` if that text would be too large.
    pub fn text(&self, candidate: &Candidate) -> Option<Vec<u8>> {
        let mut plan = plan::arranged(self.input, candidate);
        plan.note.set(FREEDOM, Some(self.freedom.name()));
        self.options.iter().for_each(|option| option.write(candidate, &mut plan));
        rewrite(self.input.graph, &plan)
    }

    pub fn overflows(&self, candidate: &Candidate, drawn: &Measures) -> bool {
        self.options.iter().any(|option| option.overflows(candidate, drawn))
    }

    /// The arrangement of a flawed drawing in styles that may mend it.
    pub fn repairs(&self, trial: &Trial) -> Vec<Candidate> {
        let corrected = trial.corrected();
        let tuner = Tuner::new(self, &corrected);
        self.options.iter().flat_map(|option| option.repairs(trial)).map(|style| tuner.in_style(style)).collect()
    }

    /// The arrangement of a sound drawing in styles that may be better.
    pub fn refinements(&self, trial: &Trial) -> Vec<Candidate> {
        let corrected = trial.corrected();
        let tuner = Tuner::new(self, &corrected);
        let alternatives = self.options.iter().flat_map(|option| option.alternatives(&corrected));
        let mut candidates: Vec<_> =
            alternatives.map(|style| Candidate { is_reserved: true, ..tuner.in_style(style) }).collect();
        candidates.push(tuner.tuned());
        candidates.extend(tuner.neighbours());
        candidates.retain(|candidate| candidate.style != corrected.style);
        candidates
    }

    fn settings(&self, arrangement: &Arrangement) -> Vec<Setting<'_>> {
        self.options.iter().flat_map(|option| option.settings(arrangement)).collect()
    }
}

impl<'a> Stylers<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let settings = model.input.settings;
        let turn = settings.rankdir == Rankdir::Auto && direction::Direction::new(model.input).is_some();
        let mut stylers = vec![Styler::new(model, Freedom::Mild, [false; 3])];
        if turn {
            stylers.push(Styler::new(model, Freedom::Turned, [true, false, false]));
        }
        if settings.wrap || settings.restyle {
            stylers.push(Styler::new(model, Freedom::Full, [turn, settings.wrap, settings.restyle]));
        }
        Self(stylers)
    }

    pub fn all(&self) -> &[Styler<'a>] {
        &self.0
    }

    pub fn of(&self, style: &Style) -> &Styler<'a> {
        self.0.iter().find(|styler| styler.freedom == style.freedom).unwrap_or(self.boldest())
    }

    pub fn boldest(&self) -> &Styler<'a> {
        &self.0[self.0.len() - 1]
    }

    pub fn can_run(&self, axis: Axis) -> bool {
        self.0.iter().flat_map(Styler::starts).any(|style| style.axis == axis)
    }

    /// The style of a previous picture, if its note has it.
    pub fn recall(&self, previous: &Previous) -> Option<Style> {
        let name = previous.note.get(FREEDOM)?;
        let suits = |styler: &&Styler| {
            styler.freedom.name() == name && (styler.freedom != Freedom::Mild || previous.axis == styler.input.axis)
        };
        let styler = self.0.iter().find(suits).unwrap_or(self.boldest());
        let mut style = styler.plain(styler.input.axis);
        styler.options.iter().for_each(|option| option.recall(previous, &mut style));
        Some(style)
    }
}

/// A length in points as DOT takes it.
fn inches(points: f64) -> String {
    ((points / 72.0 * 1000.0).ceil() / 1000.0).to_string()
}
