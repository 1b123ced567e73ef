//! Finding the gates that a circuit's clauses encode: AND, if-then-else and XOR.

use std::ops::ControlFlow;

use super::occurrences::{Occurrences, signature};
use crate::search::{Detached, Parts};
use crate::store::{Arena, ClauseRef};
use crate::{Lit, Var};

const MAX_XOR_INPUTS: usize = 4;
/// If-then-else and XOR gates are not sought among more clauses than this.
const MAX_PAIRED: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Function {
    And,
    /// The inputs are the condition, the value if it is true, and the value if it is false.
    IfThenElse,
    Xor,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Gate<'a> {
    pub function: Function,
    pub output: Lit,
    pub inputs: &'a [Lit],
}

impl Gate<'_> {
    /// Whether this clause of the output's variable is one of those that make the gate.
    pub fn has_clause(&self, lits: &[Lit]) -> bool {
        let is = |wanted: &[Lit]| {
            wanted.len() == lits.len() && wanted.iter().all(|lit| lits.contains(lit))
        };
        let (output, inputs) = (self.output, self.inputs);
        match self.function {
            Function::And if lits.contains(&output) => {
                lits.len() == inputs.len() + 1 && inputs.iter().all(|&lit| lits.contains(&!lit))
            }
            Function::And => lits.len() == 2 && lits.iter().any(|lit| inputs.contains(lit)),
            Function::IfThenElse => [(!inputs[0], inputs[1]), (inputs[0], inputs[2])]
                .into_iter()
                .any(|(unless, value)| {
                    is(&[unless, !value, output]) || is(&[unless, value, !output])
                }),
            Function::Xor => {
                let first = || inputs.iter().copied().chain([!output]);
                let on_its_variables = first().all(|lit| lits.iter().any(|l| l.var() == lit.var()));
                let flipped = first().filter(|lit| !lits.contains(lit)).count();
                lits.len() == inputs.len() + 1 && on_its_variables && flipped % 2 == 0
            }
        }
    }
}

/// Scratch space for finding gates.
#[derive(Default)]
pub(super) struct GateFinder {
    /// The clauses of the variable's positive and negative literal.
    pub sides: [Vec<ClauseRef>; 2],
    inputs: Vec<Lit>,
    implied: Vec<Lit>,
    /// The other two literals of each ternary clause of the positive literal.
    pairs: Vec<[Lit; 2]>,
    /// If the first literal is true, the variable equals the second.
    branches: Vec<[Lit; 2]>,
}

