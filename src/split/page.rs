//! The graph of one page: its nodes in their clusters, their edges, the references, and the heading.

use super::cut::Part;
use super::label::{self, LINE, Numbers};
use super::names::{self, Name};
use super::references::{References, Sum};
use super::survey::Survey;
use crate::dot::{EdgeId, Excerpt, NodeId, ScopeId, Value, marks, quote};
use crate::graphviz::Axis;
use index_vec::IndexVec;
use indexmap::IndexMap;
use std::collections::{BTreeSet, HashMap, HashSet};

/// A sum of more nodes only counts them.
pub const MOST_ROWS: usize = 6;
/// A sum with a row for more pages would not fit on its own.
const MOST_PAGES: usize = 12;
/// What decides an edge's arrowheads.
const ARROWS: [&str; 3] = ["dir", "arrowhead", "arrowtail"];
/// An edge's labels, and how they look.
const LABELS: [&str; 12] = [
    "label",
    "xlabel",
    "headlabel",
    "taillabel",
    "fontname",
    "fontsize",
    "fontcolor",
    "labelfontname",
    "labelfontsize",
    "labelfontcolor",
    "labelangle",
    "labeldistance",
];
/// These place the one picture of the whole graph, or are left from a layout of it.
const NOT_FOR_A_PAGE: [&str; 14] = [
    "size",
    "ratio",
    "page",
    "pagedir",
    "viewport",
    "margin",
    "center",
    "rotate",
    "orientation",
    "landscape",
    "bb",
    "lp",
    "_draw_",
    "_ldraw_",
];

/// A page that is ready to be fitted.
pub struct Draft {
    /// It ends with `blank`.
    pub text: Vec<u8>,
    /// The statements that hold page numbers, without the numbers and with them.
    pub blank: Vec<u8>,
    pub numbered: Vec<u8>,
    /// Which of the whole graph's edges each of its first ones is.
    pub edges: IndexVec<EdgeId, EdgeId>,
}

pub struct Writer<'a> {
    survey: &'a Survey<'a>,
    parts: &'a [Part],
    references: &'a References,
    axis: Axis,
    names: HashMap<NodeId, Name>,
    /// Begins the name of each sum, and that of no node.
    sum_prefix: String,
}

impl Draft {
    pub fn new(excerpt: Excerpt, numbers: Numbers, last: impl Fn(Numbers) -> Vec<u8>) -> Self {
        let blank = last(Numbers { is_blank: true, ..numbers });
        Self { edges: excerpt.edges.clone(), text: excerpt.finish(&blank), blank, numbered: last(numbers) }
    }
}

impl<'a> Writer<'a> {
    pub fn new(survey: &'a Survey<'a>, parts: &'a [Part], references: &'a References, axis: Axis) -> Self {
        let in_sums = references.sums.iter().flatten().flat_map(|sum| &sum.far);
        let referred: HashSet<_> = references.singles.iter().flatten().chain(in_sums).collect();
        let names_on = |part: &Part| names::of_nodes(survey, part, |node| referred.contains(&node));
        let mut sum_prefix = String::from("qlayer_more_");
        while survey.graph.nodes().any(|node| survey.graph.node_name(node).starts_with(&sum_prefix)) {
            sum_prefix.push('_');
        }
        Self { survey, parts, references, axis, names: parts.iter().flat_map(names_on).collect(), sum_prefix }
    }

    pub fn draft(&self, part: usize, numbers: Numbers) -> Draft {
        let (graph, singles) = (self.survey.graph, &self.references.singles[part]);
        let nodes = BTreeSet::from_iter(self.parts[part].iter().copied());
        // The options that the graph carries have been read.
        let keeps =
            |key: &[u8]| !key.starts_with(b"qlayer_") && !NOT_FOR_A_PAGE.iter().any(|own| own.as_bytes() == key);
        let mut excerpt = Excerpt::new(graph, keeps);
        excerpt.add_nodes(&nodes);
        let spellings: Vec<_> = singles.iter().map(|&far| (far, excerpt.spelling(far))).collect();
        excerpt.add_subgraphs(&nodes, self.clusters_of_references(part, &spellings));
        for edge in graph.edges() {
            let ends = <[NodeId; 2]>::from(graph.ends(edge));
            match ends.map(|end| nodes.contains(&end)) {
                [true, true] => excerpt.add_edge(edge, None),
                [false, false] => {}
                [is_tail_here, _] => {
                    let far_end = usize::from(is_tail_here);
                    if singles.contains(&ends[far_end]) && !graph.is_invisible(edge) {
                        excerpt.add_edge(edge, Some(far_end));
                    }
                }
            }
        }
        for (index, sum) in self.references.sums[part].iter().enumerate() {
            let name = self.sum_name(index);
            for &(near, is_outgoing) in &sum.near {
                let near_name = excerpt.spelling(near);
                let ends = if is_outgoing { [near_name, name.as_bytes()] } else { [name.as_bytes(), near_name] };
                for edges in self.kinds(sum, near, is_outgoing) {
                    excerpt.add_new_edge(ends, &self.look_of_sum(&edges, is_outgoing));
                }
            }
        }
        Draft::new(excerpt, numbers, |numbers| self.last_statements(part, &spellings, numbers))
    }

