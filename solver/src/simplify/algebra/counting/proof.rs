//! The clausal proof of a shortage, in O(n³) steps for n pigeons.
//!
//! The supplies are closed one by one. A *token* stands for what a demand has left: a clause has one,
//! the disjunction of its literals in open supplies; another demand has one for each such literal.
//! A unary counter says how many tokens are true at least. Meeting a demand raises that bound, and
//! closing a supply lowers it by no more than the capacity. In the end it is positive, with no token left.

use std::collections::HashSet;

use super::Bound;
use super::matching::Shortage;
use crate::Lit;
use crate::search::TRUE;
use crate::simplify::algebra::scratchpad::{FALSE, Lemmas, Scratchpad};

/// A token's literal in one supply.
#[derive(Clone, Copy)]
struct Part {
    /// The supply's place in the order of closing.
    supply: usize,
    lit: Lit,
    /// The token once that supply is closed.
    rest: Lit,
}

/// The parts that are left, the next one last.
type Token = Vec<Part>;

/// A sequential counter, whose cells are defined when they are first needed.
#[derive(Default)]
struct Counter {
    bits: Vec<Lit>,
    /// Cell `[i][k]` says that more than k of the bits up to i are true.
    cells: Vec<Vec<Option<Lit>>>,
    definitions: Lemmas,
}

impl Counter {
    fn push(&mut self, bit: Lit) {
        self.bits.push(bit);
        self.cells.push(vec![None; self.bits.len()]);
    }

    /// The literal that says that at least `count` of the first `length` bits are true.
    fn at_least(&mut self, pad: &mut Scratchpad, count: usize, length: usize) -> Lit {
        if count == 0 || count > length {
            return if count == 0 { TRUE } else { FALSE };
        }
        if let Some(cell) = self.cells[length - 1][count - 1] {
            return cell;
        }
        let already = self.at_least(pad, count, length - 1);
        let one_short = self.at_least(pad, count - 1, length - 1);
        let cell = or_and(pad, &mut self.definitions, already, [one_short, self.bits[length - 1]]);
        *self.cells[length - 1][count - 1].insert(cell)
    }

    fn total(&mut self, pad: &mut Scratchpad, count: usize) -> Lit {
        self.at_least(pad, count, self.bits.len())
    }
}

/// Defines a literal as `a ∨ (b ∧ c)`.
fn or_and(pad: &mut Scratchpad, lemmas: &mut Lemmas, a: Lit, [b, c]: [Lit; 2]) -> Lit {
    let gate = pad.new_lit();
    for clause in [&[gate, !a][..], &[gate, !b, !c], &[!gate, a, b], &[!gate, a, c]] {
        pad.add(lemmas, clause);
    }
    gate
}

/// Closing one supply: the tokens before are at most the tokens after plus the supply's literals.
#[derive(Default)]
struct Closing {
    before: Counter,
    after: Counter,
    taken: Counter,
    /// For each prefix of `before`, the lengths of `after` and `taken` that go with it.
    lengths: Vec<(usize, usize)>,
    shown: HashSet<[usize; 3]>,
    lemmas: Lemmas,
}

impl Closing {
    /// Shows of the first `length` tokens: if `count` were true and at most `taken` are in the
    /// supply, then `count - taken` still are.
    fn show(&mut self, pad: &mut Scratchpad, length: usize, count: usize, taken: usize) {
        if count > length || count <= taken || !self.shown.insert([length, count, taken]) {
            return;
        }
        let (earlier, now) = (self.lengths[length - 1], self.lengths[length]);
        self.show(pad, length - 1, count, taken);
        let (token_stays, token_is_in_supply) = (now.0 > earlier.0, now.1 > earlier.1);
        if token_stays {
            self.show(pad, length - 1, count - 1, taken);
        }
        if token_is_in_supply && taken > 0 {
            self.show(pad, length - 1, count - 1, taken - 1);
        }
        let lemma = [
            !self.before.at_least(pad, count, length),
            self.after.at_least(pad, count - taken, now.0),
            self.taken.at_least(pad, taken + 1, now.1),
        ];
        pad.add(&mut self.lemmas, &lemma);
    }
}

/// Invariant: the proof has the unit that at least `least` of the tokens are true.
#[derive(Default)]
struct Tally {
    tokens: Vec<Token>,
    counter: Counter,
    least: usize,
    /// The definitions of the tokens.
    definitions: Lemmas,
}

impl Tally {
    fn is_impossible(&self) -> bool {
        self.least > self.tokens.len()
    }

