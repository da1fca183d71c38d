//! What qlayer costs beside plain dot: as a filter, on large graphs, as a stand-in on graphs that fit, and on a Doxygen site.
//!
//!     cargo bench --bench speed -- [FOLDER] [--sources FOLDER]...

#[expect(dead_code, reason = "each benchmark uses a part")]
mod common;
#[expect(dead_code, reason = "each benchmark uses a part")]
#[path = "common/corpus.rs"]
mod corpus;

use clap::Parser;
use common::Result;
use corpus::median;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const QLAYER: &str = env!("CARGO_BIN_EXE_qlayer");
const RATIO: &str = "16:9";
/// Every graph fits this.
const WIDE_PAGE: &str = "900000px";

#[derive(Parser)]
struct Arguments {
    /// A folder of DOT files [default: the project's examples]
    folder: Option<PathBuf>,
    /// Folders of C++ headers for the site [default: two of HiGHS's]
    #[arg(long)]
    sources: Vec<PathBuf>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

struct Times {
    wall: f64,
    /// Of the process and all that it started.
    processor: f64,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/examples");
    let scratch = tempfile::tempdir()?;
    let stand_in = make_dot(&scratch.path().join("wide"), WIDE_PAGE)?.join("dot");
    let (mut filter, mut clustered, mut slow, mut fitting) = (Vec::new(), Vec::new(), 0, Vec::new());
    for graph in corpus::graphs_in(&arguments.folder.unwrap_or(examples))? {
        let [own, dot] = filter_and_dot(&graph)?;
        filter.push(own / dot);
        if String::from_utf8_lossy(&fs::read(&graph)?).contains("cluster") {
            clustered.push(own / dot);
        }
        slow += usize::from(own > 1.5 + 6.0 * dot);
        let [own, dot] = [&stand_in, Path::new("dot")].map(|dot| timed(Command::new(dot).arg("-Tsvg").arg(&graph)));
        fitting.push(own?.wall / dot?.wall);
    }
    println!("| | times plain dot |\n|---|---|");
    println!(
        "| `--ratio`, median of {} runs, of which {slow} are slow | {:.1} |",
        filter.len(),
        median(filter.iter().copied())
    );
    println!("| the same for the {} with clusters | {:.1} |", clustered.len(), median(clustered.iter().copied()));
    for (name, source) in large_graphs() {
        let graph = scratch.path().join("large.gv");
        fs::write(&graph, source)?;
        let [own, dot] = filter_and_dot(&graph)?;
        println!("| {name} | {:.1} |", own / dot);
    }
    println!(
        "| the stand-in on a graph that fits, median of {} | {:.2} |",
        fitting.len(),
        median(fitting.iter().copied())
    );
    match site(scratch.path(), arguments.sources) {
        Ok((graphs, ratio)) => println!("| a Doxygen site of {graphs} graphs, processor time | {ratio:.2} |"),
        Err(cause) => eprintln!("the Doxygen site is left out: {cause}"),
    }
    Ok(())
}

/// The seconds that fitting takes, and those of plain dot.
fn filter_and_dot(graph: &Path) -> Result<[f64; 2]> {
    let dot = timed(Command::new("dot").arg("-Tjson").arg(graph))?.wall;
    Ok([timed(Command::new(QLAYER).args(["--ratio", RATIO]).arg(graph))?.wall, dot])
}

fn large_graphs() -> [(&'static str, String); 4] {
    const WORDS: [&str; 6] = ["fetch", "compile", "sign", "publish", "clean", "measure"];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut graph = |nodes: usize, node: &mut dyn FnMut(usize, &mut fastrand::Rng) -> String| {
        format!("digraph {{\n{}}}\n", (1..nodes).map(|at| node(at, &mut rng) + "\n").collect::<String>())
    };
    let label =
        |rng: &mut fastrand::Rng| Vec::from_iter((0..rng.usize(3..12)).map(|_| WORDS[rng.usize(..6)])).join(" ");
    [
        ("a random tree of 500 nodes", graph(500, &mut |at, rng| format!("n{} -> n{at}", rng.usize(..at)))),
        (
            "the same with long labels",
            graph(500, &mut |at, rng| {
                format!("n{} -> n{at}; n{at} [shape=box, label=\"{}\"]", rng.usize(..at), label(rng))
            }),
        ),
        (
            "a dense graph of 80 nodes",
            graph(80, &mut |at, rng| (0..4).map(|_| format!("n{} -> n{at};", rng.usize(at / 2..at))).collect()),
        ),
        (
            "a flow of 3,000 nodes",
            graph(3000, &mut |at, rng| format!("n{} -> n{at}", at - if at > 2 && rng.usize(..5) == 0 { 2 } else { 1 })),
        ),
    ]
}

fn make_dot(folder: &Path, page: &str) -> Result<PathBuf> {
    timed(Command::new(QLAYER).args(["--page", page, "--make-dot"]).arg(folder))?;
    Ok(folder.into())
}

/// The number of its graphs, and the processor time of its whole build with the stand-in over that without.
fn site(scratch: &Path, sources: Vec<PathBuf>) -> Result<(usize, f64)> {
    let sources = if sources.is_empty() { highs_sources()? } else { sources };
    let inputs: String = sources.iter().map(|folder| format!("\"{}\" ", folder.display())).collect();
    let build = |name: &str, dot_path: &Path| {
        let (settings, site) = (scratch.join("Doxyfile"), scratch.join(name));
        let places =
            format!("INPUT={inputs}\nOUTPUT_DIRECTORY=\"{}\"\nDOT_PATH=\"{}\"\n", site.display(), dot_path.display());
        fs::write(
            &settings,
            places + "FILE_PATTERNS=*.h\nEXTRACT_ALL=YES\nHAVE_DOT=YES\nDOT_CLEANUP=NO\nGENERATE_LATEX=NO\n",
        )?;
        timed(Command::new("doxygen").arg(settings).env("TMPDIR", scratch))
    };
    let plain = build("plain", Path::new(""))?;
    let fitted = build("fitted", &make_dot(&scratch.join("column"), "800px")?)?;
    Ok((corpus::graphs_in(&scratch.join("plain/html"))?.len(), fitted.processor / plain.processor))
}

fn highs_sources() -> Result<Vec<PathBuf>> {
    let listed = Command::new(env!("CARGO")).args(["metadata", "--format-version=1"]).output()?;
    let metadata: serde_json::Value = serde_json::from_slice(&listed.stdout)?;
    let package = metadata["packages"].as_array().into_iter().flatten().find(|package| package["name"] == "highs-sys");
    let manifest = package.and_then(|package| package["manifest_path"].as_str()).ok_or("cargo knows no highs-sys")?;
    Ok(["mip", "presolve"].map(|part| Path::new(manifest).with_file_name("HiGHS/highs").join(part)).into())
}

fn timed(command: &mut Command) -> Result<Times> {
    let (began, used) = (Instant::now(), processor_time_of_children());
    let done = command
        .stdin(Stdio::null())
        .output()
        .map_err(|cause| format!("cannot run {}: {cause}", command.get_program().display()))?;
    if !done.status.success() {
        return Err(String::from_utf8_lossy(&done.stderr).into());
    }
    Ok(Times { wall: began.elapsed().as_secs_f64(), processor: processor_time_of_children() - used })
}

fn processor_time_of_children() -> f64 {
    // SAFETY: all zeros is a valid `rusage`, which the call fills in.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime].iter().map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6).sum()
}
