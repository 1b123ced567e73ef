//! Transitive reduction: drop a binary clause if a path of others makes the same implication.

use crate::Lit;
use crate::job::Job;
use crate::search::{Cdcl, Parts, Watch};

/// The search for a path gives up after this many literals.
const MAX_REACHED: usize = 1000;

/// `next` is the literal to go on from.
pub(super) fn run(job: &mut Job, next: &mut u32, ticks: u64) {
    if !job.cdcl.attach() {
        return;
    }
    let limit = job.limit(ticks);
    let lits = 2 * job.cdcl.trail().variables() as u32;
    let (mut binaries, mut reached) = (Vec::<Watch>::new(), Vec::new());
    for _ in 0..lits {
        *next = (*next + 1) % lits;
        let lit = Lit::from_index(*next);
        job.cdcl.spend(1);
        binaries.clear();
        binaries.extend(job.cdcl.watches()[lit].iter().filter(|watch| watch.is_binary()));
        // A second path needs a second edge to start with.
        for &watch in binaries.iter().filter(|watch| binaries.len() > 1 && lit < watch.blocker()) {
            if !job.goes_on_until(limit) {
                return;
            }
            if has_other_path(job.cdcl, lit, watch, &mut reached) {
                job.cdcl.stats_mut().transitive += 1;
                job.cdcl.delete_binary(lit, watch);
            }
        }
    }
}

/// Whether the other binary clauses force the watch's other literal when `lit` is false.
fn has_other_path(cdcl: &mut Cdcl, lit: Lit, direct: Watch, reached: &mut Vec<Lit>) -> bool {
    let Parts { watches, trail, marks, stats, .. } = cdcl.parts();
    reached.clear();
    reached.push(!lit);
    marks.insert(!lit);
    // The clause also leads from the negation of its other literal, which is therefore left out.
    marks.insert(!direct.blocker());
    let (mut visited, mut skipped) = (0, false);
    while visited < reached.len().min(MAX_REACHED) && !marks.has(direct.blocker()) {
        let list = &watches[!reached[visited]];
        stats.ticks += 1 + list.len() as u64 / 8;
        for &watch in list.iter().filter(|watch| watch.is_binary()) {
            if watch == direct && !skipped {
                skipped = true;
            } else if !trail.is_assigned(watch.blocker()) && marks.insert(watch.blocker()) {
                reached.push(watch.blocker());
            }
        }
        visited += 1;
    }
    let found = marks.has(direct.blocker());
    marks.unmark(reached);
    marks.remove(!direct.blocker());
    found
}