    /// Takes in a demand for `count` of these literals, each with the place of its supply, in order.
    fn meet(&mut self, pad: &mut Scratchpad, count: usize, lits: &[(usize, Lit)]) {
        let first_new = self.tokens.len();
        for token_lits in lits.chunks(if count == 1 { lits.len() } else { 1 }) {
            let (mut token, mut rest) = (Token::new(), FALSE);
            for &(supply, lit) in token_lits.iter().rev() {
                token.push(Part { supply, lit, rest });
                rest = if rest == FALSE {
                    lit
                } else {
                    or_and(pad, &mut self.definitions, rest, [TRUE, lit])
                };
            }
            self.tokens.push(token);
            self.counter.push(rest);
        }
        self.least += count;
        let claim = self.counter.total(pad, self.least);
        let bits = &self.counter.bits[first_new..];
        if let [only] = *bits {
            pad.add(&mut self.definitions, &[only]);
        }
        pad.prove_by_cases(claim, bits, count, bits.len() - count);
    }

    fn close(&mut self, pad: &mut Scratchpad, supply: usize, capacity: usize) {
        let before = std::mem::take(&mut self.counter);
        let mut closing = Closing { before, lengths: vec![(0, 0)], ..Closing::default() };
        for (token, &bit) in self.tokens.iter_mut().zip(&closing.before.bits) {
            let part = token.pop_if(|part| part.supply == supply);
            if let Some(part) = part {
                closing.taken.push(part.lit);
            }
            if !token.is_empty() {
                closing.after.push(part.map_or(bit, |part| part.rest));
            }
            closing.lengths.push((closing.after.bits.len(), closing.taken.bits.len()));
        }
        let capacity = capacity.min(closing.taken.bits.len());
        let overdrawn = closing.taken.total(pad, capacity + 1);
        let spare = closing.taken.bits.len() - capacity;
        pad.prove_by_cases(!overdrawn, &closing.taken.bits, capacity, spare);
        closing.show(pad, self.tokens.len(), self.least, capacity);

        self.tokens.retain(|token| !token.is_empty());
        self.least = self.least.saturating_sub(capacity);
        let Closing { before, after, taken, mut lemmas, .. } = closing;
        self.counter = after;
        // Once the bound is impossible the lemmas stay, since the empty clause is to follow from them.
        if !self.is_impossible() {
            let claim = self.counter.total(pad, self.least);
            pad.add(&mut lemmas, &[claim]);
            [lemmas, before.definitions, taken.definitions]
                .into_iter()
                .for_each(|spent| pad.delete(spent));
        }
    }
}

/// For each demand, its literals with the places of their supplies, in order.
fn lits_by_supply(shortage: &Shortage, demands: usize) -> Vec<Vec<(usize, Lit)>> {
    let mut lits = vec![Vec::new(); demands];
    for (place, (_, links)) in shortage.supplies.iter().enumerate() {
        links.iter().for_each(|link| lits[link.demand].push((place, link.lit)));
    }
    lits
}

/// An upper bound on the cells of all counters, to which the proof's size is proportional.
pub fn cells(shortage: &Shortage, demands: &[Bound]) -> u64 {
    let mut changes = vec![0_i64; shortage.supplies.len() + 1];
    for (demand, lits) in demands.iter().zip(lits_by_supply(shortage, demands.len())) {
        if let (Some(&(first, _)), Some(&(last, _))) = (lits.first(), lits.last()) {
            let tokens = if demand.count == 1 { 1 } else { lits.len() as i64 };
            changes[first] += tokens;
            changes[last + 1] -= tokens;
        }
    }
    let widths = changes.into_iter().scan(0, |width, change| {
        *width += change;
        Some(width.unsigned_abs())
    });
    widths.fold(0, |sum: u64, width| sum.saturating_add(width * width / 4))
}

/// Makes the empty clause RUP. Returns false if the solver had to stop first.
pub fn refute(pad: &mut Scratchpad, shortage: &Shortage, demands: &[Bound]) -> bool {
    let mut waiting = lits_by_supply(shortage, demands.len());
    let mut tally = Tally::default();
    for (place, (capacity, links)) in shortage.supplies.iter().enumerate() {
        for link in links {
            let lits = std::mem::take(&mut waiting[link.demand]);
            if !lits.is_empty() {
                tally.meet(pad, demands[link.demand].count, &lits);
            }
        }
        tally.close(pad, place, *capacity);
        if tally.is_impossible() || !pad.goes_on() {
            break;
        }
    }
    tally.is_impossible()
}
