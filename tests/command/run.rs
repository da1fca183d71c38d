//! Runs the binary and other programs.

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const QLAYER: &str = env!("CARGO_BIN_EXE_qlayer");

pub const HAS_HIGHS: bool = cfg!(feature = "highs");

/// Whether this build takes these flags.
pub fn is_built_in(flags: &impl AsRef<str>) -> bool {
    HAS_HIGHS || !["--model", "--textbook", "--write-model"].iter().any(|flag| flags.as_ref().contains(flag))
}

pub struct Run {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub reports: Vec<Value>,
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    /// Checks that it failed in this way, and wrote nothing.
    #[track_caller]
    pub fn fails(self, code: i32, message: &str) {
        assert_eq!((self.code, self.stdout.len()), (Some(code), 0), "{}", self.stderr);
        assert!(self.stderr.contains(message), "no {message:?} in {}", self.stderr);
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    pub fn report(&self) -> &Value {
        &self.reports[0]
    }

    pub fn number(&self, key: &str) -> f64 {
        self.report()[key].as_f64().unwrap_or_else(|| panic!("no {key} in {}", self.report()))
    }

    pub fn layer(&self, node: &str) -> i64 {
        self.report()["layers"][node].as_i64().unwrap()
    }
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    std::thread::spawn(move || stdin.write_all(&input));
    let done = child.wait_with_output().unwrap();
    Run {
        code: done.status.code(),
        stdout: done.stdout,
        stderr: String::from_utf8_lossy(&done.stderr).into(),
        reports: Vec::new(),
    }
}

/// `flags` are split at spaces.
pub fn qlayer(flags: &str, input: impl AsRef<[u8]>) -> Run {
    let report = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    let done = run(Command::new(QLAYER).arg("--report").arg(&report).args(flags.split_whitespace()), input);
    Run {
        reports: std::fs::read_to_string(report)
            .unwrap()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect(),
        ..done
    }
}

/// Runs a shell command in a folder, with this build of qlayer on the PATH.
pub fn shell(folder: &Path, script: &str) -> Run {
    let path = format!("{}:{}", Path::new(QLAYER).parent().unwrap().display(), std::env::var("PATH").unwrap());
    run(Command::new("sh").args(["-c", script]).current_dir(folder).env("PATH", path).env_remove("MAKEFLAGS"), "")
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{}: {cause}", path.as_ref().display()))
}

pub fn example(name: &str) -> String {
    read(project(&format!("fixtures/examples/{name}.gv")))
}

pub fn fault(name: &str) -> String {
    read(project(&format!("fixtures/faults/{name}.gv")))
}

/// The name and text of each file in a folder of fixtures.
pub fn fixtures(folder: &str) -> Vec<(String, String)> {
    let entries = std::fs::read_dir(project("fixtures").join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries
        .filter(|path| path.is_file())
        .map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), read(path)))
        .collect();
    files.sort();
    assert!(!files.is_empty());
    files
}

/// A graph of one path, with more statements after it.
pub fn chain(nodes: usize, more: &str) -> String {
    format!("digraph {{ {}; {more} }}\n", (0..nodes).map(|node| format!("n{node}")).collect::<Vec<_>>().join(" -> "))
}

/// Writes a shell script. A child process does it, since a file that this one has open cannot be run.
pub fn script(path: &Path, body: &str) {
    run(Command::new("tee").arg(path), format!("#!/bin/sh\n{body}\n")).ok();
    run(Command::new("chmod").arg("755").arg(path), "").ok();
}
