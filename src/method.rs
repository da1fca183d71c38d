//! The ways to solve one of the paper's problems: what the options choose among, and the solvers obey.

use crate::error::Error;

pub const HAS_HIGHS: bool = cfg!(feature = "highs");

pub fn needs_highs(what: &str) -> Error {
    Error::usage(format!(
        "{what} needs HiGHS, and this qlayer was built without it (to get it, run ./install.sh without --quick, or cargo \
         install without --no-default-features)"
    ))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// Within a budget of steps.
    Search,
    /// Until the proof or the deadline; with only this model, if one is named.
    Exact(Option<Model>),
    /// The model just as the paper prints it.
    Textbook(Model),
}

/// A mixed-integer model of the paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Model {
    /// The quadratic assignment model, with its compact linearization
    #[default]
    Qla,
    /// The ordering model of the appendix
    Cgl,
}
