//! `ratio=compress`, which squeezes a drawing's layers to the graph's `size`.
//!
//! That same `size` shrinks whatever does not fit it. So a candidate is drawn in the room that it is expected to need,
//! and only a drawing that fits its room can win.

use super::{Canvas, Knob, Lever};
use crate::dot::{Compress, Note, Plan, Value};
use crate::fit::arrangement::Arrangement;
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::look::Look;
use crate::fit::measures::Measures;
use crate::fit::subject::Subject;
use crate::fit::trial::{Flaw, Trial};
use crate::graphviz::{Axis, Figure, Picture, Size, around};
use crate::translate::padding;

pub struct Compression<'a> {
    subject: &'a Subject<'a>,
    /// The author's `size` in points, which stays.
    own_size: Option<Size>,
    padding: Size,
}

/// dot keeps this much room inside the width that it compresses to.
const MARGIN: f64 = 16.0;
/// The share by which edges and labels may stick out of the room, and so shrink the picture.
const BULGE: f64 = 0.02;

/// Each width that is asked for is this times the one before.
const RUNG: f64 = 1.01;

impl<'a> Compression<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Option<Self> {
        let (ratio, size) = (subject.graph.attribute("ratio"), subject.graph.attribute("size"));
        let own_size = size.pair().filter(|&(width, height)| width > 0.0 && height > 0.0);
        let own_size = own_size.map(|(width, height)| Size { width: 72.0 * width, height: 72.0 * height });
        let is_free = (ratio.is_empty() || ratio.is("compress")) && (size.is_empty() || own_size.is_some());
        (subject.may_tighten() && is_free).then(|| Self { subject, own_size, padding: padding(subject.graph) })
    }

    fn works_in(&self, axis: Axis) -> bool {
        // dot spreads a drawing up to its margin from the `size`, and then shrinks it to make room for more padding.
        let has_room = self.own_size.is_some() || self.padding.turned_if(axis.is_horizontal()).width <= MARGIN;
        has_room && self.subject.prices(axis).page.limits_width()
    }

    /// The `size` to write, upright and in points.
    fn limit(&self, Candidate { look, measures, .. }: &Candidate) -> Option<Size> {
        let needed = || {
            let room = self.subject.prices(look.axis).page.room(measures.size);
            self.with_height(rung(room.width.max(measures.size.width) + MARGIN, 0), room, look.axis)
        };
        (look.compressed && self.own_size.is_none()).then(|| look.room.unwrap_or_else(needed))
    }

    /// Only the width is compressed; the height just has to be enough.
    fn with_height(&self, width: f64, room: Size, axis: Axis) -> Size {
        Size { width, height: 1.5 * room.height + MARGIN + self.padding.turned_if(axis.is_horizontal()).height }
    }

    /// The sizes that a picture may have been compressed to, the likeliest first.
    fn rooms(&self, picture: &Picture, axis: Axis) -> Vec<Size> {
        let upright = |size: Size| size.turned_if(axis.is_horizontal());
        let corners = picture.nodes.values().filter_map(Figure::bounds).flatten();
        let nodes = upright(around(corners).map_or_else(Size::default, Size::of));
        let (whole, shown) = (upright(Size::of(picture.bounds())), upright(picture.shown));
        let is_shrunk = shown.width < whole.width - 1.0 && shown.width > (1.0 - 2.0 * BULGE) * whole.width;
        // A node without an outline may be much larger than its text.
        let has_outlines = picture.nodes.values().any(|node| node.shape().is_some());
        let pressed = if has_outlines { nodes.width } else { shown.width - upright(self.padding).width };
        let least = if is_shrunk { shown.width } else { pressed + MARGIN } - 1.0;
        let room = self.subject.prices(axis).page.room(whole);
        (0..if is_shrunk { 1 } else { 4 }).map(|up| self.with_height(rung(least, up), room, axis)).collect()
    }
}

/// The next width on a ladder, or one so many rungs further up. A picture shows on which rung it stands, and a small
/// edit seldom moves it.
fn rung(width: f64, up: i32) -> f64 {
    RUNG.powi((width.max(1.0).ln() / RUNG.ln()).ceil() as i32 + up)
}

