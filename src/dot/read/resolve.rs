//! Runs the statements of a graph in order, making nodes, edges and subgraphs as Graphviz does.

use super::MAX_EDGES;
use super::graph::{Edge, EdgeId, EdgeStatement, Graph, Key, Mention, Node, NodeId, Origin, Scope, ScopeId};
use super::parser::too_many_edges;
use super::syntax::{Attribute, Block, Compound, File, GraphSyntax, Kind, NodeRef, Operand, Statement};
use crate::error::Result;
use index_vec::{IndexVec, index_vec};
use std::collections::{BTreeSet, HashMap, HashSet};

/// Every graph of the file.
pub fn resolve<'a>(source: &'a [u8], file: &'a File) -> Result<Vec<Graph<'a>>> {
    let mut edges_left = MAX_EDGES;
    let resolve_one = |syntax: &'a GraphSyntax| {
        let mut resolver = Resolver::new(source, syntax, edges_left);
        resolver.block(ScopeId::ROOT, &syntax.block)?;
        edges_left = resolver.edges_left;
        Ok(resolver.graph)
    };
    file.graphs.iter().map(resolve_one).collect()
}

type End<'a> = (NodeId, Option<&'a NodeRef>);

enum Side<'a> {
    Nodes(Vec<End<'a>>),
    Subgraph(ScopeId),
}

