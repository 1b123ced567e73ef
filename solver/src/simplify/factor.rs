//! Factoring, or bounded variable addition (Manthey, Heule and Biere, "Automated Reencoding of
//! Boolean Formulas").
//!
//! If the formula has the clause `l ∨ Q` for each of some literals `l` and each of some *quotients*
//! `Q`, a new variable `x` turns that product into a sum: the clauses `x ∨ l` and `¬x ∨ Q`. They
//! are not RUP, but RAT on their first literal.
//!
//! A tracer that needs RUP may still take a *definition*: `x` is false just if all `l` are true.
//! With that, each `¬x ∨ Q` is RUP.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::occurrences::Occurrences;
use crate::job::DetachedJob;
use crate::search::{Cdcl, Detached, Parts};
use crate::store::{ByLit, ClauseRef};
use crate::{Lit, Var};

const MAX_SIZE: usize = 5;
/// Occurrences in a cache line or two.
const OCCURRENCES_PER_TICK: usize = 8;

/// A circuit has fewer clauses for each variable than this, and few products worth factoring.
const DENSE: usize = 7;
/// Looking for products among fewer clauses than this costs next to nothing.
const FEW_CLAUSES: u64 = 2000;
/// Products are likely if one clause in this many is binary, and of two literals with many such.
const CROWDED_ONE_IN: u64 = 10;

/// An odd number with well-mixed bits, and its inverse modulo 2^32.
const SCRAMBLE: u32 = 0x9e37_79b1;
const UNSCRAMBLE: u32 = 0x0e8b_2f51;
const _: () = assert!(SCRAMBLE.wrapping_mul(UNSCRAMBLE) == 1);

/// The XOR of the scrambled literals. If a clause is a quotient and one more literal, their two
/// keys give that literal away, so the search for products need not read clauses.
fn key(lits: &[Lit]) -> u32 {
    lits.iter().fold(0, |key, lit| key ^ lit.bits().wrapping_mul(SCRAMBLE))
}

/// How the proof accounts for a new variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Justification {
    Rat,
    /// By a definition, if the tracer takes one over the product's literals.
    Definition,
}

/// Whether the formula has many clauses for its variables, as pairwise encodings give.
pub(super) fn is_dense(cdcl: &Cdcl) -> bool {
    let mut clauses = 0;
    let is_open = |lit: &Lit| !cdcl.trail().is_true(*lit);
    cdcl.for_each_irredundant(|lits| clauses += usize::from(lits.iter().all(is_open)));
    clauses >= DENSE * cdcl.open_variables()
}

/// Whether to look for products during search. By then elimination has made any circuit dense.
pub(super) fn is_promising(cdcl: &Cdcl) -> bool {
    if cdcl.stats().factored > 0 || cdcl.clause_estimate() < FEW_CLAUSES {
        return true;
    }
    let (mut binaries, mut clauses) = (ByLit::new(cdcl.trail().variables(), 0), 0);
    cdcl.for_each_irredundant(|lits| {
        clauses += 1;
        if let [first, second] = *lits {
            binaries[first] += 1;
            binaries[second] += 1;
        }
    });
    let mut crowded = 0;
    cdcl.for_each_irredundant(|lits| {
        crowded += u64::from(lits.len() == 2 && lits.iter().all(|&lit| binaries[lit] >= DENSE));
    });
    CROWDED_ONE_IN * crowded > clauses
}

