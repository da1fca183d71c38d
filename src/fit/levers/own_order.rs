//! Invisible aids that hold the nodes of each layer in the order of dot's own drawing.
//!
//! Left alone, dot orders new layers by luck, and a small edit gives it other luck. Its own drawing changes less often.

use super::Lever;
use crate::dot::{NodeId, Plan};
use crate::fit::candidate::Candidate;
use crate::fit::look::Look;
use crate::fit::subject::Subject;
use crate::fit::trial::Trial;
use crate::graphviz::Drawing;
use crate::translate::ClusterId;
use std::collections::{BTreeMap, HashSet};

pub struct OwnOrder<'a> {
    subject: &'a Subject<'a>,
    plain: &'a Drawing,
}

impl<'a> OwnOrder<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Option<Self> {
        subject.reference.drawing.filter(|_| subject.stays_near_dot()).map(|plain| Self { subject, plain })
    }
}

impl Lever for OwnOrder<'_> {
    /// Where nothing crosses, dot follows the order written, and aids would only pull at the nodes.
    fn starts(&self, look: Look) -> Vec<Look> {
        vec![Look { held: self.subject.reference.crossings > 0.0, ..look }]
    }

    fn write(&self, Candidate { look, measures, arrangement, .. }: &Candidate, plan: &mut Plan) {
        let Subject { graph, translation, .. } = self.subject;
        let mut rows = BTreeMap::<_, Vec<NodeId>>::new();
        if !look.held || measures.is_folded {
            return;
        }
        let ordered: HashSet<_> = self.subject.ordered_nodes(arrangement).collect();
        for node in graph.nodes().filter(|node| !ordered.contains(node)) {
            rows.entry((plan.layers[node], translation.clusters.of_node[node])).or_default().push(node);
        }
        for ((_, cluster), mut row) in rows.into_iter().filter(|(_, row)| row.len() > 1) {
            row.sort_by(|a, b| self.plain.across(a.index()).total_cmp(&self.plain.across(b.index())));
            if look.mirrors(cluster != ClusterId::ROOT) {
                row.reverse();
            }
            // dot loses a flat edge beside a record.
            match row.iter().any(|&node| graph.is_record(node)) {
                true => plan.ushered.extend((cluster == ClusterId::ROOT).then_some(row)),
                false => plan.beside.extend(row.windows(2).map(|pair| [pair[0], pair[1]])),
            }
        }
    }

    fn retries(&self, Trial { candidate: Candidate { look, measures, .. }, judged, flaw, .. }: &Trial) -> Vec<Look> {
        let other = Look { held: !look.held, ..look.clone() };
        let is_far = judged.is_some_and(|judged| judged.measures.is_displaced());
        Vec::from_iter((!measures.is_folded && (look.held || is_far && flaw.is_none())).then_some(other))
    }
}
