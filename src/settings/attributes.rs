//! Options that a graph carries as `qlayer_` attributes.
//!
//! Nothing here names a program or a file: a graph must not be able to run or overwrite one.

use crate::dot::{Graph, is_mark};
use crate::error::{Error, Result, Warning};
use crate::options::{Options, parse_layers, parse_seconds, parse_weight};
use crate::text::to_text;
use crate::translate::{CUT, REVERSE};
use clap::ValueEnum;

type Setter = fn(&mut Options, &str) -> Result<()>;

const SETTINGS: [(&str, Setter); 26] = [
    ("qlayer_ratio", |options, text| fill(&mut options.ratio, options.stands_in, text.parse())),
    ("qlayer_page", |options, text| fill(&mut options.page, options.stands_in, text.parse())),
    ("qlayer_min_text", |options, text| fill(&mut options.min_text, options.stands_in, text.parse())),
    ("qlayer_split", |options, text| fill(&mut options.split, options.stands_in, boolean(text))),
    ("qlayer_keep_ends", |options, text| fill(&mut options.keep_ends, options.stands_in, boolean(text))),
    ("qlayer_prefer", |options, text| fill(&mut options.prefer, options.stands_in, choice(text))),
    ("qlayer_rankdir", |options, text| fill(&mut options.rankdir, options.stands_in, choice(text))),
    ("qlayer_fold", |options, text| fill(&mut options.fold, options.stands_in, choice(text))),
    ("qlayer_afresh", |options, text| fill(&mut options.afresh, options.stands_in, choice(text))),
    ("qlayer_wrap", |options, text| fill(&mut options.wrap, options.stands_in, boolean(text))),
    ("qlayer_restyle", |options, text| fill(&mut options.restyle, options.stands_in, boolean(text))),
    ("qlayer_problem", |options, text| fill(&mut options.problem, options.stands_in, choice(text))),
    ("qlayer_max_layers", |options, text| fill(&mut options.max_layers, options.stands_in, parse_layers(text))),
    ("qlayer_max_reversed", |options, text| fill(&mut options.max_reversed, options.stands_in, text.parse())),
    ("qlayer_mark_reversed", |options, text| fill(&mut options.mark_reversed, options.stands_in, boolean(text))),
    ("qlayer_no_compress", |options, text| fill(&mut options.no_compress, options.stands_in, boolean(text))),
    ("qlayer_effort", |options, text| fill(&mut options.effort, options.stands_in, choice(text))),
    ("qlayer_seed", |options, text| {
        fill(&mut options.seed, options.stands_in, text.parse().map_err(|_| Error::usage("expected a whole number")))
    }),
    ("qlayer_sizes", |options, text| fill(&mut options.sizes, options.stands_in, choice(text))),
    ("qlayer_exact", |options, text| fill(&mut options.exact, options.stands_in, boolean(text))),
    ("qlayer_model", |options, text| fill(&mut options.model, options.stands_in, choice(text))),
    ("qlayer_time_limit", |options, text| fill(&mut options.time_limit, options.stands_in, parse_seconds(text))),
    ("qlayer_w_len", |options, text| fill(&mut options.weights.len, options.stands_in, parse_weight(text))),
    ("qlayer_w_rev", |options, text| fill(&mut options.weights.rev, options.stands_in, parse_weight(text))),
    ("qlayer_w_wid", |options, text| fill(&mut options.weights.wid, options.stands_in, parse_weight(text))),
    ("qlayer_w_scl", |options, text| fill(&mut options.weights.scl, options.stands_in, parse_weight(text))),
];

/// The graph is to be left as it is. No flag stands for this.
const SKIP: &str = "qlayer_skip";
/// On an edge or a cluster: a split is to break there.
pub const PAGE_BREAK: &str = "qlayer_page_break";
const MOST_WARNINGS: usize = 20;

