//! Finds the logic that is a comparison or a sum in disguise. Where a formula reads slices of at
//! most three words, a few forms over those slices are guessed, and each is checked by SAT.

use drupe_solver::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::attempt;
use crate::solve::Oracle;
use crate::{Binary, Datum, Error, Evaluator, Node, Sort, Substitution, Term, Terms, Value};

const MOST_WORDS: usize = 3;
/// The work that one formula may take. An adder of 64 bits needs a small part of it.
const TICKS_PER_FORMULA: u64 = 1_000_000;

/// A variable, and the highest and the lowest of its bits that are read.
type Slice = (Term, u32, u32);

/// Equivalent formulas. When the budget's ticks end, what is left stays as it is.
pub(crate) fn condense(
    terms: &mut Terms,
    roots: &[Term],
    budget: &mut Budget<'_>,
) -> Result<Vec<Term>, Error> {
    let cone = terms.cone(roots);
    let supports = supports(terms, &cone);
    let mut is_live: FxHashSet<Term> = roots.iter().map(|root| root.plain()).collect();
    // A part with the support of the whole is rarely a word's worth, so only the whole is tried.
    let mut is_outermost = is_live.clone();
    let mut replacements = Substitution::new();
    for &term in cone.iter().rev() {
        if !is_live.contains(&term) || budget.remaining() == 0 {
            continue;
        }
        if let Some(slices) = &supports[&term]
            && is_outermost.contains(&term)
            && is_logic(terms, term)
            && let Some(Some(form)) =
                attempt(budget, TICKS_PER_FORMULA, |share| recognize(terms, term, slices, share))?
        {
            replacements.insert(term, form);
            continue;
        }
        for operand in terms.node(term).operands().map(Term::plain) {
            is_live.insert(operand);
            is_outermost.extend((supports[&operand] != supports[&term]).then_some(operand));
        }
    }
    Ok(roots.iter().map(|&root| replacements.apply(terms, root)).collect())
}

fn is_logic(terms: &Terms, term: Term) -> bool {
    let node = terms.node(term);
    terms.sort(term) == Sort::BIT
        && matches!(node, Node::Ite(..) | Node::Binary(Binary::And | Binary::Xor, ..))
}

/// The slices that each term reads, unless they are of too many words.
fn supports(terms: &Terms, cone: &[Term]) -> FxHashMap<Term, Option<Vec<Slice>>> {
    let mut supports: FxHashMap<Term, Option<Vec<Slice>>> = FxHashMap::default();
    for &term in cone {
        let support = match terms.node(term) {
            _ if terms.sort(term).is_array() => None,
            Node::Variable => Some(vec![(term, terms.width(term) - 1, 0)]),
            Node::Extract(word, high, low) if terms.is_variable(word) => {
                Some(vec![(word, high, low)])
            }
            node => node.operands().try_fold(Vec::new(), |all, operand| {
                union(all, supports[&operand.plain()].as_ref()?)
            }),
        };
        supports.insert(term, support);
    }
    supports
}

fn union(mut slices: Vec<Slice>, more: &[Slice]) -> Option<Vec<Slice>> {
    slices.extend(more);
    slices.sort_unstable();
    slices.dedup_by(|&mut (word, high, low), kept| {
        if word == kept.0 {
            *kept = (word, high.max(kept.1), low.min(kept.2));
        }
        word == kept.0
    });
    (slices.len() <= MOST_WORDS).then_some(slices)
}

/// A smaller formula over the slices, which SAT has shown to be equivalent.
fn recognize(
    terms: &mut Terms,
    formula: Term,
    slices: &[Slice],
    budget: &mut Budget<'_>,
) -> Result<Option<Term>, Error> {
    let words: Vec<Term> =
        slices.iter().map(|&(word, high, low)| terms.extract(word, high, low)).collect();
    let has_width_of_first = |&word: &Term| terms.width(word) == terms.width(words[0]).max(2);
    if !words.iter().all(has_width_of_first) {
        return Ok(None);
    }
    let (size, mut oracle) = (terms.size(&[formula]), Oracle::quick());
    let (mut guesses, mut samples) = (Vec::new(), Vec::new());
    for is_negated in [false, true] {
        if oracle.refute(terms, &[formula ^ is_negated], budget)?.is_some() {
            return Ok(Some(Term::from(is_negated)));
        }
        let mut sample = oracle.model(terms);
        guesses.extend(
            equations(terms, &words, &mut sample).into_iter().map(|guess| guess ^ is_negated),
        );
        samples.push(sample);
    }
    for op in [Binary::Ult, Binary::Slt] {
        let orders = match words[..] {
            [x] => {
                budget.spend(size as u64 * u64::from(terms.width(x)))?;
                let threshold = threshold(terms, formula, slices[0], op == Binary::Slt);
                vec![terms.binary(op, threshold, x)]
            }
            [x, y] => vec![terms.binary(op, x, y), terms.binary(op, y, x)],
            _ => Vec::new(),
        };
        guesses.extend(orders.into_iter().flat_map(|order| [order, !order]));
    }
    for guess in guesses {
        let differs = terms.xor(formula, guess);
        if terms.size(&[guess]) >= size
            || samples.iter_mut().any(|sample| sample.holds(terms, differs))
        {
            continue;
        }
        match oracle.refute(terms, &[differs], budget)? {
            Some(_) => return Ok(Some(guess)),
            None => samples.push(oracle.model(terms)),
        }
    }
    Ok(None)
}

/// Equations over all the words, with the constants that make them hold in the sample.
pub(crate) fn equations(terms: &mut Terms, words: &[Term], sample: &mut Evaluator) -> Vec<Term> {
    use Binary::{Add, Sub};
    let sides = match *words {
        [x] => vec![x],
        [x, y] => vec![terms.binary(Sub, y, x), terms.binary(Add, x, y)],
        [x, y, z] => Vec::from([(x, y, z), (x, z, y), (y, z, x)].map(|(a, b, whole)| {
            let sum = terms.binary(Add, a, b);
            terms.binary(Sub, sum, whole)
        })),
        _ => Vec::new(),
    };
    let equate = |side| {
        let value = sample.constant(terms, side);
        terms.eq(side, value)
    };
    sides.into_iter().map(equate).collect()
}

/// The highest value of a slice at which the formula is as at the lowest, if it changes only once.
fn threshold(terms: &mut Terms, formula: Term, (word, high, low): Slice, is_signed: bool) -> Term {
    // With its sign flipped, a signed number is in the unsigned order.
    let value = |bits: &[bool]| {
        let flipped = (low..).zip(bits).map(|(place, &bit)| bit != (is_signed && place == high));
        flipped.collect::<Vec<bool>>()
    };
    let holds = |bits: &[bool]| {
        let mut whole = vec![false; terms.width(word) as usize];
        whole[low as usize..=high as usize].copy_from_slice(&value(bits));
        let mut sample = Evaluator::new();
        sample.insert(word, Datum::Word(Value::from_bits(whole)));
        sample.holds(terms, formula)
    };
    let mut bits = vec![false; (high - low + 1) as usize];
    let at_lowest = holds(&bits);
    for place in (0..bits.len()).rev() {
        bits[place] = true;
        bits[place] = holds(&bits) == at_lowest;
    }
    terms.number(Value::from_bits(value(&bits)))
}
