//! Failed-literal probing: if assuming a literal leads to a conflict, its negation is a unit.

use crate::Lit;
use crate::job::Job;
use crate::search::{Cdcl, Conflict, PROBE, Parts};
use crate::store::ByLit;

/// Probes the roots of the binary implication graph: they imply the most, and fail if anything
/// below them does. `next` is the literal to go on from.
pub(super) fn run(job: &mut Job, next: &mut u32, ticks: u64) {
    if !job.cdcl.attach() {
        return;
    }
    let limit = job.limit(ticks);
    let lits = 2 * job.cdcl.trail().variables() as u32;
    // A literal that an earlier probe implied without a conflict cannot fail.
    let mut cleared = ByLit::new(job.cdcl.trail().variables(), false);
    for _ in 0..lits {
        if !job.goes_on_until(limit) {
            return;
        }
        *next = (*next + 1) % lits;
        let (cdcl, probe) = (&mut *job.cdcl, Lit::from_index(*next));
        cdcl.spend(1);
        let has_binary = |lit: Lit| cdcl.watches()[lit].iter().any(|watch| watch.is_binary());
        if cdcl.trail().is_assigned(probe)
            || cleared[probe]
            || has_binary(probe)
            || !has_binary(!probe)
        {
            continue;
        }
        cdcl.probe(probe);
        if let Err(conflict) = cdcl.propagate::<PROBE>() {
            cdcl.stats_mut().failed_literals += 1;
            learn_unit(cdcl, conflict);
        } else {
            cdcl.trail().lits()[cdcl.trail().end_of(0)..]
                .iter()
                .for_each(|&lit| cleared[lit] = true);
            cdcl.undo_probes(0);
        }
    }
}

/// Learns from a conflict that the last probe alone has caused, and goes back to the root. The
/// unit is the negation of the first unique implication point, which is stronger than the probe's.
pub(super) fn learn_unit(cdcl: &mut Cdcl, conflict: Conflict) {
    let Parts { trail, arena, marks, .. } = cdcl.parts();
    let is_above_root = |lit: Lit| trail.of(lit).level > 0;
    let mut open =
        conflict.lits(arena).iter().filter(|&&lit| is_above_root(lit) && marks.insert(lit)).count();
    let culprit = trail.lits().iter().rev().find(|&&lit| {
        if marks.has(!lit) {
            marks.remove(!lit);
            open -= 1;
            if open == 0 {
                return true;
            }
            let meet = |other| open += usize::from(is_above_root(other) && marks.insert(other));
            trail.of(lit).reason.for_each(arena, lit, meet);
        }
        false
    });
    let unit = !*culprit.expect("the probe itself dominates the conflict");
    cdcl.undo_probes(0);
    cdcl.derive_unit(unit);
    cdcl.propagate_root();
}