/// Factors products that save more than `bound` clauses, so that elimination does not undo it.
/// Returns the clauses saved. The clauses are left unattached.
pub(super) fn run(
    job: &mut DetachedJob,
    justification: Justification,
    bound: usize,
    ticks: u64,
) -> usize {
    let mut occurrences = Occurrences::connect_with(&mut job.cdcl, key);
    let limit = job.limit(ticks);
    let first_new = job.cdcl.trail().variables();
    // No product that is worth it has fewer rows and fewer literals than this.
    let least = (3..).find(|&side| saving(side, side) > bound).expect("savings have no end");
    let mut candidates = BinaryHeap::new();
    for var in job.cdcl.vars() {
        if !job.cdcl.changes(var).factored {
            let counted = [var.positive(), var.negative()].map(|lit| (occurrences.count(lit), lit));
            candidates.extend(counted.into_iter().filter(|&(count, _)| count >= least));
        }
    }
    let (mut product, mut saved) = (Product::new(first_new, justification), 0);
    while let Some((count, first)) = candidates.pop() {
        if !job.goes_on_until(limit) {
            break;
        }
        let mut changed = vec![first];
        if count == occurrences.count(first) {
            product.grow(job, &mut occurrences, first, limit);
            if product.saving() <= bound {
                job.cdcl.changes(first.var()).factored = true;
                continue;
            }
            saved += product.saving();
            let fresh = product.replace(job, &mut occurrences);
            changed.extend([fresh, !fresh]);
        }
        let counted = changed.into_iter().map(|lit| (occurrences.count(lit), lit));
        candidates.extend(counted.filter(|&(count, _)| count >= least));
    }
    if candidates.is_empty() {
        job.cdcl.vars().for_each(|var| job.cdcl.changes(var).factored = false);
    }
    if saved > 0 {
        // New variables start at the front of the decision order, which these have not earned.
        job.cdcl.reorder_decisions(|order| order.sort_by_key(|var| var.index() < first_new));
    }
    occurrences.check_invariants(&job.cdcl);
    saved
}

fn saving(lits: usize, rows: usize) -> usize {
    (lits * rows).saturating_sub(lits + rows)
}

/// A quotient of the product's first literal.
#[derive(Clone, Copy)]
struct Row {
    /// The quotient with that literal.
    clause: ClauseRef,
    key: u32,
    /// The quotient's literal with the fewest clauses.
    rarest: Lit,
    /// How many of the product's literals, from the first on, have a clause with the quotient.
    width: usize,
}

/// The product at hand, and scratch space for finding the next.
struct Product {
    justification: Justification,
    lits: Vec<Lit>,
    rows: Vec<Row>,
    row_by_key: FxHashMap<u32, usize>,
    /// The rows that have a clause with every literal.
    full_rows: usize,
    /// Each clause found, with its row.
    cells: Vec<(usize, ClauseRef)>,
    /// By literal, the full rows that it seems to have a clause with. Keys may agree by chance.
    matches: ByLit<u32>,
    matched: Vec<Lit>,
}

impl Product {
    fn new(variables: usize, justification: Justification) -> Product {
        let (lits, rows, row_by_key, cells, matched) = Default::default();
        let matches = ByLit::new(variables, 0);
        Product { justification, lits, rows, row_by_key, full_rows: 0, cells, matches, matched }
    }

    fn saving(&self) -> usize {
        saving(self.lits.len(), self.full_rows)
    }

    /// Greedily adds the literal that keeps the most rows, while the saving grows.
    fn grow(&mut self, job: &mut DetachedJob, index: &mut Occurrences, first: Lit, limit: u64) {
        self.start(&mut job.cdcl, index, first, limit);
        let mut columns: Vec<Lit> = self.matched.clone();
        loop {
            job.cdcl.spend(1 + (columns.len() / OCCURRENCES_PER_TICK) as u64);
            let last = self.lits[self.lits.len() - 1].var();
            columns.retain(|&lit| self.matches[lit] > 1 && lit.var() != last);
            // Encoders give related variables near numbers, so ties keep the formula's structure.
            let distance = |var: Var| var.index().abs_diff(first.var().index());
            let rank = |&place: &usize| {
                (self.matches[columns[place]], Reverse(distance(columns[place].var())))
            };
            let Some(best) = (0..columns.len()).max_by_key(rank) else { break };
            let lit = columns.swap_remove(best);
            let promised = saving(self.lits.len() + 1, self.matches[lit] as usize);
            if (self.lits.len() > 1 && promised <= self.saving()) || !job.goes_on() {
                break;
            }
            self.lits.push(lit);
            if self.justification == Justification::Rat || job.may_define(&self.lits) {
                self.keep_rows_with(&mut job.cdcl, index, lit);
            } else {
                self.lits.pop();
            }
        }
        self.matched.drain(..).for_each(|lit| self.matches[lit] = 0);
    }

