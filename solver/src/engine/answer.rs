//! The way out: models, failed assumptions, the events that conclude a query, and the formula.

use super::Engine;
use crate::job::Outlet;
use crate::search::Answer;
use crate::variables::{Place, Stable};
use crate::{Conclusion, Event, Lit, Query, Status, Stop, Tracer, Var};

/// The last answer, whose evidence is still in the engine.
pub(crate) enum Verdict {
    Sat,
    Unsat,
    Unknown(Stop),
}

impl Engine {
    pub fn verdict(&self) -> Option<Verdict> {
        self.answer.as_ref().map(|answer| match answer {
            Ok(Answer::Sat) => Verdict::Sat,
            Ok(_) => Verdict::Unsat,
            Err(stop) => Verdict::Unknown(stop.clone()),
        })
    }

    /// The variables that a model may give a value, in rising order.
    pub fn model_variables(&self) -> Vec<Var> {
        self.variables.sorted_names()
    }

    #[inline]
    pub fn model_value(&self, name: Lit) -> Option<bool> {
        let Some(stable) = self.variables.stable(name) else {
            // A new variable that is in no clause may as well be false.
            return self.variables.is_handed_out(name.var()).then_some(name.is_negative());
        };
        if self.variables.is_private(stable) {
            return None;
        }
        match self.variables.place(stable) {
            Place::Internal(lit) => self.cdcl.trail().truth(lit),
            Place::Removed(_) => {
                let extend = || self.variables.extended_model(self.cdcl.trail());
                Some(self.extended.get_or_init(extend)[stable.index()] != name.is_negative())
            }
        }
    }

    pub fn failed_assumptions(&self) -> &[Lit] {
        &self.failed
    }

    pub fn constraint_failed(&self) -> bool {
        self.answer == Some(Ok(Answer::ConstraintFails))
    }

    /// Ends the life of the last answer, before the solver changes.
    #[inline]
    pub(super) fn forget_answer(&mut self, tracer: &mut dyn Tracer) {
        if self.answer.take().is_some() {
            self.failed.drain(..).for_each(|lit| self.variables.set_failed(lit, false));
            if self.cdcl.proof().listens() {
                Outlet { tracer, failure: &mut self.failure }.send(Event::Reset);
            }
        }
    }

    pub(super) fn name_failed_assumptions(&mut self, query: &Query<'_>) {
        for &index in self.cdcl.goal().failed() {
            let name = query.assumptions[index as usize];
            self.variables.set_failed(name, true);
            self.failed.push(name);
        }
    }

    pub(super) fn announce(&mut self, query: &Query<'_>, tracer: &mut dyn Tracer) {
        let mut outlet = Outlet { tracer, failure: &mut self.failure };
        query.assumptions.iter().for_each(|&lit| outlet.send(Event::Assumption(lit)));
        query.constraint.into_iter().for_each(|clause| outlet.send(Event::Constraint(clause)));
        outlet.send(Event::Query);
    }

    pub(super) fn conclude(
        &mut self,
        answer: &Result<Answer, Stop>,
        query: &Query<'_>,
        tracer: &mut dyn Tracer,
    ) {
        let mut failure = self.failure.take();
        let mut outlet = Outlet { tracer, failure: &mut failure };
        let mut explain = |extra: Option<Lit>| {
            let lits: Vec<Lit> = self.failed.iter().copied().chain(extra).map(|lit| !lit).collect();
            let id = self.cdcl.proof_mut().new_id();
            outlet.send(Event::AssumptionClause { id, lits: &lits });
            id
        };
        let (ids, trail): (Vec<_>, Vec<_>);
        let value;
        let conclusion = match answer {
            Ok(Answer::AssumptionsFail) => Conclusion::Assumptions(explain(None)),
            Ok(Answer::ConstraintFails) => {
                let mut lits = query.constraint.unwrap_or_default().to_vec();
                lits.sort_unstable();
                lits.dedup();
                ids = lits.into_iter().map(|lit| explain(Some(lit))).collect();
                Conclusion::Constraint(&ids)
            }
            Ok(Answer::Refuted) => Conclusion::Conflict(
                self.cdcl.refutation().expect("a refuted solver has an empty clause"),
            ),
            Ok(Answer::Sat) => {
                value = |lit| self.model_value(lit);
                Conclusion::Model(&value)
            }
            Err(_) => {
                let above_root = &self.cdcl.trail().lits()[self.cdcl.trail().end_of(0)..];
                trail = above_root.iter().map(|&lit| self.variables.name(lit)).collect();
                Conclusion::Trail(&trail)
            }
        };
        outlet.send(Event::Status(match answer {
            Ok(Answer::Sat) => Status::Sat,
            Ok(_) => Status::Unsat,
            Err(_) => Status::Unknown,
        }));
        outlet.send(Event::Conclusion(conclusion));
        self.failure = failure;
    }

    pub fn for_each_clause(&self, visit: &mut dyn FnMut(&[Lit])) {
        let Engine { cdcl, variables, .. } = self;
        if cdcl.is_refuted() {
            return visit(&[]);
        }
        // Without a tracer, factoring's variables have no names of the caller's kind yet.
        let spare = if cdcl.proof().listens() { Vec::new() } else { variables.names_for_private() };
        let name = |stable: Stable| {
            let name = variables.stable_name(stable);
            let is_unnamed = variables.is_private(stable) && !cdcl.proof().listens();
            if is_unnamed { name.on(spare[name.var().index()]) } else { name }
        };
        for stable in variables.all_stable() {
            if let Place::Internal(lit) = variables.place(stable)
                && let Some(value) = cdcl.trail().fixed(lit)
            {
                visit(&[name(stable) ^ !value]);
            }
        }
        let mut names = Vec::new();
        cdcl.for_each_irredundant(|lits| {
            names.clear();
            names.extend(lits.iter().map(|&lit| name(variables.stable_of(lit))));
            visit(&names);
        });
    }
}
