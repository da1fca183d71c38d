//! What the stand-in did, in a file, since hosts show standard error or take it for a failure.

use crate::dot;
use std::io::Write;
use std::path::{Path, PathBuf};

/// It wins over `--log`.
const VARIABLE: &str = "QLAYER_LOG";
/// A host sets it to where the graph on standard input was written.
const SOURCE: &str = "QLAYER_SOURCE";
/// A host sets it to a file that is to get the warnings alone, to show them in its own way.
const WARNINGS: &str = "QLAYER_WARNINGS";

pub struct Log {
    path: Option<PathBuf>,
    warnings: Option<PathBuf>,
    source: Option<String>,
}

impl Log {
    pub fn new(flag: Option<PathBuf>) -> Self {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        Self {
            path: variable(VARIABLE).map(PathBuf::from).or(flag),
            warnings: variable(WARNINGS).map(PathBuf::from),
            source: variable(SOURCE).map(|source| source.display().to_string()),
        }
    }

    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    /// What the author can find an input by: its file, the place that the host names, or else words from its text.
    pub fn name(&self, path: Option<&Path>, text: &[u8]) -> String {
        match (path, &self.source) {
            (Some(path), _) => path.display().to_string(),
            (None, Some(source)) => source.clone(),
            (None, None) => first_nodes(text).map_or("<stdin>".into(), |nodes| format!("<stdin> ({nodes})")),
        }
    }

    pub fn add(&self, subject: &str, what: &str) {
        self.path.iter().for_each(|path| append(path, &format!("{subject}: {what}")));
    }

    pub fn warn(&self, subject: &str, message: &str) {
        self.add(subject, &format!("warning: {message}"));
        self.warnings.iter().for_each(|path| append(path, message));
    }
}

/// One write for each line keeps those of parallel calls whole. A log that fails must not fail the build.
fn append(path: &Path, line: &str) {
    let line = line.replace(char::is_control, " ") + "\n";
    _ = std::fs::File::options()
        .create(true)
        .append(true)
        .open(path)
        .and_then(|mut log| log.write_all(line.as_bytes()));
}

fn first_nodes(text: &[u8]) -> Option<String> {
    let file = dot::parse(text).ok()?;
    let graphs = dot::resolve(text, &file).ok()?;
    let graph = graphs.first()?;
    let names: Vec<_> = graph.nodes().take(3).map(|node| graph.node_name(node)).collect();
    (!names.is_empty()).then(|| names.join(", "))
}