    /// Makes this the product of one literal and all its quotients.
    fn start(&mut self, cdcl: &mut Detached, index: &mut Occurrences, first: Lit, limit: u64) {
        self.lits = vec![first];
        self.row_by_key = FxHashMap::default();
        self.rows.clear();
        self.cells.clear();
        let mut clauses = Vec::new();
        index.copy(cdcl, first, &mut clauses);
        for clause in clauses {
            let lits = &cdcl.arena()[clause];
            if lits.len() > MAX_SIZE || cdcl.ticks() >= limit {
                continue;
            }
            let quotient = lits.iter().copied().filter(|&lit| lit != first);
            let rarest = quotient.min_by_key(|&lit| index.count(lit)).expect("it is no unit");
            let row = Row { clause, key: key(lits) ^ key(&[first]), rarest, width: 1 };
            if *self.row_by_key.entry(row.key).or_insert(self.rows.len()) == self.rows.len() {
                self.cells.push((self.rows.len(), clause));
                self.rows.push(row);
                self.for_each_match(cdcl, index, row, |matches, matched, lit| {
                    if *matches == 0 {
                        matched.push(lit);
                    }
                    *matches += 1;
                });
            }
        }
        self.full_rows = self.rows.len();
    }

    /// Visits the literals that seem to make a clause with the row's quotient.
    #[inline]
    fn for_each_match(
        &mut self,
        cdcl: &mut Detached,
        index: &mut Occurrences,
        row: Row,
        visit: impl Fn(&mut u32, &mut Vec<Lit>, Lit),
    ) {
        let list = index.of(cdcl.arena(), row.rarest);
        let lits = 2 * self.matches.variables() as u32;
        for other in list {
            let bits = (other.signature ^ row.key).wrapping_mul(UNSCRAMBLE);
            if bits < lits {
                let lit = Lit::from_bits(bits);
                visit(&mut self.matches[lit], &mut self.matched, lit);
            }
        }
        cdcl.spend(2 + (list.len() / OCCURRENCES_PER_TICK) as u64);
    }

    /// Finds the clauses of the newest literal, and drops the rows that have none.
    fn keep_rows_with(&mut self, cdcl: &mut Detached, index: &mut Occurrences, lit: Lit) {
        let (first, width) = (self.lits[0], self.lits.len());
        let Parts { arena, stats, .. } = cdcl.parts();
        stats.ticks += (index.count(lit) + self.rows.len() / OCCURRENCES_PER_TICK) as u64;
        for other in index.of(arena, lit) {
            let Some(&place) = self.row_by_key.get(&(other.signature ^ key(&[lit]))) else {
                continue;
            };
            let row = &mut self.rows[place];
            let (model, found) = (&arena[row.clause], &arena[other.clause]);
            let is_shared = |it: &Lit| *it == lit || (*it != first && model.contains(it));
            if row.width + 1 == width && found.len() == model.len() && found.iter().all(is_shared) {
                row.width = width;
                self.cells.push((place, other.clause));
            }
        }
        for place in 0..self.rows.len() {
            if self.rows[place].width + 1 == width {
                self.full_rows -= 1;
                self.for_each_match(cdcl, index, self.rows[place], |matches, _, _| *matches -= 1);
            }
        }
    }

    /// Replaces the product by its sum, and returns the new variable.
    fn replace(&mut self, job: &mut DetachedJob, index: &mut Occurrences) -> Lit {
        let cdcl = &mut job.cdcl;
        let fresh = job.variables.new_private(cdcl).positive();
        index.add_variable();
        self.matches.push(0);
        cdcl.stats_mut().factored += 1;
        let mut converse = None;
        if self.justification == Justification::Definition {
            let lits: Vec<Lit> = [fresh].iter().chain(&self.lits).map(|&lit| !lit).collect();
            converse = Some((cdcl.proof_mut().define(&lits), lits));
            self.lits.iter().for_each(|&lit| index.define(cdcl, &[fresh, lit]));
        } else {
            self.lits.iter().for_each(|&lit| index.derive(cdcl, &[fresh, lit]));
        }
        let is_full = |row: &Row| row.width == self.lits.len();
        for row in self.rows.iter().filter(|row| is_full(row)) {
            let quotient = cdcl.arena()[row.clause].iter().filter(|&&lit| lit != self.lits[0]);
            let clause: Vec<Lit> = [!fresh].iter().chain(quotient).copied().collect();
            index.derive(cdcl, &clause);
        }
        for &(row, clause) in &self.cells {
            // Two rows may share a clause.
            if is_full(&self.rows[row]) && !cdcl.arena().is_garbage(clause) {
                index.delete(cdcl, clause);
            }
        }
        if let Some((slot, lits)) = converse {
            cdcl.proof_mut().delete(slot, &lits);
        }
        fresh
    }
}
