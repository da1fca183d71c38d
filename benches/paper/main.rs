//! Runs the paper's experiments with both textbook models, `--exact` and the default search.
//!
//!     cargo bench --bench paper -- [FOLDER] [--sample N] [--time-limit SECONDS]

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/corpus.rs"]
mod corpus;
mod plot;
mod random_set;
mod table;

use clap::Parser;
use common::Result;
use serde::{Deserialize, Serialize};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// The paper's experiments (1) and (2), and its three ratios as width to height.
const SETTINGS: [(&str, &[&str]); 5] = [
    ("(1)", &["--problem", "glp-w", "--w-wid", "1"]),
    ("(2)", &["--problem", "glp-w"]),
    ("2:1", &["--problem", "glp-ms-star", "--ratio", "2:1"]),
    ("1:1", &["--problem", "glp-ms-star", "--ratio", "1:1"]),
    ("1:2", &["--problem", "glp-ms-star", "--ratio", "1:2"]),
];

const METHODS: [(&str, &[&str]); 4] = [
    ("textbook QLA", &["--textbook", "--model", "qla"]),
    ("textbook CGL", &["--textbook", "--model", "cgl"]),
    ("--exact", &["--exact"]),
    ("search", &[]),
];

#[derive(Parser)]
struct Arguments {
    /// A folder of DOT files [default: the paper's Random set]
    folder: Option<PathBuf>,
    /// Run only this many cases, the same number for each setting
    #[arg(long)]
    sample: Option<usize>,
    /// For the Random set and the sample
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Seconds for each run, on one thread
    #[arg(long, default_value_t = 10.0)]
    time_limit: f64,
    /// Runs at a time
    #[arg(long, default_value_t = 1)]
    jobs: usize,
    /// Where runs.jsonl, table.md and proven.svg go; runs found there are not made again
    #[arg(long)]
    out: Option<PathBuf>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// One line of `runs.jsonl`.
#[derive(Clone, Serialize, Deserialize)]
struct Record {
    graph: String,
    setting: String,
    method: String,
    time_limit: f64,
    proven: bool,
    /// `None` without a layering.
    objective: Option<f64>,
    seconds: f64,
}

/// One graph in one setting, with a record for each of `METHODS`.
type Case = Vec<Record>;

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let set = arguments.folder.as_deref().map_or_else(|| format!("random-{}", arguments.seed), corpus::name);
    let out = arguments.out.clone().unwrap_or_else(|| common::scratch_folder(&format!("paper-{set}")));
    fs::create_dir_all(&out)?;
    let graphs = match &arguments.folder {
        Some(folder) => corpus::graphs_in(folder)?,
        None => random_set::write(&out.join("graphs"), arguments.seed)?,
    };
    let log = out.join("runs.jsonl");
    // A line cut short by an interrupted run is skipped, and its run made again.
    let earlier: Vec<Record> = fs::read_to_string(&log)
        .unwrap_or_default()
        .lines()
        .filter_map(|line| serde_json::from_str(line).ok())
        .collect();
    let log = Mutex::new(fs::OpenOptions::new().create(true).append(true).open(log)?);
    let waiting = Mutex::new(sample(&graphs, &arguments).into_iter());
    let work = || {
        let next = || waiting.lock().ok()?.next();
        std::iter::from_fn(next)
            .map(|(graph, setting)| run_case(graph, setting, arguments.time_limit, &earlier, &log))
            .collect::<Result<Vec<Case>>>()
    };
    let shares = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..arguments.jobs.max(1)).map(|_| scope.spawn(work)).collect();
        workers.into_iter().map(|worker| worker.join().map_err(|_| "a worker panicked")?).collect::<Result<Vec<_>>>()
    })?;
    let cases = shares.concat();
    let table = table::table(&cases);
    fs::write(out.join("table.md"), &table)?;
    fs::write(out.join("proven.svg"), plot::proven_over_time(&cases, arguments.time_limit))?;
    println!("{table}\nThe table and the plot are in {}", out.display());
    Ok(())
}

/// A larger sample begins with a smaller one, so a run can be extended.
fn sample<'a>(graphs: &'a [PathBuf], arguments: &Arguments) -> Vec<(&'a Path, usize)> {
    let mut graphs: Vec<_> = graphs.iter().map(PathBuf::as_path).collect();
    fastrand::Rng::with_seed(arguments.seed).shuffle(&mut graphs);
    let cases = graphs.into_iter().flat_map(|graph| (0..SETTINGS.len()).map(move |setting| (graph, setting)));
    cases.take(arguments.sample.unwrap_or(usize::MAX)).collect()
}

fn run_case(graph: &Path, setting: usize, time_limit: f64, earlier: &[Record], log: &Mutex<fs::File>) -> Result<Case> {
    let (name, (setting, problem)) = (corpus::name(graph), SETTINGS[setting]);
    let run = |(method, flags): (&str, &[&str])| {
        let is_same = |old: &&Record| {
            (&*old.graph, &*old.setting, &*old.method, old.time_limit) == (&name, setting, method, time_limit)
        };
        if let Some(old) = earlier.iter().find(is_same) {
            return Ok(old.clone());
        }
        let limit = time_limit.to_string();
        let arguments = [problem, flags, &["--no-dot", "--threads", "1", "--time-limit", &limit]].concat();
        let common::Run { report, seconds } =
            common::qlayer(graph, &arguments, tempfile::NamedTempFile::new()?.path())?;
        let (proven, objective) = (report["status"] == "optimal", report["objective"].as_f64());
        eprintln!(
            "{name} {setting} {method}: {} in {seconds:.2} s",
            report["status"].as_str().unwrap_or("no layering")
        );
        let record = Record {
            graph: name.clone(),
            setting: setting.into(),
            method: method.into(),
            time_limit,
            proven,
            objective,
            seconds,
        };
        let line = format!("\n{}", serde_json::to_string(&record)?);
        log.lock().map_err(|_| "a worker panicked")?.write_all(line.as_bytes())?;
        Ok(record)
    };
    METHODS.into_iter().map(run).collect()
}
