//! Joins equations of neighbouring bits to equations of words.

use rustc_hash::FxHashSet;

use crate::{Binary, Node, Term, Terms};

/// The AND of the formulas. `x[1] = y[1]` and `x[0] = y[0]` become `x[1:0] = y[1:0]`, and likewise
/// with constants. `x ≤ y` and `y ≤ x` become `x = y`.
pub(crate) fn conjoin(terms: &mut Terms, formulas: &[Term]) -> Term {
    let (mut equations, mut conjuncts) = (Vec::new(), Vec::new());
    for formula in join_orders(terms, formulas) {
        match Equation::of(terms, formula) {
            Some(equation) => equations.push(equation),
            None => conjuncts.push(formula),
        }
    }
    equations.sort_unstable();
    equations.dedup_by(|high, low| {
        let joined = terms.join(high.slice, low.slice).zip(terms.join(high.other, low.other));
        joined.inspect(|&sides| (low.slice, low.other) = sides).is_some()
    });
    conjuncts.extend(equations.iter().map(|equation| terms.eq(equation.slice, equation.other)));
    // One order for all, so that ANDs with the same oldest conjuncts share them.
    conjuncts.sort_unstable();
    terms.and_all(conjuncts)
}

fn join_orders(terms: &mut Terms, formulas: &[Term]) -> Vec<Term> {
    let at_least = |terms: &Terms, formula: Term| terms.operands_of(Binary::Ult, !formula);
    let orders: FxHashSet<_> = formulas.iter().filter_map(|&it| at_least(terms, it)).collect();
    let join = |&formula| match at_least(terms, formula) {
        Some((x, y)) if orders.contains(&(y, x)) => (x < y).then(|| terms.eq(x, y)),
        _ => Some(formula),
    };
    formulas.iter().filter_map(join).collect()
}

/// A slice of a word, and the constant or the slice that it equals. Neighbours sort together.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Equation {
    word: Term,
    /// The other word, and by how many places its slice lies higher.
    partner: Option<(Term, i64)>,
    low: u32,
    slice: Term,
    other: Term,
}

impl Equation {
    fn of(terms: &Terms, formula: Term) -> Option<Equation> {
        let source = |slice: Term| match terms.node(slice.plain()) {
            Node::Extract(word, _, low) => Some((word, low)),
            _ => None,
        };
        let (a, b) = terms.sides(formula).unwrap_or((formula, Term::TRUE));
        let (a, b) = if source(b).is_some() && source(b) < source(a) { (b, a) } else { (a, b) };
        let (slice, other) = (a.plain(), b ^ a.is_negated());
        let (word, low) = source(slice)?;
        let partner = match source(other) {
            Some((word, start)) => {
                Some((word ^ other.is_negated(), i64::from(start) - i64::from(low)))
            }
            None => terms.is_constant(other).then_some(None)?,
        };
        Some(Equation { word, partner, low, slice, other })
    }
}
