//! Notices constraints that no run can meet. They make every property hold, and are seldom meant.

use std::sync::Arc;

use drupe_aig::Edge;
use drupe_solver::{Budget, Stop};

use crate::engine::Traces;
use crate::preprocess::cone_of_constraints;
use crate::unrolling::Origin;
use crate::{Model, Options};

/// The steps that are looked at.
const HORIZON: usize = 32;
/// The search is a side issue. It gets a millisecond or two, and the time to encode a few steps.
const TICKS: u64 = 200_000;
const TICKS_PER_NODE: u64 = 20;

/// The first step at which no run meets the constraints, if a short search finds one.
pub(crate) fn dead_end(model: &Model, options: &Options, budget: &mut Budget) -> Option<usize> {
    if model.constraints.is_empty() {
        return None;
    }
    let mut cone = cone_of_constraints(model);
    cone.add_bad(Edge::FALSE);
    let ticks = TICKS + TICKS_PER_NODE * cone.aig.node_count() as u64;
    let traces = Traces::new(&Arc::new(cone), options, Origin::Reset);
    budget.share(ticks, |part| search(traces, part)).unwrap_or(None)
}

fn search(mut traces: Traces, budget: &mut Budget) -> Result<Option<usize>, Stop> {
    for step in 0..HORIZON {
        traces.extend(budget)?;
        if !traces.exist(budget)? {
            return Ok(Some(step));
        }
    }
    Ok(None)
}
