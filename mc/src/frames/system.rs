//! A model's transition relation as clauses, in the form that frames are built on.

use std::sync::Arc;

use drupe_aig::{Edge, Mapping};
use drupe_solver::{Budget, Lit, Stop, Var};

use super::signals;
use crate::certificate::Invariant;
use crate::{Model, Witness, memory};

/// One step of a model with one property. A latch has no variable for its next value: that is
/// just the literal of the gate which computes it.
pub(crate) struct System {
    model: Arc<Model>,
    mapping: Mapping,
    bad: Lit,
    constraints: Vec<Lit>,
    /// By variable, up to the last that a cube may hold. Internal signals count as latches.
    latches: Vec<Option<Latch>>,
}

#[derive(Clone, Copy)]
struct Latch {
    next: Lit,
    reset: Option<bool>,
}

impl System {
    pub fn new(model: &Arc<Model>, with_signals: bool, budget: &mut Budget) -> Result<Self, Stop> {
        budget.check_memory(memory::as_clauses(model.aig.node_count()))?;
        let nexts = model.latches.iter().map(|latch| latch.next);
        let mut roots: Vec<Edge> =
            nexts.chain(model.bad_edges()).chain(model.constraint_edges()).collect();
        let mut mapping = Mapping::new(&model.aig, &roots, budget)?;
        let mut signals = Vec::new();
        if with_signals {
            let aig;
            (aig, signals) = signals::as_latches(model, &mapping);
            budget.check_memory(memory::as_clauses(aig.node_count()))?;
            roots.extend(signals.iter().flat_map(|signal| [signal.state, signal.next]));
            mapping = Mapping::new(&aig, &roots, budget)?;
        }
        let lit = |edge| mapping.lit(edge).expect("roots and inputs are mapped");
        let mut latches = vec![None; 1 + model.aig.input_count()];
        for latch in model.latches.iter().chain(&signals) {
            let (next, reset) = (lit(latch.next), latch.reset.value());
            let index = lit(latch.state).var().index();
            latches.resize(latches.len().max(index + 1), None);
            latches[index] = Some(Latch { next, reset });
        }
        let (bad, constraints) =
            (lit(model.bad[0].edge), model.constraint_edges().map(lit).collect());
        Ok(System { model: model.clone(), mapping, bad, constraints, latches })
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The variables and clauses of the gates.
    pub fn mapping(&self) -> &Mapping {
        &self.mapping
    }

    /// The cubes that are known to hold no reachable state.
    pub fn unreachable(&self) -> impl Iterator<Item = Vec<Lit>> + '_ {
        let lit = |&edge: &Edge| self.mapping.lit(edge).expect("inputs are mapped");
        self.model.unreachable.iter().map(move |cube| cube.iter().map(lit).collect())
    }

    pub fn bad(&self) -> Lit {
        self.bad
    }

    pub fn constraints(&self) -> &[Lit] {
        &self.constraints
    }

    /// The length of a table that is indexed by the variables of inputs and latches.
    pub fn leaf_count(&self) -> usize {
        1 + self.model.aig.input_count()
    }

    /// The length of a table that is indexed by the variables of cubes.
    pub fn state_count(&self) -> usize {
        self.latches.len()
    }

    pub fn is_gate(&self, var: Var) -> bool {
        var.index() >= self.leaf_count()
    }

    pub fn is_latch(&self, var: Var) -> bool {
        self.latch(var).is_some()
    }

    pub fn is_input(&self, var: Var) -> bool {
        (1..self.leaf_count()).contains(&var.index()) && !self.is_latch(var)
    }

    fn latch(&self, var: Var) -> Option<Latch> {
        self.latches.get(var.index()).copied().flatten()
    }

    /// The literal that is true now if this literal of a latch is true in the next step.
    pub fn next(&self, lit: Lit) -> Lit {
        self.latch(lit.var()).expect("cubes hold only latches").next ^ lit.is_negative()
    }

    /// Whether no reset state has this literal.
    pub fn defies_reset(&self, lit: Lit) -> bool {
        self.latch(lit.var()).is_some_and(|latch| latch.reset == Some(lit.is_negative()))
    }

    /// Whether the cube holds a reset state.
    pub fn meets_reset(&self, cube: &[Lit]) -> bool {
        !cube.iter().any(|&lit| self.defies_reset(lit))
    }

    /// Every literal of a true latch that no reset state has.
    pub fn non_reset_lits(&self) -> impl Iterator<Item = Lit> + '_ {
        let lits = (0..2 * self.leaf_count() as u32).map(Lit::from_index);
        lits.filter(|&lit| self.defies_reset(lit))
    }

    /// The invariant that no state is in any of these cubes.
    pub fn invariant<'c>(&self, cubes: impl Iterator<Item = &'c [Lit]>) -> Invariant {
        let mut aig = self.model.aig.clone();
        let edge = |lit: &Lit| self.mapping.edge(lit.var()) ^ lit.is_negative();
        let lemmas: Vec<Edge> = cubes.map(|cube| !aig.and_all(cube.iter().map(edge))).collect();
        Invariant { holds: aig.and_all(lemmas), aig, depth: 1 }
    }

    /// The trace from a reset state. In `first` and in each of `steps`, a latch or an input that
    /// is not listed is false, unless its reset says otherwise.
    pub fn witness<'c>(&self, first: &[Lit], steps: impl Iterator<Item = &'c [Lit]>) -> Witness {
        let values = |lits: &[Lit]| {
            let mut values = vec![false; self.model.aig.node_count()];
            for lit in lits {
                values[self.mapping.edge(lit.var()).node()] = !lit.is_negative();
            }
            move |edge: Edge| values[edge.node()]
        };
        let (value, latches) = (values(first), self.model.latches.iter());
        let initial = latches.map(|l| l.reset.value().unwrap_or(value(l.state))).collect();
        let row =
            |lits| self.model.inputs.iter().map(|input| input.edge).map(values(lits)).collect();
        Witness { properties: Vec::new(), initial, inputs: steps.map(row).collect() }
    }
}
