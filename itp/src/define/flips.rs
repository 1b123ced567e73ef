//! Shows without a solver that a variable has no definition: flips it in a model, and mends the
//! clauses that this breaks with further flips, of variables that are free to change.
//!
//! In a circuit that simulates the change. It costs the clauses that it meets, where a solver would
//! assign every variable of both copies.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use drupe_solver::{Budget, Lit, Stop, Var};

use super::Clauses;

pub(super) struct Flipper<'a> {
    clauses: &'a Clauses,
    /// By variable. A gate's output should rank above its inputs.
    ranks: Vec<u32>,
    /// A model, once there is one.
    values: Option<Vec<bool>>,
    is_flipped: Vec<bool>,
}

impl<'a> Flipper<'a> {
    /// `order` has every variable, with inputs before the outputs of their gates.
    pub fn new(clauses: &'a Clauses, order: impl Iterator<Item = Var>) -> Flipper<'a> {
        let mut ranks = vec![0; clauses.variable_count()];
        (0..).zip(order).for_each(|(rank, var)| ranks[var.index()] = rank);
        Flipper { clauses, is_flipped: vec![false; ranks.len()], ranks, values: None }
    }

    pub fn has_model(&self) -> bool {
        self.values.is_some()
    }

    pub fn start_from(&mut self, value: impl Fn(Var) -> bool) {
        self.values = Some(self.clauses.variables().map(value).collect());
    }

    /// Moves to a model in which `start` has the other value, and each fixed variable the same. Returns
    /// the variables that changed, or none if it finds no such model.
    pub fn flip(
        &mut self,
        start: Var,
        is_fixed: impl Fn(Var) -> bool,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Var>, Stop> {
        let Flipper { clauses, ranks, values: Some(values), is_flipped } = self else {
            return Ok(Vec::new());
        };
        let is_true = |values: &[bool], lit: &Lit| values[lit.var().index()] != lit.is_negative();
        let rank = |lit: &Lit| ranks[lit.var().index()];
        let (mut flipped, mut broken, mut ticks) = (Vec::new(), BinaryHeap::new(), 0);
        let mut next = Some(start);
        let mut is_stuck = false;
        while let Some(var) = next {
            values[var.index()] ^= true;
            is_flipped[var.index()] = true;
            flipped.push(var);
            for &clause in clauses.with(var.lit(!values[var.index()])) {
                let lits = clauses.lits(clause);
                ticks += 1;
                if !lits.iter().any(|lit| is_true(values, lit)) {
                    broken.push(Reverse((lits.iter().map(rank).max(), clause)));
                }
            }
            // The lowest clause comes first, so that a gate's inputs have settled before it is mended.
            let mut lowest =
                std::iter::from_fn(|| broken.pop()).map(|Reverse((_, it))| clauses.lits(it));
            let Some(lits) = lowest.find(|lits| !lits.iter().any(|lit| is_true(values, lit)))
            else {
                break;
            };
            let free =
                lits.iter().filter(|lit| !is_flipped[lit.var().index()] && !is_fixed(lit.var()));
            next = free.max_by_key(|lit| rank(lit)).map(|lit| lit.var());
            is_stuck = next.is_none();
        }
        for var in &flipped {
            is_flipped[var.index()] = false;
            values[var.index()] ^= is_stuck;
        }
        budget.spend(ticks)?;
        Ok(if is_stuck { Vec::new() } else { flipped })
    }
}
