//! A replayed proof, and the visitor trait through which interpolation systems read it.

use drupe_solver::{Budget, Lit, Stop};

use super::{Core, Leaf};
use crate::numbering::Numbering;

/// A resolution refutation. Each lemma is exactly the resolvent of its chain, no chain resolves on
/// a variable twice, and the empty clause needs every other one.
#[derive(Clone, Debug)]
pub struct Resolution {
    core: Core,
    variables: Numbering,
}

/// How one lemma is derived.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Chain<'a> {
    /// The lemma's literals.
    pub resolvent: &'a [Lit],
    /// The number of the clause that the chain starts from.
    pub start: usize,
    /// Each pivot with the number of the clause that holds it. The resolvent so far holds its negation.
    pub steps: &'a [(Lit, usize)],
}

/// A reader of resolution proofs, such as an interpolation system.
///
/// Clauses arrive in the order of their numbers, from 0 without gaps. The last one is empty.
pub trait Visitor {
    /// Receives a given clause.
    fn leaf(&mut self, leaf: Leaf<'_>);

    /// Receives a lemma, after all clauses of its chain.
    fn chain(&mut self, chain: Chain<'_>);

    /// The work done since the last call, which counts against the budget.
    fn take_ticks(&mut self) -> u64 {
        0
    }

    /// The visitor's memory, which counts against the budget.
    fn bytes(&self) -> usize {
        0
    }
}

impl Resolution {
    pub(super) fn new(core: Core, variables: Numbering) -> Resolution {
        Resolution { core, variables }
    }

    /// The clauses of the proof, with their antecedents.
    pub fn core(&self) -> &Core {
        &self.core
    }

    /// Shows the whole proof to a visitor.
    ///
    /// # Errors
    /// The budget ended.
    pub fn visit(&self, visitor: &mut impl Visitor, budget: &mut Budget<'_>) -> Result<(), Stop> {
        self.walk(budget, |clause, chain, budget| {
            match (chain, self.core.leaf(clause)) {
                (Some(chain), _) => visitor.chain(chain),
                (None, leaf) => visitor.leaf(leaf.expect("a clause without a chain is a leaf")),
            }
            budget.spend(visitor.take_ticks())?;
            budget.check_memory(self.bytes() + visitor.bytes())
        })
    }

    /// Calls `visit` with the number of each clause, and with its chain if it is a lemma.
    pub(crate) fn walk<'b>(
        &self,
        budget: &mut Budget<'b>,
        mut visit: impl FnMut(usize, Option<Chain<'_>>, &mut Budget<'b>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        // A variable's stamp is the last lemma whose chain it was met in.
        let mut stamps = vec![u32::MAX; self.variables.len()];
        let mut steps = Vec::new();
        for clause in 0..self.core.clause_count() {
            let (resolvent, antecedents) = (self.core.lits(clause), self.core.antecedents(clause));
            let chain = antecedents.split_last().map(|(&start, reasons)| {
                let mut is_new = |lit: &&Lit| {
                    let number = self.variables.get(lit.var()).expect("replay has numbered it");
                    std::mem::replace(&mut stamps[number], clause as u32) != clause as u32
                };
                resolvent.iter().for_each(|lit| _ = is_new(&lit));
                // In the order of propagation, each reason brings one new variable: its pivot.
                steps.clear();
                for reason in reasons.iter().map(|&reason| reason as usize) {
                    let pivot = self.core.lits(reason).iter().find(&mut is_new);
                    steps.extend(pivot.map(|&pivot| (pivot, reason)));
                }
                steps.reverse();
                start as usize
            });
            visit(clause, chain.map(|start| Chain { resolvent, start, steps: &steps }), budget)?;
            budget.spend(1 + antecedents.len() as u64)?;
        }
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.core.bytes() + self.variables.bytes()
    }
}
