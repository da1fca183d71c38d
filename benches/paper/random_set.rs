//! The paper's Random set: 180 acyclic graphs that are not trees, with 17 to 60 nodes.
//!
//! As in the paper, a graph gets 1.5 random arcs per node and then loses its isolated nodes.

use crate::common::Result;
use fastrand::Rng;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const GRAPHS: usize = 180;

pub fn write(folder: &Path, seed: u64) -> Result<Vec<PathBuf>> {
    std::fs::create_dir_all(folder)?;
    let mut rng = Rng::with_seed(seed);
    let write_one = |index: usize| {
        let nodes = 20 + index * 41 / GRAPHS;
        let path = folder.join(format!("random-{seed}-{nodes}-{index:03}.gv"));
        let lines: String =
            arcs(nodes, &mut rng).iter().map(|(tail, head)| format!("  n{tail} -> n{head};\n")).collect();
        std::fs::write(&path, format!("digraph {{\n{lines}}}\n"))?;
        Ok(path)
    };
    (0..GRAPHS).map(write_one).collect()
}

/// Arcs lead to higher numbers, so there is no cycle; there are more arcs than nodes, so it is no tree.
fn arcs(nodes: usize, rng: &mut Rng) -> BTreeSet<(usize, usize)> {
    loop {
        let mut arcs = BTreeSet::new();
        while arcs.len() < nodes * 3 / 2 {
            let (a, b) = (rng.usize(..nodes), rng.usize(..nodes));
            if a != b {
                arcs.insert((a.min(b), a.max(b)));
            }
        }
        if arcs.iter().flat_map(|&(tail, head)| [tail, head]).collect::<BTreeSet<_>>().len() >= 17 {
            return arcs;
        }
    }
}
