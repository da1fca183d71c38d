//! Builds the syntax tree, by the rules of Graphviz's grammar.

use super::lexer::{Lexer, Token};
use super::syntax::{
    Atom, Attribute, Block, Compound, File, GraphSyntax, Kind, NodeRef, Operand, Span, Spelling, Statement,
};
use super::{MAX_DEPTH, MAX_EDGES, diagnose};
use crate::error::{Error, Result};

pub fn parse(source: &[u8]) -> Result<File> {
    let mut lexer = Lexer::new(source);
    let (token, span) = lexer.next_token();
    let mut parser = Parser { source, lexer, token, span, previous: span, directed: true, depth: 0, edges: 0 };
    let mut graphs = Vec::new();
    // dot lets a comment or a string after the last graph run to the end of the file.
    while parser.token != Token::End && (!matches!(parser.token, Token::Unclosed(_)) || graphs.is_empty()) {
        graphs.push(parser.graph(graphs.is_empty())?);
    }
    Ok(File { graphs, mark_comments: parser.lexer.mark_comments })
}

pub fn too_many_edges(source: &[u8], offset: usize) -> Error {
    Error::input(source, offset, format!("the input has more edges than the limit of {MAX_EDGES}"))
}

struct Parser<'a> {
    source: &'a [u8],
    lexer: Lexer<'a>,
    token: Token,
    span: Span,
    previous: Span,
    directed: bool,
    depth: usize,
    edges: usize,
}

