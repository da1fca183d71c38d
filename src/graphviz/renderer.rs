//! Has dot draw one graph: the input itself, and texts made from it, each checked against the input's drawing.

use super::check::{fault, is_flawless};
use super::draw::{Answer, Detail, Request, Session};
use super::drawing::Drawing;
use super::links;
use super::process::Failure;
use super::program::Program;
use crate::dot::{Graph, NodeLayers, ScopeId};
use crate::{os, parallel};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// With more nodes and edges than this, dot takes minutes for one drawing and is not asked.
pub const MOST_ITEMS: usize = 10_000;
/// If dot needs longer for the input, starting it again costs little beside that.
const FIRST_ANSWER: Duration = Duration::from_millis(150);

/// All that choosing a picture asks of dot.
pub trait Draw {
    /// Each text as dot will draw it for the user.
    fn draw_all(&self, texts: &[Vec<u8>], threads: usize) -> Vec<Result<Drawing, Failure>>;

    /// What is wrong with a drawing that was to have these layers.
    fn fault_against(&self, plain: &Drawing, drawing: &Drawing, layers: &NodeLayers) -> Option<String> {
        fault(plain, drawing, layers)
    }
}

/// Has the input drawn by a run of dot that is wanted anyway. With `None`, the renderer starts its own.
pub type FirstDrawing<'a> = &'a (dyn Fn(Detail) -> Option<Drawing> + Sync);

