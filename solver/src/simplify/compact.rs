//! Compaction: renumber the variables without the fixed and removed ones, so that tables stay dense.

use crate::job::Job;
use crate::search::TRUE;
use crate::store::Renumbering;

/// Leaves the clauses unattached, unless there is nothing to drop.
pub(super) fn run(job: &mut Job) {
    let cleared = job.cdcl.trail().lits().len();
    if job.cdcl.is_refuted() || (cleared == 1 && !job.cdcl.is_detached()) {
        return;
    }
    let mut job = job.detach();
    job.cdcl.clean();
    // Queued steps are in the old numbering.
    job.flush();
    if job.cdcl.is_refuted() {
        return;
    }
    let trail = job.cdcl.trail();
    let renumbering = Renumbering::new(trail.variables(), |var| {
        // A unit that cleaning has just found may still be in clauses, so it stays for now.
        let lit = var.positive();
        let is_cleared = trail.is_assigned(lit) && (trail.of(lit).position as usize) < cleared;
        lit == TRUE || !(is_cleared || job.variables.is_removed(var))
    });
    if renumbering.len() < trail.variables() {
        job.variables.renumber(&renumbering, trail);
        job.cdcl.stats_mut().compactions += 1;
        job.cdcl.renumber(&renumbering);
    }
}
