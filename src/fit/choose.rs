//! dot has the last word: it draws the candidates, and the best drawing wins if it beats the input's.
//!
//! `ratio=compress` squeezes a drawing to the graph's `size`, and that same `size` shrinks whatever
//! does not fit it. So candidates are first drawn as narrow as they go, to learn the room they need,
//! and only a drawing that fits its room, made from the very text to be written, can win.

use super::anneal::{Candidate, Estimator};
use crate::dot::{Compress, Graph, Plan, rewrite};
use crate::graphviz::{self, Drawing, Failure, Renderer, Size};
use crate::layering::{Layering, Ratio};
use crate::parallel;
use crate::translate::Translation;

pub struct Chooser<'a> {
    pub graph: &'a Graph<'a>,
    pub translation: &'a Translation,
    pub renderer: &'a Renderer<'a>,
    pub plain: &'a Drawing,
    /// The layering in `plain`.
    pub own: &'a Layering,
    pub estimator: &'a Estimator<'a>,
    /// The page, as dot's drawing lies on it.
    pub page: Ratio,
    pub compress: bool,
    pub mark_reversed: bool,
    /// The input is itself a valid answer, so a candidate has to beat it.
    pub input_competes: bool,
    pub effort: f64,
    pub threads: usize,
}

/// A layering, and how to compress it.
#[derive(Clone, Copy, PartialEq)]
struct Entry<'c> {
    layering: &'c Layering,
    room: Option<Size>,
    /// The width of the fences that hold edges and labels in the room.
    fence: Option<f64>,
}

/// An entry as dot drew it.
#[derive(Clone, Copy)]
struct Picture<'c> {
    entry: Entry<'c>,
    size: Size,
    crossings: usize,
    cost: f64,
    fits: bool,
}

pub enum Choice {
    Changed {
        text: Vec<u8>,
        layering: Layering,
        size: Size,
        crossings: Option<usize>,
    },
    /// With the last fault, if no candidate was safe.
    Unchanged(Option<String>),
}

/// What the rounds of drawing have shown so far.
#[derive(Default)]
struct Record<'c> {
    /// The entries that had a run of dot to themselves, as they will have for the user.
    tried: Vec<Entry<'c>>,
    /// The sound pictures from those runs.
    confirmed: Vec<Picture<'c>>,
    fault: Option<String>,
}

/// A change has to be worth this much, in units of ln(zoom); so has `ratio=compress`.
pub const LEAST_GAIN: f64 = 0.015;
/// Candidates are drawn in this many runs of dot, however many threads there are.
const BATCHES: usize = 2;
/// dot keeps this much room inside the width that it compresses to.
const COMPRESS_MARGIN: f64 = 16.0;
/// The share by which edges and labels may stick out of the room.
const BULGE: f64 = 0.015;
const WIDEST_FENCE: f64 = 144.0;
/// The budget for a round, and the cost of starting dot, in nodes and dummies to be placed.
const ROUND_BUDGET: f64 = 4200.0;
const START_COST: f64 = 150.0;

impl<'c> Record<'c> {
    fn best(&self, wins: impl Fn(&Picture) -> bool) -> Option<Picture<'c>> {
        self.confirmed
            .iter()
            .copied()
            .filter(|picture| picture.fits && wins(picture))
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
    }
}