impl Parser<'_> {
    fn graph(&mut self, first: bool) -> Result<GraphSyntax> {
        let start = self.span;
        let strict = self.eat(Token::Strict);
        self.directed = self.eat(Token::Digraph);
        let opened = self.directed || self.eat(Token::Keyword(Kind::Graph));
        let name = if opened { self.optional_atom()? } else { None };
        if !opened || self.token != Token::Byte(b'{') {
            let cause = diagnose::not_a_graph(self.source, start.start(), first);
            return Err(match cause {
                Some(cause) if !matches!(self.token, Token::Unclosed(_)) => {
                    Error::input(self.source, start.start(), cause)
                }
                _ => self.expected(if opened { "`{`" } else { "`graph` or `digraph`" }),
            });
        }
        Ok(GraphSyntax { strict, directed: self.directed, block: self.block(start, name)? })
    }

    fn block(&mut self, start: Span, name: Option<Atom>) -> Result<Block> {
        let open = self.span;
        self.expect(b'{')?;
        if self.depth > MAX_DEPTH {
            let message = format!("subgraphs are nested deeper than the limit of {MAX_DEPTH}");
            return Err(Error::input(self.source, open.start(), message));
        }
        self.depth += 1;
        let mut statements = Vec::new();
        while !self.eat(Token::Byte(b'}')) {
            if self.token == Token::End {
                return Err(Error::input(self.source, open.start(), "this `{` is never closed: a `}` is missing"));
            }
            statements.push(self.statement()?);
            self.eat(Token::Byte(b';'));
        }
        self.depth -= 1;
        Ok(Block { name, statements, span: start.to(self.previous), body: open.end() })
    }

    fn statement(&mut self) -> Result<Statement> {
        let start = self.span;
        if let Token::Keyword(kind) = self.token {
            return self.defaults(kind);
        }
        let atom = self.optional_atom()?;
        if let Some(key) = atom
            && self.eat(Token::Byte(b'='))
        {
            let value = self.atom("a value")?;
            return Ok(Statement::Defaults(Kind::Graph, Box::new([Attribute { key, value }])));
        }
        let mut operands = Vec::with_capacity(2);
        operands.push(self.operand(atom, "a statement or `}`")?);
        while self.edge_operator()? {
            let atom = self.optional_atom()?;
            operands.push(self.operand(atom, "a node or a subgraph")?);
        }
        let attributes = self.attributes()?;
        Ok(Statement::Compound(Compound { operands: operands.into(), attributes, span: start.to(self.previous) }))
    }

    fn defaults(&mut self, kind: Kind) -> Result<Statement> {
        self.advance();
        // `node name = [...]` is a macro, whose name Graphviz ignores.
        if self.optional_atom()?.is_some() {
            self.expect(b'=')?;
        }
        if self.token != Token::Byte(b'[') {
            return Err(self.expected("`[` (quote a keyword to use it as a name)"));
        }
        Ok(Statement::Defaults(kind, self.attributes()?))
    }

    fn edge_operator(&mut self) -> Result<bool> {
        let wrong = match (self.token, self.directed) {
            (Token::Arrow, false) => "`->` in an undirected `graph`: write `--`, or make it a `digraph`",
            (Token::Dashes, true) => "`--` in a `digraph`: write `->`, or make it an undirected `graph`",
            (Token::Arrow | Token::Dashes, _) => {
                self.edges += 1;
                if self.edges > MAX_EDGES {
                    return Err(too_many_edges(self.source, self.span.start()));
                }
                self.advance();
                return Ok(true);
            }
            _ => return Ok(false),
        };
        Err(Error::input(self.source, self.span.start(), wrong))
    }

    fn operand(&mut self, first: Option<Atom>, wanted: &str) -> Result<Operand> {
        if let Some(name) = first {
            let mut nodes = vec![self.node(name)?];
            while self.eat(Token::Byte(b',')) {
                let name = self.atom("a node")?;
                nodes.push(self.node(name)?);
            }
            return Ok(Operand::Nodes(nodes.into()));
        }
        let start = self.span;
        let name = match self.token {
            Token::Subgraph => {
                self.advance();
                self.optional_atom()?
            }
            Token::Byte(b'{') => None,
            _ => return Err(self.expected(wanted)),
        };
        Ok(Operand::Subgraph(Box::new(self.block(start, name)?)))
    }

    fn node(&mut self, name: Atom) -> Result<NodeRef> {
        let mut part = || self.eat(Token::Byte(b':')).then(|| self.atom("a port")).transpose();
        let port = part()?;
        Ok(NodeRef { name, port, compass: part()? })
    }

    fn attributes(&mut self) -> Result<Box<[Attribute]>> {
        let mut attributes = Vec::new();
        while self.eat(Token::Byte(b'[')) {
            while !self.eat(Token::Byte(b']')) {
                let key = self.atom("an attribute or `]`")?;
                self.expect(b'=')?;
                attributes.push(Attribute { key, value: self.atom("a value")? });
                if matches!(self.token, Token::Byte(b',' | b';')) {
                    self.advance();
                }
            }
        }
        Ok(attributes.into())
    }

    fn atom(&mut self, wanted: &str) -> Result<Atom> {
        self.optional_atom()?.ok_or_else(|| self.expected(wanted))
    }

    fn optional_atom(&mut self) -> Result<Option<Atom>> {
        let Token::Atom(mut spelling) = self.token else { return Ok(None) };
        let start = self.span;
        self.advance();
        while spelling != Spelling::Bare && self.eat(Token::Byte(b'+')) {
            if !matches!(self.token, Token::Atom(Spelling::Quoted | Spelling::Html)) {
                return Err(self.expected("a quoted string after `+`"));
            }
            self.advance();
            spelling = Spelling::Joined;
        }
        Ok(Some(Atom { span: start.to(self.previous), spelling }))
    }

    fn advance(&mut self) {
        self.previous = self.span;
        (self.token, self.span) = self.lexer.next_token();
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.eat(Token::Byte(byte)) { Ok(()) } else { Err(self.expected(&format!("`{}`", char::from(byte)))) }
    }

    fn expected(&self, wanted: &str) -> Error {
        let message = diagnose::unexpected(self.token, &self.source[self.span.range()], wanted);
        Error::input(self.source, self.span.start(), message)
    }
}
