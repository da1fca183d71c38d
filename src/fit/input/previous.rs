//! The picture of `--like`, matched to the graph by the names of its nodes.

use super::Input;
use crate::dot::{NodeId, NodeLayers, Note, marks};
use crate::graphviz::{Axis, Drawing, Figure, Picture, Point, Size, middle, readable};
use crate::layering::Layer;
use crate::previous::{Source, Written};
use index_vec::IndexVec;
use std::collections::{BTreeMap, HashMap, HashSet};

pub struct Previous<'a> {
    /// `None` for DOT that dot was not asked to draw.
    pub picture: Option<&'a Picture>,
    /// How qlayer had it drawn. It is empty for any other picture.
    pub note: Note,
    pub axis: Axis,
    /// As pictures spell them.
    pub names: IndexVec<NodeId, String>,
    /// `None` for a new node.
    pub places: IndexVec<NodeId, Option<Place>>,
    /// Empty unless the note has them for just these nodes.
    noted_layers: IndexVec<NodeId, Layer>,
    /// The figures of the edges between each two nodes, the lesser node first.
    edges: HashMap<[NodeId; 2], Vec<&'a Figure>>,
    /// These three are as in `Order`, but in the order in which they were written.
    pub ties: Vec<[NodeId; 2]>,
    pub rows: Vec<Vec<NodeId>>,
    pub anchors: Vec<NodeId>,
}

#[derive(Clone, Copy)]
pub struct Place {
    pub layer: Layer,
    pub centre: Point,
}

/// Nodes are on one layer if this share of their extents around their centres overlaps.
const CORE: f64 = 0.8;
/// Older versions of dot read no string of 16 KiB.
const MOST_NOTED: usize = 2000;

impl<'a> Previous<'a> {
    /// `drawing` is dot's of a source that is DOT.
    pub fn new(input: &Input, source: &'a Source, drawing: Option<&'a Drawing>) -> Self {
        let graph = input.graph;
        let names: IndexVec<NodeId, _> = graph.nodes().map(|node| readable(&graph.node_name(node))).collect();
        let picture = match source {
            Source::Svg(picture) => Some(picture),
            Source::Dot(_) => drawing.and_then(|drawing| drawing.picture.as_ref()),
        };
        let note = source.note();
        let (axis, places) = match source {
            Source::Svg(picture) => in_svg(input, &names, picture, note.get("rankdir").map(Axis::from_rankdir)),
            Source::Dot(written) => (written.axis, in_dot(&names, written, drawing)),
        };
        let nodes: HashMap<&str, NodeId> = names.iter_enumerated().map(|(node, name)| (&**name, node)).collect();
        let arrow = if graph.syntax.directed { "->" } else { "--" };
        let ends = |title: &str| ends(title, arrow, &nodes);
        let mut edges = HashMap::<_, Vec<_>>::new();
        for (title, figure) in picture.iter().flat_map(|picture| &picture.edges) {
            ends(title).into_iter().for_each(|ends| edges.entry(unordered(ends)).or_default().push(figure));
        }
        let own: HashSet<_> = graph.edges().map(|edge| unordered(graph.ends(edge).into())).collect();
        let named = picture.iter().flat_map(|picture| &picture.comments).filter_map(|comment| ends(comment));
        let (hidden, ties): (Vec<_>, Vec<_>) = named
            .filter(|&ends| !edges.contains_key(&unordered(ends)))
            .partition(|&ends| own.contains(&unordered(ends)) && !is_visible(input, ends));
        edges.extend(hidden.into_iter().map(|ends| (unordered(ends), Vec::new())));
        let ties = ties.into_iter().filter(|&ends| !own.contains(&unordered(ends))).collect();
        let comments = picture.map_or(&[][..], |picture| &picture.comments);
        let anchor_count = note.get(Note::ANCHORS).and_then(|count| count.parse().ok()).unwrap_or(0);
        let (rows, anchors) = helpers(comments, arrow, &nodes, anchor_count);
        let noted = note.get(&layers_key(input)).unwrap_or_default().split(',');
        let noted: IndexVec<NodeId, _> = noted.map_while(|layer| layer.parse::<u16>().ok().map(Layer::from)).collect();
        let noted_layers = if noted.len() == names.len() { noted } else { IndexVec::new() };
        Self { picture, note, axis, names, places, noted_layers, edges, ties, rows, anchors }
    }

    /// An SVG does not show where invisible nodes are. So if there are any, the note lists the layers of all nodes.
    pub fn note_hidden_layers(input: &Input, layers: &NodeLayers, note: &mut Note) {
        let is_hidden = input.baseline.drawing.is_some_and(|drawing| drawing.nodes.iter().any(|node| !node.visible));
        if is_hidden && layers.len() <= MOST_NOTED {
            note.set(&layers_key(input), Some(Vec::from_iter(layers.iter().map(u32::to_string)).join(",")));
        }
    }

