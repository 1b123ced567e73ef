//! The DRAT proof of a cut (after Heule, Hunt and Wetzler, "Expressing Symmetry Breaking in DRAT
//! Proofs").
//!
//! A new variable `swap` says that the cut is violated. Each variable that the symmetry moves gets
//! a new name, defined as its image if `swap` holds, and as itself otherwise. All clauses hold under
//! the new names too, and so does the cut. From then on the proof uses only those names.

use super::search::Mapping;
use crate::job::DetachedJob;
use crate::store::ClauseRef;
use crate::{ClauseId, Event, Lit, Rows, Var};

/// The clauses to delete at the end, in the proof's names.
#[derive(Default)]
struct Spent {
    ids: Vec<ClauseId>,
    clauses: Rows<Lit>,
}

impl Spent {
    fn push(&mut self, id: ClauseId, names: impl IntoIterator<Item = Lit>) {
        self.ids.push(id);
        self.clauses.push(names);
    }

    /// Adds a clause that is RUP, or RAT on its first literal.
    fn add(&mut self, job: &mut DetachedJob, names: &[Lit]) {
        let id = job.cdcl.proof_mut().new_id();
        job.send(Event::Derived { id, lits: names, redundant: true });
        self.push(id, names.iter().copied());
    }
}

/// Makes "`leader` is true if its image is" RUP, and then calls `derive`. Returns the steps taken.
///
/// The symmetry must keep all clauses, but for the cuts that this leader has already.
pub(super) fn prove_cut(
    job: &mut DetachedJob,
    symmetry: &Mapping,
    leader: Lit,
    derive: impl FnOnce(&mut DetachedJob),
) -> usize {
    job.flush();
    let mut spent = Spent::default();
    let is_open = |lit: &Lit| !job.cdcl.trail().is_assigned(*lit);
    let lits = job.cdcl.vars().map(Var::positive);
    let moved: Vec<Lit> = lits.filter(|&lit| symmetry.moves(lit)).filter(is_open).collect();
    let arena = job.cdcl.arena();
    let is_touched = |&clause: &ClauseRef| arena[clause].iter().any(|&lit| symmetry.moves(lit));
    let touched: Vec<ClauseRef> = arena.clauses().filter(is_touched).collect();
    for &clause in &touched {
        let id = job.cdcl.proof().id(arena.slot(clause));
        spent.push(id, arena[clause].iter().map(|&lit| job.variables.name(lit)));
    }

    let first_name = job.variables.names_taken() as u32;
    job.variables.give_names_to_proof(1 + moved.len() as u32);
    let swap = Var::from_index(first_name).positive();
    let [old_leader, old_image] = [leader, symmetry.of(leader)].map(|lit| job.variables.name(lit));
    let mut violation = vec![swap, old_leader, !old_image];
    violation.dedup();
    spent.add(job, &violation);
    violation[1..].iter().for_each(|&lit| spent.add(job, &[!swap, !lit]));
    let new_names = (first_name + 1..).map(Var::from_index);
    for (&lit, new) in moved.iter().zip(new_names.clone()) {
        let [own, image] = [lit, symmetry.of(lit)].map(|lit| job.variables.name(lit));
        for negated in [false, true] {
            spent.add(job, &[new.positive() ^ negated, !swap, !image ^ negated]);
            spent.add(job, &[new.positive() ^ negated, swap, !own ^ negated]);
        }
    }
    moved.iter().zip(new_names).for_each(|(lit, new)| job.variables.rename(lit.var(), new));

    let mut names = Vec::new();
    for &clause in &touched {
        names.clear();
        names.extend(job.cdcl.arena()[clause].iter().map(|&lit| job.variables.name(lit)));
        names.push(!swap);
        spent.add(job, &names);
        names.pop();
        let slot = job.cdcl.arena().slot(clause);
        let id = job.cdcl.proof_mut().renew(slot);
        job.send(Event::Derived { id, lits: &names, redundant: false });
    }
    spent.add(job, &[job.variables.name(leader), !swap]);
    derive(job);
    job.flush();
    for (&id, lits) in spent.ids.iter().zip(spent.clauses.iter()) {
        job.send(Event::Deleted { id, lits });
    }
    spent.ids.len()
}
