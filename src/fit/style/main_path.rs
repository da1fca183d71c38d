//! Under `--restyle`, the longest path as one straight line: dot keeps the edges within a `group` upright.

use super::StyleOption;
use crate::dot::{NodeId, Plan};
use crate::fit::candidate::{Candidate, Style};
use crate::fit::estimate::Effect;
use crate::fit::input::{Input, Previous, longest_path};
use crate::fit::score::{weights, when};
use crate::layering::Layer;

pub struct MainPath {
    nodes: Vec<NodeId>,
}

const KEY: &str = "straight";

impl MainPath {
    /// `None` unless one path stands out, with a third of the nodes but not all of them. The author's groups stay.
    pub fn new(Input { graph, baseline, .. }: &Input) -> Option<Self> {
        let layers: Vec<_> = baseline.layers.iter().map(|&layer| layer as Layer).collect();
        let mut edges: Vec<_> = baseline.flow().map(|ends| ends.map(NodeId::index)).collect();
        edges.sort_by_key(|&[upper, _]| layers[upper]);
        let nodes: Vec<_> = longest_path(&layers, edges.into_iter()).into_iter().map(NodeId::new).collect();
        let stands_out = (graph.node_count().div_ceil(3).max(4)..graph.node_count()).contains(&nodes.len());
        (stands_out && graph.attributes_starting("group").is_empty()).then_some(Self { nodes })
    }
}

impl StyleOption for MainPath {
    fn apply(&self, style: &Style, effect: &mut Effect) {
        effect.style_penalty += when(style.straight && !style.compressed, weights::STRAIGHT_PATH);
    }

    fn write(&self, candidate: &Candidate, plan: &mut Plan) {
        for &node in self.nodes.iter().filter(|_| candidate.style.straight) {
            plan.restyling.nodes.entry(node).or_default().push(("group", "qlayer_main".into()));
            plan.note.set(KEY, Some(true));
        }
    }

    fn recall(&self, previous: &Previous, style: &mut Style) {
        style.straight = previous.note.has(KEY);
    }

    /// A path that is folded, turned or compressed cannot be straight.
    fn alternatives(&self, Candidate { style, measures, .. }: &Candidate) -> Vec<Style> {
        let suits = !measures.is_folded && measures.turned == 0.0;
        if suits { vec![Style { straight: true, compressed: false, ..style.clone() }] } else { Vec::new() }
    }
}
