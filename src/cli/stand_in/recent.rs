//! What was fitted a moment ago. Hosts ask for a picture and then for its map; this way the graph is fitted once.
//!
//! It is only a shortcut: whatever goes wrong here, the graph is fitted again, with the same result.

use crate::cli::pending::Pending;
use crate::os::{self, starts_with};
use memchr::memmem;
use std::ffi::OsString;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Short, since fonts may change behind a graph's back.
const LIFETIME: Duration = Duration::from_secs(60);

/// Begins the name of each file, and its text. No other file is ever deleted.
const MARK: &str = "qlayer-recent-";

pub struct Entry {
    /// What the log said of it.
    pub told: String,
    /// `None` if the graph stays as it is.
    pub fitted: Option<Vec<u8>>,
}

pub struct Recent {
    folder: PathBuf,
    options: String,
    /// All else that the result depends on but the graph.
    circumstances: String,
}

impl Recent {
    /// `words` are the real dot, and the options of qlayer and of the host.
    pub fn new(folder: Option<PathBuf>, words: &[&OsString]) -> Self {
        let programs = [std::env::current_exe().ok(), words.first().map(PathBuf::from)];
        let ages = programs.map(|program| program?.metadata().ok()?.modified().ok());
        let folder = folder.or_else(os::own_folder).unwrap_or_default();
        Self {
            folder,
            options: format!("{words:?}"),
            circumstances: format!("{ages:?} {:?}\n", std::env::current_dir().ok()),
        }
    }

    pub fn get(&self, text: &[u8]) -> Option<Entry> {
        let (key, path) = self.entry(text);
        let stored = (os::is_private(&self.folder) && is_fresh(&path)).then(|| fs::read(path).ok())??;
        let rest = stored.strip_prefix(&key[..])?;
        let (told, fitted) = rest.split_at(memchr::memchr(b'\n', rest)?);
        Some(Entry {
            told: String::from_utf8_lossy(told).into(),
            fitted: (fitted.len() > 1).then(|| fitted[1..].into()),
        })
    }

    pub fn put(&self, text: &[u8], Entry { told, fitted }: &Entry) {
        if may_use_files(text) || may_use_files(self.options.as_bytes()) {
            return;
        }
        _ = os::make_private(&self.folder);
        if !os::is_private(&self.folder) {
            return;
        }
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        entries.filter(|path| !is_fresh(path) && is_ours(path)).for_each(|path| _ = fs::remove_file(path));
        let (key, path) = self.entry(text);
        _ = Pending::new(
            &path,
            [&key, told.replace('\n', " ").as_bytes(), b"\n", fitted.as_deref().unwrap_or_default()].concat(),
        )
        .and_then(|entry| Pending::commit_all(vec![entry]));
    }

    /// A file starts with its whole key, so its name need not be unique.
    fn entry(&self, text: &[u8]) -> (Vec<u8>, PathBuf) {
        let key = [format!("{MARK}{} {} {}", text.len(), self.options, self.circumstances).as_bytes(), text].concat();
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        (key, self.folder.join(format!("{MARK}{:016x}", hasher.finish())))
    }
}

/// An image may be another by the next call, and only dot knows which file a name means.
fn may_use_files(text: &[u8]) -> bool {
    let text = text.to_ascii_lowercase();
    // What follows the name of an attribute may also be a comment.
    let is_set =
        |rest: &[u8]| matches!(rest.iter().find(|byte| !b"\" \t\r\n".contains(byte)), Some(b'=' | b'/' | b'#'));
    let is_attribute = |key: &&str| memmem::find_iter(&text, key).any(|at| is_set(&text[at + key.len()..]));
    ["image", "shapefile"].iter().any(is_attribute) || memmem::find(&text, b"<img").is_some()
}

fn is_ours(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(MARK.as_bytes())) && starts_with(path, MARK)
}

fn is_fresh(path: &Path) -> bool {
    path.metadata()
        .and_then(|file| file.modified())
        .is_ok_and(|written| written.elapsed().is_ok_and(|age| age < LIFETIME))
}
