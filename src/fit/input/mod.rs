//! The graph to fit, and all that is known of it before any candidate is made.

mod baseline;
mod climbs;
mod groups;
mod page;
mod paths;
mod previous;
mod rules;
mod space;
mod timelines;
mod wiring;
mod wishes;

pub use baseline::{Baseline, Start};
pub use climbs::{Climbs, LEAST_CLIMB};
pub use page::{LEGIBLE, NATURAL_SCALE, Page};
pub use paths::longest_path;
pub use previous::Previous;
pub use rules::Rules;
pub use space::Space;
pub use wiring::Wiring;
pub use wishes::{Wish, WishKind, Wishes};

use crate::dot::{Graph, NodeId};
use crate::graphviz::{Axis, Drawing, Renderer, Size};
use crate::layering::{Arc, Instance, Layer, Layering, VertexId, layer_count};
use crate::options::Prefer;
use crate::search::{Starts, Topology};
use crate::settings::Settings;
use crate::translate::{ClusterId, Geometry, Translation, is_rotated};
use index_vec::{IndexVec, index_vec};

pub struct Input<'a> {
    pub graph: &'a Graph<'a>,
    pub translation: &'a Translation,
    pub settings: &'a Settings,
    /// The author's direction and sizes.
    pub axis: Axis,
    pub geometry: Geometry,
    pub topology: Topology,
    pub wiring: Wiring,
    pub baseline: Baseline<'a>,
    pub rules: Rules,
    pub wishes: Wishes,
    /// All layerings that the wishes and the rules allow; those if a fold may cut a fork; and those that turn no edge.
    pub free: Space,
    pub foldable: Space,
    pub downward: Space,
    /// dot's own layering, or one in `downward` that is like it.
    pub base_layers: Layering,
    /// The nodes without edges in each cluster, in the order written.
    pub isolated: IndexVec<ClusterId, Vec<NodeId>>,
    pub max_layers: Layer,
    pub max_reversed: i64,
    /// The input is itself an answer within the limits, so a candidate has to beat it.
    pub competes: bool,
    /// Most of its nodes are in long runs of steps.
    pub is_flow: bool,
    /// As dot's drawing lies on it.
    page: Page,
}

impl<'a> Input<'a> {
    pub fn new(
        graph: &'a Graph<'a>,
        translation: &'a Translation,
        renderer: &'a Renderer<'a>,
        settings: &'a Settings,
    ) -> Self {
        let instance = &translation.instance;
        let geometry = geometry(graph, translation, renderer, settings);
        let axis = Axis::from_rankdir(&graph.attribute("rankdir").text());
        let topology = Topology::new(instance);
        let guess = || Starts::new(instance, &topology, Starts::BUDGET).base;
        let baseline = Baseline::new(graph, translation, &topology, renderer.plain(), guess);
        let (rules, isolated) = (Rules::new(graph, translation, &baseline), isolated_nodes(graph, translation));
        let ([free, foldable, downward], base_layers) = spaces(graph, translation, &baseline, &rules, &isolated);
        let input = Self {
            graph,
            translation,
            settings,
            axis,
            max_layers: settings.limits.layer_limit(|| Layer::MAX),
            max_reversed: settings.limits.reversal_limit(instance),
            competes: competes(graph, translation, settings, &baseline.layering),
            is_flow: baseline.is_flow(),
            page: Page::new(graph, settings, baseline.font_size),
            wiring: Wiring::new(graph, translation, &topology, &geometry, axis, &baseline),
            wishes: Wishes::default(),
            geometry,
            topology,
            baseline,
            rules,
            free,
            foldable,
            downward,
            base_layers,
            isolated,
        };
        Self { wishes: Wishes::new(&input), ..input }
    }

    /// Takes the rules away, and returns them.
    pub fn lift_rules(&mut self) -> Rules {
        let rules = std::mem::take(&mut self.rules);
        ([self.free, self.foldable, self.downward], self.base_layers) =
            spaces(self.graph, self.translation, &self.baseline, &self.rules, &self.isolated);
        rules
    }

    /// As a drawing in this direction sees it.
    pub fn page(&self, axis: Axis) -> Page {
        self.page.upright(axis)
    }

    pub fn cluster(&self, node: NodeId) -> ClusterId {
        self.translation.clusters.of_node[node]
    }

    /// The paper's inverse scale of an upright size.
    pub fn inverse_scale(&self, size: Size, axis: Axis) -> f64 {
        let Size { width, height } = size.turned_if(axis.is_horizontal() != is_rotated(self.graph));
        self.settings.ratio.inverse_scale(width, height)
    }