type Found<'f> = &'f mut dyn FnMut(Gate<'_>) -> ControlFlow<()>;

impl GateFinder {
    pub fn load(&mut self, cdcl: &mut Detached, occurrences: &mut Occurrences, var: Var) {
        occurrences.copy(cdcl, var.positive(), &mut self.sides[0]);
        occurrences.copy(cdcl, var.negative(), &mut self.sides[1]);
    }

    /// Reports the gates whose output is the loaded variable, until told to stop.
    pub fn find(&mut self, cdcl: &mut Detached, var: Var, found: Found<'_>) -> ControlFlow<()> {
        self.find_and(cdcl, var.positive(), found)?;
        self.find_and(cdcl, var.negative(), found)?;
        if self.sides.iter().all(|side| (2..=MAX_PAIRED).contains(&side.len())) {
            self.find_if_then_else(cdcl.arena(), var.positive(), found)?;
            self.find_wide_xor(cdcl, var.positive(), found)?;
        }
        ControlFlow::Continue(())
    }

    /// The output implies each input by a binary clause, and one clause says the converse.
    fn find_and(&mut self, cdcl: &mut Detached, output: Lit, found: Found<'_>) -> ControlFlow<()> {
        let Parts { arena, marks, .. } = cdcl.parts();
        let side = usize::from(output.is_negative());
        self.implied.clear();
        for &clause in &self.sides[1 - side] {
            if let [first, second] = arena[clause] {
                self.implied.push(if first == !output { second } else { first });
            }
        }
        if self.implied.is_empty() {
            return ControlFlow::Continue(());
        }
        marks.mark(&self.implied);
        let flow = self.sides[side].iter().try_for_each(|&clause| {
            let inputs = arena[clause].iter().filter(|&&lit| lit != output).map(|&lit| !lit);
            if !inputs.clone().all(|input| marks.has(input)) {
                return ControlFlow::Continue(());
            }
            self.inputs.clear();
            self.inputs.extend(inputs);
            found(Gate { function: Function::And, output, inputs: &self.inputs })
        });
        marks.unmark(&self.implied);
        flow
    }

    /// This also finds the XOR of two inputs, whose branches are each other's negation.
    fn find_if_then_else(
        &mut self,
        arena: &Arena,
        output: Lit,
        found: Found<'_>,
    ) -> ControlFlow<()> {
        let others = |&clause: &ClauseRef| match arena[clause] {
            [a, b, c] if a.var() == output.var() => Some([b, c]),
            [a, b, c] => Some([a, if b.var() == output.var() { c } else { b }]),
            _ => None,
        };
        self.pairs.clear();
        self.pairs.extend(self.sides[0].iter().filter_map(others));
        if self.pairs.len() < 2 {
            return ControlFlow::Continue(());
        }
        self.branches.clear();
        for [a, b] in self.sides[1].iter().filter_map(others) {
            for (unless, value) in [(a, b), (b, a)] {
                if self
                    .pairs
                    .iter()
                    .any(|&pair| pair == [unless, !value] || pair == [!value, unless])
                {
                    self.branches.push([!unless, value]);
                }
            }
        }
        for &[condition, then] in self.branches.iter().filter(|[c, _]| !c.is_negative()) {
            for &[_, otherwise] in self.branches.iter().filter(|&&[c, _]| c == !condition) {
                if then != !otherwise {
                    let inputs = &[condition, then, otherwise];
                    found(Gate { function: Function::IfThenElse, output, inputs })?;
                } else if condition < otherwise {
                    let inputs = &[condition, otherwise];
                    found(Gate { function: Function::Xor, output, inputs })?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// An XOR has every clause on its variables that differs from one of them in an even number
    /// of signs. It is reported once, for the clause whose signs come first.
    fn find_wide_xor(
        &mut self,
        cdcl: &mut Detached,
        output: Lit,
        found: Found<'_>,
    ) -> ControlFlow<()> {
        if self.sides.iter().any(|side| side.len() < 4) {
            return ControlFlow::Continue(());
        }
        let Parts { arena, stats, .. } = cdcl.parts();
        for &base in &self.sides[1] {
            let lits = &arena[base];
            if !(4..=MAX_XOR_INPUTS + 1).contains(&lits.len()) {
                continue;
            }
            let inputs = || lits.iter().copied().filter(|&lit| lit != !output);
            let highest = inputs().max();
            let comes_first = inputs().all(|lit| !lit.is_negative() || Some(lit) == highest);
            if !comes_first {
                continue;
            }
            let (bits, mut patterns) = (signature(lits), 0_u32);
            stats.ticks += (self.sides[0].len() + self.sides[1].len()) as u64 / 2;
            for other in self.sides.iter().flatten().map(|&clause| &arena[clause]) {
                if other.len() == lits.len() && signature(other) == bits {
                    let flips = flipped_signs(lits, other).filter(|f| f.count_ones() % 2 == 0);
                    patterns |= flips.map_or(0, |flips| 1 << flips);
                }
            }
            if patterns.count_ones() == 1 << (lits.len() - 1) {
                self.inputs.clear();
                self.inputs.extend(inputs());
                found(Gate { function: Function::Xor, output, inputs: &self.inputs })?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// One bit for each literal of `base` that `other` negates, if it has all their variables.
fn flipped_signs(base: &[Lit], other: &[Lit]) -> Option<u32> {
    base.iter().try_fold(0, |flips, &lit| {
        let twin = other.iter().find(|twin| twin.var() == lit.var())?;
        Some(flips << 1 | u32::from(*twin != lit))
    })
}
