//! Wide layers staggered in a few even rows.
//!
//! The nodes of a layer keep dot's order, so no crossing is added, and each stays below its parents.

use super::rounds::Rounds;
use crate::fit::candidate::{Arrangement, Candidate, best};
use crate::fit::estimate::{Estimator, Shapes};
use crate::fit::input::Input;
use crate::fit::propose::anneal::Annealer;
use crate::layering::{Layer, Layering, UNLIMITED, VertexId};
use crate::search::seeded;
use std::collections::BTreeMap;

const MOST_ROWS: usize = 16;
/// A further row has to make the layer narrower by this factor.
const LEAST_NARROWING: f64 = 0.95;
/// Each width to try is this times the one before.
const WIDTH_STEP: f64 = 0.92;
/// The widths to try, times the vertices.
const BUDGET: f64 = 10_000.0;
/// Widths are tried down to this share of the one to aim for, since a step may pass over it.
const LEAST_FILL: f64 = 0.8;
const REFINING_SHARE: f64 = 0.1;

/// Some vertices in rows of their own.
pub struct Block {
    /// From 1.
    pub rows: Vec<(VertexId, Layer)>,
    pub width: i32,
    pub height: Layer,
}

/// Nodes that share a row, with the room that they take in it, and their edges in the rows above and below.
struct Brick {
    vertices: Vec<VertexId>,
    width: i32,
    above: i32,
    below: i32,
}

/// How the nodes of a layer are dealt out to rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Pattern {
    /// Like bricks: each goes into the row where it lengthens the wall least.
    Bricks,
    /// The same, with each small family as one brick.
    Families,
    /// The outer ones nearest to where their edges lead, so that those of the inner ones run straight.
    Arch,
}

pub fn propose(estimator: &Estimator, _: &[Candidate], effort: f64) -> Vec<Candidate> {
    let all: Vec<_> = estimator.input.base_layers.indices().collect();
    let mut found = Vec::new();
    for pattern in [Pattern::Families, Pattern::Bricks, Pattern::Arch] {
        let arrange = |width| {
            let level = stagger(estimator, &all, width, pattern).layering();
            vec![Arrangement::new(close_up(estimator, level.clone())), Arrangement::new(level)]
        };
        // The estimate cannot tell how straight the edges will be, so each pattern is drawn.
        found.extend(best(narrowing(estimator, arrange), 1 + usize::from(pattern == Pattern::Arch)));
    }
    let mut found = best(found, usize::MAX);
    if let Some(first) = found.first() {
        let annealer = Annealer::new(estimator, &estimator.input.downward, UNLIMITED);
        found.extend(Rounds { annealer: &annealer, share: effort * REFINING_SHARE, stream: 5 }.refine(first));
    }
    found
}

/// Tries ever smaller widths, until the picture is too high for the page.
pub fn narrowing(estimator: &Estimator, arrange: impl Fn(i32) -> Vec<Arrangement>) -> Vec<Candidate> {
    let size = estimator.size_of(&estimator.input.base_layers);
    // No picture is narrower than a page that the nodes just fill.
    let shapes = &estimator.shapes;
    let area = shapes.pieces.len() as f64 * shapes.mean_node.width * shapes.mean_node.height;
    let least = (LEAST_FILL * estimator.page.shape_for(area).width).max(1.0);
    let tries = (BUDGET * estimator.input.settings.effort / shapes.pieces.len() as f64).max(2.0);
    let step = WIDTH_STEP.min((least / size.width).powf(1.0 / (tries + 0.5)));
    let widths = std::iter::successors(Some(size.width), |width| Some(width * step));
    let assess = |mut arrangement: Arrangement| {
        sort_isolated_nodes(estimator.input, &mut arrangement.layering);
        let layering = estimator.input.downward.nearest(arrangement.layering.clone(), &mut seeded(0, 0))?;
        estimator.assess(if layering == arrangement.layering { arrangement } else { Arrangement::new(layering) }, false)
    };
    let mut found: Vec<Candidate> = Vec::new();
    for width in widths.skip(1).take_while(|&width| width > least && estimator.page.is_too_narrow_for(size)) {
        let new: Vec<_> = arrange(width as i32).into_iter().filter_map(assess).collect();
        let is_too_high =
            !new.is_empty() && !new.iter().any(|candidate| estimator.page.is_too_narrow_for(candidate.measures.size));
        found.extend(new);
        if is_too_high {
            break;
        }
    }
    found
}

