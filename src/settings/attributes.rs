//! Options that a graph carries as `qlayer_` attributes.
//!
//! Nothing here names a program or a file: a graph must not be able to run or overwrite one.

use crate::dot::{Graph, is_mark};
use crate::error::{Error, Result, Warning};
use crate::options::{Options, parse_layers, parse_seconds, parse_weight};
use crate::translate::REVERSE;
use clap::ValueEnum;

type Setter = fn(&mut Options, &str) -> Result<()>;

const SETTINGS: [(&str, Setter); 18] = [
    ("qlayer_ratio", |options, text| fill(&mut options.ratio, text.parse())),
    ("qlayer_prefer", |options, text| fill(&mut options.prefer, choice(text))),
    ("qlayer_rankdir", |options, text| fill(&mut options.rankdir, choice(text))),
    ("qlayer_problem", |options, text| fill(&mut options.problem, choice(text))),
    ("qlayer_max_layers", |options, text| fill(&mut options.max_layers, parse_layers(text))),
    ("qlayer_max_reversed", |options, text| fill(&mut options.max_reversed, text.parse())),
    ("qlayer_mark_reversed", |options, text| fill(&mut options.mark_reversed, boolean(text))),
    ("qlayer_no_compress", |options, text| fill(&mut options.no_compress, boolean(text))),
    ("qlayer_effort", |options, text| fill(&mut options.effort, choice(text))),
    ("qlayer_seed", |options, text| {
        fill(&mut options.seed, text.parse().map_err(|_| Error::usage("expected a whole number")))
    }),
    ("qlayer_sizes", |options, text| fill(&mut options.sizes, choice(text))),
    ("qlayer_exact", |options, text| fill(&mut options.exact, boolean(text))),
    ("qlayer_model", |options, text| fill(&mut options.model, choice(text))),
    ("qlayer_time_limit", |options, text| fill(&mut options.time_limit, parse_seconds(text))),
    ("qlayer_w_len", |options, text| fill(&mut options.weights.len, parse_weight(text))),
    ("qlayer_w_rev", |options, text| fill(&mut options.weights.rev, parse_weight(text))),
    ("qlayer_w_wid", |options, text| fill(&mut options.weights.wid, parse_weight(text))),
    ("qlayer_w_scl", |options, text| fill(&mut options.weights.scl, parse_weight(text))),
];

const MOST_WARNINGS: usize = 20;

/// `options` with what it leaves open filled in from the graph.
pub fn with_attributes(graph: &Graph, options: &Options, warnings: &mut Vec<Warning>) -> Result<Options> {
    let mut options = options.clone();
    for (key, value, offset) in graph.root_attributes().filter(|(_, value, _)| !value.is_empty()) {
        if let Some((name, set)) = SETTINGS.iter().find(|(name, _)| name.as_bytes() == key) {
            let bad = |cause: Error| {
                Error::input(
                    graph.source,
                    offset,
                    format!("invalid value '{}' for {name}: {}", value.text(), cause.message),
                )
            };
            set(&mut options, value.text().trim()).map_err(bad)?;
        }
    }
    let mut seen = std::collections::HashSet::new();
    for usage in graph.attributes_starting("qlayer_") {
        if let Some(message) =
            complaint(&usage).filter(|message| seen.len() < MOST_WARNINGS && seen.insert(message.clone()))
        {
            warnings.push(Warning::new(graph.source, usage.offset, &message));
        }
    }
    Ok(options)
}

fn complaint(usage: &crate::dot::Usage) -> Option<String> {
    let key = usage.key.as_str();
    let names = || SETTINGS.iter().map(|(name, _)| *name);
    if is_mark(key) {
        None
    } else if key == REVERSE {
        (!usage.on_edges).then(|| format!("{key} has no effect here: it is an edge attribute"))
    } else if names().any(|name| name == key) {
        (!usage.on_root).then(|| format!("{key} has no effect here: it is an attribute of the whole graph"))
    } else {
        let nearest = names().chain([REVERSE]).map(|name| (strsim::damerau_levenshtein(name, key), name)).min();
        let hint = nearest.filter(|&(distance, _)| distance <= 3).map(|(_, name)| format!("; did you mean {name}?"));
        Some(format!("unknown attribute {key}{}", hint.unwrap_or_default()))
    }
}

/// A flag wins over the file.
fn fill<T>(option: &mut Option<T>, value: Result<T>) -> Result<()> {
    if option.is_none() {
        *option = Some(value?);
    }
    Ok(())
}

fn choice<T: ValueEnum>(text: &str) -> Result<T> {
    T::from_str(text, true).map_err(|_| {
        let names: Vec<_> = T::value_variants()
            .iter()
            .filter_map(T::to_possible_value)
            .map(|value| value.get_name().to_owned())
            .collect();
        Error::usage(format!("expected one of {}", names.join(", ")))
    })
}

fn boolean(text: &str) -> Result<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "1" => Ok(true),
        "false" | "no" | "0" => Ok(false),
        _ => Err(Error::usage("expected true or false")),
    }
}
