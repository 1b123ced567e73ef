//! Builds the definitions one by one, over a set of known variables that only grows.
//!
//! A defined variable is a function of the inputs, so later definitions may read it as if it were one.
//! That keeps each proof short, and lets the functions share their gates.

use drupe_aig::{Aig, Edge};
use drupe_solver::{Budget, Lit, Stop, Var};

use super::flips::Flipper;
use super::gates::{Gate, Gates};
use super::witness::{Halt, Witness};
use super::{Clauses, Definitions};
use crate::{Colour, Error, Interpolants, Interpolator, Options, Outcome, Query};

pub(super) struct Definer<'a> {
    clauses: &'a Clauses,
    options: &'a Options,
    /// By variable: whether it must not be defined, and whether it may be asked for.
    is_input: Vec<bool>,
    is_wanted: Vec<bool>,
    gates: Gates<'a>,
    flipper: Flipper<'a>,
    /// The two copies, once a question needs them, and how many known variables are tied in them.
    solver: Option<Interpolator>,
    tied: usize,
    /// A model that the solver is yet to be told of.
    phases: Vec<Lit>,
    aig: Aig,
    inputs: Vec<Var>,
    /// By variable: the function of a known one.
    functions: Vec<Edge>,
    /// By variable: the number of inputs with which two models showed that it has no definition.
    is_free_at: Vec<Option<usize>>,
    /// By variable: whether it may yet get a definition.
    is_open: Vec<bool>,
}

