//! The graph attributes that put a finished drawing on its page. They are the last edit, and the first to be undone.

use super::marks::{self, FRAME, UNFRAMED};
use super::splice::{Edit, delete, splice};
use crate::dot::read::graph::{Graph, ScopeId};
use crate::dot::read::parser::parse;
use crate::dot::read::resolve::resolve;
use crate::dot::read::syntax::{Attribute, Kind};
use crate::error::Result;
use crate::text::line_end;

/// The graph's text with these attributes at its end, where no subgraph inherits them. No value is empty, or has a
/// space or a quote.
pub fn framed(graph: &Graph, attributes: &[(&str, String)]) -> Vec<u8> {
    let mut text = Vec::new();
    for (key, value) in attributes {
        text.extend(format!(" {key}=\"{value}\";").bytes());
        let was = graph.attribute(key);
        if !was.is_empty() {
            text.extend([format!(" {UNFRAMED}{key}=").as_bytes(), &was.spelled(), b";"].concat());
        }
    }
    let list: Vec<_> = attributes.iter().map(|(key, value)| format!("{key}={value}")).collect();
    text.extend(format!(" {FRAME}=\"{}\"; ", list.join(" ")).bytes());
    let edit = Edit::insert(graph.range().end - 1, text);
    splice(graph.source, graph.range(), vec![marks::with_undo_comment(graph.source, edit, line_end(graph.source))])
}

/// The source as it was before `framed`, but for what has been edited since.
pub fn unframed(source: &[u8]) -> Result<Vec<u8>> {
    let file = parse(source)?;
    let mut edits = Vec::new();
    for graph in resolve(source, &file)? {
        let Some(mark) = settings(&graph, FRAME).last().map(|mark| mark.span().end()) else { continue };
        let follows = |comment: usize| source.get(mark..comment).is_some_and(|gap| gap.trim_ascii() == b";");
        let comment = file.mark_comments.iter().copied().find(|comment| follows(comment.start()));
        let undo = comment.map(|comment| marks::read_undo_comment(source, comment)).transpose()?.flatten();
        match undo.and_then(|undo| undo.edit) {
            Some(edit) => edits.push(edit),
            None => edits.extend(by_marks(&graph).into_iter().chain(comment.map(|span| Edit::delete(span.range())))),
        }
    }
    Ok(splice(source, 0..source.len(), edits))
}

fn by_marks(graph: &Graph) -> Vec<Edit> {
    let source = graph.source;
    let mut edits = Vec::new();
    for (key, value) in marks::entries(&graph.attribute(FRAME)) {
        let history = settings(graph, &key);
        let Some(at) = history.iter().rposition(|setting| setting.value.value(source).is(&value)) else { continue };
        // A tool that writes the graph anew keeps only the last setting.
        let was = Some(graph.attribute(&format!("{UNFRAMED}{key}"))).filter(|was| at == 0 && !was.is_empty());
        edits.push(match was {
            Some(was) => Edit { range: history[at].value.span.range(), text: was.spelled() },
            None => delete(source, history[at].span()),
        });
    }
    let all = graph.scopes.iter().flat_map(|scope| &scope.defaults[Kind::Graph as usize]);
    let spent = all.filter(|(key, _)| **key == FRAME.as_bytes() || key.starts_with(UNFRAMED.as_bytes()));
    edits.extend(spent.flat_map(|(_, history)| history).map(|(_, mark)| delete(source, mark.span())));
    edits
}

fn settings<'a>(graph: &Graph<'a>, key: &str) -> Vec<&'a Attribute> {
    let history = graph.scopes[ScopeId::ROOT].defaults[Kind::Graph as usize].get(key.as_bytes());
    history.into_iter().flatten().map(|setting| setting.1).collect()
}