impl Chooser<'_> {
    /// The last candidate is the most cautious, and is always drawn.
    pub fn choose<'c>(&self, candidates: &'c [Candidate]) -> Choice {
        let input = self.picture(Entry { layering: self.own, room: None, fence: None }, self.plain);
        let wins = |picture: &Picture| {
            !self.input_competes
                || picture.cost < input.cost && self.inverse_scale(picture.size) <= self.inverse_scale(input.size)
        };
        let narrow = |candidate: &'c Candidate| Entry {
            layering: &candidate.layering,
            room: self.compress.then(|| self.first_room(candidate)),
            fence: None,
        };
        let mut entries: Vec<_> = candidates.iter().map(narrow).collect();
        let second = entries.len().min(2) - 1;
        entries[second..].rotate_right(1);
        entries.dedup_by_key(|entry| entry.layering);

        let mut record = Record::default();
        let sound = self.screen(&entries, 1.0, &mut record);
        let hopefuls: Vec<_> = sound.iter().copied().filter(wins).collect();
        if sound.is_empty() {
            // A hang or a crash can spoil a whole batch.
            self.confirm(entries.iter().take(4).map(|entry| Entry { room: None, ..*entry }), &mut record);
        } else if !hopefuls.is_empty() {
            self.realise(&hopefuls, &wins, &mut record);
        }
        let none_is_safe = record.confirmed.is_empty() && (sound.is_empty() || !hopefuls.is_empty());
        let changed = |Picture { entry, size, crossings, .. }| {
            let text = rewrite(self.graph, &self.plan(entry))?;
            Some(Choice::Changed { text, layering: entry.layering.clone(), size, crossings: Some(crossings) })
        };
        record.best(wins).and_then(changed).unwrap_or_else(|| Choice::Unchanged(record.fault.filter(|_| none_is_safe)))
    }

    /// Tries, by ever longer ways, for a confirmed picture about as good as the first hopeful promised.
    fn realise<'c>(&self, hopefuls: &[Picture<'c>], wins: &dyn Fn(&Picture) -> bool, record: &mut Record<'c>) {
        let first = &hopefuls[0];
        if self.is_dear(first.entry.layering) {
            if record.best(wins).is_none_or(|best| best.cost > first.cost) {
                self.confirm(self.forms(first, Some(self.fence_for(first))), record);
            }
            return;
        }
        let is_beaten_by = |record: &Record, cost: f64| record.best(wins).is_none_or(|best| cost < best.cost);
        let falls_short = |record: &Record| is_beaten_by(record, first.cost + 4.0 * LEAST_GAIN);
        self.confirm(self.forms(first, None), record);
        let overflowing =
            record.confirmed.iter().rfind(|picture| picture.entry.layering == first.entry.layering && !picture.fits);
        let fence = overflowing.map(|picture| self.fence_for(picture));
        if fence.is_some() && falls_short(record) {
            self.confirm(hopefuls.iter().take(2).flat_map(|hopeful| self.forms(hopeful, fence).take(1)), record);
        }
        if falls_short(record) {
            let others: Vec<_> = hopefuls[1..].iter().flat_map(|hopeful| self.forms(hopeful, fence)).collect();
            let mut fitting = self.screen(&others, 0.6, record);
            fitting.retain(|picture| picture.fits && wins(picture));
            for pair in fitting.chunks(2).take(2) {
                if is_beaten_by(record, pair[0].cost) {
                    self.confirm(pair.iter().map(|picture| picture.entry), record);
                }
            }
        }
    }

    /// As narrow as is of use; but a layering that is dear to draw gets room to fit at once.
    fn first_room(&self, candidate: &Candidate) -> Size {
        let width = if self.is_dear(&candidate.layering) { 1.06 * candidate.size.width } else { 1.0 };
        self.filled(self.on_page(Size { width, height: 0.97 * candidate.size.height }))
    }

    /// Whether there is time for only two rounds of drawing it.
    fn is_dear(&self, layering: &Layering) -> bool {
        self.drawing_cost(layering) > 0.6 * ROUND_BUDGET * self.effort.max(1.0)
    }

    /// Compressed into the room that it has been seen to need, and not compressed.
    fn forms<'c>(&self, seen: &Picture<'c>, fence: Option<f64>) -> impl Iterator<Item = Entry<'c>> + use<'c> {
        let loose = Entry { layering: seen.entry.layering, room: None, fence: None };
        // Fences take room of their own, but less than what used to stick out.
        let compressed = self.compress.then(|| Entry { room: Some(self.filled(seen.size)), fence, ..loose });
        compressed.into_iter().chain([loose])
    }

    /// Edges stop at any fence, but an `xlabel` lies over it, so then it has to be wide.
    fn fence_for(&self, overflowing: &Picture) -> f64 {
        let has_xlabels = self.graph.nodes().any(|node| !self.graph.node_attribute(node, "xlabel").is_empty());
        let room = overflowing.entry.room.filter(|_| has_xlabels).unwrap_or(overflowing.size);
        (self.on_page(overflowing.size).width - self.on_page(room).width).clamp(0.0, WIDEST_FENCE)
    }

    /// Draws as many entries as this share of a round's budget allows, judged by their size and never
    /// by a clock. Returns the sound pictures, the best first.
    fn screen<'c>(&self, entries: &[Entry<'c>], share: f64, record: &mut Record<'c>) -> Vec<Picture<'c>> {
        // dot orders clusters by their addresses in memory, so after another graph it draws them differently.
        let alone = self.estimator.shapes.boxes.len() > 1;
        let mut left = ROUND_BUDGET * self.effort * share;
        let affordable = entries.iter().take_while(|entry| {
            left -= self.drawing_cost(entry.layering) + if alone { START_COST } else { 0.0 };
            left > 0.0
        });
        let count = affordable.count().max(if share < 1.0 { 0 } else { BATCHES }).min(entries.len());
        let runs = if alone { count } else { BATCHES.min(count) };
        let batches: Vec<_> =
            (0..runs).map(|run| entries[run..count].iter().copied().step_by(runs).collect()).collect();
        let mut pictures = self.draw(&batches, record);
        pictures.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        pictures
    }

    /// Gives each entry a run of its own, unless it has had one.
    fn confirm<'c>(&self, entries: impl Iterator<Item = Entry<'c>>, record: &mut Record<'c>) {
        let batches: Vec<_> = entries.filter(|entry| !record.tried.contains(entry)).map(|entry| vec![entry]).collect();
        self.draw(&batches, record);
    }

    fn draw<'c>(&self, batches: &[Vec<Entry<'c>>], record: &mut Record<'c>) -> Vec<Picture<'c>> {
        let drawn = parallel::map(self.threads, batches, |_, batch| {
            let texts: Vec<_> = batch.iter().map_while(|&entry| rewrite(self.graph, &self.plan(entry))).collect();
            let mut drawings = self.renderer.draw_all(&texts);
            drawings.resize_with(batch.len(), || Err(Failure::Failed("the text would be too large".into())));
            batch.iter().zip(drawings).map(|(&entry, drawing)| self.judge(entry, drawing)).collect::<Vec<_>>()
        });
        let mut pictures = Vec::new();
        for (batch, judged) in batches.iter().zip(drawn) {
            let sound: Vec<_> = judged
                .into_iter()
                .filter_map(|judged| judged.map_err(|fault| record.fault = Some(fault)).ok())
                .collect();
            if let [entry] = batch[..] {
                record.tried.push(entry);
                record.confirmed.extend(&sound);
            }
            pictures.extend(sound);
        }
        pictures
    }

    fn judge<'c>(&self, entry: Entry<'c>, drawing: Result<Drawing, Failure>) -> Result<Picture<'c>, String> {
        let drawing = drawing.map_err(|failure| failure.to_string())?;
        if let Some(fault) = graphviz::fault(self.plain, &drawing, &self.translation.node_layers(entry.layering)) {
            return Err(fault);
        }
        let picture = self.picture(entry, &drawing);
        // An edit has to earn its keep, and so does each further one.
        Ok(Picture { cost: picture.cost + LEAST_GAIN * if entry.room.is_some() { 2.0 } else { 1.0 }, ..picture })
    }

    /// dot's time grows faster than the number of nodes and dummies that it places.
    fn drawing_cost(&self, layering: &Layering) -> f64 {
        let points = self.estimator.shapes.points(self.estimator.shapes.spans(layering));
        30.0 + points + points * points / 600.0
    }

    fn plan(&self, Entry { layering, room, fence }: Entry) -> Plan {
        let compress = room
            .map(|room| self.limit(room))
            .map(|limit| Compress { size: (limit.width / 72.0, limit.height / 72.0), fence });
        Plan { mark_reversed: self.mark_reversed, compress, ..self.translation.plan(layering) }
    }

    /// The `size` for a room, in points. Only the side along the layers is compressed; the other just
    /// has to be long enough.
    fn limit(&self, room: Size) -> Size {
        let Size { width, height } = self.on_page(room);
        self.on_page(Size { width: width + COMPRESS_MARGIN, height: 1.1 * height + COMPRESS_MARGIN })
    }

    fn picture<'c>(&self, entry: Entry<'c>, drawing: &Drawing) -> Picture<'c> {
        let (prices, size, crossings) = (&self.estimator.prices, drawing.size, drawing.crossings());
        let upward = self.estimator.shapes.upward(entry.layering).1;
        let cost = self.inverse_scale(size).ln() + prices.upward * upward as f64 + prices.crossings(crossings as f64);
        let holds = |limit: Size| (size.width / limit.width).max(size.height / limit.height) <= 1.0 + BULGE;
        Picture { entry, size, crossings, cost, fits: entry.room.map(|room| self.limit(room)).is_none_or(holds) }
    }

    fn inverse_scale(&self, size: Size) -> f64 {
        self.page.inverse_scale(size.width, size.height)
    }

    /// The smallest page of the right shape that holds `size`.
    fn filled(&self, size: Size) -> Size {
        Size { width: self.inverse_scale(size) * self.page.width, height: self.inverse_scale(size) * self.page.height }
    }

    /// Between the page's axes and those in which layers run downward.
    fn on_page(&self, size: Size) -> Size {
        size.turned_if(self.plain.axis.is_horizontal())
    }
}
