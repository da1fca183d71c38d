//! The syntax tree. It holds only spans, so the source stays the one copy of the text.

use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self { start: self.start, end: last.end }
    }
}

/// How an identifier is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Bare,
    Quoted,
    Html,
    /// Strings joined by `+`.
    Joined,
}

#[derive(Clone, Copy, Debug)]
pub struct Atom {
    pub span: Span,
    pub spelling: Spelling,
}

#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub key: Atom,
    pub value: Atom,
}

impl Attribute {
    pub fn span(&self) -> Span {
        self.key.span.to(self.value.span)
    }
}

#[derive(Debug)]
pub struct NodeRef {
    pub name: Atom,
    pub port: Option<Atom>,
    pub compass: Option<Atom>,
}

impl NodeRef {
    pub fn span(&self) -> Span {
        self.name.span.to(self.compass.or(self.port).unwrap_or(self.name).span)
    }
}

#[derive(Debug)]
pub enum Operand {
    Nodes(Box<[NodeRef]>),
    Subgraph(Box<Block>),
}

/// A graph or a subgraph, from its first keyword to its closing brace.
#[derive(Debug)]
pub struct Block {
    pub name: Option<Atom>,
    pub statements: Vec<Statement>,
    pub span: Span,
    /// The offset just after the opening brace.
    pub body: usize,
}

/// What a default applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Graph,
    Node,
    Edge,
}

/// Nodes, a subgraph, or a chain of edges between such operands.
#[derive(Debug)]
pub struct Compound {
    pub operands: Box<[Operand]>,
    pub attributes: Box<[Attribute]>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Statement {
    /// `node [...]` and its kin, or a bare `key = value`.
    Defaults(Kind, Box<[Attribute]>),
    Compound(Compound),
}

#[derive(Debug)]
pub struct GraphSyntax {
    pub strict: bool,
    pub directed: bool,
    pub block: Block,
}

#[derive(Debug)]
pub struct File {
    pub graphs: Vec<GraphSyntax>,
    /// The comments that begin like an undo mark.
    pub mark_comments: Vec<Span>,
}
