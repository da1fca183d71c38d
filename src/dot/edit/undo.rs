//! Takes qlayer's edits out of a file that it wrote.
//!
//! The undo comments give back the original bytes. Where text was edited since, or another tool
//! dropped the comments, the marks in the attributes give back the original meaning.

use super::enclosure;
use super::flip::{flipped, get, set};
use super::marks;
use super::note;
use super::restyle;
use super::splice::{Edit, splice};
use super::statement::{self, Change, Changes};
use crate::dot::read::graph::{EdgeId, Graph, ScopeId};
use crate::dot::read::lexer::{COMMENT_START, Lexer, Token};
use crate::dot::read::parser::parse;
use crate::dot::read::resolve::resolve;
use crate::dot::read::syntax::{Attribute, Block, Kind, Operand, Span, Statement};
use crate::error::{Error, ErrorKind, Result};
use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

pub fn undo(mut source: Cow<'_, [u8]>) -> Result<Cow<'_, [u8]>> {
    let mentions = |source: &[u8], text: &str| {
        source.windows(text.len()).any(|window| window[0] == text.as_bytes()[0] && window == text.as_bytes())
    };
    if mentions(&source, COMMENT_START) {
        source = by_comments(&source)?.into();
    }
    if mentions(&source, "qlayer_") {
        source = by_attributes(&source)?.into();
    }
    Ok(source)
}

fn by_comments(source: &[u8]) -> Result<Vec<u8>> {
    let comments = parse(source)?.mark_comments;
    let edits = comments.into_iter().filter_map(|comment| marks::undo_edit(source, comment).transpose());
    Ok(splice(source, 0..source.len(), edits.collect::<Result<_>>()?))
}

fn by_attributes(source: &[u8]) -> Result<Vec<u8>> {
    let file = parse(source)?;
    let mut edits = Vec::new();
    for graph in resolve(source, &file)? {
        let changes: Changes = graph.edges().filter_map(|edge| Some((edge, restored(&graph, edge)?))).collect();
        let mut removals = added_attributes(&graph);
        let at_root = graph.syntax.block.statements.iter().filter_map(|statement| match statement {
            Statement::Compound(compound) => Some(compound.span.range()),
            Statement::Defaults(..) => None,
        });
        let at_root = at_root.collect();
        removals.extend(graph.subgraphs().flat_map(|scope| layer(&graph, scope, &at_root)));
        removals.extend(graph.subgraphs().flat_map(|scope| enclosure(&graph, scope, &at_root)));
        removals.extend(restyled(&graph));
        removals.extend(edge_defaults(&graph));
        removals.extend(noted_comment(&graph));
        removals.extend(helpers(&graph, ScopeId::ROOT).map(|span| delete(source, span)));
        let too_large = || Error::new(ErrorKind::Input, "the graph is too large with qlayer's earlier edits undone");
        let (ties, changes) = split_plain_ties(&graph, changes);
        removals.extend(ties);
        edits.extend(statement::edits(&graph, &changes, removals).ok_or_else(too_large)?);
    }
    Ok(splice(source, 0..source.len(), edits))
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
    restyle::restore(&mut attributes);
    if marked(marks::LOOSE) {
        set(&mut attributes, "constraint", "");
    }
    for (mark, key) in [(marks::STYLE, "style"), (marks::WEIGHT, "weight")].into_iter().filter(|pair| marked(pair.0)) {
        let old = get(&attributes, mark);
        set(&mut attributes, key, old.bytes.strip_prefix(marks::OLD_VALUE).unwrap_or(&old.bytes));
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

/// A tie in a statement of its own is deleted with its line, and leaves nothing behind. One that a
/// tool has moved into a subgraph may be all that puts its ends there, so they stay.
fn split_plain_ties<'a>(graph: &Graph<'a>, mut changes: Changes<'a>) -> (Vec<Edit>, Changes<'a>) {
    let mut deletions = Vec::new();
    for statement in &graph.edge_statements {
        let [mention] = graph.mentions_in(statement) else { continue };
        let (tail, head) = graph.ends(mention.edge);
        let span = statement.compound.span;
        let declared_elsewhere =
            [tail, head].iter().all(|&node| !span.range().contains(&graph.nodes[node].name.span.start()));
        let alone = statement.compound.operands.iter().all(|operand| matches!(operand, Operand::Nodes(_)));
        if alone
            && graph.edges[mention.edge].origin.scope == ScopeId::ROOT
            && declared_elsewhere
            && graph.mentions_of(mention.edge).count() == 1
            && matches!(changes.get(&mention.edge), Some(Change::Remove))
        {
            changes.remove(&mention.edge);
            deletions.push(delete(graph.source, span));
        }
    }
    (deletions, changes)
}

/// Removes a layer's subgraph. If a tool has moved declarations into it, only its `rank` goes.
fn layer(graph: &Graph, scope: ScopeId, statements: &HashSet<Range<usize>>) -> Vec<Edit> {
    if !is_marked(graph, scope, marks::RANK) {
        return Vec::new();
    }
    if let [block] = graph.scopes[scope].blocks[..]
        && only_names_nodes(graph, scope, block)
        && statements.contains(&block.span.range())
    {
        return vec![delete(graph.source, block.span)];
    }
    let settings = &graph.scopes[scope].defaults[Kind::Graph as usize];
    let marks = [b"rank".as_slice(), marks::RANK.as_bytes()].into_iter().filter_map(|key| settings.get(key)).flatten();
    marks
        .map(|(_, attribute)| attribute.span())
        .chain(helpers(graph, scope))
        .map(|span| delete(graph.source, span))
        .collect()
}

/// Removes the enclosure's list of nodes. Where it holds more, it stays as a plain subgraph.
fn enclosure(graph: &Graph, scope: ScopeId, statements: &HashSet<Range<usize>>) -> Vec<Edit> {
    if !is_marked(graph, scope, marks::ENCLOSURE) {
        return Vec::new();
    }
    let (lists, others): (Vec<&Block>, Vec<&Block>) = (graph.scopes[scope].blocks.iter())
        .partition(|block| only_names_nodes(graph, scope, block) && statements.contains(&block.span.range()));
    let renamed = others.iter().filter_map(|block| block.name);
    let renamed = renamed.map(|name| Edit { range: name.span.range(), text: enclosure::UNDONE_NAME.to_vec() });
    let settings = graph.scopes[scope].defaults[Kind::Graph as usize].iter().filter(|(key, _)| enclosure::is_own(key));
    let settings = settings.flat_map(|(_, history)| history).map(|(_, attribute)| attribute.span());
    let kept = settings.filter(|span| others.iter().any(|block| block.span.range().contains(&span.start())));
    lists.iter().map(|block| block.span).chain(kept).map(|span| delete(graph.source, span)).chain(renamed).collect()
}

/// Whether the subgraph has this mark itself, and not by inheritance.
fn is_marked(graph: &Graph, scope: ScopeId, mark: &str) -> bool {
    !graph.scope_attribute(scope, mark).is_empty()
        && graph.scopes[scope].defaults[Kind::Graph as usize].contains_key(mark.as_bytes())
}

/// Whether the block declares nothing of the user's, so that it can go whole.
fn only_names_nodes(graph: &Graph, scope: ScopeId, block: &Block) -> bool {
    let is_helper = |attributes: &[Attribute]| graph.find(attributes, marks::TIE).is_some();
    let mut members =
        graph.members(scope).into_iter().filter(|&node| graph.node_attribute(node, marks::TIE).is_empty());
    block.statements.iter().all(|statement| match statement {
        Statement::Defaults(..) => true,
        Statement::Compound(compound) => {
            matches!(*compound.operands, [Operand::Nodes(_)])
                && (compound.attributes.is_empty() || is_helper(&compound.attributes))
        }
    }) && !members.any(|node| block.span.range().contains(&graph.nodes[node].name.span.start()))
}

/// The statements of a scope that declare qlayer's invisible nodes.
fn helpers<'g>(graph: &'g Graph, scope: ScopeId) -> impl Iterator<Item = Span> + 'g {
    graph.scopes[scope].blocks.iter().flat_map(|block| &block.statements).filter_map(|statement| match statement {
        Statement::Compound(compound) if matches!(*compound.operands, [Operand::Nodes(_)]) => {
            graph.find(&compound.attributes, marks::TIE).filter(|mark| !mark.is_empty()).map(|_| compound.span)
        }
        _ => None,
    })
}