/// Lets each family follow its parent up, instead of waiting for the last row of the parent's layer.
fn close_up(estimator: &Estimator, staggered: Layering) -> Layering {
    let base_layers = &estimator.input.base_layers;
    let mut vertices: Vec<_> = base_layers.indices().collect();
    vertices.sort_by_key(|&vertex| base_layers[vertex]);
    let mut closed = staggered.clone();
    for layer in vertices.chunk_by(|&a, &b| base_layers[a] == base_layers[b]) {
        let top = layer.iter().map(|&vertex| staggered[vertex]).min().unwrap_or(1);
        for &vertex in layer {
            let above = estimator
                .input
                .downward
                .topology
                .links(vertex)
                .iter()
                .filter(|link| base_layers[link.other] < base_layers[vertex]);
            let first = above.map(|link| closed[link.other] + base_layers[vertex] - base_layers[link.other]).max();
            closed[vertex] = first.unwrap_or(top) + staggered[vertex] - top;
        }
    }
    closed
}

/// Deals the layers of each cluster's isolated nodes out again, so that rows are read in the order written.
pub fn sort_isolated_nodes(input: &Input, layering: &mut Layering) {
    for nodes in &input.isolated {
        let vertices = || nodes.iter().map(|&node| input.translation.vertex_of[node]);
        let mut layers: Vec<_> = vertices().map(|vertex| layering[vertex]).collect();
        layers.sort_unstable();
        vertices().zip(layers).for_each(|(vertex, layer)| layering[vertex] = layer);
    }
}

/// Brings a part of the graph that no edge leaves as near to `width` as rows can.
pub fn stagger(estimator: &Estimator, part: &[VertexId], width: i32, pattern: Pattern) -> Block {
    let (base_layers, shapes) = (&estimator.input.base_layers, &estimator.shapes);
    let mut layers = BTreeMap::<Layer, Vec<VertexId>>::new();
    part.iter().for_each(|&vertex| layers.entry(base_layers[vertex]).or_default().push(vertex));
    let mut block = Block { rows: Vec::new(), width: 0, height: 0 };
    let (mut previous, mut open) = (None, 0);
    for (layer, mut vertices) in layers {
        let across = &estimator.input.baseline.across;
        vertices.sort_by(|&a, &b| across[a].total_cmp(&across[b]));
        let bricks = bricks(estimator, shapes, &vertices, if pattern == Pattern::Families { width / 2 } else { 0 });
        let passing = open - bricks.iter().map(|brick| brick.above).sum::<i32>();
        open = passing + bricks.iter().map(|brick| brick.below).sum::<i32>();
        let wall =
            if pattern == Pattern::Arch { arch(&bricks, width - passing) } else { wall(&bricks, width - passing) };
        let top = block.height + layer - previous.replace(layer).unwrap_or(layer - 1);
        for (brick, row) in bricks.iter().zip(wall.1) {
            block.rows.extend(brick.vertices.iter().map(|&vertex| (vertex, top + row)));
            block.height = block.height.max(top + row);
        }
        block.width = block.width.max(wall.0 + passing);
    }
    block
}

/// One brick for each vertex, but one for each family of children that is no wider than `family_width`.
fn bricks(estimator: &Estimator, shapes: &Shapes, layer: &[VertexId], family_width: i32) -> Vec<Brick> {
    let base_layers = &estimator.input.base_layers;
    let edges = |vertex, side: Layer| {
        let links = estimator.input.topology.links(vertex).iter().filter(|link| link.thickness > 0);
        links.filter(move |link| (base_layers[link.other] - base_layers[vertex]).signum() == side)
    };
    let brick = |vertices: &[VertexId]| {
        let wires = |vertex, side| edges(vertex, side).map(|link| &shapes.wires[link.arc as usize]);
        let room = |side| vertices.iter().flat_map(|&vertex| wires(vertex, side)).map(|wire| wire.widths[0]).sum();
        let width = |&vertex: &VertexId| {
            let labels = wires(vertex, -1).filter_map(|wire| wire.label).map(|label| label.width).sum();
            shapes.pieces[vertex].iter().map(|(_, piece)| piece.width).sum::<i32>().max(labels)
        };
        Brick { vertices: vertices.to_vec(), width: vertices.iter().map(width).sum(), above: room(-1), below: room(1) }
    };
    let parent = |vertex| edges(vertex, -1).next().map(|link| link.other);
    let families = layer.chunk_by(|&a, &b| parent(a).is_some() && parent(a) == parent(b));
    families
        .flat_map(|family| family.chunks(if brick(family).width <= family_width { family.len() } else { 1 }))
        .map(brick)
        .collect()
}

