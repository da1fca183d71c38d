//! A cheap guess at how much of a page some nodes fill once they are fitted.
//!
//! It puts them into rows as wide as the page, each below its predecessors, and compares the rows' height with the page's.
//! Only fitting knows the truth, and `Room::learn` takes its word. All sizes are in points, as if layers ran down.

use super::survey::Survey;
use crate::dot::{EdgeId, NodeId};
use crate::graphviz::{Axis, Size};
use crate::page_size::PageSize;
use crate::settings::Settings;
use crate::translate::{estimate, padding};
use index_vec::{IndexVec, index_vec};

/// The gaps that fitting usually leaves: in a row, and between rows.
const GAPS: Size = Size { width: 12.0, height: 26.0 };
/// What a cluster's box adds to a row.
const CLUSTER_BORDER: f64 = 16.0;
/// The share of a row that dot can fill, since it also keeps edges straight and clusters square.
const FILL: f64 = 0.9;
const FILL_WITH_CLUSTERS: f64 = 0.75;
/// A flow that is folded into columns needs this much more room, for the edges back up.
const FOLDING: f64 = 1.15;
const MOST_COLUMNS: usize = 3;
/// A cluster of less load is taken to fit on a page of its own, until fitting shows that it does not.
pub const WORTH_A_TRY: f64 = 1.4;
/// No real file has fitted on one page with more than both of these.
const HOPELESS_LOAD: f64 = 3.0;
const HOPELESS_AREA: f64 = 0.7;
/// How much bulkier nodes are taken to be after one page of them was too full.
const MOST_GROWTH: f64 = 1.1;

pub struct Room<'a> {
    survey: &'a Survey<'a>,
    pub page: PageSize,
    pub axis: Axis,
    /// What the page holds when its text has the size aimed for.
    size: Size,
    gaps: Size,
    /// With the gap beside each.
    nodes: IndexVec<NodeId, Size>,
    edge_labels: IndexVec<EdgeId, Size>,
    references: IndexVec<NodeId, Size>,
    /// How much more room each node has turned out to need.
    bulk: IndexVec<NodeId, f64>,
    /// Each node's part in the load of a page that was too full.
    least_loads: IndexVec<NodeId, f64>,
}

#[derive(Clone, Copy)]
pub struct Estimate {
    /// Above 1, the nodes and their references do not fit.
    pub load: f64,
    /// How often an edge has to find its way through a row.
    pub lanes: usize,
}

/// A node or a reference, and the earlier ones that it has an edge with.
struct Item {
    size: Size,
    after: Vec<(usize, Size)>,
}

impl<'a> Room<'a> {
    pub fn new(survey: &'a Survey<'a>, settings: &Settings, page: PageSize, axis: Axis) -> Self {
        let (graph, font) = (survey.graph, survey.font_size);
        let upright = |size: Size| size.turned_if(axis.is_horizontal());
        let (scale, padding) = (settings.aim.pixels / font, padding(graph));
        let heading = 3.0 * font + estimate::label(&graph.attribute("label"), &graph.attribute("fontsize")).height;
        let size =
            Size { width: page.width / scale - padding.width, height: page.height / scale - padding.height - heading };
        let gap = |key: &str, default: f64, narrowed: f64| match graph.attribute(key).number() {
            Some(inches) if !(settings.restyle && settings.compress) => 72.0 * inches.clamp(0.02, 100.0),
            _ if settings.compress => narrowed,
            _ => default,
        };
        let gaps = Size { width: gap("nodesep", 18.0, GAPS.width), height: gap("ranksep", 36.0, GAPS.height) };
        let with_gap = |size: Size| Size { width: upright(size).width + gaps.width, ..upright(size) };
        let label = |edge| match graph.edge_attribute(edge, "label") {
            label if label.is_empty() => Size::default(),
            label => upright(estimate::label(&label, &graph.edge_attribute(edge, "fontsize"))),
        };
        let reference = |node: NodeId| {
            let name = &survey.names[node];
            let letters = name.iter().map(|line| line.chars().count()).max().unwrap_or(0);
            with_gap(Size { width: 0.55 * font * (letters + 7) as f64, height: 1.2 * font * name.len() as f64 + 6.0 })
        };
        Self {
            survey,
            page,
            axis,
            size: upright(Size { width: size.width.max(1.0), height: size.height.max(1.0) }),
            gaps,
            nodes: graph.nodes().map(|node| with_gap(fitted_size(survey, settings, node))).collect(),
            edge_labels: graph.edges().map(label).collect(),
            references: graph.nodes().map(reference).collect(),
            least_loads: index_vec![0.0; graph.node_count()],
            bulk: index_vec![1.0; graph.node_count()],
        }
    }