/// Takes back what was set on single nodes and clusters.
fn restyled(graph: &Graph) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut restore = |attributes: Vec<&Attribute>, statement: Option<Span>| {
        let (spent, renamed) = restyle::restorations(graph, &attributes);
        match statement.filter(|_| spent.len() == attributes.len() && !spent.is_empty()) {
            Some(statement) => edits.push(delete(graph.source, statement)),
            None => edits.extend(spent.iter().map(|own| delete(graph.source, own.span())).chain(renamed)),
        }
    };
    let first_mentions: HashSet<_> = graph.nodes.iter().map(|node| node.name.span.start()).collect();
    for (scope, own) in graph.scopes.iter_enumerated() {
        for statement in own.blocks.iter().flat_map(|block| &block.statements) {
            if let Statement::Compound(compound) = statement
                && let [Operand::Nodes(nodes)] = &*compound.operands
            {
                let is_idle =
                    scope == ScopeId::ROOT && nodes.len() == 1 && !first_mentions.contains(&compound.span.start());
                restore(compound.attributes.iter().collect(), is_idle.then_some(compound.span));
            }
        }
        if scope != ScopeId::ROOT {
            restore(own.defaults[Kind::Graph as usize].values().flatten().map(|setting| setting.1).collect(), None);
        }
    }
    edits
}

