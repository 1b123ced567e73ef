//! Factoring, or bounded variable addition (Manthey, Heule and Biere, "Automated Reencoding of
//! Boolean Formulas").
//!
//! If the formula has the clause `l ∨ Q` for each of some literals `l` and each of some *quotients*
//! `Q`, a new variable `x` turns that product into a sum: the clauses `x ∨ l` and `¬x ∨ Q`. They
//! are not RUP, but RAT on their first literal.

use super::occurrences::{Occurrences, signature};
use crate::Lit;
use crate::job::DetachedJob;
use crate::search::{Detached, Parts};
use crate::store::ClauseRef;

const MAX_SIZE: usize = 5;

/// The clauses with one quotient: one for each literal of the product, in order.
type Row = Vec<ClauseRef>;

fn saving(lits: usize, rows: usize) -> usize {
    (lits * rows).saturating_sub(lits + rows)
}

/// Factors products that save more than `bound` clauses, so that elimination does not undo it.
/// The clauses are left unattached.
pub(super) fn run(job: &mut DetachedJob, bound: usize, ticks: u64) {
    let mut occurrences = Occurrences::connect(&mut job.cdcl);
    let limit = job.limit(ticks);
    let first_new = job.cdcl.trail().variables();
    let lits = job.cdcl.vars().flat_map(|var| [var.positive(), var.negative()]);
    let mut candidates: std::collections::BinaryHeap<(usize, Lit)> =
        lits.map(|lit| (occurrences.count(lit), lit)).filter(|&(count, _)| count > 2).collect();
    while let Some((_, first)) = candidates.pop().filter(|_| job.goes_on_until(limit)) {
        let (lits, rows) = best_product(&mut job.cdcl, &mut occurrences, first, limit);
        if saving(lits.len(), rows.len()) > bound {
            let fresh = replace_product(job, &mut occurrences, &lits, &rows);
            candidates.extend([first, fresh, !fresh].map(|lit| (occurrences.count(lit), lit)));
        }
    }
    // New variables start at the front of the decision order, which these have not earned.
    job.cdcl.reorder_decisions(|order| order.sort_by_cached_key(|var| var.index() < first_new));
    occurrences.check_invariants(&job.cdcl);
}

/// Greedily adds the literal that keeps the most quotients, while the saving grows.
fn best_product(
    cdcl: &mut Detached,
    occurrences: &mut Occurrences,
    first: Lit,
    limit: u64,
) -> (Vec<Lit>, Vec<Row>) {
    let mut clauses = Vec::new();
    occurrences.copy(cdcl, first, &mut clauses);
    clauses.retain(|&clause| cdcl.arena().size(clause) <= MAX_SIZE);
    // Each match is another literal, a row, and the clause of that literal with the row's quotient.
    let mut matches = Vec::new();
    for (row, &clause) in clauses.iter().enumerate() {
        if cdcl.ticks() < limit {
            for_each_match(cdcl, occurrences, clause, first, |lit, other| {
                matches.push((lit, row, other))
            });
        }
    }
    matches.sort_unstable();
    matches.dedup_by_key(|&mut (lit, row, _)| (lit, row));
    let (mut lits, mut rows) =
        (vec![first], clauses.iter().map(|&clause| vec![clause]).collect::<Vec<Row>>());
    let mut width = rows.len();
    loop {
        cdcl.spend(matches.len() as u64 / 4);
        let best = matches.chunk_by(|a, b| a.0 == b.0).max_by_key(|column| column.len());
        let pays = |column: &&[_]| {
            lits.len() == 1 || saving(lits.len() + 1, column.len()) > saving(lits.len(), width)
        };
        let Some(column) = best.filter(pays) else { break };
        column.iter().for_each(|&(_, row, clause)| rows[row].push(clause));
        let chosen = column[0].0;
        width = column.len();
        lits.push(chosen);
        matches.retain(|&(lit, row, _)| lit != chosen && rows[row].len() == lits.len());
    }
    rows.retain(|row| row.len() == lits.len());
    (lits, rows)
}

/// Visits the clauses that are this one with another literal in the place of `lit`.
fn for_each_match(
    cdcl: &mut Detached,
    occurrences: &Occurrences,
    clause: ClauseRef,
    lit: Lit,
    mut visit: impl FnMut(Lit, ClauseRef),
) {
    let Parts { arena, stats, .. } = cdcl.parts();
    let quotient: Vec<Lit> = arena[clause].iter().copied().filter(|&other| other != lit).collect();
    let Some(&rarest) = quotient.iter().min_by_key(|&&other| occurrences.count(other)) else {
        return;
    };
    let bits = signature(&quotient);
    stats.ticks += 1 + occurrences.count(rarest) as u64 / 8;
    for other in
        occurrences.with_garbage(rarest).iter().filter(|other| bits & !other.signature == 0)
    {
        stats.ticks += 1;
        let lits = &arena[other.clause];
        let mut extra = lits.iter().filter(|other| !quotient.contains(other));
        if lits.len() == quotient.len() + 1
            && !arena.is_garbage(other.clause)
            && let (Some(&extra), None) = (extra.next(), extra.next())
            && extra.var() != lit.var()
        {
            visit(extra, other.clause);
        }
    }
}

fn replace_product(
    job: &mut DetachedJob,
    occurrences: &mut Occurrences,
    lits: &[Lit],
    rows: &[Row],
) -> Lit {
    let cdcl = &mut job.cdcl;
    let fresh = job.variables.new_private(cdcl).positive();
    occurrences.add_variable();
    cdcl.stats_mut().factored += 1;
    lits.iter().for_each(|&lit| occurrences.derive(cdcl, &[fresh, lit]));
    for row in rows {
        let quotient = cdcl.arena()[row[0]].iter().copied().filter(|&lit| lit != lits[0]);
        let clause: Vec<Lit> = std::iter::once(!fresh).chain(quotient).collect();
        occurrences.derive(cdcl, &clause);
    }
    for &clause in rows.iter().flatten() {
        // Two rows may share a clause.
        if !cdcl.arena().is_garbage(clause) {
            occurrences.delete(cdcl, clause);
        }
    }
    fresh
}
