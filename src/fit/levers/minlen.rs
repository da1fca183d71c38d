//! Under `--restyle`, an edge may be shorter than the author's `minlen`.

use super::Lever;
use crate::dot::Plan;
use crate::fit::candidate::Candidate;
use crate::fit::subject::Subject;

pub struct Minlen<'a> {
    pub subject: &'a Subject<'a>,
}

impl Lever for Minlen<'_> {
    fn write(&self, _: &Candidate, plan: &mut Plan) {
        let graph = self.subject.graph;
        for edge in graph.edges().filter(|&edge| graph.constrains(edge)) {
            let (tail, head) = graph.ends(edge);
            let span = i64::from(plan.layers[tail].abs_diff(plan.layers[head]));
            if (1..graph.minlen(edge)).contains(&span) {
                plan.restyling.edges.entry(edge).or_default().push(("minlen", span.to_string().into()));
            }
        }
    }
}
