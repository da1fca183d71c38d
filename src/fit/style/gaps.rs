//! `nodesep` and `ranksep`, and smaller arrowheads where the gaps are short.

use super::{Setting, StyleOption, inches};
use crate::dot::Plan;
use crate::fit::candidate::{Arrangement, Candidate, Flaw, Style, Trial};
use crate::fit::estimate::Effect;
use crate::fit::input::{Input, Previous};
use crate::fit::score::weights;
use crate::graphviz::{Edge, OPEN_LOOP};
use crate::layering::{Layer, Layering};
use std::collections::HashMap;

pub struct Gaps<'a> {
    input: &'a Input<'a>,
    /// For each key: the author's gap or dot's, and then those of its ladder that are tighter.
    steps: [Vec<f64>; 2],
    /// The author sets no `arrowsize`.
    may_shrink_arrows: bool,
    edges: &'a [Edge],
}

const KEYS: [&str; 2] = ["nodesep", "ranksep"];
/// In points. Each begins with dot's default.
const LADDERS: [&[f64]; 2] = [&[18.0, 13.0, 9.0, 6.0], &[36.0, 27.0, 20.0, 15.0, 10.0]];
const SMALL_ARROWS: f64 = 0.7;
/// The shaft to leave room for, in arrowheads. It is a little more than the rule against stubs asks.
const SHAFT: f64 = 0.87;

impl<'a> Gaps<'a> {
    /// With `restyle`, what the author has set may change too.
    pub fn new(input: &'a Input<'a>, restyle: bool) -> Option<Self> {
        let Input { graph, geometry, .. } = input;
        let drawing = input.baseline.drawing?;
        let may_shrink_arrows = graph.attributes_starting("arrowsize").is_empty();
        let steps = [0, 1].map(|key| {
            let (own, written) = ([geometry.nodesep, geometry.ranksep][key], graph.attribute(KEYS[key]));
            let is_free = written.is_empty() || restyle && !written.text().contains("equally");
            [own].into_iter().chain(LADDERS[key].iter().copied().filter(|&gap| is_free && gap < own - 1.0)).collect()
        });
        Some(Self { input, steps, may_shrink_arrows, edges: &drawing.edges })
    }

    /// The least gap of a key that leaves room for the arrows of the edges that cross it, with a shaft beside each.
    fn need(&self, key: usize, layering: &Layering, arrow_size: f64) -> f64 {
        let layer = |node: usize| layering[self.input.translation.vertex_of[node]];
        let Input { graph, geometry, .. } = self.input;
        // With a label anywhere, a flat edge gets two gaps, and a row of labels lies between each two layers.
        let mut label_rows = HashMap::<Layer, f64>::new();
        let mut gaps = 1.0;
        for (edge, label) in geometry.edge_labels.iter_enumerated().filter_map(|(edge, label)| Some((edge, (*label)?)))
        {
            let [a, b] = <[_; 2]>::from(graph.ends(edge)).map(|end| layer(end.index()));
            label_rows.extend((a.abs_diff(b) == 1).then_some((a.min(b), label.width.min(label.height))));
            gaps = 2.0;
        }
        let need = |edge: &Edge| {
            // A self-loop reaches one `nodesep` from its node.
            if edge.ends[0] == edge.ends[1] {
                return (key == 0).then_some(OPEN_LOOP);
            }
            let ([a, b], [tail, head]) = (edge.ends.map(layer), edge.arrows);
            let need = arrow_size * (tail + head + SHAFT * tail.max(head)) + edge.tip_gaps();
            let left = [need / gaps, need - label_rows.get(&a.min(b)).unwrap_or(&0.0)];
            (a.abs_diff(b) as usize == key).then_some(left[key])
        };
        self.edges.iter().filter_map(need).fold(0.0, f64::max)
    }

    /// How many steps of a key leave that room.
    fn steps_for(&self, key: usize, layering: &Layering) -> usize {
        let least = self.need(key, layering, if self.may_shrink_arrows { SMALL_ARROWS } else { 1.0 });
        1 + self.steps[key][1..].iter().take_while(|&&gap| gap >= least).count()
    }

    fn gap(&self, style: &Style, key: usize) -> f64 {
        self.steps[key][style.gaps[key]]
    }
}

impl StyleOption for Gaps<'_> {
    /// The search would trade too much for the last step along a layer, which suits only sparse graphs.
    fn starts(&self, style: Style) -> Vec<Style> {
        let along = self.steps[0].len().saturating_sub(2);
        vec![Style { gaps: [along, self.steps_for(1, &self.input.base_layers).saturating_sub(1)], ..style }]
    }

    fn settings(&self, arrangement: &Arrangement) -> Vec<Setting<'_>> {
        let setting =
            |key| Setting::new(self.steps_for(key, &arrangement.layering), move |style, step| style.gaps[key] = step);
        vec![setting(0), setting(1)]
    }

    fn apply(&self, style: &Style, effect: &mut Effect) {
        (effect.geometry.nodesep, effect.geometry.ranksep) = (self.gap(style, 0), self.gap(style, 1));
        effect.style_penalty += weights::GAP_STEP * (style.gaps[0] + style.gaps[1]) as f64;
    }

    fn write(&self, Candidate { style, arrangement, .. }: &Candidate, plan: &mut Plan) {
        let tightened = (0..KEYS.len()).filter(|&key| style.gaps[key] > 0);
        plan.attributes.extend(tightened.map(|key| (KEYS[key], inches(self.gap(style, key)))));
        // Between layers, an arrowhead should take no more than about a third of its gap.
        let is_short = |key: usize| {
            style.gaps[key] > 0 && self.gap(style, key) < [1.0, 1.3][key] * self.need(key, &arrangement.layering, 1.0)
        };
        if self.may_shrink_arrows && (is_short(0) || is_short(1)) {
            plan.restyling.all_edges.push(("arrowsize", SMALL_ARROWS.to_string().into()));
        }
    }

    fn recall(&self, previous: &Previous, style: &mut Style) {
        let step =
            |key: usize| self.steps[key].iter().position(|&gap| previous.note.get(KEYS[key]) == Some(&inches(gap)));
        style.gaps = [0, 1].map(|key| step(key).unwrap_or(0));
    }

    fn repairs(&self, Trial { candidate: Candidate { style, .. }, flaw, .. }: &Trial) -> Vec<Style> {
        let wider = [[style.gaps[0] / 2, style.gaps[1] / 2], [0, 0]].map(|gaps| Style { gaps, ..style.clone() });
        wider.into_iter().filter(|wider| matches!(flaw, Some(Flaw::Cramped(_))) && wider != style).collect()
    }
}
