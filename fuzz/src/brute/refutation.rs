//! Clausal proofs, from a search that branches until propagation conflicts.

use fastrand::Rng;

use super::clauses::{Clause, FIRST_SPARE, propagate, variables_of};
use super::{one_in, pick};

/// A step with all that DRAT and LRAT need. The formula's clauses have the ids from 1.
#[derive(Clone, Debug)]
pub enum Step {
    Add { id: i64, lits: Clause, hints: Vec<i64> },
    Delete { id: i64, lits: Clause },
}

struct Prover<'a> {
    random: &'a mut Rng,
    live: Vec<(i64, Clause)>,
    steps: Vec<Step>,
    last_id: i64,
}

pub fn numbered(clauses: &[Clause]) -> Vec<(i64, Clause)> {
    (1..).zip(clauses.iter().cloned()).collect()
}

/// A proof of unsatisfiable clauses. `with_rat`, it defines a copy of one variable to branch on.
pub fn refute(clauses: &[Clause], with_rat: bool, random: &mut Rng) -> Vec<Step> {
    let mut order = variables_of(clauses);
    random.shuffle(&mut order);
    let last_id = clauses.len() as i64;
    let mut prover = Prover { random, live: numbered(clauses), steps: Vec::new(), last_id };
    if with_rat && let Some(first) = order.first_mut() {
        let (old, new) = (*first, FIRST_SPARE);
        let half = prover.add(vec![new, -old], Vec::new());
        prover.add(vec![-new, old], vec![-half]);
        *first = new;
    }
    prover.derive(&[], &order);
    prover.steps
}

impl Prover<'_> {
    fn add(&mut self, lits: Clause, hints: Vec<i64>) -> i64 {
        self.last_id += 1;
        self.live.push((self.last_id, lits.clone()));
        self.steps.push(Step::Add { id: self.last_id, lits, hints });
        self.last_id
    }

    /// Derives a lemma, if need be from its two extensions by the next variable.
    fn derive(&mut self, lemma: &[i32], order: &[i32]) {
        if !propagate(lemma, &self.live).conflicts {
            let lit = order[0] * pick(&[1, -1], self.random);
            self.derive(&[lemma, &[lit]].concat(), &order[1..]);
            if !propagate(lemma, &self.live).conflicts {
                self.derive(&[lemma, &[-lit]].concat(), &order[1..]);
            }
        }
        let id = self.add(lemma.to_vec(), propagate(lemma, &self.live).used);
        if !lemma.is_empty() && !one_in(3, self.random) {
            self.delete_subsumed(id, lemma);
        }
    }

    fn delete_subsumed(&mut self, by: i64, lemma: &[i32]) {
        let is_subsumed = |(id, clause): &mut (i64, Clause)| {
            *id != by && lemma.iter().all(|lit| clause.contains(lit))
        };
        for (id, mut lits) in self.live.extract_if(.., is_subsumed) {
            self.random.shuffle(&mut lits);
            self.steps.push(Step::Delete { id, lits });
        }
    }
}
