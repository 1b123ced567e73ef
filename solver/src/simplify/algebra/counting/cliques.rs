//! Finds at-most-one constraints: cliques in the graph of literals that exclude each other.
//!
//! Two literals exclude each other through a binary clause, or through a path of them over *helper*
//! variables, which are in no longer clause. So the pairwise, sequential, ladder, binary and product
//! encodings all look alike, and in each, propagating one literal falsifies the others.

use std::cmp::Reverse;

use crate::Lit;
use crate::simplify::algebra::view::View;
use crate::store::ByLit;

/// Watches that cost about one cache miss.
const WATCHES_PER_TICK: u64 = 8;

pub struct Rivalry<'a> {
    formula: &'a View<'a>,
    /// Set for both literals of a variable that is no helper.
    is_in_long_clause: ByLit<bool>,
    /// The literals that the last call of `visit_rivals` has reached hold its number here.
    reached: ByLit<u32>,
    visits: u32,
    is_candidate: ByLit<bool>,
    pending: Vec<Lit>,
    watches: u64,
}

impl<'a> Rivalry<'a> {
    pub fn new(formula: &'a View<'a>) -> Self {
        let mut is_in_long_clause = formula.table(false);
        formula.for_each_clause(3..=usize::MAX, |lits| {
            for &lit in lits {
                (is_in_long_clause[lit], is_in_long_clause[!lit]) = (true, true);
            }
        });
        Rivalry {
            formula,
            is_in_long_clause,
            reached: formula.table(0),
            visits: 0,
            is_candidate: formula.table(false),
            pending: Vec::new(),
            watches: 0,
        }
    }

    /// The ticks since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.watches) / WATCHES_PER_TICK
    }

    /// A large clique with `lit`, and with no other literal of `clause`. It is greedy: the rivals
    /// that exclude the most other rivals join first.
    pub fn clique(&mut self, lit: Lit, clause: &[Lit], tick_limit: u64) -> Vec<Lit> {
        let mut rivals = Vec::new();
        self.visit_rivals(lit, |_, rival| rivals.push(rival));
        rivals.iter().for_each(|&rival| self.is_candidate[rival] = true);
        clause.iter().for_each(|&own| self.is_candidate[own] = false);
        self.watches += clause.len() as u64;
        rivals.retain(|&rival| self.is_candidate[rival]);

        let has_time = |this: &Self| this.watches / WATCHES_PER_TICK < tick_limit;
        let mut ranked = Vec::new();
        for &rival in &rivals {
            if has_time(self) {
                let mut degree = 0;
                self.visit_rivals(rival, |is_candidate, _| degree += usize::from(is_candidate));
                ranked.push((degree, Reverse(rival)));
            }
        }
        rivals.iter().for_each(|&rival| self.is_candidate[rival] = false);
        ranked.sort_unstable();

        let mut clique = vec![lit];
        while let Some((_, Reverse(member))) = ranked.pop() {
            clique.push(member);
            self.visit_rivals(member, |_, _| ());
            ranked.retain(|&(_, Reverse(other))| self.reached[!other] == self.visits);
        }
        clique
    }

    /// Visits each literal that `lit` excludes once, and tells whether it is a candidate.
    fn visit_rivals(&mut self, lit: Lit, mut visit: impl FnMut(bool, Lit)) {
        self.visits += 1;
        (self.reached[lit], self.reached[!lit]) = (self.visits, self.visits);
        self.pending.push(lit);
        while let Some(source) = self.pending.pop() {
            self.watches += WATCHES_PER_TICK + self.formula.watch_count(source) as u64;
            for implied in self.formula.implied_by(source) {
                if std::mem::replace(&mut self.reached[implied], self.visits) == self.visits {
                    continue;
                }
                if self.is_in_long_clause[implied] {
                    visit(self.is_candidate[!implied], !implied);
                } else {
                    self.pending.push(implied);
                }
            }
        }
    }
}
