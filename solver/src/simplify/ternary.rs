//! Ternary resolution: resolve clauses of three literals, and keep the results of at most three.
//!
//! A binary result replaces both parents. A ternary one is learned, and forgotten unless it is used.

use super::occurrences::Occurrences;
use crate::Lit;
use crate::job::DetachedJob;
use crate::search::{Detached, Parts};
use crate::store::Kind;

const MAX_OCCURRENCES: usize = 100;

/// `next` is the variable to go on from. The clauses are left unattached.
pub(super) fn run(job: &mut DetachedJob, next: &mut u32, ticks: u64) {
    let mut occurrences = Occurrences::connect(&mut job.cdcl);
    let limit = job.limit(ticks);
    let arena = job.cdcl.arena();
    let ternary = arena.clauses().filter_map(|clause| <[Lit; 3]>::try_from(&arena[clause]).ok());
    let mut known: hashbrown::HashSet<[Lit; 3], rustc_hash::FxBuildHasher> =
        ternary.map(sorted).collect();
    let (variables, mut sides) = (job.cdcl.trail().variables() as u32, [Vec::new(), Vec::new()]);
    for _ in 0..variables {
        if !job.goes_on_until(limit) {
            break;
        }
        *next = (*next + 1) % variables;
        let (cdcl, pivot) = (&mut job.cdcl, Lit::from_index(2 * *next));
        if occurrences.count(pivot).max(occurrences.count(!pivot)) > MAX_OCCURRENCES {
            continue;
        }
        for (side, lit) in sides.iter_mut().zip([pivot, !pivot]) {
            occurrences.copy(cdcl, lit, side);
            side.retain(|&clause| cdcl.arena().size(clause) == 3);
        }
        for pair in
            sides[0].iter().flat_map(|&first| sides[1].iter().map(move |&second| [first, second]))
        {
            cdcl.spend(1);
            if pair.iter().any(|&clause| cdcl.arena().is_garbage(clause)) {
                continue;
            }
            let mut lits: Vec<Lit> =
                pair.iter().flat_map(|&clause| &cdcl.arena()[clause]).copied().collect();
            lits.retain(|lit| lit.var() != pivot.var());
            lits.sort_unstable();
            lits.dedup();
            match lits[..] {
                _ if lits.windows(2).any(|pair| pair[0] == !pair[1]) => continue,
                [_, _] => {
                    occurrences.derive(cdcl, &lits);
                    pair.into_iter().for_each(|clause| occurrences.delete(cdcl, clause));
                }
                [a, b, c]
                    if !has_binary_among(cdcl, &occurrences, &lits) && known.insert([a, b, c]) =>
                {
                    cdcl.derive(&lits, Kind::Redundant { glue: 2 });
                }
                _ => continue,
            }
            cdcl.stats_mut().ternary_resolvents += 1;
        }
    }
    occurrences.check_invariants(&job.cdcl);
}

fn sorted(mut lits: [Lit; 3]) -> [Lit; 3] {
    lits.sort_unstable();
    lits
}

fn has_binary_among(cdcl: &mut Detached, occurrences: &Occurrences, lits: &[Lit]) -> bool {
    let Parts { arena, stats, .. } = cdcl.parts();
    let lists = lits[..2].iter().map(|&lit| occurrences.with_garbage(lit));
    lists.flat_map(|list| list.iter().take(MAX_OCCURRENCES)).any(|occurrence| {
        stats.ticks += 1;
        arena[occurrence.clause].iter().all(|lit| lits.contains(lit))
    })
}