pub struct Renderer<'a> {
    graph: &'a Graph<'a>,
    program: Option<Program>,
    detail: Detail,
    /// Dots that wait for more graphs.
    sessions: Mutex<Vec<Session>>,
    /// dot has drawn the input without waiting for the end of it.
    answers_at_once: AtomicBool,
    counts_warnings: bool,
    timeout: Option<Duration>,
    /// Set under `--time-limit`: dot is not waited for beyond it.
    deadline: Option<Instant>,
    first_drawing: Option<FirstDrawing<'a>>,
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
        let detail = Detail { links: links::is_worth_reading(&graph.source[graph.range()]), picture: false };
        Self {
            graph,
            program,
            detail,
            sessions: Mutex::default(),
            answers_at_once: false.into(),
            counts_warnings: false,
            timeout,
            deadline,
            first_drawing: None,
            plain: OnceLock::new(),
        }
    }

    /// Whether it is also a fault to repeat one of the input's warnings more often.
    pub fn counting_warnings(mut self, counts_warnings: bool) -> Self {
        self.counts_warnings = counts_warnings;
        self
    }

    /// Whether drawings are also read as an SVG shows them.
    pub fn with_pictures(mut self, with_pictures: bool) -> Self {
        self.detail.picture = with_pictures;
        self
    }

    pub fn first_drawn_by(mut self, first_drawing: Option<FirstDrawing<'a>>) -> Self {
        self.first_drawing = first_drawing;
        self
    }

    pub fn is_present(&self) -> bool {
        self.program.is_some()
    }

    /// Whether the input is drawn by a run of dot that is wanted anyway.
    pub fn is_hosted(&self) -> bool {
        self.first_drawing.is_some()
    }

    /// dot's drawing of the input, made when first asked for.
    pub fn plain(&self) -> Option<&Drawing> {
        self.program.as_ref()?;
        let draw = || {
            let given = self.first_drawing.and_then(|draw| draw(self.detail));
            given.map_or_else(|| self.begin(&[self.source()]).single(), Ok).and_then(|plain| self.whole(plain))
        };
        self.plain.get_or_init(draw).as_ref().ok()
    }

    /// Draws graphs of which the first is the input, in a new dot that stays for more if that can be of use.
    fn begin(&self, graphs: &[&[u8]]) -> Answer {
        let mut answer = self.ask(graphs, None, if self.keeps_dot_open() { FIRST_ANSWER } else { Duration::ZERO });
        self.answers_at_once.store(answer.session.is_some(), Relaxed);
        self.sessions().extend(answer.session.take());
        answer
    }

    fn ask(&self, graphs: &[&[u8]], session: Option<Session>, keep_open: Duration) -> Answer {
        let request = Request { graphs, detail: self.detail, patience: self.patience(graphs.len()), keep_open };
        let absent = || Answer {
            drawings: Vec::new(),
            failure: Some(Failure::Failed("it is switched off".into())),
            session: None,
        };
        self.program.as_ref().map_or_else(absent, |program| program.draw(&request, session))
    }

    fn sessions(&self) -> MutexGuard<'_, Vec<Session>> {
        self.sessions.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keeps_dot_open(&self) -> bool {
        os::KEEPS_DOT_OPEN && can_share_dot(self.graph)
    }

    fn source(&self) -> &[u8] {
        &self.graph.source[self.graph.range()]
    }

    fn whole(&self, drawing: Drawing) -> Result<Drawing, Failure> {
        match drawing.nodes.len() == self.graph.node_count() {
            true => Ok(drawing),
            false => Err(Failure::Failed("its drawing has other nodes than the graph".into())),
        }
    }

    /// What dot said of images that it could not find for the input, if it drew that.
    pub fn missing_images(&self) -> impl Iterator<Item = &str> {
        let warnings = self.plain.get().into_iter().flatten().flat_map(|plain| plain.warnings.values());
        warnings
            .map(|warning| &warning.text)
            .filter(|line| line.contains("No or improper"))
            .map(|line| line.trim_start_matches("Warning: "))
    }

    /// Why there is no drawing of the input, if one was asked for.
    pub fn failure(&self) -> Option<&Failure> {
        self.plain.get()?.as_ref().err()
    }

    /// Draws another text, in the same run as the input if that is still to come. `None` unless dot draws both.
    pub fn draw_after_plain(&self, text: &[u8]) -> Option<Drawing> {
        if self.is_present() && self.plain.get().is_none() && !self.is_hosted() {
            let Answer { drawings, failure, .. } = self.begin(&[self.source(), text]);
            match (<[Drawing; 2]>::try_from(drawings), failure) {
                // Otherwise there is no telling which of the two dot complains of.
                (Ok([plain, other]), None) if plain.warnings.is_empty() => {
                    return self.plain.get_or_init(|| self.whole(plain)).is_ok().then_some(other);
                }
                (_, Some(failure @ Failure::Hung(_))) => _ = self.plain.set(Err(failure)),
                _ => {}
            }
        }
        self.plain().and_then(|_| self.draw(text).ok())
    }

    /// Starts one more dot for `draw_all`, while a core is idle. It lives only as long as the calling thread.
    pub fn warm_up(&self) {
        let session =
            self.program.as_ref().filter(|_| self.keeps_dot_open()).and_then(|program| program.warm_up(self.detail));
        self.sessions().extend(session);
    }

    /// Draws the text by itself, as the user will.
    pub fn draw(&self, text: &[u8]) -> Result<Drawing, Failure> {
        self.ask(&[text], None, Duration::ZERO).single()
    }

    /// As `draw`, but in a dot that is running already where that is certain to give the same.
    fn draw_in_session(&self, text: &[u8]) -> Result<Drawing, Failure> {
        let Some(session) = self.answers_at_once.load(Relaxed).then(|| self.sessions().pop()).flatten() else {
            return self.draw(text);
        };
        let mut answer = self.ask(&[text], Some(session), Duration::MAX);
        self.sessions().extend(answer.session.take());
        match answer.single() {
            // What an earlier graph left in dot's memory can make it crash.
            Err(Failure::Failed(_) | Failure::Missing { .. }) => self.draw(text),
            drawing => drawing,
        }
    }

    /// What is wrong with a candidate's drawing. Nothing is, if dot cannot draw the input either.
    pub fn fault(&self, drawing: &Result<Drawing, Failure>, layers: &NodeLayers) -> Option<String> {
        let graph = self.graph;
        let needs_plain = self.plain.get().is_some()
            || self.detail.links
            || graph.has_clusters()
            || graph
                .attributes_starting("")
                .iter()
                .any(|usage| usage.on_edges || ["forcelabels", "concentrate"].contains(&&*usage.key));
        let edges = graph.edges().filter(|&edge| !graph.is_invisible(edge)).count();
        match drawing {
            Ok(drawing) if !needs_plain && is_flawless(drawing, layers, edges) => None,
            Ok(drawing) => self.fault_against(self.plain()?, drawing, layers),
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

/// dot orders named subgraphs and edges by their addresses in memory, so after another graph it draws clusters, rank sets
/// and edges with a `key` differently.
pub fn can_share_dot(graph: &Graph) -> bool {
    let is_ordered = |&scope: &ScopeId| {
        graph.scope_name(scope).is_some()
            && ["rank", "ordering"].iter().any(|key| !graph.scope_attribute(scope, key).is_empty())
    };
    let has_keys = graph.edges().any(|edge| graph.key(edge).is_some());
    !graph.has_clusters() && !has_keys && graph.subgraphs().filter(is_ordered).count() < 2
}

impl Draw for Renderer<'_> {
    fn fault_against(&self, plain: &Drawing, drawing: &Drawing, layers: &NodeLayers) -> Option<String> {
        // Where a font is missing, Pango may say so for each line of text.
        let lines = |drawing: &Drawing| -> usize {
            drawing
                .warnings
                .values()
                .filter(|warning| !warning.text.contains("Pango"))
                .map(|warning| warning.count)
                .sum()
        };
        let says_more = self.counts_warnings && lines(drawing) > lines(plain);
        fault(plain, drawing, layers).or_else(|| says_more.then(|| "dot repeated a warning".into()))
    }

    fn draw_all(&self, texts: &[Vec<u8>], threads: usize) -> Vec<Result<Drawing, Failure>> {
        parallel::map(threads, texts, |_, text| self.draw_in_session(text))
    }
}

/// All are told to go before any is waited for.
impl Drop for Renderer<'_> {
    fn drop(&mut self) {
        self.sessions().iter().for_each(Session::stop);
    }
}
