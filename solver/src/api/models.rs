//! Listing models without blocking clauses, so that the formula and its proof stay as they are.
//!
//! A *region* is the assignments that agree on some *pinned* variables, and one of its models has
//! been listed. A query's constraint asks for another. If there is one, a variable on which the two
//! differ splits the region in halves, each with one listed model. So a model costs two solves.

use super::{Assignment, Outcome, Solver};
use crate::{Budget, Lit, Query, Stop, Tracer, Var};

/// The half of a region that waits until the other half has been listed.
#[derive(Debug)]
struct Waiting {
    /// How many variables it pins.
    pins: usize,
    /// The places where its listed model differs from that of the other half.
    differences: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Start,
    Listing,
    End,
}

/// The models of a solver's clauses, each once. See [`Solver::models_over`].
#[derive(Debug)]
#[must_use]
pub struct Models<'s, T: Tracer = ()> {
    solver: &'s mut Solver<T>,
    assumptions: Vec<Lit>,
    stage: Stage,
    /// The listed model of the present region, by rising variable.
    listed: Vec<Lit>,
    /// The places in `listed` that the present region pins.
    pinned: Vec<usize>,
    waiting: Vec<Waiting>,
}

impl<T: Tracer> Solver<T> {
    /// Lists the models, over all variables that a [`Model`](crate::Model) would give a value.
    pub fn models(&mut self) -> Models<'_, T> {
        let vars = self.engine.model_variables();
        self.models_over(vars)
    }

    /// Lists each assignment of these variables that extends to a model.
    ///
    /// No clause is added, so the solver answers afterwards as it did before.
    ///
    /// ```
    /// use drupe_solver::Solver;
    ///
    /// let mut solver = Solver::new();
    /// let [x, y, z] = [(); 3].map(|()| solver.new_var());
    /// solver.add_clause([x, y, z])?;
    /// assert_eq!(solver.models().count(), 7);
    /// assert_eq!(solver.models_over([x, y]).count(), 4);
    /// for model in solver.models_over([x]).assuming(&[!y, !z]) {
    ///     assert_eq!(model?.lits(), [x.positive()]);
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn models_over(&mut self, vars: impl IntoIterator<Item = Var>) -> Models<'_, T> {
        let mut listed: Vec<Lit> = vars.into_iter().map(Var::negative).collect();
        listed.sort_unstable();
        listed.dedup();
        let (assumptions, pinned, waiting) = Default::default();
        Models { solver: self, assumptions, stage: Stage::Start, listed, pinned, waiting }
    }
}

impl<T: Tracer> Models<'_, T> {
    /// Starts afresh, and lists only the models in which these literals are true.
    pub fn assuming(self, assumptions: &[Lit]) -> Self {
        let (assumptions, pinned, waiting) = (assumptions.to_vec(), Vec::new(), Vec::new());
        Models { assumptions, stage: Stage::Start, pinned, waiting, ..self }
    }

    /// The next model, or `None` if all have been listed.
    ///
    /// # Errors
    /// The budget is spent, and a later call goes on; or the tracer failed.
    pub fn next_with(&mut self, budget: &mut Budget<'_>) -> Result<Option<Assignment>, Stop> {
        while self.stage != Stage::End {
            // A solve that ends at once does not look at the budget.
            budget.spend(0)?;
            if let Some(differences) = self.find_another(budget)? {
                self.flip(&differences);
                if self.stage == Stage::Listing {
                    self.pinned.push(differences[0]);
                    self.waiting.push(Waiting { pins: self.pinned.len(), differences });
                }
                self.stage = Stage::Listing;
                return Ok(Some(Assignment::from_sorted(self.listed.clone())));
            }
            if let Some(half) = self.waiting.pop() {
                self.pinned.truncate(half.pins);
                self.flip(&half.differences);
            } else {
                self.stage = Stage::End;
            }
        }
        Ok(None)
    }

    /// Where an unlisted model of the present region differs from `listed`, if there is one.
    fn find_another(&mut self, budget: &mut Budget<'_>) -> Result<Option<Vec<usize>>, Stop> {
        let pins = self.pinned.iter().map(|&place| self.listed[place]);
        let assumptions: Vec<Lit> = self.assumptions.iter().copied().chain(pins).collect();
        let differs: Vec<Lit> = self.listed.iter().map(|&lit| !lit).collect();
        let mut query = Query::new().assume(&assumptions);
        if self.stage == Stage::Listing {
            query = query.constrain(&differs);
        }
        let outcome = self.solver.solve_with(&query, budget);
        // This work is done whatever the budget says, and the next step looks at it.
        let _ = budget.spend(differs.len() as u64);
        match outcome {
            Outcome::Sat(model) => {
                Ok(Some((0..differs.len()).filter(|&at| model.is_true(differs[at])).collect()))
            }
            Outcome::Unsat(_) => Ok(None),
            Outcome::Unknown(stop) => Err(stop),
        }
    }

    fn flip(&mut self, places: &[usize]) {
        places.iter().for_each(|&place| self.listed[place] = !self.listed[place]);
    }
}

/// Without a budget only a failed tracer or a lack of memory stops a solve, and that ends the list.
impl<T: Tracer> Iterator for Models<'_, T> {
    type Item = Result<Assignment, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.next_with(&mut Budget::unlimited());
        if next.is_err() {
            self.stage = Stage::End;
        }
        next.transpose()
    }
}
