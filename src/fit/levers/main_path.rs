//! Under `--restyle`, the longest path as one straight line: dot keeps the edges within a `group` upright.

use super::{Canvas, Lever, either};
use crate::dot::{NodeId, Plan};
use crate::fit::candidate::Candidate;
use crate::fit::earlier::Earlier;
use crate::fit::look::Look;
use crate::fit::subject::Subject;
use crate::fit::trial::Trial;
use index_vec::{IndexVec, index_vec};

pub struct MainPath {
    nodes: Vec<NodeId>,
}

const GROUP: &str = "qlayer_main";

impl MainPath {
    /// `None` unless one path stands out, with a third of the nodes but not all of them.
    pub fn new(subject: &Subject) -> Option<Self> {
        let Subject { graph, reference, .. } = subject;
        if !subject.may_tighten() || !graph.attributes_starting("group").is_empty() {
            return None;
        }
        let mut edges: Vec<_> = reference.flow().collect();
        edges.sort_by_key(|&[upper, _]| reference.layers[upper]);
        // For each node: the number of edges on the longest path to it, and the node before it there.
        let mut longest: IndexVec<NodeId, (usize, Option<NodeId>)> = index_vec![(0, None); graph.node_count()];
        for [upper, lower] in edges {
            if longest[upper].0 >= longest[lower].0 {
                longest[lower] = (longest[upper].0 + 1, Some(upper));
            }
        }
        let last = graph.nodes().max_by_key(|&node| (longest[node].0, std::cmp::Reverse(node)));
        let nodes: Vec<_> = std::iter::successors(last, |&node| longest[node].1).collect();
        (graph.node_count().div_ceil(3).max(4)..graph.node_count()).contains(&nodes.len()).then_some(Self { nodes })
    }
}

impl Lever for MainPath {
    fn recall(&self, earlier: &Earlier, look: Look) -> Vec<Look> {
        let ways = either(earlier.had(GROUP), false);
        ways.into_iter().map(|straight| Look { straight, ..look.clone() }).collect()
    }

    /// No measure sees a straight path, so it is taken unless the drawing is worse for it.
    fn resize(&self, look: &Look, canvas: &mut Canvas) {
        canvas.restyling -= 0.03 * f64::from(look.straight);
    }

    fn write(&self, candidate: &Candidate, plan: &mut Plan) {
        for &node in self.nodes.iter().filter(|_| candidate.look.straight) {
            plan.restyling.nodes.entry(node).or_default().push(("group", GROUP.into()));
        }
    }

    /// A path that is folded or turned cannot be straight.
    fn finishes(&self, winner: &Trial) -> Vec<Look> {
        let Candidate { look, measures, .. } = &winner.candidate;
        let suits = !look.straight && !measures.is_folded && measures.turned == 0.0;
        Vec::from_iter(suits.then(|| Look { straight: true, ..look.clone() }))
    }
}
