//! The ways to change how an arrangement is drawn. To add one, write its file, give it a field in `Look`, and name it
//! in `Levers::allowing`.

mod breaks;
mod compression;
mod direction;
mod enclosure;
mod firmness;
mod gaps;
mod gutters;
mod lines;
mod main_path;
mod minlen;
mod ordering;
mod outline;
mod own_order;
mod padding;
mod spacing;
#[cfg(test)]
mod tests;
mod trunks;

use super::arrangement::Arrangement;
use super::candidate::Candidate;
use super::earlier::Earlier;
use super::look::Look;
use super::measures::Measures;
use super::subject::Subject;
use super::trial::Trial;
use crate::dot::Plan;
use crate::options::Rankdir;
use crate::translate::Geometry;

pub trait Lever: Sync {
    /// The looks that a search starts in, in place of this one.
    fn starts(&self, look: Look) -> Vec<Look> {
        vec![look]
    }

    /// The looks that an earlier picture may have had in place of this one, the likeliest first.
    fn recall(&self, _: &Earlier, look: Look) -> Vec<Look> {
        vec![look]
    }

    /// Every way that it can space the drawing. Which of them a picture has shows only in all lengths together.
    fn spacings(&self, look: Look) -> Vec<Look> {
        vec![look]
    }

    /// What can be set for this arrangement.
    fn knobs(&self, _: &Arrangement) -> Vec<Knob<'_>> {
        Vec::new()
    }

    /// Tells the estimate what the look does.
    fn resize(&self, _: &Look, _: &mut Canvas) {}

    fn write(&self, candidate: &Candidate, plan: &mut Plan);

    /// Whether dot shows a drawing with these measures as it laid it out.
    fn holds(&self, _: &Candidate, _drawn: &Measures) -> bool {
        true
    }

    /// Other looks that are worth a try after this one.
    fn retries(&self, _: &Trial) -> Vec<Look> {
        Vec::new()
    }

    /// Other looks that are tried on the winner alone.
    fn finishes(&self, _: &Trial) -> Vec<Look> {
        Vec::new()
    }
}

/// One choice within a look. Its first step is the mildest.
pub struct Knob<'a> {
    pub steps: usize,
    set: Box<Setter<'a>>,
}

type Setter<'a> = dyn Fn(&mut Look, usize) + 'a;

/// All that an estimate needs to know of a look.
pub struct Canvas {
    pub geometry: Geometry,
    /// The narrowest that dot will be asked to draw, in points; infinite if it will not be asked.
    pub least_room: f64,
    /// What the look has to gain to be worth its changes, in units of cost.
    pub restyling: f64,
}

/// In the order in which they resize, and in which they give spare room back.
pub struct Levers<'a>(Vec<Box<dyn Lever + 'a>>);

impl<'a> Knob<'a> {
    fn new(steps: usize, set: impl Fn(&mut Look, usize) + 'a) -> Self {
        Self { steps, set: Box::new(set) }
    }

    pub fn at(&self, look: &Look, step: usize) -> Look {
        let mut look = look.clone();
        (self.set)(&mut look, step);
        look
    }
}

impl<'a> Levers<'a> {
    /// Those that the graph and the user allow.
    pub fn new(subject: &'a Subject<'a>) -> Self {
        Self::allowing(
            subject,
            subject.settings.rankdir == Rankdir::Auto,
            subject.settings.wrap,
            subject.settings.restyle,
        )
    }

    /// Those that need no flag.
    pub fn mild(subject: &'a Subject<'a>) -> Self {
        Self::allowing(subject, false, false, false)
    }

    /// Those that `--restyle` would allow.
    pub fn of_restyle(subject: &'a Subject<'a>) -> Self {
        Self::allowing(subject, true, true, true)
    }

