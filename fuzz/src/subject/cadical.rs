//! CaDiCaL, and the bridge that takes its tracer's events into drupe's mirror.

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::{Result, bail};
use cadical_sys::{CaDiCal, ProofTracer, Status};
use drupe::solver::{ClauseId, Conclusion, Event, TraceError, Tracer};

use super::holder::Holder;
use super::reporter::Reporter;
use super::{Answer, Subject};
use crate::numbers::{lit, lits};

/// The tracer's first error. It waits here, since it cannot pass through C++.
type Refusal = Rc<RefCell<Option<TraceError>>>;

/// CaDiCaL as a subject. It takes the options of a trace that start with `cadical.`.
pub struct Cadical {
    solver: CaDiCal,
    refusal: Refusal,
    holder: Rc<RefCell<Holder>>,
}

impl Default for Cadical {
    fn default() -> Cadical {
        let mut solver = CaDiCal::new();
        // Factoring takes RAT steps, which no interpolator can follow.
        solver.set("factor", 0);
        Cadical { solver, refusal: Refusal::default(), holder: Rc::default() }
    }
}

impl Cadical {
    /// A solver that reports its proof.
    pub fn reporting_to(reporter: Reporter) -> Cadical {
        let mut cadical = Cadical::default();
        let bridge = Bridge { reporter, refusal: cadical.refusal.clone() };
        cadical.solver.connect_proof_tracer1(bridge, false, false);
        cadical
    }

    fn check_tracer(&self) -> Result<()> {
        self.refusal.borrow().clone().map_or(Ok(()), |error| Err(error.into()))
    }
}

impl Subject for Cadical {
    fn add(&mut self, clause: &[i32]) -> Result<()> {
        clause.iter().chain(&[0]).for_each(|&lit| self.solver.add(lit));
        self.check_tracer()
    }

    fn solve(&mut self, assumptions: &[i32]) -> Result<Answer> {
        let solver = &mut self.solver;
        assumptions.iter().for_each(|&lit| solver.assume(lit));
        let answer = match solver.solve() {
            Status::SATISFIABLE => {
                Answer::Sat(Some((1..=solver.vars()).map(|var| solver.val(var)).collect()))
            }
            Status::UNSATISFIABLE => {
                // Only this makes it tell its tracer how the query ended.
                solver.conclude();
                Answer::Unsat(None)
            }
            Status::UNKNOWN => bail!("CaDiCaL gave up"),
        };
        self.check_tracer().map(|()| answer)
    }

    fn constrain(&mut self, clause: &[i32]) -> Result<bool> {
        clause.iter().chain(&[0]).for_each(|&lit| self.solver.constrain(lit));
        Ok(true)
    }

    fn observe(&mut self, variables: &[i32]) {
        self.solver.connect_external_propagator(self.holder.clone());
        variables.iter().for_each(|&var| self.solver.add_observed_var(var));
    }

    fn hold(&mut self, clause: &[i32]) -> Result<()> {
        self.holder.borrow_mut().theory.clauses.push(clause.to_vec());
        Ok(())
    }

    fn set_option(&mut self, name: &str, value: u32) {
        if let Some(name) = name.strip_prefix("cadical.") {
            self.solver.set(name, value.try_into().unwrap_or(i32::MAX));
        }
    }
}

struct Bridge {
    reporter: Reporter,
    refusal: Refusal,
}

fn id(number: i64) -> ClauseId {
    ClauseId(number as u64)
}

impl Bridge {
    fn send(&mut self, event: Event<'_>) {
        if let Err(error) = self.reporter.event(event) {
            self.refusal.borrow_mut().get_or_insert(error);
        }
    }
}

impl ProofTracer for Bridge {
    fn add_original_clause(&mut self, number: i64, _: bool, clause: &[i32], restored: bool) {
        let (id, lits) = (id(number), &lits(clause));
        self.send(if restored {
            Event::Restored { id, lits }
        } else {
            Event::Original { id, lits }
        });
    }

    fn add_derived_clause(
        &mut self,
        number: i64,
        redundant: bool,
        _: i32,
        clause: &[i32],
        _: &[i64],
    ) {
        self.send(Event::Derived { id: id(number), lits: &lits(clause), redundant });
    }

    fn delete_clause(&mut self, number: i64, _: bool, clause: &[i32]) {
        self.send(Event::Deleted { id: id(number), lits: &lits(clause) });
    }

    fn weaken_minus(&mut self, number: i64, clause: &[i32]) {
        self.send(Event::Weakened { id: id(number), lits: &lits(clause) });
    }

    fn strengthen(&mut self, number: i64) {
        self.send(Event::Strengthened { id: id(number) });
    }

    fn add_assumption(&mut self, number: i32) {
        self.send(Event::Assumption(lit(number)));
    }

    fn add_constraint(&mut self, clause: &[i32]) {
        self.send(Event::Constraint(&lits(clause)));
    }

    fn reset_assumptions(&mut self) {
        self.send(Event::Reset);
    }

    fn add_assumption_clause(&mut self, number: i64, clause: &[i32], _: &[i64]) {
        self.send(Event::AssumptionClause { id: id(number), lits: &lits(clause) });
    }

    fn conclude_unsat(&mut self, kind: i32, numbers: &[i64]) {
        let ids: Vec<ClauseId> = numbers.iter().copied().map(id).collect();
        self.send(Event::Conclusion(match (kind, &ids[..]) {
            (1, &[id]) => Conclusion::Conflict(id),
            (2, &[id]) => Conclusion::Assumptions(id),
            _ => Conclusion::Constraint(&ids),
        }));
    }

    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}

    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}

    fn conclude_unknown(&mut self, _: &[i32]) {}
}
