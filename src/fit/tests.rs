//! What the tests of all folders share.

use super::estimate::{Estimator, Model};
use super::input::Input;
use super::style::Stylers;
use crate::dot::{parse, resolve};
use crate::graphviz::Renderer;
use crate::options::Options;
use crate::settings::Settings;
use crate::translate::Translation;

pub fn with_input<T>(source: &str, options: &Options, test: impl FnOnce(&Input) -> T) -> T {
    let file = parse(source.as_bytes()).unwrap();
    let graph = &resolve(source.as_bytes(), &file).unwrap()[0];
    let settings = &Settings::new(options).unwrap();
    let renderer = &Renderer::new(graph, settings.dot.clone(), None, None).with_pictures(true);
    test(&Input::new(graph, &Translation::new(graph, || None).unwrap(), renderer, settings))
}

pub fn with_stylers<T>(source: &str, options: &Options, test: impl FnOnce(&Stylers) -> T) -> T {
    with_input(source, options, |input| test(&Stylers::new(&Model::new(input))))
}

pub fn on_ratio(ratio: &str) -> Options {
    Options { ratio: ratio.parse().ok(), ..Options::default() }
}

/// On a page of this ratio, in the style that a search starts in.
pub fn with_estimator<T>(source: &str, ratio: &str, test: impl FnOnce(&Estimator) -> T) -> T {
    with_stylers(source, &on_ratio(ratio), |stylers| {
        let styler = stylers.boldest();
        test(&styler.estimator(styler.starts().remove(0)))
    })
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(format!("{}/fixtures/{name}.gv", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
