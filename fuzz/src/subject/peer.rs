//! A subject as the targets use it: any one takes a constraint, and its evidence is checked.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use super::{Answer, Subject};
use crate::trace::{Call, highest_variable};

/// Makes a fresh solver.
pub type NewSubject<'a> = &'a dyn Fn() -> Box<dyn Subject + 'a>;

/// What holds for one solve.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Question {
    pub assumptions: Vec<i32>,
    pub constraint: Option<Vec<i32>>,
}

pub struct Peer<'a> {
    pub subject: Box<dyn Subject + 'a>,
    /// The variables above the trace's are switches for constraints.
    last_switch: i32,
}

impl<'a> Peer<'a> {
    /// Prepares a fresh solver for these calls.
    pub fn new(mut subject: Box<dyn Subject + 'a>, calls: &[Call]) -> Peer<'a> {
        for call in calls {
            if let Call::Set(name, value) = call {
                subject.set_option(name, *value);
            }
        }
        Peer { subject, last_switch: highest_variable(calls) }
    }

    /// Makes a clause hold for the next solve. Returns its switch, if that must be assumed.
    pub fn constrain(&mut self, clause: &[i32]) -> Result<Option<i32>> {
        if self.subject.constrain(clause)? {
            return Ok(None);
        }
        self.last_switch += 1;
        self.subject.add(&[clause, &[-self.last_switch]].concat())?;
        Ok(Some(self.last_switch))
    }

    pub fn ask(&mut self, question: &Question) -> Result<Answer> {
        let switch = match &question.constraint {
            Some(clause) => self.constrain(clause)?,
            None => None,
        };
        let assumptions = [switch.as_slice(), &question.assumptions].concat();
        let mut answer = self.subject.solve(&assumptions)?;
        if let Answer::Unsat(Some(failed)) = &mut answer {
            failed.retain(|&lit| Some(lit) != switch);
        }
        Ok(answer)
    }
}

impl Question {
    /// Checks all of an answer that needs no solver.
    pub fn check(&self, answer: &Answer, clauses: &[&[i32]]) -> Result<()> {
        match answer {
            Answer::Sat(None) | Answer::Unsat(None) => {}
            Answer::Sat(Some(model)) => {
                let model: HashSet<i32> = model.iter().copied().collect();
                let is_consistent = model.iter().all(|lit| !model.contains(&-lit));
                ensure!(is_consistent, "the model clashes with itself");
                let temporary = self.assumptions.chunks(1).chain(self.constraint.as_deref());
                for clause in clauses.iter().copied().chain(temporary) {
                    let is_satisfied = clause.iter().any(|lit| model.contains(lit));
                    ensure!(is_satisfied, "the model breaks {clause:?}");
                }
            }
            Answer::Unsat(Some(failed)) => {
                for lit in failed {
                    ensure!(self.assumptions.contains(lit), "{lit} fails, but was not assumed");
                }
            }
        }
        Ok(())
    }
}
