//! McMillan's interpolation loop ("Interpolation and SAT-based Model Checking", 2003).
//!
//! Let A say "one step from the frontier", and B "a bad state within `bound` steps from there". If
//! they conflict, their interpolant holds all successors of the frontier, and none that is bad. It
//! is the next frontier. Once it adds no new state, the states seen so far are an invariant. If A
//! and B do not conflict, the frontier was too coarse: start again with a higher bound.

use std::sync::Arc;

use drupe_aig::{Aig, Edge, Encoder};
use drupe_itp::{Colour, Interpolants, Interpolator, Outcome, Query};
use drupe_solver::{Budget, Solver, Stop, Var};

use super::bmc::Bmc;
use super::{Answer, Search, Status};
use crate::certificate::Invariant;
use crate::error::{Halt, full};
use crate::unrolling::Origin;
use crate::{Model, Options, Unrolling, memory};

pub(super) struct Imc {
    model: Arc<Model>,
    options: Options,
    /// It finds the real counterexamples, so that the loop need only find proofs.
    bmc: Bmc,
    bound: usize,
    /// The model's circuit, extended by these two sets of states.
    aig: Aig,
    reached: Edge,
    frontier: Edge,
}

impl Imc {
    pub fn new(model: &Arc<Model>, options: &Options, budget: &Budget) -> Result<Self, Stop> {
        budget.check_memory(memory::as_clauses(model.aig.node_count()))?;
        let (aig, bmc) = (Aig::new(), Bmc::new(model, options));
        let (reached, frontier) = (Edge::FALSE, Edge::FALSE);
        let (model, options) = (model.clone(), options.clone());
        let mut imc = Imc { model, options, bmc, bound: 0, aig, reached, frontier };
        imc.raise_bound();
        Ok(imc)
    }

    fn raise_bound(&mut self) {
        let latches = self.model.latches.iter();
        let resets = latches.filter_map(|latch| Some(latch.state ^ !latch.reset.value()?));
        self.aig = self.model.aig.clone();
        self.reached = self.aig.and_all(resets);
        self.frontier = self.reached;
        self.bound += 1;
    }

    /// Adds A. Variable `i` is the value of latch `i` after the step.
    fn add_step_from_frontier(&self, solver: &mut Interpolator) -> Result<(), Stop> {
        let (mut aig, mut encoder) = (self.aig.clone(), Encoder::new());
        let mut facts: Vec<Edge> = self.model.constraint_edges().chain([self.frontier]).collect();
        let state: Vec<Edge> = self.model.latches.iter().map(|_| aig.input()).collect();
        share(&state, &mut encoder);
        for (latch, after) in self.model.latches.iter().zip(state) {
            facts.push(aig.iff(latch.next, after));
        }
        let all = aig.and_all(facts);
        encoder.assert(&aig, all, &mut solver.sink(Colour::A)).map_err(full)
    }

    /// Adds B. A trace may end at its bad step, so the constraints only count up to there.
    fn add_way_to_bad(&self, solver: &mut Interpolator, budget: &mut Budget) -> Result<(), Stop> {
        let mut unrolling = Unrolling::new(self.model.clone(), Origin::AnyState);
        budget.check_memory(unrolling.step_bytes().saturating_mul(self.bound))?;
        let (mut legal, mut fails) = (Edge::TRUE, Edge::FALSE);
        for _ in 0..self.bound {
            budget.spend(unrolling.step_ticks())?;
            let step = unrolling.extend();
            let (legal_here, bad) = (step.legal, step.bad[0]);
            let aig = unrolling.aig_mut();
            legal = aig.and(legal, legal_here);
            let fails_here = aig.and(legal, bad);
            fails = aig.or(fails, fails_here);
        }
        let mut encoder = Encoder::new();
        share(unrolling.first_state(), &mut encoder);
        encoder.assert(unrolling.aig(), fails, &mut solver.sink(Colour::B)).map_err(full)
    }

    /// The interpolant of A and B, if they conflict.
    fn image(&self, budget: &mut Budget) -> Result<Option<Interpolants>, Halt> {
        let options = self.options.for_sequences();
        let mut solver = Interpolator::with_options(self.options.solver.clone());
        solver.reserve_vars(self.model.latches.len() as u32);
        solver.reserve_groups(2);
        self.add_step_from_frontier(&mut solver)?;
        self.add_way_to_bad(&mut solver, budget)?;
        match solver.solve_with(&Query::new(), budget) {
            Outcome::Sat(_) => Ok(None),
            Outcome::Unsat(mut proof) => Ok(Some(proof.interpolants_with(&options, budget)?)),
            Outcome::Unknown(stop) => Err(stop.into()),
        }
    }

    fn is_empty(&self, states: Edge, budget: &mut Budget) -> Result<bool, Stop> {
        let mut solver = Solver::with_options(self.options.solver.clone());
        Encoder::new().assert(&self.aig, states, &mut solver).map_err(full)?;
        match solver.solve_with(&drupe_solver::Query::new(), budget) {
            drupe_solver::Outcome::Sat(_) => Ok(false),
            drupe_solver::Outcome::Unsat(_) => Ok(true),
            drupe_solver::Outcome::Unknown(stop) => Err(stop),
        }
    }
}

/// Encodes these values of the latches as the variables which A and B share.
fn share(state: &[Edge], encoder: &mut Encoder) {
    for (index, &edge) in (0..).zip(state) {
        encoder.bind(edge, Var::from_index(index).positive());
    }
}

impl Search for Imc {
    fn step(&mut self, safe_steps: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        if safe_steps <= self.bound {
            return self.bmc.step(safe_steps, budget);
        }
        let Some(image) = self.image(budget)? else {
            self.raise_bound();
            return Ok(None);
        };
        let latch = |input: usize| self.model.latches[image.variables()[input].index()].state;
        let image = self.aig.import(image.aig(), image.outputs(), |_, input| latch(input))[0];
        let new = self.aig.and(image, !self.reached);
        if self.is_empty(new, budget)? {
            let (aig, holds) = (self.aig.clone(), self.reached);
            return Ok(Some(Answer::Safe(Invariant { aig, holds, depth: 1 })));
        }
        (self.reached, self.frontier) = (self.aig.or(self.reached, image), image);
        Ok(None)
    }

    fn status(&self) -> Status {
        let status = self.bmc.status();
        Status { bound: self.bound, bytes: status.bytes + self.aig.bytes(), ..status }
    }
}
