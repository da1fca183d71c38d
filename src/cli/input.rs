//! The files, or standard input, that graphs are read from.

use super::destination::Identity;
use super::messages::Console;
use crate::dot::MAX_BYTES;
use crate::error::{Error, ErrorKind, Result};
use crate::previous::PreviousFile;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub enum Input<'a> {
    Stdin,
    File(&'a Path),
}

impl<'a> Input<'a> {
    pub fn all(files: &'a [PathBuf]) -> Vec<Self> {
        let named = files.iter().map(|file| if file == Path::new("-") { Self::Stdin } else { Self::File(file) });
        named.chain(files.is_empty().then_some(Self::Stdin)).collect()
    }

    pub fn path(&self) -> Option<&'a Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    pub fn name(&self) -> String {
        self.path().map_or_else(|| "<stdin>".into(), |path| path.display().to_string())
    }

    pub fn identity(&self) -> Option<Identity> {
        self.path().map_or_else(|| Identity::of_descriptor(crate::os::STDIN), Identity::of)
    }

    /// Stops just past the limit on bytes, which the reader then reports.
    pub fn read(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let limit = MAX_BYTES as u64 + 1;
        let read = match self {
            Self::Stdin => io::stdin().take(limit).read_to_end(&mut bytes),
            Self::File(path) => fs::File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)),
        };
        read.map(|_| bytes).map_err(|cause| Error::new(ErrorKind::Io, format!("cannot read {}: {cause}", self.name())))
    }
}

/// The file of `--like`. If it is not there, this is the first run.
pub fn previous_file(path: &Path, console: &mut Console) -> Result<PreviousFile> {
    if path == Path::new("-") {
        return Err(Error::usage("--like needs a file: standard input carries only the graph"));
    }
    if path.try_exists().is_ok_and(|exists| !exists) {
        return Ok(PreviousFile::default());
    }
    let file = Input::File(path);
    console.name = file.name();
    PreviousFile::read(&file.read()?)
}
