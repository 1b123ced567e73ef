//! A propagator's clauses and variables on their way in. Propagation trusts its literals, so here
//! each is checked first.

use super::{Halt, breach};
use crate::engine::import::{Importer, has_room_for};
use crate::job::Job;
use crate::{ClauseId, Event, Lemma, Lit, Stop, Var};

/// The internal literal of a name that the propagator has used in this role.
#[inline]
pub(super) fn find(job: &Job, name: Lit, role: &str) -> Result<Lit, Halt> {
    match job.variables.find_observed(name) {
        Some(lit) => Ok(lit),
        None => breach(format_args!("{role} {name}, whose variable is not observed")),
    }
}

/// Checks a clause and reports it to the tracer. It must then be [stripped](strip) and inserted.
pub(super) fn announce(job: &mut Job, names: &[Lit], lemma: Lemma) -> Result<ClauseId, Halt> {
    names.iter().try_for_each(|&name| find(job, name, "gave a clause with").map(drop))?;
    if !has_room_for(job.cdcl, job.variables, names.len()) {
        return Err(Stop::Memory.into());
    }
    let is_traced = job.cdcl.proof().listens();
    if is_traced {
        job.flush();
        if let Err(cause) = job.lend().2.tracer.check_external(names, lemma.group) {
            return breach(format_args!("gave the clause {names:?}, but {cause}"));
        }
    }
    job.cdcl.stats_mut().external_clauses += 1;
    job.cdcl.spend(names.len() as u64);
    let id = job.cdcl.proof_mut().new_id();
    if is_traced {
        job.send(Event::External { group: lemma.group });
        job.send(Event::Original { id, lits: names });
    }
    Ok(id)
}

/// Leaves what the solver is to keep of an announced clause in `lits`, and returns its id. There is
/// none if the clause is of no use.
pub(super) fn strip(
    job: &mut Job,
    (names, lemma): (&[Lit], Lemma),
    id: ClauseId,
    lits: &mut Vec<Lit>,
) -> Option<ClauseId> {
    if job.cdcl.is_refuted() {
        return None;
    }
    lits.clear();
    lits.extend(names.iter().map(|&name| job.variables.find(name).expect("it is observed")));
    let is_needed = job.cdcl.strip(lits);
    if is_needed && lits.len() == names.len() {
        return Some(id);
    }
    let is_redundant = lemma.forgettable && lits.len() > 2;
    let shorter = is_needed.then(|| job.cdcl.proof_mut().derive_for_good(lits, is_redundant));
    if job.cdcl.proof().listens() {
        job.flush();
        job.send(Event::Deleted { id, lits: names });
    }
    shorter
}

/// Observes a variable in the middle of search, and returns its internal literal. That is unassigned
/// afterwards, or else the trail is at the root.
pub(super) fn observe(job: &mut Job, var: Var) -> Result<Lit, Halt> {
    let name = var.positive();
    if job.variables.belongs_to_proof(name) {
        return breach(format_args!("observed {var}, which the proof has defined: use `new_var`"));
    } else if !has_room_for(job.cdcl, job.variables, 1) {
        return Err(Stop::Memory.into());
    }
    job.flush();
    let (cdcl, variables, outlet) = job.lend();
    let lit = Importer { cdcl, variables, outlet }.import(name);
    job.variables.set_observed(name, true);
    if job.cdcl.trail().is_assigned(lit) {
        job.cdcl.backtrack(job.cdcl.trail().of(lit).level.saturating_sub(1));
    }
    if job.cdcl.trail().level() == 0 {
        // Restored clauses wait for their watches.
        job.cdcl.attach();
    }
    Ok(lit)
}
