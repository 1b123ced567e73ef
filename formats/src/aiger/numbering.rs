//! The link between a file's literals and a model's edges.
//!
//! Reading hashes gates and closes gaps, so the two differ. Certificates need the link, since they
//! name signals by the literals of the model's file.

use drupe_aig::Edge;
use drupe_mc::Model;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// The edge that each variable of an AIGER file stands for.
#[derive(Clone, Debug)]
pub struct Numbering {
    /// The variables from 0 up to the first gap. A binary file has no others.
    dense: Vec<Edge>,
    sparse: HashMap<u32, Edge, FxBuildHasher>,
}

impl Numbering {
    /// The numbering of the file that [`write`](super::write()) makes of `model`: inputs, latches,
    /// then the gates in use.
    pub fn of(model: &Model) -> Self {
        let mut numbering = Self::new();
        numbering.dense.extend(model.inputs.iter().map(|input| input.edge));
        numbering.dense.extend(model.latches.iter().map(|latch| latch.state));
        let used = model
            .aig
            .cone_marks(&roots(model).filter(|&root| model.aig.contains(root)).collect::<Vec<_>>());
        numbering
            .dense
            .extend(model.aig.gates().map(|(gate, _)| gate).filter(|gate| used[gate.node()]));
        numbering
    }

    /// Whether the inputs and latches of `model` have the literals that [`Numbering::of`] gives them.
    pub(crate) fn is_in_order(&self, model: &Model) -> bool {
        let inputs = model.inputs.iter().map(|input| input.edge);
        let variables = inputs.chain(model.latches.iter().map(|latch| latch.state));
        variables.zip(1..).all(|(edge, variable)| self.edge(2 * variable) == Some(edge))
    }

    pub(super) fn new() -> Self {
        Self { dense: vec![Edge::FALSE], sparse: HashMap::default() }
    }

    /// The edge of a literal, if its variable is defined.
    pub fn edge(&self, literal: u32) -> Option<Edge> {
        let variable = literal >> 1;
        let edge = self.dense.get(variable as usize).or_else(|| self.sparse.get(&variable))?;
        Some(*edge ^ (literal & 1 == 1))
    }

    /// Defines the variable of `literal`, which must be new.
    pub(super) fn define(&mut self, literal: u32, edge: Edge) {
        if (literal >> 1) as usize == self.dense.len() {
            self.dense.push(edge);
        } else {
            self.sparse.insert(literal >> 1, edge);
        }
    }

    /// The edges of the variables from 0 up to the first gap.
    pub(super) fn edges(&self) -> &[Edge] {
        &self.dense
    }

    /// The inverse: the lowest literal for each edge of a graph with so many nodes.
    pub(super) fn literals(&self, nodes: usize) -> impl Fn(Edge) -> Option<u32> + use<> {
        const NONE: u32 = u32::MAX;
        let mut table = vec![NONE; nodes];
        let sparse = self.sparse.iter().map(|(&variable, edge)| (variable, edge));
        for (variable, edge) in (0..).zip(&self.dense).chain(sparse) {
            if let Some(literal) = table.get_mut(edge.node()) {
                *literal = (*literal).min(2 * variable + u32::from(edge.is_negated()));
            }
        }
        move |edge| {
            let literal = table.get(edge.node()).filter(|&&literal| literal != NONE)?;
            Some(literal ^ u32::from(edge.is_negated()))
        }
    }
}

/// Every edge that a section of the file names.
fn roots(model: &Model) -> impl Iterator<Item = Edge> + '_ {
    let signals = model.outputs.iter().chain(&model.bad).chain(&model.constraints);
    let latches = model.latches.iter().flat_map(|latch| [latch.next, latch.start()]);
    let justice = model.justice.iter().flat_map(|justice| justice.signals.iter().copied());
    signals.chain(&model.fairness).map(|signal| signal.edge).chain(latches).chain(justice)
}