    fn allowing(subject: &'a Subject<'a>, turn: bool, wrap: bool, restyle: bool) -> Self {
        fn boxed<'a>(lever: Option<impl Lever + 'a>) -> Option<Box<dyn Lever + 'a>> {
            lever.map(|lever| Box::new(lever) as _)
        }
        let levers = [
            boxed(turn.then(|| direction::Direction::new(subject)).flatten()),
            boxed(wrap.then(|| breaks::Breaks::new(subject)).flatten()),
            boxed(enclosure::Enclosure::new(subject)),
            boxed(gaps::Gaps::new(subject, restyle)),
            boxed(Some(padding::Padding::new(subject, restyle))),
            boxed(compression::Compression::new(subject)),
            boxed(subject.may_tighten().then_some(gutters::Gutters { subject })),
            boxed(trunks::Trunks::new(subject)),
            boxed(ordering::Ordering::new(subject)),
            boxed(own_order::OwnOrder::new(subject)),
            boxed(firmness::Firmness::new(subject)),
            boxed(Some(minlen::Minlen { subject })),
            boxed(restyle.then(|| main_path::MainPath::new(subject)).flatten()),
        ];
        Self(levers.into_iter().flatten().collect())
    }

    pub fn starts(&self, subject: &Subject) -> Vec<Look> {
        let plain = vec![Look::plain(subject.axis)];
        self.0.iter().fold(plain, |looks, lever| looks.into_iter().flat_map(|look| lever.starts(look)).collect())
    }

    /// The looks that the earlier picture may have had: the likeliest, and then those that differ in one thing.
    pub fn recall(&self, subject: &Subject, earlier: &Earlier) -> Vec<Look> {
        let ways = |lever: &dyn Lever, look: &Look| lever.recall(earlier, look.clone()).into_iter();
        let guess =
            self.0.iter().fold(Look::plain(subject.axis), |look, lever| ways(&**lever, &look).next().unwrap_or(look));
        let spacings = (self.0.iter())
            .fold(vec![guess], |looks, lever| looks.into_iter().flat_map(|look| lever.spacings(look)).collect());
        let spacings = spacing::likeliest(subject, earlier, spacings, |look| self.canvas(subject, look));
        let Some(guess) = spacings.first() else { return spacings };
        let mut others: Vec<_> = self.0.iter().flat_map(|lever| ways(&**lever, guess).enumerate().skip(1)).collect();
        // The first spacing is seldom wrong.
        others.extend(spacings.iter().cloned().enumerate().map(|(rank, look)| (4 * rank, look)));
        others.sort_by_key(|(rank, _)| *rank);
        others.into_iter().map(|(_, look)| look).collect()
    }

    pub fn knobs(&self, arrangement: &Arrangement) -> Vec<Knob<'_>> {
        self.0.iter().flat_map(|lever| lever.knobs(arrangement)).collect()
    }

    pub fn canvas(&self, subject: &Subject, look: &Look) -> Canvas {
        let mut canvas = Canvas { geometry: subject.geometry.clone(), least_room: f64::INFINITY, restyling: 0.0 };
        self.0.iter().for_each(|lever| lever.resize(look, &mut canvas));
        canvas
    }

    pub fn write(&self, candidate: &Candidate, plan: &mut Plan) {
        self.0.iter().for_each(|lever| lever.write(candidate, plan));
    }

    pub fn hold(&self, candidate: &Candidate, drawn: &Measures) -> bool {
        self.0.iter().all(|lever| lever.holds(candidate, drawn))
    }

    pub fn retries(&self, trial: &Trial) -> Vec<Look> {
        self.0.iter().flat_map(|lever| lever.retries(trial)).collect()
    }

    pub fn finishes(&self, winner: &Trial) -> Vec<Look> {
        self.0.iter().flat_map(|lever| lever.finishes(winner)).collect()
    }
}

/// A length in points as DOT takes it.
fn inches(points: f64) -> String {
    ((points / 72.0 * 1000.0).ceil() / 1000.0).to_string()
}

/// What is known, or else both ways.
fn either(known: Option<bool>, likelier: bool) -> Vec<bool> {
    known.map_or_else(|| vec![likelier, !likelier], |known| vec![known])
}
