//! Drops the parts of an interpolant that one side has no need of.
//!
//! With its negations pushed to the inputs, a circuit is made of ANDs and ORs. Dropping an operand of
//! an AND weakens it, so A still implies it (Cabodi, Camurati, Palena, Pasini and Vendraminetto, 2016).
//! Here all operands start as dropped. While B has a point at which the rest is true, the cheapest
//! reason why the whole circuit is false there is put back. So the solver only ever sees the part that
//! stays, and the large circuit is merely evaluated. Strengthening against A is the same, negated.

use drupe_aig::{Aig, Edge};
use drupe_solver::{Budget, Lit, Options, Outcome, Preset, Query, Solver};

use super::Side;
use crate::{Error, Interpolants};

/// Evaluating so many gates takes a tick.
const GATES_PER_TICK: u64 = 4;
/// More inputs than this in the AND at the root are kept untested. Each would take a search.
const LONG_CUBE: usize = 20;

/// A part of `old` that still has this value all over the side. Elsewhere it can only have lost it.
pub(super) fn prune(
    old: &Interpolants,
    value: bool,
    mut side: Side,
    budget: &mut Budget<'_>,
) -> Result<Option<Interpolants>, Error> {
    let (root, inputs) = (old.outputs[0] ^ value, side.inputs(old));
    let mut part =
        Part::new(&old.aig, root, &inputs, side.solver(Options::preset(Preset::Queries))?)?;
    part.keep_long_cube(root)?;
    loop {
        match part.solver.solve_with(&Query::new(), budget) {
            Outcome::Unsat(_) => break,
            Outcome::Unknown(stop) => return Err(stop.into()),
            Outcome::Sat(model) => {
                for (&input, &lit) in old.aig.inputs().iter().zip(&inputs) {
                    let false_edge = input ^ model.is_true(lit);
                    (part.costs[at(false_edge)], part.costs[at(!false_edge)]) =
                        (0.0, f32::INFINITY);
                }
            }
        }
        budget.spend(part.gates.len() as u64 / GATES_PER_TICK)?;
        part.evaluate();
        // Costs count a shared gate once for each path, and so can overflow.
        if part.costs[at(root)].is_infinite() {
            return Ok(None);
        }
        budget.spend(part.keep_reason(root)?)?;
    }
    let (aig, images) = part.build();
    let new = Interpolants::new(aig, vec![images[at(root)] ^ value], old.variables.clone())?;
    Ok(Some(new.tidy()))
}

/// The place of an edge in a table. A gate's plain edge is an AND, and its negated edge an OR.
fn at(edge: Edge) -> usize {
    edge.code() as usize
}

/// What it takes to keep each piece of a gate: the two operands of its AND, and its OR as a whole.
/// A piece that is kept has the price 0.
type Prices = [f32; 3];
const OR: usize = 2;
/// An AND is no gate until both its operands are kept.
const DROPPED: Prices = [0.1, 0.1, 1.0];

/// The part of a circuit that is kept so far.
struct Part<'a> {
    aig: &'a Aig,
    gates: Vec<(Edge, [Edge; 2])>,
    /// The side, and that the part is true.
    solver: Solver,
    prices: Vec<Prices>,
    /// By edge: how many ANDs and ORs read it, and a literal that implies what is kept of it.
    readers: Vec<u32>,
    guards: Vec<Option<Lit>>,
    /// By edge: the price of a reason why it is false at the latest point. If it is true, infinity.
    costs: Vec<f32>,
}