struct Resolver<'a> {
    graph: Graph<'a>,
    time: u32,
    edges_left: usize,
    nodes: HashMap<Key<'a>, NodeId>,
    subgraphs: HashMap<(ScopeId, Key<'a>), ScopeId>,
    /// Edges that a later statement can name again: by key, or by `None` in a strict graph.
    named_edges: HashMap<(NodeId, NodeId, Option<Key<'a>>), EdgeId>,
    /// In a strict graph, the subgraphs in which each pair of nodes has an edge.
    joined: HashSet<(ScopeId, NodeId, NodeId)>,
    /// The members of subgraph operands, and how many of their blocks that covers.
    members: HashMap<ScopeId, (usize, BTreeSet<NodeId>)>,
}

impl<'a> Resolver<'a> {
    fn new(source: &'a [u8], syntax: &'a GraphSyntax, edges_left: usize) -> Self {
        let graph = Graph {
            source,
            syntax,
            nodes: IndexVec::new(),
            edges: IndexVec::new(),
            scopes: index_vec![Scope::default()],
            mentions: IndexVec::new(),
            edge_statements: Vec::new(),
            sightings: Vec::new(),
        };
        Self {
            graph,
            time: 0,
            edges_left,
            nodes: HashMap::new(),
            subgraphs: HashMap::new(),
            named_edges: HashMap::new(),
            joined: HashSet::new(),
            members: HashMap::new(),
        }
    }

    fn block(&mut self, scope: ScopeId, block: &'a Block) -> Result<()> {
        self.graph.scopes[scope].blocks.push(block);
        let first = self.graph.sightings.len();
        for statement in &block.statements {
            match statement {
                Statement::Defaults(kind, attributes) => self.set_defaults(scope, *kind, attributes),
                Statement::Compound(compound) => self.compound(scope, compound)?,
            }
        }
        if self.graph.sightings.len() > first {
            self.graph.scopes[scope].sightings.push(first..self.graph.sightings.len());
        }
        Ok(())
    }

    fn set_defaults(&mut self, scope: ScopeId, kind: Kind, attributes: &'a [Attribute]) {
        let defaults = &mut self.graph.scopes[scope].defaults[kind as usize];
        for attribute in attributes {
            defaults.entry(attribute.key.bytes(self.graph.source)).or_default().push((self.time, attribute));
        }
        self.time += 1;
    }

    fn compound(&mut self, scope: ScopeId, compound: &'a Compound) -> Result<()> {
        let mut sides = Vec::with_capacity(compound.operands.len());
        for operand in &compound.operands {
            sides.push(match operand {
                Operand::Nodes(nodes) => {
                    Side::Nodes(nodes.iter().map(|node| (self.node(scope, node), Some(node))).collect())
                }
                Operand::Subgraph(block) => {
                    let inner = self.subgraph(scope, block);
                    self.block(inner, block)?;
                    Side::Subgraph(inner)
                }
            });
        }
        match sides.as_slice() {
            [Side::Nodes(nodes)] if !compound.attributes.is_empty() => {
                nodes.iter().for_each(|&(node, _)| self.graph.nodes[node].lists.push(&compound.attributes));
            }
            [_] => {}
            _ => self.edges(scope, compound, &sides)?,
        }
        Ok(())
    }

    fn node(&mut self, scope: ScopeId, node: &NodeRef) -> NodeId {
        let nodes = &mut self.graph.nodes;
        let id = *self.nodes.entry(node.name.bytes(self.graph.source)).or_insert_with(|| {
            nodes.push(Node { name: node.name, origin: Origin { scope, time: self.time }, lists: Vec::new() })
        });
        self.graph.sightings.push((id, scope));
        id
    }

    /// A name reopens a subgraph of the same parent.
    fn subgraph(&mut self, parent: ScopeId, block: &Block) -> ScopeId {
        let scopes = &mut self.graph.scopes;
        let mut open =
            || scopes.push(Scope { parent: Some(Origin { scope: parent, time: self.time }), ..Scope::default() });
        match block.name {
            Some(name) => *self.subgraphs.entry((parent, name.bytes(self.graph.source))).or_insert_with(open),
            None => open(),
        }
    }

    fn edges(&mut self, scope: ScopeId, compound: &'a Compound, sides: &[Side<'a>]) -> Result<()> {
        let key = self.graph.find(&compound.attributes, "key").map(|key| key.bytes);
        let first = self.graph.mentions.next_idx();
        for hop in sides.windows(2) {
            if hop
                .iter()
                .any(|side| matches!(side, Side::Subgraph(scope) if self.graph.scopes[*scope].sightings.is_empty()))
            {
                continue;
            }
            let (tails, heads) = (self.ends(&hop[0]), self.ends(&hop[1]));
            self.edges_left = (self.edges_left.checked_sub(tails.len().saturating_mul(heads.len())))
                .ok_or_else(|| too_many_edges(self.graph.source, compound.span.start()))?;
            for &tail in &tails {
                for &head in &heads {
                    self.edge(scope, compound, key.as_ref(), tail, head);
                }
            }
        }
        self.graph.edge_statements.push(EdgeStatement { compound, mentions: first..self.graph.mentions.next_idx() });
        Ok(())
    }

    fn ends(&mut self, side: &Side<'a>) -> Vec<End<'a>> {
        match side {
            Side::Nodes(nodes) => nodes.clone(),
            Side::Subgraph(scope) => {
                let stretches = &self.graph.scopes[*scope].sightings;
                let (covered, members) = self.members.entry(*scope).or_default();
                for stretch in &stretches[*covered..] {
                    members.extend(self.graph.sightings[stretch.clone()].iter().map(|seen| seen.0));
                }
                *covered = stretches.len();
                members.iter().map(|&node| (node, None)).collect()
            }
        }
    }

    fn edge(&mut self, scope: ScopeId, compound: &'a Compound, key: Option<&Key<'a>>, tail: End<'a>, head: End<'a>) {
        let strict = self.graph.syntax.strict;
        let mention = self.graph.mentions.next_idx();
        let (edge, previous) = match self.existing(tail.0, head.0, key) {
            Some(edge) => (edge, Some(std::mem::replace(&mut self.graph.edges[edge].last, mention))),
            // A strict graph drops a second edge under another key.
            None if strict && self.joined.contains(&(scope, tail.0, head.0)) => return,
            None => {
                let origin = Origin { scope, time: self.time };
                let edge = self.graph.edges.push(Edge { tail: tail.0, head: head.0, origin, last: mention });
                for name in key.cloned().map(Some).into_iter().chain(strict.then_some(None)) {
                    self.named_edges.entry((tail.0, head.0, name)).or_insert(edge);
                }
                (edge, None)
            }
        };
        let (made_tail, made_head) = self.graph.ends(edge);
        if strict {
            let mut around = self.graph.ancestry(scope);
            while around.next().is_some_and(|scope| self.joined.insert((scope, made_tail, made_head))) {}
        }
        let ends = if made_tail == tail.0 { [tail.1, head.1] } else { [head.1, tail.1] };
        self.graph.mentions.push(Mention { edge, compound, ends, previous });
    }

    fn existing(&self, tail: NodeId, head: NodeId, key: Option<&Key<'a>>) -> Option<EdgeId> {
        if key.is_none() && !self.graph.syntax.strict {
            return None;
        }
        let find = |tail, head| self.named_edges.get(&(tail, head, key.cloned())).copied();
        find(tail, head).or_else(|| find(head, tail).filter(|_| !self.graph.syntax.directed))
    }
}
