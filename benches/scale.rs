//! Time on large inputs: fitting sparse graphs, and reading and rewriting long files.
//!
//!     cargo bench --bench scale

mod common;

use common::Result;
use fastrand::Rng;

const FIT: &[&str] = &["--no-dot", "--ratio", "2:1"];
/// On these graphs the shortest layering is found at once, so the time is reading and rewriting.
const REWRITE: &[&str] = &["--no-dot"];

fn main() -> Result<()> {
    let folder = common::scratch_folder("scale");
    std::fs::create_dir_all(&folder)?;
    let (input, output) = (folder.join("input.gv"), folder.join("output.gv"));
    let cases = [
        ("sparse, 1,000 nodes", sparse(1000), FIT),
        ("sparse, 10,000 nodes", sparse(10_000), FIT),
        ("1 MB", labelled(1_000_000), REWRITE),
        ("10 MB", labelled(10_000_000), REWRITE),
        ("chain, 10,000 nodes", chain(10_000), REWRITE),
        ("chain, 100,000 nodes", chain(100_000), REWRITE),
        ("chain, 100,000 nodes", chain(100_000), FIT),
    ];
    println!("| graph | flags | seconds | again, on its output | zoom | most MB so far |\n|---|---|---|---|---|---|");
    for (name, statements, flags) in cases {
        std::fs::write(&input, format!("digraph {{\n{statements}}}\n"))?;
        let first = common::qlayer(&input, flags, &output)?;
        let again = common::qlayer(&output, flags, &input)?;
        let zoom = first.report["zoom"].as_f64().map(|zoom| format!("{zoom:.1}")).unwrap_or_default();
        println!(
            "| {name} | `{}` | {:.2} | {:.2} | {zoom} | {} |",
            flags.join(" "),
            first.seconds,
            again.seconds,
            peak_megabytes()
        );
    }
    Ok(())
}

/// Acyclic, with 1.5 random arcs per node.
fn sparse(nodes: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let arc = |_| {
        let head = rng.usize(1..nodes);
        format!("  n{} -> n{head};\n", rng.usize(..head))
    };
    (0..nodes).map(|node| format!("  n{node};\n")).chain((0..nodes * 3 / 2).map(arc)).collect()
}

/// A tree with attributes and comments, of about this many bytes.
fn labelled(bytes: usize) -> String {
    let line = |node: usize| {
        format!("  task_{:07} -> task_{node:07} [label=\"step {node:07}\", color=gray]; // generated\n", node / 3)
    };
    (1..bytes / line(0).len()).map(line).collect()
}

/// One statement.
fn chain(nodes: usize) -> String {
    (0..nodes).map(|node| format!("n{node}")).collect::<Vec<_>>().join(" -> ")
}

/// The largest resident size of any child so far.
fn peak_megabytes() -> i64 {
    // SAFETY: `rusage` is plain numbers, and `getrusage` only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    usage.ru_maxrss / if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 }
}
