//! Output that is ready but not yet in its place. A file is replaced in one step, or not at all.

use super::destination::{Destination, folder_of};
use crate::error::{Error, ErrorKind, Result};
use crate::os::{self, duplicate, leftovers};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// It vanishes if it is dropped, or if a signal ends the command.
pub struct Scratch(TempPath);

pub struct Pending {
    /// As the user gave it.
    name: PathBuf,
    contents: Contents,
}

enum Contents {
    Beside { scratch: Scratch, target: PathBuf },
    InMemory { bytes: Vec<u8>, stream: File },
}

impl Scratch {
    fn new(folder: &Path, ending: &str) -> io::Result<(Self, File)> {
        let mut leftovers = leftovers();
        // Unlike a temporary file's, these permissions are those of any new file.
        let made =
            tempfile::Builder::new().prefix(".qlayer-").suffix(ending).make_in(folder, |at| File::create_new(at));
        let (file, path) = made?.into_parts();
        leftovers.files.insert(path.to_path_buf());
        Ok((Self(path), file))
    }

    /// For HiGHS to write the model to that is to go to `path`. It picks the format by the ending.
    pub fn for_model(path: &Path) -> Result<Self> {
        let folder = match Destination::of(path) {
            Destination::File(target) => folder_of(&target).into(),
            _ => std::env::temp_dir(),
        };
        let ending = if path.to_string_lossy().to_lowercase().ends_with(".lp") { ".lp" } else { ".mps" };
        Self::new(&folder, ending).map(|(scratch, _)| scratch).map_err(|cause| cannot_write(path, &cause))
    }

    pub fn path(&self) -> PathBuf {
        self.0.to_path_buf()
    }

    /// HiGHS does not report a write that fails, so the file must end as a whole model does.
    pub fn into_model(self, path: &Path) -> Result<Pending> {
        let text = fs::read(&self.0).map_err(|cause| cannot_write(path, &cause))?;
        let cause = match text.trim_ascii_end() {
            [] => "the graph was left unchanged, or the disk is full",
            text if !text.ends_with(b"\nend") && !text.ends_with(b"\nENDATA") => {
                "the model was cut short; is the disk full?"
            }
            _ => return Pending::new(path, text),
        };
        Err(cannot_write(path, &io::Error::other(cause)))
    }
}

impl Pending {
    pub fn new(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let contents = match Destination::of(path) {
            Destination::File(target) => {
                check_writable(path)?;
                beside(&target, &bytes).map(|scratch| Contents::Beside { scratch, target })
            }
            Destination::Descriptor(number) => duplicate(number).map(|stream| Contents::InMemory { bytes, stream }),
            Destination::Stream(path) => os::open_stream(&path).map(|stream| Contents::InMemory { bytes, stream }),
        };
        Ok(Self { name: path.into(), contents: contents.map_err(|cause| cannot_write(path, &cause))? })
    }

    pub fn standard_output(bytes: Vec<u8>) -> Result<Self> {
        let name = PathBuf::from("standard output");
        let stream = duplicate(os::STDOUT).map_err(|cause| cannot_write(&name, &cause))?;
        Ok(Self { name, contents: Contents::InMemory { bytes, stream } })
    }

    pub fn executable(self) -> Result<Self> {
        if let Contents::Beside { scratch, .. } = &self.contents {
            os::make_runnable(&scratch.0).map_err(|cause| cannot_write(&self.name, &cause))?;
        }
        Ok(self)
    }

    /// Streams go first, since they can still fail. No signal comes between the files.
    pub fn commit_all(all: Vec<Self>) -> Result<()> {
        let mut files = Vec::new();
        for Self { name, contents } in all {
            match contents {
                Contents::Beside { scratch, target } => files.push((name, scratch, target)),
                Contents::InMemory { bytes, mut stream } => match stream.write_all(&bytes) {
                    // A reader that has gone away wants no more, and that is no error.
                    Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => return Err(cannot_write(&name, &cause)),
                    _ => {}
                },
            }
        }
        let _uninterrupted = leftovers();
        files.into_iter().try_for_each(|(name, scratch, target)| {
            scratch.0.persist(target).map_err(|failed| cannot_write(&name, &failed.error))
        })
    }
}

/// A file is replaced through its folder, which would get around the file's own protection.
pub fn check_writable(path: &Path) -> Result<()> {
    match os::check_replaceable(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(cannot_write(path, &cause)),
        _ => Ok(()),
    }
}

/// The new contents, with the old file's owner and mode.
fn beside(target: &Path, bytes: &[u8]) -> io::Result<Scratch> {
    let (scratch, mut file) = Scratch::new(folder_of(target), "")?;
    os::copy_rights(target, &file)?;
    file.write_all(bytes)?;
    file.sync_all().map(|()| scratch)
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write {}: {cause}", path.display()))
}
