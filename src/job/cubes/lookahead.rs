//! Choosing the cubes.
//!
//! A short search shows which variables are in conflicts. A cube is split on the variable that, either
//! way, settles most of those by propagation. The cube that has settled least is split next.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use crate::itp::Formula;
use crate::job::{Context, Error};
use crate::solver::{Options, Outcome, Preset, Query};
use crate::{Budget, Lit, Solver, Stop, Var};

/// The length of the short search.
const SAMPLE_CONFLICTS: u64 = 5000;
/// The variables that are tried for one split.
const CANDIDATES: usize = 32;

struct Lookahead {
    /// It has the clauses, and never searches.
    solver: Solver,
    /// One more than the number of learned clauses that held each variable.
    weights: HashMap<Var, u64>,
    /// All variables, the heaviest first.
    ranking: Vec<Var>,
}

/// A leaf of the decision tree.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Leaf {
    /// The weight of the variables that it assigns.
    settled: u64,
    cube: Vec<Lit>,
    /// The cube, and the literals that were found to follow from it.
    known: Vec<Lit>,
}

/// At most `count` leaves of a decision tree, from left to right.
pub fn cubes(
    formula: &Formula,
    count: usize,
    context: &mut Context<'_>,
) -> Result<Vec<Vec<Lit>>, Error> {
    let mut lookahead = Lookahead::new(formula, context)?;
    let (mut open, mut cubes) = (BinaryHeap::from([Reverse(Leaf::default())]), Vec::new());
    while open.len() + cubes.len() < count {
        let Some(Reverse(leaf)) = open.pop() else { break };
        match lookahead.branch(&leaf, &mut context.budget)? {
            Some(children) => open.extend(children.map(Reverse)),
            None => cubes.push(leaf.cube),
        }
    }
    cubes.extend(open.into_iter().map(|Reverse(leaf)| leaf.cube));
    cubes.sort_unstable();
    Ok(cubes)
}

impl Lookahead {
    fn new(formula: &Formula, context: &mut Context<'_>) -> Result<Lookahead, Error> {
        let mut options = context.settings.solving(Options::default());
        options.apply(Preset::Plain);
        options.threads(1)?;
        let (mut solver, mut weights) = (Solver::with_options(options), HashMap::new());
        for (_, lits) in formula.iter() {
            solver.add_lits(lits)?;
            weights.extend(lits.iter().map(|lit| (lit.var(), 1)));
            context.budget.spend(1)?;
        }

        let weights = RefCell::new(weights);
        let count = |lits: &[Lit]| {
            let mut weights = weights.borrow_mut();
            lits.iter().for_each(|lit| *weights.entry(lit.var()).or_default() += 1);
        };
        let query = Query::new().conflicts(SAMPLE_CONFLICTS).on_learn(usize::MAX, &count);
        match solver.clone().solve_with(&query, &mut context.budget) {
            Outcome::Unknown(Stop::Conflicts) => {}
            Outcome::Unknown(stop) => return Err(stop.into()),
            _ => context.observer.remark(&"this formula is so easy that it needs no cubes"),
        }
        let weights = weights.into_inner();
        let mut ranking: Vec<Var> = weights.keys().copied().collect();
        ranking.sort_unstable_by_key(|var| (Reverse(weights[var]), *var));
        Ok(Lookahead { solver, weights, ranking })
    }

    /// The two halves of a leaf, unless propagation refutes it or leaves no variable open.
    fn branch(&mut self, leaf: &Leaf, budget: &mut Budget<'_>) -> Result<Option<[Leaf; 2]>, Error> {
        let mut known = leaf.known.clone();
        // Each turn that finds no split has found a literal that follows.
        while let Some(implied) = self.propagate(&known, None, budget)? {
            let (assigned, before) = (implied.iter().map(|lit| lit.var()), self.weigh(&implied));
            let candidates = self.candidates(&assigned.collect());
            if candidates.is_empty() {
                break;
            }
            let mut best = None;
            for lit in candidates.into_iter().map(Var::positive) {
                let mut settled = |lit| -> Result<_, Error> {
                    Ok(self.propagate(&known, Some(lit), budget)?.map(|lits| self.weigh(&lits)))
                };
                match [settled(lit)?, settled(!lit)?] {
                    [Some(one), Some(other)] => {
                        let score = u128::from(one - before) * u128::from(other - before);
                        best = best.max(Some((score, [(lit, one), (!lit, other)])));
                    }
                    [None, None] => return Ok(None),
                    [one, _] => {
                        known.push(lit ^ one.is_none());
                        // The scores so far were of another assignment.
                        best = None;
                        break;
                    }
                }
            }
            if let Some((_, sides)) = best {
                let with = |lits: &[Lit], lit| [lits, &[lit]].concat();
                return Ok(Some(sides.map(|(lit, settled)| Leaf {
                    settled,
                    cube: with(&leaf.cube, lit),
                    known: with(&known, lit),
                })));
            }
        }
        Ok(None)
    }

    fn candidates(&self, assigned: &HashSet<Var>) -> Vec<Var> {
        let is_open =
            |var: &Var| !assigned.contains(var) && self.solver.fixed(var.positive()).is_none();
        self.ranking.iter().copied().filter(is_open).take(CANDIDATES).collect()
    }

    /// The literals that these imply above the root, unless they end in a conflict.
    fn propagate(
        &mut self,
        known: &[Lit],
        trial: Option<Lit>,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<Lit>>, Error> {
        let found = self.solver.propagate(known.iter().copied().chain(trial), false)?;
        budget.spend(1 + found.lits.len() as u64)?;
        Ok((!found.conflict).then_some(found.lits))
    }

    fn weigh(&self, lits: &[Lit]) -> u64 {
        lits.iter().map(|lit| self.weights[&lit.var()]).sum()
    }
}
