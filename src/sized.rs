//! A graph that a program gives as nodes and edges, without DOT.

use crate::error::{Error, ErrorKind, Result};
use crate::layering::{Arc, Instance, Layer, Problem, Vertex, VertexId};
use crate::settings::{Mode, Settings};
use crate::translate::{MOST_MINLEN, MOST_MINLEN_IN_ALL, MOST_WEIGHT};
use crate::{Layered, Options, Status, dot, paper};
use index_vec::index_vec;
use std::time::Instant;

/// The room that a node takes, with the gaps beside and below it. Any unit will do; a side is from 1 to a million.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// Along its layer.
    pub width: u32,
    /// A layer is as high as its highest node, and one without nodes as high as the lowest of all.
    pub height: u32,
}

/// An edge between two nodes, which are given by their places in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// Where it starts.
    pub tail: usize,
    /// Where it ends.
    pub head: usize,
    /// What each layer of its span adds to the length. At most a million.
    pub weight: u32,
    /// The fewest layers that it spans. At most 1000.
    pub minlen: u32,
    /// The width that it takes on each layer that it passes, in the unit of the nodes. At most a million.
    pub thickness: u32,
    /// It must not point upward. Such edges must form no cycle.
    pub fixed: bool,
}

const LONGEST_SIDE: i64 = 1_000_000;

impl Node {
    /// A node of this size.
    pub fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }
}

impl Edge {
    /// An edge as the paper has it: each number is 1, and it may point upward.
    pub fn new(tail: usize, head: usize) -> Self {
        Self { tail, head, weight: 1, minlen: 1, thickness: 1, fixed: false }
    }
}

pub fn layer(nodes: &[Node], edges: &[Edge], options: &Options) -> Result<Layered> {
    let began = Instant::now();
    check(nodes, edges)?;
    let settings = Settings::new(options)?;
    let problem = if let Mode::Paper(problem) = settings.mode { problem } else { Problem::GlpMsStar };
    let Some(gap) = nodes.iter().map(|node| node.height.into()).min() else {
        return Ok(Layered { status: Status::Optimal, ..Layered::unknown() });
    };
    let arcs = edges.iter().filter(|edge| edge.tail != edge.head).map(|edge| Arc {
        minlen: edge.minlen as Layer,
        weight: edge.weight.into(),
        thickness: edge.thickness.into(),
        reversible: !edge.fixed,
        ..Arc::plain(VertexId::new(edge.tail), VertexId::new(edge.head))
    });
    let vertices = nodes.iter().map(|node| Vertex { width: node.width.into(), height: node.height.into() });
    let instance = Instance { vertices: vertices.collect(), arcs: arcs.collect(), gap };
    let with_arcs = |arcs| Instance { vertices: index_vec![Vertex::UNIT; nodes.len()], arcs, gap: 1 };
    if let Some(cycle) = with_arcs(instance.arcs.iter().filter(|arc| !arc.reversible).copied().collect()).cycle() {
        let message = format!("the fixed edges form a cycle through node {}", cycle[0].index());
        return Err(Error::new(ErrorKind::NoLayering, message));
    }
    let unit = with_arcs(instance.arcs.iter().map(|&arc| Arc { thickness: 1, ..arc }).collect());
    let name = |vertex: VertexId| vertex.index().to_string();
    let posed = paper::Posed { problem, ratio: settings.ratio, instance, nodes: nodes.len(), name: &name };
    let solution = posed.solve(&settings, began + settings.time_limit)?;
    Ok(solution.describe(&unit, solution.layering.iter().map(|&layer| layer as u32), true))
}

pub fn check_count(nodes: usize) -> Result<()> {
    match nodes > dot::MAX_BYTES {
        true => Err(Error::new(ErrorKind::Input, format!("there are more nodes than the limit of {}", dot::MAX_BYTES))),
        false => Ok(()),
    }
}

fn check(nodes: &[Node], edges: &[Edge]) -> Result<()> {
    check_count(nodes.len())?;
    let bad = |message: String| Err(Error::new(ErrorKind::Input, message));
    for (index, &Node { width, height }) in nodes.iter().enumerate() {
        if ![width, height].into_iter().all(|side| (1..=LONGEST_SIDE).contains(&side.into())) {
            return bad(format!("node {index} is {width} by {height}, but a side must be from 1 to {LONGEST_SIDE}"));
        }
    }
    for &Edge { tail, head, weight, minlen, thickness, .. } in edges {
        if tail.max(head) >= nodes.len() {
            return bad(format!("the arc ({tail}, {head}) has an end outside 0..{}", nodes.len()));
        }
        let limits =
            [("weight", weight, MOST_WEIGHT), ("minlen", minlen, MOST_MINLEN), ("thickness", thickness, LONGEST_SIDE)];
        if let Some((name, _, most)) = limits.into_iter().find(|&(_, value, most)| i64::from(value) > most) {
            return bad(format!("the {name} of the arc ({tail}, {head}) is above the limit of {most}"));
        }
    }
    match edges.iter().map(|edge| i64::from(edge.minlen.saturating_sub(1))).sum::<i64>() > MOST_MINLEN_IN_ALL {
        true => bad(format!("minlen is above the limit of {MOST_MINLEN_IN_ALL} in all")),
        false => Ok(()),
    }
}
