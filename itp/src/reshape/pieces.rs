//! The interpolants as one circuit for each cut, with the clauses between them.

use drupe_solver::{Budget, Lit, Stop, Var};

use super::Side;
use crate::shape::Cuts;
use crate::{Colour, Core, Error, Formula, Interpolants};

/// Taking one cut out of the whole circuit costs a tick for so many of its nodes.
const NODES_PER_TICK: u64 = 16;
/// Numbering, encoding and loading a clause or a gate.
const TICKS_PER_ITEM: u64 = 10;

pub(super) struct Pieces<'a> {
    pub cuts: Cuts<'a>,
    /// The clauses at each position.
    groups: Vec<Vec<&'a [Lit]>>,
    /// The interpolant of each cut, without unused gates or inputs.
    pub circuits: Vec<Interpolants>,
}

impl<'a> Pieces<'a> {
    pub fn new(
        whole: &Interpolants,
        cuts: Cuts<'a>,
        clauses: impl Iterator<Item = (Colour, &'a [Lit])>,
        budget: &mut Budget<'_>,
    ) -> Result<Pieces<'a>, Stop> {
        let (mut circuits, mut bytes) = (Vec::new(), 0);
        for (output, cut) in cuts.output_order().enumerate() {
            let circuit = whole.only(output);
            bytes += circuit.aig.bytes();
            budget.check_memory(bytes)?;
            let nodes = [whole, &circuit].map(|it| it.aig.node_count() as u64);
            budget.spend(nodes[0] / NODES_PER_TICK + 2 * nodes[1])?;
            circuits.push((cut, circuit));
        }
        circuits.sort_by_key(|&(cut, _)| cut);
        let circuits = circuits.into_iter().map(|(_, circuit)| circuit).collect();
        Ok(Pieces { cuts, groups: cuts.split(clauses), circuits })
    }

    /// The pieces as one circuit, unless the old one is smaller, as its cuts may share gates.
    pub fn joined_or(self, whole: Interpolants) -> Interpolants {
        let circuits = self.cuts.output_order().map(|cut| &self.circuits[cut as usize]);
        let mut joined = Interpolants::joined(circuits, &[], Var::positive).tidy();
        joined.statistics = whole.statistics;
        if joined.gates() < whole.gates() { joined } else { whole }
    }

    /// What holds wherever a cut's interpolant must have this value. For true, that is the cut's clauses
    /// with the interpolants below. For false, it is the parent's clauses with the other interpolants
    /// below those, and the negation of the parent's own.
    pub fn side(&self, cut: usize, value: bool, budget: &mut Budget<'_>) -> Result<Side, Error> {
        let cut = cut as u32;
        let position = if value { cut } else { self.cuts.parent(cut) };
        let below = self.cuts.children(position).filter(|&child| child != cut);
        let above = self.circuits.get(position as usize).filter(|_| !value);
        let facts = below.map(|child| (&self.circuits[child as usize], true));
        let facts: Vec<_> = facts.chain(above.map(|circuit| (circuit, false))).collect();
        let clauses = &self.groups[position as usize];
        let nodes: usize = facts.iter().map(|(circuit, _)| circuit.aig.node_count()).sum();
        budget.spend(TICKS_PER_ITEM * (clauses.len() + 2 * nodes) as u64)?;
        Side::new(clauses, &facts)
    }
}

/// The clauses that follow from one position alone, and that the proof joins with those of others.
///
/// They are all that the interpolants rest on. With fewer variables than the leaves, and with the
/// work of the first search in them, they make for quick answers.
pub(crate) fn frontier(proof: &Core, cuts: Cuts<'_>) -> Formula {
    let mut colours: Vec<Option<Colour>> = Vec::with_capacity(proof.clause_count());
    let mut is_joined = vec![false; proof.clause_count()];
    for clause in 0..proof.clause_count() {
        let antecedents = proof.antecedents(clause).iter().map(|&it| it as usize);
        let mut all = antecedents.clone().map(|it| colours[it]);
        let first = proof.leaf(clause).map(|leaf| leaf.colour).or_else(|| all.next()?);
        let position = |colour: Option<Colour>| colour.map(|colour| cuts.position(colour));
        let colour = first.filter(|_| all.all(|other| position(other) == position(first)));
        if colour.is_none() {
            antecedents.for_each(|it| is_joined[it] = true);
        }
        colours.push(colour);
    }
    is_joined.last_mut().into_iter().for_each(|empty| *empty = true);
    let mut formula = Formula::new();
    for clause in (0..proof.clause_count()).filter(|&clause| is_joined[clause]) {
        colours[clause].into_iter().for_each(|colour| formula.push(colour, proof.lits(clause)));
    }
    formula
}
