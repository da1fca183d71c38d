//! dot has the last word: it draws the candidates, and the best drawing wins if it beats the input's.

use super::anneal::{Candidate, Stage};
use crate::dot::{Graph, Plan, rewrite};
use crate::graphviz::{Drawing, Size};
use crate::layering::{Layering, Ratio};
use crate::referee::Referee;
use crate::translate::Translation;
use crate::{knob, parallel};

pub struct Jury<'a> {
    pub graph: &'a Graph<'a>,
    pub translation: &'a Translation,
    pub referee: &'a Referee<'a>,
    pub plain: &'a Drawing,
    pub stage: &'a Stage<'a>,
    /// The page, as dot's drawing lies on it.
    pub page: Ratio,
    pub compress: bool,
    pub mark_reversed: bool,
    /// The input is itself a valid answer, so a candidate has to beat it.
    pub input_competes: bool,
    pub effort: f64,
    pub threads: usize,
}

/// A candidate as dot drew it.
#[derive(Clone)]
pub struct Picture {
    pub layering: Layering,
    pub size: Size,
    pub crossings: usize,
    pub cost: f64,
}

pub enum Choice {
    Changed(Picture, Vec<u8>),
    /// With the last fault, if no candidate was safe.
    Unchanged(Option<String>),
}

/// A change has to be worth this much, in units of ln(zoom); so has `ratio=compress`.
pub const LEAST_GAIN: f64 = 0.015;
/// The candidates are drawn in this many runs of dot, however many threads there are.
const BATCHES: usize = 2;
const FINALISTS: usize = 4;
/// dot keeps this much room inside the width that it compresses to.
const COMPRESS_MARGIN: f64 = 16.0;

