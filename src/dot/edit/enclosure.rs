//! An invisible cluster around the whole graph.
//!
//! dot gives an edge that passes a layer twice `nodesep` of room at the root, but only once inside a
//! cluster. Where many edges pass, the enclosure therefore makes the drawing up to 45% narrower.

use super::marks;
use super::splice::Edit;
use crate::dot::read::graph::{Graph, ScopeId};
use crate::dot::read::syntax::{Block, Kind, Statement};
use std::collections::HashSet;

/// What keeps the enclosure from showing.
const HIDING: [(&str, &str); 2] = [("style", "invis"), ("label", "")];
/// What it must not inherit from the graph.
const UNWANTED: [&str; 6] = ["URL", "href", "tooltip", "target", "id", "class"];
/// What it is called when it is no longer a cluster, but something is declared in it.
pub const UNDONE_NAME: &[u8] = b"qlayer_group";

pub struct Enclosure<'g> {
    graph: &'g Graph<'g>,
    pub name: String,
    /// The statements of the root graph that hold the author's clusters. A cluster is nested only by
    /// standing inside its parent, so the enclosure is opened again around each.
    blocks: Vec<&'g Block>,
}

impl<'g> Enclosure<'g> {
    /// `None` if dot draws no clusters, or if the author's would inherit other values in it.
    pub fn new(graph: &'g Graph<'g>) -> Option<Self> {
        let clusters = graph.subgraphs().filter(|&scope| graph.is_cluster(scope));
        let outermost: HashSet<_> =
            clusters.filter_map(|scope| graph.ancestry(scope).filter(|&scope| scope != ScopeId::ROOT).last()).collect();
        let mut blocks: Vec<_> = outermost.iter().flat_map(|&scope| graph.scopes[scope].blocks.clone()).collect();
        blocks.sort_by_key(|block| block.span.start());
        let statements: HashSet<_> = (graph.syntax.block.statements.iter())
            .filter_map(
                |statement| if let Statement::Compound(own) = statement { Some(own.span.range()) } else { None },
            )
            .collect();
        let between = blocks.first().zip(blocks.last()).map_or(0..0, |(a, b)| a.span.start()..b.span.start());
        let mut settings = graph.scopes[ScopeId::ROOT].defaults[Kind::Graph as usize].values().flatten();
        let is_safe = graph.draws_clusters()
            && graph.attribute("cluster").is_empty()
            && blocks.iter().all(|block| statements.contains(&block.span.range()))
            && !settings.any(|(_, setting)| between.contains(&setting.span().start()));
        let names: HashSet<_> = graph.subgraphs().filter_map(|scope| graph.scope_name(scope)).collect();
        let mut name = String::from("cluster_qlayer");
        while names.contains(&name) {
            name.push('_');
        }
        is_safe.then_some(Self { graph, name, blocks })
    }

    /// Its own attributes, which are set last so that nothing in it inherits them.
    pub fn attributes(&self) -> Vec<(&'static str, &'static str)> {
        let root = &self.graph.scopes[ScopeId::ROOT].defaults[Kind::Graph as usize];
        let inherited = UNWANTED.into_iter().chain(["rank"]).filter(|key| root.contains_key(key.as_bytes()));
        // The margin is also the gap between the clusters in it.
        let margin = ("margin", if self.blocks.is_empty() { "0" } else { "8" });
        HIDING
            .into_iter()
            .chain([margin])
            .chain(inherited.map(|key| (key, "")))
            .chain([(marks::ENCLOSURE, "true")])
            .collect()
    }

    /// Opens and closes it around the author's clusters.
    pub fn brackets(&self) -> impl Iterator<Item = Edit> {
        self.blocks.iter().flat_map(|block| {
            let opening = format!(" subgraph {} {{ ", self.name).into_bytes();
            [Edit::insert(block.span.start(), opening), Edit::insert(block.span.end(), b" } ".to_vec())]
        })
    }

    /// `dot -Tdot` moves a subgraph's attributes to its start, where they would be inherited after
    /// all. So each outermost cluster states the values that it has, at its start, where a user's own win.
    pub fn restatements(&self) -> impl Iterator<Item = Edit> {
        let graph = self.graph;
        let keys: Vec<_> = self.attributes().into_iter().map(|(key, _)| key).collect();
        let is_outermost = move |&scope: &ScopeId| {
            graph.is_cluster(scope) && !graph.ancestry(scope).skip(1).any(|outer| graph.is_cluster(outer))
        };
        graph.subgraphs().filter(is_outermost).filter_map(move |scope| {
            let own = &graph.scopes[scope].defaults[Kind::Graph as usize];
            let stated = |key: &&str| ["rank", marks::ENCLOSURE].contains(key) || own.contains_key(key.as_bytes());
            let pair = |key: &str| [key.as_bytes(), b"=", &graph.scope_attribute(scope, key).spelled(), b" "].concat();
            let text: Vec<u8> = keys.iter().copied().filter(|key| !stated(key)).flat_map(pair).collect();
            let start = graph.scopes[scope].blocks.first()?.body;
            (!text.is_empty()).then(|| Edit::insert(start, [b" ", &text[..]].concat()))
        })
    }
}

/// Whether undoing the enclosure removes this attribute from it.
pub fn is_own(key: &[u8]) -> bool {
    let own = HIDING.map(|(key, _)| key).into_iter().chain(UNWANTED).chain(["margin", marks::ENCLOSURE]);
    own.map(str::as_bytes).any(|own| own == key)
}

pub fn can_enclose(graph: &Graph) -> bool {
    Enclosure::new(graph).is_some()
}