    /// A reference lies in the innermost cluster that holds both its node and its neighbours, which keeps its edges short.
    fn clusters_of_references(&self, part: usize, singles: &[(NodeId, &[u8])]) -> Vec<(Vec<u8>, ScopeId)> {
        let Survey { clusters, links, .. } = self.survey;
        let around = |far: &[NodeId]| {
            let near = far.iter().flat_map(|&far| &links[far]).map(|link| link.other);
            let near = near.filter(|&near| self.references.part_of[near] == part);
            let all = near.chain(far.iter().copied()).map(|node| clusters.of_node[node]);
            all.reduce(|a, b| clusters.common(a, b)).map_or(ScopeId::ROOT, |cluster| clusters.scopes[cluster])
        };
        let sums = self.references.sums[part].iter().enumerate();
        let sums = sums.map(|(index, sum)| (self.sum_name(index).into_bytes(), around(&sum.far)));
        singles.iter().map(|&(far, spelling)| (spelling.to_vec(), around(&[far]))).chain(sums).collect()
    }

    fn sum_name(&self, index: usize) -> String {
        format!("{}{}", self.sum_prefix, index + 1)
    }

    /// A reference has the name of its node, so `\T`, `\H` and the titles in an SVG stay right.
    fn last_statements(&self, part: usize, singles: &[(NodeId, &[u8])], numbers: Numbers) -> Vec<u8> {
        let (graph, font_size) = (self.survey.graph, self.survey.font_size);
        let mut text = Vec::new();
        for &(far, spelling) in singles {
            let name = quote(&graph.encode(&graph.node_name(far)).unwrap_or_else(|| spelling.into()));
            let look = label::reference(&[self.row(far)], numbers, font_size);
            text.extend(
                [b"  ", spelling, b" [", marks::REF.as_bytes(), b"=", &name, b", ", look.as_bytes(), b"];\n"].concat(),
            );
        }
        for (index, sum) in self.references.sums[part].iter().enumerate() {
            let look = label::reference(&self.rows(sum), numbers, font_size);
            text.extend(format!("  {} [{}=true, {look}];\n", self.sum_name(index), marks::MORE).bytes());
        }
        if self.axis != Axis::from_rankdir(&graph.attribute("rankdir").text()) {
            text.extend(format!("  rankdir={};\n", self.axis.rankdir()).bytes());
        }
        if numbers.count > 1 {
            text.extend(label::heading(self.survey, numbers.first + part, numbers));
        }
        text
    }

    fn row(&self, far: NodeId) -> (Name, usize) {
        (self.names[&far].clone(), self.references.part_of[far])
    }

    /// A row for each node, or else for each page.
    fn rows(&self, sum: &Sum) -> Vec<(Name, usize)> {
        if sum.far.len() <= MOST_ROWS {
            return sum.far.iter().map(|&far| self.row(far)).collect();
        }
        let part_of = &self.references.part_of;
        let row = |same: &[NodeId]| match (self.row(same[0]), same.len() - 1) {
            (row, 0) => row,
            ((_, part), more) => {
                let mut title = self.survey.names[same[0]].clone();
                title.last_mut().into_iter().for_each(|line| *line += &format!(" and {more} more"));
                (title, part)
            }
        };
        let pages: Vec<_> = sum.far.chunk_by(|&a, &b| part_of[a] == part_of[b]).collect();
        if pages.len() <= MOST_PAGES {
            return pages.into_iter().map(row).collect();
        }
        let (listed, rest) = pages.split_at(MOST_PAGES - 1);
        let last = format!("{} more on {} pages, from", rest.concat().len(), rest.len());
        listed.iter().copied().map(row).chain([(vec![last], part_of[rest[0][0]])]).collect()
    }

    /// The edges between a sum and one of its neighbours, by their arrowheads. No one arrow is true of two kinds.
    fn kinds(&self, sum: &Sum, near: NodeId, is_outgoing: bool) -> impl Iterator<Item = Vec<EdgeId>> {
        let graph = self.survey.graph;
        let near_end = |edge: EdgeId| if is_outgoing { graph.ends(edge).0 } else { graph.ends(edge).1 };
        let mut kinds = IndexMap::<_, Vec<_>>::new();
        for edge in sum.edges.iter().copied().filter(|&edge| near_end(edge) == near) {
            kinds.entry(ARROWS.map(|key| graph.edge_attribute(edge, key).bytes)).or_default().push(edge);
        }
        kinds.into_values()
    }

    /// A thick edge that has what all the edges it stands for have in common.
    fn look_of_sum(&self, edges: &[EdgeId], is_outgoing: bool) -> Vec<(&'static str, Value<'a>)> {
        let graph = self.survey.graph;
        let shared = |key: &'static str| {
            let mut values = edges.iter().map(|&edge| graph.edge_attribute(edge, key));
            let first = values.next()?;
            // Such a label reads differently on each edge.
            let names_an_end = first.bytes.windows(2).any(|pair| matches!(pair, [b'\\', b'T' | b'H' | b'E']));
            (!names_an_end && values.all(|value| value == first)).then_some((key, first))
        };
        let colour = shared("color").unwrap_or(("color", Value::plain(LINE.as_bytes())));
        let port = if is_outgoing { "tailport" } else { "headport" };
        let others = ARROWS.into_iter().chain(["style", "arrowsize", port]).chain(LABELS).filter_map(shared);
        let all = [colour, ("penwidth", Value::plain(b"2".as_slice()))].into_iter().chain(others);
        all.filter(|(_, value)| !value.is_empty()).collect()
    }
}
