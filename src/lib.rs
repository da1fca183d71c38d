//! Layers a graph so that Graphviz's dot draws it to fit a page.
//!
//! [`filter`] turns DOT text into DOT text, as the `qlayer` command does. [`layer`] turns nodes and
//! arcs into a layering, without DOT, and [`layer_sized`] does so with sizes and constraints. All solve the problems of S. Mallach, *A Natural Quadratic
//! Approach to the Generalized Graph Layering Problem* (arXiv 1908.04104).
#![warn(missing_docs)]

/// The command line. It is public only for `main`, and no part of the API.
#[doc(hidden)]
pub mod cli;
mod compare;
mod dot;
mod error;
mod exact;
mod fit;
mod graphviz;
mod layering;
mod method;
mod options;
mod os;
mod page_size;
mod paper;
mod parallel;
mod pipeline;
mod previous;
mod report;
mod scaling;
mod search;
mod settings;
mod sized;
mod split;
mod text;
mod translate;

pub use error::{Error, ErrorKind, Place, Warning};
pub use layering::{Problem, Ratio, Weights};
pub use options::{Afresh, Cap, Effort, Fold, Options, Prefer, Rankdir};
pub use page_size::{PageSize, TextSize};
pub use pipeline::{Filtered, Page};
pub use report::{Layered, Status};
pub use sized::{Edge, Node};

/// Layers every graph in DOT text. It runs dot, unless [`Options::no_dot`] is set.
///
/// ```
/// let mut options = qlayer::Options::default();
/// options.ratio = Some("2:1".parse()?);
/// let filtered = qlayer::filter(b"digraph { a -> b -> c -> d -> e -> f -> g -> h }", &options)?;
/// assert!(String::from_utf8_lossy(&filtered.dot).contains("rank=same"));
/// let graph = filtered.graphs().next().unwrap();
/// assert!(graph.height < 8 && graph.zoom > Some(1.5) && graph.note.is_none());
/// assert_eq!((graph.names[0].as_str(), graph.layers[0]), ("a", 1));
/// # Ok::<(), qlayer::Error>(())
/// ```
pub fn filter(input: &[u8], options: &Options) -> Result<Filtered, Error> {
    pipeline::run(input, options, None)
}

/// Layers the nodes `0..nodes`, joined by `arcs` from tail to head. Loops are ignored.
///
/// There is no drawing to fit, so a `ratio` without a `problem` means [`Problem::GlpMsStar`].
///
/// ```
/// let cycle = [(0, 1), (1, 2), (2, 0)];
/// let layered = qlayer::layer(3, &cycle, &qlayer::Options::default())?;
/// assert_eq!((layered.height, layered.reversed, layered.length), (3, 1, 4));
/// assert_eq!(layered.status, qlayer::Status::Optimal);
/// # Ok::<(), qlayer::Error>(())
/// ```
pub fn layer(nodes: usize, arcs: &[(usize, usize)], options: &Options) -> Result<Layered, Error> {
    sized::check_count(nodes)?;
    let edges: Vec<_> = arcs.iter().map(|&(tail, head)| Edge::new(tail, head)).collect();
    let layered = layer_sized(&vec![Node::new(1, 1); nodes], &edges, options)?;
    Ok(Layered { extent: None, ..layered })
}

/// As [`layer`], for a layout program whose nodes have sizes, and whose edges have weights, lengths and directions.
///
/// ```
/// use qlayer::{Edge, Node, Options, Problem, Status};
///
/// // A box above two wide ones, and an edge back that would rather stay short.
/// let nodes = [Node::new(60, 40), Node::new(200, 40), Node::new(200, 40)];
/// let mut edges = [Edge::new(0, 1), Edge::new(0, 2), Edge::new(2, 0)];
/// edges[1].fixed = true;
/// edges[2].weight = 5;
///
/// // Each unit of width costs as much as a layer of an edge, so the wide boxes do not share a layer.
/// let mut options = Options::default();
/// options.problem = Some(Problem::GlpW);
/// options.weights.wid = Some(1.0);
/// options.weights.rev = Some(1000.0);
///
/// let layered = qlayer::layer_sized(&nodes, &edges, &options)?;
/// assert_eq!(layered.layers, [1, 3, 2]);
/// assert_eq!(layered.extent, Some((201.0, 120.0)));
/// assert_eq!((layered.reversed, layered.objective), (1, Some(1209.0)));
/// assert!(layered.bound <= layered.objective && layered.status != Status::Unchanged);
/// # Ok::<(), qlayer::Error>(())
/// ```
pub fn layer_sized(nodes: &[Node], edges: &[Edge], options: &Options) -> Result<Layered, Error> {
    sized::layer(nodes, edges, options)
}
