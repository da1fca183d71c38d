//! Which dot to run. It must never be qlayer, which may be installed, linked or wrapped under that name.

use crate::os;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Set for every dot that qlayer starts. A qlayer that finds it set has been taken for dot.
pub(super) const CALLED_AS_DOT: &str = "QLAYER_RUNS_DOT";
/// What that qlayer says before it exits, so that its caller can go on to the next dot.
pub const NOT_DOT: &str = "qlayer: error: qlayer was started in place of dot";

/// A path, or a name to look up on the `PATH`.
#[derive(Clone, Debug)]
pub struct Program(pub OsString);

impl Program {
    /// The files that the name may mean, in order, without this very program.
    pub fn candidates(&self) -> Vec<PathBuf> {
        let identity = |path: &Path| os::file_id(path).ok().flatten();
        let own = std::env::current_exe().ok().and_then(|own| identity(&own));
        let mut files = self.files();
        files.retain(|file| own.is_none() || identity(file) != own);
        files
    }

    /// Why no candidate is left.
    pub(super) fn absence(&self) -> &'static str {
        if self.files().is_empty() { "it is not on the PATH" } else { "it is qlayer itself, and not Graphviz's dot" }
    }

    fn files(&self) -> Vec<PathBuf> {
        os::programs(&self.0, std::env::var_os("PATH").as_deref())
    }
}

/// Whether another qlayer started this process, taking it for dot.
pub fn is_taken_for_dot() -> bool {
    std::env::var_os(CALLED_AS_DOT).is_some()
}
