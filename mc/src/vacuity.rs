//! Notices constraints that no run can meet. They make every property hold, and are seldom meant.

use std::sync::Arc;

use drupe_aig::Edge;
use drupe_solver::{Budget, Stop};

use crate::engine::Traces;
use crate::preprocess::cone_of_constraints;
use crate::unrolling::Origin;
use crate::{Model, Options};

/// The steps that are looked at, unless the check has a depth of its own.
const HORIZON: usize = 256;
/// The search is a side issue. It gets a millisecond or two, the time to encode a few steps, and a
/// part of what the check has spent.
const TICKS: u64 = 200_000;
const TICKS_PER_NODE: u64 = 20;
const SPENT_DIVISOR: u64 = 32;
/// A pass of a bounded check says little unless its steps exist, so there each step adds ticks.
const TICKS_PER_BOUNDED_STEP: u64 = 100_000;

/// The first step at which no run meets the constraints, if a short search finds one. The
/// check has come as far as `safe_steps`.
pub(crate) fn dead_end(
    model: &Model,
    options: &Options,
    safe_steps: usize,
    budget: &mut Budget,
) -> Option<usize> {
    if model.constraints.is_empty() {
        return None;
    }
    let mut cone = cone_of_constraints(model);
    cone.add_bad(Edge::FALSE);
    let encoding = TICKS_PER_NODE * cone.aig.node_count() as u64;
    let mut ticks = TICKS + encoding + budget.spent() / SPENT_DIVISOR;
    if options.depth.is_some() {
        ticks += (safe_steps as u64).saturating_mul(TICKS_PER_BOUNDED_STEP + encoding);
    }
    let horizon = options.depth.map_or(HORIZON, |depth| depth.saturating_add(1));
    let cone = Arc::new(cone);
    let search = |part: &mut Budget| {
        // Most models have no dead end, and a few questions show that.
        let is_milestone = |step: usize| step.is_power_of_two() || step + 1 == horizon;
        match first_impossible(&cone, options, horizon, is_milestone, part)? {
            Some(last) => first_impossible(&cone, options, last + 1, |_| true, part),
            None => Ok(None),
        }
    };
    budget.share(ticks, search).unwrap_or(None)
}

/// Of the steps below `horizon` that are asked for, the first that no run reaches.
fn first_impossible(
    model: &Arc<Model>,
    options: &Options,
    horizon: usize,
    is_asked: impl Fn(usize) -> bool,
    budget: &mut Budget,
) -> Result<Option<usize>, Stop> {
    let mut traces = Traces::new(model, options, Origin::Reset);
    for step in 0..horizon {
        traces.extend(budget)?;
        if is_asked(step) && !traces.exist(budget)? {
            return Ok(Some(step));
        }
    }
    Ok(None)
}
