//! Turns a candidate into edits, with as few invisible aids as make dot keep its order.

use super::candidate::Candidate;
use super::levers::Levers;
use super::look::Look;
use super::subject::Subject;
use crate::dot::{NodeId, Plan, rewrite};
use crate::translate::ClusterId;

/// The graph with the candidate written in. `None` if that text would be too large.
pub fn text(subject: &Subject, levers: &Levers, candidate: &Candidate) -> Option<Vec<u8>> {
    let mut plan = arranged(subject, candidate);
    levers.write(candidate, &mut plan);
    // In one order, since a picture does not tell in which they were written.
    for ties in [&mut plan.beside, &mut plan.above] {
        ties.sort_unstable();
        ties.dedup();
    }
    rewrite(subject.graph, &plan)
}

fn arranged(subject: &Subject, candidate: &Candidate) -> Plan {
    let Subject { graph, translation, rules, settings, .. } = subject;
    let (arrangement, columns) = (&candidate.arrangement, &candidate.arrangement.columns);
    let plan = translation.plan(&arrangement.layering);
    let cluster_of = &translation.clusters.of_node;
    let is_inside = |node: NodeId| candidate.look.enclosed || is_in_cluster(subject, node);
    // dot ignores a flat edge between clusters, and loses one beside a record.
    let can_tie = |&[a, b]: &[NodeId; 2]| cluster_of[a] == cluster_of[b] && !graph.is_record(a) && !graph.is_record(b);

    // A tie pulls at its ends, so columns get none if dot cannot go wrong.
    let order = arrangement.order.iter().copied().filter(|&[a, _]| columns.is_tangled || is_inside(a));
    // Without clusters, dot keeps loose nodes, branches and an axis in the order written by itself.
    let loose = subject
        .loose
        .iter()
        .flat_map(|nodes| nodes.windows(2))
        .map(|pair| [pair[0], pair[1]])
        .filter(|&[a, _]| is_inside(a));
    let has_clusters = subject.has_clusters_in(&candidate.look);
    let branches = rules.branches().filter(|_| has_clusters);
    let axes = rules.beside_axes(&subject.reference).filter(|_| has_clusters);
    let written = loose.chain(branches).chain(axes).filter(|&[a, b]| plan.layers[a] == plan.layers[b]);
    let kept = arrangement.aids.ties.iter().copied().filter(|&[a, b]| plan.layers[a] == plan.layers[b]);
    let beside = order.chain(written).map(|pair| tie(subject, &candidate.look, pair)).chain(kept).filter(can_tie);
    // Columns that hold together by themselves need no pull from the edges between them.
    let is_held = !columns.is_tangled || !candidate.look.drifting;
    let may_mingle = columns.is_tangled || columns.is_snake && subject.wiring.has_clusters();
    let posts = if may_mingle { usize::MAX } else { usize::from(columns.may_begin_elsewhere) };
    let as_ordered = |row: &Vec<NodeId>| {
        if candidate.look.mirrors(false) { row.iter().rev().copied().collect() } else { row.clone() }
    };
    Plan {
        mark_reversed: settings.mark_reversed,
        keep_ends: settings.keep_ends,
        beside: beside.collect(),
        above: arrangement.aligned.clone(),
        ushered: arrangement.aids.ushered.iter().map(as_ordered).collect(),
        known_ties: arrangement.aids.ties.iter().copied().collect(),
        page: Some(settings.page_name()),
        slack: columns.cut.iter().filter(|_| is_held).map(|&arc| translation.edges[arc]).collect(),
        posts: if arrangement.aids.posts.is_empty() {
            columns.posts.iter().copied().take(posts).collect()
        } else {
            arrangement.aids.posts.clone()
        },
        places: translation.vertex_of.iter().map(|&vertex| subject.reference.across[vertex]).collect(),
        ..plan
    }
}

/// The tail and the head of the tie that makes dot draw two nodes in this order.
pub fn tie(subject: &Subject, look: &Look, [a, b]: [NodeId; 2]) -> [NodeId; 2] {
    if look.mirrors(is_in_cluster(subject, a)) { [b, a] } else { [a, b] }
}

fn is_in_cluster(subject: &Subject, node: NodeId) -> bool {
    subject.translation.clusters.of_node[node] != ClusterId::ROOT
}
