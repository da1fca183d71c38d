//! Takes qlayer's edits out of a file that it wrote.
//!
//! The undo comments give back the original bytes. Where text was edited since, or another tool
//! dropped the comments, the marks in the attributes give back the original meaning.

use super::enclosure;
use super::flip::{flipped, get, set};
use super::framing::unframed;
use super::hover;
use super::marks::{self, Undo};
use super::restore;
use super::rewrite::dashed;
use super::splice::{Edit, delete, splice};
use super::statement::{self, Change, Changes};
use crate::dot::read::graph::{Attributes, EdgeId, Graph, NodeId, ScopeId};
use crate::dot::read::lexer::COMMENT_START;
use crate::dot::read::parser::parse;
use crate::dot::read::resolve::resolve;
use crate::dot::read::syntax::{Block, Compound, Kind, Operand, Span, Statement};
use crate::error::{Error, ErrorKind, Result};
use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

pub fn undo(mut source: Cow<'_, [u8]>) -> Result<Cow<'_, [u8]>> {
    let mentions = |source: &[u8], text: &str| {
        source.windows(text.len()).any(|window| window[0] == text.as_bytes()[0] && window == text.as_bytes())
    };
    if mentions(&source, marks::FRAME) {
        source = unframed(&source)?.into();
    }
    if mentions(&source, COMMENT_START) {
        source = by_comments(&source)?.into();
    }
    if mentions(&source, "qlayer_") {
        source = by_attributes(&source)?.into();
    }
    Ok(source)
}

fn by_comments(source: &[u8]) -> Result<Vec<u8>> {
    let file = parse(source)?;
    let undos = file.mark_comments.iter().filter_map(|&comment| marks::read_undo_comment(source, comment).transpose());
    let mut undos: Vec<Undo> = undos.collect::<Result<_>>()?;
    for block in file.graphs.iter().map(|graph| &graph.block) {
        let [first, end] =
            [block.span.start(), block.span.end()].map(|at| undos.partition_point(|undo| undo.comment.start() < at));
        keep_together(&mut undos[first..end], block);
    }
    let edit = |undo: Undo| undo.edit.unwrap_or(Edit { range: undo.comment.range(), text: b" ".to_vec() });
    Ok(splice(source, 0..source.len(), undos.into_iter().map(edit).collect()))
}

/// Leaves those of a graph's edits to the attributes that depend on one whose text has changed.
fn keep_together(undos: &mut [Undo], graph: &Block) {
    // The enclosure's opening and closing braces are two edits.
    for block in graph.statements.iter().filter_map(subgraph) {
        let braces = [block.body - 1, block.span.end() - 1].map(|brace| {
            let next = undos.partition_point(|undo| undo.comment.start() < brace);
            undos.get(next)?.edit.as_ref().filter(|edit| edit.range.contains(&brace)).map(|_| next)
        });
        if let [Some(alone), None] | [None, Some(alone)] = braces {
            undos[alone].edit = None;
        }
    }
    // The last edit holds the marks of the other insertions.
    if let [others @ .., last] = undos
        && others.iter().any(|undo| undo.is_insertion && undo.edit.is_none())
    {
        last.edit = None;
    }
}

fn subgraph(statement: &Statement) -> Option<&Block> {
    let Statement::Compound(compound) = statement else { return None };
    if let [Operand::Subgraph(block)] = &*compound.operands { Some(block) } else { None }
}

fn by_attributes(source: &[u8]) -> Result<Vec<u8>> {
    let file = parse(source)?;
    let mut edits = Vec::new();
    for graph in resolve(source, &file)? {
        let appended = appended(&graph);
        let at_root = graph.syntax.block.statements.iter().filter_map(subgraph).map(|block| block.span.range());
        let undoer = Undoer { graph: &graph, is_apart: appended.is_some(), at_root: at_root.collect() };
        let mut changes: Changes = graph.edges().filter_map(|edge| Some((edge, restored(&graph, edge)?))).collect();
        let mut removals = restore::values(&graph, appended);
        removals.extend(graph.subgraphs().flat_map(|scope| undoer.layer(scope)));
        removals.extend(graph.subgraphs().flat_map(|scope| undoer.enclosure(scope)));
        let helpers = undoer.node_statements(ScopeId::ROOT).filter(|own| undoer.is_invisible_aid(own));
        let pages = appended.into_iter().flat_map(|start| marks::page_comments(source, start..graph.range().end));
        let spent = helpers.map(|own| own.span).chain(undoer.take_plain_ties(&mut changes)).chain(pages);
        removals.extend(spent.map(|span| delete(source, span)));
        let too_large = || Error::new(ErrorKind::Input, "the graph is too large with qlayer's earlier edits undone");
        edits.extend(statement::edits(&graph, &changes, removals).ok_or_else(too_large)?);
    }
    Ok(splice(source, 0..source.len(), edits))
}

/// Where the layers begin, if qlayer's statements still stand apart from the author's. Graphviz's own printer merges
/// them, and then also puts a layer's `rank` and its mark into one list.
fn appended(graph: &Graph) -> Option<usize> {
    let is_as_written = |&scope: &ScopeId| {
        let time = |key: &str| Some(graph.scopes[scope].defaults[Kind::Graph as usize].get(key.as_bytes())?.first()?.0);
        time("rank").zip(time(marks::RANK)).is_some_and(|(rank, mark)| rank < mark)
    };
    graph.subgraphs().find(is_as_written).map(|scope| graph.scope_offset(scope))
}

fn restored<'a>(graph: &Graph<'a>, edge: EdgeId) -> Option<Change<'a>> {
    let marked = |mark| !graph.edge_attribute(edge, mark).is_empty();
    if marked(marks::TIE) {
        return Some(Change::Remove);
    }
    const ON_EDGES: [&str; 5] = [marks::REVERSED, marks::LOOSE, marks::STYLE, marks::WEIGHT, marks::SET];
    if !ON_EDGES.into_iter().any(marked) {
        return None;
    }
    let mut attributes = graph.edge_attributes(edge);
    let (tail, head) = graph.ends(edge);
    restore_listed(&mut attributes, &hover::name(graph, (head, tail)));
    if marked(marks::LOOSE) && get(&attributes, "constraint").is("false") {
        set(&mut attributes, "constraint", "");
    }
    let [style, weight] = [marks::STYLE, marks::WEIGHT].map(|mark| {
        let old = get(&attributes, mark).bytes;
        old.strip_prefix(marks::OLD_VALUE).unwrap_or(&old).to_vec()
    });
    if marked(marks::STYLE) && *get(&attributes, "style").bytes == dashed(&style) {
        set(&mut attributes, "style", style);
    }
    if marked(marks::WEIGHT) && get(&attributes, "weight").is("0") {
        set(&mut attributes, "weight", weight);
    }
    ON_EDGES.into_iter().for_each(|mark| set(&mut attributes, mark, ""));
    match marked(marks::REVERSED).then(|| flipped(&attributes, graph.syntax.directed)).flatten() {
        Some(mut attributes) => {
            if graph.syntax.directed && get(&attributes, "dir").is("forward") {
                set(&mut attributes, "dir", "");
            }
            Some(Change::Restate { flip: true, attributes })
        }
        None => Some(Change::Restate { flip: false, attributes }),
    }
}

