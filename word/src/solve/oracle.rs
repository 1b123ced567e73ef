//! A SAT solver that is asked in terms. It simplifies nothing, and forgets nothing.

use drupe_solver::{Budget, Lit, Options, Outcome, Preset, Query, Solver};
use rustc_hash::FxHashMap;

use super::Translator;
use crate::{Error, Evaluator, Term, Terms};

#[derive(Clone, Debug)]
pub(crate) struct Oracle {
    solver: Solver,
    translator: Translator,
    /// The formulas that have been assumed.
    lits: FxHashMap<Term, Lit>,
}

impl Oracle {
    pub fn new(options: Options) -> Oracle {
        let (translator, lits) = Default::default();
        Oracle { solver: Solver::with_options(options), translator, lits }
    }

    /// An oracle for many easy questions.
    pub fn quick() -> Oracle {
        Oracle::new(Options::preset(Preset::Queries))
    }

    pub fn assert(
        &mut self,
        terms: &Terms,
        formulas: &[Term],
        budget: &mut Budget<'_>,
    ) -> Result<(), Error> {
        self.translator.assert(terms, formulas, &mut self.solver, budget)
    }

    /// The places of some assumptions that contradict the assertions, or `None` if all can hold.
    pub fn refute(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<usize>>, Error> {
        // A solve that ends at once does not look at the budget.
        budget.spend(1 + assumptions.len() as u64)?;
        let lits = assumptions.iter().map(|&formula| self.lit(terms, formula, budget));
        let lits: Vec<Lit> = lits.collect::<Result<_, _>>()?;
        match self.solver.solve_with(&Query::new().assume(&lits), budget) {
            Outcome::Sat(_) => Ok(None),
            Outcome::Unsat(failed) => {
                Ok(Some((0..lits.len()).filter(|&place| failed.contains(lits[place])).collect()))
            }
            Outcome::Unknown(stop) => Err(stop.into()),
        }
    }

    /// The assignment that the last question found.
    pub fn model(&self, terms: &Terms) -> Evaluator {
        let Some(Outcome::Sat(model)) = self.solver.outcome() else {
            unreachable!("a model is only asked for right after it was found")
        };
        self.translator.model(terms, |lit| model.is_true(lit))
    }

    /// The nodes of the circuit so far.
    pub fn size(&self) -> usize {
        self.translator.size()
    }

    fn lit(&mut self, terms: &Terms, formula: Term, budget: &mut Budget<'_>) -> Result<Lit, Error> {
        if let Some(&lit) = self.lits.get(&formula) {
            return Ok(lit);
        }
        let lit = self.translator.lits(terms, formula, &mut self.solver, budget)?[0];
        self.lits.insert(formula, lit);
        Ok(lit)
    }
}
