//! Seeded graphs of 12 to 25 vertices for the audit, in four shapes, with and without wishes and real sizes.

use crate::layering::brute_force::wish;
use crate::layering::{Arc, Instance, Layer, Vertex, VertexId};
use fastrand::Rng;

pub struct Sample {
    pub instance: Instance,
    pub layers: Layer,
    pub has_wishes: bool,
    pub has_real_sizes: bool,
}

/// In points, each with its `nodesep`.
const NODE_WIDTHS: [i64; 4] = [72, 72, 91, 133];
const DUMMY_WIDTH: i64 = 18;

pub fn sample(seed: u64) -> Sample {
    let rng = &mut Rng::with_seed(seed);
    let n = rng.usize(12..=25);
    let (has_wishes, has_real_sizes) = (seed / 4 % 2 == 1, seed / 8 % 3 == 2);
    let vertex = |_| Vertex { width: if has_real_sizes { NODE_WIDTHS[rng.usize(..4)] } else { 1 }, height: 1 };
    let vertices = (0..n).map(vertex).collect();
    let arc = |(a, b): (usize, usize)| {
        // A few arcs lead back, and close cycles.
        let (tail, head) = if rng.u8(..8) == 0 { (b, a) } else { (a, b) };
        let thickness = if has_real_sizes { DUMMY_WIDTH } else { 1 };
        let arc = Arc { thickness, ..Arc::plain(VertexId::new(tail), VertexId::new(head)) };
        if has_wishes { wish(arc, rng.u8(..24), rng) } else { arc }
    };
    let arcs = pairs(seed % 4, n, &mut Rng::with_seed(!seed)).into_iter().map(arc).collect();
    Sample { instance: Instance { vertices, arcs, gap: 1 }, layers: rng.i32(4..=7), has_wishes, has_real_sizes }
}

/// Pairs of an earlier and a later vertex.
fn pairs(shape: u64, n: usize, rng: &mut Rng) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for later in 1..n {
        match shape {
            // A tree with a few more arcs.
            0 => pairs.extend((0..1 + usize::from(rng.u8(..4) == 0)).map(|_| (rng.usize(..later), later))),
            // Hubs, which make twins and leaves.
            1 => pairs.extend((0..rng.usize(1..=2)).map(|_| (rng.usize(..later.min(4)), later))),
            // A chain of triangles.
            2 => pairs.extend((1..=2 - later % 2).map(|back| (later - back, later))),
            // Far from a tree.
            _ => pairs.extend((0..2).map(|_| (rng.usize(..later), later))),
        }
    }
    pairs
}
