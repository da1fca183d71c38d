//! What the stand-in did, in a file, since hosts show standard error or take it for a failure.

use std::io::Write;
use std::path::PathBuf;

/// It wins over `--log`.
const VARIABLE: &str = "QLAYER_LOG";

pub struct Log(Option<PathBuf>);

impl Log {
    pub fn new(flag: Option<PathBuf>) -> Self {
        Self(std::env::var_os(VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from).or(flag))
    }

    /// One write for each line keeps those of parallel calls whole. A log that fails must not fail the build.
    pub fn add(&self, subject: &str, what: &str) {
        if let Some(path) = &self.0 {
            let line = format!("{subject}: {what}").replace(char::is_control, " ") + "\n";
            _ = std::fs::File::options()
                .create(true)
                .append(true)
                .open(path)
                .and_then(|mut log| log.write_all(line.as_bytes()));
        }
    }
}
