//! The pictures as a whole must not get worse.

use crate::run::{fixtures, qlayer};

/// Geometric, over the project's own graphs on three pages.
fn mean_merit(flags: &str) -> f64 {
    let graphs = [fixtures("examples"), fixtures("reading")].concat();
    let runs = graphs.iter().flat_map(|(_, input)| ["16:9", "1:1", "a4"].map(|ratio| (input, ratio)));
    let merits: Vec<_> =
        runs.map(|(input, ratio)| qlayer(&format!("--ratio {ratio} {flags}"), input).ok().number("merit")).collect();
    (merits.iter().map(|merit| merit.ln()).sum::<f64>() / merits.len() as f64).exp()
}

/// The floors are 3% below what dot 2.43 gives, since fonts and versions of dot differ. Raise them with the pictures.
#[test]
fn mean_merit_holds() {
    let (default, restyled) = (mean_merit(""), mean_merit("--restyle"));
    assert!(default > 1.44 && restyled > 1.65, "{default} and {restyled}");
}
