//! Model-based projection (Komuravelli, Gurfinkel and Chaki, 2014): a cube over the shared variables
//! alone, which holds in the model, and from which the other variables can satisfy the formulas.

use drupe_solver::{Budget, Stop};

use super::TICKS_PER_TERM;
use super::implicant::implicant;
use crate::solve::solve;
use crate::{Binary, Evaluator, Node, Substitution, Term, Terms, Value};

/// An atom of more operations says too little for its size, and gives way to its variables' values.
const LARGEST_ATOM: usize = 8;
/// A variable of fewer bits has so few values that they are simply tried in turn.
const NARROWEST_DATA: u32 = 3;

pub(super) fn project(
    terms: &mut Terms,
    model: &mut Evaluator,
    formulas: &[Term],
    is_shared: impl Fn(Term) -> bool,
    budget: &mut Budget<'_>,
) -> Result<Vec<Term>, Stop> {
    let (mut cube, visited) = implicant(terms, model, formulas);
    budget.spend(TICKS_PER_TERM * visited as u64)?;
    let mut locals = terms.variables(&cube);
    locals.retain(|&variable| !is_shared(variable));
    let (data, mut fixed): (Vec<Term>, _) = locals
        .into_iter()
        .partition(|&local| !terms.sort(local).is_array() && terms.width(local) >= NARROWEST_DATA);
    for local in data {
        budget.spend(TICKS_PER_TERM * cube.len() as u64)?;
        match without(terms, model, &cube, local) {
            Some(rest) => cube = rest,
            None => fixed.push(local),
        }
    }
    let mut values = Substitution::new();
    fixed.into_iter().for_each(|local| values.insert(local, model.constant(terms, local)));
    let cube: Vec<Term> = cube.into_iter().map(|atom| values.apply(terms, atom)).collect();
    let (cube, _) = implicant(terms, model, &cube);
    let cube: Vec<Term> =
        cube.into_iter().flat_map(|atom| small_atoms(terms, model, atom)).collect();
    Ok(without_implied(terms, &cube))
}

/// The cube with a term in place of a variable, if one is found under which it still holds.
fn without(
    terms: &mut Terms,
    model: &mut Evaluator,
    cube: &[Term],
    local: Term,
) -> Option<Vec<Term>> {
    /// Each candidate costs a pass over the cube.
    const TRIES: usize = 8;
    let solutions: Vec<Term> = cube
        .iter()
        .filter_map(|&atom| solve(terms, atom, |v| v == local))
        .map(|(_, t)| t)
        .collect();
    let bounds: Vec<Term> = cube.iter().filter_map(|&atom| bound(terms, atom, local)).collect();
    solutions.into_iter().chain(bounds).take(TRIES).find_map(|candidate| {
        if terms.variables(&[candidate]).contains(&local) {
            return None;
        }
        let mut substitution = Substitution::new();
        substitution.insert(local, candidate);
        let rest: Vec<Term> = cube.iter().map(|&atom| substitution.apply(terms, atom)).collect();
        rest.iter().all(|&atom| model.holds(terms, atom)).then_some(rest)
    })
}

/// The value of the variable that just satisfies an atom, if that compares it with something.
fn bound(terms: &mut Terms, atom: Term, variable: Term) -> Option<Term> {
    let Node::Binary(op, a, b) = terms.node(atom.plain()) else { return None };
    let other = if a == variable { b } else { Some(a).filter(|_| b == variable)? };
    let one = Value::new(terms.width(variable), 1);
    match (op, atom.is_negated()) {
        (Binary::Eq, true) => Some(!other),
        (Binary::Ult | Binary::Slt, true) => Some(other),
        (Binary::Ult | Binary::Slt, false) => {
            Some(terms.offset(other, if a == variable { one.negated() } else { one }))
        }
        _ => None,
    }
}

/// The atom itself, or the values of what it reads.
fn small_atoms(terms: &mut Terms, model: &mut Evaluator, atom: Term) -> Vec<Term> {
    if terms.size(&[atom]) <= LARGEST_ATOM {
        return vec![atom];
    }
    let mut slices = Vec::new();
    terms.cone_above(&[atom], |term| {
        let word = if let Node::Extract(word, ..) = terms.node(term) { word } else { term };
        slices.extend(terms.is_variable(word).then_some(term));
        terms.is_variable(word)
    });
    let pin = |slice| {
        let value = model.constant(terms, slice);
        terms.eq(slice, value)
    };
    slices.into_iter().map(pin).collect()
}

/// Drops repeats, and the atoms that follow from those which give a word its value.
fn without_implied(terms: &mut Terms, cube: &[Term]) -> Vec<Term> {
    let mut cube = terms.conjuncts(cube);
    let pinned = |terms: &Terms, atom| {
        let (word, value) = terms.operands_of(Binary::Eq, atom)?;
        (terms.is_variable(word) && terms.is_constant(value)).then_some((word, value))
    };
    let mut values = Substitution::new();
    for (word, value) in cube.iter().filter_map(|&atom| pinned(terms, atom)) {
        values.insert(word, value);
    }
    cube.retain(|&atom| pinned(terms, atom).is_some() || values.apply(terms, atom) != Term::TRUE);
    cube
}
