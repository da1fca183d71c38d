//! `nodesep` and `ranksep`, and smaller arrowheads where the gaps are short.

use super::{Canvas, Knob, Lever, inches};
use crate::dot::Plan;
use crate::fit::arrangement::Arrangement;
use crate::fit::candidate::Candidate;
use crate::fit::look::Look;
use crate::fit::subject::Subject;
use crate::fit::trial::{Flaw, Trial};
use crate::graphviz::Edge;

pub struct Gaps<'a> {
    subject: &'a Subject<'a>,
    /// For each key: the author's gap or dot's, and then those of its ladder that are tighter.
    steps: [Vec<f64>; 2],
    /// The author sets no `arrowsize`.
    may_shrink_arrows: bool,
    /// For each edge of the drawing: its ends, and the length that it needs to be more than its arrowheads.
    needs: Vec<([usize; 2], f64)>,
}

const KEYS: [&str; 2] = ["nodesep", "ranksep"];
/// In points. Each begins with dot's default.
const LADDERS: [[f64; 4]; 2] = [[18.0, 13.0, 9.0, 6.0], [36.0, 27.0, 21.0, 16.0]];
const SMALL_ARROWS: f64 = 0.7;

impl<'a> Gaps<'a> {
    /// With `restyle`, what the author has set may change too.
    pub fn new(subject: &'a Subject<'a>, restyle: bool) -> Option<Self> {
        let Subject { graph, geometry, .. } = subject;
        let plain = subject.reference.drawing.filter(|_| subject.may_tighten())?;
        let need = |edge: &Edge| {
            let [tail, head] = edge.arrows();
            (edge.ends, tail + head + tail.max(head))
        };
        let needs: Vec<_> = plain.edges.iter().filter(|edge| edge.ends[0] != edge.ends[1]).map(need).collect();
        let may_shrink_arrows = graph.attributes_starting("arrowsize").is_empty();
        let steps = [0, 1].map(|key| {
            let (own, written) = ([geometry.nodesep, geometry.ranksep][key], graph.attribute(KEYS[key]));
            let is_free = written.is_empty() || restyle && !written.text().contains("equally");
            [own].into_iter().chain(LADDERS[key].into_iter().filter(|&gap| is_free && gap < own - 1.0)).collect()
        });
        Some(Self { subject, steps, may_shrink_arrows, needs })
    }

    /// How many steps of a key leave room for the arrows of the edges that cross its gap.
    fn steps_for(&self, key: usize, span: impl Fn([usize; 2]) -> u32) -> usize {
        let crossing = self.needs.iter().filter(|&&(ends, _)| span(ends) == key as u32);
        let need = crossing.map(|&(_, need)| need).fold(0.0, f64::max);
        // With a label anywhere, a row of labels lies between each two layers, and a flat edge gets two gaps.
        let has_labels = self.subject.geometry.edge_labels.iter().any(Option::is_some);
        let shrunk = if key == 1 && self.may_shrink_arrows { SMALL_ARROWS } else { 1.0 };
        let least = need * shrunk / if has_labels { 2.0 } else { 1.0 };
        1 + self.steps[key][1..].iter().take_while(|&&gap| gap >= least).count()
    }

    fn gap(&self, look: &Look, key: usize) -> f64 {
        self.steps[key][look.gaps[key]]
    }
}

impl Lever for Gaps<'_> {
    /// The search would trade too much for the last step along a layer, which suits only sparse graphs.
    fn starts(&self, look: Look) -> Vec<Look> {
        let along = self.steps[0].len().saturating_sub(2);
        vec![Look { gaps: [along, self.steps_for(1, |_| 1) - 1], ..look }]
    }

    fn knobs(&self, arrangement: &Arrangement) -> Vec<Knob<'_>> {
        let layer = |node: usize| arrangement.layering[self.subject.translation.vertex_of[node]];
        let knob = |key: usize| {
            let steps = self.steps_for(key, |[tail, head]| layer(tail).abs_diff(layer(head)));
            Knob::new(steps, move |look, step| look.gaps[key] = step)
        };
        vec![knob(0), knob(1)]
    }

    fn resize(&self, look: &Look, canvas: &mut Canvas) {
        (canvas.geometry.nodesep, canvas.geometry.ranksep) = (self.gap(look, 0), self.gap(look, 1));
        canvas.restyling += 0.003 * (look.gaps[0] + look.gaps[1]) as f64;
    }

    fn write(&self, Candidate { look, .. }: &Candidate, plan: &mut Plan) {
        let tightened = (0..KEYS.len()).filter(|&key| look.gaps[key] > 0);
        plan.attributes.extend(tightened.map(|key| (KEYS[key], inches(self.gap(look, key)))));
        // An arrowhead should take no more than about a third of its gap.
        let is_short = look.gaps[1] > 0 && self.gap(look, 1) < LADDERS[1][1];
        if self.may_shrink_arrows && is_short && self.needs.iter().any(|&(_, need)| need > 0.0) {
            plan.restyling.all_edges.push(("arrowsize", SMALL_ARROWS.to_string().into()));
        }
    }

    fn retries(&self, Trial { candidate: Candidate { look, .. }, flaw, .. }: &Trial) -> Vec<Look> {
        let wider = [[look.gaps[0] / 2, look.gaps[1] / 2], [0, 0]].map(|gaps| Look { gaps, ..look.clone() });
        wider.into_iter().filter(|wider| matches!(flaw, Some(Flaw::Cramped(_))) && wider != look).collect()
    }
}