    /// The share of the page's area that the node covers with its gaps.
    pub fn share(&self, node: NodeId) -> f64 {
        let Size { width, height } = self.nodes[node];
        self.bulk[node] * width * (height + self.gaps.height) / (self.size.width * self.size.height)
    }

    /// Whether the whole graph is not worth trying on one page. The rows alone can be far off, so the area has to agree.
    pub fn is_hopeless(&self) -> bool {
        let nodes = self.survey.nodes();
        nodes.iter().map(|&node| self.share(node)).sum::<f64>() > HOPELESS_AREA && self.load(nodes) > HOPELESS_LOAD
    }

    pub fn load(&self, nodes: &[NodeId]) -> f64 {
        self.estimate(nodes).load
    }

    /// The nodes are in reading order.
    pub fn estimate(&self, nodes: &[NodeId]) -> Estimate {
        let items = self.items(nodes);
        let mut clusters: Vec<_> = nodes.iter().flat_map(|&node| self.survey.clusters.around(node)).collect();
        clusters.sort_unstable();
        clusters.dedup();
        let (width, borders) = match clusters.len() {
            0 => (FILL * self.size.width, 0.0),
            // About half of the clusters lie beside another.
            count => {
                (FILL_WITH_CLUSTERS * self.size.width, 0.5 * count as f64 * (CLUSTER_BORDER + self.survey.font_size))
            }
        };
        let widest = items.iter().map(|item| item.size.width).fold(0.0, f64::max);
        let (mut height, lanes) = self.stack(&items, width);
        height += borders;
        let cluster_of = |node: NodeId| self.survey.clusters.of_node[node];
        let can_fold = nodes.iter().all(|&node| cluster_of(node) == cluster_of(nodes[0]));
        for columns in (2..=MOST_COLUMNS).map(|columns| columns as f64) {
            if can_fold && widest < width / columns {
                height = height.min(FOLDING * self.stack(&items, width / columns).0 / columns + borders);
            }
        }
        let area: f64 = nodes.iter().map(|&node| self.share(node)).sum();
        let plain_area: f64 = nodes.iter().map(|&node| self.share(node) / self.bulk[node]).sum();
        let mut load = height / self.size.height * area / plain_area;
        if load < WORTH_A_TRY && clusters.iter().any(|&cluster| self.survey.members[cluster] == nodes) {
            load = load.min(1.0);
        }
        Estimate { load: load.max(nodes.iter().map(|&node| self.least_loads[node]).sum()), lanes }
    }

    /// Takes note that the nodes fill a page `load` times. One page says much about itself, and little about others.
    pub fn learn(&mut self, nodes: &[NodeId], load: f64) {
        let factor = (load / self.load(nodes)).clamp(1.0, MOST_GROWTH);
        let area: f64 = nodes.iter().map(|&node| self.share(node)).sum();
        for &node in nodes {
            self.least_loads[node] = self.least_loads[node].max(load * self.share(node) / area);
            self.bulk[node] *= factor;
        }
    }

