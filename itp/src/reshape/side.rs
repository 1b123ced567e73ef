//! One side of a cut, as clauses over variables of its own.

use drupe_aig::{ClauseSink, Encoder};
use drupe_solver::{Lit, Rows, Solver, Var};

use crate::numbering::Numbering;
use crate::{Error, Interpolants, engine_options};

#[derive(Clone, Default)]
pub(super) struct Side {
    /// The side's own variable for each of the formula's that it has met, by their numbers.
    numbering: Numbering,
    own: Vec<Var>,
    variables: u32,
    clauses: Rows<Lit>,
}

impl Side {
    /// The clauses, and that each of these circuits has the value beside it.
    pub(super) fn new(clauses: &[&[Lit]], facts: &[(&Interpolants, bool)]) -> Result<Side, Error> {
        let mut side = Side::default();
        for lits in clauses {
            let lits: Vec<Lit> = lits.iter().map(|&lit| side.import(lit)).collect();
            side.clauses.push(lits);
        }
        facts.iter().try_for_each(|&(circuit, value)| side.assert(circuit, value))?;
        Ok(side)
    }

    pub(super) fn len(&self) -> usize {
        self.clauses.len()
    }

    pub(super) fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses.iter()
    }

    /// The side's own literal for each input of the circuit.
    pub(super) fn inputs(&mut self, circuit: &Interpolants) -> Vec<Lit> {
        circuit.variables.iter().map(|var| self.import(var.positive())).collect()
    }

    pub(super) fn solver(&self) -> Result<Solver, Error> {
        let mut solver = Solver::with_options(engine_options());
        solver.reserve_vars(self.variables);
        self.clauses().try_for_each(|lits| solver.add_lits(lits).map(drop))?;
        Ok(solver)
    }

    fn import(&mut self, lit: Lit) -> Lit {
        let number = self.numbering.number(lit.var());
        if number == self.own.len() {
            let var = self.new_var();
            self.own.push(var);
        }
        self.own[number].lit(!lit.is_negative())
    }

    fn assert(&mut self, circuit: &Interpolants, value: bool) -> Result<(), Error> {
        let mut encoder = Encoder::new();
        for (&input, lit) in circuit.aig.inputs().iter().zip(self.inputs(circuit)) {
            encoder.bind(input, lit);
        }
        let root = encoder.encode_all(&circuit.aig, &circuit.outputs, self)?[0];
        Ok(self.add_clause(&[root ^ !value])?)
    }
}

impl ClauseSink for Side {
    fn new_var(&mut self) -> Var {
        self.variables += 1;
        Var::from_index(self.variables - 1)
    }

    fn add_clause(&mut self, lits: &[Lit]) -> Result<(), drupe_solver::Error> {
        self.clauses.push(lits.iter().copied());
        Ok(())
    }
}