    /// `None` for a new node.
    pub fn layer(&self, node: NodeId) -> Option<Layer> {
        self.noted_layers.get(node).copied().or(self.places[node].map(|place| place.layer))
    }

    /// The nodes that it has, each with its place.
    pub fn known(&self) -> impl Iterator<Item = (NodeId, Place)> + Clone {
        self.places.iter_enumerated().filter_map(|(node, place)| Some((node, (*place)?)))
    }

    /// Where in its layer a node was, in the order of reading.
    pub fn across(&self, node: NodeId) -> Option<f64> {
        self.places[node].map(|place| self.axis.upright(place.centre).0)
    }

    /// The nodes of each layer, in the order of reading.
    pub fn layers(&self) -> Vec<Vec<(NodeId, Place)>> {
        let mut known: Vec<_> = self.known().collect();
        let across = |place: &Place| self.axis.upright(place.centre).0;
        known.sort_by(|(_, a), (_, b)| a.layer.cmp(&b.layer).then(across(a).total_cmp(&across(b))));
        known.chunk_by(|(_, a), (_, b)| a.layer == b.layer).map(Vec::from).collect()
    }

    pub fn has_edge(&self, ends: [NodeId; 2]) -> bool {
        self.picture.is_none() || self.edges.contains_key(&unordered(ends))
    }

    pub fn edges_between(&self, ends: [NodeId; 2]) -> &[&Figure] {
        self.edges.get(&unordered(ends)).map_or(&[], Vec::as_slice)
    }

    /// Whether it shows a node that the graph has lost.
    pub fn has_lost_nodes(&self) -> bool {
        let shown = |picture: &Picture| self.names.iter().filter(|name| picture.nodes.contains_key(*name)).count();
        self.picture.is_some_and(|picture| shown(picture) < picture.nodes.len())
    }
}

/// It ends in a checksum of the nodes' names, since the list holds only for those, in that order.
fn layers_key(Input { graph, .. }: &Input) -> String {
    let names: Vec<_> = graph.nodes().map(|node| graph.node_name(node)).collect();
    format!("layers_{:08x}", marks::checksum(names.join("\n").as_bytes(), b""))
}

fn unordered([a, b]: [NodeId; 2]) -> [NodeId; 2] {
    [a.min(b), a.max(b)]
}

/// An edge that the author added may lie where a tie was.
fn is_visible(input: &Input, [a, b]: [NodeId; 2]) -> bool {
    let [a, b] = [a, b].map(|end| input.translation.vertex_of[end]);
    let mut links = input.topology.links(a).iter().filter(|link| link.other == b);
    links.any(|link| input.wiring.routes.get(link.arc as usize).is_some_and(|route| route.visible))
}

/// A name may hold an arrow or a colon itself, so each way to read the title is tried.
fn ends(title: &str, arrow: &str, nodes: &HashMap<&str, NodeId>) -> Option<[NodeId; 2]> {
    let node = |end: &str| {
        let without_ports = end.rmatch_indices(':').take(2).map(|(at, _)| &end[..at]);
        [end].into_iter().chain(without_ports).find_map(|name| nodes.get(name.trim()).copied())
    };
    let mut arrows = title.match_indices(arrow).take(8);
    arrows.find_map(|(at, _)| Some([node(&title[..at])?, node(&title[at + arrow.len()..])?]))
}

/// The rows of the order nodes, whose edges name places, and the nodes of the column anchors.
fn helpers(
    comments: &[String],
    arrow: &str,
    nodes: &HashMap<&str, NodeId>,
    anchor_count: usize,
) -> (Vec<Vec<NodeId>>, Vec<NodeId>) {
    let number = |name: &str| {
        let number = name.strip_prefix(marks::TIE).filter(|_| !nodes.contains_key(name))?;
        number.trim_start_matches('_').parse::<usize>().ok()
    };
    let mut tied = BTreeMap::<usize, Vec<_>>::new();
    for (at, comment) in comments.iter().enumerate() {
        let ways = [comment.split_once(arrow), comment.rsplit_once(arrow).map(|(tail, head)| (head, tail))];
        let Some((helper, other)) = ways.into_iter().flatten().find_map(|(a, b)| Some((number(a)?, b))) else {
            continue;
        };
        // An edge's own comment follows its name.
        let place = comments.get(at + 1).and_then(|next| next.strip_prefix(marks::PLACE)?.parse::<usize>().ok());
        tied.entry(helper).or_default().extend(nodes.get(other).map(|&node| (place, node)));
    }
    let (anchors, others): (Vec<_>, Vec<_>) = tied.into_iter().partition(|(helper, _)| *helper <= anchor_count);
    let in_places = |mut row: Vec<(Option<usize>, NodeId)>| {
        row.sort_unstable();
        row.into_iter().filter_map(|(place, node)| place.and(Some(node))).collect::<Vec<_>>()
    };
    let rows = others.into_iter().map(|(_, row)| in_places(row)).filter(|row| row.len() > 1);
    (rows.collect(), anchors.into_iter().flat_map(|(_, row)| row).map(|(_, node)| node).collect())
}

