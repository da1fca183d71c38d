//! One graph, one page and one direction: what every strategy works from.

use super::arrangement::{Arrangement, Candidate, layer_count};
use super::estimate::{Estimator, Shapes};
use super::measures::{CROSSING_WEIGHTS, FEW_CROSSINGS, Measures, Weights};
use super::page::Page;
use super::space::Space;
use super::subject::Subject;
use crate::dot::{Graph, NodeId, can_enclose};
use crate::graphviz::{Axis, Size};
use crate::layering::{Arc, Instance, Layer, Layering, VertexId};
use crate::options::Prefer;
use crate::settings::Settings;
use crate::translate::{ClusterId, Geometry, Translation, padding};
use index_vec::{IndexVec, index_vec};

pub struct Fitting<'a> {
    pub subject: Subject<'a>,
    pub settings: &'a Settings,
    pub axis: Axis,
    pub page: Page,
    pub weights: Weights,
    pub compression: Compression,
    /// What dot adds around the drawing, upright.
    pub padding: Size,
    open: Estimator<'a>,
    enclosed: Option<Estimator<'a>>,
    /// All layerings that the wishes and the rules allow, and those that turn no edge.
    pub free: Space,
    pub downward: Space,
    /// dot's own layering, or one in `downward` that is like it.
    pub origin: Layering,
    /// The vertices inside each cluster.
    pub members: IndexVec<ClusterId, Vec<VertexId>>,
    /// The nodes without edges in each cluster, in the order written.
    pub loose: IndexVec<ClusterId, Vec<NodeId>>,
    pub max_layers: Layer,
    /// The nodes and dummies of `origin`.
    pub own_points: f64,
    /// With many more nodes and dummies than this, dot would take far longer than on the input.
    most_points: f64,
}

/// Whether dot can be asked for `ratio=compress`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compression {
    Barred,
    /// Only to the author's `size`, which is this wide in points.
    ToOwnSize(f64),
    Free,
}

/// dot keeps this much room inside the width that it compresses to.
pub const MARGIN: f64 = 16.0;
/// dot places this many nodes and dummies in good time, whatever the graph.
const FEW_POINTS: f64 = 2500.0;
/// A layering may have this many times the points of dot's own: if dot is to draw it, and if not.
const MORE_POINTS: [f64; 2] = [1.15, 1.5];
/// The cost of giving dot twice the points that it can place in good time.
const DELAY: f64 = 2.0;
/// What annealing that is blind to crossings is expected to add to their cost.
const UNSKETCHED: f64 = 0.06;
/// The edits that an enclosure counts as, since dot untangles the inside of a cluster less well.
const ENCLOSING: f64 = 2.0;

impl<'a> Fitting<'a> {
    pub fn new(subject: Subject<'a>, geometry: &Geometry, axis: Axis) -> Self {
        let Subject { graph, translation, topology, settings, reference, flow, rules, .. } = subject;
        let padding = padding(graph);
        let as_drawn = Page::new(graph, settings, reference.font_size);
        let page = as_drawn.upright(axis);
        let compression =
            if page.limits_width() { Compression::new(&subject, axis, padding) } else { Compression::Barred };
        let estimator = |enclosed, least_room| {
            Estimator::new(
                Shapes::new(graph, translation, geometry, axis, enclosed).in_order(&reference.across),
                topology,
                flow,
                reference,
                least_room,
            )
        };
        let open = estimator(
            false,
            match compression {
                Compression::Barred => f64::INFINITY,
                Compression::ToOwnSize(width) => width,
                Compression::Free => 0.0,
            },
        );
        // dot draws every cluster as narrow as it can.
        let enclosed =
            (reference.drawing.is_some() && settings.compress && can_enclose(graph)).then(|| estimator(true, 0.0));
        let loose = loose_nodes(graph, translation);
        let in_order = loose.iter().flat_map(|nodes| nodes.windows(2));
        let in_order =
            in_order.map(|pair| Arc::order(translation.vertex_of[pair[0]], translation.vertex_of[pair[1]], 0));
        let free = Space::new(without_flat_records(graph, translation), [rules.arcs(translation), in_order.collect()]);
        let downward = free.keeping(&reference.layering, &reference.layering);
        let mut origin = reference.layering.clone();
        // Packed components each have layers of their own, which interleave.
        if !downward.instance.allows(&origin) || graph.packs() {
            origin = downward.starts().base;
        }
        let points = open.shapes.points(open.shapes.spans(&origin));
        let own_scale = match reference.drawing {
            Some(drawing) => as_drawn.scale(drawing.size),
            None => page.scale(open.estimate(&Arrangement::new(origin.clone())).size),
        };
        Self {
            subject,
            settings,
            axis,
            page: page.with_stake(own_scale, reference),
            weights: match settings.prefer {
                Prefer::Clarity => Weights::Clarity,
                Prefer::Size if open.shapes.boxes.len() > 1 => Weights::SizeAmongClusters,
                Prefer::Size => Weights::Size,
            },
            compression,
            padding: padding.turned_if(axis.is_horizontal()),
            members: open.shapes.members(),
            open,
            enclosed,
            free,
            downward,
            origin,
            loose,
            max_layers: settings.limits.layer_limit(|| Layer::MAX),
            own_points: points,
            most_points: (MORE_POINTS[usize::from(reference.drawing.is_none())] * points).max(FEW_POINTS),
        }
    }

