//! Writes a function as a few gates over given *divisors*, from truth tables alone.
//!
//! A term that is true only where the function is can be ORed onto the rest, for which the covered
//! assignments no longer matter; and dually for the negation. Terms are divisors or ANDs of two.
//! The last three gates are searched for, and those before are picked greedily (Lee and
//! De Micheli, "Heuristic Logic Resynthesis Algorithms at the Core of Peephole Optimization", 2023).

use std::ops::{BitAnd, Not};

use crate::Edge;

/// A set of assignments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Table<const W: usize>(pub [u64; W]);

impl<const W: usize> Table<W> {
    pub fn negated_like(self, edge: Edge) -> Self {
        Table(self.0.map(|word| word ^ edge.mask()))
    }

    fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}

impl<const W: usize> BitAnd for Table<W> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Table(std::array::from_fn(|i| self.0[i] & other.0[i]))
    }
}

impl<const W: usize> Not for Table<W> {
    type Output = Self;

    fn not(self) -> Self {
        Table(self.0.map(|word| !word))
    }
}

/// "If both operands are true the function is `value`, or else see the next step." After the last
/// step it is the opposite of that step's value. A single divisor is padded with [`Edge::TRUE`].
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub operands: [Edge; 2],
    pub value: bool,
}

#[derive(Clone, Copy)]
struct Term<const W: usize> {
    operands: [Edge; 2],
    /// The assignments still to be covered that it covers, and their number.
    covered: Table<W>,
    score: u32,
}

/// Only this many divisors are tried in pairs.
const PAIRED: usize = 20;

#[derive(Default)]
pub(super) struct Decomposer<const W: usize> {
    steps: Vec<Step>,
    /// By the value that they imply, best first.
    singles: [Vec<Term<W>>; 2],
    pairs: [Vec<Term<W>>; 2],
    /// The divisors that imply no value in either polarity.
    binate: Vec<(Edge, Table<W>)>,
}

impl<const W: usize> Decomposer<W> {
    /// At most `gates` gates that are false on `sets[0]` and true on `sets[1]`.
    pub fn decompose(
        &mut self,
        mut sets: [Table<W>; 2],
        divisors: &[(Edge, Table<W>)],
        mut gates: usize,
    ) -> Option<&[Step]> {
        self.steps.clear();
        if let Some(unneeded) = sets.iter().position(|set| set.is_empty()) {
            self.steps.push(Step { operands: [Edge::TRUE; 2], value: unneeded == 0 });
            return Some(&self.steps);
        }
        while !self.finish(sets, divisors, gates) {
            let (value, term, cost) = self.best_term(sets).filter(|&(_, _, cost)| cost < gates)?;
            self.steps.push(Step { operands: term.operands, value: value == 1 });
            sets[value] = sets[value] & !term.covered;
            gates -= cost;
        }
        Some(&self.steps)
    }

    /// Looks for one or two terms that cover a whole set.
    fn finish(&mut self, sets: [Table<W>; 2], divisors: &[(Edge, Table<W>)], gates: usize) -> bool {
        for &(edge, table) in divisors {
            for (edge, table) in [(edge, table), (!edge, !table)] {
                if (table & sets[0]).is_empty() && (!table & sets[1]).is_empty() {
                    self.steps.push(Step { operands: [edge, Edge::TRUE], value: true });
                    return true;
                }
            }
        }
        for cost in 1..=gates.min(3) {
            match cost {
                1 => self.find_singles(sets, divisors),
                2 => self.find_pairs(sets),
                _ => {}
            }
            for (value, set) in sets.into_iter().enumerate() {
                let (singles, pairs) = (&self.singles[value], &self.pairs[value]);
                let (first, second) =
                    [(singles, singles), (singles, pairs), (pairs, pairs)][cost - 1];
                if let Some(terms) = covering(set, first, second) {
                    self.steps.extend(terms.map(|operands| Step { operands, value: value == 1 }));
                    return true;
                }
            }
        }
        false
    }

    fn find_singles(&mut self, sets: [Table<W>; 2], divisors: &[(Edge, Table<W>)]) {
        self.singles.iter_mut().for_each(Vec::clear);
        self.binate.clear();
        for &(edge, table) in divisors {
            let plain = offer(&mut self.singles, sets, [edge, Edge::TRUE], table);
            let negated = offer(&mut self.singles, sets, [!edge, Edge::TRUE], !table);
            if !plain && !negated && self.binate.len() < PAIRED {
                self.binate.push((edge, table));
            }
        }
        rank(&mut self.singles);
    }

    fn find_pairs(&mut self, sets: [Table<W>; 2]) {
        self.pairs.iter_mut().for_each(Vec::clear);
        for (place, &(a, of_a)) in self.binate.iter().enumerate() {
            for &(b, of_b) in &self.binate[..place] {
                offer(&mut self.pairs, sets, [a, b], of_a & of_b);
                offer(&mut self.pairs, sets, [a, !b], of_a & !of_b);
                offer(&mut self.pairs, sets, [!a, b], !of_a & of_b);
                offer(&mut self.pairs, sets, [!a, !b], !of_a & !of_b);
            }
        }
        rank(&mut self.pairs);
    }

    /// The term that covers the greatest share of its set for each gate that it costs.
    fn best_term(&self, sets: [Table<W>; 2]) -> Option<(usize, Term<W>, usize)> {
        let best = |value: usize| {
            let single = self.singles[value].first().map(|&term| (value, term, 1));
            single.into_iter().chain(self.pairs[value].first().map(|&term| (value, term, 2)))
        };
        let merit = |&(value, term, cost): &(usize, Term<W>, usize)| {
            (cost == 1, term.score * sets[1 - value].len())
        };
        best(0).chain(best(1)).max_by_key(merit)
    }
}

/// Keeps the term if it meets just one of the sets. Returns whether it misses a set.
#[inline]
fn offer<const W: usize>(
    terms: &mut [Vec<Term<W>>; 2],
    sets: [Table<W>; 2],
    operands: [Edge; 2],
    table: Table<W>,
) -> bool {
    let met = sets.map(|set| set & table);
    let missed = met.map(Table::is_empty);
    if missed[0] != missed[1] {
        let value = usize::from(missed[0]);
        terms[value].push(Term { operands, covered: met[value], score: met[value].len() });
    }
    missed[0] || missed[1]
}

fn rank<const W: usize>(terms: &mut [Vec<Term<W>>; 2]) {
    terms.iter_mut().for_each(|terms| terms.sort_by_key(|term| std::cmp::Reverse(term.score)));
}

/// A term of each ranked list, such that the two cover the set.
fn covering<const W: usize>(
    set: Table<W>,
    first: &[Term<W>],
    second: &[Term<W>],
) -> Option<[[Edge; 2]; 2]> {
    let size = set.len();
    first.iter().find_map(|a| {
        let mut large_enough = second.iter().take_while(|b| a.score + b.score >= size);
        let b = large_enough.find(|b| (set & !a.covered & !b.covered).is_empty())?;
        Some([a.operands, b.operands])
    })
}