impl Lever for Compression<'_> {
    fn recall(&self, earlier: &Earlier, look: Look) -> Vec<Look> {
        let (loose, is_sideways) = (Look { compressed: false, room: None, ..look }, look.axis.is_horizontal());
        let within = |room| Look { compressed: true, room, ..loose.clone() };
        // The gaps of lost nodes have to close.
        let keeps_room = self.own_size.is_none() && !earlier.has_lost_nodes();
        match (&earlier.note, earlier.picture) {
            _ if !self.works_in(loose.axis) => vec![loose],
            (Some(note), _) if !note.has("ratio") && !note.has("size") => vec![loose],
            (Some(note), _) => {
                let size = note.get("size").and_then(|size| Value::plain(size.as_bytes()).pair());
                let size = size.map(|(width, height)| Size { width: 72.0 * width, height: 72.0 * height });
                let room = size.filter(|_| keeps_room).map(|size| size.turned_if(is_sideways));
                vec![Look { fence: note.width(Note::FENCE), ..within(room) }]
            }
            (None, Some(picture)) if keeps_room => [loose.clone()]
                .into_iter()
                .chain(self.rooms(picture, loose.axis).into_iter().map(Some).map(within))
                .collect(),
            (None, _) => vec![loose.clone(), within(None)],
        }
    }

    fn starts(&self, look: Look) -> Vec<Look> {
        vec![Look { compressed: self.works_in(look.axis), ..look }]
    }

    fn knobs(&self, arrangement: &Arrangement) -> Vec<Knob<'_>> {
        let steps = 1 + usize::from(!arrangement.columns.are_plain());
        vec![Knob::new(steps, |look, step| look.compressed = step > 0 && self.works_in(look.axis))]
    }

    fn resize(&self, look: &Look, canvas: &mut Canvas) {
        if look.compressed {
            let room = self.own_size.map_or(0.0, |size| size.turned_if(look.axis.is_horizontal()).width);
            canvas.least_room = canvas.least_room.min(room);
            canvas.restyling += 0.01;
        }
    }

    fn write(&self, candidate: &Candidate, plan: &mut Plan) {
        let look = &candidate.look;
        let size = self.limit(candidate).map(|limit| limit.turned_if(look.axis.is_horizontal()));
        let size = size.map(|size| (size.width / 72.0, size.height / 72.0));
        plan.compress = look.compressed.then_some(Compress { size, fence: look.fence });
    }

    fn holds(&self, candidate: &Candidate, Measures { size, .. }: &Measures) -> bool {
        // Whoever sets a `pad`, or reads the drawing back, counts on exact lengths.
        let is_exact = self.subject.settings.keep_ends || self.subject.graph.declares("pad");
        let Size { width, height } = self.padding.turned_if(candidate.look.axis.is_horizontal());
        let most = if is_exact { 1.0 } else { 1.0 + BULGE };
        self.limit(candidate)
            .is_none_or(|limit| ((size.width + width) / limit.width).max((size.height + height) / limit.height) <= most)
    }

    fn retries(&self, Trial { candidate, judged, flaw, .. }: &Trial) -> Vec<Look> {
        let look = &candidate.look;
        let mut looks = Vec::new();
        if let (Some(Flaw::Overflow), Some(judged), Some(limit)) = (flaw, judged, self.limit(candidate)) {
            // A retry gets the room that this drawing took. If that has not helped before, something sticks out of
            // any room. Edges stop at any fence, but an `xlabel` lies over it, so then it has to be wide.
            let graph = self.subject.graph;
            let has_xlabels = graph.nodes().any(|node| !graph.node_attribute(node, "xlabel").is_empty());
            let excess = (judged.measures.size.width + MARGIN - limit.width).clamp(0.0, 144.0);
            let fence = (candidate.retries > 0).then_some(if has_xlabels { excess } else { 0.0 });
            looks.extend(look.fence.is_none().then(|| Look { fence, room: None, ..look.clone() }));
        }
        // Compression can be the cause of any flaw.
        looks.extend((flaw.is_some() && look.compressed).then(|| Look {
            compressed: false,
            fence: None,
            ..look.clone()
        }));
        looks
    }
}
