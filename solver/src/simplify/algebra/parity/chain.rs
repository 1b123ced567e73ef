//! Clausal proofs for sums of parity constraints (Philipp and Rebola-Pardo, "DRAT Proofs for XOR
//! Reasoning").
//!
//! A long equation has exponentially many clauses. So it is held as a *chain*: a new variable for
//! the sum of each prefix of its variables, and a unit for the whole. Two chains are added by walking
//! along both, with a lemma at each step that their prefixes add up to that of the result.

use super::Premise;
use super::system::Equation;
use crate::Lit;
use crate::simplify::algebra::scratchpad::{FALSE, Lemmas, Scratchpad};

pub struct Chain {
    equation: Equation,
    /// Entry i is the sum of the first i variables.
    prefixes: Vec<Lit>,
    /// The definitions of the prefixes. They make the clauses of the equation RUP.
    pub lemmas: Lemmas,
}

/// Adds the premises up as a balanced tree, so that each variable is walked past O(log n) times.
/// Gives nothing if the solver must stop.
pub fn add_up(pad: &mut Scratchpad, premises: &[&Premise]) -> Option<Chain> {
    if let [premise] = premises {
        return Some(Chain::of(pad, premise));
    }
    let (left, right) = premises.split_at(premises.len() / 2);
    let (left, right) = (add_up(pad, left)?, add_up(pad, right)?);
    pad.goes_on().then(|| left.plus(pad, right))
}

/// The four clauses that say that three literals have an even sum. Each starts with `a` or `¬a`.
fn even_sum(a: Lit, b: Lit, c: Lit) -> [[Lit; 3]; 4] {
    [[a, b, !c], [a, !b, c], [!a, b, c], [!a, !b, !c]]
}

impl Chain {
    /// Defines the prefixes. That the equation holds is still to be shown.
    fn define(pad: &mut Scratchpad, equation: Equation) -> Chain {
        let (mut prefixes, mut lemmas) = (vec![FALSE], Lemmas::default());
        prefixes.extend(equation.vars.first().map(|var| var.positive()));
        for (index, var) in equation.vars.iter().enumerate().skip(1) {
            let sum = pad.new_lit();
            for clause in even_sum(sum, prefixes[index], var.positive()) {
                pad.add(&mut lemmas, &clause);
            }
            prefixes.push(sum);
        }
        Chain { equation, prefixes, lemmas }
    }

    pub fn is_contradiction(&self) -> bool {
        self.equation.is_contradiction()
    }

    /// The literal that says that the equation holds.
    fn claim(&self) -> Lit {
        self.prefixes[self.equation.vars.len()] ^ !self.equation.is_odd
    }

    fn of(pad: &mut Scratchpad, premise: &Premise) -> Chain {
        let chain = Chain::define(pad, premise.equation());
        let (trues, falses) = premise.deciding_counts();
        pad.prove_by_cases(chain.claim(), &premise.lits, trues, falses);
        chain
    }

    fn plus(self, pad: &mut Scratchpad, other: Chain) -> Chain {
        let sum = Chain::define(pad, self.equation.plus(&other.equation));
        let mut all_vars = [&self.equation.vars[..], &other.equation.vars].concat();
        all_vars.sort();
        all_vars.dedup();
        let (mut lengths, mut lemmas) = ([0; 3], Lemmas::default());
        for var in all_vars {
            let chains = [&self, &other, &sum];
            for (length, chain) in lengths.iter_mut().zip(chains) {
                *length += usize::from(chain.equation.vars.get(*length) == Some(&var));
            }
            let [a, b, c] = [0, 1, 2].map(|side| chains[side].prefixes[lengths[side]]);
            // Once `var` has a value, the definitions lead back to the step before.
            for [a, b, c] in even_sum(a, b, c) {
                pad.add(&mut lemmas, &[a, b, c, var.positive()]);
                pad.add(&mut lemmas, &[a, b, c]);
            }
        }
        // After 0 = 1 the lemmas stay, since the empty clause is to follow from them.
        if !sum.is_contradiction() {
            pad.add(&mut lemmas, &[sum.claim()]);
            [lemmas, self.lemmas, other.lemmas].into_iter().for_each(|spent| pad.delete(spent));
        }
        sum
    }
}
