//! A sketch of the drawing that tells how tangled a layering is.
//!
//! Each vertex keeps its place across dot's own drawing, and edges are straight lines. A layering with few crossings
//! there can be drawn with few in much the same order.

use super::shapes::Shapes;
use crate::layering::{Layering, VertexId};
use crate::search::Topology;
use index_vec::IndexVec;

const CHUNK: usize = 8;

/// Eight lines, coordinate by coordinate, so that one line is tested against all at once.
#[derive(Clone, Copy, Default)]
struct Lines {
    x0: [f32; CHUNK],
    y0: [f32; CHUNK],
    x1: [f32; CHUNK],
    y1: [f32; CHUNK],
}

type Line = [f32; 4];

pub struct Sketch<'a> {
    shapes: &'a Shapes<'a>,
    topology: &'a Topology,
    across: &'a IndexVec<VertexId, f32>,
    lines: Vec<Lines>,
    pub crossings: i64,
    /// The lines that the pending move has changed, as they were.
    changed: Vec<(usize, Line)>,
    pending: Vec<bool>,
    before: i64,
    /// Lines tested, in chunks.
    pub work: u64,
}

impl<'a> Sketch<'a> {
    pub fn new(
        shapes: &'a Shapes<'a>,
        topology: &'a Topology,
        layering: &Layering,
        across: &'a IndexVec<VertexId, f32>,
    ) -> Self {
        let arcs = shapes.wires.iter().filter(|wire| wire.is_edge).count();
        let lines = vec![Lines::default(); arcs.div_ceil(CHUNK)];
        let mut sketch = Self {
            shapes,
            topology,
            across,
            lines,
            crossings: 0,
            changed: Vec::new(),
            pending: vec![false; arcs],
            before: 0,
            work: 0,
        };
        for arc in (0..arcs).filter(|&arc| shapes.wires[arc].visible) {
            let line = sketch.line(arc, layering);
            sketch.crossings += sketch.count(line);
            sketch.store(arc, line);
        }
        sketch
    }

    /// Takes the lines at these vertices out of the sketch; `crossings` is then a lower bound on
    /// what any new places give.
    pub fn lift(&mut self, vertices: &[VertexId]) {
        self.before = self.crossings;
        for link in vertices.iter().flat_map(|&vertex| self.topology.links(vertex)) {
            let arc = link.arc as usize;
            if self.shapes.wires[arc].visible && !std::mem::replace(&mut self.pending[arc], true) {
                let line = self.store(arc, [0.0; 4]);
                self.crossings -= self.count(line);
                self.changed.push((arc, line));
            }
        }
    }

    /// Puts the lifted lines back at their new places; false as soon as there are over `most` crossings.
    pub fn lay(&mut self, layering: &Layering, most: i64) -> bool {
        for index in 0..self.changed.len() {
            if self.crossings > most {
                return false;
            }
            let arc = self.changed[index].0;
            let line = self.line(arc, layering);
            self.crossings += self.count(line);
            self.store(arc, line);
        }
        self.crossings <= most
    }

    pub fn finish(&mut self, keep: bool) {
        if !keep {
            self.crossings = self.before;
        }
        while let Some((arc, line)) = self.changed.pop() {
            self.pending[arc] = false;
            if !keep {
                self.store(arc, line);
            }
        }
    }

    fn line(&self, arc: usize, layering: &Layering) -> Line {
        let arc = &self.shapes.instance.arcs[arc];
        [self.across[arc.tail], layering[arc.tail] as f32, self.across[arc.head], layering[arc.head] as f32]
    }

    /// Returns the line that was there.
    fn store(&mut self, arc: usize, line: Line) -> Line {
        let (Lines { x0, y0, x1, y1 }, lane) = (&mut self.lines[arc / CHUNK], arc % CHUNK);
        let old = [x0[lane], y0[lane], x1[lane], y1[lane]];
        [x0[lane], y0[lane], x1[lane], y1[lane]] = line;
        old
    }

    /// The stored lines that properly cross this one. Lines that share an end do not.
    fn count(&mut self, line: Line) -> i64 {
        self.work += self.lines.len() as u64 + 2;
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has just said that it can.
            return unsafe { count_with_avx2(&self.lines, line) };
        }
        count(&self.lines, line)
    }
}

/// The same arithmetic in wider registers, and so the same result.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn count_with_avx2(lines: &[Lines], line: Line) -> i64 {
    count(lines, line)
}

#[inline(always)]
fn count(stored: &[Lines], [ax, ay, bx, by]: Line) -> i64 {
    let mut counts = [0i32; CHUNK];
    for lines in stored {
        for (lane, count) in counts.iter_mut().enumerate() {
            let (cx, cy, dx, dy) = (lines.x0[lane], lines.y0[lane], lines.x1[lane], lines.y1[lane]);
            let sides_of_ab =
                ((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) * ((bx - ax) * (dy - ay) - (by - ay) * (dx - ax));
            // Written in the same differences as above, which saves computing others.
            let sides_of_cd =
                ((dy - cy) * (cx - ax) - (dx - cx) * (cy - ay)) * ((dx - cx) * (by - cy) - (dy - cy) * (bx - cx));
            *count += i32::from((sides_of_ab < 0.0) & (sides_of_cd < 0.0));
        }
    }
    counts.iter().sum::<i32>().into()
}
