//! The calls to HiGHS. The `highs` crate builds and runs a model; `highs-sys` supplies what it lacks:
//! an objective offset, callbacks, names and model files.

use super::mip::{Mip, Values, Var};
use highs::{HighsModelStatus, HighsSolutionStatus, RowProblem};
use highs_sys as sys;
use index_vec::IndexVec;
use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::time::Instant;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    /// Nothing lies below the cutoff.
    Infeasible,
    /// Out of time, stopped at a first solution, or a failure of the solver.
    Unfinished,
}

/// What the solver has reached.
pub enum Event<'a> {
    Solution(&'a Values),
    Bound(f64),
}

/// HiGHS takes a cost from 1e20 for infinite, and warns of one above this.
pub const MOST_COST: f64 = 1e15;

pub struct RunOptions {
    pub deadline: Instant,
    /// A factor on the costs. All values here, and those that are told, are without it.
    pub scale: f64,
    /// Values closer than this count as equal.
    pub gap: f64,
    /// Only solutions below this value are sought. It stands in for a start solution, which HiGHS 1.16
    /// can value too low after presolve, and then call optimal.
    pub cutoff: f64,
    pub first_solution: bool,
}

struct Listener<'a> {
    columns: usize,
    deadline: Instant,
    tell: &'a dyn Fn(Event),
}

pub fn solve(mip: &Mip, options: &RunOptions, tell: &dyn Fn(Event)) -> Status {
    // HiGHS solves no model without variables, and such a model keeps only the rows that fail.
    if mip.columns.is_empty() {
        if !mip.rows.is_empty() {
            return Status::Infeasible;
        }
        tell(Event::Solution(Values::from_slice(&[])));
        tell(Event::Bound(mip.offset));
        return Status::Optimal;
    }
    let scale = options.scale.min(MOST_COST / mip.largest_cost());
    let tell = &|event: Event| tell(if let Event::Bound(bound) = event { Event::Bound(bound / scale) } else { event });
    let Some(mut model) = load(mip, scale) else { return Status::Unfinished };
    model.set_option("threads", 1);
    // The default relative gap would swallow the terms of low priority.
    model.set_option("mip_rel_gap", 0.0);
    model.set_option("mip_abs_gap", options.gap * scale);
    model.set_option("time_limit", options.deadline.saturating_duration_since(Instant::now()).as_secs_f64());
    model.set_option("objective_bound", options.cutoff * scale);
    if options.first_solution {
        model.set_option("mip_max_improving_sols", 1);
    }
    let listener = Listener { columns: mip.columns.len(), deadline: options.deadline, tell };
    // SAFETY: the pointer is the live model's, and the listener outlives the only run of the model.
    unsafe {
        let highs = model.as_mut_ptr();
        sys::Highs_setCallback(highs, Some(on_event), std::ptr::from_ref(&listener).cast_mut().cast());
        sys::Highs_startCallback(highs, sys::kHighsCallbackMipImprovingSolution);
        sys::Highs_startCallback(highs, sys::kHighsCallbackMipInterrupt);
    }
    let Ok(solved) = model.try_solve() else { return Status::Unfinished };
    if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
        tell(Event::Solution(Values::from_slice(solved.get_solution().columns())));
    }
    let is_linear = !mip.columns.iter().any(|column| column.integer);
    match solved.status() {
        // Every variable is bounded below and no cost pulls one to infinity.
        HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible | HighsModelStatus::ObjectiveBound => {
            Status::Infeasible
        }
        HighsModelStatus::Optimal => {
            let bound = solved.double_info_value(c"mip_dual_bound").ok().filter(|_| !is_linear);
            tell(Event::Bound(bound.unwrap_or_else(|| solved.objective_value())));
            Status::Optimal
        }
        _ => Status::Unfinished,
    }
}

/// Writes an LP or MPS file, by the path's ending, with the costs times `scale`.
pub fn write(mip: &Mip, scale: f64, path: &Path) -> Option<()> {
    let mut model = load(mip, scale)?;
    let highs = model.as_mut_ptr();
    let path = CString::new(path.as_os_str().as_encoded_bytes()).ok()?;
    // SAFETY: the pointer is the live model's, the indices are in range, and HiGHS copies the strings.
    unsafe {
        for (index, column) in (0..).zip(&mip.columns) {
            sys::Highs_passColName(highs, index, CString::new(column.name.to_string()).ok()?.as_ptr());
        }
        for (index, row) in (0..).zip(&mip.rows) {
            sys::Highs_passRowName(highs, index, CString::new(row.name.to_string()).ok()?.as_ptr());
        }
        (sys::Highs_writeModel(highs, path.as_ptr()) != sys::kHighsStatusError).then_some(())
    }
}

pub(super) fn load(mip: &Mip, scale: f64) -> Option<highs::Model> {
    let mut problem = RowProblem::default();
    let add = |column: &super::mip::Column| {
        problem.add_column_with_integrality(column.cost * scale, column.range.clone(), column.integer)
    };
    let columns: IndexVec<Var, _> = mip.columns.iter().map(add).collect();
    for row in &mip.rows {
        problem.add_row(row.range.clone(), row.terms.iter().map(|&(var, factor)| (columns[var], factor)));
    }
    let mut model = highs::Model::try_new(problem).ok()?;
    model.make_quiet();
    // SAFETY: the pointer is the live model's.
    unsafe { sys::Highs_changeObjectiveOffset(model.as_mut_ptr(), mip.offset * scale) };
    Some(model)
}

unsafe extern "C" fn on_event(
    kind: c_int,
    _: *const c_char,
    out: *const sys::HighsCallbackDataOut,
    input: *mut sys::HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // SAFETY: HiGHS hands back the listener from `solve`, with data that is valid during this call.
    unsafe {
        let (listener, out) = (&*listener.cast::<Listener>(), &*out);
        if kind == sys::kHighsCallbackMipInterrupt {
            (listener.tell)(Event::Bound(out.mip_dual_bound));
            (*input).user_interrupt = (Instant::now() >= listener.deadline).into();
        } else if out.mip_solution_size as usize == listener.columns {
            let values = std::slice::from_raw_parts(out.mip_solution, listener.columns);
            (listener.tell)(Event::Solution(Values::from_slice(values)));
        }
    }
}
