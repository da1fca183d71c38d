//! Has dot draw one graph: the input itself, and texts made from it, each checked against the input's drawing.

use super::check::{fault, is_flawless};
use super::draw::Detail;
use super::drawing::Drawing;
use super::links;
use super::process::Failure;
use super::program::Program;
use crate::dot::{Graph, NodeLayers};
use crate::parallel;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// With more nodes and edges than this, dot takes minutes for one drawing and is not asked.
pub const MOST_ITEMS: usize = 10_000;

pub struct Renderer<'a> {
    graph: &'a Graph<'a>,
    program: Option<Program>,
    detail: Detail,
    timeout: Option<Duration>,
    /// Set under `--time-limit`: dot is not waited for beyond it.
    deadline: Option<Instant>,
    plain: OnceLock<Result<Drawing, Failure>>,
}

impl<'a> Renderer<'a> {
    /// Without a `program` nothing is drawn. A `timeout` replaces the one that the graph's size suggests.
    pub fn new(
        graph: &'a Graph<'a>,
        program: Option<Program>,
        timeout: Option<Duration>,
        deadline: Option<Instant>,
    ) -> Self {
        let program = program.filter(|_| graph.node_count() + graph.edge_count() <= MOST_ITEMS);
        let detail = if links::is_worth_reading(&graph.source[graph.range()]) { Detail::Links } else { Detail::Shapes };
        Self { graph, program, detail, timeout, deadline, plain: OnceLock::new() }
    }

    pub fn is_present(&self) -> bool {
        self.program.is_some()
    }

    /// dot's drawing of the input, made when first asked for.
    pub fn plain(&self) -> Option<&Drawing> {
        let program = self.program.as_ref()?;
        let whole = |drawing: Drawing| match drawing.nodes.len() == self.graph.node_count() {
            true => Ok(drawing),
            false => Err(Failure::Failed("its drawing has other nodes than the graph".into())),
        };
        self.plain
            .get_or_init(|| {
                program
                    .draw(self.graph.source[self.graph.range()].into(), self.detail, self.patience(1))
                    .and_then(whole)
            })
            .as_ref()
            .ok()
    }

    /// What dot said of images that it could not find for the input, if it drew that.
    pub fn missing_images(&self) -> impl Iterator<Item = &str> {
        let warnings = self.plain.get().into_iter().flatten().flat_map(|plain| &plain.warnings);
        warnings.filter(|line| line.contains("No or improper")).map(|line| line.trim_start_matches("Warning: "))
    }

    /// Why there is no drawing of the input, if one was asked for.
    pub fn failure(&self) -> Option<&Failure> {
        self.plain.get()?.as_ref().err()
    }

    /// Draws the input and, at the same time, another text. `None` unless dot draws both.
    pub fn draw_with_plain(&self, text: Option<&[u8]>, threads: usize) -> Option<Drawing> {
        let patience = self.patience(1);
        let mut drawings = parallel::map(threads, &[false, true], |_, &is_other| {
            if !is_other {
                self.plain();
                return None;
            }
            let program = self.program.as_ref().filter(|_| self.failure().is_none())?;
            program.draw(text?.into(), Detail::Shapes, patience).ok()
        });
        drawings.pop().flatten().filter(|_| self.plain().is_some())
    }

    /// Draws the candidate's text by itself, as the user will.
    pub fn draw(&self, text: &[u8]) -> Result<Drawing, Failure> {
        let program = self.program.as_ref().ok_or_else(|| Failure::Failed("it is switched off".into()))?;
        program.draw(text.into(), self.detail, self.patience(1))
    }

    /// Draws the texts in as few runs of dot as its failures allow. Errors and warnings cannot be told
    /// apart within a run, so only a text that is drawn alone is held to them.
    pub fn draw_all(&self, texts: &[Vec<u8>]) -> Vec<Result<Drawing, Failure>> {
        let mut drawings = Vec::new();
        let mut last_failure = Failure::Failed("it is switched off".into());
        while let Some(program) = self.program.as_ref().filter(|_| drawings.len() < texts.len()) {
            let left = &texts[drawings.len()..];
            if let [text] = left {
                drawings.push(self.draw(text));
                break;
            }
            let (done, failure) = program.draw_all(left.join(&b'\n'), self.detail, self.patience(left.len()));
            drawings.extend(done.into_iter().map(|drawing| Ok(Drawing { warnings: Default::default(), ..drawing })));
            last_failure = failure.unwrap_or_else(|| Failure::Failed("its output is not a drawing".into()));
            if !matches!(last_failure, Failure::Failed(_)) {
                break;
            }
            drawings.push(Err(last_failure.clone()));
        }
        drawings.resize_with(texts.len(), || Err(last_failure.clone()));
        drawings
    }

    /// What is wrong with a candidate's drawing. Nothing is, if dot cannot draw the input either.
    pub fn fault(&self, drawing: &Result<Drawing, Failure>, layers: &NodeLayers) -> Option<String> {
        let graph = self.graph;
        let needs_plain = self.plain.get().is_some()
            || self.detail == Detail::Links
            || graph.subgraphs().any(|scope| graph.is_cluster(scope))
            || graph.attributes_starting("").iter().any(|usage| usage.on_edges || usage.key == "forcelabels");
        let edges = graph.edges().filter(|&edge| !graph.is_invisible(edge)).count();
        match drawing {
            Ok(drawing) if !needs_plain && is_flawless(drawing, layers, edges) => None,
            Ok(drawing) => fault(self.plain()?, drawing, layers),
            Err(failure) => self.plain().map(|_| failure.to_string()),
        }
    }

    /// Far more than dot should need, so that a loaded machine does not change the result.
    fn patience(&self, graphs: usize) -> Duration {
        let items = (self.graph.node_count() + self.graph.edge_count()) as u32;
        let usual = match self.plain.get() {
            Some(Ok(plain)) => Duration::from_secs(5) + plain.took * (20 + 5 * graphs as u32),
            _ => Duration::from_secs(10) + Duration::from_millis(30) * items,
        };
        let left = self.deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
        self.timeout.unwrap_or(usual).min(left)
    }
}