type Places = IndexVec<NodeId, Option<Place>>;

fn in_dot(names: &IndexVec<NodeId, String>, written: &Written, drawing: Option<&Drawing>) -> Places {
    let drawn_layers = drawing.map(Drawing::layers);
    let place = |name: &String| {
        let node = written.nodes.get(name)?;
        let drawn = drawing.and_then(|drawing| drawing.nodes.get(node.index));
        let layer = node.layer.or_else(|| drawn_layers.as_ref()?.get(node.index).copied())?;
        Some(Place {
            layer: layer.min(crate::options::MOST_LAYERS) as Layer,
            centre: drawn.map_or((0.0, 0.0), |drawn| drawn.centre),
        })
    };
    names.iter().map(place).collect()
}

/// An SVG has only outlines and texts. dot's drawing of the input tells how these lie in each node. The
/// direction is `noted` if qlayer chose it.
fn in_svg(input: &Input, names: &IndexVec<NodeId, String>, picture: &Picture, noted: Option<Axis>) -> (Axis, Places) {
    // The outline of a triangle, or a bare text, is not centred on its node.
    let offset = |node: NodeId, name: &String| {
        let drawing = input.baseline.drawing?;
        let (centre, shown) = (drawing.nodes[node.index()].centre, drawing.picture.as_ref()?.nodes.get(name)?);
        shown.bounds().map(middle).map(|(x, y)| (centre.0 - x, centre.1 - y))
    };
    let seen = |(node, name): (NodeId, &String)| {
        let bounds = picture.nodes.get(name)?.bounds()?;
        let ((x, y), (right, up)) = (middle(bounds), offset(node, name).unwrap_or_default());
        let (size, own) = (Size::of(bounds), input.geometry.nodes[node]);
        let core = Size { width: size.width.min(own.width), height: size.height.min(own.height) };
        Some((Place { layer: 0, centre: (x + right, y + up) }, core))
    };
    let seen: IndexVec<NodeId, _> = names.iter_enumerated().map(seen).collect();
    if let Some(axis) = noted {
        return (axis, layered(axis, &seen));
    }
    let [own, turned] = [input.axis, input.axis.turned()].map(|axis| (axis, layered(axis, &seen)));
    let misfit = |(axis, places): &(Axis, Places)| misfit(input, *axis, places);
    if misfit(&turned) < misfit(&own) { turned } else { own }
}

/// Numbers the layers, as if they ran along this axis.
fn layered(axis: Axis, seen: &IndexVec<NodeId, Option<(Place, Size)>>) -> Places {
    let extent = |(node, seen): (NodeId, &Option<(Place, Size)>)| {
        let (place, core) = (*seen)?;
        let (depth, reach) = (axis.upright(place.centre).1, CORE * core.turned_if(axis.is_horizontal()).height / 2.0);
        Some((depth - reach.max(1.0), depth + reach.max(1.0), node))
    };
    let mut extents: Vec<_> = seen.iter_enumerated().filter_map(extent).collect();
    extents.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut places: Places = seen.iter().map(|seen| seen.map(|(place, _)| place)).collect();
    let (mut layer, mut end) = (0, f64::MIN);
    for (from, to, node) in extents {
        (layer, end) = (layer + Layer::from(from > end), end.max(to));
        places[node].iter_mut().for_each(|place| place.layer = layer);
    }
    places
}

/// Read along the wrong axis, a picture has flat edges, and layers whose nodes are out of line.
fn misfit(input: &Input, axis: Axis, places: &Places) -> usize {
    let mut lines = HashMap::new();
    let is_out_of_line = |place: &&Place| {
        let depth = axis.upright(place.centre).1;
        (*lines.entry(place.layer).or_insert(depth) - depth).abs() > 2.0
    };
    let is_flat = |&[a, b]: &[NodeId; 2]| places[a].zip(places[b]).is_some_and(|(a, b)| a.layer == b.layer);
    places.iter().flatten().filter(is_out_of_line).count() + input.baseline.flow().filter(is_flat).count()
}
