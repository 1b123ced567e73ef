//! The backbone of the binary clauses: failed literals, found without reading any long clause.
//!
//! With binary clauses only, a conflict never involves an earlier probe. So probes pile up without
//! backtracking, and one round visits each implication once at most. After Froleyks, Yu and Biere,
//! "BIG Backbones".

use super::probe::learn_unit;
use crate::Lit;
use crate::job::Job;

const MAX_ROUNDS: usize = 100;

/// `next` is the literal to go on from.
pub(super) fn run(job: &mut Job, next: &mut u32, ticks: u64) {
    if !job.cdcl.attach() {
        return;
    }
    let limit = job.limit(ticks);
    let lits = 2 * job.cdcl.trail().variables() as u32;
    let start = *next % lits;
    let mut probes: Vec<Lit> = (start..lits).chain(0..start).map(Lit::from_index).collect();
    for _ in 0..MAX_ROUNDS {
        // A probe that an earlier one makes true cannot fail. One that it makes false must wait.
        probes.retain(|&probe| {
            if !job.goes_on_until(limit) {
                return true;
            }
            let cdcl = &mut *job.cdcl;
            if cdcl.trail().is_assigned(probe) {
                return cdcl.trail().is_false(probe) && cdcl.trail().of(probe).level > 0;
            }
            *next = probe.index() as u32;
            cdcl.probe(probe);
            if let Err(conflict) = cdcl.propagate_binaries() {
                cdcl.stats_mut().backbone_units += 1;
                learn_unit(cdcl, conflict);
            }
            false
        });
        job.cdcl.undo_probes(0);
        job.cdcl.spend(probes.len() as u64 / 8);
        if !job.goes_on_until(limit) {
            return;
        }
    }
}
