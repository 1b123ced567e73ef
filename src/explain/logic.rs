//! Questions about clauses and circuits together, answered by the solver.

use drupe_aig::{Aig, Edge, Encoder};
use drupe_itp::{Error, Interpolants};
use drupe_solver::{Budget, Lit, Outcome, Query, Solver, Var, VarMap};

/// One circuit, with an input for each variable that it has met.
pub(super) struct Logic {
    pub aig: Aig,
    variables: Vec<Var>,
    inputs: VarMap,
}

impl Logic {
    pub fn new() -> Logic {
        Logic { aig: Aig::without_two_level_rules(), variables: Vec::new(), inputs: VarMap::new() }
    }

    fn lit(&mut self, lit: Lit) -> Edge {
        let input = self.inputs.get(lit.var()).unwrap_or_else(|| {
            self.inputs.insert(lit.var(), self.variables.len() as u32);
            self.variables.push(lit.var());
            self.aig.input();
            self.variables.len() as u32 - 1
        });
        self.aig.inputs()[input as usize] ^ lit.is_negative()
    }

    /// The AND of the clauses.
    pub fn clauses(&mut self, clauses: &mut dyn Iterator<Item = &[Lit]>) -> Edge {
        let mut all = Edge::TRUE;
        for lits in clauses {
            let mut any = Edge::FALSE;
            for &lit in lits {
                let edge = self.lit(lit);
                any = self.aig.or(any, edge);
            }
            all = self.aig.and(all, any);
        }
        all
    }

    /// The outputs of a circuit, in which the `zeroed` variables are false.
    pub fn import(&mut self, circuit: &Interpolants, zeroed: &[Var]) -> Vec<Edge> {
        let image =
            |var: &Var| if zeroed.contains(var) { Edge::FALSE } else { self.lit(var.positive()) };
        let images: Vec<Edge> = circuit.variables().iter().map(image).collect();
        self.aig.import(circuit.aig(), circuit.outputs(), |_, input| images[input])
    }

    /// Values that make the premise true and the conclusion false, of the variables that matter.
    pub fn refute(
        &mut self,
        premise: Edge,
        conclusion: Edge,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Lit>>, Error> {
        let (mut solver, mut encoder) = (Solver::new(), Encoder::new());
        encoder.assert(&self.aig, premise, &mut solver)?;
        encoder.assert(&self.aig, !conclusion, &mut solver)?;
        match solver.solve_with(&Query::new(), budget) {
            Outcome::Unsat(_) => Ok(None),
            Outcome::Unknown(stop) => Err(stop.into()),
            Outcome::Sat(model) => {
                let inputs = self.aig.inputs().iter().zip(&self.variables);
                let values = inputs
                    .filter_map(|(&input, var)| Some(var.lit(model.is_true(encoder.lit(input)?))));
                Ok(Some(super::story::sorted(&values.collect::<Vec<_>>())))
            }
        }
    }

    /// Values at which two edges differ, and the value of the first there.
    pub fn difference(
        &mut self,
        [one, other]: [Edge; 2],
        budget: &mut Budget,
    ) -> Result<Option<(Vec<Lit>, bool)>, Error> {
        if let Some(values) = self.refute(one, other, budget)? {
            return Ok(Some((values, true)));
        }
        Ok(self.refute(other, one, budget)?.map(|values| (values, false)))
    }
}
