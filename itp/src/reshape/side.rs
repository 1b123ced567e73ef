//! One side of a cut, as clauses over variables of its own.

use drupe_aig::{ClauseList, ClauseSink, Encoder};
use drupe_solver::{Lit, Options, Solver, Var};

use crate::numbering::Numbering;
use crate::{Error, Interpolants};

#[derive(Clone, Default)]
pub(super) struct Side {
    /// The side's own variable for each of the formula's that it has met, by their numbers.
    numbering: Numbering,
    own: Vec<Var>,
    list: ClauseList,
}

impl Side {
    /// The clauses, and that each of these circuits has the value beside it.
    pub(super) fn new(clauses: &[&[Lit]], facts: &[(&Interpolants, bool)]) -> Result<Side, Error> {
        let mut side = Side::default();
        for lits in clauses {
            let lits: Vec<Lit> = lits.iter().map(|&lit| side.import(lit)).collect();
            side.list.clauses.push(lits);
        }
        facts.iter().try_for_each(|&(circuit, value)| side.assert(circuit, value))?;
        Ok(side)
    }

    pub(super) fn len(&self) -> usize {
        self.list.clauses.len()
    }

    /// The side's own literal for each input of the circuit.
    pub(super) fn inputs(&mut self, circuit: &Interpolants) -> Vec<Lit> {
        circuit.variables.iter().map(|var| self.import(var.positive())).collect()
    }

    pub(super) fn solver(&self, options: Options) -> Result<Solver, Error> {
        let mut solver = Solver::with_options(options);
        solver.reserve_vars(self.list.variables);
        self.list.clauses.iter().try_for_each(|lits| solver.add_lits(lits).map(drop))?;
        Ok(solver)
    }

    fn import(&mut self, lit: Lit) -> Lit {
        let number = self.numbering.number(lit.var());
        if number == self.own.len() {
            let var = self.list.new_var();
            self.own.push(var);
        }
        self.own[number].lit(!lit.is_negative())
    }

    fn assert(&mut self, circuit: &Interpolants, value: bool) -> Result<(), Error> {
        let mut encoder = Encoder::new();
        for (&input, lit) in circuit.aig.inputs().iter().zip(self.inputs(circuit)) {
            encoder.bind(input, lit);
        }
        let root = encoder.encode_all(&circuit.aig, &circuit.outputs, &mut self.list)?[0];
        Ok(self.list.add_clause(&[root ^ !value])?)
    }
}
