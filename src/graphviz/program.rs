//! Which dot to run. It must never be qlayer, which may be installed, linked or wrapped under that name.

use super::process::Failure;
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
    /// The files that the name may mean, in order.
    pub fn candidates(&self) -> Vec<PathBuf> {
        os::programs(&self.0, &std::env::var_os("PATH").unwrap_or_else(|| os::DEFAULT_PATH.into()))
    }

    /// Does the work with the first candidate that turns out to be a dot.
    pub(super) fn with_first_dot<T>(&self, work: impl Fn(&Path) -> Result<T, Failure>) -> Result<T, Failure> {
        let mut result = Err(Failure::missing(self.0.as_ref(), "it is not on the PATH"));
        for candidate in self.candidates() {
            result = work(&candidate);
            if !matches!(result, Err(Failure::Missing { .. })) {
                break;
            }
        }
        result
    }
}

/// Whether another qlayer started this process, taking it for dot.
pub fn is_taken_for_dot() -> bool {
    std::env::var_os(CALLED_AS_DOT).is_some()
}
