//! Lucky phases: before any search, try giving all variables one value, in order, with propagation.
//!
//! That solves Horn formulas, their duals and many encodings of easy problems in one pass.

use crate::Var;
use crate::search::{Cdcl, PROBE};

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
    for var in vars {
        if !cdcl.trail().is_assigned(var.positive()) {
            cdcl.probe(var.lit(cdcl.phases().of(var).forced.unwrap_or(value)));
            if cdcl.propagate::<PROBE>().is_err() {
                cdcl.undo_probes(0);
                return false;
            }
        }
    }
    true
}