impl<'a> Part<'a> {
    fn new(aig: &'a Aig, root: Edge, inputs: &[Lit], solver: Solver) -> Result<Part<'a>, Error> {
        let edges = 2 * aig.node_count();
        let (mut readers, mut guards) = (vec![0; edges], vec![None; edges]);
        readers[at(root)] = 1;
        for (gate, fanins) in aig.gates().rev() {
            for negate in [false, true] {
                let is_read = u32::from(readers[at(gate ^ negate)] > 0);
                fanins.iter().for_each(|&fanin| readers[at(fanin ^ negate)] += is_read);
            }
        }
        for (&input, &lit) in aig.inputs().iter().zip(inputs) {
            (guards[at(input)], guards[at(!input)]) = (Some(lit), Some(!lit));
        }
        let (gates, prices) = (aig.gates().collect(), vec![DROPPED; aig.node_count()]);
        let costs = vec![f32::INFINITY; edges];
        let mut part = Part { aig, gates, solver, prices, readers, guards, costs };
        let guard = part.guard(root);
        part.solver.add_lits(&[guard])?;
        Ok(part)
    }

    /// The solver tries variables as true first, and a guard should be false unless it is needed.
    fn guard(&mut self, edge: Edge) -> Lit {
        *self.guards[at(edge)].get_or_insert_with(|| self.solver.new_var().negative())
    }

    /// The operands of a gate that has one reader. Such a gate needs no variable.
    fn private_fanins(&self, edge: Edge) -> Option<[Edge; 2]> {
        self.aig.fanins(edge).filter(|_| self.readers[at(edge)] == 1)
    }

    fn keep_long_cube(&mut self, root: Edge) -> Result<(), Error> {
        let is_and = |edge: Edge| !edge.is_negated() && self.private_fanins(edge).is_some();
        let (mut ands, mut wires, mut inputs) = (vec![root], Vec::new(), 0);
        while let Some(and) = ands.pop().filter(|&edge| is_and(edge)) {
            for (place, operand) in self.aig.fanins(and).into_iter().flatten().enumerate() {
                let is_input = self.aig.fanins(operand).is_none();
                inputs += usize::from(is_input);
                ands.extend(is_and(operand).then_some(operand));
                wires.extend((is_input || is_and(operand)).then_some((and, place, operand)));
            }
        }
        let mut kept = wires.into_iter().filter(|_| inputs > LONG_CUBE);
        kept.try_for_each(|(and, place, operand)| self.keep_operand(and, place, operand))
    }

    /// An AND is false for one of its operands, and an OR for both.
    fn evaluate(&mut self) {
        let costs = &mut self.costs[..];
        for &(gate, [left, right]) in &self.gates {
            let prices = self.prices[gate.node()];
            let (first, second) = (costs[at(left)] + prices[0], costs[at(right)] + prices[1]);
            costs[at(!gate)] = costs[at(!left)] + costs[at(!right)] + prices[OR];
            costs[at(gate)] = if second < first { second } else { first };
        }
    }

    /// Follows the cheapest reason down to what is kept already. Returns the ticks.
    fn keep_reason(&mut self, root: Edge) -> Result<u64, Error> {
        let (mut pending, mut ticks) = (vec![root], 0);
        while let Some(edge) = pending.pop() {
            ticks += 1;
            let is_new = std::mem::take(&mut self.costs[at(edge)]) > 0.0;
            let Some(fanins) = self.aig.fanins(edge).filter(|_| is_new) else { continue };
            let prices = self.prices[edge.node()];
            if edge.is_negated() {
                pending.extend(fanins.map(|fanin| !fanin));
                if prices[OR] > 0.0 {
                    self.keep_or(edge, fanins)?;
                }
            } else {
                let cost = |place: usize| self.costs[at(fanins[place])] + prices[place];
                let place = usize::from(cost(1) < cost(0));
                pending.push(fanins[place]);
                if prices[place] > 0.0 {
                    self.keep_operand(edge, place, fanins[place])?;
                }
            }
        }
        Ok(ticks)
    }

    fn keep_operand(&mut self, and: Edge, place: usize, operand: Edge) -> Result<(), Error> {
        self.prices[and.node()][place] = 0.0;
        let guard = self.guard(and);
        if self.private_fanins(operand).is_some() {
            self.guards[at(operand)] = Some(guard);
            return Ok(());
        }
        let clause = [!guard, self.guard(operand)];
        Ok(self.solver.add_lits(&clause).map(drop)?)
    }

    /// Adds one clause for an OR and the private ORs below it.
    fn keep_or(&mut self, or: Edge, fanins: [Edge; 2]) -> Result<(), Error> {
        self.prices[or.node()][OR] = 0.0;
        let (mut clause, mut operands) = (vec![!self.guard(or)], fanins.map(|it| !it).to_vec());
        while let Some(operand) = operands.pop() {
            match self.private_fanins(operand).filter(|_| operand.is_negated()) {
                Some(fanins) => {
                    self.prices[operand.node()][OR] = 0.0;
                    operands.extend(fanins.map(|fanin| !fanin));
                }
                None => clause.push(self.guard(operand)),
            }
        }
        Ok(self.solver.add_lits(&clause).map(drop)?)
    }

    /// The part as a graph, with the image of each edge.
    fn build(&self) -> (Aig, Vec<Edge>) {
        let (mut aig, mut images) = (Aig::new(), vec![Edge::TRUE; self.costs.len()]);
        for &input in self.aig.inputs() {
            let copy = aig.input();
            (images[at(input)], images[at(!input)]) = (copy, !copy);
        }
        for &(gate, fanins) in &self.gates {
            let is_kept = self.prices[gate.node()].map(|price| price == 0.0);
            let operand =
                |place| if is_kept[place] { images[at(fanins[place])] } else { Edge::TRUE };
            images[at(gate)] = aig.and(operand(0), operand(1));
            if is_kept[OR] {
                images[at(!gate)] = aig.or(images[at(!fanins[0])], images[at(!fanins[1])]);
            }
        }
        (aig, images)
    }
}
