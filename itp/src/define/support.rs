//! Chooses few inputs: drops each in turn, if the others still define what it is there for (Lagniez,
//! Lonca and Marquis, "Improving Model Counting by Leveraging Definability", 2016).

use drupe_solver::{Budget, Lit, Outcome, Query, Solver, Stop, Var};

use super::Clauses;
use super::flips::Flipper;
use super::gates::Gates;
use super::witness::{Halt, Witness};
use crate::{Error, Options};

/// The solver is asked no more once unanswered questions have had this many conflicts. Each input
/// that is dropped earns those of one question back.
const PATIENCE: u64 = 50_000;

pub(super) struct Chooser<'a> {
    clauses: &'a Clauses,
    flipper: Flipper<'a>,
    /// The two copies, in which each input has a switch that ties it to its twin.
    solver: Solver,
    /// By variable, whether it is an output. Without outputs, each input is there for itself.
    is_output: Option<Vec<bool>>,
    /// The inputs that are neither needed nor dropped yet, with their switches.
    open: Vec<(Var, Lit)>,
    needed: Vec<Var>,
    dropped: Vec<Var>,
    is_input: Vec<bool>,
    /// The conflicts that may still be wasted.
    patience: u64,
}

impl<'a> Chooser<'a> {
    /// Together, the inputs must define the outputs, or else all variables.
    pub fn new(
        clauses: &'a Clauses,
        inputs: &[Var],
        outputs: Option<&[Var]>,
        options: &Options,
    ) -> Result<Chooser<'a>, Error> {
        let mut solver = Solver::with_options(options.engine.clone());
        solver.reserve_vars(2 * clauses.variable_count() as u32);
        clauses.two_copies(|_, lits| solver.add_lits(lits).map(drop))?;
        let switches: Vec<Lit> = clauses.variables().map(|_| solver.new_var().positive()).collect();
        let switch = |var: Var| switches[var.index()];
        let mut gates = Gates::new(clauses);
        for &input in inputs {
            gates.learn(input);
            let frozen = [switch(input).var(), input, clauses.twin(input)];
            frozen.into_iter().for_each(|var| solver.freeze(var));
        }
        // A gate is tied once its inputs are. Search would be slow to see that the copies agree on it.
        while let Some(gate) = gates.next(|_| false) {
            let lits = gate.clauses.iter().flat_map(|&clause| clauses.lits(clause));
            let untied = lits.filter(|&&lit| lit != gate.output).map(|lit| !switch(lit.var()));
            solver.add_clause(untied.chain([switch(gate.output.var())]))?;
        }
        for &var in gates.known() {
            solver.add_clauses(clauses.tie(var).map(|[a, b]| [!switch(var), a, b]))?;
        }
        if let Some(outputs) = outputs {
            require_difference(&mut solver, clauses, outputs)?;
        }
        let others = clauses.variables().filter(|&var| !gates.is_known(var));
        Ok(Chooser {
            clauses,
            flipper: Flipper::new(clauses, gates.known().iter().copied().chain(others)),
            solver,
            is_output: outputs.map(|outputs| clauses.marks(outputs)),
            open: inputs.iter().map(|&input| (input, switch(input))).collect(),
            needed: Vec::new(),
            dropped: Vec::new(),
            is_input: clauses.marks(inputs),
            patience: PATIENCE,
        })
    }

    /// The inputs that are left.
    pub fn inputs(&self) -> Vec<Var> {
        self.clauses.variables().filter(|var| self.is_input[var.index()]).collect()
    }

    /// The inputs that are known to be needed.
    pub fn needed(&self) -> &[Var] {
        &self.needed
    }

    /// The other inputs. Each was dropped while those after it were still there.
    pub fn dropped(&self) -> &[Var] {
        &self.dropped
    }

    /// Tests the open inputs from the last to the first. Returns whether any was dropped.
    pub fn reduce(
        &mut self,
        conflicts: u64,
        witness: &mut Witness<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Halt> {
        let dropped = self.dropped.len();
        for place in (0..self.open.len()).rev() {
            if !self.flipper.has_model()
                && let Some(model) = witness.model(budget)?
            {
                self.flipper.start_from(|var| !model[var.index()].is_negative());
                self.clauses.in_both_copies(model).for_each(|lit| self.solver.set_phase(lit));
            }
            let (input, switch) = self.open[place];
            let flipped = self.flipper.flip(input, |var| self.is_input[var.index()], budget)?;
            let matters = |var: &Var| self.is_output.as_ref().is_none_or(|it| it[var.index()]);
            let answer = if flipped.iter().any(matters) {
                Some(true)
            } else if self.patience > 0 {
                self.ask_solver(place, conflicts, budget)?
            } else {
                continue;
            };
            let Some(is_needed) = answer else {
                witness.note_waste(conflicts);
                continue;
            };
            self.open.remove(place);
            self.solver.add_lits(&[switch ^ !is_needed])?;
            self.is_input[input.index()] = is_needed;
            if is_needed { &mut self.needed } else { &mut self.dropped }.push(input);
        }
        Ok(self.dropped.len() > dropped)
    }

    /// Whether the copies may differ where it matters, if they agree on all inputs but this one.
    fn ask_solver(
        &mut self,
        place: usize,
        conflicts: u64,
        budget: &mut Budget<'_>,
    ) -> Result<Option<bool>, Stop> {
        let mut assumptions: Vec<Lit> = self.open.iter().map(|&(_, switch)| switch).collect();
        assumptions.remove(place);
        if self.is_output.is_none() {
            let (input, _) = self.open[place];
            assumptions.extend([input.positive(), self.clauses.twin(input).negative()]);
        }
        let query = Query::new().assume(&assumptions).conflicts(conflicts);
        match self.solver.solve_with(&query, budget) {
            Outcome::Sat(model) => {
                self.flipper.start_from(|var| model.is_true(var.positive()));
                Ok(Some(true))
            }
            Outcome::Unsat(_) => {
                self.patience = self.patience.saturating_add(conflicts);
                Ok(Some(false))
            }
            Outcome::Unknown(Stop::Conflicts) => {
                self.patience = self.patience.saturating_sub(conflicts);
                Ok(None)
            }
            Outcome::Unknown(stop) => Err(stop),
        }
    }
}

/// The copies are alike, so it is enough that some output is true in the first alone.
fn require_difference(
    solver: &mut Solver,
    clauses: &Clauses,
    outputs: &[Var],
) -> Result<(), Error> {
    let mut differences = Vec::new();
    for &output in outputs {
        let differs = solver.new_var().positive();
        solver.add_lits(&[!differs, output.positive()])?;
        solver.add_lits(&[!differs, clauses.twin(output).negative()])?;
        differences.push(differs);
    }
    Ok(solver.add_lits(&differences).map(drop)?)
}
