//! HiGHS's word on one region, from a printed model without any reduction: the audit's second opinion.

use super::highs::{self, RunOptions, Status};
use super::model::Goal;
use super::stages::arc_costs;
use crate::exact::region::Region;
use crate::layering::{Instance, UNLIMITED};
use crate::method::Model;
use std::cell::Cell;
use std::time::{Duration, Instant};

/// Whether the region holds a layering; `None` if HiGHS cannot tell in that time.
pub fn has_layering(model: Model, instance: &Instance, region: Region, time: Duration) -> Option<bool> {
    // The models have no limit on length, so it becomes the cutoff. What has to be squeezed is minimised.
    let (objective, most) = match (region.reversed < UNLIMITED, region.length < UNLIMITED) {
        (true, false) => (arc_costs(0.0, 1.0), region.reversed),
        _ => (arc_costs(1.0, 0.0), region.length),
    };
    let built =
        model.build(instance, &Goal { region, objective, sizes: Vec::new(), twins: Vec::new(), upper_half: None });
    let options = RunOptions {
        deadline: Instant::now() + time,
        scale: 1.0,
        gap: 0.01,
        cutoff: if most < UNLIMITED { most as f64 + 0.5 } else { f64::INFINITY },
        first_solution: most >= UNLIMITED,
        most_nodes: i32::MAX,
    };
    let is_found = Cell::new(false);
    let status = highs::solve(&built.mip, &options, &|event| {
        if let highs::Event::Solution(values) = event {
            is_found.set(is_found.get() || region.holds(instance, &built.layering(values)));
        }
    });
    // HiGHS may call a layering beyond the cutoff optimal, when nothing lies below it.
    (is_found.get() || status != Status::Unfinished).then_some(is_found.get())
}
