//! One implication between signals of a circuit, and its proof by a fresh solver.

use bit_set::BitSet;
use drupe_aig::{Aig, Edge, Encoder};
use drupe_itp::{Colour, Interpolator};
use drupe_solver::{Budget, Lit, Options, Outcome, Preset, Query, Solver, Stop};

use crate::error::full;
use crate::{Error, Flaw, memory};

/// The cost of giving a solver one premise.
const PREMISE_TICKS: u64 = 10;

/// What an answer of "unsatisfiable" must come with.
#[derive(Clone, Copy)]
pub(super) enum Backing {
    None,
    CheckedProof,
}

/// The statement that all of `given` together imply each of `claimed`.
pub(super) struct Theorem {
    pub aig: Aig,
    pub given: Vec<Edge>,
    pub claimed: Vec<Edge>,
}

impl Theorem {
    /// Proves one conjunct at a time, from the inputs up: many small proofs beat one large one.
    pub fn holds(mut self, backing: Backing, budget: &mut Budget) -> Result<bool, Flaw> {
        budget.spend(self.aig.node_count() as u64)?;
        self.given = conjuncts(&self.aig, &self.given);
        self.claimed = conjuncts(&self.aig, &self.claimed);
        self.claimed.retain(|claim| self.given.binary_search(claim).is_err());
        if self.claimed.is_empty() {
            return Ok(true);
        }
        let gates = self.aig.cone_size(&[&self.given[..], &self.claimed].concat());
        budget.check_memory(memory::as_clauses(gates))?;
        match backing {
            Backing::None => Ok(self.solve(budget)?),
            Backing::CheckedProof => self.solve_with_proof(budget),
        }
    }

    fn solve(&self, budget: &mut Budget) -> Result<bool, Stop> {
        let mut solver = Solver::with_options(Options::preset(Preset::Unsat));
        let mut encoder = Encoder::new();
        let claims = encoder.encode_all(&self.aig, &self.claimed, &mut solver).map_err(full)?;
        claims.iter().for_each(|claim| solver.freeze(claim.var()));
        for &premise in &self.given {
            encoder.assert(&self.aig, premise, &mut solver).map_err(full)?;
            budget.spend(PREMISE_TICKS)?;
        }
        for claim in claims {
            match solver.solve_with(&Query::new().assume(&[!claim]), budget) {
                Outcome::Sat(_) => return Ok(false),
                Outcome::Unsat(_) => solver.add_lits(&[claim]).map_err(full)?,
                Outcome::Unknown(stop) => return Err(stop),
            };
        }
        Ok(true)
    }

    /// No claim is added as a clause here, since the proof would take it for granted. The last
    /// query asks whether any claim fails, and so its proof covers them all.
    fn solve_with_proof(&self, budget: &mut Budget) -> Result<bool, Flaw> {
        let mut solver = Interpolator::with_options(Options::preset(Preset::Unsat));
        let mut encoder = Encoder::new();
        let claims = encoder.encode_all(&self.aig, &self.claimed, &mut solver.sink(Colour::A));
        let failures: Vec<Lit> = claims.map_err(full)?.into_iter().map(|claim| !claim).collect();
        failures.iter().for_each(|failure| solver.freeze(failure.var()));
        for &premise in &self.given {
            encoder.assert(&self.aig, premise, &mut solver.sink(Colour::A)).map_err(full)?;
            budget.spend(PREMISE_TICKS)?;
        }
        for &failure in &failures {
            if !is_refuted(&mut solver, &[(Colour::A, failure)], budget)? {
                return Ok(false);
            }
        }
        solver.add_lits(Colour::A, &failures).map_err(full)?;
        if !is_refuted(&mut solver, &[], budget)? {
            return Ok(false);
        }
        // Trimming derives each clause that it keeps anew, by unit propagation.
        match solver.into_core(&drupe_itp::Options::default(), budget) {
            Ok(_) => Ok(true),
            Err(drupe_itp::Error::Stopped(stop)) => Err(stop.into()),
            Err(fault) => Err(Error::Internal(format!("the solver's proof fails: {fault}")).into()),
        }
    }
}

fn is_refuted(
    solver: &mut Interpolator,
    assumptions: &[(Colour, Lit)],
    budget: &mut Budget,
) -> Result<bool, Stop> {
    match solver.solve_with(&drupe_itp::Query::new().assume(assumptions), budget) {
        drupe_itp::Outcome::Sat(_) => Ok(false),
        drupe_itp::Outcome::Unsat(_) => Ok(true),
        drupe_itp::Outcome::Unknown(stop) => Err(stop),
    }
}

/// Opens the AND gates at the top of the roots. The result is sorted.
fn conjuncts(aig: &Aig, roots: &[Edge]) -> Vec<Edge> {
    let mut opened = BitSet::new();
    let (mut found, mut pending) = (Vec::new(), roots.to_vec());
    while let Some(edge) = pending.pop() {
        match aig.fanins(edge).filter(|_| !edge.is_negated()) {
            Some(fanins) if opened.insert(edge.node()) => {
                pending.extend(fanins);
            }
            None if edge != Edge::TRUE => found.push(edge),
            _ => {}
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
