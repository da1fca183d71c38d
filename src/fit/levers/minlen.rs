//! The `minlen` of an edge whose span is not what it asks for.

use super::Lever;
use crate::dot::Plan;
use crate::fit::candidate::Candidate;
use crate::fit::subject::Subject;

pub struct Minlen<'a> {
    pub subject: &'a Subject<'a>,
}

impl Lever for Minlen<'_> {
    fn write(&self, _: &Candidate, plan: &mut Plan) {
        let Subject { graph, reference, settings, .. } = self.subject;
        for edge in graph.edges().filter(|&edge| graph.constrains(edge)) {
            let (tail, head) = graph.ends(edge);
            let span = i64::from(plan.layers[tail].abs_diff(plan.layers[head]));
            let is_laid_flat = span == 0 && graph.minlen(edge) == 1 && reference.downward([tail, head]).is_some();
            let minlen = match span {
                // Along a layer it counts in `nodesep`s, and one is too short for an arrow.
                0 if is_laid_flat => 2,
                1.. if settings.restyle && span < graph.minlen(edge) => span,
                _ => continue,
            };
            plan.restyling.edges.entry(edge).or_default().push(("minlen", minlen.to_string().into()));
        }
    }
}