/// The fewest rows of bricks that are no wider than `width`, or else about the narrowest.
fn wall(bricks: &[Brick], width: i32) -> (i32, Vec<Layer>) {
    let mut wall = lay(bricks, 1);
    let area: i64 = bricks.iter().map(|brick| i64::from(brick.width)).sum();
    // With many bricks, there is no time to try rows that cannot hold them.
    let fewest = if bricks.len() > MOST_ROWS * MOST_ROWS { (area / i64::from(width.max(1))) as usize } else { 2 };
    for rows in fewest.clamp(2, MOST_ROWS)..=MOST_ROWS.min(bricks.len()) {
        if wall.0 <= width {
            break;
        }
        wall = Some(lay(bricks, rows))
            .filter(|new| f64::from(new.0) < LEAST_NARROWING * f64::from(wall.0))
            .unwrap_or(wall);
    }
    wall
}

/// Fills each row from both ends, and leaves the middle to the next.
fn arch(bricks: &[Brick], width: i32) -> (i32, Vec<Layer>) {
    let opens_downward = bricks.iter().map(|brick| brick.above - brick.below).sum::<i32>() >= 0;
    // The room that a brick's edges take in the rows before its own, and in those after.
    let passing = |brick: &Brick| if opens_downward { (brick.above, brick.below) } else { (brick.below, brick.above) };
    let mut outside_in: Vec<_> = (0..bricks.len()).collect();
    outside_in.sort_by_key(|&index| index.min(bricks.len() - 1 - index));
    let (mut rows, mut row, mut in_row, mut widest) = (vec![0; bricks.len()], 0, 0, 0);
    let mut edges: i32 = bricks.iter().map(|brick| passing(brick).0).sum();
    let mut filled = edges;
    for index in outside_in {
        let (before, after) = passing(&bricks[index]);
        if in_row >= 2 && filled + bricks[index].width - before > width && (row as usize) < MOST_ROWS {
            (row, in_row, filled) = (row + 1, 0, edges);
        }
        (rows[index], in_row) = (row, in_row + 1);
        (filled, edges) = (filled + bricks[index].width - before, edges - before + after);
        widest = widest.max(filled);
    }
    (widest, rows.into_iter().map(|own| if opens_downward { own } else { row - own }).collect())
}

/// The width of a wall of so many rows, and the row of each brick.
fn lay(bricks: &[Brick], rows: usize) -> (i32, Vec<Layer>) {
    let mut ends = vec![0; rows];
    let mut chosen = Vec::new();
    for brick in bricks {
        let growth =
            |own: usize, row: usize| [brick.above, brick.width, brick.below][(row.cmp(&own) as i32 + 1) as usize];
        // A sum of high powers prefers the shortest row even while another sets the width.
        let strain = |own: usize| (0..rows).map(|row| f64::from(ends[row] + growth(own, row)).powi(6)).sum::<f64>();
        let own = (0..rows).min_by(|&a, &b| strain(a).total_cmp(&strain(b))).unwrap_or(0);
        ends.iter_mut().enumerate().for_each(|(row, end)| *end += growth(own, row));
        chosen.push(own as Layer);
    }
    (ends.into_iter().max().unwrap_or(0), chosen)
}

impl Block {
    /// For a block of all vertices.
    pub fn layering(mut self) -> Layering {
        self.rows.sort_unstable();
        self.rows.into_iter().map(|(_, row)| row).collect()
    }
}
