//! Merit and zoom of qlayer, and zoom of `unflatten`, against plain dot, before-and-after pictures, and the guide.
//!
//!     cargo bench --bench gallery -- [FOLDER] [--pictures FOLDER] [--flags="..."]

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/corpus.rs"]
mod corpus;
mod frames;
mod guide;

use clap::Parser;
use common::Result;
use corpus::{geometric_mean, median};
use frames::Frames;
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const RATIOS: [(f64, f64); 3] = [(2.0, 1.0), (1.0, 1.0), (1.0, 2.0)];
/// `unflatten` gets the best of these for each graph and ratio.
const UNFLATTEN: [&[&str]; 4] = [&["-l2"], &["-f", "-l3", "-c3"], &["-f", "-l5", "-c5"], &["-f", "-l8", "-c8"]];

#[derive(Parser)]
struct Arguments {
    /// A folder of DOT files [default: the project's examples, with pictures in docs/pictures]
    folder: Option<PathBuf>,
    /// Where to write a before-and-after picture of each graph, at 2:1
    #[arg(long)]
    pictures: Option<PathBuf>,
    /// Further flags for qlayer, separated by spaces
    #[arg(long, default_value = "", allow_hyphen_values = true)]
    flags: String,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// One graph at one ratio.
struct Row {
    merit: f64,
    zoom: f64,
    unflatten: f64,
    /// The rise in the share of upward edges.
    upward: f64,
    /// (after + 5) / (before + 5).
    crossings: f64,
    seconds: f64,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let own_pictures =
        (arguments.folder.is_none() && arguments.flags.is_empty()).then(|| project.join("docs/pictures"));
    // Not in a fixed place, where two runs at once would measure each other's graphs.
    let changed = tempfile::NamedTempFile::new()?.into_temp_path();
    if own_pictures.is_some() {
        guide::redraw(&project.join("docs"))?;
    }
    let pictures = arguments.pictures.or(own_pictures).unwrap_or_else(|| common::scratch_folder("gallery"));
    fs::create_dir_all(&pictures)?;
    println!(
        "| graph | merit | zoom | zoom of `unflatten` | upward edges | crossings | median seconds |\n|---|---|---|---|---|---|---|"
    );
    let mut all = Vec::new();
    for graph in corpus::graphs_in(&arguments.folder.unwrap_or_else(|| project.join("fixtures/examples")))? {
        match measure(&graph, &arguments.flags, &changed, &pictures) {
            Ok(rows) => {
                print_line(&corpus::name(&graph), &rows);
                all.extend(rows);
            }
            Err(cause) => eprintln!("{} is left out: {cause}", graph.display()),
        }
    }
    print_line("**all**", &all);
    Ok(())
}

fn measure(graph: &Path, flags: &str, changed: &Path, pictures: &Path) -> Result<Vec<Row>> {
    let plain = drawing(graph)?;
    let mut rivals = vec![size(&plain)?];
    for flags in UNFLATTEN {
        fs::write(changed, output_of(Command::new("unflatten").args(flags).arg(graph))?)?;
        rivals.push(size(&drawing(changed)?)?);
    }
    let visible = |edge: &&Value| {
        edge["tail"] != edge["head"] && !edge["style"].as_str().is_some_and(|style| style.contains("invis"))
    };
    let edges = plain["edges"].as_array().map_or(0, |edges| edges.iter().filter(visible).count()).max(1) as f64;
    let at_ratio = |(width, height): (f64, f64)| {
        let ratio = format!("--ratio={width}:{height}");
        let arguments: Vec<_> = flags.split_whitespace().chain([ratio.as_str()]).collect();
        let common::Run { report, seconds } = common::qlayer(graph, &arguments, changed)?;
        let scale = |size: (f64, f64)| f64::min(width / size.0, height / size.1);
        let zoom = scale(size(&drawing(changed)?)?) / scale(rivals[0]);
        if (width, height) == RATIOS[0] {
            let caption = format!("qlayer --ratio 2:1 | dot  ({zoom:.1} times as large)");
            let both =
                Frames::Shape(300.0).show([("dot", &dot("-Tsvg", graph)?), (&caption, &dot("-Tsvg", changed)?)])?;
            fs::write(pictures.join(corpus::name(graph) + ".svg"), both)?;
        }
        let number = |key: &str| report[key].as_f64().ok_or_else(|| format!("the report has no {key}"));
        Ok(Row {
            merit: number("merit")?,
            zoom,
            unflatten: rivals.iter().map(|&rival| scale(rival) / scale(rivals[0])).fold(1.0, f64::max),
            upward: (number("upward_after")? - number("upward_before")?) / edges,
            crossings: (number("crossings_after")? + 5.0) / (number("crossings_before")? + 5.0),
            seconds,
        })
    };
    RATIOS.into_iter().map(at_ratio).collect()
}

fn print_line(name: &str, rows: &[Row]) {
    let mean = |field: fn(&Row) -> f64| geometric_mean(rows.iter().map(field));
    let upward = 100.0 * rows.iter().map(|row| row.upward).sum::<f64>() / rows.len() as f64;
    let seconds = median(rows.iter().map(|row| row.seconds));
    let (unflatten, zoom, crossings) = (mean(|row| row.unflatten), mean(|row| row.zoom), mean(|row| row.crossings));
    let merit = mean(|row| row.merit);
    println!("| {name} | {merit:.2} | {zoom:.2} | {unflatten:.2} | {upward:+.1}% | x{crossings:.2} | {seconds:.2} |");
}

fn output_of(command: &mut Command) -> Result<Vec<u8>> {
    let done = command.output().map_err(|cause| format!("cannot run {}: {cause}", command.get_program().display()))?;
    if done.status.success() { Ok(done.stdout) } else { Err(String::from_utf8_lossy(&done.stderr).into()) }
}

fn dot(format: &str, graph: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&output_of(Command::new("dot").arg(format).arg(graph))?).into_owned())
}

/// The first graph of the file.
fn drawing(graph: &Path) -> Result<Value> {
    Ok(serde_json::Deserializer::from_str(&dot("-Tjson0", graph)?).into_iter().next().ok_or("dot drew nothing")??)
}

fn size(drawing: &Value) -> Result<(f64, f64)> {
    let corners: Vec<f64> =
        drawing["bb"].as_str().unwrap_or_default().split(',').filter_map(|number| number.parse().ok()).collect();
    if let [x0, y0, x1, y1] = corners[..] {
        Ok(((x1 - x0).max(1.0), (y1 - y0).max(1.0)))
    } else {
        Err("dot gave no size".into())
    }
}