/// `options` with what it leaves open filled in from the graph.
pub fn with_attributes(graph: &Graph, options: &Options, warnings: &mut Vec<Warning>) -> Result<Options> {
    let (given, mut options) = (options, options.clone());
    for (key, value, offset) in graph.root_attributes().filter(|(_, value, _)| !value.is_empty()) {
        let bad = |cause: Error| {
            let message = format!("invalid value '{}' for {}: {}", value.text(), to_text(key), cause.message);
            Error::input(graph.source, offset, message)
        };
        if let Some((_, set)) = SETTINGS.iter().find(|(name, _)| name.as_bytes() == key) {
            let text = value.text();
            set(&mut options, text.trim()).map_err(bad)?;
            // Only a value that a flag overrides is still untried.
            if let Err(Error { message, place, .. }) = set(&mut Options::default(), text.trim()).map_err(bad) {
                warnings.push(Warning { message: format!("{message}; the flag is used in its place"), place });
            }
        } else if key == SKIP.as_bytes() {
            options.skip = boolean(value.text().trim()).map_err(bad)?;
        }
    }
    // A page and a ratio answer one question, so the side that wins answers it alone.
    let has_shape_only = match options.stands_in {
        true => !graph.attribute("qlayer_ratio").is_empty() && graph.attribute("qlayer_page").is_empty(),
        false => given.ratio.is_some() && given.page.is_none(),
    };
    options.page.take_if(|_| has_shape_only);
    // The size of the text goes with the page that it was given for.
    options.min_text.take_if(|_| has_shape_only && (given.stands_in || given.min_text.is_none()));
    let mut seen = std::collections::HashSet::new();
    for usage in graph.attributes_starting("qlayer_") {
        if let Some(message) =
            complaint(&usage).filter(|message| seen.len() < MOST_WARNINGS && seen.insert(message.clone()))
        {
            warnings.push(Warning::new(graph.source, usage.offset, &message));
        }
    }
    warnings.extend(idle_edge_attribute(graph));
    Ok(options)
}

/// The first edge with a value that asks for nothing.
fn idle_edge_attribute(graph: &Graph) -> Option<Warning> {
    let forbids_any = || graph.edges().any(|edge| graph.edge_attribute(edge, REVERSE).boolean() == Some(false));
    let is_said = |key| !graph.attributes_starting(key).is_empty();
    let (has_cuts, allows_in_vain) = (is_said(CUT), is_said(REVERSE) && !forbids_any());
    graph.edges().filter(|_| has_cuts || allows_in_vain).find_map(|edge| {
        let cut = graph.edge_attribute(edge, CUT);
        let message = if !cut.is_empty() && boolean(&cut.text()).is_err() {
            format!("invalid value '{}' for {CUT}: expected true or false", cut.text())
        } else if allows_in_vain && graph.edge_attribute(edge, REVERSE).boolean() == Some(true) {
            format!("{REVERSE}=true only allows what any edge may do; {CUT}=true folds the flow there")
        } else {
            return None;
        };
        Some(Warning::new(graph.source, graph.edge_offset(edge), &message))
    })
}

fn complaint(usage: &crate::dot::Usage) -> Option<String> {
    let key = usage.key.as_str();
    let names = || SETTINGS.iter().map(|(name, _)| *name).chain([SKIP]);
    if is_mark(key) {
        None
    } else if key == REVERSE || key == CUT {
        (!usage.on_edges).then(|| format!("{key} has no effect here: it is an edge attribute"))
    } else if key == PAGE_BREAK {
        (usage.on_root || usage.on_nodes).then(|| format!("{key} has no effect here: it is for an edge or a cluster"))
    } else if names().any(|name| name == key) {
        (!usage.on_root).then(|| format!("{key} has no effect here: it is an attribute of the whole graph"))
    } else {
        let nearest =
            names().chain([REVERSE, CUT, PAGE_BREAK]).map(|name| (strsim::damerau_levenshtein(name, key), name)).min();
        let hint = nearest.filter(|&(distance, _)| distance <= 3).map(|(_, name)| format!("; did you mean {name}?"));
        Some(format!("unknown attribute {key}{}", hint.unwrap_or_default()))
    }
}

/// A flag wins over the file, unless it is only a default.
fn fill<T>(option: &mut Option<T>, is_default: bool, value: Result<T>) -> Result<()> {
    if option.is_none() || is_default {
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