/// Gives an edge its old values back, but for those that were edited since. A tooltip that is the edge's `name` has
/// only followed a renamed node.
fn restore_listed(attributes: &mut Attributes, name: &[u8]) {
    for (key, print) in marks::entries(&get(attributes, marks::SET)) {
        let value = get(attributes, &key).bytes;
        let old = attributes.shift_remove(format!("{}{key}", marks::WAS).as_bytes()).unwrap_or_default();
        if marks::fingerprint(&value) == print || key == "tooltip" && *value == *name {
            attributes.insert(key.into_bytes().into(), old);
        }
    }
}

/// Removes the statements that qlayer added to one graph.
struct Undoer<'g, 'a> {
    graph: &'g Graph<'a>,
    /// They are as qlayer wrote them, and so declare none of the user's nodes. One that only they name was deleted.
    is_apart: bool,
    /// The subgraphs that are statements of the root graph.
    at_root: HashSet<Range<usize>>,
}

impl<'a> Undoer<'_, 'a> {
    /// The statements of ties that can go whole. A tie that a tool has moved may be all that declares its ends, or puts
    /// them into a subgraph, so it stays among the `changes`.
    fn take_plain_ties(&self, changes: &mut Changes) -> Vec<Span> {
        let graph = self.graph;
        let mut spans = Vec::new();
        for statement in graph.edge_statements.iter().filter(|statement| self.is_invisible_aid(statement.compound)) {
            let (span, mentions) = (statement.compound.span, graph.mentions_in(statement));
            let is_plain = |edge: EdgeId| {
                let ends = <[NodeId; 2]>::from(graph.ends(edge));
                graph.edges[edge].origin.scope == ScopeId::ROOT
                    && graph.mentions_of(edge).count() == 1
                    && !ends.into_iter().any(|node| self.declares(span, node))
            };
            let has_only_nodes = statement.compound.operands.iter().all(|operand| matches!(operand, Operand::Nodes(_)));
            if has_only_nodes && (self.is_apart || mentions.iter().all(|mention| is_plain(mention.edge))) {
                // In a strict graph, an edge that the user added may have merged with the tie. It stays.
                mentions.iter().for_each(|mention| drop(changes.remove(&mention.edge)));
                spans.push(span);
            }
        }
        spans
    }

    /// Removes a layer's subgraph. If anything is declared in it, that stays.
    fn layer(&self, scope: ScopeId) -> Vec<Edit> {
        let graph = self.graph;
        if !self.is_marked(scope, marks::RANK) {
            return Vec::new();
        }
        if let [block] = graph.scopes[scope].blocks[..]
            && self.can_go_whole(scope, block)
        {
            return vec![delete(graph.source, block.span)];
        }
        let settings = &graph.scopes[scope].defaults[Kind::Graph as usize];
        let marks = ["rank", marks::RANK].into_iter().filter_map(|key| settings.get(key.as_bytes())).flatten();
        let nodes = self.node_statements(scope).filter(|own| self.is_invisible_aid(own) || self.is_listing(own));
        let spans = marks.map(|(_, attribute)| attribute.span()).chain(nodes.map(|own| own.span));
        spans.map(|span| delete(graph.source, span)).collect()
    }

    /// Removes the enclosure's list of nodes. Where it holds more, it stays as a plain subgraph.
    fn enclosure(&self, scope: ScopeId) -> Vec<Edit> {
        let graph = self.graph;
        if !self.is_marked(scope, marks::ENCLOSURE) {
            return Vec::new();
        }
        let (lists, others): (Vec<&Block>, Vec<&Block>) =
            graph.scopes[scope].blocks.iter().partition(|block| self.can_go_whole(scope, block));
        let renamed = others.iter().filter_map(|block| block.name);
        let renamed = renamed.map(|name| Edit { range: name.span.range(), text: enclosure::UNDONE_NAME.to_vec() });
        let settings =
            graph.scopes[scope].defaults[Kind::Graph as usize].iter().filter(|(key, _)| enclosure::is_own(key));
        let settings = settings.flat_map(|(_, history)| history).map(|(_, attribute)| attribute.span());
        let helpers = self.node_statements(scope).filter(|own| self.is_invisible_aid(own)).map(|own| own.span);
        let kept = settings
            .chain(helpers)
            .filter(|span| others.iter().any(|block| block.span.range().contains(&span.start())));
        lists.iter().map(|block| block.span).chain(kept).map(|span| delete(graph.source, span)).chain(renamed).collect()
    }

    /// Whether the subgraph has this mark itself, and not by inheritance.
    fn is_marked(&self, scope: ScopeId, mark: &str) -> bool {
        !self.graph.scope_attribute(scope, mark).is_empty()
            && self.graph.scopes[scope].defaults[Kind::Graph as usize].contains_key(mark.as_bytes())
    }

    /// Whether the block is a statement of its own, and declares nothing of the user's.
    fn can_go_whole(&self, scope: ScopeId, block: &Block) -> bool {
        let graph = self.graph;
        let only_names_nodes = block.statements.iter().all(|statement| match statement {
            Statement::Defaults(..) => true,
            Statement::Compound(own) => {
                matches!(*own.operands, [Operand::Nodes(_)])
                    && (own.attributes.is_empty() || self.is_invisible_aid(own))
            }
        });
        let is_users = |&node: &NodeId| graph.node_attribute(node, marks::TIE).is_empty();
        let declares = || graph.members(scope).into_iter().filter(is_users).any(|node| self.declares(block.span, node));
        self.at_root.contains(&block.span.range()) && only_names_nodes && (self.is_apart || !declares())
    }

    fn declares(&self, span: Span, node: NodeId) -> bool {
        span.range().contains(&self.graph.nodes[node].name.span.start())
    }

    fn is_invisible_aid(&self, statement: &Compound) -> bool {
        self.graph.find(&statement.attributes, marks::TIE).is_some_and(|mark| !mark.is_empty())
    }

    /// Whether a statement in one of qlayer's subgraphs only puts a node there.
    fn is_listing(&self, statement: &Compound) -> bool {
        self.is_apart && statement.attributes.is_empty()
    }

    fn node_statements(&self, scope: ScopeId) -> impl Iterator<Item = &'a Compound> {
        let statements = self.graph.scopes[scope].blocks.iter().flat_map(|block| &block.statements);
        statements.filter_map(|statement| match statement {
            Statement::Compound(compound) if matches!(*compound.operands, [Operand::Nodes(_)]) => Some(compound),
            _ => None,
        })
    }
}
