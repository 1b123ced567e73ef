//! The label of every clause, for those who want to see a system at work.

use drupe_solver::{Budget, Var};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::decisions::DecisionList;
use super::plan::Plan;
use super::sharing::Side;
use super::textbook::{Labeller, Textbook, label_all};
use crate::{Error, Interpolants, Options, Resolution, System};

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
        let plan = Plan::new(proof.core(), options, budget)?;
        match plan.system {
            System::DecisionList => Self::of_labeller(DecisionList::new(&plan), proof, budget),
            _ => Self::of_labeller(Textbook::new(&plan), proof, budget),
        }
    }

    fn of_labeller<'a>(
        mut labeller: impl Labeller<'a>,
        proof: &Resolution,
        budget: &mut Budget<'_>,
    ) -> Result<Self, Error> {
        label_all(&mut labeller, proof, budget)?;
        let (core, plan) = (proof.core(), labeller.textbook().plan);
        let order: Vec<u32> = plan.cuts.output_order().collect();
        let (mut edges, mut sides, mut owners) = (Vec::new(), Vec::new(), HashMap::default());
        for clause in 0..core.clause_count() {
            for (output, &cut) in order.iter().enumerate() {
                budget.spend(1 + core.lits(clause).len() as u64)?;
                let tables = size_of_val(edges.as_slice()) + sides.len() + owners.allocation_size();
                budget.check_memory(labeller.bytes() + tables)?;
                edges.push(labeller.label(clause, cut));
                sides.push(plan.sharing.side_of_span(plan.summaries[clause].span, cut));
                for var in core.lits(clause).iter().map(|lit| lit.var()) {
                    owners.insert((var, output), plan.owner(plan.sharing.place(var), cut));
                }
            }
        }
        let aig = std::mem::take(&mut labeller.textbook().aig);
        let labels = Interpolants::new(aig, edges, plan.sharing.shared().to_vec())?;
        Ok(PartialInterpolants { outputs: order.len(), labels, sides, owners })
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