/// Takes back the defaults that qlayer gave to all edges, unless the user has changed them since.
fn edge_defaults(graph: &Graph) -> Vec<Edit> {
    let defaults = &graph.scopes[ScopeId::ROOT].defaults;
    let first = |kind: Kind, key: &str| Some(defaults[kind as usize].get(key.as_bytes())?.first()?.1);
    let value = |key: &str| first(Kind::Edge, key).map(|own| own.value.value(graph.source)).unwrap_or_default();
    let intact = restyle::listed(&graph.attribute(marks::ALL_EDGES), value).into_iter().filter(|entry| entry.1);
    let spent = intact.filter_map(|(key, _)| first(Kind::Edge, &key)).chain(first(Kind::Graph, marks::ALL_EDGES));
    spent.map(|own| delete(graph.source, own.span())).collect()
}

/// Takes back the graph attributes that qlayer added, unless the user has changed them since.
fn added_attributes(graph: &Graph) -> Vec<Edit> {
    let settings = &graph.scopes[ScopeId::ROOT].defaults[Kind::Graph as usize];
    let last = |key: &[u8]| Some(settings.get(key)?.last()?.1);
    let added = graph.attribute(marks::ADDED).text().into_owned();
    let unchanged =
        added.split(' ').filter_map(|pair| pair.split_once('=')).filter(|(key, value)| graph.attribute(key).is(value));
    let mut edits = Vec::new();
    for (key, _) in unchanged {
        let was = last(format!("{}{key}", marks::WAS).as_bytes());
        // A tool that writes the graph anew keeps only the last setting, and none if that is empty.
        let is_overriding = settings.get(key.as_bytes()).is_some_and(|history| history.len() > 1);
        edits.extend(last(key.as_bytes()).map(|attribute| delete(graph.source, attribute.span())));
        edits.extend(was.filter(|_| !is_overriding).map(|was| Edit { range: was.key.span.range(), text: key.into() }));
    }
    let own =
        settings.iter().filter(|(key, _)| **key == marks::ADDED.as_bytes() || key.starts_with(marks::WAS.as_bytes()));
    let spent = own.filter_map(|(_, history)| history.last()).map(|(_, attribute)| attribute);
    let spent: Vec<_> = spent.filter(|mark| !edits.iter().any(|edit| edit.range == mark.key.span.range())).collect();
    edits.extend(spent.into_iter().map(|mark| delete(graph.source, mark.span())));
    edits
}

/// Takes the note out of the graph's `comment`. The copy of the author's text goes with it, unless that was edited or
/// is the only one left by a tool that wrote the graph anew.
fn noted_comment(graph: &Graph) -> Vec<Edit> {
    let mut edits = Vec::new();
    for scope in graph.scopes.iter() {
        let settings = |key: &str| scope.defaults[Kind::Graph as usize].get(key.as_bytes()).into_iter().flatten();
        edits.extend(settings(marks::COMMENT).map(|(_, mark)| delete(graph.source, mark.span())));
        for (_, setting) in settings("comment") {
            let Some(own) = note::removed(&setting.value.value(graph.source)) else { continue };
            let is_copy = graph.attribute(marks::COMMENT).is(&restyle::fingerprint(&own.bytes)) && is_as_written(graph);
            edits.push(match own.is_empty() || is_copy {
                true => delete(graph.source, setting.span()),
                false => Edit { range: setting.value.span.range(), text: own.spelled() },
            });
        }
    }
    edits
}

/// Whether qlayer's statements still stand apart from the author's. Graphviz's own printer merges them, and then also
/// puts a layer's `rank` and its mark into one list.
fn is_as_written(graph: &Graph) -> bool {
    graph.scopes.iter().any(|scope| {
        let time = |key: &str| Some(scope.defaults[Kind::Graph as usize].get(key.as_bytes())?.first()?.0);
        time("rank").zip(time(marks::RANK)).is_some_and(|(rank, mark)| rank < mark)
    })
}

/// Deletes a statement or an attribute with the separator after it, and its line if that empties.
fn delete(source: &[u8], span: Span) -> Edit {
    let (next, separator) = Lexer::new(&source[span.end()..]).next_token();
    let end = span.end() + if matches!(next, Token::Byte(b';' | b',')) { separator.end() } else { 0 };
    let start = span.start() - source[..span.start()].iter().rev().take_while(|&&byte| byte == b' ').count();
    let line_end = [b"\r\n".as_slice(), b"\n"].into_iter().find(|line_end| source[end..].starts_with(line_end));
    match line_end {
        Some(line_end) if source[..start].ends_with(b"\n") => Edit::delete(start..end + line_end.len()),
        _ => Edit { range: span.start()..end, text: b" ".to_vec() },
    }
}