    /// The one for an enclosure, if that is wanted and the graph allows it.
    pub fn estimator(&self, enclosed: bool) -> &Estimator<'a> {
        self.enclosed.as_ref().filter(|_| enclosed).unwrap_or(&self.open)
    }

    /// The size of a layering if it is packed as tightly as the graph allows.
    pub fn size_of(&self, layering: &Layering) -> Size {
        self.estimator(true).estimate(&Arrangement::new(layering.clone())).size
    }

    /// Whether it is the width, and not the height, that keeps a drawing of this size too small.
    pub fn is_too_wide(&self, size: Size) -> bool {
        let filled = self.page.filled(size);
        filled.width > filled.height && !self.page.is_enough_for(size)
    }

    #[inline]
    pub fn cost(&self, measures: &Measures, points: f64) -> f64 {
        measures.cost(&self.page, self.weights) + DELAY * (points / self.most_points - 1.0).max(0.0)
    }

    /// What so many crossings cost more than those in dot's own drawing.
    pub fn crossing_cost(&self, crossings: f64) -> f64 {
        let own = self.subject.reference.crossings;
        CROSSING_WEIGHTS[self.weights as usize] * ((crossings + FEW_CROSSINGS) / (own + FEW_CROSSINGS)).ln()
    }

    /// Its cost with the crossings to expect: those of its sketch, or else as many as dot's own drawing has.
    pub fn promise(&self, candidate: &Candidate) -> f64 {
        candidate.cost
            + match candidate.is_sketched {
                true => self.crossing_cost(candidate.measures.crossings),
                false => UNSKETCHED * candidate.measures.irregular,
            }
    }

    /// The cost of the input as a candidate's is estimated, but at the size that dot gave it.
    pub fn input_cost(&self) -> f64 {
        let reference = self.subject.reference;
        let arrangement = Arrangement::new(reference.layering.clone());
        let mut state = self.open.state(&arrangement, layer_count(&arrangement.layering));
        state.extent.measure();
        let size = reference.drawing.map(|drawing| drawing.size.turned_if(drawing.axis.is_horizontal()));
        let estimate =
            size.map_or_else(|| self.open.estimate(&arrangement), |size| self.open.estimate_at(&state, size));
        Measures::estimated(&estimate).cost(&self.page, self.weights)
    }

    /// The arrangement as it is best drawn, enclosed or not. `None` if it has too many layers.
    pub fn assess(&self, mut arrangement: Arrangement, annealed: bool) -> Option<Candidate> {
        self.subject.translation.instance.compact(&mut arrangement.layering);
        if layer_count(&arrangement.layering) > self.max_layers {
            return None;
        }
        let open = self.candidate(arrangement, false, annealed);
        let enclosed = self.other_way(&open).filter(|enclosed| enclosed.cost < open.cost);
        Some(enclosed.unwrap_or(open))
    }

    /// The candidate enclosed if it is open, and open if it is enclosed.
    pub fn other_way(&self, candidate: &Candidate) -> Option<Candidate> {
        // Plain columns gain next to nothing from it, and would be cramped.
        let columns = &candidate.arrangement.columns;
        self.enclosed.as_ref().filter(|_| columns.tops.is_empty() || columns.is_tangled)?;
        let other =
            self.candidate(candidate.arrangement.clone(), !candidate.enclosed, candidate.measures.irregular > 0.0);
        Some(Candidate { strategy: candidate.strategy, ..other.with_sketch_of(candidate) })
    }

    fn candidate(&self, arrangement: Arrangement, enclosed: bool, annealed: bool) -> Candidate {
        let estimator = self.estimator(enclosed);
        let estimate = estimator.estimate(&arrangement);
        let measures = Measures {
            irregular: f64::from(annealed),
            edits: 1.0 + if enclosed { ENCLOSING } else { 0.0 },
            ..Measures::estimated(&estimate).arranged(&arrangement, &self.subject)
        };
        let points = estimator.shapes.points(estimate.sums.spans);
        Candidate {
            arrangement,
            across: self.subject.reference.across.clone(),
            enclosed,
            measures,
            cost: self.cost(&measures, points),
            is_sketched: false,
            reversed: estimate.sums.reversed,
            points,
            strategy: "",
        }
    }

    /// The measures of the input: as dot drew it, or as it is expected to.
    pub fn input_measures(&self) -> Measures {
        let reference = self.subject.reference;
        let estimated = Measures::estimated(&self.open.estimate(&Arrangement::new(reference.layering.clone())));
        reference.drawing.map_or(estimated, |drawing| estimated.drawn(drawing, reference))
    }
}

impl Compression {
    fn new(Subject { graph, settings, reference, .. }: &Subject, axis: Axis, padding: Size) -> Self {
        let (ratio, size) = (graph.attribute("ratio"), graph.attribute("size"));
        if reference.drawing.is_none() || !settings.compress || !(ratio.is_empty() || ratio.is("compress")) {
            return Self::Barred;
        }
        match size.pair().filter(|&(width, height)| width > 0.0 && height > 0.0) {
            // dot spreads a drawing up to its margin from the `size`, and then shrinks it to make room for more padding.
            _ if size.is_empty() && padding.turned_if(axis.is_horizontal()).width > MARGIN => Self::Barred,
            _ if size.is_empty() => Self::Free,
            Some((width, height)) => Self::ToOwnSize(72.0 * if axis.is_horizontal() { height } else { width }),
            None => Self::Barred,
        }
    }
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
