//! Gate-level weakening (Cabodi, Camurati, Palena, Pasini and Vendraminetto, 2016).
//!
//! Where the output only rises with an AND gate, dropping one of the gate's fan-ins weakens the
//! interpolant, so A still implies it. Each such fan-in is one clause, and a core of these clauses
//! against B tells which must stay.

use drupe_aig::{ClauseSink, Edge};
use drupe_solver::{Budget, Lit};

use super::Side;
use crate::cores::{self, CoreOptions, CoreOutcome};
use crate::{Colour, Error, Formula, Interpolants};

/// A weaker circuit that still contradicts `other`, if there is one.
pub(super) fn weaken(
    old: &Interpolants,
    other: &Side,
    budget: &mut Budget<'_>,
) -> Result<Option<Interpolants>, Error> {
    let (formula, fanins) = encode(old, other.clone());
    let options = CoreOptions { minimize: 0, ..CoreOptions::default() };
    let CoreOutcome::Unsat(mut kept) = cores::group_core(&formula, &options, budget)? else {
        return Err(Error::SatisfiableCore);
    };
    let clauses = formula.iter().map(|(colour, lits)| (cores::group_member(0, colour), lits));
    match cores::reduce(clauses, &mut kept, &options.engine, budget) {
        Ok(()) | Err(Error::Stopped(_)) => {}
        Err(error) => return Err(error),
    }
    if kept.len() == fanins.len() {
        return Ok(None);
    }

    let mut dropped = vec![[false; 2]; old.aig.node_count()];
    for (colour, &(gate, side)) in (1..).zip(&fanins) {
        dropped[gate.node()][side] = kept.binary_search(&colour).is_err();
    }
    let mut aig = old.aig.with_same_inputs();
    let mut images = vec![Edge::FALSE; old.aig.node_count()];
    old.aig.inputs().iter().zip(aig.inputs()).for_each(|(old, &new)| images[old.node()] = new);
    for (gate, fanins) in old.aig.gates() {
        let image = |side: usize| match dropped[gate.node()][side] {
            true => Edge::TRUE,
            false => fanins[side].through(&images),
        };
        images[gate.node()] = aig.and(image(0), image(1));
    }
    Interpolants::new(aig, vec![old.outputs[0].through(&images)], old.variables.clone()).map(Some)
}

/// The side and "the circuit is true" as group 0, but for the fan-ins that may be dropped. Those are
/// the groups from 1 on, from the output down, and are listed with their gates.
fn encode(circuit: &Interpolants, mut side: Side) -> (Formula, Vec<(Edge, usize)>) {
    let (aig, root) = (&circuit.aig, circuit.outputs[0]);
    let mut lits: Vec<Lit> = (0..aig.node_count()).map(|_| side.new_var().positive()).collect();
    aig.inputs().iter().zip(side.inputs(circuit)).for_each(|(input, lit)| lits[input.node()] = lit);
    let lit = |edge: Edge| lits[edge.node()] ^ edge.is_negated();

    let mut formula = Formula::new();
    side.clauses().for_each(|clause| formula.push(Colour(0), clause));
    [Edge::TRUE, root].into_iter().for_each(|edge| formula.push(Colour(0), &[lit(edge)]));
    // By node: whether the output rises with it, and whether it falls.
    let mut trends = vec![[false; 2]; aig.node_count()];
    trends[root.node()][usize::from(root.is_negated())] = true;
    let mut droppable = Vec::new();
    for (gate, fanins) in aig.gates().rev() {
        let [rises, falls] = trends[gate.node()];
        for (place, fanin) in fanins.into_iter().enumerate() {
            trends[fanin.node()][usize::from(fanin.is_negated())] |= rises;
            trends[fanin.node()][usize::from(!fanin.is_negated())] |= falls;
            if rises {
                droppable.extend((!falls).then_some((gate, place)));
                let colour = if falls { 0 } else { droppable.len() as u32 };
                formula.push(Colour(colour), &[lit(!gate), lit(fanin)]);
            }
        }
        if falls {
            formula.push(Colour(0), &[lit(gate), lit(!fanins[0]), lit(!fanins[1])]);
        }
    }
    (formula, droppable)
}
