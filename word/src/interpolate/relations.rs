//! Sequence interpolants that are ANDs of simple relations, such as `x ≤ y` and `x + y = z`.
//!
//! At each cut, many relations are guessed from one model, and those that do not follow are dropped,
//! as in Houdini (Flanagan and Leino, 2001). Often the rest are too weak to contradict the last
//! group. But where they do, they are the facts that a person would give, and that loops preserve.

use drupe_solver::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

use super::TICKS_PER_TERM;
use super::partition::Spans;
use super::step::{Step, needed_lemmas};
use crate::error::attempt;
use crate::lift::equations;
use crate::{Binary, Error, Evaluator, Term, Terms};

/// Words of one width are related in pairs, and in threes, only if they are no more than this.
const MOST_PAIRED: usize = 8;
const MOST_SUMMED: usize = 5;
/// A word is compared with this many of the problem's constants.
const MOST_BOUNDS: usize = 6;
/// A cut with more variables is a machine's state, of which such relations seldom say enough.
const MOST_SHARED: usize = 32;
/// A guess is dropped if its proof takes more than one in this many of the ticks that are left.
const GUESS_SHARE: u64 = 8;

/// The interpolants, if such relations suffice. There are at least two groups.
pub(super) fn from_relations(
    terms: &mut Terms,
    groups: &[Term],
    budget: &mut Budget<'_>,
) -> Result<Option<Vec<Term>>, Error> {
    let spans = Spans::new(terms, groups);
    let (mut cuts, mut shared) = (Vec::new(), Vec::new());
    for (at, &group) in groups[..groups.len() - 1].iter().enumerate() {
        shared.extend(terms.variables(&[group]));
        shared.sort_unstable();
        shared.dedup();
        shared.retain(|&it| spans.is_shared(it, 0..at + 1) && !terms.sort(it).is_array());
        if shared.len() > MOST_SHARED {
            return Ok(None);
        }
        cuts.push(shared.clone());
    }
    let mut steps = Step::sequence(terms, groups, &spans, budget)?;
    let bounds = bounds(terms, groups);
    for (at, shared) in cuts.iter().enumerate() {
        steps[at + 1].lemmas = match steps[at].block(terms, &[], budget)? {
            Some(_) => vec![Term::FALSE],
            None => {
                let guesses = guess(terms, shared, &bounds, &mut steps[at].model(terms));
                implied(terms, &mut steps[at], guesses, budget)?
            }
        };
    }
    match steps[groups.len() - 1].block(terms, &[], budget)? {
        Some(_) => needed_lemmas(terms, &mut steps[1..], budget).map(Some),
        None => Ok(None),
    }
}

/// The oldest constants of each width.
fn bounds(terms: &Terms, groups: &[Term]) -> FxHashMap<u32, Vec<Term>> {
    let mut bounds = FxHashMap::<_, Vec<_>>::default();
    let operands = terms.cone(groups).into_iter().flat_map(|term| terms.node(term).operands());
    for constant in operands.filter(|&operand| terms.is_constant(operand)) {
        let known = bounds.entry(terms.width(constant)).or_default();
        if known.len() < MOST_BOUNDS && !known.contains(&constant) {
            known.push(constant);
        }
    }
    bounds
}

/// Relations that hold in the sample. Those that are likelier to hold in general come first.
fn guess(
    terms: &mut Terms,
    variables: &[Term],
    bounds: &FxHashMap<u32, Vec<Term>>,
    sample: &mut Evaluator,
) -> Vec<Term> {
    let mut words = variables.to_vec();
    words.retain(|&word| terms.width(word) > 1);
    words.sort_by_key(|&word| terms.width(word));
    let families: Vec<&[Term]> = words
        .chunk_by(|&a, &b| terms.width(a) == terms.width(b))
        .filter(|family| family.len() <= MOST_PAIRED)
        .collect();

    let (mut pairs, mut limits, mut sums) = (Vec::new(), Vec::new(), Vec::new());
    for &family in &families {
        for (place, &x) in family.iter().enumerate() {
            limits.extend(bounds.get(&terms.width(x)).into_iter().flatten().map(|&c| [x, c]));
            for (between, &y) in family[..place].iter().enumerate() {
                pairs.push([y, x]);
                for &z in family[..between].iter().filter(|_| family.len() <= MOST_SUMMED) {
                    sums.extend(equations(terms, &[z, y, x], sample));
                }
            }
        }
    }
    let mut guesses = orders(terms, &pairs, sample);
    for &word in families.iter().copied().flatten() {
        let parity = terms.bit(word, 0);
        guesses.push(parity ^ !sample.holds(terms, parity));
    }
    guesses.extend(orders(terms, &limits, sample));
    guesses.extend(sums);
    guesses.extend(pairs.iter().flat_map(|pair| equations(terms, pair, sample)));
    guesses.extend(variables.iter().flat_map(|&variable| equations(terms, &[variable], sample)));
    // Simplifying makes some of them the same, or true.
    let mut seen = FxHashSet::from_iter([Term::TRUE]);
    guesses.retain(|&guess| seen.insert(guess));
    guesses
}

/// The comparisons that hold in the sample: the unsigned first, and `≤` before `<`.
fn orders(terms: &mut Terms, pairs: &[[Term; 2]], sample: &mut Evaluator) -> Vec<Term> {
    let mut orders = Vec::new();
    for op in [Binary::Ult, Binary::Slt] {
        for is_negated in [true, false] {
            for (a, b) in pairs.iter().flat_map(|&[x, y]| [(x, y), (y, x)]) {
                orders.push(terms.binary(op, a, b) ^ is_negated);
            }
        }
    }
    orders.retain(|&order| sample.holds(terms, order));
    orders
}

/// The guesses that hold after the step. A model that refutes one mostly refutes many.
fn implied(
    terms: &mut Terms,
    step: &mut Step,
    mut open: Vec<Term>,
    budget: &mut Budget<'_>,
) -> Result<Vec<Term>, Error> {
    let mut proved = Vec::new();
    while let Some(guess) = open.pop() {
        let ticks = budget.remaining() / GUESS_SHARE;
        match attempt(budget, ticks, |share| step.block(terms, &[!guess], share))? {
            Some(Some(_)) => proved.push(guess),
            Some(None) => {
                budget.spend(TICKS_PER_TERM * (open.len() + step.size()) as u64)?;
                let mut model = step.model(terms);
                open.retain(|&other| model.holds(terms, other));
            }
            None => {}
        }
    }
    proved.reverse();
    Ok(proved)
}
