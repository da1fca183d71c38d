//! How far a picture moves when its graph is edited a little: with plain dot, fitted afresh, and with `--like`.
//!
//!     cargo bench --bench edits -- [FOLDER] [--flags="..."] [--seed N]
//!
//! Graphviz's gvpr makes each edit and prints the whole graph, so a new edge stands where a generator would write it.

#[expect(dead_code, reason = "each benchmark uses a part")]
mod common;
#[expect(dead_code, reason = "each benchmark uses a part")]
#[path = "common/corpus.rs"]
mod corpus;

use clap::Parser;
use common::{Result, qlayer};
use fastrand::Rng;
use serde_json::Value;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Parser)]
struct Arguments {
    /// A folder of DOT files [default: the project's examples]
    folder: Option<PathBuf>,
    #[arg(long, default_value = "--ratio 16:9", allow_hyphen_values = true)]
    flags: String,
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

const WAYS: [&str; 4] = ["plain dot", "qlayer", "`--like` the DOT", "`--like` an SVG"];
/// A node has moved if it is farther from its place than this share of the picture's width or height.
const FAR: f64 = 0.2;
/// A picture is reshuffled if a larger share of its nodes has moved.
const RESHUFFLED: f64 = 0.25;

/// What dot draws: the visible nodes in shares of the picture's sides, and the edges between them.
struct Layout {
    places: HashMap<String, [f64; 2]>,
    edges: Vec<[String; 2]>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/examples");
    let (scratch, flags) = (tempfile::tempdir()?, Vec::from_iter(arguments.flags.split_whitespace()));
    let [before, after, fitted, svg, refitted] =
        ["a.gv", "b.gv", "c.gv", "c.svg", "d.gv"].map(|name| scratch.path().join(name));
    // For each way and each edit: the share of the nodes that moved, and the merit over a fresh fit's.
    let mut results = WAYS.map(|_| Vec::new());
    for file in corpus::graphs_in(&arguments.folder.unwrap_or(examples))? {
        fs::write(&before, edited(&file, "")?)?;
        qlayer(&before, &flags, &fitted)?;
        fs::write(&svg, output(Command::new("dot").arg("-Tsvg").arg(&fitted))?)?;
        let (plain, first) = (Layout::of(&before)?, Layout::of(&fitted)?);
        for edit in edits(&plain, &mut Rng::with_seed(arguments.seed)) {
            fs::write(&after, edited(&before, &edit)?)?;
            results[0].push((plain.moved(&Layout::of(&after)?), 1.0));
            let mut fresh_merit = None;
            for (results, like) in results[1..].iter_mut().zip([None, fitted.to_str(), svg.to_str()]) {
                let flags = [flags.clone(), like.map_or_else(Vec::new, |file| vec!["--like", file])].concat();
                let merit = qlayer(&after, &flags, &refitted)?.report["merit"].as_f64().unwrap_or(1.0);
                results.push((first.moved(&Layout::of(&refitted)?), merit / *fresh_merit.get_or_insert(merit)));
            }
        }
    }
    println!("| how it is drawn again | of {} edits, reshuffled | merit kept |\n|---|---|---|", results[0].len());
    for (way, results) in WAYS.iter().zip(results) {
        let reshuffled = results.iter().filter(|(moved, _)| *moved > RESHUFFLED).count() as f64 / results.len() as f64;
        let kept = corpus::geometric_mean(results.iter().map(|(_, kept)| *kept));
        println!("| {way} | {:.1}% | {kept:.2} |", 100.0 * reshuffled);
    }
    Ok(())
}

/// As programs for gvpr: a new leaf, a step inside an edge, an edge between unrelated nodes, a node with few edges
/// deleted, and a wider node.
fn edits(Layout { edges, .. }: &Layout, rng: &mut Rng) -> Vec<String> {
    if edges.is_empty() {
        return Vec::new();
    }
    let degree = |node: &String| edges.iter().flatten().filter(|end| *end == node).count();
    let mut pick = || edges[rng.usize(..edges.len())].clone();
    let (from, to) = (pick(), pick());
    let unrelated = [from[0].clone(), to[1].clone()];
    let slight = std::iter::repeat_with(&mut pick).take(8).min_by_key(|[_, head]| degree(head)).unwrap_or(from);
    let actions = [
        (pick(), r#"edge(t, node($G, "a new part"), "");"#),
        (pick(), r#"node_t n = node($G, "a new step"); edge(t, n, ""); edge(n, h, ""); delete($G, isEdge(t, h, ""));"#),
        (unrelated, r#"edge(t, h, "");"#),
        (slight, "delete($G, h);"),
        (pick(), r#"if (match(h.label, "[<|{]") < 0) h.label = sprintf("%s v2", h.label == "" ? h.name : h.label);"#),
    ];
    let quoted = |name: &String| name.replace('\\', "\\\\").replace('"', "\\\"");
    let program = |(ends, action): ([String; 2], &str)| {
        let [tail, head] = ends.each_ref().map(quoted);
        format!(r#"node_t t = node($G, "{tail}"); node_t h = node($G, "{head}"); {action}"#)
    };
    actions.map(program).into()
}

fn edited(file: &Path, program: &str) -> Result<Vec<u8>> {
    output(Command::new("gvpr").arg("-qc").arg(format!("BEG_G {{ {program} }}")).arg(file))
}

fn output(command: &mut Command) -> Result<Vec<u8>> {
    let done = command.output()?;
    if done.status.success() { Ok(done.stdout) } else { Err(String::from_utf8_lossy(&done.stderr).into()) }
}

impl Layout {
    /// Of the file's first graph.
    fn of(file: &Path) -> Result<Self> {
        let json = String::from_utf8_lossy(&output(Command::new("dot").arg("-Tjson0").arg(file))?)
            .replace(char::is_control, " ");
        let graph: Value = serde_json::Deserializer::from_str(&json).into_iter().next().ok_or("dot drew nothing")??;
        let text = |item: &Value, key: &str| item[key].as_str().unwrap_or_default().to_owned();
        let numbers = |item: &Value, key| -> Vec<f64> {
            text(item, key).split(',').filter_map(|word| word.parse().ok()).collect()
        };
        let visible = |key: &str| {
            graph[key].as_array().into_iter().flatten().filter(|item| !text(item, "style").contains("invis"))
        };
        let corner = numbers(&graph, "bb");
        let place = |node: &Value| {
            let at = numbers(node, "pos");
            Some((text(node, "name"), [at.first()? / corner.get(2)?, at.get(1)? / corner.get(3)?]))
        };
        let end = |edge: &Value, key| Some(text(&graph["objects"][edge[key].as_u64()? as usize], "name"));
        Ok(Self {
            places: visible("objects").filter_map(place).collect(),
            edges: visible("edges").filter_map(|edge| Some([end(edge, "tail")?, end(edge, "head")?])).collect(),
        })
    }

    /// The share of the nodes in both that have moved.
    fn moved(&self, now: &Self) -> f64 {
        let both: Vec<_> = self.places.iter().filter_map(|(name, was)| Some((was, now.places.get(name)?))).collect();
        let is_far = |(was, is): &&(&[f64; 2], &[f64; 2])| (was[0] - is[0]).abs().max((was[1] - is[1]).abs()) > FAR;
        both.iter().filter(is_far).count() as f64 / both.len().max(1) as f64
    }
}
