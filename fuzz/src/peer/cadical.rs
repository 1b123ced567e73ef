//! CaDiCaL, and the bridge that takes its tracer's events into drupe's mirror.

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::{Result, bail};
use cadical_sys::{CaDiCal, ProofTracer, Status};
use drupe::itp::Mirror;
use drupe::solver::{ClauseId, Conclusion, Event, Tracer};

use super::{Answer, Peer, Question};
use crate::trace::{Call, lit, lits};

pub struct Cadical(CaDiCal);

impl Cadical {
    /// A solver with the options that these calls set for it.
    pub fn new(calls: &[Call]) -> Cadical {
        let mut solver = CaDiCal::new();
        // Factoring takes RAT steps, which no interpolator can follow.
        solver.set("factor", 0);
        for call in calls {
            if let Call::Set(name, value) = call
                && let Some(name) = name.strip_prefix("cadical.")
            {
                solver.set(name, (*value).try_into().unwrap_or(i32::MAX));
            }
        }
        Cadical(solver)
    }

    /// A solver that reports to the mirror.
    pub fn mirrored(calls: &[Call], mirror: Rc<RefCell<Mirror>>) -> Cadical {
        let mut solver = Cadical::new(calls);
        solver.0.connect_proof_tracer1(Bridge(mirror), false, false);
        solver
    }

    /// Makes the solver tell its tracer how the last query ended.
    pub fn conclude(&mut self) {
        self.0.conclude();
    }
}

impl Peer for Cadical {
    fn add(&mut self, clause: &[i32]) {
        clause.iter().chain(&[0]).for_each(|&lit| self.0.add(lit));
    }

    fn ask(&mut self, question: &Question) -> Result<Answer> {
        let solver = &mut self.0;
        question.assumptions.iter().for_each(|&lit| solver.assume(lit));
        if let Some(clause) = &question.constraint {
            clause.iter().chain(&[0]).for_each(|&lit| solver.constrain(lit));
        }
        Ok(match solver.solve() {
            Status::SATISFIABLE => {
                Answer::Sat(Some((1..=solver.vars()).map(|var| solver.val(var)).collect()))
            }
            Status::UNSATISFIABLE => Answer::Unsat(question.clone()),
            Status::UNKNOWN => bail!("CaDiCaL gave up"),
        })
    }
}

struct Bridge(Rc<RefCell<Mirror>>);

fn id(number: i64) -> ClauseId {
    ClauseId(number as u64)
}

impl Bridge {
    fn send(&mut self, event: Event<'_>) {
        self.0.borrow_mut().event(event).expect("the proof fits the mirror");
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
