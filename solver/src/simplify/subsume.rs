//! Subsumption: a clause makes every superset of it useless.
//!
//! If it is a subset but for the sign of one literal, resolving the two drops that literal from the
//! longer clause. That is *strengthening*.

use super::occurrences::{LONG, Occurrences, signature};
use crate::Lit;
use crate::job::DetachedJob;
use crate::search::{Detached, Marks, Parts};
use crate::store::ClauseRef;

/// A clause whose variables all occur more often than this is not tried.
const MAX_OCCURRENCES: usize = 1000;
const MAX_SIZE: usize = 100;

/// Tries every clause that could subsume or strengthen another since the last run.
///
/// If the ticks run out, `passed` is the number of clauses after which the next run goes on.
pub(super) fn run(
    job: &mut DetachedJob,
    occurrences: &mut Occurrences,
    passed: &mut u32,
    limit: u64,
) {
    let mut cursor = job.cdcl.arena().cursor(ClauseRef::START);
    (0..*passed).for_each(|_| _ = cursor.next(job.cdcl.arena()));
    while let Some(clause) = cursor.next(job.cdcl.arena()) {
        if !job.goes_on_until(limit) {
            return use_added(job, occurrences, limit);
        }
        *passed += 1;
        // If either clause of a pair is new, all variables of the shorter have gained a clause.
        let Parts { arena, touched, .. } = job.cdcl.parts();
        let is_promising = arena[clause].iter().all(|lit| touched.of(lit.var()).gained_clause);
        if is_promising && !arena.is_redundant(clause) {
            use_clause(&mut job.cdcl, occurrences, clause);
        }
    }
    *passed = 0;
    job.cdcl.vars().for_each(|var| job.cdcl.changes(var).gained_clause = false);
    use_added(job, occurrences, limit);
}

/// Tries the clauses that have just been added, and those that come of that.
pub(super) fn use_added(job: &mut DetachedJob, occurrences: &mut Occurrences, limit: u64) {
    occurrences.propagate_in_short(&mut job.cdcl);
    while let Some(clause) = occurrences.added.pop() {
        if job.cdcl.options().subsume
            && job.goes_on_until(limit)
            && !job.cdcl.arena().is_garbage(clause)
        {
            use_clause(&mut job.cdcl, occurrences, clause);
        }
    }
}

enum Effect {
    Subsumed,
    Loses(Lit),
}

fn use_clause(cdcl: &mut Detached, occurrences: &mut Occurrences, clause: ClauseRef) {
    let Parts { arena, marks, stats, .. } = cdcl.parts();
    let lits = &arena[clause];
    let count = |lit: Lit| occurrences.count(lit) + occurrences.count(!lit);
    let Some(&rarest) = lits.iter().min_by_key(|&&lit| count(lit)) else { return };
    if count(rarest) > MAX_OCCURRENCES || lits.len() > MAX_SIZE {
        return;
    }
    let (bits, mut effects) = (signature(lits), Vec::new());
    marks.mark(lits);
    for lit in [rarest, !rarest] {
        let list = occurrences.with_garbage(lit);
        stats.ticks += 1 + list.len() as u64 / 8;
        for other in list.iter().filter(|other| bits & !other.signature == 0) {
            if other.clause != clause
                && !arena.is_garbage(other.clause)
                && arena.size(other.clause) <= LONG
            {
                stats.ticks += 1;
                let effect = effect_on(&arena[other.clause], marks, lits.len());
                effects.extend(effect.map(|effect| (other.clause, effect)));
            }
        }
    }
    marks.unmark(lits);
    for (other, effect) in effects {
        match effect {
            Effect::Subsumed => {
                cdcl.stats_mut().subsumed += 1;
                occurrences.delete(cdcl, other);
            }
            Effect::Loses(lit) => {
                cdcl.stats_mut().strengthened += 1;
                occurrences.strengthen(cdcl, other, lit);
            }
        }
    }
    occurrences.propagate_in_short(cdcl);
}

/// What the marked clause, of this size, does to another.
#[inline]
fn effect_on(other: &[Lit], marks: &Marks, size: usize) -> Option<Effect> {
    match size - other.iter().filter(|&&lit| marks.has(lit)).count() {
        0 => Some(Effect::Subsumed),
        1 => other.iter().find(|&&lit| marks.has(!lit)).map(|&lit| Effect::Loses(lit)),
        _ => None,
    }
}