impl Jury<'_> {
    pub fn choose(&self, candidates: &[Candidate]) -> Choice {
        let input = self.picture(self.translation.layering_of(self.plain), self.plain);
        let beats_input = |picture: &Picture| {
            !self.input_competes
                || picture.cost < input.cost - LEAST_GAIN && self.scale(picture.size) <= self.scale(input.size)
        };
        let (mut pictures, mut fault) = self.screen(self.affordable(candidates));
        let mut any_safe = !pictures.is_empty();
        if !any_safe {
            // One bad candidate can spoil a batch, so the best ones get a run of their own.
            let guess = |candidate: &Candidate| Picture {
                layering: candidate.layering.clone(),
                size: self.on_page(candidate.size),
                crossings: 0,
                cost: f64::NEG_INFINITY,
            };
            pictures.extend(candidates.iter().take(2).chain(candidates.last()).map(guess));
        } else {
            pictures.retain(beats_input);
            any_safe = pictures.is_empty();
        }
        pictures.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut best: Option<(Picture, Vec<u8>)> = None;
        for screened in pictures.iter().take(FINALISTS) {
            if best.as_ref().is_some_and(|(best, _)| best.cost < screened.cost + 3.0 * LEAST_GAIN) {
                break;
            }
            match self.finalize(screened) {
                Ok(finished) => {
                    any_safe = true;
                    if beats_input(&finished.0) && best.as_ref().is_none_or(|(best, _)| finished.0.cost < best.cost) {
                        best = Some(finished);
                    }
                }
                Err(found) => fault = Some(found),
            }
        }
        best.map_or_else(
            || Choice::Unchanged(fault.filter(|_| !any_safe)),
            |(picture, text)| Choice::Changed(picture, text),
        )
    }

    /// As many as dot can draw in about the time of the search, judged by size and never by a clock.
    /// The last candidate is the most cautious, and is always among them.
    fn affordable<'c>(&self, candidates: &'c [Candidate]) -> Vec<&'c Candidate> {
        let scene = self.stage.scene;
        let effort = |candidate: &Candidate| {
            let spans =
                scene.instance.total(|arc| arc.thickness * i64::from(arc.span(&candidate.layering).abs())) as f64;
            let points = spans * scene.stride as f64 + self.graph.node_count() as f64;
            30.0 + points + points * points / knob("QUAD", 600.0)
        };
        let mut left = knob("DRAW", 6000.0) * self.effort;
        let Some((cautious, others)) = candidates.split_last() else { return Vec::new() };
        left -= effort(cautious);
        let within = others.iter().enumerate().take_while(|&(index, candidate)| {
            left -= effort(candidate);
            index == 0 || left > 0.0
        });
        within.map(|(_, candidate)| candidate).chain([cautious]).collect()
    }

    /// Draws the candidates as narrow as is of use. Returns the sound ones, and the last fault.
    fn screen(&self, candidates: Vec<&Candidate>) -> (Vec<Picture>, Option<String>) {
        let batches: Vec<Vec<&Candidate>> =
            (0..BATCHES).map(|batch| candidates.iter().copied().skip(batch).step_by(BATCHES).collect()).collect();
        let drawn = parallel::map(self.threads, &batches, |_, batch| {
            let narrow = |candidate: &Candidate| {
                self.filled(self.on_page(Size { width: 1.0, height: 0.97 * candidate.size.height }))
            };
            let plans: Vec<_> = batch
                .iter()
                .map(|candidate| self.plan(&candidate.layering, self.compress.then(|| narrow(candidate))))
                .collect();
            let judge = |((candidate, plan), drawing): ((&&Candidate, &Plan), Option<Drawing>)| {
                // Warnings cannot be told apart within a batch; the finalists' own runs show them.
                let drawing = Drawing { warnings: Default::default(), ..drawing.ok_or("dot gave no drawing")? };
                if knob("TRACE", 0.0) > 0.0 {
                    let p = self.picture(candidate.layering.clone(), &drawing);
                    eprintln!(
                        "Y {} est {:.0}x{:.0} c{} {:.3} up {} | drawn {:.0}x{:.0} c{} {:.3} {:?}",
                        candidate.layering.iter().max().unwrap(),
                        candidate.size.width,
                        candidate.size.height,
                        candidate.crossings,
                        candidate.cost,
                        self.stage.scene.upward(&p.layering).0,
                        p.size.width,
                        p.size.height,
                        p.crossings,
                        p.cost,
                        drawing.took
                    );
                }
                crate::graphviz::fault(self.plain, &drawing, &plan.layers)
                    .map_or_else(|| Ok(self.picture(candidate.layering.clone(), &drawing)), Err)
            };
            batch
                .iter()
                .zip(&plans)
                .zip(self.referee.draw_all(&plans))
                .map(judge)
                .collect::<Vec<Result<Picture, String>>>()
        });
        let (mut pictures, mut fault) = (Vec::new(), None);
        drawn
            .into_iter()
            .flatten()
            .for_each(|result| result.map_or_else(|found| fault = Some(found), |picture| pictures.push(picture)));
        (pictures, fault)
    }

    /// Draws the very text that would be written, with and without `ratio=compress`.
    fn finalize(&self, screened: &Picture) -> Result<(Picture, Vec<u8>), String> {
        let forms: &[bool] = if self.compress { &[false, true] } else { &[false] };
        let drawn = parallel::map(self.threads, forms, |_, &compress| {
            let mut room = compress.then(|| self.filled(screened.size));
            // Edges can bulge past the width that dot compresses to, and `size` would then shrink it all.
            for _ in 0..3 {
                let plan = self.plan(&screened.layering, room);
                let text = rewrite(self.graph, &plan).ok_or("its text would be too large")?;
                let drawing = self.referee.draw(&text);
                self.referee.fault(&drawing, &plan.layers).map_or(Ok(()), Err)?;
                let drawing = drawing.map_err(|failure| failure.to_string())?;
                let Size { width, height } = drawing.size;
                if knob("TRACE", 0.0) > 0.0 {
                    eprintln!("final {room:?} {width} {height} {:?}", drawing.took);
                }
                match plan.compress {
                    Some((most_width, most_height))
                        if width > 72.0 * most_width * 1.005 || height > 72.0 * most_height * 1.005 =>
                    {
                        room = Some(self.filled(drawing.size))
                    }
                    _ => return Ok((self.picture(screened.layering.clone(), &drawing), text)),
                }
            }
            Err("no size holds the compressed drawing".to_owned())
        });
        let better = |loose: Result<(Picture, Vec<u8>), String>, tight: Result<(Picture, Vec<u8>), String>| match (
            &loose, &tight,
        ) {
            (Ok(loose), Ok(compressed)) if compressed.0.cost < loose.0.cost - LEAST_GAIN => tight,
            (Err(_), Ok(_)) => tight,
            _ => loose,
        };
        drawn.into_iter().reduce(better).unwrap_or_else(|| Err(String::new()))
    }

    fn plan(&self, layering: &Layering, room: Option<Size>) -> Plan {
        let inches = |points: f64| ((points + COMPRESS_MARGIN) / 72.0 * 100.0).ceil() / 100.0;
        // Only the side along the layers is compressed; the other just has to be long enough.
        let spare = |room: Size| {
            let room = self.on_page(room);
            self.on_page(Size { height: 1.05 * room.height, ..room })
        };
        let compress = room.map(spare).map(|room| (inches(room.width), inches(room.height)));
        Plan { layers: self.translation.node_layers(layering), mark_reversed: self.mark_reversed, compress }
    }

    fn picture(&self, layering: Layering, drawing: &Drawing) -> Picture {
        let (prices, crossings) = (&self.stage.prices, drawing.crossings());
        let upward = self.stage.scene.upward(&layering).1;
        let cost = self.scale(drawing.size).ln() + prices.upward * upward as f64 + prices.crossings(crossings as f64);
        Picture { layering, size: drawing.size, crossings, cost }
    }

    fn scale(&self, size: Size) -> f64 {
        self.page.inverse_scale(size.width, size.height)
    }

    /// The smallest page of the right shape that holds `size`.
    fn filled(&self, size: Size) -> Size {
        Size { width: self.scale(size) * self.page.width, height: self.scale(size) * self.page.height }
    }

    /// Between the page's axes and those in which layers run downward.
    fn on_page(&self, size: Size) -> Size {
        size.turned_if(self.plain.axis.is_horizontal())
    }
}
