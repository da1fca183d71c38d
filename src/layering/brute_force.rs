//! Small random tasks and their optima by enumeration, for the tests of every solver.

use super::{
    Arc, Instance, Layer, Layering, Metrics, Objective, Problem, Ratio, Task, UNLIMITED, Vertex, VertexId, Weights,
};
use clap::ValueEnum;
use fastrand::Rng;

/// Seeds go round the six problems. Every other round adds real sizes and authors' constraints.
pub fn random_task(seed: u64, most_vertices: usize) -> Task {
    let mut rng = Rng::with_seed(seed);
    let problem = Problem::value_variants()[seed as usize % 6];
    let instance = random_instance(&mut rng, most_vertices, problem.reverses(), seed / 6 % 2 == 1);
    let mut weight = || rng.bool().then(|| [0.0, 0.3, 1.0, 2.5, 7.0, 41.7][rng.usize(..6)]);
    let weights = Weights { len: weight(), rev: weight(), wid: weight(), scl: weight() };
    let side = [1.0, 2.0, 1.37, 3.0, 16.0 / 9.0][rng.usize(..5)];
    let ratio = Ratio { width: side, height: 1.0 };
    let ratio = if rng.bool() { ratio } else { ratio.turned() };
    let max_layers = rng.i32(2..=5);
    let max_reversed = if rng.u8(..5) == 0 { rng.i64(0..3) } else { UNLIMITED };
    Task {
        objective: Objective::new(problem, ratio, weights, &instance, max_layers),
        instance,
        max_layers,
        max_reversed,
    }
}

pub fn random_instance(rng: &mut Rng, most_vertices: usize, cyclic: bool, rich: bool) -> Instance {
    let n = rng.usize(2..=most_vertices);
    let (wide, tall) = (rich && rng.bool(), rich && rng.bool());
    let gap = if tall { 2 } else { 1 };
    let vertex =
        |_| Vertex { width: if wide { rng.i64(1..5) } else { 1 }, height: gap + if tall { rng.i64(0..3) } else { 0 } };
    let vertices = (0..n).map(vertex).collect();
    // A hub gives the twins and the degree bound something to do.
    let hub = rng.bool();
    let mut arcs = Vec::new();
    for _ in 0..rng.usize(1..=n + 2) {
        let (a, b) = (if hub && rng.bool() { 0 } else { rng.usize(..n) }, rng.usize(..n));
        let (tail, head) = if cyclic { (a, b) } else { (a.min(b), a.max(b)) };
        let arc = Arc { reversible: cyclic, ..Arc::plain(VertexId::new(tail), VertexId::new(head)) };
        let arc = if rich { wish(arc, rng.u8(..12), rng) } else { arc };
        if tail != head {
            arcs.push(arc);
        }
    }
    Instance { vertices, arcs, gap }
}

/// The arc as an author may want it; each `choice` below 7 is another wish.
pub fn wish(arc: Arc, choice: u8, rng: &mut Rng) -> Arc {
    match choice {
        0 => Arc { minlen: 0, ..arc },
        1 => Arc { minlen: 2, ..arc },
        2 => Arc { weight: rng.i64(0..5), ..arc },
        3 => Arc { thickness: 2 * arc.thickness, ..arc },
        4 => Arc { minlen: 0, weight: 0, count: 0, reversible: true, ..arc },
        5 if arc.tail < arc.head => Arc { reversible: false, ..arc },
        6 if arc.tail < arc.head => Arc::order(arc.tail, arc.head, rng.i32(0..2)),
        _ => arc,
    }
}

/// The metrics of every layering that meets the task's limits.
pub fn all(task: &Task) -> impl Iterator<Item = Metrics> {
    let (n, layers) = (task.instance.vertices.len() as u32, task.max_layers as u64);
    let layering =
        move |code: u64| -> Layering { (0..n).map(|i| (code / layers.pow(i) % layers) as Layer + 1).collect() };
    (0..layers.pow(n)).filter_map(move |code| task.check(&layering(code)))
}

/// By the weighted sum alone, so that it also checks that the default weights keep the priorities.
pub fn optimum(task: &Task) -> Option<f64> {
    all(task).map(|metrics| task.objective.value(&metrics)).min_by(f64::total_cmp)
}

pub fn same(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 + 1e-12 * a.abs()
}
