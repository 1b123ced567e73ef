//! Lucky phases: before any search, try giving all variables one value, in order, with propagation.
//!
//! A variable that fails with this value gets the other. That solves Horn formulas, their duals,
//! and many encodings of problems that a greedy algorithm solves, in one pass.

use crate::Var;
use crate::search::{Cdcl, PROBE};

/// One try may take this many ticks for each clause. Failed values could make it quadratic.
const TICKS_PER_CLAUSE: u64 = 20;

/// Returns whether the trail is now a model. If not, nothing has changed.
pub(super) fn try_phases(cdcl: &mut Cdcl) -> bool {
    let phases = [cdcl.options().phase, !cdcl.options().phase];
    let found = phases.into_iter().any(|value| {
        try_order(cdcl, cdcl.vars(), value) || try_order(cdcl, cdcl.vars().rev(), value)
    });
    cdcl.stats_mut().lucky += u64::from(found);
    found
}

fn try_order(cdcl: &mut Cdcl, vars: impl Iterator<Item = Var>, value: bool) -> bool {
    let limit = cdcl.ticks() + TICKS_PER_CLAUSE * cdcl.clause_estimate();
    for var in vars {
        if cdcl.trail().is_assigned(var.positive()) {
            continue;
        }
        let level = cdcl.trail().level();
        let lit = var.lit(cdcl.phases().of(var).forced.unwrap_or(value));
        let may_turn = cdcl.ticks() < limit;
        let mut holds = |lit| {
            cdcl.undo_probes(level);
            cdcl.probe(lit);
            cdcl.propagate::<PROBE>().is_ok()
        };
        if !(holds(lit) || (may_turn && holds(!lit))) {
            cdcl.undo_probes(0);
            return false;
        }
    }
    true
}
