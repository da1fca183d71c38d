//! `--max-layers` and `--max-reversed`, which bind both modes.

use crate::error::{Error, ErrorKind};
use crate::layering::{Instance, Layer, UNLIMITED};
use crate::options::{Cap, MOST_LAYERS, Options};
use crate::search::backward_arcs;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    layers: Option<u32>,
    reversed: Option<Cap>,
}

impl Limits {
    pub(super) fn new(options: &Options) -> Self {
        Self { layers: options.max_layers, reversed: options.max_reversed }
    }

    /// The default differs from problem to problem, so the caller has it.
    pub fn layer_limit(&self, default: impl FnOnce() -> Layer) -> Layer {
        self.layers.map_or_else(default, |layers| layers.min(MOST_LAYERS) as Layer)
    }

    pub fn reversal_limit(&self, instance: &Instance) -> i64 {
        self.reversed.map_or(UNLIMITED, |cap| cap.of(instance.total(|arc| arc.count)))
    }

    /// Says which limit to relax.
    pub fn no_layering(&self, instance: &Instance, proven: bool, timed_out: bool) -> Error {
        let backward = backward_arcs(instance);
        let for_cycles: i64 =
            instance.arcs.iter().zip(backward).filter(|(_, backward)| *backward).map(|(arc, _)| arc.count).sum();
        let cap = self.reversal_limit(instance);
        let mut limits = Vec::new();
        limits.extend(self.layers.map(|layers| format!("--max-layers (now {layers})")));
        if for_cycles > cap {
            limits.push(format!("--max-reversed (now {cap}; cycles and rank sets are resolved with {for_cycles})"));
        } else if cap < UNLIMITED {
            limits.push(format!("--max-reversed (now {cap})"));
        }
        if timed_out && !proven || limits.is_empty() {
            limits.insert(0, "--time-limit".into());
        }
        let finding = match (proven, timed_out) {
            (true, _) => "no layering meets the limits",
            (false, true) => "no layering was found in time",
            (false, false) => "no layering was found within the limits",
        };
        Error::new(ErrorKind::NoLayering, format!("{finding}; raise {}", limits.join(" or ")))
    }
}
