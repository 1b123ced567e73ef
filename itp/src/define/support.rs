//! Chooses few inputs: drops each in turn, if the others still define what it is there for (Lagniez,
//! Lonca and Marquis, "Improving Model Counting by Leveraging Definability", 2016).

use drupe_solver::{Budget, Lit, Outcome, Query, Solver, Stop, Var};

use super::Clauses;
use super::flips::Flipper;
use super::gates::Gates;
use crate::{Error, Options};

/// An input stays if it takes more conflicts to show that it need not.
const CONFLICTS: u64 = 10_000;

/// Variables that define all others.
pub(super) fn independent(
    clauses: &Clauses,
    options: &Options,
    budget: &mut Budget<'_>,
) -> Result<Vec<Var>, Error> {
    let mut gates = Gates::new(clauses);
    // An AND gate shows which variable is its output. For other gates only the numbers give a hint.
    let is_and_output = |var: Var| {
        [var.positive(), var.negative()].into_iter().any(|output| {
            let mut long = clauses.with(output).iter().map(|&clause| clauses.lits(clause));
            long.any(|lits| lits.len() > 2 && gates.is_conjunction(output, lits))
        })
    };
    let mut order: Vec<Var> = clauses.variables().collect();
    order.sort_by_cached_key(|&var| is_and_output(var));
    let mut inputs = Vec::new();
    for var in order {
        while gates.next(|_| false, budget)?.is_some() {}
        if !gates.is_known(var) {
            gates.learn(var);
            inputs.push(var);
        }
    }
    let flipper = Flipper::new(clauses, gates.known().iter().copied());
    Chooser::new(clauses, flipper, &inputs, options)?.reduce(inputs, None, budget)
}

/// Those of the inputs that the outputs need. Together, the inputs must define the outputs.
pub(super) fn needed_for(
    outputs: &[Var],
    inputs: Vec<Var>,
    clauses: &Clauses,
    options: &Options,
    budget: &mut Budget<'_>,
) -> Result<Vec<Var>, Error> {
    let flipper = Flipper::new(clauses, clauses.variables());
    let mut chooser = Chooser::new(clauses, flipper, &inputs, options)?;
    // The copies are alike, so it is enough that some output is true in the first alone.
    let mut differences = Vec::new();
    for &output in outputs {
        let differs = chooser.solver.new_var().positive();
        chooser.solver.add_lits(&[!differs, output.positive()])?;
        chooser.solver.add_lits(&[!differs, clauses.twin(output).negative()])?;
        differences.push(differs);
    }
    chooser.solver.add_lits(&differences)?;
    chooser.reduce(inputs, Some(&clauses.marks(outputs)), budget)
}

struct Chooser<'a> {
    clauses: &'a Clauses,
    flipper: Flipper<'a>,
    /// The two copies, in which each input has a switch that ties it to its twin.
    solver: Solver,
    switches: Vec<Lit>,
}

impl<'a> Chooser<'a> {
    fn new(
        clauses: &'a Clauses,
        flipper: Flipper<'a>,
        inputs: &[Var],
        options: &Options,
    ) -> Result<Chooser<'a>, Error> {
        let mut solver = Solver::with_options(options.engine.clone());
        solver.reserve_vars(2 * clauses.variable_count() as u32);
        clauses.two_copies(|_, lits| solver.add_lits(lits).map(drop))?;
        let mut switches = Vec::new();
        for &input in inputs {
            let switch = solver.new_var();
            solver.add_clauses(clauses.tie(input).map(|[a, b]| [switch.negative(), a, b]))?;
            [switch, input, clauses.twin(input)].into_iter().for_each(|var| solver.freeze(var));
            switches.push(switch.positive());
        }
        Ok(Chooser { clauses, flipper, solver, switches })
    }

    /// Tests the inputs from the last to the first. Each is there for the outputs, or else for itself.
    fn reduce(
        mut self,
        mut open: Vec<Var>,
        is_output: Option<&[bool]>,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Var>, Error> {
        let (mut kept, mut is_fixed) = (Vec::new(), self.clauses.marks(&open));
        while let Some((input, switch)) = open.pop().zip(self.switches.pop()) {
            let flipped = self.flipper.flip(input, |var| is_fixed[var.index()], budget)?;
            let matters = |var: &Var| is_output.is_none_or(|is_output| is_output[var.index()]);
            let apart = [input.positive(), self.clauses.twin(input).negative()];
            let question = if is_output.is_some() { &[][..] } else { &apart };
            let is_needed = flipped.iter().any(matters) || self.may_differ(question, budget)?;
            self.solver.add_lits(&[switch ^ !is_needed])?;
            is_fixed[input.index()] = is_needed;
            kept.extend(is_needed.then_some(input));
        }
        Ok(kept)
    }

    /// Whether the copies may agree on the kept and the open inputs, with these literals true.
    fn may_differ(&mut self, question: &[Lit], budget: &mut Budget<'_>) -> Result<bool, Stop> {
        let assumptions = [&self.switches, question].concat();
        match self
            .solver
            .solve_with(&Query::new().assume(&assumptions).conflicts(CONFLICTS), budget)
        {
            Outcome::Sat(model) => self.flipper.start_from(&model),
            Outcome::Unsat(_) => return Ok(false),
            Outcome::Unknown(Stop::Conflicts) => {}
            Outcome::Unknown(stop) => return Err(stop),
        }
        Ok(true)
    }
}
