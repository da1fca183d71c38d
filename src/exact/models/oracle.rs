//! HiGHS's word on one region, from the paper's QLA without any reduction: the audit's second opinion.

use super::highs::load;
use super::mip::{Name, Sum, Values};
use super::model::Goal;
use super::stages::arc_costs;
use crate::exact::region::Region;
use crate::layering::{Arc, Instance, UNLIMITED};
use crate::method::Model;
use highs::{HighsModelStatus, HighsSolutionStatus};

/// Whether the region holds a layering; `None` if HiGHS cannot tell within so many nodes.
pub fn has_layering(instance: &Instance, region: Region, most_nodes: i32) -> Option<bool> {
    let goal = Goal { region, objective: arc_costs(0.0, 0.0), sizes: Vec::new(), twins: Vec::new(), upper_half: None };
    let mut built = Model::Qla.build(instance, &goal);
    if region.length < UNLIMITED {
        let add = |sum: Sum, (a, arc): (usize, &Arc)| sum.plus(arc.weight as f64, built.encoding.length(a));
        let length = instance.arcs.iter().enumerate().fold(Sum::default(), add);
        built.mip.at_most(Name::new("max_length", &[]), length, region.length as f64);
    }
    let mut model = load(&built.mip, 1.0)?;
    for (option, value) in [("threads", 1), ("mip_max_improving_sols", 1), ("mip_max_nodes", most_nodes)] {
        model.set_option(option, value);
    }
    // In an empty region, presolve, heuristics, cuts and strong branching take most of the time, and gain little.
    model.set_option("presolve", "off");
    model.set_option("mip_heuristic_effort", 0.0);
    for heuristic in ["feasibility_jump", "rens", "rins", "root_reduced_cost"] {
        model.set_option(format!("mip_heuristic_run_{heuristic}"), false);
    }
    for option in ["mip_allow_restart", "mip_allow_cut_separation_at_nodes"] {
        model.set_option(option, false);
    }
    for (option, value) in [("mip_pool_soft_limit", 1), ("mip_lp_age_limit", 1), ("mip_pscost_minreliable", 0)] {
        model.set_option(option, value);
    }
    let solved = model.try_solve().ok()?;
    if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
        let layering = built.layering(Values::from_slice(solved.get_solution().columns()));
        return region.holds(instance, &layering).then_some(true);
    }
    (solved.status() == HighsModelStatus::Infeasible).then_some(false)
}