    /// A reference comes just before the first node that it points to, or just after the first that points to it.
    fn items(&self, nodes: &[NodeId]) -> Vec<Item> {
        let mut items: Vec<Item> = Vec::with_capacity(nodes.len());
        let mut item_of = Vec::with_capacity(nodes.len());
        let mut referred: Vec<(NodeId, usize)> = Vec::new();
        for (index, &node) in nodes.iter().enumerate() {
            let (mut after, mut far) = (Vec::new(), [Vec::new(), Vec::new()]);
            for link in &self.survey.links[node] {
                let label = self.edge_labels[link.edge];
                match (self.survey.find(nodes, link.other), referred.iter().find(|known| known.0 == link.other)) {
                    (Some(other), _) if other < index => after.push((item_of[other], label)),
                    (None, Some(&(_, item))) => after.push((item, label)),
                    (None, None) if link.is_visible => far[usize::from(link.is_outgoing)].push((link.other, label)),
                    _ => {}
                }
            }
            let [incoming, outgoing] = far.map(|far| self.references(far));
            for (other, size, label) in incoming {
                referred.push((other, items.len()));
                after.push((items.len(), label));
                items.push(Item { size, after: Vec::new() });
            }
            item_of.push(items.len());
            items.push(Item { size: self.nodes[node], after });
            for (other, size, label) in outgoing {
                referred.push((other, items.len()));
                items.push(Item { size, after: vec![(item_of[index], label)] });
            }
        }
        items
    }

    /// Each far node with the sizes of its reference and of the edge's label. Many become one sum.
    fn references(&self, mut far: Vec<(NodeId, Size)>) -> Vec<(NodeId, Size, Size)> {
        far.sort_by_key(|&(node, _)| node);
        far.dedup_by_key(|&mut (node, _)| node);
        if far.len() < super::references::SMALLEST_SUM {
            return far.into_iter().map(|(node, label)| (node, self.references[node], label)).collect();
        }
        let rows = far.len().min(super::page::MOST_ROWS) as f64;
        let Size { width, height } = self.references[far[0].0];
        let size = match self.axis.is_horizontal() {
            true => Size { width: rows * (width - self.gaps.width) + self.gaps.width, height },
            false => Size { width, height: rows * height },
        };
        vec![(far[0].0, size, Size::default())]
    }

    /// The height of the rows, and the lanes in them.
    /// Each item goes into the first row that has room for it. An edge takes a lane in each row that it passes.
    fn stack(&self, items: &[Item], width: f64) -> (f64, usize) {
        let mut lanes = 0;
        let mut rows: Vec<Size> = Vec::new();
        let mut label_heights: Vec<f64> = Vec::new();
        let mut row_of: Vec<usize> = Vec::with_capacity(items.len());
        for Item { size, after } in items {
            let first = after.iter().map(|&(item, _)| row_of[item] + 1).max().unwrap_or(0);
            let wide = size.width.max(after.iter().map(|(_, label)| label.width).sum());
            let row = (first..rows.len()).find(|&row| rows[row].width + wide <= width).unwrap_or(rows.len());
            if row == rows.len() {
                rows.push(Size::default());
                label_heights.push(0.0);
            }
            rows[row] = Size { width: rows[row].width + wide, height: rows[row].height.max(size.height) };
            for &(item, label) in after {
                rows[row_of[item] + 1..row].iter_mut().for_each(|passed| passed.width += self.gaps.width + 2.0);
                lanes += row - row_of[item] - 1;
                label_heights[row] = label_heights[row].max(label.height);
            }
            row_of.push(row);
        }
        let heights = rows.iter().map(|row| (row.height + self.gaps.height) * (row.width / width).max(1.0));
        (heights.chain(label_heights).sum::<f64>() - self.gaps.height, lanes)
    }
}

/// Fitting shrinks a node with a plain label to its text, and may break a long line.
fn fitted_size(survey: &Survey, settings: &Settings, node: NodeId) -> Size {
    const LONG_LINE: f64 = 180.0;
    let (size, mut text) = (survey.sizes[node], survey.text_sizes[node]);
    let size = Size { width: size.width.max(1.0), height: size.height.max(1.0) };
    if survey.is_rigid(node) || !settings.compress {
        return size;
    }
    // Round shapes are wider than their text by a factor, and boxes by a margin.
    let roundness = (size.width / (text.width + 16.0)).clamp(1.0, 1.4);
    if settings.wrap && text.width > LONG_LINE {
        text = Size { width: 0.6 * text.width, height: text.height + 1.2 * survey.font_size };
    }
    Size { width: size.width.min(roundness * (text.width + 12.0)), height: roundness * (text.height + 8.0) }
}
