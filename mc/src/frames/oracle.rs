//! A solver for very many tiny queries about one step of a system.
//!
//! A query decides and propagates only inside its *domain*: the cones of its own literals and of
//! the constraints, and the cones of the lemmas. Every other clause only defines a gate, so any
//! solution within the domain extends to all the rest (Su, Yang, Ci, Bu and Huang, "Deeply
//! Optimizing the SAT Solver for the IC3 Algorithm", 2025). A gate's clauses are loaded when a
//! domain first holds it.

use drupe_solver::{Budget, Failed, Lit, Model, Outcome, Preset, Query, Solver, Stop, Var};

use super::System;
use crate::error::full;

/// A set of variables that holds the fan-ins of each member, and the cones of the constraints.
pub(super) struct Cone {
    vars: Vec<Var>,
    member: Vec<bool>,
    /// The length of the part that belongs to the constraints.
    fixed: usize,
}

impl Cone {
    pub fn new(system: &System) -> Cone {
        let member = vec![false; system.mapping().var_count()];
        let mut cone = Cone { vars: Vec::new(), member, fixed: 0 };
        cone.set(system, system.constraints().iter().copied());
        cone.fixed = cone.vars.len();
        cone
    }

    /// Becomes the cone of these literals and the constraints.
    pub fn set(&mut self, system: &System, roots: impl IntoIterator<Item = Lit>) {
        self.truncate(self.fixed);
        roots.into_iter().for_each(|root| self.insert(root.var()));
        let mut next = self.fixed;
        while let Some(&var) = self.vars.get(next) {
            system.mapping().fanins(var).iter().for_each(|&fanin| self.insert(fanin));
            next += 1;
        }
    }

    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    #[inline]
    fn insert(&mut self, var: Var) {
        if !std::mem::replace(&mut self.member[var.index()], true) {
            self.vars.push(var);
        }
    }

    fn truncate(&mut self, len: usize) {
        self.vars.drain(len..).for_each(|var| self.member[var.index()] = false);
    }
}

pub(super) struct Oracle {
    solver: Solver,
    /// By variable, whether the solver has its definition.
    loaded: Vec<bool>,
    /// The cones of the lemmas, as a list and by variable.
    latches: Vec<Var>,
    mentioned: Vec<bool>,
}

impl Oracle {
    /// Knows the gates, and nothing else.
    pub fn new(system: &System) -> Oracle {
        Oracle {
            solver: Solver::with_options(drupe_solver::Options::preset(Preset::Queries)),
            loaded: vec![false; system.mapping().var_count()],
            latches: Vec::new(),
            mentioned: vec![false; system.state_count()],
        }
    }

    /// Also takes the constraints to hold, and leaves out the states that are known to be unreachable.
    pub fn constrained(system: &System) -> Result<Oracle, Stop> {
        let mut oracle = Oracle::new(system);
        for &constraint in system.constraints() {
            oracle.solver.add_lits(&[constraint]).map_err(full)?;
        }
        system.unreachable().try_for_each(|cube| oracle.exclude(system, &cube))?;
        Ok(oracle)
    }

    /// Rules out the states of a cube.
    pub fn exclude(&mut self, system: &System, cube: &[Lit]) -> Result<(), Stop> {
        let mut next = self.latches.len();
        cube.iter().for_each(|lit| self.mention(lit.var()));
        while let Some(&var) = self.latches.get(next) {
            self.load(system, var)?;
            system.mapping().fanins(var).iter().for_each(|&fanin| self.mention(fanin));
            next += 1;
        }
        self.solver.add_clause(cube.iter().map(|&lit| !lit)).map(drop).map_err(full)
    }

    fn mention(&mut self, var: Var) {
        if !std::mem::replace(&mut self.mentioned[var.index()], true) {
            self.latches.push(var);
        }
    }

    #[inline]
    fn load(&mut self, system: &System, var: Var) -> Result<(), Stop> {
        if !std::mem::replace(&mut self.loaded[var.index()], true) {
            for clause in system.mapping().clauses(var) {
                self.solver.add_lits(clause).map_err(full)?;
            }
        }
        Ok(())
    }

    /// Solves a query whose gates all lie in the cone. `Err` inside is a refutation.
    pub fn solve(
        &mut self,
        system: &System,
        cone: &mut Cone,
        query: Query,
        budget: &mut Budget,
    ) -> Result<Result<Model<'_>, Failed<'_>>, Stop> {
        let size = cone.vars.len();
        budget.spend(size as u64 / 2)?;
        cone.vars.iter().try_for_each(|&var| self.load(system, var))?;
        self.latches.iter().for_each(|&latch| cone.insert(latch));
        let outcome = self.solver.solve_with(&query.within(&cone.vars), budget);
        cone.truncate(size);
        match outcome {
            Outcome::Sat(values) => Ok(Ok(values)),
            Outcome::Unsat(failed) => Ok(Err(failed)),
            Outcome::Unknown(stop) => Err(stop),
        }
    }

    /// The value of a variable in the solution of the last query, if it has one.
    pub fn solution(&self) -> impl Fn(Var) -> Option<Lit> + '_ {
        let outcome = self.solver.outcome();
        move |var| match &outcome {
            Some(Outcome::Sat(values)) => values.value(var.positive()).map(|value| var.lit(value)),
            _ => None,
        }
    }

    pub fn latches(&self) -> &[Var] {
        &self.latches
    }

    pub fn bytes(&self) -> usize {
        self.solver.bytes()
            + self.loaded.len()
            + self.mentioned.len()
            + size_of_val(&self.latches[..])
    }
}