impl<'a> Definer<'a> {
    pub fn new(
        clauses: &'a Clauses,
        is_input: Vec<bool>,
        is_wanted: Vec<bool>,
        options: &'a Options,
    ) -> Definer<'a> {
        Definer {
            clauses,
            options,
            is_open: is_wanted.iter().zip(&is_input).map(|(&it, &input)| it && !input).collect(),
            is_input,
            is_wanted,
            gates: Gates::new(clauses),
            flipper: Flipper::new(clauses, clauses.variables()),
            solver: None,
            tied: 0,
            phases: Vec::new(),
            aig: Aig::new(),
            inputs: Vec::new(),
            functions: vec![Edge::FALSE; clauses.variable_count()],
            is_free_at: vec![None; clauses.variable_count()],
        }
    }

    /// Makes each variable an input, unless it is known already.
    pub fn add_inputs(&mut self, vars: &[Var]) {
        self.follow_gates();
        for &var in vars {
            if !self.gates.is_known(var) {
                self.is_input[var.index()] = true;
                self.inputs.push(var);
                self.functions[var.index()] = self.aig.input();
                self.gates.learn(var);
            }
            self.follow_gates();
        }
    }

    /// Defines each wanted one of these, if the inputs so far allow that within the conflicts.
    pub fn attempt(
        &mut self,
        vars: &[Var],
        conflicts: u64,
        witness: &mut Witness<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<(), Halt> {
        self.follow_gates();
        for &var in vars {
            budget.spend(1)?;
            if self.gates.is_known(var) || !self.is_open[var.index()] {
                continue;
            }
            if self.is_free_at[var.index()] != Some(self.inputs.len()) {
                let free = self.test(var, conflicts, witness, budget)?;
                free.iter().for_each(|var| self.is_free_at[var.index()] = Some(self.inputs.len()));
            }
            self.is_open[var.index()] = self.is_free_at[var.index()] != Some(self.inputs.len());
            self.follow_gates();
        }
        Ok(())
    }

    /// Defines the variable, or returns all on which two models differ, or gives up.
    fn test(
        &mut self,
        var: Var,
        conflicts: u64,
        witness: &mut Witness<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Var>, Halt> {
        if !self.flipper.has_model()
            && let Some(model) = witness.model(budget)?
        {
            self.flipper.start_from(|var| !model[var.index()].is_negative());
            self.phases = self.clauses.in_both_copies(model).collect();
        }
        let mut free = self.flipper.flip(var, |other| self.gates.is_known(other), budget)?;
        if free.is_empty() {
            free = self.ask_solver(var, conflicts, witness, budget)?;
        }
        if free.is_empty() && !self.gates.is_known(var) {
            witness.note_waste(conflicts);
        }
        Ok(free)
    }

    fn follow_gates(&mut self) {
        while let Some(Gate { output, clauses }) = self.gates.next(|var| self.is_input[var.index()])
        {
            let is_false = |lit: &Lit| self.functions[lit.var().index()] ^ !lit.is_negative();
            let cases = clauses.into_iter().map(|clause| {
                let others = self.clauses.lits(clause).iter().filter(|&&lit| lit != output);
                self.aig.and_all(others.map(is_false))
            });
            let cases: Vec<Edge> = cases.collect();
            self.functions[output.var().index()] = self.aig.or_all(cases) ^ output.is_negative();
        }
    }

    /// Padoa's test, with the results of [`Definer::test`].
    fn ask_solver(
        &mut self,
        var: Var,
        conflicts: u64,
        witness: &mut Witness<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Var>, Error> {
        let clauses = self.clauses;
        let mut solver = self.solver.take().map_or_else(|| self.load(), Ok)?;
        for &known in &self.gates.known()[self.tied..] {
            solver.add_clauses(Colour::B, clauses.tie(known))?;
        }
        self.tied = self.gates.known().len();
        self.phases.drain(..).for_each(|lit| solver.set_phase(lit));
        let apart = [(Colour::A, var.positive()), (Colour::B, clauses.twin(var).negative())];
        let query = Query::new().assume(&apart).conflicts(conflicts);
        let mut free = Vec::new();
        match solver.solve_with(&query, budget) {
            Outcome::Unsat(mut refutation) => {
                // An interpolant can be huge even where a constant would do.
                self.functions[var.index()] = match witness.constant(var, conflicts, budget) {
                    Some(value) => Edge::constant(value),
                    None => {
                        let found = refutation.interpolants_with(self.options, budget)?;
                        let input = |_: &mut _, index: usize| {
                            self.functions[found.variables[index].index()]
                        };
                        self.aig.import(&found.aig, &found.outputs, input)[0]
                    }
                };
                self.gates.learn(var);
            }
            Outcome::Sat(model) => {
                let value = |var: Var| model.is_true(var.positive());
                free.extend(clauses.variables().filter(|&it| value(it) != value(clauses.twin(it))));
                self.flipper.start_from(value);
            }
            Outcome::Unknown(Stop::Conflicts) => {}
            Outcome::Unknown(stop) => return Err(stop.into()),
        }
        self.solver = Some(solver);
        Ok(free)
    }

    fn load(&self) -> Result<Interpolator, Error> {
        let mut solver = Interpolator::with_options(self.options.engine.clone());
        solver.reserve_groups(Colour::B.0);
        solver.reserve_vars(2 * self.clauses.variable_count() as u32);
        self.clauses.two_copies(|colour, lits| solver.add_lits(colour, lits))?;
        for var in self.clauses.variables() {
            // Each question would bring its variable's clauses back from elimination.
            if self.is_wanted[var.index()] && !self.gates.is_known(var) {
                solver.freeze(var);
                solver.freeze(self.clauses.twin(var));
            }
        }
        Ok(solver)
    }

    /// The functions of the wanted variables, in the caller's numbers and not yet shrunk.
    pub fn into_definitions(self) -> Definitions {
        let is_defined = |var: &Var| self.gates.is_known(*var) && !self.is_input[var.index()];
        let wanted = self.clauses.variables().filter(|var| self.is_wanted[var.index()]);
        let defined: Vec<Var> = wanted.filter(is_defined).collect();
        let undecided: Vec<Var> = self
            .clauses
            .variables()
            .filter(|it| self.is_open[it.index()] && !is_defined(it))
            .collect();
        let names =
            |vars: &[Var]| vars.iter().map(|&var| self.clauses.name(var)).collect::<Vec<_>>();
        let mut inputs = names(&self.inputs);
        let outputs = defined.iter().map(|var| self.functions[var.index()]).collect();
        let circuit = Interpolants::new(self.aig, outputs, inputs.clone());
        let circuit = circuit.expect("each input has its variable").tidy();
        inputs.sort_unstable();
        Definitions {
            undecided: names(&undecided),
            ..Definitions::new(inputs, names(&defined), circuit)
        }
    }
}
