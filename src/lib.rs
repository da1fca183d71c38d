//! Layers a graph so that Graphviz's dot draws it to fit a page.
//!
//! [`filter`] turns DOT text into DOT text, as the `qlayer` command does. [`layer`] turns nodes and
//! arcs into a layering, without DOT. Both solve the problems of S. Mallach, *A Natural Quadratic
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
mod interrupt;
mod layering;
mod memory;
mod method;
mod options;
mod page_size;
mod paper;
mod parallel;
mod pipeline;
mod report;
mod search;
mod settings;
mod text;
mod translate;

pub use error::{Error, ErrorKind, Place, Warning};
pub use layering::{Problem, Ratio};
pub use options::{Cap, Effort, Fold, Options, Prefer, Rankdir};
pub use page_size::PageSize;
pub use pipeline::Filtered;
pub use report::{Layered, Status};

use index_vec::index_vec;
use layering::{Arc, Instance, Vertex, VertexId};
use settings::{Mode, Settings};
use std::time::Instant;

/// Layers every graph in DOT text. It runs dot, unless [`Options::no_dot`] is set.
///
/// ```
/// let mut options = qlayer::Options::default();
/// options.ratio = Some("2:1".parse()?);
/// let filtered = qlayer::filter(b"digraph { a -> b -> c -> d -> e -> f -> g -> h }", &options)?;
/// assert!(String::from_utf8_lossy(&filtered.dot).contains("rank=same"));
/// assert!(filtered.graphs().all(|graph| graph.height < 8));
/// # Ok::<(), qlayer::Error>(())
/// ```
pub fn filter(input: &[u8], options: &Options) -> Result<Filtered, Error> {
    pipeline::run(input, options)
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
    let began = Instant::now();
    if nodes > dot::MAX_BYTES {
        return Err(Error::new(ErrorKind::Input, format!("there are more nodes than the limit of {}", dot::MAX_BYTES)));
    }
    if let Some((tail, head)) = arcs.iter().find(|&&(tail, head)| tail.max(head) >= nodes) {
        return Err(Error::new(ErrorKind::Input, format!("the arc ({tail}, {head}) has an end outside 0..{nodes}")));
    }
    let settings = Settings::new(options)?;
    let problem = if let Mode::Paper(problem) = settings.mode { problem } else { Problem::GlpMsStar };
    if nodes == 0 {
        return Ok(Layered { status: Status::Optimal, ..Layered::unknown() });
    }
    let arcs = arcs
        .iter()
        .filter(|(tail, head)| tail != head)
        .map(|&(tail, head)| Arc::plain(VertexId::new(tail), VertexId::new(head)));
    let instance = Instance { vertices: index_vec![Vertex::UNIT; nodes], arcs: arcs.collect(), gap: 1 };
    let ratio = settings.ratio;
    let posed =
        paper::Posed { problem, ratio, instance: instance.clone(), nodes, name: &|vertex| vertex.index().to_string() };
    let solution = posed.solve(&settings, began + settings.time_limit)?;
    Ok(Layered::new(
        solution.status,
        &instance,
        &solution.layering,
        solution.layering.iter().map(|&layer| layer as u32),
    ))
}
