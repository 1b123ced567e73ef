//! The label of every clause, for those who want to see a system at work.

use drupe_solver::{Budget, Var};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::{Side, with_labels};
use crate::{Error, Interpolants, Options, Resolution};

/// The labels of a proof's clauses, and the facts that they follow from. Clauses count as in the
/// [`Resolution`], and outputs as in the interpolants.
///
/// Its size is that of the proof times the number of outputs.
#[derive(Clone, Debug)]
pub struct PartialInterpolants {
    outputs: usize,
    /// These two hold the outputs of each clause in turn.
    labels: Interpolants,
    sides: Vec<Side>,
    owners: HashMap<(Var, usize), Side, FxBuildHasher>,
}

impl PartialInterpolants {
    /// Labels the proof as [`label`](crate::label) does, and keeps every label.
    ///
    /// # Errors
    /// The options do not suit the groups, or the budget ended.
    pub fn new(
        proof: &Resolution,
        options: &Options,
        budget: &mut Budget<'_>,
    ) -> Result<Self, Error> {
        with_labels(proof, options, budget, |mut labeller, budget| {
            let (core, order) = (proof.core(), labeller.cuts.output_order());
            let (mut edges, mut sides, mut owners) = (Vec::new(), Vec::new(), HashMap::default());
            for clause in 0..core.clause_count() {
                budget.spend((order.len() * (1 + core.lits(clause).len())) as u64)?;
                budget.check_memory(5 * edges.len() + owners.allocation_size())?;
                for (output, &cut) in order.iter().enumerate() {
                    edges.push(labeller.label(clause, cut));
                    sides.push(labeller.sharing.side_of_span(labeller.summaries[clause].span, cut));
                    for var in core.lits(clause).iter().map(|lit| lit.var()) {
                        owners.insert(
                            (var, output),
                            labeller.owner(labeller.sharing.place(var), cut),
                        );
                    }
                }
            }
            let labels =
                Interpolants::new(labeller.aig, edges, labeller.sharing.shared().to_vec())?;
            Ok(PartialInterpolants { outputs: order.len(), labels, sides, owners })
        })
    }

    /// The labels of a clause, one for each output.
    pub fn of(&self, clause: usize) -> Option<Interpolants> {
        let outputs = self.labels.outputs.chunks(self.outputs.max(1)).nth(clause)?.to_vec();
        Some(Interpolants { outputs, ..self.labels.clone() }.tidy())
    }

    /// The side that a clause counts as given on, or `Both` if its label comes from its chain.
    pub fn side(&self, clause: usize, output: usize) -> Option<Side> {
        self.sides.chunks(self.outputs.max(1)).nth(clause)?.get(output).copied()
    }

    /// The side to which the system gives one of the proof's variables.
    pub fn owner(&self, var: Var, output: usize) -> Option<Side> {
        self.owners.get(&(var, output)).copied()
    }
}
