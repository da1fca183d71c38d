//! The graph to fit, and all that is known of it in any look.

use super::arrangement::{Arrangement, layer_count};
use super::cost::Prices;
use super::dice::Dice;
use super::estimate::{Anchor, Courses, Estimator, Shapes, Wiring};
use super::look::Look;
use super::measures::Measures;
use super::observe::observe;
use super::page::Page;
use super::reference::Reference;
use super::rules::Rules;
use super::space::Space;
use crate::dot::{Graph, NodeId};
use crate::graphviz::{Axis, Drawing, Renderer, Size};
use crate::layering::{Arc, Instance, Layer, Layering, VertexId};
use crate::options::Prefer;
use crate::search::{Starts, Topology};
use crate::settings::Settings;
use crate::translate::{ClusterId, Geometry, Translation, is_rotated};
use index_vec::{IndexVec, index_vec};

pub struct Subject<'a> {
    pub graph: &'a Graph<'a>,
    pub translation: &'a Translation,
    pub settings: &'a Settings,
    pub renderer: &'a Renderer<'a>,
    /// The author's direction and sizes.
    pub axis: Axis,
    pub geometry: Geometry,
    pub topology: Topology,
    pub dice: Dice,
    pub wiring: Wiring,
    pub courses: Courses,
    pub anchor: Anchor,
    pub reference: Reference<'a>,
    pub rules: Rules,
    /// All layerings that the wishes and the rules allow; those if a fold may cut a fork; and those that turn no edge.
    pub free: Space,
    pub foldable: Space,
    pub downward: Space,
    /// dot's own layering, or one in `downward` that is like it.
    pub origin: Layering,
    /// The nodes without edges in each cluster, in the order written.
    pub loose: IndexVec<ClusterId, Vec<NodeId>>,
    pub max_layers: Layer,
    pub max_reversed: i64,
    /// The measures of the input: as dot drew it, or as it is expected to.
    pub input: Measures,
    /// The input is itself an answer within the limits, so a candidate has to beat it.
    pub input_competes: bool,
    /// With the page as dot's drawing lies on it.
    prices: Prices,
}

/// A change has to gain this much to be worth making.
const LEAST_GAIN: f64 = 0.02;

impl<'a> Subject<'a> {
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
        let dice = Dice::new(graph, translation);
        let reference = Reference::new(graph, translation, &topology, &dice, renderer.plain(), guess);
        let wiring = Wiring::new(graph, translation, &geometry, axis, &reference.across);
        let (courses, rules) =
            (Courses::new(translation, &topology, &reference), Rules::new(graph, translation, &reference));
        let loose = loose_nodes(graph, translation);
        let ([free, foldable, downward], origin) = spaces(graph, translation, &reference, &rules, &loose);

