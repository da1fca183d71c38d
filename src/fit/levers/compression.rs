//! `ratio=compress`, which squeezes a drawing's layers to the graph's `size`.
//!
//! That same `size` shrinks whatever does not fit it. So a candidate is drawn in the room that it is expected to need,
//! and only a drawing that fits its room can win.

use super::{Canvas, Knob, Lever};
use crate::dot::{Compress, Plan};
use crate::fit::arrangement::Arrangement;
use crate::fit::candidate::Candidate;
use crate::fit::look::Look;
use crate::fit::measures::Measures;
use crate::fit::subject::Subject;
use crate::fit::trial::{Flaw, Trial};
use crate::graphviz::{Axis, Size};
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

    /// The `size` to write, upright and in points. Only the width is compressed; the height just has to be enough.
    fn limit(&self, Candidate { look, measures, .. }: &Candidate) -> Option<Size> {
        let room = self.subject.prices(look.axis).page.room(measures.size);
        let height = 1.5 * room.height + MARGIN + self.padding.turned_if(look.axis.is_horizontal()).height;
        (look.compressed && self.own_size.is_none())
            .then_some(Size { width: room.width.max(measures.size.width) + MARGIN, height })
    }
}

impl Lever for Compression<'_> {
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
            looks.extend(look.fence.is_none().then(|| Look { fence, ..look.clone() }));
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
