//! Reads inputs, and replaces output files atomically.

use crate::dot::MAX_BYTES;
use crate::error::{Error, ErrorKind, Result};
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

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

/// A reader that has gone away wants no more, and that is no error.
pub fn write_stdout(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot_write(Path::new("standard output"), &cause))
        }
        _ => Ok(()),
    }
}

/// A file's new contents, which take its place on `commit` and vanish if dropped.
pub struct Pending {
    path: PathBuf,
    scratch: NamedTempFile,
    /// A device or a pipe cannot be replaced, only written to.
    is_stream: bool,
}

impl Pending {
    pub fn new(path: &Path) -> Result<Self> {
        Self::create(path).map_err(|cause| cannot_write(path, &cause))
    }

    pub fn with(path: &Path, bytes: &[u8]) -> Result<Self> {
        let pending = Self::new(path)?;
        pending.scratch.as_file().write_all(bytes).map_err(|cause| cannot_write(path, &cause))?;
        Ok(pending)
    }

    fn create(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        // `/dev/stderr` may lead to a regular file that the shell has open.
        let is_stream = old.as_ref().is_some_and(|old| !old.is_file())
            || ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|open| path.starts_with(open));
        let path = if is_stream { path.into() } else { follow_links(path) };
        let folder = if is_stream {
            std::env::temp_dir()
        } else {
            path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new(".")).into()
        };
        // HiGHS picks a model's format by the ending.
        let ending =
            path.extension().map(|ending| format!(".{}", ending.to_string_lossy().to_lowercase())).unwrap_or_default();
        // Unlike a temporary file's, these permissions are those of any new file.
        let open = |scratch: &Path| fs::File::create_new(scratch);
        let scratch = tempfile::Builder::new().prefix(".qlayer-").suffix(&ending).make_in(folder, open)?;
        if let Some(old) = old.filter(|_| !is_stream) {
            scratch.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self { path, scratch, is_stream })
    }

    pub fn scratch_path(&self) -> PathBuf {
        self.scratch.path().into()
    }

    /// HiGHS does not report a write that fails, so the file must end as a whole model does.
    pub fn check_model(self) -> Result<Self> {
        let text = fs::read(self.scratch.path()).map_err(|cause| cannot_write(&self.path, &cause))?;
        let cause = match text.trim_ascii_end() {
            [] => "the graph was left unchanged, or the disk is full",
            text if !text.ends_with(b"\nend") && !text.ends_with(b"\nENDATA") => {
                "the model was cut short; is the disk full?"
            }
            _ => return Ok(self),
        };
        Err(cannot_write(&self.path, &io::Error::other(cause)))
    }

    pub fn commit(self) -> Result<()> {
        let Self { path, scratch, is_stream } = self;
        let written = if is_stream {
            let copy = |mut stream: fs::File| io::copy(&mut scratch.reopen()?, &mut stream).map(drop);
            fs::OpenOptions::new().append(true).open(&path).and_then(copy)
        } else {
            scratch.as_file().sync_all().and_then(|()| scratch.persist(&path).map(drop).map_err(|failed| failed.error))
        };
        written.or_else(|cause| {
            if cause.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(cannot_write(&path, &cause)) }
        })
    }
}

/// The file that a write to `path` reaches, so that a link stays a link.
pub fn follow_links(path: &Path) -> PathBuf {
    let target = |link: &PathBuf| fs::read_link(link).ok().map(|target| link.with_file_name("").join(target));
    std::iter::successors(Some(path.to_path_buf()), target).take(40).last().unwrap_or_default()
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write {}: {cause}", path.display()))
}
