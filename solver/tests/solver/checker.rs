//! A tracer that checks every event against the contract, and every derived clause by RUP.

use std::collections::BTreeMap;

use drupe_solver::{ClauseId, Conclusion, Event, Lit, Status, TraceError, Tracer};

use crate::naive::Assignment;
use crate::numbers;

#[derive(Clone, Default)]
pub struct Checker {
    allows_rat: bool,
    last_id: u64,
    live: BTreeMap<ClauseId, Vec<i32>>,
    weakened: BTreeMap<ClauseId, Vec<i32>>,
    explanations: BTreeMap<ClauseId, Vec<i32>>,
    assumptions: Vec<i32>,
    constraint: Option<Vec<i32>>,
    pub status: Option<Status>,
}

fn sorted(lits: &[Lit]) -> Vec<i32> {
    let mut clause = numbers(lits);
    clause.sort_unstable();
    clause
}

impl Checker {
    pub fn allowing_rat() -> Checker {
        Checker { allows_rat: true, ..Checker::default() }
    }

    fn is_rup(&self, clause: &[i32]) -> bool {
        let mut assignment = Assignment::default();
        !(clause.iter().all(|&lit| assignment.assign(-lit))
            && assignment.propagate(self.live.values()).is_ok())
    }

    fn is_rat(&self, clause: &[i32]) -> bool {
        let Some(&pivot) = clause.first() else { return false };
        self.live.values().filter(|other| other.contains(&-pivot)).all(|other| {
            let rest = other.iter().filter(|&&lit| lit != -pivot);
            self.is_rup(&clause.iter().chain(rest).copied().collect::<Vec<_>>())
        })
    }

    fn take_id(&mut self, id: ClauseId) {
        self.last_id += 1;
        assert_eq!(id.0, self.last_id, "ids must count up without gaps");
    }

    /// Whether the assumptions and `extra` falsify this assumption clause.
    fn explains(&self, id: ClauseId, extra: Option<i32>) -> bool {
        self.explanations[&id]
            .iter()
            .all(|&lit| self.assumptions.contains(&-lit) || extra == Some(-lit))
    }

    fn check_conclusion(&self, conclusion: Conclusion<'_>) {
        let status = match conclusion {
            Conclusion::Conflict(id) => {
                assert_eq!(self.live[&id], []);
                Status::Unsat
            }
            Conclusion::Assumptions(id) => {
                assert!(self.explains(id, None));
                Status::Unsat
            }
            Conclusion::Constraint(ids) => {
                for &lit in self.constraint.as_ref().unwrap() {
                    assert!(ids.iter().any(|&id| self.explains(id, Some(lit))));
                }
                Status::Unsat
            }
            Conclusion::Model(value) => {
                assert!(self.assumptions.iter().all(|&lit| value(crate::lit(lit)) == Some(true)));
                Status::Sat
            }
            _ => Status::Unknown,
        };
        assert_eq!(self.status, Some(status));
    }
}

impl Tracer for Checker {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        match event {
            Event::Original { id, lits } => {
                self.take_id(id);
                self.live.insert(id, sorted(lits));
            }
            Event::Derived { id, lits, .. } => {
                self.take_id(id);
                let clause = numbers(lits);
                let follows = self.is_rup(&clause) || (self.allows_rat && self.is_rat(&clause));
                assert!(follows, "{clause:?} does not follow");
                self.live.insert(id, sorted(lits));
            }
            Event::Deleted { id, lits } => assert_eq!(self.live.remove(&id), Some(sorted(lits))),
            Event::Weakened { id, lits } => {
                assert_eq!(self.live[&id], sorted(lits));
                self.weakened.insert(id, sorted(lits));
            }
            Event::Restored { id, lits } => {
                assert_eq!(self.weakened.remove(&id), Some(sorted(lits)));
                assert_eq!(self.live.insert(id, sorted(lits)), None);
            }
            Event::Strengthened { id } => assert!(self.live.contains_key(&id)),
            Event::Assumption(lit) => self.assumptions.push(lit.to_dimacs()),
            Event::Constraint(lits) => self.constraint = Some(numbers(lits)),
            Event::Query => assert_eq!(self.status, None, "a reset must come between queries"),
            Event::AssumptionClause { id, lits } => {
                self.take_id(id);
                assert!(self.is_rup(&numbers(lits)), "{lits:?} does not follow");
                self.explanations.insert(id, numbers(lits));
            }
            Event::Status(status) => self.status = Some(status),
            Event::Conclusion(conclusion) => self.check_conclusion(conclusion),
            Event::Reset => (self.assumptions, self.constraint, self.status) = Default::default(),
            Event::External { .. } => {}
            _ => panic!("unknown event {event:?}"),
        }
        Ok(())
    }

    fn needs_rup(&self) -> bool {
        !self.allows_rat
    }
}

#[test]
#[should_panic(expected = "[1] does not follow")]
fn the_checker_refuses_a_clause_that_does_not_follow() {
    let mut checker = Checker::default();
    checker.event(Event::Original { id: ClauseId(1), lits: &crate::lits(&[1, 2]) }).unwrap();
    checker
        .event(Event::Derived { id: ClauseId(2), lits: &crate::lits(&[1]), redundant: true })
        .unwrap();
}
