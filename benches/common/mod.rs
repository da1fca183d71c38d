//! What the benchmarks share: finding graphs, and running the real binary on them.

use serde_json::Value;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

pub struct Run {
    /// The report on the first graph; `Null` if the run ended without a layering.
    pub report: Value,
    /// From the start of the process to its end.
    pub seconds: f64,
}

/// Runs qlayer on a file, and writes its graph to `output`.
pub fn qlayer(input: &Path, arguments: &[&str], output: &Path) -> Result<Run> {
    let report = tempfile::NamedTempFile::new()?.into_temp_path();
    let mut command = Command::new(env!("CARGO_BIN_EXE_qlayer"));
    command.args(arguments).arg("--report").arg(&report).arg(input).stdout(std::fs::File::create(output)?);
    let began = Instant::now();
    let done = command.stderr(Stdio::piped()).output()?;
    let seconds = began.elapsed().as_secs_f64();
    let report = match done.status.code() {
        Some(0) => serde_json::from_str(std::fs::read_to_string(report)?.lines().next().unwrap_or("null"))?,
        Some(3) => Value::Null,
        _ => return Err(format!("qlayer failed: {}", String::from_utf8_lossy(&done.stderr)).into()),
    };
    Ok(Run { report, seconds })
}

/// Where a benchmark keeps its files unless told otherwise.
pub fn scratch_folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}
