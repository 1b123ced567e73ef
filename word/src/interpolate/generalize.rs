//! Widens a blocked cube, so that its lemma rules out more. Every candidate is checked by SAT.

use drupe_solver::Budget;

use super::step::{Step, minimal};
use crate::{Binary, Error, Term, Terms, Value};

/// A cube with no needless atom, which the step blocks, and which the blocked `cube` implies.
pub(super) fn generalize(
    terms: &mut Terms,
    step: &mut Step,
    cube: Vec<Term>,
    budget: &mut Budget<'_>,
) -> Result<Vec<Term>, Error> {
    let cube = minimal(cube, |cube| step.block(terms, cube, budget))?;
    let pinned: Vec<Pin> = cube.iter().filter_map(|&atom| Pin::of(terms, atom)).collect();
    let mut search = Search { terms, step, budget, cube };
    for (place, first) in pinned.iter().enumerate() {
        for second in &pinned[place + 1..] {
            search.relate(first, second)?;
        }
    }
    for pin in &pinned {
        if search.cube.contains(&pin.atom) && !search.open_range(pin)? {
            search.drop_bits(pin)?;
        }
    }
    Ok(search.cube)
}

/// An atom that gives a word its value.
struct Pin {
    atom: Term,
    word: Term,
    value: Term,
}

impl Pin {
    fn of(terms: &Terms, atom: Term) -> Option<Pin> {
        let (word, value) = terms.operands_of(Binary::Eq, atom)?;
        terms.is_constant(value).then_some(Pin { atom, word, value })
    }
}

struct Search<'a, 'b> {
    terms: &'a mut Terms,
    step: &'a mut Step,
    budget: &'a mut Budget<'b>,
    cube: Vec<Term>,
}

impl Search<'_, '_> {
    fn others(&self, atoms: &[Term]) -> Vec<Term> {
        self.cube.iter().copied().filter(|atom| !atoms.contains(atom)).collect()
    }

    /// Puts a weaker atom in place of some, if the cube stays blocked.
    fn replace(&mut self, atoms: &[Term], weaker: Term) -> Result<bool, Error> {
        let cube = [self.others(atoms), vec![weaker]].concat();
        let is_blocked = self.step.block(self.terms, &cube, self.budget)?.is_some();
        if is_blocked {
            self.cube = cube;
        }
        Ok(is_blocked)
    }

    /// For `x = 5` and `y = 7`, tries `x ≠ y`, `x < y` and `x + 2 = y`.
    fn relate(&mut self, first: &Pin, second: &Pin) -> Result<(), Error> {
        let (atoms, terms) = ([first.atom, second.atom], &mut *self.terms);
        let are_there = atoms.iter().all(|atom| self.cube.contains(atom));
        if !are_there || terms.sort(first.word) != terms.sort(second.word) {
            return Ok(());
        }
        let is_rising = terms.value(first.value) < terms.value(second.value);
        let (low, high) = if is_rising { (first, second) } else { (second, first) };
        let distance = terms.binary(Binary::Sub, high.value, low.value);
        let moved = terms.binary(Binary::Add, low.word, distance);
        let mut candidates = vec![terms.eq(moved, high.word)];
        if !terms.is_zero(distance) {
            candidates.push(terms.binary(Binary::Ult, low.word, high.word));
            candidates.push(!terms.eq(low.word, high.word));
        }
        // Each is weaker than the one before, so the first failure ends it.
        let mut current = atoms.to_vec();
        for candidate in candidates {
            if !self.replace(&current, candidate)? {
                break;
            }
            current = vec![candidate];
        }
        Ok(())
    }

    /// For `x = 5`, tries `x ≥ k` with the lowest k that is blocked, and `x ≤ k` with the highest.
    fn open_range(&mut self, pin: &Pin) -> Result<bool, Error> {
        // Flipping all bits turns the order round.
        for is_downwards in [false, true] {
            let start = pin.value ^ is_downwards;
            let mut current = self.beyond(pin.word, start, is_downwards);
            if !self.terms.is_zero(start) && self.replace(&[pin.atom], current)? {
                let start = self.terms.value(start).expect("a pin has a value").clone();
                let limit = lowest(&start, |limit| {
                    let limit = self.terms.number(limit);
                    let candidate = self.beyond(pin.word, limit, is_downwards);
                    let is_blocked = self.replace(&[current], candidate)?;
                    current = if is_blocked { candidate } else { current };
                    Ok(is_blocked)
                })?;
                // A range of one number is no gain.
                if !(!&limit).is_zero() {
                    return Ok(true);
                }
                self.cube = [self.others(&[current]), vec![pin.atom]].concat();
            }
        }
        Ok(false)
    }

    /// `word ≥ limit`, or downwards `word ≤ !limit`.
    fn beyond(&mut self, word: Term, limit: Term, is_downwards: bool) -> Term {
        let (a, b) = if is_downwards { (!limit, word) } else { (word, limit) };
        !self.terms.binary(Binary::Ult, a, b)
    }

    /// Keeps only those bits of a value that matter.
    fn drop_bits(&mut self, pin: &Pin) -> Result<(), Error> {
        let (others, terms) = (self.others(&[pin.atom]), &mut *self.terms);
        let bits = (0..terms.width(pin.word)).rev().map(|place| {
            let (bit, value) = (terms.bit(pin.word, place), terms.bit(pin.value, place));
            terms.eq(bit, value)
        });
        let bits: Vec<Term> = bits.collect();
        let mut refute = |bits: &[Term]| {
            let core = self.step.block(terms, &[&others, bits].concat(), self.budget)?;
            Ok(core.map(|core| core.into_iter().filter(|atom| !others.contains(atom)).collect()))
        };
        let core = refute(&bits)?.expect("the bits say what the atom does");
        let needed = minimal(core, refute)?;
        if needed.len() < bits.len() {
            self.cube = [others, needed].concat();
        }
        Ok(())
    }
}

/// The lowest number that `passes`, given that `start` does, and every number above one that does.
/// Its bits are found from the highest down.
fn lowest(
    start: &Value,
    mut passes: impl FnMut(Value) -> Result<bool, Error>,
) -> Result<Value, Error> {
    let mut bits: Vec<bool> = start.bits().collect();
    // Often nothing lower passes, and one question shows that.
    let below = start.apply(Binary::Sub, &Value::new(start.width(), 1));
    if !passes(below)? {
        return Ok(start.clone());
    }
    for place in (0..bits.len()).rev() {
        if bits[place] {
            let mut lower = bits.clone();
            lower[place] = false;
            lower[..place].fill(true);
            if passes(Value::from_bits(lower.iter().copied()))? {
                bits = lower;
            }
        }
    }
    Ok(Value::from_bits(bits))
}