        let shapes = Shapes::new(graph, translation, &wiring, &geometry, false);
        let guessed = Anchor::guess(&shapes);
        let estimator = Estimator::new(shapes, &topology, &courses, guessed, f64::INFINITY);
        let estimated = estimator.estimate(&Arrangement::new(reference.layering.clone()), Measures::default());
        let input = reference.drawing.map_or(estimated, |drawing| observe(drawing, &reference, estimated));
        let page = Page::new(graph, settings, reference.font_size);
        Self {
            graph,
            translation,
            settings,
            renderer,
            axis,
            max_layers: settings.limits.layer_limit(|| Layer::MAX),
            max_reversed: settings.limits.reversal_limit(instance),
            input,
            anchor: estimator.anchor(&reference, &input),
            input_competes: input_competes(graph, translation, settings, &reference.layering),
            prices: Prices::new(page, settings.prefer, &reference, axis, &input),
            geometry,
            topology,
            dice,
            wiring,
            courses,
            reference,
            rules,
            free,
            foldable,
            downward,
            origin,
            loose,
        }
    }

    /// Takes the rules away, and returns them.
    pub fn lift_rules(&mut self) -> Rules {
        let rules = std::mem::take(&mut self.rules);
        ([self.free, self.foldable, self.downward], self.origin) =
            spaces(self.graph, self.translation, &self.reference, &self.rules, &self.loose);
        rules
    }

    /// For a drawing in this direction.
    pub fn prices(&self, axis: Axis) -> Prices {
        self.prices.upright(axis)
    }

    /// The nodes whose order is not left to dot: by the arrangement, or because they have no edges.
    pub fn ordered_nodes<'s>(&'s self, arrangement: &'s Arrangement) -> impl Iterator<Item = NodeId> + 's {
        arrangement.order.iter().flatten().chain(self.loose.iter().flatten()).copied()
    }

    /// Whether dot finds a cluster in the text: one of the author's, or the enclosure.
    pub fn has_clusters_in(&self, look: &Look) -> bool {
        look.enclosed || self.wiring.has_clusters()
    }

    pub fn input_cost(&self) -> f64 {
        self.prices(self.axis).cost(&self.input)
    }

    /// What a picture has to cost less than, to replace the input.
    pub fn cost_to_beat(&self) -> f64 {
        if self.input_competes { self.input_cost() - LEAST_GAIN } else { f64::INFINITY }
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
        self.prices.is_flow && self.input_competes && self.settings.prefer == Prefer::Clarity
    }

    /// Whether it counts for a picture that its nodes are where dot's own drawing has them.
    pub fn stays_near_dot(&self) -> bool {
        self.settings.prefer == Prefer::Clarity && self.reference.drawing.is_some()
    }

    /// Whether qlayer may change the spacing. Without dot, nothing would check the result.
    pub fn may_tighten(&self) -> bool {
        self.settings.compress && self.reference.drawing.is_some()
    }
}

/// Most of a host's graphs fit their page, and then its own run of dot is to be the only one.
fn geometry(graph: &Graph, translation: &Translation, renderer: &Renderer, settings: &Settings) -> Geometry {
    let stays = |plain: &&Drawing| {
        Page::new(graph, settings, plain.font_size).is_enough_for(plain.size)
            && input_competes(graph, translation, settings, &translation.layering_of(plain))
    };
    match renderer.is_hosted().then(|| renderer.plain()).flatten().filter(stays) {
        Some(plain) => Geometry::of_drawing(graph, translation, plain),
        None => Geometry::measure(graph, translation, renderer),
    }
}

/// `free`, `foldable` and `downward`, and `origin`.
fn spaces(
    graph: &Graph,
    translation: &Translation,
    reference: &Reference,
    rules: &Rules,
    loose: &IndexVec<ClusterId, Vec<NodeId>>,
) -> ([Space; 3], Layering) {
    let in_order = loose.iter().flat_map(|nodes| nodes.windows(2));
    let in_order = in_order.map(|pair| Arc::order(translation.vertex_of[pair[0]], translation.vertex_of[pair[1]], 0));
    let [free, foldable] = [false, true].map(|in_a_fold| {
        let further = [rules.arcs(translation, in_a_fold), in_order.clone().collect()];
        Space::new(without_flat_records(graph, translation), further)
    });
    let downward = free.keeping(&reference.layering, &reference.layering);
    // Packed components each have layers of their own, which interleave.
    let is_usable = downward.instance.allows(&reference.layering) && !graph.packs();
    let origin = if is_usable { reference.layering.clone() } else { downward.starts().base };
    ([free, foldable, downward], origin)
}

/// Whether the input, with dot's `own` layering, is all that was asked for but the fit.
fn input_competes(graph: &Graph, translation: &Translation, settings: &Settings, own: &Layering) -> bool {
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

fn loose_nodes(graph: &Graph, translation: &Translation) -> IndexVec<ClusterId, Vec<NodeId>> {
    let instance = &translation.instance;
    let mut is_loose: IndexVec<VertexId, bool> = instance.vertices.iter().map(|vertex| vertex.width == 1).collect();
    for arc in &instance.arcs[..translation.edges.len()] {
        (is_loose[arc.tail], is_loose[arc.head]) = (false, false);
    }
    let mut loose: IndexVec<ClusterId, Vec<NodeId>> = index_vec![Vec::new(); translation.clusters.scopes.len()];
    for node in graph.nodes().filter(|&node| is_loose[translation.vertex_of[node]]) {
        loose[translation.clusters.of_node[node]].push(node);
    }
    loose
}
