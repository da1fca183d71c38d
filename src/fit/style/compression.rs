//! `ratio=compress`, which squeezes a drawing's layers to the graph's `size`.
//!
//! That same `size` shrinks whatever does not fit it. So a candidate is drawn in the room that it is expected to need,
//! and only a drawing that fits its room can win.

use super::{Setting, StyleOption};
use crate::dot::{Compress, Note, Plan, Value};
use crate::fit::candidate::{Arrangement, Candidate, Flaw, Measures, Style, Trial};
use crate::fit::estimate::Effect;
use crate::fit::input::{Input, Previous};
use crate::fit::score::weights;
use crate::graphviz::{Axis, Size};
use crate::translate::padding;

pub struct Compression<'a> {
    input: &'a Input<'a>,
    /// The author's `size` in points, which stays.
    own_size: Option<Size>,
    padding: Size,
}

/// dot keeps this much room inside the width that it compresses to.
const MARGIN: f64 = 16.0;
/// The share by which edges and labels may stick out of the room, and so shrink the picture.
const BULGE: f64 = 0.02;
/// dot rounds, so it is given this times the width that it needs.
const SPARE: f64 = 1.005;

impl<'a> Compression<'a> {
    pub fn new(input: &'a Input<'a>) -> Option<Self> {
        let (ratio, size) = (input.graph.attribute("ratio"), input.graph.attribute("size"));
        let own_size = size.pair().filter(|&(width, height)| width > 0.0 && height > 0.0);
        let own_size = own_size.map(|(width, height)| Size { width: 72.0 * width, height: 72.0 * height });
        let is_free = (ratio.is_empty() || ratio.is("compress")) && (size.is_empty() || own_size.is_some());
        is_free.then(|| Self { input, own_size, padding: padding(input.graph) })
    }

    fn works_in(&self, axis: Axis) -> bool {
        // dot spreads a drawing up to its margin from the `size`, and then shrinks it to make room for more padding.
        let has_room = self.own_size.is_some() || self.padding.turned_if(axis.is_horizontal()).width <= MARGIN;
        has_room && self.input.page(axis).limits_width()
    }

    /// The `size` to write, upright and in points.
    fn limit(&self, Candidate { style, measures, .. }: &Candidate) -> Option<Size> {
        let needed = || {
            let room = self.input.page(style.axis).room(measures.size);
            // Only the width is compressed; the height just has to be enough.
            let height = 1.5 * room.height + MARGIN + self.padding.turned_if(style.axis.is_horizontal()).height;
            Size { width: SPARE * (room.width.max(measures.size.width) + MARGIN), height }
        };
        (style.compressed && self.own_size.is_none()).then(|| style.room.unwrap_or_else(needed))
    }
}

impl StyleOption for Compression<'_> {
    fn starts(&self, style: Style) -> Vec<Style> {
        vec![Style { compressed: self.works_in(style.axis), ..style }]
    }

    fn settings(&self, arrangement: &Arrangement) -> Vec<Setting<'_>> {
        let steps = if arrangement.columns.are_plain() { 1 } else { 2 };
        vec![Setting::new(steps, |style, step| style.compressed = step > 0 && self.works_in(style.axis))]
    }

    fn apply(&self, style: &Style, effect: &mut Effect) {
        if style.compressed {
            let room = self.own_size.map_or(0.0, |size| size.turned_if(style.axis.is_horizontal()).width);
            effect.least_room = effect.least_room.min(room);
            effect.style_penalty += weights::COMPRESSED;
        }
    }

    fn write(&self, candidate: &Candidate, plan: &mut Plan) {
        let style = &candidate.style;
        let size = self.limit(candidate).map(|limit| limit.turned_if(style.axis.is_horizontal()));
        let size = size.map(|size| (size.width / 72.0, size.height / 72.0));
        plan.compress = style.compressed.then_some(Compress { size, fence: style.fence });
    }

    fn recall(&self, previous: &Previous, style: &mut Style) {
        let note = &previous.note;
        style.compressed = self.works_in(style.axis) && (note.has("ratio") || note.has("size"));
        style.fence = note.width(Note::FENCE).filter(|_| style.compressed);
        let size = note.get("size").and_then(|size| Value::plain(size.as_bytes()).pair());
        let size = size.map(|(width, height)| Size { width: 72.0 * width, height: 72.0 * height });
        // The gaps of lost nodes have to close.
        let keeps_room = |size: &Size| {
            [size.width, size.height].iter().all(|side| (1.0..1e7).contains(side)) && !previous.has_lost_nodes()
        };
        style.room = size.filter(keeps_room).map(|size| size.turned_if(style.axis.is_horizontal()));
    }

    fn overflows(&self, candidate: &Candidate, Measures { size, .. }: &Measures) -> bool {
        // Whoever sets a `pad`, or reads the drawing back, counts on exact lengths.
        let is_exact = self.input.settings.keep_ends || self.input.graph.declares("pad");
        let Size { width, height } = self.padding.turned_if(candidate.style.axis.is_horizontal());
        let most = if is_exact { 1.0 } else { 1.0 + BULGE };
        self.limit(candidate)
            .is_some_and(|limit| ((size.width + width) / limit.width).max((size.height + height) / limit.height) > most)
    }

    fn repairs(&self, Trial { candidate, score, flaw, .. }: &Trial) -> Vec<Style> {
        let style = &candidate.style;
        let mut styles = Vec::new();
        if let (Some(Flaw::Overflow), Some(score), Some(limit)) = (flaw, score, self.limit(candidate)) {
            // A retry gets the room that this drawing took. If that has not helped before, something sticks out of
            // any room. Edges stop at any fence, but an `xlabel` lies over it, so then it has to be wide.
            let graph = self.input.graph;
            let has_xlabels = graph.nodes().any(|node| !graph.node_attribute(node, "xlabel").is_empty());
            let excess = (score.measures.size.width + MARGIN - limit.width).clamp(0.0, 144.0);
            let fence = (candidate.retries > 0).then_some(if has_xlabels { excess } else { 0.0 });
            if style.fence.is_none() || style.room.is_some() {
                styles.push(Style { fence: style.fence.or(fence), room: None, ..style.clone() });
            }
        }
        // Compression can be the cause of any flaw.
        if style.compressed {
            styles.push(Style { compressed: false, fence: None, room: None, ..style.clone() });
        }
        styles
    }
}