    /// On the inverse scale, from the area of the nodes' texts.
    pub fn bound(&self) -> f64 {
        let area: f64 = self.geometry.texts.iter().map(|size| size.width * size.height).sum();
        (area / (self.settings.ratio.width * self.settings.ratio.height)).sqrt()
    }

    /// Whether an edge may climb only as a loop of the graph's, or to lead on. A limit comes before that.
    pub fn forbids_mazes(&self) -> bool {
        self.is_flow && self.competes && self.settings.prefer == Prefer::Clarity
    }

    /// Whether qlayer may change the spacing. Without dot, nothing would check the result.
    pub fn may_tighten(&self) -> bool {
        self.settings.compress && self.baseline.drawing.is_some()
    }
}

/// Most of a host's graphs fit their page, and then its own run of dot is to be the only one.
fn geometry(graph: &Graph, translation: &Translation, renderer: &Renderer, settings: &Settings) -> Geometry {
    let stays = |plain: &&Drawing| {
        Page::new(graph, settings, plain.font_size).is_enough_for(plain.size)
            && competes(graph, translation, settings, &translation.layering_of(plain))
    };
    match renderer.is_hosted().then(|| renderer.plain()).flatten().filter(stays) {
        Some(plain) => Geometry::of_drawing(graph, translation, plain),
        None => Geometry::measure(graph, translation, renderer),
    }
}

/// `free`, `foldable` and `downward`, and `base_layers`.
fn spaces(
    graph: &Graph,
    translation: &Translation,
    baseline: &Baseline,
    rules: &Rules,
    isolated: &IndexVec<ClusterId, Vec<NodeId>>,
) -> ([Space; 3], Layering) {
    let in_order = isolated.iter().flat_map(|nodes| nodes.windows(2));
    let in_order = in_order.map(|pair| Arc::order(translation.vertex_of[pair[0]], translation.vertex_of[pair[1]], 0));
    let [free, foldable] = [false, true].map(|in_a_fold| {
        let further = [rules.arcs(translation, in_a_fold), in_order.clone().collect()];
        Space::new(without_flat_records(graph, translation), further)
    });
    let downward = free.keeping(&baseline.layering, &baseline.layering);
    // Packed components each have layers of their own, which interleave.
    let is_usable = downward.instance.allows(&baseline.layering) && !graph.packs();
    let base_layers = if is_usable { baseline.layering.clone() } else { downward.starts().base };
    ([free, foldable, downward], base_layers)
}

/// Whether the input, with dot's `own` layering, is all that was asked for but the fit.
fn competes(graph: &Graph, translation: &Translation, settings: &Settings, own: &Layering) -> bool {
    let instance = &translation.instance;
    let edges = instance.arcs.iter().zip(&translation.edges);
    let mut upward = edges.filter(|&(arc, &edge)| arc.span(own) < 0 && !graph.is_invisible(edge));
    upward.all(|(arc, _)| arc.reversible && !settings.mark_reversed)
        && layer_count(own) <= settings.limits.layer_limit(|| Layer::MAX)
        && instance.measure(own).reversed <= settings.limits.reversal_limit(instance)
}

/// The author's wishes, and that no edge at a record lies in a layer, where dot may lose it.
fn without_flat_records(graph: &Graph, translation: &Translation) -> Instance {
    let mut instance = translation.instance.clone();
    for (arc, &edge) in instance.arcs.iter_mut().zip(&translation.edges) {
        let (tail, head) = graph.ends(edge);
        arc.minlen = arc.minlen.max(Layer::from(arc.reversible && (graph.is_record(tail) || graph.is_record(head))));
    }
    instance
}

fn isolated_nodes(graph: &Graph, translation: &Translation) -> IndexVec<ClusterId, Vec<NodeId>> {
    let instance = &translation.instance;
    let mut is_loose: IndexVec<VertexId, bool> = instance.vertices.iter().map(|vertex| vertex.width == 1).collect();
    for arc in &instance.arcs[..translation.edges.len()] {
        (is_loose[arc.tail], is_loose[arc.head]) = (false, false);
    }
    let mut isolated: IndexVec<ClusterId, Vec<NodeId>> = index_vec![Vec::new(); translation.clusters.scopes.len()];
    for node in graph.nodes().filter(|&node| is_loose[translation.vertex_of[node]]) {
        isolated[translation.clusters.of_node[node]].push(node);
    }
    isolated
}
