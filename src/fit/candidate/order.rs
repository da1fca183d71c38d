//! The order of nodes within their layers, as far as it is not left to dot, and the invisible constraints that hold it.
//!
//! No constraint works on every graph, so dot's drawing decides. `docs/output.md` has the limits of each.

use super::Style;
use crate::dot::{NodeId, NodeLayers, Note, Plan};
use crate::fit::input::{Input, WishKind};
use crate::graphviz::Drawing;
use crate::translate::ClusterId;

/// All pairs and rows are in the order of reading.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Order {
    /// Pairs on one layer. A drawing that swaps one cannot win.
    pub required: Vec<[NodeId; 2]>,
    /// Paths that lie along a layer. A drawing with another node between two of their steps cannot win.
    pub chains: Vec<Vec<NodeId>>,
    /// Pairs of which the first should be straight above the second.
    pub aligned: Vec<[NodeId; 2]>,
    /// Pairs that get an invisible edge: along their layer, or where two layers have to be held apart.
    pub ties: Vec<[NodeId; 2]>,
    /// Nodes of one layer outside all clusters that an order node holds. They may be records.
    pub rows: Vec<Vec<NodeId>>,
    /// The highest nodes of columns or clusters, which column anchors on the first layer hold in this order.
    pub anchors: Vec<NodeId>,
    /// Each anchor shares a `group` with its node, so that dot takes a crossing of their tie for a thousand.
    pub has_heavy_anchors: bool,
    /// Openers hold legends, notes and loose components after the start.
    pub is_start_first: bool,
    /// `ordering=out` holds the branches of a forest in the order written.
    pub holds_branches: bool,
    /// `remincross=false`. Otherwise dot orders all layers once more, and then ignores the constraints in a cluster.
    pub is_firm: bool,
}

pub(super) const REMINCROSS: &str = "remincross";
/// The key in the note that tells the ties of a grid from those that hold layers apart.
pub(super) const GRID: &str = "grid";
pub(super) const HEAVY: &str = "heavy";
pub(super) const OPENERS: &str = "openers";

impl Order {
    pub fn holds_in(&self, drawing: &Drawing) -> bool {
        let across = |node: NodeId| drawing.across(node.index());
        let is_parted = |pair: &[NodeId]| {
            let is_level = |&node: &usize| (drawing.depth(node) - drawing.depth(pair[0].index())).abs() < 1.0;
            let mut level = (0..drawing.nodes.len()).filter(is_level).map(NodeId::new);
            level.any(|node| (across(node) - across(pair[0])) * (across(node) - across(pair[1])) < 0.0)
        };
        // One arrow reads as well backward.
        let is_backward = |chain: &[NodeId]| chain.len() > 2 && !chain.is_sorted_by_key(|&node| across(node));
        self.required.iter().all(|&[first, second]| across(first) < across(second))
            && !self.chains.iter().any(|chain| is_backward(chain) || chain.windows(2).any(is_parted))
    }

    /// The same with `is_firm`, where that makes a difference.
    pub fn firmer(&self, input: &Input, style: &Style) -> Option<Self> {
        (!self.is_firm && can_be_firm(input, style)).then(|| Self { is_firm: true, ..self.clone() })
    }

    /// The plan has its layers already.
    pub fn write(&self, input: &Input, style: &Style, plan: &mut Plan) {
        // A tie pulls at its ends. Outside clusters, dot keeps these orders without one.
        let isolated = input.isolated.iter().flat_map(|nodes| nodes.windows(2)).map(|pair| [pair[0], pair[1]]);
        let is_inside = |&[node, _]: &[NodeId; 2]| style.enclosed || input.cluster(node) != ClusterId::ROOT;
        let steps = self.chains.iter().flat_map(|chain| chain.windows(2)).map(|pair| [pair[0], pair[1]]);
        let inside = self.required.iter().copied().chain(isolated).chain(steps).filter(is_inside);
        let inside = inside.chain(input.wishes.of(WishKind::Order));
        let ruled = input.rules.branches().chain(input.rules.beside_timelines(&input.baseline));
        let pairs = inside.chain(ruled.filter(|_| has_clusters(input, style))).chain(self.ties.iter().copied());
        let pairs = pairs.filter(|&[a, b]| plan.layers[a] == plan.layers[b] && can_tie(input, [a, b]));
        plan.beside = pairs.map(|pair| mirrored(input, style, pair)).collect();
        plan.above = self.aligned.clone();
        // Sorted, so that the same picture gives the same bytes wherever its ties came from.
        for ties in [&mut plan.beside, &mut plan.above] {
            ties.sort_unstable();
            ties.dedup();
        }
        plan.known_ties = self.ties.iter().copied().collect();
        plan.ordered_rows = self.rows.iter().map(|row| mirrored(input, style, row.clone())).collect();
        plan.column_anchors = self.anchors.clone();
        if self.has_heavy_anchors && input.graph.attributes_starting("group").is_empty() {
            plan.group_anchors();
            plan.note.set(HEAVY, Some(true));
        }
        if self.is_start_first {
            plan.openers = openers(input, style, &plan.layers);
            plan.note.set(OPENERS, Some(true));
        }
        plan.order_branches = self.holds_branches && !(has_clusters(input, style) && style.axis.is_horizontal());
        if self.is_firm && can_be_firm(input, style) {
            plan.attributes.push((REMINCROSS, "false".into()));
        }
        plan.note.set(GRID, (!self.aligned.is_empty()).then_some(true));
        plan.note.set(Note::ANCHORS, (!self.anchors.is_empty()).then_some(self.anchors.len()));
    }
}

/// The start, whose component dot then places first. Where layers run sideways it begins at the bottom, so there they
/// are the asides that are as high as the start, one node for each cluster.
fn openers(input: &Input, style: &Style, layers: &NodeLayers) -> Vec<NodeId> {
    let Some(start) = input.baseline.main_start() else { return Vec::new() };
    if !style.axis.is_horizontal() {
        return vec![start];
    }
    let asides = input.baseline.groups.asides.iter().copied().rev();
    let mut high: Vec<_> = asides.filter(|&aside| layers[aside] <= layers[start]).collect();
    high.dedup_by(|a, b| input.cluster(*a) == input.cluster(*b) && input.cluster(*a) != ClusterId::ROOT);
    high
}

/// dot ignores a flat edge between clusters, and loses one beside a record.
pub fn can_tie(input: &Input, [a, b]: [NodeId; 2]) -> bool {
    input.cluster(a) == input.cluster(b) && !input.graph.is_record(a) && !input.graph.is_record(b)
}

/// Turns a row in the order of reading into the order to write, and back. Inside a cluster, dot orders layers that run
/// sideways from the bottom up.
pub(super) fn mirrored<Row: AsMut<[NodeId]>>(input: &Input, style: &Style, mut row: Row) -> Row {
    let nodes = row.as_mut();
    if style.axis.is_horizontal() && (style.enclosed || input.cluster(nodes[0]) != ClusterId::ROOT) {
        nodes.reverse();
    }
    row
}

fn has_clusters(input: &Input, style: &Style) -> bool {
    style.enclosed || input.wiring.has_clusters()
}

fn can_be_firm(input: &Input, style: &Style) -> bool {
    has_clusters(input, style) && input.graph.attribute(REMINCROSS).is_empty()
}
